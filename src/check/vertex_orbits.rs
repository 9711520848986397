//! Fixed graphs by brute force: a coordinate for each vertex, a factor for each orbit of edges.
//!
//! Orbits are found by applying the permutation, so no gcd formula is involved.

use hashbrown::{HashMap, HashSet};
use num_bigint::BigUint;
use num_traits::Zero;

use super::{CheckError, at_most};

/// The most vertices that [`fixed`] accepts.
pub const MAX_VERTICES: u32 = 12;

/// A degree for each vertex.
type Degrees = [u8; MAX_VERTICES as usize];

/// How many edge sets leave each list of degrees still to be supplied. There are at most 2^66.
type Demands = HashMap<Degrees, u128>;

/// The number of graphs fixed by a permutation, given one `(length, residual)` for each cycle:
/// every vertex v of the cycle must have that residual r(v) as its degree.
///
/// ```text
/// [prod_v x_v^r(v)]  prod_{orbits O} (1 + prod_v x_v^(edges of O at v))
/// ```
pub fn fixed(cycles: &[(u32, u32)]) -> Result<BigUint, CheckError> {
    if cycles.iter().any(|&(length, _)| length == 0) {
        return Err(CheckError::EmptyCycle);
    }
    let lengths = cycles.iter().map(|&(length, _)| u64::from(length));
    let order = lengths.fold(0, u64::saturating_add);
    at_most("the number of vertices", order, MAX_VERTICES)?;
    let Some(wanted) = wanted_degrees(cycles, order) else {
        return Ok(BigUint::zero());
    };
    Ok(count_unions(&edge_orbits(&permutation(cycles)), wanted).into())
}

/// The residual of each vertex, unless one exceeds the number of other vertices.
fn wanted_degrees(cycles: &[(u32, u32)], order: u64) -> Option<Degrees> {
    let residuals =
        cycles.iter().flat_map(|&(length, residual)| (0..length).map(move |_| residual));
    let mut wanted = Degrees::default();
    for (degree, residual) in wanted.iter_mut().zip(residuals) {
        *degree = u8::try_from(residual).ok().filter(|&residual| u64::from(residual) < order)?;
    }
    Some(wanted)
}

/// The image of each vertex.
fn permutation(cycles: &[(u32, u32)]) -> Vec<usize> {
    let mut image = Vec::new();
    for &(length, _) in cycles {
        let first = image.len();
        image.extend(first + 1..first + length as usize);
        image.push(first);
    }
    image
}

/// The degrees that each orbit of edges supplies, ordered by the orbit's least vertex.
fn edge_orbits(image: &[usize]) -> Vec<Degrees> {
    let edges = (0..image.len()).flat_map(|u| (u + 1..image.len()).map(move |v| (u, v)));
    let mut seen = HashSet::new();
    let mut orbits = Vec::new();
    for (mut u, mut v) in edges {
        let mut supplied = Degrees::default();
        while seen.insert((u.min(v), u.max(v))) {
            supplied[u] += 1;
            supplied[v] += 1;
            (u, v) = (image[u], image[v]);
        }
        if supplied != Degrees::default() {
            orbits.push(supplied);
        }
    }
    orbits
}

/// The number of sets of orbits whose degrees add up to `wanted`.
fn count_unions(orbits: &[Degrees], wanted: Degrees) -> u128 {
    let mut demands = Demands::from_iter([(wanted, 1)]);
    for (index, orbit) in orbits.iter().enumerate() {
        demands = take_or_leave(&demands, orbit, &total(&orbits[index + 1..]));
    }
    demands.get(&Degrees::default()).copied().unwrap_or(0)
}

/// Decides one orbit, keeping the demands that the `available` degrees could still meet.
fn take_or_leave(demands: &Demands, orbit: &Degrees, available: &Degrees) -> Demands {
    let mut next = Demands::with_capacity(demands.len());
    for (demand, ways) in demands {
        for rest in difference(demand, orbit).into_iter().chain([*demand]) {
            if difference(available, &rest).is_some() {
                *next.entry(rest).or_default() += ways;
            }
        }
    }
    next
}

fn total(orbits: &[Degrees]) -> Degrees {
    std::array::from_fn(|vertex| orbits.iter().map(|orbit| orbit[vertex]).sum())
}

/// `left - right`, unless it is negative at some vertex.
fn difference(left: &Degrees, right: &Degrees) -> Option<Degrees> {
    let fits = left.iter().zip(right).all(|(l, r)| l >= r);
    fits.then(|| std::array::from_fn(|vertex| left[vertex] - right[vertex]))
}

#[cfg(test)]
mod tests {
    use super::super::fixtures::triangle;
    use super::*;

    #[test]
    fn the_identity_fixes_every_labeled_graph() {
        for (order, degree, count) in triangle("A059441") {
            assert_eq!(fixed(&vec![(1, degree); order as usize]), Ok(count));
        }
    }

    #[test]
    fn small_states_have_the_evident_counts() {
        assert_eq!(fixed(&[]), Ok(1u8.into()));
        assert_eq!(fixed(&[(11, 4)]), Ok(10u8.into()));
        assert_eq!(fixed(&[(3, 1), (1, 3)]), Ok(1u8.into()));
        assert_eq!(fixed(&[(3, u32::MAX)]), Ok(0u8.into()));
    }

    #[test]
    fn refuses_bad_states() {
        assert_eq!(fixed(&[(0, 1)]), Err(CheckError::EmptyCycle));
        for length in [MAX_VERTICES, u32::MAX] {
            let refusal = fixed(&[(length, 2), (1, 2)]);
            assert!(matches!(refusal, Err(CheckError::TooLarge(_))));
        }
    }
}

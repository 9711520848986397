//! Counts modulo [`PRIME`] by pairing half-edges; `docs/half-edges.md` has the mathematics.
//!
//! A cycle of length a offers half-edges of sizes k = 1..=d. Two half-edges can pair when they have
//! the same *span* L = k a. A state is a polynomial whose variables count unpaired half-edges.

mod combine;
mod cycle_types;
mod estimate;
mod inner_product;
mod load;
mod meter;
mod operator;
mod partners;
mod polynomial;
mod stage;
mod sweep;
#[cfg(test)]
mod tests;

pub use super::residue::PRIME;
pub use estimate::{estimated_labeled_seconds, estimated_seconds};

use super::residue::add;
use super::{CheckError, Limits, at_most};
use meter::Meter;

/// The most vertices in a table or a cycle type.
const MAX_ORDER: u32 = 10_000;

/// The largest degree, after complementing. With [`MAX_ORDER`], it keeps weights below 2^31.
const MAX_DEGREE: u32 = 64;

/// The unlabeled counts U_d(0..=`max_order`) modulo [`PRIME`].
///
/// Degrees 0, 1 and 2 are counted directly, as unions of vertices, edges or cycles.
pub fn unlabeled(degree: u32, max_order: u32, limits: &Limits) -> Result<Vec<u64>, CheckError> {
    let meter = Meter::new(limits);
    table(degree, max_order, |degree, max_order| match degree {
        0 | 1 => unions([degree + 1], max_order, &meter),
        2 => unions(3..=max_order, max_order, &meter),
        _ => sweep::unlabeled(degree, max_order, &meter),
    })
}

/// The labeled counts L_d(0..=`max_order`) modulo [`PRIME`].
pub fn labeled(degree: u32, max_order: u32, limits: &Limits) -> Result<Vec<u64>, CheckError> {
    let meter = Meter::new(limits);
    table(degree, max_order, |degree, max_order| match degree {
        0 => unions([1], max_order, &meter),
        _ => sweep::labeled(degree, max_order, &meter),
    })
}

/// F_d(lambda) modulo [`PRIME`], for a cycle type given as `(length, multiplicity)` in any order.
pub fn fixed(degree: u32, cycles: &[(u32, u32)], limits: &Limits) -> Result<u64, CheckError> {
    Ok(fixed_many(degree, &[cycles.to_vec()], limits)?[0])
}

/// [`fixed`] for each cycle type. Types with the same longest cycles share that part of the work.
pub fn fixed_many(
    degree: u32,
    types: &[Vec<(u32, u32)>],
    limits: &Limits,
) -> Result<Vec<u64>, CheckError> {
    cycle_types::fixed_many(degree, types, &Meter::new(limits))
}

/// Runs `count`, on the complements if they have the lower degree in every row.
fn table(
    degree: u32,
    max_order: u32,
    count: impl Fn(u32, u32) -> Result<Vec<u64>, CheckError>,
) -> Result<Vec<u64>, CheckError> {
    at_most("the order", max_order.into(), MAX_ORDER)?;
    let last = last_nonzero_order(degree, max_order);
    let lower = lower_degree(degree, last).unwrap_or(0);
    at_most("the degree", lower.into(), MAX_DEGREE)?;
    let row = |order: u32| match lower_degree(degree, order) {
        Some(complement) => Ok(count(complement, order)?[order as usize]),
        None => Ok(u64::from(order == 0)),
    };
    let mut rows = if lower == degree {
        count(degree, last)?
    } else {
        (0..=last).map(row).collect::<Result<_, CheckError>>()?
    };
    rows.resize(max_order as usize + 1, 0);
    Ok(rows)
}

/// `max_order`, or one less if the degrees of that many vertices have an odd sum.
fn last_nonzero_order(degree: u32, max_order: u32) -> u32 {
    max_order - (degree % 2) * (max_order % 2)
}

/// The lesser of d and n - 1 - d, which have the same counts; `None` if d >= n.
fn lower_degree(degree: u32, order: u32) -> Option<u32> {
    (degree < order).then(|| degree.min(order - 1 - degree))
}

/// Counts multisets of components, given that there is one component of each listed order.
fn unions(
    components: impl IntoIterator<Item = u32>,
    max_order: u32,
    meter: &Meter,
) -> Result<Vec<u64>, CheckError> {
    let mut counts = vec![0; max_order as usize + 1];
    counts[0] = 1;
    for component in components {
        meter.poll()?;
        for order in component as usize..counts.len() {
            counts[order] = add(counts[order], counts[order - component as usize]);
        }
    }
    Ok(counts)
}

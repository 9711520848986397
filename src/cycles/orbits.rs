//! The edge orbits inside one cycle and between two cycles.

use crate::arith::{Count, binomial};
use num_integer::gcd;

/// I_a(u) = [x^u] (1 + x^2)^floor((a-1)/2) (1 + x)^[2 | a]: the ways to give each vertex of an
/// a-cycle u edges inside the cycle.
pub fn internal(length: u32, degree: u32) -> Count {
    if degree % 2 == 1 && length % 2 == 1 {
        return Count::ZERO;
    }
    binomial((length - 1) / 2, degree / 2)
}

/// The orbits of edges between a pivot cycle of length a and a target cycle of length b.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Joining {
    /// g = gcd(a, b), the number of orbits.
    pub orbits: u32,
    /// alpha = b / g, the edges that one orbit gives each vertex of the pivot.
    pub pivot_cost: u32,
    /// beta = a / g, the edges that one orbit gives each vertex of the target.
    pub target_cost: u32,
}

impl Joining {
    /// The orbits between cycles of these lengths.
    pub fn new(pivot: u32, target: u32) -> Self {
        Self::with_gcd(pivot, target, gcd(pivot, target))
    }

    /// The same, for a caller that knows the greatest common divisor.
    pub fn with_gcd(pivot: u32, target: u32, orbits: u32) -> Self {
        Self { orbits, pivot_cost: target / orbits, target_cost: pivot / orbits }
    }

    /// K, the most orbits that the two residuals allow.
    pub fn most(self, pivot_residual: u32, target_residual: u32) -> u32 {
        let by_pivot = pivot_residual / self.pivot_cost;
        self.orbits.min(by_pivot).min(target_residual / self.target_cost)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_four_cycle_and_a_six_cycle_share_two_orbits() {
        let joining = Joining::new(4, 6);
        assert_eq!(joining, Joining { orbits: 2, pivot_cost: 3, target_cost: 2 });
        assert_eq!(joining.most(4, 4), 1);
    }

    #[test]
    fn internal_choices_cover_every_set_of_distances() {
        for length in 1..40 {
            let total = (0..length).fold(Count::ZERO, |sum, u| &sum + &internal(length, u));
            assert_eq!(total, Count::Word(1 << (length / 2)));
        }
    }
}

//! Rebuilding integers from residues.

use super::primes::{inverse, multiply};
use crate::error::{Error, Result};
use num_bigint::BigUint;

/// `value` modulo `prime`.
pub fn residue(value: &BigUint, prime: u32) -> u32 {
    (value % prime).iter_u32_digits().next().unwrap_or(0)
}

/// Garner's form of the Chinese remainder theorem, for a fixed list of primes.
pub struct Basis {
    /// Each prime, the product of those before it, and that product's inverse modulo the prime.
    steps: Vec<(u32, BigUint, u32)>,
}

impl Basis {
    /// Prepares for distinct `primes`.
    pub fn new(primes: impl IntoIterator<Item = u32>) -> Self {
        let mut product = BigUint::ONE;
        let step = |prime| {
            let before = product.clone();
            product *= prime;
            let inverse = inverse(residue(&before, prime), prime);
            (prime, before, inverse)
        };
        Self { steps: primes.into_iter().map(step).collect() }
    }

    /// The least number with the given residues modulo the first primes.
    pub fn rebuild(&self, residues: &[u32]) -> BigUint {
        let mut value = BigUint::ZERO;
        for ((prime, before, inverse), wanted) in self.steps.iter().zip(residues) {
            let gap = wanted + prime - residue(&value, *prime);
            value += before * multiply(gap, *inverse, *prime);
        }
        value
    }

    /// The number up to `bound` with these residues.
    ///
    /// Only as many primes as the bound needs determine it. All others are spares that must
    /// agree, and there must be at least one.
    pub fn rebuild_checked(&self, residues: &[u32], bound: &BigUint) -> Result<BigUint> {
        let fail = |cause: String| Err(Error::CheckFailed(cause));
        let needed = self.steps.partition_point(|(_, before, _)| before <= bound);
        if needed >= residues.len().min(self.steps.len()) {
            return fail("no prime is spare".into());
        }
        let value = self.rebuild(&residues[..needed]);
        for ((prime, ..), wanted) in self.steps.iter().zip(residues).skip(needed) {
            if residue(&value, *prime) != *wanted {
                return fail(format!("the spare prime {prime} disagrees"));
            }
        }
        if value > *bound {
            return fail("a count exceeds its proven bound".into());
        }
        Ok(value)
    }
}

#[cfg(test)]
mod tests {
    use super::super::primes::groups;
    use super::*;

    fn sample() -> (Basis, BigUint, Vec<u32>) {
        let primes = || groups().take(1).flatten();
        let value = BigUint::from(3u32).pow(100);
        let residues = primes().map(|prime| residue(&value, prime)).collect();
        (Basis::new(primes()), value, residues)
    }

    #[test]
    fn any_wrong_residue_is_exposed() {
        let (basis, value, residues) = sample();
        assert_eq!(basis.rebuild_checked(&residues, &value), Ok(value.clone()));
        for lane in 0..residues.len() {
            let mut wrong = residues.clone();
            wrong[lane] ^= 1;
            let error = basis.rebuild_checked(&wrong, &value).unwrap_err();
            assert!(error.to_string().contains("spare prime"), "{error}");
        }
    }

    #[test]
    fn a_broken_bound_or_a_missing_spare_fails() {
        let (basis, value, residues) = sample();
        let cause = |bound| basis.rebuild_checked(&residues, &bound).unwrap_err().to_string();
        assert!(cause(value - 1u32).contains("proven bound"));
        assert!(cause(BigUint::ONE << 210u32).contains("no prime is spare"));
    }
}

//! Labeled quartic counts from a differential equation (OEIS A005815, Vladeta Jovovic).
//!
//! Their exponential generating function y has y(0) = 1 and
//!
//! ```text
//! 16 x^2 (x - 1)^2 (x + 2)^2 q y'' - 4 r y' - x^4 q^2 y = 0.
//! ```

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};

use super::{CheckError, at_most};

/// The largest order; it takes about a second.
const MAX_ORDER: u32 = 5000;

/// The polynomial q, constant term first.
const Q: &[i64] = &[-4, 8, 2, 0, 2, 1];

/// The polynomial r, constant term first.
const R: &[i64] = &[-96, 416, -240, -336, 200, -48, -348, -220, -36, -10, -16, 0, 4, 1];

/// The polynomials that multiply y, y' and y''.
type Equation = [Vec<i64>; 3];

/// The exact counts L_4(0..=`max_order`).
pub fn counts(max_order: u32) -> Result<Vec<BigUint>, CheckError> {
    at_most("the order", max_order.into(), MAX_ORDER)?;
    solve(&equation(), max_order as usize)
}

fn equation() -> Equation {
    [
        expand(&[&[0, 0, 0, 0, -1], Q, Q]),
        expand(&[&[-4], R]),
        expand(&[&[0, 0, 16], &[-1, 1], &[-1, 1], &[2, 1], &[2, 1], Q]),
    ]
}

/// The product of polynomials.
fn expand(factors: &[&[i64]]) -> Vec<i64> {
    factors.iter().fold(vec![1], |left, right| {
        let mut product = vec![0; left.len() + right.len() - 1];
        for (i, a) in left.iter().enumerate() {
            for (j, b) in right.iter().enumerate() {
                product[i + j] += a * b;
            }
        }
        product
    })
}

/// In the coefficient of x^n, the only unknown L(n + 1) comes from the constant term beside y'.
fn solve(equation: &Equation, max_order: usize) -> Result<Vec<BigUint>, CheckError> {
    let divisor = BigInt::from(-equation[1][0]);
    let mut counts = vec![BigUint::one()];
    for n in 0..max_order {
        let (quotient, remainder) = known_terms(equation, &counts, n).div_rem(&divisor);
        let count = quotient.to_biguint().filter(|_| remainder.is_zero());
        counts.push(count.ok_or_else(|| {
            CheckError::Inexact(format!("the labeled quartic equation at order {}", n + 1))
        })?);
    }
    Ok(counts)
}

/// Sums `n! [x^n] x^i y^(k) = n (n - 1) ... (n - i + 1) L(n - i + k)` over the known counts.
fn known_terms(equation: &Equation, counts: &[BigUint], n: usize) -> BigInt {
    let mut sum = BigInt::zero();
    for (derivative, polynomial) in equation.iter().enumerate() {
        let mut falling = BigInt::one();
        for (i, &coefficient) in polynomial.iter().enumerate().take(n + 1) {
            if let Some(count) = counts.get(n - i + derivative) {
                sum += &falling * coefficient * BigInt::from(count.clone());
            }
            falling *= n - i;
        }
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::super::fixtures::{published, quartic_column};
    use super::*;

    #[test]
    fn agrees_with_published_terms() {
        let counts = counts(50).unwrap();
        assert!(counts.starts_with(&published("A005815")));
        assert_eq!(counts[29..], quartic_column("labeled"));
    }

    #[test]
    fn a_wrong_coefficient_leaves_a_remainder() {
        let mut wrong = equation();
        wrong[0][4] += 1;
        assert!(matches!(solve(&wrong, 10), Err(CheckError::Inexact(_))));
    }

    #[test]
    fn refuses_a_huge_order() {
        assert!(matches!(counts(u32::MAX), Err(CheckError::TooLarge(_))));
    }
}

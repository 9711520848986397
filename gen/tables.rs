//! The constant tables of a kernel.

use super::number;
use num_integer::{binomial, gcd};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

/// Lengths below this have their greatest common divisors tabulated.
const GCD_SIZE: usize = 32;
/// No kernel is generated for more vertices than this.
const MAX_ORDER: usize = 1000;

/// The gcd, binomial and internal-orbit tables of one degree.
pub fn tables(degree: usize) -> TokenStream {
    // A weight counts sets of at most d neighbours, so it fits if C(n, d) does.
    let fits = |&n: &usize| u64::try_from(binomial(n as u128, degree as u128)).is_ok();
    let max_order = (0..=MAX_ORDER).take_while(fits).last().unwrap_or(0);
    let choose = |n: usize, k: usize| binomial(n as u128, k as u128);
    let binomials = grid(max_order, degree, choose);
    let internal = grid(max_order, degree, |length, u| match (length % 2, u % 2) {
        (1, 1) => 0,
        _ => choose(length.saturating_sub(1) / 2, u / 2),
    });
    let gcds = grid(GCD_SIZE - 1, GCD_SIZE - 1, |a, b| gcd(a, b) as u128);
    let (max_order, gcd_size) = (number(max_order), number(GCD_SIZE));
    quote! {
        /// The most vertices that the tables cover. Up to here, every weight fits in a `u64`.
        const MAX_ORDER: usize = #max_order;

        /// `GCD[a][b]` is gcd(a, b).
        static GCD: [[u8; #gcd_size]; #gcd_size] = #gcds;

        /// `BINOMIAL[n][k]` is C(n, k).
        static BINOMIAL: [[u64; DEGREE + 1]; MAX_ORDER + 1] = #binomials;

        /// `INTERNAL[a][u]` is I_a(u), the choices of internal orbits of degree u on an a-cycle.
        static INTERNAL: [[u64; DEGREE + 1]; MAX_ORDER + 1] = #internal;
    }
}

fn grid(last_row: usize, last_column: usize, entry: impl Fn(usize, usize) -> u128) -> TokenStream {
    let rows = (0..=last_row).map(|row| {
        let entries = (0..=last_column).map(|column| Literal::u128_unsuffixed(entry(row, column)));
        quote!([#(#entries),*])
    });
    quote!([#(#rows),*])
}

//! The multiply-add kernel of the sweep, and the run-time choice of its instruction set.

mod kernel;
mod portable;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
mod x86;

use super::primes::{self, LANES};
use crate::error::Error;
use std::ops::Range;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

/// One coefficient modulo each prime of a group. Every lane is below its prime.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, align(32))]
pub struct Cell(pub [u32; LANES]);

/// A group of primes with its constants for Montgomery reduction.
#[derive(Clone, Copy)]
pub struct Modulus {
    /// The primes.
    pub primes: Cell,
    /// -1/p modulo 2^32.
    negated_inverses: Cell,
}

impl Modulus {
    /// Prepares a group from [`primes::groups`].
    pub fn new(primes: [u32; LANES]) -> Self {
        // Newton's iteration doubles the number of correct bits, starting from three.
        let invert =
            |p: u32| (0..4).fold(p, |x, _| x.wrapping_mul(2u32.wrapping_sub(p.wrapping_mul(x))));
        Self {
            primes: Cell(primes),
            negated_inverses: Cell(primes.map(|p| invert(p).wrapping_neg())),
        }
    }
}

/// A weight times a run of coefficients. A number is one cell for each group of primes.
#[derive(Clone, Copy)]
pub struct Term<'a> {
    /// The index of the first coefficient.
    pub first: u32,
    /// The number of coefficients.
    pub len: u32,
    /// The coefficients.
    pub cells: &'a [Cell],
    /// The weight.
    pub weight: &'a [Cell],
}

/// Appends the coefficients with the given indices of the sum of the terms, times 2^-32.
pub type Combine = fn(&[Modulus], &[Term<'_>], Range<u32>, &mut Vec<Cell>);

/// The most groups of primes in one pass: their sums fill the registers of AVX2.
pub const MAX_WIDTH: usize = 6;

/// Asks the processor to fetch the memory at `address`. On other CPUs this does nothing.
#[inline(always)]
pub fn prefetch<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch is a hint that never faults, whatever the address, and changes no value.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    let _ = address;
}

/// The instruction set of the sweep's arithmetic. All paths give the same results.
///
/// A value can only be had for a path that this CPU runs: take [`VectorPath::best`], or parse
/// `portable`, `avx2`, `avx512` or `avx512-ifma`.
///
/// ```
/// let path: regcount::VectorPath = "portable".parse()?;
/// assert_eq!(path.to_string(), "portable");
/// # Ok::<(), regcount::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct VectorPath {
    name: &'static str,
    combine: Combine,
}

const NAMES: [&str; 4] = ["portable", "avx2", "avx512", "avx512-ifma"];

const PORTABLE: VectorPath = VectorPath { name: NAMES[0], combine: portable::combine };

impl VectorPath {
    /// The paths that this CPU runs, narrowest first. Each has matched the portable path on a sample.
    pub fn available() -> &'static [Self] {
        static PATHS: OnceLock<Vec<VectorPath>> = OnceLock::new();
        PATHS.get_or_init(|| {
            let portable = std::iter::once(PORTABLE);
            #[cfg(target_arch = "x86_64")]
            let portable = portable.chain(x86::detect());
            portable.filter(Self::matches_portable).collect()
        })
    }

    /// The widest available path. IFMA is not a gain on every CPU, so it must win a short race.
    pub fn best() -> Self {
        static BEST: OnceLock<VectorPath> = OnceLock::new();
        *BEST.get_or_init(|| match Self::available() {
            [.., plain, fused] if fused.name == NAMES[3] && plain.race() < fused.race() => *plain,
            paths => paths[paths.len() - 1],
        })
    }

    pub(crate) fn combine(self) -> Combine {
        self.combine
    }

    fn matches_portable(&self) -> bool {
        let sample = Sample::new(3);
        sample.run(*self) == sample.run(PORTABLE)
    }

    fn race(&self) -> Duration {
        let sample = Sample::new(3);
        let lap = |_| {
            let start = Instant::now();
            std::hint::black_box(sample.run(*self));
            start.elapsed()
        };
        (0..100).map(lap).min().unwrap_or_default()
    }
}

impl std::fmt::Display for VectorPath {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.pad(self.name)
    }
}

impl std::str::FromStr for VectorPath {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let available = Self::available();
        available.iter().find(|path| path.name == name).copied().ok_or_else(|| {
            let names: Vec<_> = available.iter().map(|path| path.name).collect();
            let cause = if NAMES.contains(&name) { "is not supported here" } else { "is unknown" };
            let names = names.join(", ");
            Error::Invalid(format!("the vector path {name:?} {cause}; this CPU runs {names}"))
        })
    }
}

/// A workload that stays in the first-level cache, with residues near the top of their range.
pub struct Sample {
    moduli: Vec<Modulus>,
    cells: Vec<Cell>,
}

impl Sample {
    const LEN: u32 = 32;
    const TERMS: usize = 46;

    /// A workload for `width` groups of primes.
    pub fn new(width: usize) -> Self {
        let moduli: Vec<_> = primes::groups().take(width).map(Modulus::new).collect();
        let cell =
            |i: usize| Cell(moduli[i % width].primes.0.map(|p| p - 1 - i as u32 * (p % 100_003)));
        Self { cells: (0..(Self::TERMS + Self::LEN as usize) * width).map(cell).collect(), moduli }
    }

    /// The multiply-adds in one run, over all primes.
    pub fn multiply_adds(&self) -> usize {
        Self::TERMS * Self::LEN as usize * self.moduli.len() * LANES
    }

    /// Does the sums.
    pub fn run(&self, path: VectorPath) -> Vec<Cell> {
        let width = self.moduli.len();
        let terms: [_; Self::TERMS] = std::array::from_fn(|i| {
            let cells = &self.cells[i * width..][..Self::LEN as usize * width];
            Term { first: 0, len: Self::LEN, cells, weight: &cells[..width] }
        });
        let mut out = Vec::new();
        (path.combine)(&self.moduli, &terms, 0..Self::LEN, &mut out);
        out
    }
}

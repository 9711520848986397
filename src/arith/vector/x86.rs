//! The kernel's instructions in AVX2 and AVX-512.
//!
//! The types here are built only inside functions that enable their features, and `detect` hands
//! those functions out only when the CPU has the features. The safe twin is `portable`.

use super::kernel::{self, Simd};
use super::{Cell, Modulus, NAMES, Term, VectorPath};
use std::arch::x86_64::*;
use std::mem::transmute;
use std::ops::Range;

/// The paths whose features this CPU has, narrowest first.
pub fn detect() -> impl Iterator<Item = VectorPath> {
    let avx2 = is_x86_feature_detected!("avx2").then_some(VectorPath {
        name: NAMES[1],
        // SAFETY: the path exists only if AVX2 was detected.
        combine: |moduli, terms, span, out| unsafe { with_avx2(moduli, terms, span, out) },
    });
    let avx512 = is_x86_feature_detected!("avx512f").then_some(VectorPath {
        name: NAMES[2],
        // SAFETY: the path exists only if AVX-512F was detected.
        combine: |moduli, terms, span, out| unsafe { with_avx512(moduli, terms, span, out) },
    });
    let has_ifma = avx512.is_some() && is_x86_feature_detected!("avx512ifma");
    let ifma = has_ifma.then_some(VectorPath {
        name: NAMES[3],
        // SAFETY: the path exists only if AVX-512F and IFMA were detected.
        combine: |moduli, terms, span, out| unsafe { with_ifma(moduli, terms, span, out) },
    });
    [avx2, avx512, ifma].into_iter().flatten()
}

#[target_feature(enable = "avx2")]
fn with_avx2(moduli: &[Modulus], terms: &[Term<'_>], span: Range<u32>, out: &mut Vec<Cell>) {
    kernel::combine(Avx2, moduli, terms, span, out);
}

#[target_feature(enable = "avx512f")]
fn with_avx512(moduli: &[Modulus], terms: &[Term<'_>], span: Range<u32>, out: &mut Vec<Cell>) {
    kernel::combine(Avx512, moduli, terms, span, out);
}

#[target_feature(enable = "avx512f,avx512ifma")]
fn with_ifma(moduli: &[Modulus], terms: &[Term<'_>], span: Range<u32>, out: &mut Vec<Cell>) {
    kernel::combine(Ifma, moduli, terms, span, out);
}

#[inline(always)]
fn load(cell: &Cell) -> __m256i {
    // SAFETY: both types are 32 bytes of plain integers.
    unsafe { transmute::<Cell, __m256i>(*cell) }
}

#[derive(Clone, Copy)]
struct Avx2;

impl Avx2 {
    /// The even lanes and the odd lanes, each in the low halves of 64-bit words.
    #[inline(always)]
    fn split(self, cell: &Cell) -> [__m256i; 2] {
        // SAFETY: `self` proves AVX2.
        [load(cell), unsafe { _mm256_srli_epi64::<32>(load(cell)) }]
    }

    /// `earlier` plus a quotient below four primes, fully reduced.
    #[inline(always)]
    fn finish(self, quotient: __m256i, earlier: &Cell, modulus: &Modulus) -> Cell {
        // SAFETY: `self` proves AVX2, and a cell is 32 bytes of plain integers.
        unsafe {
            let primes = load(&modulus.primes);
            let mut total = _mm256_add_epi32(quotient, load(earlier));
            for step in [_mm256_slli_epi32::<2>(primes), _mm256_slli_epi32::<1>(primes), primes] {
                total = _mm256_min_epu32(total, _mm256_sub_epi32(total, step));
            }
            transmute::<__m256i, Cell>(total)
        }
    }
}

impl Simd for Avx2 {
    type Sums = [__m256i; 2];

    const SUMS_IN_REGISTERS: usize = 6;

    #[inline(always)]
    fn zero(self) -> Self::Sums {
        [load(&Cell::default()); 2]
    }

    #[inline(always)]
    fn multiply_add(self, [even, odd]: Self::Sums, a: &Cell, b: &Cell) -> Self::Sums {
        let (a, b) = (self.split(a), self.split(b));
        // SAFETY: `self` proves AVX2.
        unsafe {
            let products = [_mm256_mul_epu32(a[0], b[0]), _mm256_mul_epu32(a[1], b[1])];
            [_mm256_add_epi64(even, products[0]), _mm256_add_epi64(odd, products[1])]
        }
    }

    #[inline(always)]
    fn reduce(self, mut sums: Self::Sums, earlier: &Cell, modulus: &Modulus) -> Cell {
        let (primes, inverses) =
            (self.split(&modulus.primes), self.split(&modulus.negated_inverses));
        // SAFETY: `self` proves AVX2.
        let quotient = unsafe {
            for half in 0..2 {
                let factor = _mm256_mul_epu32(sums[half], inverses[half]);
                sums[half] = _mm256_add_epi64(sums[half], _mm256_mul_epu32(factor, primes[half]));
            }
            _mm256_blend_epi32::<0xaa>(_mm256_srli_epi64::<32>(sums[0]), sums[1])
        };
        self.finish(quotient, earlier, modulus)
    }
}

#[derive(Clone, Copy)]
struct Avx512;

impl Avx512 {
    /// Each lane in a 64-bit word.
    #[inline(always)]
    fn widen(self, cell: &Cell) -> __m512i {
        // SAFETY: `self` proves AVX-512F.
        unsafe { _mm512_cvtepu32_epi64(load(cell)) }
    }
}

impl Simd for Avx512 {
    type Sums = __m512i;

    const SUMS_IN_REGISTERS: usize = 24;

    #[inline(always)]
    fn zero(self) -> __m512i {
        self.widen(&Cell::default())
    }

    #[inline(always)]
    fn multiply_add(self, sums: __m512i, a: &Cell, b: &Cell) -> __m512i {
        // SAFETY: `self` proves AVX-512F.
        unsafe { _mm512_add_epi64(sums, _mm512_mul_epu32(self.widen(a), self.widen(b))) }
    }

    #[inline(always)]
    fn reduce(self, sums: __m512i, earlier: &Cell, modulus: &Modulus) -> Cell {
        // SAFETY: `self` proves AVX-512F.
        let quotient = unsafe {
            let factor = _mm512_mul_epu32(sums, self.widen(&modulus.negated_inverses));
            let total =
                _mm512_add_epi64(sums, _mm512_mul_epu32(factor, self.widen(&modulus.primes)));
            _mm512_cvtepi64_epi32(_mm512_srli_epi64::<32>(total))
        };
        // AVX-512F includes AVX2.
        Avx2.finish(quotient, earlier, modulus)
    }
}

/// AVX-512F and IFMA, which multiplies and adds either 52-bit half of the product in one step.
#[derive(Clone, Copy)]
struct Ifma;

impl Simd for Ifma {
    /// The sums of the low halves and of the high halves.
    type Sums = [__m512i; 2];

    const SUMS_IN_REGISTERS: usize = 12;

    #[inline(always)]
    fn zero(self) -> Self::Sums {
        [Avx512.zero(); 2]
    }

    #[inline(always)]
    fn multiply_add(self, [low, high]: Self::Sums, a: &Cell, b: &Cell) -> Self::Sums {
        let (a, b) = (Avx512.widen(a), Avx512.widen(b));
        // SAFETY: `self` proves IFMA.
        unsafe { [_mm512_madd52lo_epu64(low, a, b), _mm512_madd52hi_epu64(high, a, b)] }
    }

    #[inline(always)]
    fn reduce(self, [low, high]: Self::Sums, earlier: &Cell, modulus: &Modulus) -> Cell {
        // SAFETY: `self` proves AVX-512F.
        let sums = unsafe { _mm512_add_epi64(low, _mm512_slli_epi64::<52>(high)) };
        Avx512.reduce(sums, earlier, modulus)
    }
}

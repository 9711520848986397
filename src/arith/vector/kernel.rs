//! The multiply-add kernel, generic over the instruction set.

use super::{Cell, MAX_WIDTH, Modulus, Term, prefetch};
use seq_macro::seq;
use std::ops::Range;

/// Products below 2^58 that one reduction can take: their sum stays below three primes times 2^32.
const TERMS_PER_REDUCTION: usize = 23;

/// How far ahead each term is fetched. Past its end lies the next series of its row.
const CELLS_AHEAD: usize = 16;

/// The instructions that the kernel needs. Holding a value proves that the CPU has them.
pub trait Simd: Copy {
    /// A 64-bit sum for each lane of a cell.
    type Sums: Copy;

    /// Sums of nothing.
    fn zero(self) -> Self::Sums;
    /// `sums` plus the products of the lanes.
    fn multiply_add(self, sums: Self::Sums, a: &Cell, b: &Cell) -> Self::Sums;
    /// `earlier` plus `sums` * 2^-32, by Montgomery's reduction. That quotient is below four primes,
    /// so the total is below five, and three conditional subtractions finish it.
    fn reduce(self, sums: Self::Sums, earlier: &Cell, modulus: &Modulus) -> Cell;
}

/// See [`super::Combine`]. Each width has its own code, which holds all its sums in registers.
#[inline(always)]
pub fn combine<S: Simd>(
    simd: S,
    moduli: &[Modulus],
    terms: &[Term<'_>],
    span: Range<u32>,
    out: &mut Vec<Cell>,
) {
    seq!(WIDTH in 1..=6 {
        match moduli.len() {
            #(WIDTH => combine_wide::<S, WIDTH>(simd, moduli, terms, span, out),)*
            _ => unreachable!("a pass has from 1 to {MAX_WIDTH} groups of primes"),
        }
    })
}

#[inline(always)]
fn combine_wide<S: Simd, const WIDTH: usize>(
    simd: S,
    moduli: &[Modulus],
    terms: &[Term<'_>],
    span: Range<u32>,
    out: &mut Vec<Cell>,
) {
    let begin = out.len();
    out.resize(begin + span.len() * WIDTH, Cell::default());
    let out = out[begin..].as_chunks_mut::<WIDTH>().0;
    for chunk in terms.chunks(TERMS_PER_REDUCTION) {
        let (mut first, mut end) = (u32::MAX, 0);
        for term in chunk {
            assert!(term.weight.len() == WIDTH && term.cells.len() == term.len as usize * WIDTH);
            (first, end) = (first.min(term.first), end.max(term.first + term.len));
        }
        for index in first.max(span.start)..end.min(span.end) {
            let mut sums = [simd.zero(); WIDTH];
            for term in chunk {
                let offset = index.wrapping_sub(term.first);
                if offset < term.len {
                    // SAFETY: the loop above checked that the term has `WIDTH` weights, and `WIDTH`
                    // cells for each of its `len` coefficients. The twin is `by_definition` in the tests.
                    let (cells, weight) = unsafe {
                        let cells =
                            term.cells.as_ptr().cast::<[Cell; WIDTH]>().add(offset as usize);
                        (&*cells, &*term.weight.as_ptr().cast::<[Cell; WIDTH]>())
                    };
                    for group in (0..WIDTH).step_by(2) {
                        prefetch(cells.as_ptr().wrapping_add(group + CELLS_AHEAD));
                    }
                    for group in 0..WIDTH {
                        sums[group] = simd.multiply_add(sums[group], &cells[group], &weight[group]);
                    }
                }
            }
            let cells = &mut out[(index - span.start) as usize];
            for group in 0..WIDTH {
                cells[group] = simd.reduce(sums[group], &cells[group], &moduli[group]);
            }
        }
    }
}

//! Sorts the terms of a new row by column, so that each of its series is summed in registers.

use super::row::Row;
use super::series::{Factor, Grid, Series};
use crate::arith::residues::Moduli;
use crate::arith::vector::prefetch;
use crate::error::Result;
use crate::run::Run;

/// Terms that are not worth a look at the memory limit.
const FEW_TERMS: usize = 1 << 12;
/// How many terms ahead their series are fetched.
const TERMS_AHEAD: usize = 8;

/// What has been gathered for each column. All empty between rows.
#[derive(Default)]
pub struct Tallies(Vec<Tally>);

#[derive(Clone, Copy)]
struct Tally {
    /// The number of terms; once they are sorted, where they end.
    terms: u32,
    /// The lowest power, and the index past the last coefficient. Powers are at most `MAX_ORDER`.
    low: u16,
    end: u16,
}

const _: () = assert!(crate::limits::MAX_ORDER < u16::MAX as u32);

const EMPTY: Tally = Tally { terms: 0, low: u16::MAX, end: 0 };

/// A series, and the factors that take it into columns of the new row.
struct Source<'t> {
    series: Series<'t>,
    factors: Factors<'t>,
}

enum Factors<'t> {
    /// One factor, and the column that the series stays in.
    Staying(&'t Factor<'t>, u32),
    /// Factors that each name their column.
    Moving(&'t [Factor<'t>]),
}

/// The terms of a row.
pub struct Gather<'t, 'p> {
    grid: Grid,
    tallies: &'p mut Vec<Tally>,
    columns: Vec<u32>,
    sources: Vec<Source<'t>>,
    terms: usize,
}

impl<'t, 'p> Gather<'t, 'p> {
    /// Starts a row from about `expected` series.
    pub fn new(grid: Grid, tallies: &'p mut Tallies, expected: usize) -> Self {
        let sources = Vec::with_capacity(expected);
        Self { grid, tallies: &mut tallies.0, columns: Vec::new(), sources, terms: 0 }
    }

    /// Adds `factor` times each series of `row` to that series' own column.
    pub fn add_row(&mut self, row: &'t Row<'_>, factor: &'t Factor<'t>) {
        for (column, series) in row.iter() {
            if self.tally(column, series, factor.shift) {
                self.sources.push(Source { series, factors: Factors::Staying(factor, column) });
            }
        }
    }

    /// Adds each factor times `series` to the factor's column. Their shifts must ascend.
    #[inline]
    pub fn add_moves(&mut self, series: Series<'t>, moves: &'t [Factor<'t>]) {
        let kept =
            moves.iter().take_while(|factor| self.tally(factor.to, series, factor.shift)).count();
        self.sources.push(Source { series, factors: Factors::Moving(&moves[..kept]) });
    }

    /// Counts a term, unless it is all cut off.
    #[inline(always)]
    fn tally(&mut self, column: u32, series: Series<'_>, shift: u32) -> bool {
        let Some(term) = self.grid.term(series, shift, &[]) else { return false };
        if self.tallies.len() <= column as usize {
            self.tallies.resize(column as usize + 1, EMPTY);
        }
        let tally = &mut self.tallies[column as usize];
        if tally.terms == 0 {
            self.columns.push(column);
        }
        tally.terms = tally.terms.saturating_add(1);
        tally.low = tally.low.min((series.low + shift) as u16);
        tally.end = tally.end.max((term.first + term.len) as u16);
        self.terms += 1;
        true
    }

    /// Does the sums. Columns ascend in every row, so rows are read from front to back.
    pub fn finish<'r>(mut self, moduli: &Moduli, run: &'r Run) -> Result<Row<'r>> {
        let lease = run.memory.lease();
        if self.terms > FEW_TERMS {
            let bytes = size_of_val(&self.sources[..]) + self.terms * size_of::<Sorted<'_>>();
            lease.grow(if u32::try_from(self.terms).is_ok() { bytes } else { usize::MAX })?;
        }
        self.columns.sort_unstable();
        let mut coefficients = 0;
        let mut start = 0;
        for &column in &self.columns {
            let tally = &mut self.tallies[column as usize];
            coefficients += usize::from(tally.end) - self.grid.index(tally.low.into()) as usize;
            start += std::mem::replace(&mut tally.terms, start);
        }
        let mut row = Row::with_room(self.columns.len(), coefficients, self.grid, run)?;
        let sorted = sort(&self.sources, self.terms, self.tallies);
        let (mut terms, mut next) = (Vec::with_capacity(32), 0);
        for &column in &self.columns {
            let tally = self.tallies[column as usize];
            terms.clear();
            for index in next..tally.terms as usize {
                if let Some(Some((later, _))) = sorted.get(index + 2 * TERMS_AHEAD) {
                    prefetch(*later);
                }
                if let Some(Some((soon, factor))) = sorted.get(index + TERMS_AHEAD) {
                    prefetch(soon.cells.as_ptr());
                    prefetch(*factor);
                }
                terms.extend(
                    sorted[index]
                        .and_then(|(series, f)| self.grid.term(*series, f.shift, f.weight)),
                );
            }
            next = tally.terms as usize;
            let span = self.grid.index(tally.low.into())..u32::from(tally.end);
            moduli.combine(
                &terms,
                span.clone(),
                row.begin(column, tally.low.into(), span.len() as u32),
            );
            run.record(|work| work.add_terms(terms.iter().map(|term| term.len), self.grid.width));
        }
        Ok(row)
    }
}

type Sorted<'t> = Option<(&'t Series<'t>, &'t Factor<'t>)>;

/// A counting sort. Each tally comes in as the start of its column, and leaves as the end.
fn sort<'t>(sources: &'t [Source<'t>], terms: usize, tallies: &mut [Tally]) -> Vec<Sorted<'t>> {
    let mut sorted = vec![None; terms];
    for Source { series, factors } in sources {
        let mut place = |column: u32, factor| {
            let next = &mut tallies[column as usize].terms;
            sorted[*next as usize] = Some((series, factor));
            *next += 1;
        };
        match *factors {
            Factors::Staying(factor, column) => place(column, factor),
            Factors::Moving(moves) => moves.iter().for_each(|factor| place(factor.to, factor)),
        }
    }
    sorted
}

impl Drop for Gather<'_, '_> {
    fn drop(&mut self) {
        self.columns.iter().for_each(|&column| self.tallies[column as usize] = EMPTY);
    }
}

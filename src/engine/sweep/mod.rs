//! The sweep: Burnside's sum inside the recurrence, modulo primes. `docs/sweep.md` has the argument.
//!
//! A *pass* serves some groups of primes. It handles one core at a time, and within a core one
//! length at a time, longest first: a *stage*. A stage splits its states into independent *batches*.

mod batch;
mod bound;
mod closing;
mod driver;
mod edges;
mod flow;
mod gather;
mod moves;
mod pass;
mod response;
mod row;
mod series;
mod snapshot;
mod stage;
mod weights;

use super::{Journal, Piece, Task, cost, recurrence};
use crate::arith::crt::{Basis, residue};
use crate::arith::primes::{self, LANES};
use crate::arith::vector::MAX_WIDTH;
use crate::error::{Error, Result};
use crate::kernel::Shape;
use crate::run::{Meter, Run};
use num_bigint::BigUint;
use pass::Pass;
use rayon::prelude::*;

/// The groups of primes that determine the counts and leave a prime spare.
pub fn groups_needed(task: &Task) -> u32 {
    let bound = bound::unlabeled(task.degree, task.max_order).into_iter().max().unwrap_or_default();
    let mut product = BigUint::ONE;
    let needed = primes::groups().flatten().take_while(|&prime| {
        let too_small = product <= bound;
        product *= prime;
        too_small
    });
    (needed.count() + 1).div_ceil(LANES) as u32
}

/// Computes pieces of the sweep, in as few passes as fit in memory.
pub fn compute(
    task: &Task,
    pieces: &[Piece],
    journal: &dyn Journal,
    run: &Run,
    meter: Meter<'_>,
) -> Result<()> {
    let fixed_points =
        recurrence::values(Shape::up_to_order(task.degree, task.max_order, &[1]), run)?;
    let group = |piece: &Piece| if let Piece::Primes(group) = piece { Some(*group) } else { None };
    let mut groups: Vec<u32> = pieces.iter().filter_map(group).collect();
    let each = meter.part(1.0, groups.len() as f64);
    let mut resumed =
        snapshot::groups(journal).filter(|saved| saved.iter().all(|g| groups.contains(g)));
    let (mut widest, mut at_once) = (widest_that_fits(task, run), rayon::current_num_threads());
    while !groups.is_empty() {
        let width = groups.len().div_ceil(groups.len().div_ceil(widest));
        let chosen = resumed.take().unwrap_or_else(|| groups[..width].to_vec());
        let pass = Pass::new(task, &chosen, at_once, &*fixed_points, journal, run);
        let meter = each.part(chosen.len() as f64, 1.0);
        match meter.undo_on_failure(|| pass.run(meter)) {
            Ok(results) => {
                for (&group, values) in chosen.iter().zip(results) {
                    journal.finish(Piece::Primes(group), values)?;
                }
                groups.retain(|group| !chosen.contains(group));
            }
            Err(Error::OutOfMemory { .. }) if chosen.len() > 1 => widest = chosen.len() / 2,
            Err(Error::OutOfMemory { .. }) if at_once > 1 => at_once /= 2,
            Err(error) => return Err(error),
        }
    }
    if pieces.contains(&Piece::Labeled) {
        journal.finish(Piece::Labeled, task.labeled_counts(&*fixed_points)?)?;
    }
    Ok(())
}

fn widest_that_fits(task: &Task, run: &Run) -> usize {
    let bytes = cost::predict(task).bytes;
    (2..=MAX_WIDTH).rfind(|&width| run.memory.check_room(bytes * width as f64).is_ok()).unwrap_or(1)
}

/// Rebuilds the counts from their residues, and checks them against the spare primes.
pub fn assemble(task: &Task, pieces: &[&[BigUint]]) -> Result<Vec<BigUint>> {
    let groups: Vec<_> = primes::groups().take(pieces.len()).collect();
    let basis = Basis::new(groups.iter().flatten().copied());
    let count = |(order, bound): (usize, &BigUint)| {
        let by_group = groups.iter().zip(pieces);
        let residues =
            by_group.flat_map(|(primes, piece)| primes.map(|p| residue(&piece[order], p)));
        basis.rebuild_checked(&residues.collect::<Vec<_>>(), bound)
    };
    bound::unlabeled(task.degree, task.max_order).par_iter().enumerate().map(count).collect()
}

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
mod seeds;
mod series;
mod snapshot;
mod stage;
#[cfg(test)]
mod tests;
mod weights;

pub use seeds::{sequence, sequence_task};

use super::{Journal, Piece, Task, recurrence};
use crate::arith::crt::{Basis, residue};
use crate::arith::primes::{self, LANES};
use crate::error::Result;
use crate::kernel::Shape;
use crate::run::{Meter, Run};
use num_bigint::BigUint;
use pass::Problem;
use rayon::prelude::*;

/// The groups of primes that determine the counts and leave a prime spare.
pub fn groups_needed(task: &Task) -> u32 {
    groups_for(&bound::unlabeled(task.degree, task.max_order).into_iter().max().unwrap_or_default())
}

fn groups_for(bound: &BigUint) -> u32 {
    let mut product = BigUint::ONE;
    let needed = primes::groups().flatten().take_while(|&prime| {
        let too_small = product <= *bound;
        product *= prime;
        too_small
    });
    (needed.count() + 1).div_ceil(LANES) as u32
}

/// Computes pieces of the sweep.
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
    let problem = Problem {
        task,
        seeds: &[],
        degree: task.degree,
        fixed_points: &*fixed_points,
        journal,
        run,
    };
    problem.run_passes(pieces.iter().filter_map(group).collect(), meter)?;
    if pieces.contains(&Piece::Labeled) {
        journal.finish(Piece::Labeled, task.labeled_counts(&*fixed_points)?)?;
    }
    Ok(())
}

/// Rebuilds the counts from their residues, and checks them against the spare primes.
pub fn assemble(task: &Task, pieces: &[&[BigUint]]) -> Result<Vec<BigUint>> {
    rebuild(pieces, &bound::unlabeled(task.degree, task.max_order))
}

fn rebuild(pieces: &[&[BigUint]], bounds: &[BigUint]) -> Result<Vec<BigUint>> {
    let groups: Vec<_> = primes::groups().take(pieces.len()).collect();
    let basis = Basis::new(groups.iter().flatten().copied());
    let count = |(order, bound): (usize, &BigUint)| {
        let by_group = groups.iter().zip(pieces);
        let residues =
            by_group.flat_map(|(primes, piece)| primes.map(|p| residue(&piece[order], p)));
        basis.rebuild_checked(&residues.collect::<Vec<_>>(), bound)
    };
    bounds.par_iter().enumerate().map(count).collect()
}

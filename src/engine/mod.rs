//! The two engines. Each splits a series of counts into independent pieces, and assembles them.

mod cache;
pub mod cost;
pub mod partitions;
mod recurrence;
pub mod sequence;
pub mod sweep;

pub use recurrence::fixed;

use crate::cycles::Class;
use crate::error::{Error, Result};
use crate::limits::{MAX_LISTED_ORDER, MAX_TABLE_DEGREE};
use crate::run::{Meter, Run};
use num_bigint::BigUint;
use std::collections::BTreeMap;
use std::io::{Read, Write};
use std::ops::Range;

/// How Burnside's sum is evaluated. Both engines give the same counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Folds the sum into the recurrence, modulo primes. By far the faster.
    #[default]
    Sweep,
    /// Cheng and Xu's method: one exact term for each partition.
    Partitions,
}

impl Engine {
    /// All engines.
    pub(crate) const ALL: [Self; 2] = [Self::Sweep, Self::Partitions];

    /// Its name on the command line and in stored files.
    pub(crate) fn name(self) -> &'static str {
        ["sweep", "partitions"][self as usize]
    }

    /// The engine with this name.
    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|engine| engine.name() == name)
    }
}

/// The counts of one degree, for all orders from 0 to `max_order`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Task {
    /// The engine.
    pub engine: Engine,
    /// d.
    pub degree: u32,
    /// N.
    pub max_order: u32,
    /// Whether U_d is wanted.
    pub unlabeled: bool,
    /// Whether L_d is wanted.
    pub labeled: bool,
    /// Orders whose U_d is not needed. The partitions engine leaves them at zero.
    pub spared: Range<u32>,
}

/// An independent part of a task. Its result is one integer for each order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Piece {
    /// U_d(n) modulo the product of this group of primes.
    Primes(u32),
    /// The terms of n! U_d(n) whose longest cycle has this length.
    Longest(u32),
    /// L_d(n).
    Labeled,
}

/// The results of pieces.
pub type Pieces = BTreeMap<Piece, Vec<BigUint>>;

/// Where a task reports finished pieces and, if they are kept, the state of unfinished ones.
pub trait Journal: Sync {
    /// Takes the result of a piece.
    fn finish(&self, piece: Piece, values: Vec<BigUint>) -> Result<()>;

    /// Whether it is time for a snapshot.
    fn snapshot_due(&self) -> bool {
        false
    }

    /// Stores what `write` writes, in place of the last snapshot.
    fn save_snapshot(&self, _write: &dyn Fn(&mut dyn Write) -> std::io::Result<()>) -> Result<()> {
        Ok(())
    }

    /// The last snapshot, if it is intact.
    fn load_snapshot(&self) -> Option<Box<dyn Read + '_>> {
        None
    }
}

impl Journal for std::sync::Mutex<Pieces> {
    fn finish(&self, piece: Piece, values: Vec<BigUint>) -> Result<()> {
        crate::run::lock(self).insert(piece, values);
        Ok(())
    }
}

impl Task {
    /// The unlabeled counts alone.
    pub fn new(engine: Engine, degree: u32, max_order: u32) -> Self {
        Self { engine, degree, max_order, unlabeled: true, labeled: false, spared: 0..0 }
    }

    /// Refuses a task that is past the limits, without starting it.
    pub fn check(&self) -> Result<()> {
        let Self { degree, max_order, .. } = *self;
        let request = format!("degree {degree} on {max_order} vertices");
        if degree > MAX_TABLE_DEGREE {
            return Err(Error::TooLarge(format!(
                "{request} is past the limit: a degree or its complement must be at most {MAX_TABLE_DEGREE}"
            )));
        }
        if self.engine == Engine::Partitions && max_order > MAX_LISTED_ORDER {
            return Err(Error::TooLarge(format!(
                "{max_order} vertices is past the limit of {MAX_LISTED_ORDER} for listing every partition"
            )));
        }
        cost::check_bytes(cost::predict(self).bytes, &request)
    }

    /// Fails if the task is too large for the run's memory, even allowing for a poor prediction.
    pub fn check_memory(&self, run: &Run) -> Result<()> {
        run.memory.check_room(cost::predict(self).bytes / cost::UNCERTAINTY)
    }

    /// The pieces, in a fixed order.
    pub fn pieces(&self) -> Vec<Piece> {
        let mut pieces: Vec<_> = match self.engine {
            _ if !self.unlabeled => Vec::new(),
            Engine::Sweep => (0..sweep::groups_needed(self)).map(Piece::Primes).collect(),
            Engine::Partitions => (1..=self.max_order).map(Piece::Longest).collect(),
        };
        pieces.extend(self.labeled.then_some(Piece::Labeled));
        pieces
    }

    /// Computes some of the pieces.
    pub fn compute(
        &self,
        pieces: &[Piece],
        journal: &dyn Journal,
        run: &Run,
        meter: Meter<'_>,
    ) -> Result<()> {
        if pieces.is_empty() {
            return Ok(());
        }
        match self.engine {
            Engine::Sweep => sweep::compute(self, pieces, journal, run, meter),
            Engine::Partitions => partitions::compute(self, pieces, journal, run, meter),
        }
    }

    /// U_d(0) to U_d(N) from all the pieces.
    pub fn assemble_unlabeled(&self, pieces: &Pieces) -> Result<Vec<BigUint>> {
        let mut parts = Vec::new();
        for piece in self.pieces().into_iter().filter(|&piece| piece != Piece::Labeled) {
            parts.push(self.values_of(piece, pieces)?);
        }
        match self.engine {
            Engine::Sweep => sweep::assemble(self, &parts),
            Engine::Partitions => partitions::assemble(self.max_order, &parts),
        }
    }

    /// The result of one piece, which must be there and whole.
    pub fn values_of<'a>(&self, piece: Piece, pieces: &'a Pieces) -> Result<&'a [BigUint]> {
        let whole = pieces.get(&piece).filter(|values| values.len() == self.max_order as usize + 1);
        let missing = || {
            Error::CheckFailed(format!("the piece {piece:?} of degree {} is missing", self.degree))
        };
        whole.map(Vec::as_slice).ok_or_else(missing)
    }

    /// L_d(n) = F_d(1^n) for every order.
    fn labeled_counts(&self, values: &dyn recurrence::Values) -> Result<Vec<BigUint>> {
        use rayon::prelude::*;
        let identity = |count| Class { length: 1, residual: self.degree, count };
        let count = |order| values.of(&[identity(order)]).map(|value| value.to_big());
        (0..=self.max_order).into_par_iter().map(count).collect()
    }
}

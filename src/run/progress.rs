//! The share of a run that is done, by predicted cost.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The steps of a whole run.
const STEPS: f64 = (1u64 << 52) as f64;

/// How much of the run has been computed, and how much was found already stored.
#[derive(Default)]
pub struct Progress {
    computed: AtomicU64,
    skipped: AtomicU64,
}

impl Progress {
    /// A meter for the whole run, which starts again from nothing.
    pub fn start(&self) -> Meter<'_> {
        self.computed.store(0, Relaxed);
        self.skipped.store(0, Relaxed);
        Meter { progress: self, share: 1.0 }
    }

    /// The shares of the run that were computed and skipped.
    pub fn read(&self) -> (f64, f64) {
        let share = |steps: &AtomicU64| (steps.load(Relaxed) as f64 / STEPS).min(1.0);
        (share(&self.computed), share(&self.skipped))
    }
}

/// A part of a run, which reports to [`Progress`].
#[derive(Clone, Copy)]
pub struct Meter<'a> {
    progress: &'a Progress,
    share: f64,
}

impl Meter<'_> {
    /// The part of this part that costs `cost` out of `total`.
    pub fn part(self, cost: f64, total: f64) -> Self {
        let share = if total > 0.0 { self.share * cost / total } else { 0.0 };
        Self { share, ..self }
    }

    /// Reports this part as computed.
    pub fn done(self) {
        self.progress.computed.fetch_add((self.share * STEPS) as u64, Relaxed);
    }

    /// Reports this part as done by an earlier run.
    pub fn skip(self) {
        self.progress.skipped.fetch_add((self.share * STEPS) as u64, Relaxed);
    }

    /// Runs `attempt`, and takes back what was reported meanwhile if it fails.
    pub fn undo_on_failure<T, E>(self, attempt: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
        let before = self.progress.computed.load(Relaxed);
        attempt().inspect_err(|_| self.progress.computed.store(before, Relaxed))
    }
}

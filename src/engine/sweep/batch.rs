//! Batches: states that differ in their spectators never mix, so a stage falls into independent parts.

use super::flow::{Direction, Flow, Placed};
use super::row::Row;
use super::series::{Entry, Phase};
use super::stage::Stage;
use crate::cycles::orbits::Joining;
use crate::error::Result;
use crate::kernel::Key;
use crate::run::Meter;
use hashbrown::HashMap;
use rayon::prelude::*;
use std::sync::Arc;

/// Batches are filled to this many coefficients of input, so that small ones share their set-up.
const BATCH_COEFFICIENTS: u32 = 1 << 10;
/// The cursor of a batch that has not been started.
pub const UNSTARTED: u32 = u32::MAX;

/// States whose descendants in this stage meet no others.
pub struct Batch<K> {
    /// The states.
    pub entries: Vec<Entry<K>>,
    /// Their edges to ranks from here up have been followed already.
    pub cursor: u32,
    /// The predicted cost of what is left.
    pub cost: f64,
}

impl<K> Batch<K> {
    /// Long series leave room for many descendants, so they weigh much more.
    pub fn new(entries: Vec<Entry<K>>, cursor: u32) -> Self {
        let cost = entries.iter().map(|entry| f64::from(entry.series().len).powi(3)).sum();
        Self { entries, cursor, cost }
    }
}

/// What came of running a batch.
pub struct Outcome<K> {
    /// The states that reached the end of the stage.
    pub finished: Vec<Entry<K>>,
    /// What is left, if the batch was paused.
    pub rest: Option<Batch<K>>,
}

impl<'w, K: Key> Stage<'w, K> {
    /// Splits the states that arrive into batches, the costliest first.
    pub fn batches(&self, mut entries: Vec<Entry<K>>) -> Vec<Batch<K>> {
        let mask = self.spectator_mask(&entries);
        entries.par_sort_unstable_by_key(|entry| (entry.key.within(mask), entry.key));
        let (mut batches, mut current, mut missing) =
            (Vec::new(), Vec::<Entry<K>>::new(), BATCH_COEFFICIENTS);
        for entry in entries {
            if missing == 0 && current[current.len() - 1].key.within(mask) != entry.key.within(mask)
            {
                batches.push(Batch::new(std::mem::take(&mut current), UNSTARTED));
                missing = BATCH_COEFFICIENTS;
            }
            missing = missing.saturating_sub(entry.series().len);
            current.push(entry);
        }
        batches.push(Batch::new(current, UNSTARTED));
        batches.sort_by(|a, b| b.cost.total_cmp(&a.cost));
        batches
    }

    /// The bits of the classes that no cycle enters or leaves during this stage.
    fn spectator_mask(&self, entries: &[Entry<K>]) -> K {
        let degree = self.layout.degree();
        let occupied = entries.iter().fold(K::EMPTY, |all, entry| all.zip(entry.key, |a, b| a | b));
        let mut mask = K::EMPTY;
        for group in 0..self.group {
            let step = Joining::new(self.length, self.layout.lengths()[group]).target_cost;
            let bits = |residual| self.layout.mask(group, residual..=residual);
            let is_source = |residual| residual == self.degree || occupied.meets(bits(residual));
            // A class below `step` cannot be joined. Cycles enter it only from `step` classes above.
            for residual in 1..step.min(degree + 1) {
                if !(residual + step..=degree).step_by(step as usize).any(is_source) {
                    mask = mask.plus(bits(residual));
                }
            }
        }
        mask
    }

    /// Takes a batch forward, rank by rank, until it ends or `pause` says so.
    pub fn run_forward(
        &self,
        batch: Batch<K>,
        pause: &dyn Fn() -> bool,
        meter: Meter<'_>,
    ) -> Result<Outcome<K>> {
        let mut flow = Flow::new(self, Direction::Forward, self.grid, batch.cursor);
        for placed in self.rows_of(batch.entries, &flow)? {
            flow.send(placed)?;
        }
        let mut cost = batch.cost;
        while let Some(rank) = flow.next_rank() {
            flow.step()?;
            let ranks_left = flow.next_rank().map_or(0, |next| next + 1);
            let left = cost * f64::from(ranks_left) / f64::from(rank + 1);
            meter.part(cost - left, 1.0).done();
            cost = left;
            if pause() {
                break;
            }
        }
        let (finished, unfinished) = (std::mem::take(&mut flow.finished), flow.take_unfinished());
        let entries = self.entries_of(unfinished, &flow, |phase| phase)?;
        Ok(Outcome {
            finished: self.entries_of(finished.into_iter(), &flow, |_| Phase::Arrived)?,
            rest: (!entries.is_empty()).then_some(Batch { entries, cursor: flow.cursor, cost }),
        })
    }

    fn rows_of(&self, entries: Vec<Entry<K>>, flow: &Flow<'_, 'w, K>) -> Result<Vec<Placed<'w>>> {
        let mut by_node: HashMap<u32, Vec<Entry<K>>> = HashMap::new();
        for entry in entries {
            by_node.entry(self.node_of(&entry)?).or_default().push(entry);
        }
        let row = |(node, entries): (u32, Vec<Entry<K>>)| {
            let series = entries
                .iter()
                .map(|entry| Ok((flow.columns.intern(self.shorter(entry.key))?, entry.series())));
            let row = Row::copy_of(&series.collect::<Result<Vec<_>>>()?, self.grid, self.run)?;
            self.release(&entries);
            Ok((node, Arc::new(row)))
        };
        Vec::from_iter(by_node).into_par_iter().map(row).collect()
    }

    fn entries_of(
        &self,
        rows: impl Iterator<Item = Placed<'w>>,
        flow: &Flow<'_, 'w, K>,
        new_phase: impl Fn(Phase) -> Phase,
    ) -> Result<Vec<Entry<K>>> {
        let mut entries = Vec::new();
        for (node, row) in rows {
            let (own, phase) = self.nodes.entry(node).0;
            for (column, series) in row.iter() {
                entries.push(self.entry(
                    own.plus(flow.columns.entry(column).0),
                    new_phase(phase),
                    series,
                )?);
            }
        }
        Ok(entries)
    }
}

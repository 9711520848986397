//! Rows flowing along edges, rank by rank. A row is freed after its last use.

use super::edges::Edge;
use super::gather::Gather;
use super::moves::Columns;
use super::row::Row;
use super::series::{Factor, Grid, Series};
use super::stage::{Stage, Worker};
use crate::error::Result;
use crate::kernel::Key;
use hashbrown::HashMap;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Arrivals that may wait for a distant rank before they are summed to free their rows.
const MOST_WAITING: usize = 4;

/// The fewest series that are worth a thread, when one row is shared out.
const SOURCES_PER_PART: usize = 1 << 12;

/// A row at a node.
pub type Placed<'w> = (u32, Arc<Row<'w>>);

/// Which way rows flow through the nodes of a stage.
pub enum Direction<'g, 'w> {
    /// Along the stage's own edges.
    Forward,
    /// Along these edges, by node.
    Backward(&'g [Vec<Edge<'w>>]),
}

/// A row on its way along an edge.
#[derive(Clone)]
struct Arrival<'w> {
    row: Arc<Row<'w>>,
    from: u32,
    edge: Edge<'w>,
}

impl<'w> Arrival<'w> {
    /// A partial sum for the node that `edge` leads to.
    fn as_it_is<K: Key>(row: Arc<Row<'w>>, edge: Edge<'w>, stage: &Stage<'w, K>) -> Self {
        let factor = Factor { shift: 0, weight: &stage.weights.one, ..edge.factor };
        Self { row, from: factor.to, edge: Edge { factor, leftover: 0, ..edge } }
    }
}

/// Rows under way.
pub struct Flow<'s, 'w, K: Key> {
    stage: &'s Stage<'w, K>,
    direction: Direction<'s, 'w>,
    grid: Grid,
    /// The columns of all rows.
    pub columns: Columns<'w, K>,
    /// By rank, then by node.
    pending: BTreeMap<u32, HashMap<u32, Vec<Arrival<'w>>>>,
    /// Whether the current rank has too few nodes to keep all threads busy.
    narrow: bool,
    /// Edges to ranks from here up have been followed.
    pub cursor: u32,
    /// The rows that have reached the end.
    pub finished: Vec<Placed<'w>>,
}

impl<'s, 'w, K: Key> Flow<'s, 'w, K> {
    /// A flow with no rows yet.
    pub fn new(
        stage: &'s Stage<'w, K>,
        direction: Direction<'s, 'w>,
        grid: Grid,
        cursor: u32,
    ) -> Self {
        let columns = Columns::numbering(&stage.run.memory);
        Self {
            stage,
            direction,
            grid,
            columns,
            pending: BTreeMap::new(),
            narrow: false,
            cursor,
            finished: Vec::new(),
        }
    }

    /// The rank that `step` computes next.
    pub fn next_rank(&self) -> Option<u32> {
        self.pending.last_key_value().map(|(&rank, _)| rank)
    }

    /// The edges out of a node, or `None` if rows end there.
    fn edges(&self, node: u32, worker: &mut Worker<'w, K>) -> Result<Option<&'s [Edge<'w>]>> {
        match self.direction {
            Direction::Forward if self.stage.is_final(node) => Ok(None),
            Direction::Forward => self.stage.edges(node, worker).map(Some),
            Direction::Backward(edges) => {
                Ok(Some(&edges[node as usize][..]).filter(|edges| !edges.is_empty()))
            }
        }
    }

    /// Puts a row on the edges out of its node, or among the finished rows.
    pub fn send(&mut self, (node, row): Placed<'w>) -> Result<()> {
        if row.len() == 0 {
            return Ok(());
        }
        let Some(edges) = self.stage.with_worker(|worker| self.edges(node, worker))? else {
            self.finished.push((node, row));
            return Ok(());
        };
        let open = |edge: &&Edge<'_>| {
            edge.rank < self.cursor && row.lowest + edge.factor.shift <= self.stage.grid.top
        };
        for &edge in edges.iter().filter(open) {
            let arrivals =
                self.pending.entry(edge.rank).or_default().entry(edge.factor.to).or_default();
            arrivals.push(Arrival { row: row.clone(), from: node, edge });
        }
        row.charge(2 * edges.len() * size_of::<Arrival<'_>>())
    }

    /// Computes the rows of the next rank.
    pub fn step(&mut self) -> Result<()> {
        let Some((rank, nodes)) = self.pending.pop_last() else { return Ok(()) };
        self.narrow = nodes.len() < 8 * rayon::current_num_threads();
        let stage = self.stage;
        let row = |(node, arrivals)| {
            stage.run.check_stop()?;
            stage.with_worker(|worker| {
                let row = self.sum_arrivals(arrivals, worker)?;
                if row.len() > 0 {
                    // Listed here, on all threads, so that `send` finds them ready.
                    self.edges(node, worker)?;
                }
                Ok((node, row))
            })
        };
        // Nodes with close keys read the same rows.
        let mut nodes = Vec::from_iter(nodes);
        nodes.sort_by_cached_key(|(node, _)| stage.nodes.entry(*node).0);
        let together = (nodes.len() / (64 * rayon::current_num_threads())).max(1);
        let rows =
            nodes.into_par_iter().with_max_len(together).map(row).collect::<Result<Vec<_>>>()?;
        stage.run.record(|work| {
            // As in the exact recurrence, a state counts when it has a pivot.
            let counted =
                rows.iter().filter(|(node, _)| !stage.draws_fresh(*node) && !stage.is_final(*node));
            work.states += counted.map(|(_, row)| row.len() as u64).sum::<u64>();
            work.largest_layer =
                work.largest_layer.max(rows.iter().map(|(_, row)| row.coefficients() as u64).sum());
        });
        self.cursor = rank;
        rows.into_iter().try_for_each(|placed| self.send(placed))
    }

    /// Sums the arrivals that have piled up at `rank`, which come with no leftover. A flow cannot be
    /// paused after this.
    pub fn sum_early(&mut self, rank: u32) -> Result<()> {
        let (stage, grid) = (self.stage, self.grid);
        let piles = self.pending.get_mut(&rank).into_iter().flat_map(HashMap::values_mut);
        let piles: Vec<_> = piles.filter(|arrivals| arrivals.len() > MOST_WAITING).collect();
        piles.into_par_iter().try_for_each(|arrivals| {
            let row = stage.with_worker(|worker| merge(stage, grid, arrivals, worker))?;
            *arrivals = vec![Arrival::as_it_is(row, arrivals[0].edge, stage)];
            Ok(())
        })
    }

    /// Takes out the rows that still have edges to follow.
    pub fn take_unfinished(&mut self) -> impl Iterator<Item = Placed<'w>> + use<'w, K> {
        let arrivals = std::mem::take(&mut self.pending)
            .into_values()
            .flat_map(HashMap::into_values)
            .flatten();
        arrivals.map(|arrival| (arrival.from, arrival.row)).collect::<HashMap<_, _>>().into_iter()
    }

    /// The row of a node. Arrivals with the same leftover are merged before they move on, so the
    /// work is a sum over the two halves of a transition, and not a product.
    fn sum_arrivals(
        &self,
        mut arrivals: Vec<Arrival<'w>>,
        worker: &mut Worker<'w, K>,
    ) -> Result<Arc<Row<'w>>> {
        let stage = self.stage;
        arrivals.sort_unstable_by_key(|arrival| arrival.edge.leftover);
        let (complete, partial) =
            arrivals.split_at(arrivals.partition_point(|a| a.edge.leftover == 0));
        if partial.is_empty() {
            return merge(stage, self.grid, complete, worker);
        }
        let merged = partial.chunk_by(|a, b| a.edge.leftover == b.edge.leftover);
        let merged =
            merged.map(|same| Ok((same[0].edge.leftover, merge(stage, self.grid, same, worker)?)));
        let merged = merged.collect::<Result<Vec<_>>>()?;
        let sources = merged.iter().flat_map(|(leftover, row)| {
            row.iter().map(|(column, series)| (*leftover, column, series))
        });
        let sources: Vec<_> = sources.collect();
        let parts = (sources.len() / SOURCES_PER_PART).min(rayon::current_num_threads());
        if parts <= 1 || !self.narrow {
            return self.spread(&sources, complete, worker);
        }
        let part = |sources| {
            let row = stage.with_worker(|worker| self.spread(sources, &[], worker))?;
            Ok(Arrival::as_it_is(row, arrivals[0].edge, stage))
        };
        let mut all = sources
            .par_chunks(sources.len().div_ceil(parts))
            .map(part)
            .collect::<Result<Vec<_>>>()?;
        all.extend_from_slice(complete);
        merge(stage, self.grid, &all, worker)
    }

    /// The sum of the moves of each (leftover, column, series), and of `complete`.
    fn spread(
        &self,
        sources: &[(u32, u32, Series<'_>)],
        complete: &[Arrival<'w>],
        worker: &mut Worker<'w, K>,
    ) -> Result<Arc<Row<'w>>> {
        let stage = self.stage;
        let mut tallies = std::mem::take(&mut worker.tallies);
        let mut gather = Gather::new(self.grid, &mut tallies, series_in(complete) + sources.len());
        complete.iter().for_each(|arrival| gather.add_row(&arrival.row, &arrival.edge.factor));
        for &(leftover, column, series) in sources {
            stage.run.check_stop()?;
            gather.add_moves(series, stage.moves(&self.columns, column, leftover, worker)?);
        }
        let row = gather.finish(stage.moduli, stage.run)?;
        worker.tallies = tallies;
        Ok(Arc::new(row))
    }
}

/// The weighted sum of the arrivals, column by column.
fn merge<'w, K: Key>(
    stage: &Stage<'w, K>,
    grid: Grid,
    arrivals: &[Arrival<'w>],
    worker: &mut Worker<'w, K>,
) -> Result<Arc<Row<'w>>> {
    if let [only] = arrivals
        && only.edge.factor.shift == 0
        && *only.edge.factor.weight == stage.weights.one
    {
        return Ok(only.row.clone());
    }
    let mut gather = Gather::new(grid, &mut worker.tallies, series_in(arrivals));
    arrivals.iter().for_each(|arrival| gather.add_row(&arrival.row, &arrival.edge.factor));
    Ok(Arc::new(gather.finish(stage.moduli, stage.run)?))
}

fn series_in(arrivals: &[Arrival<'_>]) -> usize {
    arrivals.iter().map(|arrival| arrival.row.len()).sum()
}

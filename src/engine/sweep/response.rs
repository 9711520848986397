//! A stage tabulated once, backwards, and then applied to every state.
//!
//! If no shorter cycle that has been drawn can be joined, the a-cycles meet only fresh ones. What
//! they leave behind, their *response*, is then the same whatever else the state holds. Moves
//! commute, so responses obey the stage's own recurrence with its edges reversed.

use super::batch::{Batch, Outcome, UNSTARTED};
use super::edges::Edge;
use super::flow::{Direction, Flow};
use super::moves::Columns;
use super::row::Row;
use super::series::{Entry, Factor, Grid, Phase, Series};
use super::stage::Stage;
use crate::arith::vector::Cell;
use crate::cycles::orbits::Joining;
use crate::error::Result;
use crate::kernel::Key;
use crate::run::Meter;
use hashbrown::HashMap;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::sync::Arc;

/// The responses of the nodes at which states arrive.
pub struct Responses<'w, K> {
    /// For each node, its row times t^low, where `low` is the fewest vertices drawn on arrival there.
    rows: HashMap<u32, Arc<Row<'w>>>,
    lows: Vec<u32>,
    grid: Grid,
    columns: Columns<'w, K>,
}

/// A pair (rank, node).
type Ranked = (u32, u32);

/// A state's series and one series of its response, whose powers are `excess` too high.
struct Product<'a> {
    state: Series<'a>,
    response: Series<'a>,
    excess: u32,
}

impl<'w, K: Key> Stage<'w, K> {
    /// Whether responses can stand in for the forward flow of these batches.
    pub fn can_tabulate(&self, batches: &[Batch<K>]) -> bool {
        let joinable = (0..self.group).map(|group| {
            let step = Joining::new(self.length, self.layout.lengths()[group]).target_cost;
            self.layout.mask(group, step..=self.layout.degree())
        });
        let joinable = joinable.fold(K::EMPTY, K::plus);
        let untouched = |batch: &Batch<K>| {
            batch.cursor == UNSTARTED
                && batch.entries.iter().all(|entry| !entry.key.meets(joinable))
        };
        self.group > 0 && batches.iter().all(untouched)
    }

    /// Computes the responses that `batches` need.
    pub fn tabulate(&self, batches: &[Batch<K>], meter: Meter<'_>) -> Result<Responses<'w, K>> {
        let lease = self.run.memory.lease();
        let end = self.node(K::EMPTY, Phase::Drawn)?;
        let (lows, reached) = self.explore(batches)?;
        let mut reversed = vec![Vec::new(); lows.len()];
        for &(rank, node) in &reached {
            let edges = self.with_worker(|worker| self.edges(node, worker))?;
            lease.grow(2 * size_of_val(edges))?;
            for edge in edges {
                let (low, to) = (lows[node as usize] + edge.factor.shift, edge.factor.to as usize);
                if low <= self.grid.top {
                    let factor = Factor { to: node, shift: low - lows[to], ..edge.factor };
                    reversed[to].push(Edge { factor, rank: reverse(rank), ..*edge });
                }
            }
        }
        let grid = self.response_grid();
        let mut flow = Flow::new(self, Direction::Backward(&reversed), grid, UNSTARTED);
        let one = Series { low: lows[end as usize], len: 1, cells: &self.weights.one };
        if one.low <= self.grid.top {
            let row = Row::copy_of(&[(flow.columns.intern(K::EMPTY)?, one)], self.grid, self.run)?;
            flow.send((end, Arc::new(row)))?;
        }
        while let Some(rank) = flow.next_rank() {
            let nodes = reached.iter().filter(|(other, _)| reverse(*other) == rank).count();
            flow.step()?;
            flow.sum_early(reverse(self.lowest_open_rank()))?;
            meter.part(nodes as f64, reached.len() as f64).done();
        }
        Ok(Responses {
            rows: flow.finished.into_iter().collect(),
            lows,
            grid,
            columns: flow.columns,
        })
    }

    /// Within one series of a response, powers differ only by cycles that have been finished.
    fn response_grid(&self) -> Grid {
        let can_finish = |&&length: &&u32| {
            self.degree.is_multiple_of(Joining::new(self.length, length).target_cost)
        };
        let lengths = self.layout.lengths()[..=self.group].iter().filter(can_finish);
        self.grid.thinned(
            lengths.fold(0, |step, &length| num_integer::gcd(step, length)) / self.grid.unit,
        )
    }

    /// For each node the fewest vertices drawn on the way there; and the nodes reached, with their
    /// ranks, except the final one.
    fn explore(&self, batches: &[Batch<K>]) -> Result<(Vec<u32>, Vec<Ranked>)> {
        let (mut lows, mut by_rank) = (Vec::new(), BTreeMap::<u32, Vec<u32>>::new());
        let reach =
            |by_rank: &mut BTreeMap<u32, Vec<u32>>, lows: &mut Vec<u32>, rank, node: u32, low| {
                lows.resize(self.nodes.len(), self.grid.top + 1);
                if low < lows[node as usize]
                    && std::mem::replace(&mut lows[node as usize], low) > self.grid.top
                {
                    by_rank.entry(rank).or_default().push(node);
                }
            };
        for entry in batches.iter().flat_map(|batch| &batch.entries) {
            reach(&mut by_rank, &mut lows, ARRIVAL_RANK, self.node_of(entry)?, entry.series().low);
        }
        let mut reached = Vec::new();
        while let Some((rank, nodes)) = by_rank.pop_last().filter(|&(rank, _)| rank > 0) {
            self.run.check_stop()?;
            let edges =
                nodes.par_iter().map(|&node| self.with_worker(|worker| self.edges(node, worker)));
            for (&node, edges) in nodes.iter().zip(edges.collect::<Result<Vec<_>>>()?) {
                let low = lows[node as usize];
                edges.iter().for_each(|edge| {
                    reach(
                        &mut by_rank,
                        &mut lows,
                        edge.rank,
                        edge.factor.to,
                        low + edge.factor.shift,
                    )
                });
                reached.push((rank, node));
            }
        }
        Ok((lows, reached))
    }

    /// Multiplies each state of a batch by its response.
    pub fn apply(
        &self,
        responses: &Responses<'w, K>,
        batch: Batch<K>,
        meter: Meter<'_>,
    ) -> Result<Outcome<K>> {
        let lease = self.run.memory.lease();
        let mut products: HashMap<K, Vec<Product<'_>>> = HashMap::new();
        for entry in &batch.entries {
            let (node, state) = (self.node_of(entry)?, entry.series());
            let Some(row) = responses.rows.get(&node) else { continue };
            let (excess, shorter) = (responses.lows[node as usize], self.shorter(entry.key));
            let mut count = 0;
            for (column, response) in
                row.iter().filter(|(_, r)| state.low + r.low - excess <= self.grid.top)
            {
                let key = shorter.plus(responses.columns.entry(column).0);
                products.entry(key).or_default().push(Product { state, response, excess });
                count += 1;
            }
            lease.grow(2 * count * size_of::<Product<'_>>())?;
        }
        let meter = meter.part(batch.cost, products.len() as f64);
        let sum = |(key, products): (K, Vec<Product<'_>>)| {
            self.run.check_stop()?;
            self.sum_products(key, &products, responses.grid).inspect(|_| meter.done())
        };
        let finished = Vec::from_iter(products)
            .into_par_iter()
            .with_max_len(16)
            .map(sum)
            .collect::<Result<_>>()?;
        self.release(&batch.entries);
        Ok(Outcome { finished, rest: None })
    }

    fn sum_products(
        &self,
        key: K,
        products: &[Product<'_>],
        response_grid: Grid,
    ) -> Result<Entry<K>> {
        let grid = self.grid;
        let low = products
            .iter()
            .map(|p| p.state.low + p.response.low - p.excess)
            .min()
            .unwrap_or(grid.top);
        let mut terms = Vec::new();
        for &Product { state, response, excess } in products {
            let nonzero = response_grid
                .coefficients(response)
                .filter(|(_, weight)| weight.iter().any(|c| *c != Cell::default()));
            terms.extend(
                nonzero.map_while(|(power, weight)| grid.term(state, power - excess, weight)),
            );
        }
        let (len, mut cells) = (grid.room(low), Vec::new());
        self.moduli.combine(&terms, grid.index(low)..grid.index(low) + len, &mut cells);
        self.run.record(|work| {
            work.states += 1;
            work.add_terms(terms.iter().map(|term| term.len), grid.width);
        });
        self.entry(key, Phase::Arrived, Series { low, len, cells: &cells })
    }
}

/// Above the rank of every node that an edge leads to.
const ARRIVAL_RANK: u32 = UNSTARTED - 1;

/// The rank of a node in the backward flow.
fn reverse(rank: u32) -> u32 {
    ARRIVAL_RANK - rank
}

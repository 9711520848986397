//! The first half of a transition: what the pivot does among the a-cycles.
//!
//! A *node* is a histogram of a-cycles in some phase. Its edges do not depend on the shorter cycles,
//! so they are listed once and serve whole rows.

use super::series::{Factor, Phase};
use super::stage::{Stage, Worker};
use super::weights::Fraction;
use crate::arith::residues::Scalar;
use crate::engine::cache::Cache;
use crate::error::Result;
use crate::kernel::{Key, Pivot, Weight};
use std::sync::OnceLock;

/// The nodes of a stage, with the edges of those that have been reached.
pub type Nodes<'w, K> = Cache<'w, (K, Phase), OnceLock<Box<[Edge<'w>]>>>;

/// A way from one node to another.
#[derive(Clone, Copy)]
pub struct Edge<'w> {
    /// The node reached, the weight, and the power of t for fresh a-cycles.
    pub factor: Factor<'w>,
    /// The rank of the node reached, which is lower than that of the node left.
    pub rank: u32,
    /// The pivot's degree that is left for shorter cycles.
    pub leftover: u32,
}

impl<'w, K: Key> Stage<'w, K> {
    /// The number of a node.
    pub fn node(&self, key: K, phase: Phase) -> Result<u32> {
        self.nodes.intern((key, phase))
    }

    /// Drawn nodes rank by their cycles. Open ones rank above them, by 2 H(a,1) + H(a,2).
    fn rank(&self, key: K, phase: Phase) -> u32 {
        let cycles = |residual| key.field(self.layout.field(self.group, residual));
        let open = self.lowest_open_rank();
        match phase {
            Phase::Drawn => (1..=self.layout.degree()).map(cycles).sum(),
            _ if self.has_early_pivot(key) => open + 2 * cycles(1) + cycles(2),
            _ => open,
        }
    }

    /// The rank of the open nodes that draw the fresh cycles.
    pub fn lowest_open_rank(&self) -> u32 {
        self.layout.max_order() / self.length + 1
    }

    /// Whether a cycle of residual 1 is eliminated before the fresh cycles are drawn. From degree 3
    /// on that lowers the rank. It saves a dimension, which pays where many cycles fit.
    fn has_early_pivot(&self, key: K) -> bool {
        let pays = self.group == 0 || self.layout.max_order() / self.length >= 2 * self.degree;
        pays && self.degree >= 3 && key.field(self.layout.field(self.group, 1)) > 0
    }

    /// Whether the stage ends at this node. The last stage of a core leaves the rest to `closing`.
    pub fn is_final(&self, node: u32) -> bool {
        match self.nodes.entry(node).0 {
            (_, Phase::Arrived) => false,
            (_, Phase::Open) => self.group == 0 && self.draws_fresh(node),
            (key, Phase::Drawn) => key == K::EMPTY,
        }
    }

    /// Whether the next step at this node is to draw all fresh a-cycles.
    pub fn draws_fresh(&self, node: u32) -> bool {
        let (key, phase) = self.nodes.entry(node).0;
        phase == Phase::Open && !self.has_early_pivot(key)
    }

    /// The edges out of a node that is not final.
    pub fn edges(&self, node: u32, worker: &mut Worker<'w, K>) -> Result<&[Edge<'w>]> {
        let ((key, phase), edges) = self.nodes.entry(node);
        self.nodes.list_once(edges, || match phase {
            Phase::Arrived => Ok(vec![self.edge(*key, Phase::Open, 0, 0, &self.weights.one)?]),
            _ if self.draws_fresh(node) => self.draw_fresh(*key),
            _ => self.eliminate(*key, *phase, worker),
        })
    }

    fn edge(
        &self,
        key: K,
        phase: Phase,
        leftover: u32,
        fresh: u32,
        weight: &'w Scalar,
    ) -> Result<Edge<'w>> {
        let shift = fresh * self.length / self.grid.unit;
        let factor = Factor { to: self.node(key, phase)?, shift, weight };
        Ok(Edge { factor, rank: self.rank(key, phase), leftover })
    }

    /// Adds m fresh cycles, with weight t^(am) / (a^m m!).
    fn draw_fresh(&self, key: K) -> Result<Vec<Edge<'w>>> {
        let fresh = self.layout.unit(self.group, self.degree);
        let draw = |count| {
            self.edge(
                key.plus(fresh.times(count)),
                Phase::Drawn,
                0,
                count,
                &self.weights.fresh[count as usize],
            )
        };
        (0..=self.room(key) / self.length).map(draw).collect()
    }

    fn eliminate(&self, key: K, phase: Phase, worker: &mut Worker<'w, K>) -> Result<Vec<Edge<'w>>> {
        let mut edges = Vec::new();
        let Some((pivot, rest)) = self.layout.split_pivot(key) else { return Ok(edges) };
        // Without seeds, a cycle can take only what a fresh one could.
        let can_spend =
            |&j: &u32| !self.draws[j as usize].is_empty() || self.seed_order > 0 && self.group > 0;
        for leftover in (0..=pivot.residual).filter(can_spend) {
            worker.transitions.clear();
            let inside = Pivot { residual: pivot.residual - leftover, ..pivot };
            worker.kernel.transitions(inside, rest, &mut worker.transitions)?;
            for transition in &worker.transitions {
                let weight = Fraction::ONE.times(transition.weight.to_word(), 1)?;
                let weight = self.weights.get(weight, &mut worker.known)?;
                edges.push(self.edge(transition.next, phase, leftover, 0, weight)?);
            }
        }
        if phase == Phase::Open && self.room(key) >= self.length {
            // One of the a orbits to a fresh cycle of weight t^a / a.
            let touched = self.layout.unit(self.group, self.degree - 1);
            edges.push(self.edge(rest.plus(touched), phase, 0, 1, &self.weights.one)?);
        }
        Ok(edges)
    }
}

//! One pass over all cores and lengths, for some groups of primes.

use super::driver::StageJob;
use super::series::{Entry, Grid, Phase, Series};
use super::snapshot::{self, Saved};
use crate::arith::crt::Basis;
use crate::arith::residues::Moduli;
use crate::arith::vector::Cell;
use crate::cycles::blocks::{Block, lengths_by_core};
use crate::engine::recurrence::{self, Values};
use crate::engine::{Journal, Task, cost};
use crate::error::Result;
use crate::kernel::Shape;
use crate::run::{Meter, Run};
use num_bigint::BigUint;

/// What stays the same during a pass.
pub struct Pass<'a> {
    /// The task.
    pub task: &'a Task,
    /// The indices of the groups of primes.
    pub groups: &'a [u32],
    /// Their arithmetic.
    pub moduli: Moduli,
    /// The run.
    pub run: &'a Run,
    /// The most batches that are under way together.
    pub at_once: usize,
    /// Phi for states of 1-cycles, which all passes share.
    fixed_points: &'a dyn Values,
    /// Where snapshots go.
    pub journal: &'a dyn Journal,
}

impl<'a> Pass<'a> {
    /// Prepares a pass.
    pub fn new(
        task: &'a Task,
        groups: &'a [u32],
        at_once: usize,
        fixed_points: &'a dyn Values,
        journal: &'a dyn Journal,
        run: &'a Run,
    ) -> Self {
        // A graph is a set of at most dN/2 of the fewer than N^2 pairs of vertices.
        let bits =
            u64::from(task.degree * task.max_order) * u64::from((task.max_order + 1).ilog2() + 1);
        let moduli = Moduli::new(groups, bits + 1, run.vector);
        Self { task, groups, moduli, run, at_once, fixed_points, journal }
    }

    /// For each group, U_d(0) to U_d(N) modulo the product of its primes.
    pub fn run(&self, meter: Meter<'_>) -> Result<Vec<Vec<BigUint>>> {
        let Task { degree, max_order, .. } = *self.task;
        let grid = self.grid(1);
        let one = self.moduli.integer(1);
        let mut saved = snapshot::open(self.journal, self)?;
        let mut product = match &saved {
            Some(saved) => saved.product.clone(),
            None => {
                self.sum(grid, [(Series { low: 0, len: 1, cells: &one }, 0, &one[..])].into_iter())
            }
        };
        let cores = lengths_by_core(degree, max_order);
        let costs: Vec<_> = cores.iter().map(|lengths| cost::stages(self.task, lengths)).collect();
        let meter = meter.part(1.0, costs.iter().flatten().sum());
        for (lengths, costs) in cores.iter().zip(&costs).rev() {
            if saved.as_ref().is_some_and(|saved| !lengths.contains(&saved.length)) {
                meter.part(costs.iter().sum(), 1.0).skip();
                continue;
            }
            let series = self.sweep_core(lengths, &product, saved.take(), costs, meter)?;
            let core = self.grid(lengths[0]);
            let terms = core.coefficients(core.whole(&series));
            product = self.sum(
                grid,
                terms.map(|(power, weight)| (grid.whole(&product), power * core.unit, weight)),
            );
        }
        Ok(self.residues(grid, &product))
    }

    /// The series of one core. `meter` stands for one unit of `costs`.
    fn sweep_core(
        &self,
        lengths: &[u32],
        product: &[Cell],
        mut saved: Option<Saved<'a>>,
        costs: &[f64],
        meter: Meter<'_>,
    ) -> Result<Vec<Cell>> {
        let Task { degree, max_order, .. } = *self.task;
        let lease = self.run.memory.lease();
        let one = Series { low: 0, len: 1, cells: &self.moduli.integer(1) };
        let mut entries = vec![Entry::new(Block::new(), Phase::Arrived, one)];
        lease.grow(entries[0].bytes())?;
        for (group, &length) in lengths.iter().enumerate().rev() {
            let meter = meter.part(costs[group + 1], 1.0);
            if saved.as_ref().is_some_and(|saved| saved.length < length) {
                meter.skip();
                continue;
            }
            let t0 = std::time::Instant::now();
            // Keys hold no length that is finished, so they narrow as the stages grow.
            let job = StageJob {
                pass: self,
                product,
                entries,
                saved: saved.take(),
                lease: &lease,
                meter,
            };
            entries = Shape::up_to_order(degree, max_order, &lengths[..=group]).dispatch(job)??;
            if lengths[0] == 1 && std::env::var("TRACE").is_ok() && t0.elapsed().as_millis() > 5 {
                eprintln!(
                    "a={length} {:.2?} out={} pred={:.2e}",
                    t0.elapsed(),
                    entries.len(),
                    costs[group + 1]
                );
            }
        }
        let meter = meter.part(costs[0], 1.0);
        match lengths[0] {
            1 => self.close(&entries, 1, self.fixed_points, meter),
            core => {
                let values =
                    recurrence::values(Shape::up_to_order(degree, max_order, &[core]), self.run)?;
                self.close(&entries, core, &*values, meter)
            }
        }
    }

    /// The powers of a core.
    pub fn grid(&self, core: u32) -> Grid {
        Grid::new(self.task.degree, self.task.max_order, core, self.moduli.width())
    }

    fn residues(&self, grid: Grid, series: &[Cell]) -> Vec<Vec<BigUint>> {
        let bases: Vec<_> = self.moduli.primes().map(Basis::new).collect();
        let mut values = vec![vec![BigUint::ZERO; grid.top as usize + 1]; bases.len()];
        for (order, number) in grid.coefficients(grid.whole(series)) {
            for ((values, basis), cell) in
                values.iter_mut().zip(&bases).zip(self.moduli.plain(number))
            {
                values[order as usize] = basis.rebuild(&cell.0);
            }
        }
        values
    }
}

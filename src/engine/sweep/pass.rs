//! Passes over all cores and lengths, each for some groups of primes.

use super::driver::StageJob;
use super::series::{Grid, Series};
use super::snapshot::{self, Saved};
use crate::arith::crt::Basis;
use crate::arith::residues::Moduli;
use crate::arith::vector::{Cell, MAX_WIDTH};
use crate::cycles::Class;
use crate::engine::recurrence::{self, Values};
use crate::engine::{Journal, Piece, Task, cost};
use crate::error::{Error, Result};
use crate::kernel::Shape;
use crate::run::{Meter, Run};
use num_bigint::BigUint;

/// What all passes share.
pub struct Problem<'a> {
    /// The task. Fresh cycles have its degree.
    pub task: &'a Task,
    /// The other classes of a degree sequence; none for regular graphs.
    pub seeds: &'a [Class],
    /// The highest degree of all.
    pub degree: u32,
    /// Phi for states of 1-cycles.
    pub fixed_points: &'a dyn Values,
    /// Where results and snapshots go.
    pub journal: &'a dyn Journal,
    /// The run.
    pub run: &'a Run,
}

impl Problem<'_> {
    /// Finishes the piece of each group of primes, in as few passes as fit in memory.
    pub fn run_passes(&self, mut groups: Vec<u32>, meter: Meter<'_>) -> Result<()> {
        let each = meter.part(1.0, groups.len() as f64);
        let mut resumed =
            snapshot::groups(self.journal).filter(|saved| saved.iter().all(|g| groups.contains(g)));
        // Err towards one pass: a pass too many doubles the time, and a wrong guess is only retried.
        let bytes = cost::predict(self.task).bytes / 2.0;
        let fits = |&width: &usize| self.run.memory.check_room(bytes * width as f64).is_ok();
        let (mut widest, mut at_once) =
            ((2..=MAX_WIDTH).rfind(fits).unwrap_or(1), rayon::current_num_threads());
        while !groups.is_empty() {
            let width = groups.len().div_ceil(groups.len().div_ceil(widest));
            let chosen = resumed.take().unwrap_or_else(|| groups[..width].to_vec());
            let meter = each.part(chosen.len() as f64, 1.0);
            match meter.undo_on_failure(|| Pass::new(self, &chosen, at_once).run(meter)) {
                Ok(results) => {
                    for (&group, values) in chosen.iter().zip(results) {
                        self.journal.finish(Piece::Primes(group), values)?;
                    }
                    groups.retain(|group| !chosen.contains(group));
                }
                Err(Error::OutOfMemory { .. }) if chosen.len() > 1 => widest = chosen.len() * 2 / 3,
                Err(Error::OutOfMemory { .. }) if at_once > 1 => at_once /= 2,
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}

/// What stays the same during a pass.
pub struct Pass<'a> {
    /// The problem.
    pub problem: &'a Problem<'a>,
    /// Its task.
    pub task: &'a Task,
    /// Its run.
    pub run: &'a Run,
    /// The indices of the groups of primes.
    pub groups: &'a [u32],
    /// Their arithmetic.
    pub moduli: Moduli,
    /// The most batches that are under way together.
    pub at_once: usize,
}

impl<'a> Pass<'a> {
    fn new(problem: &'a Problem<'a>, groups: &'a [u32], at_once: usize) -> Self {
        let Problem { task, run, degree, .. } = *problem;
        // A graph is a set of at most dN/2 of the fewer than N^2 pairs of vertices.
        let bits = u64::from(degree * task.max_order) * u64::from((task.max_order + 1).ilog2() + 1);
        Self {
            problem,
            task,
            run,
            groups,
            moduli: Moduli::new(groups, bits + 1, run.vector),
            at_once,
        }
    }

    /// For each group, U_d(0) to U_d(N) modulo the product of its primes.
    fn run(&self, meter: Meter<'_>) -> Result<Vec<Vec<BigUint>>> {
        let grid = self.grid(1);
        let one = self.moduli.integer(1);
        let mut saved = snapshot::open(self.problem.journal, self)?;
        let mut product = match &saved {
            Some(saved) => saved.product.clone(),
            None => {
                self.sum(grid, [(Series { low: 0, len: 1, cells: &one }, 0, &one[..])].into_iter())
            }
        };
        let cores = self.problem.cores();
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
        let (degree, max_order) = (self.problem.degree, self.task.max_order);
        let lease = self.run.memory.lease();
        let mut entries = self.first_entries(lengths[0], &lease)?;
        for (group, &length) in lengths.iter().enumerate().rev() {
            let meter = meter.part(costs[group + 1], 1.0);
            if saved.as_ref().is_some_and(|saved| saved.length < length) {
                meter.skip();
                continue;
            }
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
        }
        let meter = meter.part(costs[0], 1.0);
        match lengths[0] {
            1 => self.close(&entries, 1, self.problem.fixed_points, meter),
            core => {
                let values =
                    recurrence::values(Shape::up_to_order(degree, max_order, &[core]), self.run)?;
                self.close(&entries, core, &*values, meter)
            }
        }
    }

    /// The powers of a core.
    pub fn grid(&self, core: u32) -> Grid {
        // For odd degrees, a state fixes the parity of the number of vertices drawn.
        let odd = self.problem.seeds.is_empty() && self.task.degree * core % 2 == 1;
        Grid::new(self.task.max_order, core, self.moduli.width()).thinned(1 + u32::from(odd))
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

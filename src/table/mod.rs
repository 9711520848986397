//! Tables of counts: which series the engines must compute, and the columns that follow from them.

mod counts;
mod euler;
pub mod oeis;
mod plan;
pub mod records;
mod sequence;

pub use counts::Counts;
use plan::Need;
pub use plan::{Assignment, Plan, compute};
pub use sequence::{SequenceCounts, sequence};

use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::limits::check_order;
use num_bigint::BigUint;
use std::ops::RangeInclusive;

/// The numbers of simple graphs of one degree on one number of vertices.
///
/// For no vertices they follow the OEIS: one graph, which counts as connected.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Row {
    /// The degree of every vertex.
    pub degree: u32,
    /// The number of vertices.
    pub n: u32,
    /// Graphs up to isomorphism.
    pub unlabeled: BigUint,
    /// The connected ones among them.
    pub connected: BigUint,
    /// The others.
    pub disconnected: BigUint,
    /// Graphs on the vertices 1 to n.
    pub labeled: BigUint,
}

/// One of the four counts of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Column {
    /// U.
    Unlabeled,
    /// C.
    Connected,
    /// U - C.
    Disconnected,
    /// L.
    Labeled,
}

impl Column {
    /// In the order of a row.
    pub const ALL: [Self; 4] =
        [Self::Unlabeled, Self::Connected, Self::Disconnected, Self::Labeled];

    /// The name in headers.
    pub fn name(self) -> &'static str {
        ["unlabeled", "connected", "disconnected", "labeled"][self as usize]
    }

    /// The column with this name, in either spelling.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|column| column.name() == name.replace("labelled", "labeled"))
    }
}

impl Row {
    /// The counts in the order of [`Column::ALL`].
    pub(crate) fn values(&self) -> [&BigUint; 4] {
        [&self.unlabeled, &self.connected, &self.disconnected, &self.labeled]
    }
}

/// One number: a column of one degree, or its total over all degrees.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Quantity {
    /// The degree, or `None` for the total.
    pub degree: Option<u32>,
    /// The number of vertices.
    pub n: u32,
    /// The column.
    pub column: Column,
}

impl Quantity {
    /// The degrees that it adds up.
    pub fn degrees(self) -> RangeInclusive<u32> {
        self.degree.map_or(0..=self.n.saturating_sub(1), |degree| degree..=degree)
    }
}

/// The rows of a table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Selection {
    /// One degree, for a range of orders.
    Degree(u32, RangeInclusive<u32>),
    /// Every degree, for the orders from 1 to this.
    Triangle(u32),
}

impl Selection {
    /// The pairs (degree, n), in the order of the table.
    pub fn cells(&self) -> Vec<(u32, u32)> {
        match self {
            Self::Degree(degree, orders) => orders.clone().map(|n| (*degree, n)).collect(),
            Self::Triangle(last) => {
                (1..=*last).flat_map(|n| (0..n).map(move |degree| (degree, n))).collect()
            }
        }
    }

    /// The work for all four columns, unless it is past the limits.
    pub fn plan(&self, engine: Engine) -> Result<Plan> {
        let ranges: Vec<_> = match self {
            Self::Degree(_, orders) if orders.is_empty() => {
                let (first, last) = (orders.start(), orders.end());
                return Err(Error::Invalid(format!("the range {first}..{last} is reversed")));
            }
            Self::Degree(degree, orders) => vec![(*degree, orders.clone())],
            Self::Triangle(last) => {
                check_order((*last).into())?;
                (0..*last).map(|degree| (degree, degree + 1..=*last)).collect()
            }
        };
        let needs = |(degree, orders): (u32, RangeInclusive<u32>)| {
            Column::ALL.map(|column| Need { degree, column, orders: orders.clone() })
        };
        let mut plan = Plan::new(engine, ranges.into_iter().flat_map(needs).collect())?;
        if let Self::Degree(degree, orders) = self {
            // Below the range, only the orders of components matter. A complement serves one order.
            for task in &mut plan.tasks {
                let last = task.max_order;
                task.spared =
                    if task.degree == *degree { last - degree..*orders.start() } else { 0..last };
            }
        }
        Ok(plan)
    }
}

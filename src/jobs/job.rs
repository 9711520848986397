//! What a checkpoint folder is for, and the shares that its work is split into.

use crate::cycles::notation::number;
use crate::engine::Engine;
use crate::table::Selection;
use std::fmt;

/// The most shards of one run.
pub const MAX_SHARDS: u32 = 100_000;

/// A run that can be stored.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Job {
    /// `count` or `triangle`.
    Table(Selection, Engine),
    /// `records`.
    Records {
        /// d.
        degree: u32,
        /// n.
        order: u32,
    },
}

/// The arguments that start the job. Stored files hold this text, so it must not change.
impl fmt::Display for Job {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Table(Selection::Degree(degree, orders), engine) => {
                let (first, last) = (orders.start(), orders.end());
                write!(formatter, "count -d {degree} -n {first}..{last} --engine {}", engine.name())
            }
            Self::Table(Selection::Triangle(order), engine) => {
                write!(formatter, "triangle -n {order} --engine {}", engine.name())
            }
            Self::Records { degree, order } => write!(formatter, "records -d {degree} -n {order}"),
        }
    }
}

impl Job {
    /// Reads what `Display` wrote.
    pub fn parse(text: &str) -> Option<Self> {
        Some(match text.split(' ').collect::<Vec<_>>()[..] {
            ["count", "-d", degree, "-n", orders, "--engine", name] => {
                let (first, last) = orders.split_once("..")?;
                let orders = first.parse().ok()?..=last.parse().ok()?;
                Self::Table(Selection::Degree(degree.parse().ok()?, orders), Engine::named(name)?)
            }
            ["triangle", "-n", order, "--engine", name] => {
                Self::Table(Selection::Triangle(order.parse().ok()?), Engine::named(name)?)
            }
            ["records", "-d", degree, "-n", order] => {
                Self::Records { degree: degree.parse().ok()?, order: order.parse().ok()? }
            }
            _ => return None,
        })
    }
}

/// Share `index` of `count`, counted from 0. It takes every `count`-th piece of the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    /// I.
    pub index: u32,
    /// M.
    pub count: u32,
}

impl Shard {
    /// Reads a number of shards.
    pub fn parse_count(text: &str) -> Result<u32, String> {
        Some(number(text)?)
            .filter(|count| (1..=MAX_SHARDS).contains(count))
            .ok_or_else(|| format!("the number of shards must be from 1 to {MAX_SHARDS}"))
    }
}

impl std::str::FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (index, count) = text.split_once('/').ok_or("write a shard as I/M, such as 0/8")?;
        let (index, count) = (number(index)?, Self::parse_count(count)?);
        if index >= count {
            return Err(format!("shards count from 0, so I must be below {count}"));
        }
        Ok(Self { index, count })
    }
}

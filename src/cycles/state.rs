//! The paper's histogram H of cycles by length and residual degree.

use super::notation::{self, Item};
use crate::error::{Error, Result};
use crate::limits::check_order;

/// `count` cycles of one length whose vertices each need `residual` more edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Class {
    /// a, the vertices on each cycle.
    pub length: u32,
    /// r, the edges that each vertex needs.
    pub residual: u32,
    /// H(a, r), the number of cycles.
    pub count: u32,
}

/// The cycles of a permutation, each with the degree that its vertices must get.
///
/// ```
/// use regcount::State;
///
/// let state = State::new([(3, 4, 2), (1, 2, 5)])?;
/// assert_eq!(state, State::parse("3:4^2 1:2^5", None)?);
/// assert_eq!(state, State::parse("3 3 1:2^5", Some(4))?);
/// # Ok::<(), regcount::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct State {
    /// Ascending and distinct, with no zero residual or count.
    classes: Vec<Class>,
}

impl State {
    /// Builds a state from triples `(length, residual, count)`, in any order.
    ///
    /// # Errors
    /// Fails on a length of zero, or on more vertices than the limit.
    pub fn new(triples: impl IntoIterator<Item = (u32, u32, u32)>) -> Result<Self> {
        let mut classes = Vec::new();
        let mut order = 0;
        for (length, residual, count) in triples {
            if length == 0 {
                return Err(Error::Invalid("a cycle cannot have length 0".into()));
            }
            order += u64::from(length) * u64::from(count);
            check_order(order)?;
            if residual > 0 && count > 0 {
                classes.push(Class { length, residual, count });
            }
        }
        classes.sort_unstable();
        let equal = classes.chunk_by(|a, b| (a.length, a.residual) == (b.length, b.residual));
        let merge = |run: &[Class]| Class { count: run.iter().map(|c| c.count).sum(), ..run[0] };
        Ok(Self { classes: equal.map(merge).collect() })
    }

    /// Reads items `length:residual^count`, separated by spaces or commas.
    ///
    /// A missing count is 1, and a missing residual is `degree`.
    ///
    /// # Errors
    /// Fails on malformed text, and as [`State::new`] does.
    pub fn parse(text: &str, degree: Option<u32>) -> Result<Self> {
        let triple = |item: Item| {
            let residual = item.residual.or(degree).ok_or_else(|| {
                let length = item.value;
                Error::Invalid(format!(
                    "cycles of length {length} have no degree: give one (-d), or write {length}:RESIDUAL"
                ))
            })?;
            Ok((item.value, residual, item.count))
        };
        let items = notation::parse(text, "cycle type")?;
        Self::new(items.into_iter().map(triple).collect::<Result<Vec<_>>>()?)
    }

    pub(crate) fn classes(&self) -> &[Class] {
        &self.classes
    }

    /// This admissible state or its complement, whichever has the lower highest residual.
    /// Both have the same number of completions.
    pub(crate) fn sparser(&self) -> Result<Self> {
        let order: u32 = self.classes.iter().map(|class| class.length * class.count).sum();
        let complement = |class: &Class| (class.length, order - 1 - class.residual, class.count);
        let complement = Self::new(self.classes.iter().map(complement))?;
        let highest = |state: &Self| state.classes.iter().map(|class| class.residual).max();
        Ok(if highest(&complement) < highest(self) { complement } else { self.clone() })
    }
}

impl Class {
    /// The paper's two necessary conditions: R(H) is even, and no residual reaches N(H).
    pub fn admissible(classes: impl IntoIterator<Item = Self>) -> bool {
        let (mut order, mut odd, mut highest) = (0, 0, 0);
        for class in classes {
            order += class.length * class.count;
            odd ^= class.length & class.count & class.residual & 1;
            highest = highest.max(class.residual * class.count.min(1));
        }
        odd == 0 && (highest < order || highest == 0)
    }
}

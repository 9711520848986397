//! The OEIS entries that count regular graphs, and how each numbers its terms.

use super::Column::{self, Connected, Disconnected, Labeled, Unlabeled};
use super::Quantity;
use Indexing::{Triangle, VertexPairs, Vertices};

/// What an index stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Indexing {
    /// Index i is i vertices.
    Vertices,
    /// Index i is 2i vertices.
    VertexPairs,
    /// Rows n = 1, 2, ... of degrees 0 to n - 1, numbered from 1.
    Triangle,
}

/// A numbered sequence of counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sequence {
    /// The column.
    pub column: Column,
    /// The degree, or `None` for all degrees: added up, or side by side in a triangle.
    pub degree: Option<u32>,
    /// The index rule.
    pub indexing: Indexing,
    /// The first index.
    pub offset: u32,
}

const fn regular(column: Column, degree: u32) -> Sequence {
    let indexing = if degree % 2 == 1 { VertexPairs } else { Vertices };
    Sequence { column, degree: Some(degree), indexing, offset: 0 }
}

const fn all_degrees(column: Column, indexing: Indexing, offset: u32) -> Sequence {
    Sequence { column, degree: None, indexing, offset }
}

/// The entries, by A-number.
pub const ENTRIES: [(&str, Sequence); 33] = [
    ("A001205", regular(Labeled, 2)),
    ("A002829", regular(Labeled, 3)),
    ("A002851", regular(Connected, 3)),
    ("A005176", all_degrees(Unlabeled, Vertices, 0)),
    ("A005177", all_degrees(Connected, Vertices, 0)),
    ("A005638", regular(Unlabeled, 3)),
    ("A005815", regular(Labeled, 4)),
    ("A006820", regular(Connected, 4)),
    ("A006821", regular(Connected, 5)),
    ("A006822", regular(Connected, 6)),
    ("A008483", regular(Unlabeled, 2)),
    ("A014377", regular(Connected, 7)),
    ("A014378", regular(Connected, 8)),
    ("A014381", regular(Connected, 9)),
    ("A014382", regular(Connected, 10)),
    ("A014384", regular(Connected, 11)),
    ("A033301", regular(Unlabeled, 4)),
    ("A033483", regular(Disconnected, 4)),
    ("A051031", all_degrees(Unlabeled, Triangle, 1)),
    ("A059441", all_degrees(Labeled, Triangle, 1)),
    ("A068934", all_degrees(Connected, Triangle, 1)),
    ("A165626", regular(Unlabeled, 5)),
    ("A165627", regular(Unlabeled, 6)),
    ("A165628", regular(Unlabeled, 7)),
    ("A165653", regular(Disconnected, 3)),
    ("A165655", regular(Disconnected, 5)),
    ("A165656", regular(Disconnected, 6)),
    ("A165877", regular(Disconnected, 7)),
    ("A165878", regular(Disconnected, 8)),
    ("A180260", regular(Unlabeled, 8)),
    ("A295193", all_degrees(Labeled, Vertices, 1)),
    ("A338978", regular(Labeled, 5)),
    ("A339847", regular(Labeled, 6)),
];

/// The entry with a number written as `A033301`, `a33301` or `b033301`.
pub fn find(name: &str) -> Option<(&'static str, Sequence)> {
    let digits = name.strip_prefix(['A', 'a', 'B', 'b'])?;
    let name = format!("A{digits:0>6}");
    ENTRIES.into_iter().find(|(number, _)| *number == name)
}

impl Sequence {
    /// What a term counts, or `None` for an index before the first.
    pub fn quantity(self, index: u32) -> Option<Quantity> {
        let position = u64::from(index.checked_sub(self.offset)?);
        let (degree, n) = match self.indexing {
            Vertices => (self.degree, index),
            VertexPairs => (self.degree, index.saturating_mul(2)),
            Triangle => {
                let n = (8 * position + 1).isqrt().div_ceil(2);
                (Some((position - n * (n - 1) / 2) as u32), n as u32)
            }
        };
        Some(Quantity { degree, n, column: self.column })
    }

    /// The indices and meanings of the terms for up to `max_order` vertices.
    pub fn terms(self, max_order: u32) -> impl Iterator<Item = (u32, Quantity)> + Clone {
        let terms = (self.offset..).filter_map(move |index| Some((index, self.quantity(index)?)));
        terms.take_while(move |(_, quantity)| quantity.n <= max_order)
    }
}

impl std::fmt::Display for Sequence {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let kind = ["unlabeled", "connected unlabeled", "disconnected unlabeled", "labeled"]
            [self.column as usize];
        match (self.degree, self.indexing) {
            (_, Triangle) => {
                write!(formatter, "{kind} d-regular graphs on n vertices, by rows, 0 <= d < n")
            }
            (None, _) => write!(formatter, "{kind} regular graphs of any degree on n vertices"),
            (Some(degree), Vertices) => {
                write!(formatter, "{kind} {degree}-regular graphs on n vertices")
            }
            (Some(degree), VertexPairs) => {
                write!(formatter, "{kind} {degree}-regular graphs on 2n vertices")
            }
        }
    }
}

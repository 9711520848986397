//! Recognizes a table, a b-file or a records file, as people save them.

mod bfile;
mod cells;
mod delimited;
mod json;
mod number;
mod text;

pub use number::MAX_DIGITS;
pub use text::{MAX_FILE_BYTES, load};

use crate::cycles::CycleType;
use crate::error::{Error, Result};
use crate::table::Column;
use crate::table::oeis::Sequence;
use num_bigint::BigUint;

/// What a file holds.
#[derive(Debug, PartialEq)]
pub enum Content {
    /// Rows of counts.
    Table(Vec<TableRow>),
    /// Numbered terms.
    Terms {
        /// The OEIS entry that a comment names.
        entry: Option<(&'static str, Sequence)>,
        /// The terms.
        terms: Vec<Term>,
    },
    /// Terms of Burnside's sum.
    Records(Vec<Record>),
}

/// A file's content, and what was passed over to get at it.
#[derive(Debug, PartialEq)]
pub struct Document {
    /// The content.
    pub content: Content,
    /// Sentences for the user.
    pub notes: Vec<String>,
}

/// A row of a table.
#[derive(Debug, PartialEq)]
pub struct TableRow {
    /// Where it is, such as "line 3".
    pub place: Place,
    /// Its degree, if the table has that column.
    pub degree: Option<u32>,
    /// Its number of vertices.
    pub n: u32,
    /// Its counts.
    pub values: Vec<(Column, BigUint)>,
}

/// A line of a b-file.
#[derive(Debug, PartialEq)]
pub struct Term {
    /// Where it is.
    pub place: Place,
    /// The index.
    pub index: u32,
    /// The value.
    pub value: BigUint,
}

/// A line of a records file.
#[derive(Debug, PartialEq)]
pub struct Record {
    /// Where it is.
    pub place: Place,
    /// lambda.
    pub cycles: CycleType,
    /// z, if the file has that column.
    pub centralizer: Option<BigUint>,
    /// F.
    pub fixed: BigUint,
}

/// A position in a file, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// A line of text.
    Line(usize),
    /// A row of JSON, or of a result that is still in memory.
    Row(usize),
}

impl std::fmt::Display for Place {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Line(number) => write!(formatter, "line {number}"),
            Self::Row(number) => write!(formatter, "row {number}"),
        }
    }
}

impl Place {
    /// An error for bad input at this place.
    pub fn error(self, cause: impl std::fmt::Display) -> Error {
        Error::Invalid(format!("{self}: {cause}"))
    }
}

/// Reads decoded text.
pub fn parse(text: &str) -> Result<Document> {
    if text::data_lines(text).next().is_none() {
        return Err(Error::Invalid("the file is empty: it has no data to verify".into()));
    }
    let mut notes = Vec::new();
    let content = if json::looks_like(text) {
        json::parse(text, &mut notes)?
    } else if let Some(header) = delimited::find_header(text) {
        delimited::parse(text, &header, &mut notes)?
    } else {
        bfile::parse(text, &mut notes)?
    };
    let rows = match &content {
        Content::Table(rows) => rows.len(),
        Content::Terms { terms, .. } => terms.len(),
        Content::Records(records) => records.len(),
    };
    if rows == 0 {
        return Err(Error::Invalid(
            "the file is empty below its header: it has no rows to verify".into(),
        ));
    }
    Ok(Document { content, notes })
}

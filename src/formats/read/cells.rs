//! Named columns, and the rows that their cells make up.

use super::number::{self, Parsed};
use super::{Place, Record, TableRow, text};
use crate::cycles::{CycleType, notation};
use crate::error::Result;
use crate::table::Column;

/// The meaning of a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Heading {
    /// d.
    Degree,
    /// n.
    Order,
    /// One of the four counts.
    Count(Column),
    /// lambda.
    CycleType,
    /// z.
    Centralizer,
    /// F.
    Fixed,
}

impl Heading {
    /// The meaning of a name, whatever its case and punctuation.
    pub fn named(name: &str) -> Option<Self> {
        let name: String = name.to_lowercase().chars().filter(|c| c.is_alphanumeric()).collect();
        Some(match name.as_str() {
            "degree" | "d" => Self::Degree,
            "n" | "order" | "vertices" => Self::Order,
            "cycletype" => Self::CycleType,
            "z" => Self::Centralizer,
            "fixed" | "f" => Self::Fixed,
            name => Self::Count(Column::named(name)?),
        })
    }
}

/// The meanings of named columns. Notes those that this kind of file does not have, and refuses one that comes twice.
pub fn headings<'a>(
    names: impl Iterator<Item = &'a str>,
    is_records: bool,
    place: Place,
    notes: &mut Vec<String>,
) -> Result<Vec<Option<Heading>>> {
    let mut headings = Vec::new();
    for name in names {
        let of_records =
            |heading| matches!(heading, Heading::CycleType | Heading::Centralizer | Heading::Fixed);
        let heading = Heading::named(name).filter(|&heading| of_records(heading) == is_records);
        if heading.is_some() && headings.contains(&heading) {
            return Err(place.error(format!("the column {name:?} comes twice")));
        }
        let note = format!("the column {} was not checked", text::excerpt(name));
        if heading.is_none()
            && !name.trim().is_empty()
            && notes.len() < 20
            && !notes.contains(&note)
        {
            notes.push(note);
        }
        headings.push(heading);
    }
    Ok(headings)
}

/// The cells of one row, under their meanings.
pub struct Cells<'a> {
    /// Where the row is.
    pub place: Place,
    /// The cells of known columns.
    pub cells: Vec<(Heading, &'a str)>,
}

impl Cells<'_> {
    /// A cell that is there and not blank.
    fn get<T>(
        &self,
        heading: Heading,
        name: &str,
        read: impl Fn(&str) -> Parsed<T>,
    ) -> Result<Option<T>> {
        let cell =
            self.cells.iter().find(|(other, text)| *other == heading && !text.trim().is_empty());
        cell.map(|(_, text)| {
            read(text).map_err(|cause| self.place.error(format!("column {name}: {cause}")))
        })
        .transpose()
    }

    fn require<T>(
        &self,
        heading: Heading,
        name: &str,
        read: impl Fn(&str) -> Parsed<T>,
    ) -> Result<T> {
        self.get(heading, name, read)?
            .ok_or_else(|| self.place.error(format!("the column {name} has no value")))
    }

    /// A cell that must have a value if its column exists.
    fn optional_column<T>(
        &self,
        heading: Heading,
        name: &str,
        read: impl Fn(&str) -> Parsed<T>,
    ) -> Result<Option<T>> {
        self.cells
            .iter()
            .any(|(other, _)| *other == heading)
            .then(|| self.require(heading, name, read))
            .transpose()
    }

    /// The row as counts. A blank count is no claim.
    pub fn table_row(&self) -> Result<TableRow> {
        let mut values = Vec::new();
        for column in Column::ALL {
            values.extend(
                self.get(Heading::Count(column), column.name(), number::count)?
                    .map(|value| (column, value)),
            );
        }
        if values.is_empty() {
            return Err(self.place.error("the row has no count"));
        }
        let degree = self.optional_column(Heading::Degree, "degree", number::small)?;
        Ok(TableRow {
            place: self.place,
            degree,
            n: self.require(Heading::Order, "n", number::small)?,
            values,
        })
    }

    /// The row as a record.
    pub fn record(&self) -> Result<Record> {
        let cycle_type = |text: &str| {
            let items =
                notation::parse(text, "cycle type").and_then(|items| CycleType::from_items(&items));
            items.map_err(|error| error.to_string())
        };
        Ok(Record {
            place: self.place,
            cycles: self.require(Heading::CycleType, "cycle_type", cycle_type)?,
            centralizer: self.optional_column(Heading::Centralizer, "z", number::count)?,
            fixed: self.require(Heading::Fixed, "fixed", number::count)?,
        })
    }
}

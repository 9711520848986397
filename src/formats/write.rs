//! Tables, b-files and records as text.

use crate::cycles::CycleType;
use crate::table::oeis::Sequence;
use crate::table::{Column, Row, SequenceCounts};
use num_bigint::BigUint;

/// How a table is printed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// Aligned columns
    #[default]
    Table,
    /// Comma-separated values with a header
    Csv,
    /// Counts are strings, so that no reader rounds them
    Json,
    /// A LaTeX tabular that needs no package
    Latex,
}

/// The first line of a records file.
pub const RECORDS_HEADER: &str = "cycle_type,z,fixed\n";

/// Rows of counts.
pub fn rows(rows: &[Row], format: Format) -> String {
    let header = ["degree", "n"].into_iter().chain(Column::ALL.map(Column::name));
    let cells = |row: &Row| {
        let place = [row.degree, row.n].map(|number| number.to_string());
        place.into_iter().chain(row.values().map(BigUint::to_string)).collect()
    };
    let grid =
        Grid { header: header.collect(), rows: rows.iter().map(cells).collect(), small_numbers: 2 };
    match format {
        Format::Json if rows.is_empty() => "[]\n".into(),
        Format::Json => format!("[\n  {}\n]\n", grid.json_objects().join(",\n  ")),
        _ => grid.text(format),
    }
}

/// The counts of a degree sequence.
pub fn sequence(counts: &SequenceCounts, format: Format) -> String {
    let row = vec![counts.unlabeled.to_string(), counts.labeled.to_string()];
    Grid { header: vec!["unlabeled", "labeled"], rows: vec![row], small_numbers: 0 }.text(format)
}

/// An OEIS b-file. Its one comment names the entry, which is how `verify` knows it.
pub fn bfile(number: &str, sequence: Sequence, terms: &[(u32, String)]) -> String {
    let lines = terms.iter().map(|(index, value)| format!("{index} {value}\n"));
    format!("# {number}: {sequence}\n{}", lines.collect::<String>())
}

/// Lines of a records file.
pub fn records(types: &[CycleType], fixed: &[BigUint]) -> String {
    use rayon::prelude::*;
    let line = |(cycles, fixed): (&CycleType, _)| {
        format!("{cycles},{},{fixed}\n", cycles.centralizer().to_big())
    };
    types.par_iter().zip(fixed).map(line).collect()
}

/// A table of whole numbers under fixed names, so nothing in it needs escaping.
struct Grid {
    header: Vec<&'static str>,
    rows: Vec<Vec<String>>,
    /// The leading columns that JSON writes as numbers.
    small_numbers: usize,
}

impl Grid {
    fn text(&self, format: Format) -> String {
        let header: Vec<_> = self.header.iter().map(ToString::to_string).collect();
        let lines = || std::iter::once(&header).chain(&self.rows);
        match format {
            Format::Csv => lines().map(|line| line.join(",") + "\n").collect(),
            Format::Json => self.json_objects().join("\n") + "\n",
            Format::Table => {
                let width =
                    |column: usize| lines().map(|line| line[column].len()).max().unwrap_or(0);
                let widths: Vec<_> = (0..header.len()).map(width).collect();
                let pad = |(cell, width): (&String, &usize)| " ".repeat(width - cell.len()) + cell;
                lines()
                    .map(|line| {
                        line.iter().zip(&widths).map(pad).collect::<Vec<_>>().join("  ") + "\n"
                    })
                    .collect()
            }
            Format::Latex => {
                latex_table(&"r".repeat(header.len()), &header, self.rows.iter().cloned())
            }
        }
    }

    fn json_objects(&self) -> Vec<String> {
        let member = |(column, (name, cell)): (usize, (&&str, &String))| {
            let quote = if column < self.small_numbers { "" } else { "\"" };
            format!("\"{name}\": {quote}{cell}{quote}")
        };
        let members = |row: &Vec<String>| {
            self.header.iter().zip(row).enumerate().map(member).collect::<Vec<_>>()
        };
        self.rows.iter().map(|row| format!("{{{}}}", members(row).join(", "))).collect()
    }
}

/// A `tabular` of cells that are LaTeX already.
pub fn latex_table(
    alignment: &str,
    header: &[String],
    rows: impl Iterator<Item = Vec<String>>,
) -> String {
    let line = |cells: &[String]| cells.join(" & ") + " \\\\\n";
    let body: String = rows.map(|row| line(&row)).collect();
    format!(
        "\\begin{{tabular}}{{{alignment}}}\n\\hline\n{}\\hline\n{body}\\hline\n\\end{{tabular}}\n",
        line(header)
    )
}

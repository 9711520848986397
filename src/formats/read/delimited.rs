//! Tables and records under a header, separated by commas, semicolons, tabs, bars or spaces.

use super::cells::{Cells, Heading, headings};
use super::text::{MAX_TITLE_LINES, data_lines, skip_title};
use super::{Content, Place};
use crate::error::Result;

/// The line that names the columns.
pub struct Header {
    /// The data lines above it.
    titles: usize,
    place: Place,
    separator: u8,
    names: Vec<String>,
    is_records: bool,
}

/// The first line that names the columns of a table or of records.
pub fn find_header(text: &str) -> Option<Header> {
    let header = |titles, place, line, separator| {
        let names = Splitter::new(separator).split(line);
        let known: Vec<_> = names.iter().filter_map(|name| Heading::named(name)).collect();
        let is_records = known.contains(&Heading::CycleType) && known.contains(&Heading::Fixed);
        let is_table =
            known.contains(&Heading::Order) && known.iter().any(|h| matches!(h, Heading::Count(_)));
        // Between spaces any title could pass, so there every word must be known.
        let clear = separator != b' ' || known.len() == names.len();
        (clear && (is_records || is_table)).then_some(Header {
            titles,
            place,
            separator,
            names,
            is_records,
        })
    };
    let mut lines = data_lines(text).take(MAX_TITLE_LINES).enumerate();
    lines.find_map(|(titles, (place, line))| {
        b",;\t| ".iter().find_map(|&by| header(titles, place, line, by))
    })
}

/// Reads the rows below `header`.
pub fn parse(text: &str, header: &Header, notes: &mut Vec<String>) -> Result<Content> {
    let mut lines = data_lines(text);
    for (place, line) in lines.by_ref().take(header.titles) {
        skip_title(place, line, notes)?;
    }
    let headings =
        headings(header.names.iter().map(String::as_str), header.is_records, header.place, notes)?;
    let mut splitter = Splitter::new(header.separator);
    let (mut rows, mut records) = (Vec::new(), Vec::new());
    let mut unnamed = false;
    for (place, line) in lines {
        let fields = splitter.split(line);
        // The header itself, again where files were joined, and the rule below a Markdown header.
        if fields == header.names || line.chars().all(|c| "|-: ".contains(c)) {
            continue;
        }
        check_width(&fields, header, place)?;
        unnamed |= header
            .names
            .iter()
            .zip(&fields)
            .any(|(name, field)| name.is_empty() && !field.is_empty());
        let cells = headings
            .iter()
            .zip(&fields)
            .filter_map(|(heading, field)| Some(((*heading)?, field.as_str())));
        let cells = Cells { place, cells: cells.collect() };
        if header.is_records {
            records.push(cells.record()?);
        } else {
            rows.push(cells.table_row()?);
        }
    }
    notes.extend(unnamed.then(|| "a column with no name was not checked".into()));
    Ok(if header.is_records { Content::Records(records) } else { Content::Table(rows) })
}

fn check_width(fields: &[String], header: &Header, place: Place) -> Result<()> {
    let filled = |fields: &[String]| {
        fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1)
    };
    let (found, expected) = (filled(fields), filled(&header.names));
    let hint = match () {
        () if found > expected => "quote numbers whose digits are grouped",
        () if fields.len() < expected => "the line may be cut short",
        () => return Ok(()),
    };
    Err(place.error(format!("{found} fields, but the header has {expected}; {hint}")))
}

/// Splits one line at a time, so that every row keeps its line number.
struct Splitter(csv_core::Reader, u8);

impl Splitter {
    fn new(separator: u8) -> Self {
        Self(csv_core::ReaderBuilder::new().delimiter(separator).build(), separator)
    }

    fn split(&mut self, line: &str) -> Vec<String> {
        if self.1 == b' ' {
            return line.split_ascii_whitespace().map(String::from).collect();
        }
        self.0.reset();
        let (mut input, mut buffer, mut used) = (line.as_bytes(), vec![0; line.len() + 1], 0);
        let mut fields = Vec::new();
        loop {
            let (result, read, written) = self.0.read_field(input, &mut buffer[used..]);
            (input, used) = (&input[read..], used + written);
            match result {
                csv_core::ReadFieldResult::InputEmpty => {}
                csv_core::ReadFieldResult::Field { .. } => {
                    fields.push(
                        String::from_utf8_lossy(&buffer[..std::mem::take(&mut used)]).trim().into(),
                    );
                }
                _ => return fields,
            }
        }
    }
}

//! Tables in JSON: a list of rows, an object that holds one, or one row on each line.

use super::cells::{Cells, Heading, headings};
use super::text::{data_lines, is_comment};
use super::{Content, Place, TableRow};
use crate::error::{Error, Result};
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

/// Whether the text starts as JSON does, and not just as a title in brackets.
pub fn looks_like(text: &str) -> bool {
    let first = data_lines(text).next().map_or("", |(_, line)| line);
    let rest = first.trim_start().strip_prefix(['[', '{']).map(str::trim_start);
    rest.is_some_and(|rest| rest.is_empty() || rest.starts_with(['{', '[', '"', ']', '}']))
}

/// Reads the rows.
pub fn parse(text: &str, notes: &mut Vec<String>) -> Result<Content> {
    let text: &str =
        &Vec::from_iter(text.lines().map(|line| if is_comment(line) { "" } else { line }))
            .join("\n");
    let mut rows = Vec::new();
    for value in serde_json::Deserializer::from_str(text).into_iter::<&RawValue>() {
        let mut value = value.map_err(malformed)?;
        if let Ok(Members(members)) = serde_json::from_str(value.get()) {
            let lists: Vec<_> =
                members.iter().filter(|(_, member)| member.get().starts_with('[')).collect();
            let is_row = members.iter().any(|(name, _)| Heading::named(name).is_some());
            if let ([(_, list)], false) = (&lists[..], is_row) {
                value = list;
            }
        }
        for item in serde_json::from_str(value.get()).unwrap_or_else(|_| vec![value]) {
            rows.push(row(item, Place::Row(rows.len() + 1), notes)?);
        }
    }
    Ok(Content::Table(rows))
}

fn malformed(error: serde_json::Error) -> Error {
    Error::Invalid(format!("the file starts as JSON but is malformed: {error}"))
}

fn row(value: &RawValue, place: Place, notes: &mut Vec<String>) -> Result<TableRow> {
    let Members(members) = serde_json::from_str(value.get())
        .map_err(|_| place.error("a row must be a JSON object"))?;
    // A number keeps its own digits: it never passes through floating point.
    let text = |raw: &RawValue| match serde_json::from_str::<Option<String>>(raw.get()) {
        Ok(string) => string.unwrap_or_default(),
        Err(_) => raw.get().to_string(),
    };
    let texts: Vec<_> = members.iter().map(|(_, raw)| text(raw)).collect();
    let headings = headings(members.iter().map(|(name, _)| name.as_str()), false, place, notes)?;
    let cells = headings
        .into_iter()
        .zip(&texts)
        .filter_map(|(heading, text)| Some((heading?, text.as_str())));
    Cells { place, cells: cells.collect() }.table_row()
}

/// The members of an object. A map would drop one of two with the same name.
struct Members<'a>(Vec<(String, &'a RawValue)>);

impl<'de> Deserialize<'de> for Members<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_map(Members(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Members<'de> {
    type Value = Self;

    fn expecting(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> std::result::Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}

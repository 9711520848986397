//! OEIS b-files: lines of an index and a value.

use super::text::{MAX_TITLE_LINES, data_lines, excerpt, is_comment, skip_title};
use super::{Content, Place, Term, number};
use crate::error::{Error, Result};
use crate::table::oeis;

/// Reads the terms, and the entry that the text above them names first.
pub fn parse(text: &str, notes: &mut Vec<String>) -> Result<Content> {
    let is_term = |line: &str| split(line).is_some_and(|(index, _)| index.parse::<i128>().is_ok());
    let titles = data_lines(text).take(MAX_TITLE_LINES).position(|(_, line)| is_term(line));
    // Records without their counts would pass for terms.
    let titles = titles.filter(|&titles| {
        !data_lines(text).take(titles).any(|(_, line)| line.contains("cycle_type"))
    });
    let titles = titles.ok_or_else(|| {
        Error::Invalid(
            "the file is not recognized: a table needs a header with n and a count (unlabeled, connected, \
             disconnected or labeled), records need cycle_type and fixed, and a b-file has lines \"index value\""
                .into(),
        )
    })?;
    let mut lines = data_lines(text);
    for (place, line) in lines.by_ref().take(titles) {
        skip_title(place, line, notes)?;
    }
    let terms = lines.map(|(place, line)| term(place, line)).collect::<Result<Vec<_>>>()?;
    if let Some(pair) =
        terms.windows(2).find(|pair| pair[1].index.checked_sub(pair[0].index) != Some(1))
    {
        notes.push(format!(
            "{}: the indices are not consecutive, as the OEIS requires",
            pair[1].place
        ));
    }
    let preamble = text.lines().take_while(|line| is_comment(line) || !is_term(line));
    let mut words = preamble.flat_map(|line| line.split(|c: char| !c.is_ascii_alphanumeric()));
    let is_number = |word: &&str| {
        word.len() == 7 && word.starts_with(['A', 'a', 'b']) && word[1..].parse::<u32>().is_ok()
    };
    Ok(Content::Terms { entry: words.find(is_number).and_then(oeis::find), terms })
}

fn split(line: &str) -> Option<(&str, &str)> {
    let separator = |c: char| c.is_whitespace() || c == ',' || c == ';';
    let data = line.split('#').next().unwrap_or(line).trim_matches(separator);
    let (index, value) = data.split_once(separator).unwrap_or((data, ""));
    Some((index.trim_matches('"'), value.trim_start_matches(separator)))
        .filter(|_| !data.is_empty())
}

fn term(place: Place, line: &str) -> Result<Term> {
    let expected = |cause| {
        place.error(format!("{cause}; a file with no header must have lines \"index value\""))
    };
    let (index, value) = split(line).unwrap_or_default();
    if value.is_empty() {
        return Err(expected(format!("{} has no value", excerpt(line))));
    }
    let index = number::small(index).map_err(expected)?;
    Ok(Term { place, index, value: number::count(value).map_err(expected)? })
}

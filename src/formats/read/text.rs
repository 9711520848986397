//! From bytes to lines: the size limit, encodings, line ends and comments.

use super::Place;
use crate::error::{Error, Result};
use crate::formats::file_error;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::io::Read;
use std::path::Path;

/// The largest file that is read.
pub const MAX_FILE_BYTES: u64 = 256 << 20;

/// Reads a file, or standard input for `-`, as text with LF line ends.
pub fn load(path: &Path) -> Result<String> {
    let unreadable = |error| Error::Invalid(file_error("read", path, &error).to_string());
    let too_large =
        || Error::TooLarge(format!("{path:?} is past the limit of {} MiB", MAX_FILE_BYTES >> 20));
    let source: Box<dyn Read> = match path.to_str() {
        Some("-") => Box::new(std::io::stdin()),
        _ if path.metadata().map_err(unreadable)?.len() > MAX_FILE_BYTES => return Err(too_large()),
        _ => Box::new(std::fs::File::open(path).map_err(unreadable)?),
    };
    let mut bytes = Vec::new();
    source.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(too_large());
    }
    decode(&bytes)
}

fn decode(bytes: &[u8]) -> Result<String> {
    let refuse =
        |what: &str| Err(Error::Invalid(format!("the file is {what}; save it as CSV in UTF-8")));
    let encoding: &Encoding = match bytes {
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            return refuse("a workbook or an archive");
        }
        [0x1f, 0x8b, ..] => return refuse("compressed"),
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => return refuse("in UTF-32"),
        [1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, ..] => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        // Digits and separators are the same in every code page, so the guess touches only titles.
        _ => WINDOWS_1252,
    };
    // A byte-order mark overrides the guess.
    let text = encoding.decode(bytes).0;
    let text = text.trim_end_matches(['\0', '\x1a']);
    if text.contains('\0') {
        return refuse("not text");
    }
    Ok(text.replace("\r\n", "\n").replace('\r', "\n").replace('\u{feff}', ""))
}

/// Whether a line is a comment.
pub fn is_comment(line: &str) -> bool {
    let line = line.trim_start().trim_start_matches('"');
    // A cell such as #NUM! or #### is a spreadsheet's failure, in a row that must not be passed over.
    let is_failure = line.split_once([',', ';', '\t']).is_some_and(|(cell, rest)| {
        let marks = cell.len() > 3 && !cell.contains(|c: char| c.is_lowercase() || c == ' ');
        marks
            && cell.ends_with(['!', '?', '#', 'A', '"'])
            && rest.contains(|c: char| c.is_ascii_digit())
    });
    line.starts_with('#') && !is_failure || line.starts_with('%') || line.starts_with("//")
}

/// The lines that are neither comments nor blank, which includes a spreadsheet's empty rows.
pub fn data_lines(text: &str) -> impl Iterator<Item = (Place, &str)> {
    let blank = |line: &str| line.chars().all(|c| c.is_whitespace() || ",;|\"".contains(c));
    let lines = text.lines().enumerate().filter(move |(_, line)| !blank(line) && !is_comment(line));
    lines.map(|(index, line)| (Place::Line(index + 1), line))
}

/// The start of some text, quoted for a one-line message.
pub fn excerpt(text: &str) -> String {
    let start: String = text.trim().chars().take(40).collect();
    format!("{start:?}{}", if start.len() < text.trim().len() { "..." } else { "" })
}

/// Passes over a title, with a note. A line of numbers is data, and is never passed over.
pub fn skip_title(place: Place, line: &str, notes: &mut Vec<String>) -> Result<()> {
    let words =
        Vec::from_iter(line.split([',', ';', '\t', ' ', '"']).filter(|word| !word.is_empty()));
    let is_number = |word: &&str| word.bytes().all(|byte| byte.is_ascii_digit());
    let has_digit = |word: &&str| word.contains(|c: char| c.is_ascii_digit());
    if words.len() > 1 && words.iter().all(has_digit) && words.last().is_some_and(is_number) {
        return Err(place
            .error(format!("{} looks like data, but stands where a title would", excerpt(line))));
    }
    notes.push(format!("{place} was taken for a title: {}", excerpt(line)));
    Ok(())
}

/// The most lines that are searched for a header or a first term.
pub const MAX_TITLE_LINES: usize = 100;

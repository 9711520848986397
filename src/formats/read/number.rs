//! Whole numbers as people and spreadsheets write them.

use super::text::excerpt;
use num_bigint::BigUint;

/// The longest number that is read.
pub const MAX_DIGITS: usize = 100_000;

/// A value, or what is wrong with its text.
pub type Parsed<T> = Result<T, String>;

/// Reads a count. Its digits may be grouped, and it may end in a zero fraction.
pub fn count(text: &str) -> Parsed<BigUint> {
    // Spreadsheets mark a number as text with ="..." or an apostrophe.
    let bare = text
        .trim()
        .trim_start_matches(['=', '\''])
        .trim_matches('"')
        .trim()
        .trim_start_matches('+');
    if bare.len() > 2 * MAX_DIGITS || bare.bytes().filter(u8::is_ascii_digit).count() > MAX_DIGITS {
        return Err(format!("the number is past the limit of {MAX_DIGITS} digits"));
    }
    if is_scientific(bare) {
        return Err(format!(
            "{} is in scientific notation: a spreadsheet has rounded it and its digits are lost; \
             import the column as text",
            excerpt(text)
        ));
    }
    let whole =
        [".0", ",0", ".00", ",00"].iter().find_map(|zero| bare.strip_suffix(zero)).unwrap_or(bare);
    let digits = ungrouped(whole).and_then(|digits| digits.parse().ok());
    digits.ok_or_else(|| format!("{} is not a whole number of 0 or more", excerpt(text)))
}

/// Reads a degree, an order or an index.
pub fn small(text: &str) -> Parsed<u32> {
    count(text)?.try_into().map_err(|_| format!("{} is too large", excerpt(text)))
}

fn is_scientific(text: &str) -> bool {
    text.split_once(['e', 'E']).is_some_and(|(mantissa, exponent)| {
        mantissa.replace(',', ".").parse::<f64>().is_ok() && exponent.parse::<i32>().is_ok()
    })
}

/// The digits, if any separators are all alike and lie between groups of three (or, as in India, of two).
fn ungrouped(text: &str) -> Option<String> {
    let Some(separator) = text.chars().find(|c| !c.is_ascii_digit()) else {
        return Some(text.into());
    };
    let groups: Vec<_> = text.split(separator).collect();
    let [first, middle @ .., last] = &groups[..] else { return None };
    let regular = (2..=3)
        .any(|size| (1..=size).contains(&first.len()) && middle.iter().all(|g| g.len() == size));
    let known = separator.is_whitespace() || ",.'\u{2019}_".contains(separator);
    let digits = groups.concat();
    let plausible = known && regular && last.len() == 3 && !first.starts_with('0');
    (plausible && digits.bytes().all(|byte| byte.is_ascii_digit())).then_some(digits)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn grouped_digits_are_one_number() {
        for text in [
            "1234567",
            " 1,234,567",
            "1.234.567",
            "1\u{202f}234\u{202f}567",
            "1'234'567",
            "12,34,567",
            "1234567.0",
            "=\"1234567\"",
        ] {
            assert_eq!(count(text), Ok(1_234_567u32.into()), "{text}");
        }
    }

    #[test]
    fn anything_else_names_its_cause() {
        for text in ["", "-5", "1.5", "0.125", "1,23", "1234,567", "1,234.567", "12x345", "1_2"] {
            assert!(count(text).unwrap_err().contains("not a whole number"), "{text}");
        }
        for text in ["1.06526E+22", "1,06526E+22", "1e22"] {
            assert!(count(text).unwrap_err().contains("spreadsheet has rounded"), "{text}");
        }
        assert!(count(&"9".repeat(MAX_DIGITS + 1)).unwrap_err().contains("limit"));
        assert!(small("4294967296").unwrap_err().contains("too large"));
    }
}

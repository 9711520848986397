//! A campaign's results as CSV, Markdown, LaTeX and plots.

mod data;
mod markdown;
mod plot;

pub use plot::{Curve, draw};

use super::measurement::{Measurement, spread};
use super::results::Results;
use crate::error::Result;
use crate::formats::output::write_file;
use crate::formats::write::latex_table;
use std::path::Path;

/// The Markdown report.
pub const REPORT: &str = "report.md";
/// The files with fixed names.
pub const FILES: [&str; 4] = [REPORT, "results.csv", "cycle-types.csv", "table.tex"];

/// A quantity that is plotted: its name in files, its axis label, and its value.
type Metric = (&'static str, &'static str, fn(&Measurement) -> Option<f64>);

const METRICS: [Metric; 3] = [
    ("time", "wall time (s)", |m| Some(spread(m.times())?[1])),
    ("states", "states", |m| Some(m.counters.as_ref()?.states as f64)),
    ("memory", "peak memory (MiB)", |m| Some(mebibytes(m.peak_bytes?))),
];

/// Writes every report.
pub fn write(results: &Results, folder: &Path) -> Result<()> {
    let mut plots = Vec::new();
    for &degree in &results.settings.degrees {
        for (metric, label, value) in METRICS {
            let curve = |name: String| {
                let points =
                    results.series(&name, degree).filter_map(|m| Some((m.n, value(m)?))).collect();
                Curve { name, points }
            };
            let curves: Vec<_> = results.settings.names().into_iter().map(curve).collect();
            if let Some(svg) = draw(&format!("Degree {degree}"), label, &curves)? {
                plots.push((degree, format!("{metric}-degree-{degree}.svg")));
                write_file(&folder.join(&plots[plots.len() - 1].1), &svg)?;
            }
        }
    }
    let texts = [
        markdown::report(results, &plots),
        data::measurements(results)?,
        data::cycle_types(results)?,
        latex(results),
    ];
    FILES.iter().zip(texts).try_for_each(|(name, text)| write_file(&folder.join(name), &text))
}

fn mebibytes(bytes: u64) -> f64 {
    bytes as f64 / f64::from(1 << 20)
}

/// Three significant digits, or more before the point.
fn rounded(value: f64) -> String {
    let decimals = if value > 0.0 { (2 - value.log10().floor() as i32).clamp(0, 6) } else { 0 };
    format!("{value:.*}", decimals as usize)
}

const RESOURCE_HEADER: [&str; 9] = [
    "states",
    "transitions",
    "allocation steps",
    "cache hits",
    "largest cache",
    "wall (s)",
    "spread (s)",
    "CPU (s)",
    "peak (MiB)",
];

/// The cells under [`RESOURCE_HEADER`].
fn resources(m: &Measurement) -> Vec<String> {
    let counts = m
        .counters
        .as_ref()
        .map(|c| [c.states, c.transitions, c.allocation_steps, c.cache_hits, c.largest_cache]);
    let counts = counts.map_or(Default::default(), |counts| counts.map(|count| count.to_string()));
    let wall = spread(m.times());
    let figures = [
        wall.map(|w| w[1]),
        wall.map(|w| w[2] - w[0]),
        spread(&m.cpu_seconds).map(|c| c[1]),
        m.peak_bytes.map(mebibytes),
    ];
    counts
        .into_iter()
        .chain(figures.map(|figure| figure.map(rounded).unwrap_or_default()))
        .collect()
}

/// For each degree, every variant and peer at the largest order that it finished.
fn latex(results: &Results) -> String {
    let header = ["$d$", "variant", "$n$"].into_iter().chain(RESOURCE_HEADER).map(String::from);
    let mut rows = Vec::new();
    for &degree in &results.settings.degrees {
        for name in results.settings.names() {
            let row = |m: &Measurement| {
                [vec![degree.to_string(), latex_text(&name), m.n.to_string()], resources(m)]
                    .concat()
            };
            rows.extend(results.series(&name, degree).next_back().map(row));
        }
    }
    latex_table(
        &format!("rl{}", "r".repeat(RESOURCE_HEADER.len() + 1)),
        &Vec::from_iter(header),
        rows.into_iter(),
    )
}

fn latex_text(text: &str) -> String {
    let escape = |c: char| match c {
        '\\' => "\\textbackslash{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '<' | '>' | '|' => format!("${c}$"),
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{c}"),
        _ => c.to_string(),
    };
    text.chars().map(escape).collect()
}

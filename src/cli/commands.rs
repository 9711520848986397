//! From parsed arguments to the floors below.

use super::arguments::{Campaign, Cli, Command, Verify};
use super::bfile::Bfile;
use super::session::Session;
use super::{info, tables, values};
use crate::campaign::{self, Settings};
use crate::cycles::State;
use crate::engine;
use crate::error::{Error, Result};
use crate::formats::output::Output;
use crate::formats::{read, write};
use crate::limits::check_order;
use crate::table::{self, Selection, oeis};
use crate::verify;
use std::ops::RangeInclusive;

/// Runs a command.
pub fn run(Cli { command, resources }: Cli) -> Result<()> {
    let session = Session::new(&resources);
    match command {
        Command::Count { rows, table } => {
            tables::table(Selection::Degree(rows.degree, rows.orders), &table, session)
        }
        Command::Triangle { order, table } => {
            tables::table(Selection::Triangle(order), &table, session)
        }
        Command::Records { degree, order, output, storage } => {
            tables::records(degree, order, &output, &storage, session)
        }
        Command::Merge(options) => tables::merge(&options, &session),
        Command::Slurm(options) => tables::slurm(&options, &resources, &session),
        Command::Fixed { degree, cycles, output } => {
            let (state, output) = (State::parse(&cycles.join(" "), degree)?, output.open()?);
            session.compute(|run| {
                session.print(&output, &format!("{}\n", engine::fixed(&state, run)?.to_big()))
            })
        }
        Command::Sequence { degrees, layout } => {
            let (degrees, output) =
                (values::degrees(&degrees.join(" "))?, layout.destination.open()?);
            if let [degree @ (10..)] = degrees[..] {
                session.remark(&format!(
                    "note: read as one vertex of degree {degree}; put commas between degrees"
                ));
            }
            session.compute(|run| {
                let text = write::sequence(&table::sequence(&degrees, run)?, layout.format);
                layout.print(&output, &text, &session)
            })
        }
        Command::Bfile { entry: Some(entry), order: Some(order), output, .. } => {
            Bfile { entry, order }.compute(&output, &session)
        }
        Command::Bfile { output, .. } => output.open()?.print(&info::sequences()),
        Command::Verify(options) => verify(options, &session),
        Command::Campaign(options) => campaign(options, resources.threads, session),
        Command::Measure { variant, degree, order, counters } => Output::Standard
            .print(&campaign::measure_here(&variant, degree, order, counters, session.run)?),
        Command::Info => Output::Standard.print(&info::summary(&session)?),
        Command::Completions { shell } => Output::Standard.print(&info::completions(shell)),
        Command::Man => Output::Standard.print(&info::manual()),
    }
}

fn verify(options: Verify, session: &Session) -> Result<()> {
    let output = options.output.open()?;
    if output.replaces(&options.file) {
        return Err(Error::Invalid(
            "the report would replace the file that is to be verified".into(),
        ));
    }
    let name = options.file.file_stem().unwrap_or_default().to_string_lossy();
    let request = verify::Request {
        degree: options.degree,
        kind: options.kind,
        named_entry: name
            .split(|c: char| !c.is_ascii_alphanumeric())
            .filter(|word| word.len() == 7)
            .find_map(oeis::find),
        indexing: options.index,
        orders: options.orders,
        all_records: options.all,
        seed: options.seed,
        max_seconds: options.patience.max_seconds,
    };
    session.compute(|run| {
        let document = read::parse(&read::load(&options.file)?)?;
        let report = verify::verify(document, &request, run)?;
        session.print(&output, &report.to_string())?;
        report.verdict()
    })
}

fn campaign(options: Campaign, threads: Option<u32>, mut session: Session) -> Result<()> {
    let list = |ranges: Vec<RangeInclusive<u32>>| {
        ranges.iter().try_for_each(|range| check_order((*range.end()).into()))?;
        Ok(ranges
            .into_iter()
            .flatten()
            .collect::<std::collections::BTreeSet<_>>()
            .into_iter()
            .collect::<Vec<_>>())
    };
    let orders = if options.orders.is_empty() {
        (6..12).chain((12..=50).step_by(2)).collect()
    } else {
        list(options.orders)?
    };
    let settings = Settings {
        degrees: list(options.degrees)?,
        orders,
        variants: options.variants,
        peers: options.peers,
        threads: threads.unwrap_or(1),
        budget_seconds: options.budget.as_secs_f64(),
        repeats: options.repeats,
    };
    session.advice = "finished measurements are saved; run the same command again to resume".into();
    session
        .compute(|run| campaign::run(settings, &options.output, &|text| session.remark(text), run))
}

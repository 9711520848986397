//! From parsed arguments to the floors below.

use super::arguments::{Campaign, Cli, Command, Destination, Verify};
use super::session::Session;
use super::{info, tables, values};
use crate::campaign::{self, Settings};
use crate::cycles::State;
use crate::engine::{self, Engine};
use crate::error::{Error, Result};
use crate::formats::output::Output;
use crate::formats::{read, write};
use crate::limits::check_order;
use crate::table::oeis::{self, Sequence};
use crate::table::{self, Plan, Selection};
use crate::verify;
use std::ops::RangeInclusive;

/// The longest term that the OEIS takes.
const OEIS_DIGITS: usize = 1000;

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
        Command::Merge { folder, if_complete, layout } => {
            tables::merge(&folder, if_complete, &layout, &session)
        }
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
            session.compute(|run| {
                session.print(
                    &output,
                    &write::sequence(&table::sequence(&degrees, run)?, layout.format),
                )
            })
        }
        Command::Bfile { entry: Some(entry), order: Some(order), output, .. } => {
            bfile(entry, order, &output, &session)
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

fn bfile(
    (number, sequence): (&str, Sequence),
    order: u32,
    output: &Destination,
    session: &Session,
) -> Result<()> {
    check_order(order.into())?;
    let plan =
        Plan::for_quantities(Engine::Sweep, sequence.terms(order).map(|(_, quantity)| quantity))?;
    let output = output.open()?;
    session.compute(|run| {
        let counts = plan.compute(run)?;
        let term = |(index, quantity)| Ok((index, counts.get(quantity)?.to_string()));
        let terms = sequence.terms(order).map(term).collect::<Result<Vec<_>>>()?;
        if let Some((index, _)) = terms.iter().find(|(_, digits)| digits.len() > OEIS_DIGITS) {
            session.warn(&format!(
                "from index {index} on, terms pass the OEIS's limit of {OEIS_DIGITS} digits"
            ));
        }
        session.print(&output, &write::bfile(number, sequence, &terms))
    })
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

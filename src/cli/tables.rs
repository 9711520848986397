//! The commands that can use a checkpoint folder: `count`, `triangle`, `records`, `merge` and `slurm`.

use super::arguments::{Destination, Layout, Merge, Resources, Slurm, Storage, Table};
use super::bfile::Bfile;
use super::session::Session;
use crate::engine::cost;
use crate::error::{Error, Result};
use crate::formats::output::Output;
use crate::formats::write::{self, Format};
use crate::jobs::{self, Folder, Job, Shard, Warn, slurm};
use crate::table::records::Records;
use crate::table::{Column, Quantity, Selection};
use crate::verify;
use clap::ValueEnum;

impl Destination {
    /// The output, checked for being writable.
    pub fn open(&self) -> Result<Output> {
        Output::new(self.output.as_deref())
    }
}

impl Layout {
    /// Writes a table, with a remark if the file's name promises another format than the default.
    pub fn print(&self, output: &Output, text: &str, session: &Session) -> Result<()> {
        session.print(output, text)?;
        let ending = self.destination.output.as_ref().and_then(|path| path.extension()?.to_str());
        if let (Format::Table, Some(ending @ ("csv" | "json" | "tex"))) = (self.format, ending) {
            session.remark(&format!(
                "note: the .{ending} file has aligned columns; --format chooses another form"
            ));
        }
        Ok(())
    }
}

impl Storage {
    fn advice(&self) -> String {
        match &self.checkpoint {
            Some(folder) => {
                format!("run the same command again to resume from the checkpoint {folder:?}")
            }
            None => "nothing was saved; add --checkpoint DIR to be able to resume".into(),
        }
    }

    /// Creates the checkpoint folder early, because the output may lie in it.
    fn make_folder(&self) {
        if let Some(folder) = &self.checkpoint {
            // Claiming the folder reports any failure.
            let _ = std::fs::create_dir_all(folder);
        }
    }

    fn claim<'a>(&self, job: &Job, warn: Warn<'a>) -> Result<Option<Folder<'a>>> {
        self.checkpoint.as_ref().map(|path| Folder::claim(path, job, self.shard, warn)).transpose()
    }

    /// Reports the end of a shard. Returns false if this is no shard.
    fn shard_finished(&self, session: &Session) -> bool {
        let (Some(Shard { index, count }), Some(folder)) = (self.shard, &self.checkpoint) else {
            return false;
        };
        session.remark(&format!(
            "shard {index}/{count} is done; once all are, run: regcount merge {folder:?}"
        ));
        true
    }
}

/// `count` and `triangle`.
pub fn table(selection: Selection, options: &Table, mut session: Session) -> Result<()> {
    let plan = selection.plan(options.engine)?;
    let cells = selection.cells();
    let quantities = cells
        .iter()
        .flat_map(|&(d, n)| Column::ALL.map(|column| Quantity { degree: Some(d), n, column }));
    let quantities: Vec<_> = quantities.collect();
    if options.verify {
        verify::check_reach(&quantities, options.patience.max_seconds)?;
    }
    options.storage.make_folder();
    let output = options.layout.destination.open()?;
    session.advice = options.storage.advice();
    session.compute(|run| {
        let warn = |text: &str| session.warn(text);
        let counts = match options.storage.claim(&Job::Table(selection, options.engine), &warn)? {
            None => plan.compute(run)?,
            Some(folder) => {
                jobs::table::advance(&plan, &folder, options.save_every, run)?;
                if options.storage.shard_finished(&session) {
                    return Ok(());
                }
                jobs::table::merge(&plan, &folder)?
            }
        };
        if options.verify {
            let report = verify::check_result(&quantities, &counts, run)?;
            session.remark(report.to_string().trim_end());
            report.verdict()?;
        }
        options.layout.print(
            &output,
            &write::rows(&counts.rows(&cells)?, options.layout.format),
            &session,
        )
    })
}

/// `records`.
pub fn records(
    degree: u32,
    order: u32,
    destination: &Destination,
    storage: &Storage,
    mut session: Session,
) -> Result<()> {
    Records::check(degree, order)?;
    storage.make_folder();
    let output = destination.open()?;
    session.advice = storage.advice();
    session.compute(|run| {
        let warn = |text: &str| session.warn(text);
        let folder = storage.claim(&Job::Records { degree, order }, &warn)?;
        if storage.shard.is_some() {
            jobs::records::stream(degree, order, folder.as_ref(), &mut |_| Ok(()), run)?;
            storage.shard_finished(&session);
            return Ok(());
        }
        let hash = output.stream(|print| {
            jobs::records::stream(
                degree,
                order,
                folder.as_ref(),
                &mut |text| session.clear_for(|| print(text)),
                run,
            )
        })?;
        output.write_checksum(&hash)
    })
}

/// `merge`.
pub fn merge(options: &Merge, session: &Session) -> Result<()> {
    let Merge { folder, if_complete, bfile, layout } = options;
    let warn = |text: &str| session.warn(text);
    let (folder, job) = Folder::inspect(folder, &warn)?;
    if *if_complete && !folder.all_reported() {
        session.remark("not merging yet: some shards have not finished");
        return Ok(());
    }
    let output = layout.destination.open()?;
    session.compute(|_| match job {
        Job::Table(selection, engine) => {
            let counts = jobs::table::merge(&selection.plan(engine)?, &folder)?;
            let cells = selection.cells();
            let order = cells.last().map_or(0, |&(_, order)| order);
            match *bfile {
                Some(entry) => {
                    session.print(&output, &Bfile { entry, order }.of_table(&counts, session)?)
                }
                None => layout.print(
                    &output,
                    &write::rows(&counts.rows(&cells)?, layout.format),
                    session,
                ),
            }
        }
        Job::Records { .. }
            if bfile.is_some() || !matches!(layout.format, Format::Table | Format::Csv) =>
        {
            Err(Error::Invalid("records are written only as CSV".into()))
        }
        Job::Records { degree, order } => {
            let hash = output.stream(|print| {
                jobs::records::merge(degree, order, &folder, &mut |text| {
                    session.clear_for(|| print(text))
                })
            })?;
            output.write_checksum(&hash)
        }
    })
}

/// `slurm`.
pub fn slurm(options: &Slurm, resources: &Resources, session: &Session) -> Result<()> {
    /// A login node has more cores than is polite to request unasked.
    const MOST_DEFAULT_CPUS: usize = 8;
    let selection = Selection::Degree(options.rows.degree, options.rows.orders.clone());
    let plan = selection.plan(options.engine)?;
    let job = Job::Table(selection, options.engine);
    Folder::check_free(&options.checkpoint, &job, options.shards)?;
    if resources.max_memory.is_some() && plan.check_memory(&session.run).is_err() {
        session
            .warn("the shards will not fit in --max-memory; leave it out to request a prediction");
    }
    let pieces = jobs::table::pieces(&plan).count();
    if options.shards as usize > pieces {
        session.remark(&format!(
            "note: this run has {pieces} pieces, so further shards have nothing to do"
        ));
    }
    let format = options.format.to_possible_value().unwrap_or_default();
    let result = options.checkpoint.join("result").with_extension(format.get_name());
    let program = std::env::current_exe()
        .map_err(|error| Error::System(format!("cannot find this program: {error}")))?;
    let script = slurm::Script {
        job: &job,
        shards: options.shards,
        cpus: session.threads()?.min(if resources.threads.is_some() {
            usize::MAX
        } else {
            MOST_DEFAULT_CPUS
        }),
        memory: resources.max_memory.unwrap_or_else(|| cost::memory_to_request(&plan.tasks)),
        time: options.time.as_deref(),
        program: &program,
        checkpoint: &options.checkpoint,
        result: options.result.as_ref().unwrap_or(&result),
        format: format.get_name(),
    };
    options.output.open()?.print(&script.text()?)
}

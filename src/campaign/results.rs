//! The stored results of a campaign: `results.json`, from which all reports are made.

use super::process::{Ending, Printed};
use super::sample::{Counters, Sample};
use super::variant::Representation;
use super::{Peer, Variant};
use crate::arith::vector::VectorPath;
use crate::error::{Error, Result};
use crate::formats::file_error;
use crate::formats::output::write_file;
use crate::kernel::GENERATED_DEGREES;
use crate::limits::{MAX_TABLE_DEGREE, MAX_THREADS};
use crate::table::Column;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::path::Path;

const FILE: &str = "results.json";
const FORMAT_VERSION: u32 = 1;

/// What a campaign measures.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    /// The degrees, ascending.
    pub degrees: Vec<u32>,
    /// The orders, ascending.
    pub orders: Vec<u32>,
    /// The variants.
    pub variants: Vec<Variant>,
    /// The peers.
    pub peers: Vec<Peer>,
    /// The threads of variants that name none.
    pub threads: u32,
    /// The time that one run may take.
    pub budget_seconds: f64,
    /// Timed runs of each measurement.
    pub repeats: u32,
}

impl Settings {
    /// Checks the settings, and adds the identity term if a labeled peer needs it.
    pub fn normalized(mut self) -> Result<Self> {
        let invalid = |cause: String| Err(Error::Invalid(cause));
        self.peers.retain(|peer| !peer.is_none());
        let identity = Variant::plain(Representation::Labeled);
        if self.peers.iter().any(|peer| peer.column() == Column::Labeled)
            && !self.variants.contains(&identity)
        {
            self.variants.push(identity);
        }
        let names = self.names();
        if let Some(name) =
            names.iter().find(|name| names.iter().filter(|other| other == name).count() > 1)
        {
            return invalid(format!("the name {name:?} comes twice among the variants and peers"));
        }
        if self.degrees.iter().any(|&degree| degree > MAX_TABLE_DEGREE) {
            return invalid(format!("a campaign's degrees are limited to {MAX_TABLE_DEGREE}"));
        }
        if !self.degrees.iter().any(|&degree| self.orders_of(degree).next().is_some()) {
            return invalid("no regular graph has any of these degrees and orders".into());
        }
        if self.budget_seconds == 0.0 || !(1..=MAX_THREADS as u32).contains(&self.threads) {
            return invalid(format!(
                "the budget must be above 0, and the threads from 1 to {MAX_THREADS}"
            ));
        }
        Ok(self)
    }

    /// The names of the variants, then of the peers.
    pub fn names(&self) -> Vec<String> {
        self.variants
            .iter()
            .map(Variant::to_string)
            .chain(self.peers.iter().map(|peer| peer.name().into()))
            .collect()
    }

    /// The orders that have graphs of this degree.
    pub fn orders_of(&self, degree: u32) -> impl Iterator<Item = u32> {
        self.orders.iter().copied().filter(move |&n| n > degree && (n & degree).is_multiple_of(2))
    }
}

/// What a campaign ran on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Machine {
    /// The CPU's name for itself.
    pub cpu: String,
    /// The cores that the process may use.
    pub cores: usize,
    /// The operating system and architecture.
    pub system: String,
    /// The version of regcount.
    pub regcount: String,
    /// The version of the compiler.
    pub rustc: String,
    /// The features of the build.
    pub features: Vec<String>,
    /// The vector path.
    pub vector_path: String,
    /// The versions of the built-in peers that are installed.
    pub peer_versions: Vec<String>,
}

impl Machine {
    fn here(settings: &Settings, vector: VectorPath) -> Self {
        let mut system = sysinfo::System::new();
        system.refresh_cpu_list(sysinfo::CpuRefreshKind::nothing());
        let features = GENERATED_DEGREES.iter().map(|degree| format!("degree{degree}"));
        Self {
            cpu: system.cpus().first().map_or("unknown".into(), |cpu| cpu.brand().trim().into()),
            cores: std::thread::available_parallelism().map_or(1, usize::from),
            system: format!("{} {}", std::env::consts::OS, std::env::consts::ARCH),
            regcount: env!("CARGO_PKG_VERSION").into(),
            rustc: env!("REGCOUNT_RUSTC").into(),
            features: features.chain(["cli".into()]).collect(),
            vector_path: vector.to_string(),
            peer_versions: settings.peers.iter().filter_map(Peer::version).collect(),
        }
    }
}

/// How a measurement ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    /// It finished, with the right count.
    Ok,
    /// A run passed the budget.
    OverBudget,
    /// A run ended in an error.
    Failed,
    /// The count is wrong.
    Mismatch,
}

/// One variant or peer at one degree and order.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Measurement {
    /// The variant or peer.
    pub name: String,
    /// Whether it is a peer.
    pub peer: bool,
    /// What it counts.
    pub kind: String,
    /// d.
    pub degree: u32,
    /// The order.
    pub n: u32,
    /// How it ended.
    pub status: Status,
    /// Why, unless it ended well.
    pub note: String,
    /// The count. If runs disagree, all of them.
    pub count: Option<String>,
    /// For each timed run, the time of the count itself.
    pub wall_seconds: Vec<f64>,
    /// For each, the time of the whole process.
    pub process_seconds: Vec<f64>,
    /// For each, the CPU time of all threads.
    pub cpu_seconds: Vec<f64>,
    /// The highest peak memory of a timed run.
    pub peak_bytes: Option<u64>,
    /// The work.
    pub counters: Option<Counters>,
}

impl Measurement {
    /// A measurement with no runs yet.
    pub fn new(name: &str, peer: bool, column: Column, degree: u32, n: u32) -> Self {
        Self {
            name: name.into(),
            peer,
            kind: column.name().into(),
            degree,
            n,
            status: Status::Ok,
            note: String::new(),
            count: None,
            wall_seconds: Vec::new(),
            process_seconds: Vec::new(),
            cpu_seconds: Vec::new(),
            peak_bytes: None,
            counters: None,
        }
    }

    /// Whether it is the measurement of these.
    pub fn is(&self, name: &str, degree: u32, n: u32) -> bool {
        (self.name.as_str(), self.degree, self.n) == (name, degree, n)
    }

    /// The output and time of a run that succeeded. Any other ending becomes the status.
    pub fn take_ending(&mut self, ending: Ending) -> Option<(Printed, f64)> {
        (self.status, self.note) = match ending {
            Ending::Done(printed, seconds) => return Some((printed, seconds)),
            Ending::OverBudget => (Status::OverBudget, "passed the time budget".into()),
            Ending::Failed(cause) => (Status::Failed, cause),
        };
        None
    }

    /// Whether a variant failed for any reason but its size, which means that it is wrong.
    pub fn broke_down(&self) -> bool {
        let too_large = self.note.contains("limit") || self.note.contains("SIGKILL");
        !self.peer && self.status == Status::Failed && !too_large
    }

    /// Adds the count of a run.
    pub fn add_count(&mut self, count: String) {
        let differing = self.count.take().filter(|earlier| *earlier != count);
        self.count =
            Some(differing.map_or(count.clone(), |earlier| format!("{earlier} and {count}")));
    }

    /// Adds a run of a variant, with the time of its process if it was a timed run.
    pub fn add_sample(&mut self, sample: Sample, process_seconds: Option<f64>) {
        self.add_count(sample.count);
        self.counters = sample.counters.or(self.counters.take());
        if let Some(seconds) = process_seconds {
            self.process_seconds.push(seconds);
            self.wall_seconds.push(sample.wall_seconds);
            self.cpu_seconds.push(sample.cpu_seconds);
            self.peak_bytes = self.peak_bytes.max(sample.peak_bytes);
        }
    }

    /// The wall times: of the count for a variant, of the process for a peer.
    pub fn times(&self) -> &[f64] {
        if self.peer { &self.process_seconds } else { &self.wall_seconds }
    }
}

/// The least, the median and the greatest of some times.
pub fn spread(times: &[f64]) -> Option<[f64; 3]> {
    let mut sorted = times.to_vec();
    sorted.sort_by(f64::total_cmp);
    let last = sorted.len().checked_sub(1)?;
    Some([sorted[0], (sorted[last / 2] + sorted[sorted.len() / 2]) / 2.0, sorted[last]])
}

/// All that a campaign has found.
#[derive(Debug, Serialize, Deserialize)]
pub struct Results {
    format_version: u32,
    /// The settings.
    pub settings: Settings,
    /// The machine.
    pub machine: Machine,
    /// Remarks for the report.
    pub notes: BTreeSet<String>,
    /// The measurements, as they were taken.
    pub measurements: Vec<Measurement>,
}

impl Results {
    /// The results in `folder` so far. A folder of another campaign is refused and left untouched.
    pub fn open(folder: &Path, settings: &Settings, vector: VectorPath) -> Result<Self> {
        let (path, machine) = (folder.join(FILE), Machine::here(settings, vector));
        let refuse = |cause: String| Error::Invalid(format!("{cause}; choose another folder"));
        std::fs::create_dir_all(folder)
            .map_err(|error| refuse(file_error("create", folder, &error).to_string()))?;
        let bytes = match std::fs::read(&path) {
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => {
                if let Some(name) =
                    super::report::FILES.iter().find(|name| folder.join(name).exists())
                {
                    return Err(refuse(format!(
                        "{folder:?} holds no campaign, but a file {name} that would be overwritten"
                    )));
                }
                let (settings, notes, measurements) =
                    (settings.clone(), BTreeSet::new(), Vec::new());
                return Ok(Self {
                    format_version: FORMAT_VERSION,
                    settings,
                    machine,
                    notes,
                    measurements,
                });
            }
            read => read.map_err(|error| refuse(file_error("read", &path, &error).to_string()))?,
        };
        let text = encoding_rs::UTF_8.decode(&bytes).0;
        let mut results: Self = serde_json::from_str(&text)
            .map_err(|error| refuse(format!("{path:?} is damaged: {error}")))?;
        if results.format_version != FORMAT_VERSION {
            return Err(refuse(format!(
                "{path:?} has format version {}; it needs a newer regcount",
                results.format_version
            )));
        }
        if results.settings != *settings {
            return Err(refuse(format!("{folder:?} belongs to a campaign with other settings")));
        }
        if (&results.machine.cpu, &results.machine.regcount) != (&machine.cpu, &machine.regcount) {
            results.notes.insert(format!(
                "the campaign was resumed on {} with regcount {}",
                machine.cpu, machine.regcount
            ));
        }
        Ok(results)
    }

    /// Stores the results.
    pub fn save(&self, folder: &Path) -> Result<()> {
        let text =
            serde_json::to_string_pretty(self).map_err(|error| Error::System(error.to_string()))?;
        write_file(&folder.join(FILE), &(text + "\n"))
    }

    /// The finished measurements of one variant or peer, by ascending order.
    pub fn series<'a>(
        &'a self,
        name: &'a str,
        degree: u32,
    ) -> impl DoubleEndedIterator<Item = &'a Measurement> {
        self.measurements
            .iter()
            .filter(move |m| m.name == name && m.degree == degree && m.status == Status::Ok)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_self_check_is_a_breakdown_and_a_full_memory_is_not() {
        let broke_down = |error: Error| {
            let mut measurement = Measurement::new("sweep", false, Column::Unlabeled, 4, 10);
            measurement.take_ending(Ending::Failed(error.to_string()));
            measurement.broke_down()
        };
        assert!(broke_down(Error::CheckFailed("the spare prime 7 disagrees".into())));
        assert!(!broke_down(Error::OutOfMemory { limit: 1 }));
    }
}

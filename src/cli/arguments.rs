//! The commands and their options.

use super::values;
use crate::arith::vector::VectorPath;
use crate::campaign::{Peer, Variant};
use crate::cycles::notation::number;
use crate::engine::Engine;
use crate::formats::write::Format;
use crate::jobs::table::SNAPSHOT_SECONDS;
use crate::jobs::{Shard, slurm};
use crate::limits::{MAX_LISTED_ORDER, MAX_ORDER};
use crate::table::oeis::{Indexing, Sequence};
use crate::verify::{DEFAULT_MAX_SECONDS, Kind};
use clap::{Args, Parser, Subcommand};
use const_format::formatcp;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Duration;

/// Counts regular graphs exactly, up to isomorphism, without generating them
#[derive(Parser)]
#[command(name = "regcount", version, after_help = formatcp!("\
Examples:
  regcount count -d 4 -n 50
  regcount count -d 4 -n 29..50 --format csv -o quartic.csv
  regcount verify quartic.csv

Data goes to standard output or to -o FILE, and progress to standard error.
Exit codes: 0 done, 1 a check or a run failed, 2 bad usage or input.
Limits: {MAX_ORDER} vertices, or {MAX_LISTED_ORDER} where every partition is listed; `regcount info` has the rest."))]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub resources: Resources,
}

#[derive(Args)]
#[command(next_help_heading = "Resources")]
pub struct Resources {
    /// Worker threads [default: all cores; in a campaign, one]
    #[arg(long, global = true, value_name = "N", value_parser = number, allow_negative_numbers = true)]
    pub threads: Option<u32>,
    /// Memory limit, such as 8G [default: most of what is free]
    #[arg(long, global = true, value_name = "SIZE", value_parser = values::memory)]
    pub max_memory: Option<u64>,
    /// Force a vector path: portable, avx2, avx512 or avx512-ifma
    #[arg(long, global = true, value_name = "NAME", env = "REGCOUNT_VECTOR")]
    pub vector: Option<VectorPath>,
    /// Show no progress and no remarks; warnings and errors remain
    #[arg(short, long, global = true)]
    pub quiet: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Count the regular graphs of one degree
    #[command(after_help = "\
Examples:
  regcount count -d 4 -n 50
  regcount count -d 3 -n 0..100 --format csv --verify
  regcount count -d 4 -n 0..200 --checkpoint run --shard 0/3")]
    Count {
        #[command(flatten)]
        rows: Rows,
        #[command(flatten)]
        table: Table,
    },
    /// Count the regular graphs of every degree, on 1 to N vertices
    #[command(after_help = "Example:\n  regcount triangle -n 20 --format csv")]
    Triangle {
        /// The most vertices
        #[arg(short = 'n', long = "order", value_name = "N", value_parser = values::order, allow_negative_numbers = true)]
        order: u32,
        #[command(flatten)]
        table: Table,
    },
    /// Count the labeled graphs that a permutation fixes
    #[command(after_help = "\
Examples:
  regcount fixed -d 4 \"2^14 1\"     fourteen 2-cycles and a fixed point, all of degree 4
  regcount fixed \"3:4^2 1:2^5\"     two 3-cycles of degree 4, five fixed points of degree 2")]
    Fixed {
        /// The degree of cycles that name none
        #[arg(short, long, value_parser = number, allow_negative_numbers = true)]
        degree: Option<u32>,
        /// Items LENGTH^COUNT or LENGTH:RESIDUAL^COUNT
        #[arg(required = true, allow_negative_numbers = true)]
        cycles: Vec<String>,
        #[command(flatten)]
        output: Destination,
    },
    /// Count the graphs with a degree sequence
    #[command(
        after_help = "Examples:\n  regcount sequence 3,3,2,2,2\n  regcount sequence \"4^20 3^10 2^10\" --format csv"
    )]
    Sequence {
        /// Items DEGREE or DEGREE^COUNT, in any order
        #[arg(required = true, allow_negative_numbers = true)]
        degrees: Vec<String>,
        #[command(flatten)]
        layout: Layout,
    },
    /// List the terms of Burnside's sum as CSV: cycle type, z and fixed graphs
    #[command(after_help = "\
With -o FILE, a checksum for `sha256sum -c` goes to FILE.sha256.

Example:
  regcount records -d 4 -n 50 -o records.csv")]
    Records {
        /// The degree
        #[arg(short, long, value_parser = number, allow_negative_numbers = true)]
        degree: u32,
        /// The number of vertices
        #[arg(short = 'n', long = "order", value_name = "N", value_parser = values::order, allow_negative_numbers = true)]
        order: u32,
        #[command(flatten)]
        output: Destination,
        #[command(flatten)]
        storage: Storage,
    },
    /// Write an OEIS b-file
    #[command(after_help = "\
For a long run, use `count --checkpoint DIR` and then `merge DIR --bfile A-NUMBER`.

Examples:
  regcount bfile --list
  regcount bfile A033301 -n 60 -o b033301.txt
  regcount verify b033301.txt")]
    Bfile {
        /// The A-number
        #[arg(value_parser = values::entry, required_unless_present = "list")]
        entry: Option<(&'static str, Sequence)>,
        /// The most vertices, also where the index is half of that
        #[arg(short = 'n', long = "order", value_name = "N", value_parser = values::order, allow_negative_numbers = true, required_unless_present = "list")]
        order: Option<u32>,
        /// List the known sequences
        #[arg(long, conflicts_with_all = ["entry", "order"])]
        list: bool,
        #[command(flatten)]
        output: Destination,
    },
    /// Check a table, a b-file or records against independent formulations
    #[command(after_help = "\
Examples:
  regcount verify quartic.csv
  regcount verify terms.txt -d 4 --kind connected
  regcount verify records.csv --all")]
    Verify(Verify),
    /// Print the result of a sharded or checkpointed run
    #[command(after_help = "\
Examples:
  regcount merge run --format csv
  regcount merge run --bfile A033301 -o b033301.txt")]
    Merge(Merge),
    /// Print a Slurm script that runs shards as a job array and merges them
    #[command(after_help = "\
--threads and --max-memory set the CPUs and the memory that each shard requests.
Without them it is this machine's cores, up to 8, and a prediction.

Example:
  regcount slurm -d 4 -n 0..200 --shards 6 --checkpoint run --threads 16 > job.sh
  sbatch job.sh")]
    Slurm(Slurm),
    /// Measure the state representations against each other and against peers
    #[command(after_help = "\
Representations: cycles, cycles-memo, histogram, shared, packed, sweep, labeled.
Changes: +smallest-pivot, +largest-pivot, +feasibility, +biguint (the first four),
+generic-kernel (the last three), +threads=N (all).

Examples:
  regcount campaign -o results
  regcount campaign -d 4 -n 10..30 --variants histogram,histogram+feasibility -o results
  regcount campaign --peers 'geng' --peers 'mine:connected=./mine {order} {degree}' -o results")]
    Campaign(Campaign),
    /// Show the built-in kernels, the vector path, the cores and the limits
    Info,
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(regcount completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    #[command(after_help = "Example:\n  regcount man | man -l -")]
    Man,
    /// One measurement of a campaign, in a process of its own
    #[command(hide = true)]
    Measure {
        variant: Variant,
        degree: u32,
        order: u32,
        #[arg(long)]
        counters: bool,
    },
}

#[derive(Args)]
pub struct Rows {
    /// The degree
    #[arg(short, long, value_parser = number, allow_negative_numbers = true)]
    pub degree: u32,
    /// The number of vertices: N, or FIRST..LAST with both ends
    #[arg(short = 'n', long = "order", value_name = "RANGE", value_parser = values::range, allow_hyphen_values = true)]
    pub orders: RangeInclusive<u32>,
}

#[derive(Args)]
pub struct Destination {
    /// Write to this file, atomically
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub struct Layout {
    /// The output format
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    pub format: Format,
    #[command(flatten)]
    pub destination: Destination,
}

#[derive(Args)]
pub struct Table {
    #[command(flatten)]
    pub layout: Layout,
    /// The engine; both give the same counts
    #[arg(long, default_value = "sweep", value_parser = values::engine())]
    pub engine: Engine,
    /// Run the independent checks on the result before printing it
    #[arg(long, conflicts_with = "shard")]
    pub verify: bool,
    #[command(flatten)]
    pub patience: Patience,
    #[arg(long, value_name = "SECONDS", requires = "checkpoint", value_parser = values::seconds,
        help = formatcp!("Time between snapshots of unfinished work [default: {SNAPSHOT_SECONDS}, or more if saving is slow]"))]
    pub save_every: Option<Duration>,
    #[command(flatten)]
    pub storage: Storage,
}

#[derive(Args)]
pub struct Patience {
    /// Refuse independent checks that are estimated to take more CPU seconds
    #[arg(long, value_name = "SECONDS", default_value_t = DEFAULT_MAX_SECONDS, value_parser = number)]
    pub max_seconds: u32,
}

#[derive(Args)]
pub struct Storage {
    /// Save work in this folder; the same command resumes from it
    #[arg(long, value_name = "DIR")]
    pub checkpoint: Option<PathBuf>,
    /// Do only share I of M, counted from 0; `merge` prints the result
    #[arg(long, value_name = "I/M", requires = "checkpoint", conflicts_with = "output")]
    pub shard: Option<Shard>,
}

#[derive(Args)]
pub struct Verify {
    /// A table (CSV or JSON), a b-file or records; - is standard input
    pub file: PathBuf,
    /// The degree, if the file does not say; it overrides a b-file's name and comment
    #[arg(short, long, value_parser = number, allow_negative_numbers = true)]
    pub degree: Option<u32>,
    /// What a b-file counts: unlabeled, connected, disconnected, labeled, or an A-number
    #[arg(long, value_parser = values::kind)]
    pub kind: Option<Kind>,
    /// The vertices that index n of a b-file stands for [default: as in its OEIS entry, else n]
    #[arg(long, value_parser = values::indexing())]
    pub index: Option<Indexing>,
    /// Check only the rows with these numbers of vertices
    #[arg(short = 'n', long = "order", value_name = "RANGE", value_parser = values::range)]
    pub orders: Option<RangeInclusive<u32>>,
    /// Recompute every record independently, and not just a sample
    #[arg(long)]
    pub all: bool,
    /// The seed of the sample of records
    #[arg(long, default_value_t = 1)]
    pub seed: u64,
    #[command(flatten)]
    pub patience: Patience,
    #[command(flatten)]
    pub output: Destination,
}

#[derive(Args)]
pub struct Merge {
    /// The checkpoint folder, with the files of all shards
    pub folder: PathBuf,
    /// Do nothing, and succeed, while some shard has not finished
    #[arg(long)]
    pub if_complete: bool,
    /// Print the b-file of this OEIS entry in place of the table
    #[arg(long, value_name = "A-NUMBER", value_parser = values::entry, conflicts_with = "format")]
    pub bfile: Option<(&'static str, Sequence)>,
    #[command(flatten)]
    pub layout: Layout,
}

#[derive(Args)]
pub struct Slurm {
    #[command(flatten)]
    pub rows: Rows,
    /// The size of the job array
    #[arg(long, value_name = "M", value_parser = Shard::parse_count)]
    pub shards: u32,
    /// The checkpoint folder, on a file system that all nodes share
    #[arg(long, value_name = "DIR")]
    pub checkpoint: PathBuf,
    /// The engine
    #[arg(long, default_value = "sweep", value_parser = values::engine())]
    pub engine: Engine,
    /// The time limit of each shard, as sbatch writes it
    #[arg(long, value_parser = slurm::time_limit)]
    pub time: Option<String>,
    /// The file for the merged table [default: result.FORMAT in the checkpoint folder]
    #[arg(long, value_name = "FILE")]
    pub result: Option<PathBuf>,
    /// The format of the merged table
    #[arg(long, value_enum, default_value = "csv", ignore_case = true)]
    pub format: Format,
    #[command(flatten)]
    pub output: Destination,
}

#[derive(Args)]
pub struct Campaign {
    /// The folder for the results; the same command resumes from it
    #[arg(short, long, value_name = "DIR")]
    pub output: PathBuf,
    /// The degrees, such as 3,4,5 or 3..5
    #[arg(short, long = "degree", value_name = "LIST", value_delimiter = ',', default_value = "3..5", value_parser = values::range)]
    pub degrees: Vec<RangeInclusive<u32>>,
    /// The numbers of vertices [default: 6 to 12, then the even ones to 50]
    #[arg(short = 'n', long = "order", value_name = "LIST", value_delimiter = ',', value_parser = values::range)]
    pub orders: Vec<RangeInclusive<u32>>,
    /// Representations by name, each with any +changes
    #[arg(
        long,
        value_name = "LIST",
        value_delimiter = ',',
        default_value = "cycles,cycles-memo,histogram,histogram+smallest-pivot,shared,packed,sweep"
    )]
    pub variants: Vec<Variant>,
    /// A peer, once for each: pari, geng, none, or NAME:KIND=COMMAND with {order} and {degree}
    #[arg(long, value_name = "PEER", default_values = ["pari", "geng"])]
    pub peers: Vec<Peer>,
    /// The time that one run may take; a slower variant is dropped for larger orders
    #[arg(long, value_name = "SECONDS", default_value = "0.7", value_parser = values::seconds)]
    pub budget: Duration,
    /// Timed runs of each measurement
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..=1000))]
    pub repeats: u32,
}

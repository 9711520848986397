//! A batch script for Slurm: a job array of shards, the last of which merges.

use super::Job;
use crate::error::{Error, Result};
use std::path::Path;

/// What the script asks for.
pub struct Script<'a> {
    /// The job.
    pub job: &'a Job,
    /// The size of the array.
    pub shards: u32,
    /// CPUs for each shard.
    pub cpus: usize,
    /// Memory for each shard, in bytes.
    pub memory: u64,
    /// A time limit, which [`time_limit`] has accepted.
    pub time: Option<&'a str>,
    /// The `regcount` binary, as the nodes see it.
    pub program: &'a Path,
    /// The checkpoint folder.
    pub checkpoint: &'a Path,
    /// The file for the merged table.
    pub result: &'a Path,
    /// Its format, by name.
    pub format: &'a str,
}

/// Accepts the forms of sbatch's `--time`: `M`, `M:S`, `H:M:S`, `D-H`, `D-H:M` and `D-H:M:S`.
pub fn time_limit(text: &str) -> std::result::Result<String, String> {
    let (days, clock) = text.split_once('-').unwrap_or(("0", text));
    let digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let valid = digits(days) && clock.split(':').count() <= 3 && clock.split(':').all(digits);
    valid
        .then(|| text.into())
        .ok_or_else(|| "write a time as Slurm does, such as 90, 12:00:00 or 2-00".into())
}

impl Script<'_> {
    /// The script. Paths appear only as quoted shell words, never in `#SBATCH` lines.
    pub fn text(&self) -> Result<String> {
        let Self { job, shards, cpus, format, .. } = *self;
        let (program, checkpoint, result) =
            (quote(self.program)?, quote(self.checkpoint)?, quote(self.result)?);
        let (last, mebibytes) = (shards - 1, self.memory.div_ceil(1 << 20));
        let time = self.time.map_or(String::new(), |time| format!("#SBATCH --time={time}\n"));
        Ok(format!(
            r#"#!/bin/bash
#SBATCH --job-name=regcount
#SBATCH --array=0-{last}
#SBATCH --nodes=1
#SBATCH --ntasks=1
#SBATCH --cpus-per-task={cpus}
#SBATCH --mem={mebibytes}M
{time}#SBATCH --requeue
#SBATCH --open-mode=append

# Submit with sbatch. A shard that is requeued or submitted again resumes from the checkpoint.
set -euo pipefail
regcount={program}
checkpoint={checkpoint}
result={result}

"$regcount" {job} \
    --checkpoint "$checkpoint" --shard "${{SLURM_ARRAY_TASK_ID:?submit this script with sbatch}}/{shards}" \
    --threads "${{SLURM_CPUS_PER_TASK:-{cpus}}}" --max-memory "${{SLURM_MEM_PER_NODE:-{mebibytes}}}M"

# Every shard tries the merge, and the last to finish does it.
"$regcount" merge "$checkpoint" --if-complete --format {format} -o "$result"
"#
        ))
    }
}

/// An absolute path as one shell word.
fn quote(path: &Path) -> Result<String> {
    let refuse =
        |cause: &str| Error::Invalid(format!("the path {path:?} cannot go into a script: {cause}"));
    let absolute = std::path::absolute(path).map_err(|error| refuse(&error.to_string()))?;
    let text = absolute.to_str().ok_or_else(|| refuse("it is not UTF-8"))?;
    if text.contains('\r') {
        return Err(refuse("sbatch takes its carriage return for a DOS line end"));
    }
    Ok(shlex::try_quote(text).map_err(|error| refuse(&error.to_string()))?.into())
}

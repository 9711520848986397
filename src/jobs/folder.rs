//! A checkpoint folder: whose it is, who may write to it, and the values that it holds.

use super::envelope::{self, Head, VERSION};
use super::job::MAX_SHARDS;
use super::{Job, Shard};
use crate::error::{Error, Result};
use crate::formats::file_error;
use num_bigint::BigUint;
use std::fs::{File, TryLockError};
use std::io::{self, BufRead, Read, Write};
use std::path::{Path, PathBuf};

/// Takes a warning for the user.
pub type Warn<'a> = &'a (dyn Fn(&str) + Sync);

/// The file that claims the folder for a run.
const CLAIM: &str = "regcount.run";
/// The endings of stored files. No other file in the folder is read or changed.
const ENDINGS: [&str; 4] = ["run", "piece", "snapshot", "done"];

/// An open checkpoint folder.
pub struct Folder<'a> {
    path: PathBuf,
    head: Head,
    /// The shard of this process, or `None` for all of them.
    shard: Option<u32>,
    /// Whether damaged files will be computed again.
    repairing: bool,
    warn: Warn<'a>,
    _lock: Option<File>,
}

impl<'a> Folder<'a> {
    /// Opens or creates the folder of `job`. One that belongs to another run is left untouched.
    pub fn claim(path: &Path, job: &Job, shard: Option<Shard>, warn: Warn<'a>) -> Result<Self> {
        let unusable = |error| {
            Error::Invalid(file_error("use the checkpoint folder", path, &error).to_string())
        };
        std::fs::create_dir_all(path).map_err(unusable)?;
        let owner = owner(path)?;
        // An unsharded run may finish what shards of the same job began.
        let shards =
            shard.map(|shard| shard.count).or(owner.as_ref().map(|head| head.shards)).unwrap_or(1);
        let head = Head { version: VERSION, job: job.to_string(), shards };
        let mut folder = Self {
            path: path.into(),
            head,
            shard: shard.map(|s| s.index),
            repairing: true,
            warn,
            _lock: None,
        };
        check_owner(path, &folder.head, owner)?;
        if let Err(error) = folder.write(CLAIM, false, &|_| Ok(())) {
            if !path.join(CLAIM).exists() {
                return Err(error);
            }
            // Another process may have claimed it since the look above.
            check_owner(path, &folder.head, self::owner(path)?)?;
            if folder.open(CLAIM)?.is_none() {
                folder.write(CLAIM, true, &|_| Ok(()))?;
            }
        }
        folder._lock = folder.lock()?;
        Ok(folder)
    }

    /// Opens a folder to read it, and finds its job.
    pub fn inspect(path: &Path, warn: Warn<'a>) -> Result<(Self, Job)> {
        let no_run = || Error::Invalid(format!("{path:?} holds no intact checkpoint"));
        let head = owner(path)?.ok_or_else(no_run)?;
        let job = Job::parse(&head.job)
            .filter(|_| (1..=MAX_SHARDS).contains(&head.shards))
            .ok_or_else(no_run)?;
        Ok((
            Self { path: path.into(), head, shard: None, repairing: false, warn, _lock: None },
            job,
        ))
    }

    /// Fails if the folder exists and belongs to another run.
    pub fn check_free(path: &Path, job: &Job, shards: u32) -> Result<()> {
        let head = Head { version: VERSION, job: job.to_string(), shards };
        check_owner(path, &head, if path.exists() { owner(path)? } else { None })
    }

    /// The name of this process's share, in the names of its own files.
    pub fn share_name(&self) -> String {
        self.shard.map_or("all".into(), |index| format!("shard-{index}"))
    }

    /// Keeps a second process off this share, and clears what a killed one left half written.
    fn lock(&self) -> Result<Option<File>> {
        let path = self.path.join(format!("{}.lock", self.share_name()));
        let file = File::options().create(true).append(true).open(&path);
        let file = file.map_err(|error| file_error("write", &path, &error))?;
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => Err(Error::System(format!(
                "{:?} is in use: another process is doing the same work there",
                self.path
            ))),
            // Without locks the work may be done twice, but writes are atomic and their results equal.
            Err(TryLockError::Error(_)) => Ok(None),
            Ok(()) => {
                let stale = files(&self.path)?
                    .into_iter()
                    .filter(|name| name.starts_with(&self.temporary_prefix()));
                stale.for_each(|name| self.remove(&name));
                Ok(Some(file))
            }
        }
    }

    fn temporary_prefix(&self) -> String {
        format!(".regcount-{}-", self.share_name())
    }

    /// The shard that owns the piece with this number.
    pub fn shard_of(&self, piece: usize) -> u32 {
        (piece % self.head.shards as usize) as u32
    }

    /// Whether the piece with this number is this process's work.
    pub fn owns(&self, piece: usize) -> bool {
        self.shard.is_none_or(|index| index == self.shard_of(piece))
    }

    /// Stores a file.
    pub fn write(
        &self,
        name: &str,
        replace: bool,
        body: &dyn Fn(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        let path = self.path.join(name);
        envelope::write(&path, &self.temporary_prefix(), &self.head, replace, body)
            .map_err(|error| file_error("write", &path, &error))
    }

    /// The body of a file, or `None` if it is missing or, with a warning, damaged.
    pub fn open(&self, name: &str) -> Result<Option<impl BufRead + use<>>> {
        let path = self.path.join(name);
        match envelope::open(&path) {
            Ok(Some(file)) if file.has_its_name && file.head == self.head => Ok(Some(file.body)),
            Ok(_) => {
                let remedy = if self.repairing { "; computing it again" } else { "" };
                (self.warn)(&format!("{path:?} is damaged (truncated or altered){remedy}"));
                if self.repairing && name != CLAIM {
                    self.remove(name);
                }
                Ok(None)
            }
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
            Err(error) => Err(file_error("read", &path, &error)),
        }
    }

    /// Removes a file that is no longer needed. One that stays does no harm.
    pub fn remove(&self, name: &str) {
        let _ = std::fs::remove_file(self.path.join(name));
    }

    /// Stores integers, one on each line.
    pub fn save_values(&self, name: &str, values: &[BigUint]) -> Result<()> {
        self.write(&format!("{name}.piece"), true, &|out| {
            values.iter().try_for_each(|value| writeln!(out, "{value}"))
        })
    }

    /// The integers of a piece, if it is intact and holds `count` of them.
    pub fn load_values(&self, name: &str, count: usize) -> Result<Option<Vec<BigUint>>> {
        let Some(mut body) = self.open(&format!("{name}.piece"))? else { return Ok(None) };
        let mut text = String::new();
        let values = body
            .read_to_string(&mut text)
            .ok()
            .and_then(|_| text.lines().map(|line| line.parse().ok()).collect());
        Ok(values.filter(|values: &Vec<_>| values.len() == count))
    }

    /// Records that this process's shards are complete.
    pub fn mark_done(&self) -> Result<()> {
        for name in (0..self.head.shards).filter(|&index| self.owns(index as usize)).map(done_name)
        {
            if self.open(&name)?.is_none() {
                self.write(&name, true, &|_| Ok(()))?;
            }
        }
        Ok(())
    }

    /// Whether every shard has reported that it is complete.
    pub fn all_reported(&self) -> bool {
        (0..self.head.shards).all(|index| self.path.join(done_name(index)).exists())
    }

    /// Fails, and names the shards, unless all are done and no piece is among the `absent`.
    pub fn require_complete(&self, absent: impl IntoIterator<Item = usize>) -> Result<()> {
        let mut missing: std::collections::BTreeSet<u32> =
            absent.into_iter().map(|piece| self.shard_of(piece)).collect();
        for index in 0..self.head.shards {
            missing.extend(self.open(&done_name(index))?.is_none().then_some(index));
        }
        let Head { job, shards, .. } = &self.head;
        let Some(first) = missing.first() else { return Ok(()) };
        if *shards == 1 {
            return Err(Error::System(format!(
                "the run is incomplete (its one shard, 0/1, is missing); finish it with: regcount {job} --checkpoint {:?}",
                self.path
            )));
        }
        let names: Vec<_> =
            missing.iter().take(64).map(|index| format!("{index}/{shards}")).collect();
        let more = if missing.len() > names.len() {
            format!(" and {} more", missing.len() - names.len())
        } else {
            String::new()
        };
        Err(Error::System(format!(
            "missing or incomplete shards: {}{more}; run each as in: regcount {job} --checkpoint {:?} --shard {first}/{shards}",
            names.join(", "),
            self.path
        )))
    }
}

fn done_name(shard: u32) -> String {
    format!("shard-{shard}.done")
}

fn check_owner(path: &Path, head: &Head, owner: Option<Head>) -> Result<()> {
    let Some(owner) = owner.filter(|owner| owner != head) else { return Ok(()) };
    Err(Error::Invalid(format!(
        "{path:?} belongs to another run, {}, not to {}; choose another folder",
        describe(&owner),
        describe(head)
    )))
}

fn describe(head: &Head) -> String {
    let shards =
        if head.shards > 1 { format!(" in {} shards", head.shards) } else { String::new() };
    format!("`{}`{shards}", head.job)
}

fn files(path: &Path) -> Result<Vec<String>> {
    let names = std::fs::read_dir(path)
        .and_then(|entries| entries.map(|entry| Ok(entry?.file_name())).collect());
    let names: Vec<_> =
        names.map_err(|error| Error::Invalid(file_error("read", path, &error).to_string()))?;
    Ok(names.into_iter().filter_map(|name| name.into_string().ok()).collect())
}

/// The one run that the intact files of a folder belong to.
fn owner(path: &Path) -> Result<Option<Head>> {
    let mut names = files(path)?;
    names.retain(|name| name.rsplit_once('.').is_some_and(|(_, ending)| ENDINGS.contains(&ending)));
    // Small files first: once one is intact, only files that disagree with it are read in full.
    names.sort_by_key(|name| (name != CLAIM, name.ends_with(".snapshot"), name.clone()));
    let mut owner: Option<Head> = None;
    for file in names.iter().map(|name| path.join(name)) {
        if envelope::peek(&file).is_none_or(|head| Some(head) == owner) {
            continue;
        }
        let Ok(Some(intact)) = envelope::open(&file) else { continue };
        if intact.head.version != VERSION {
            let version = intact.head.version;
            return Err(Error::Invalid(format!(
                "{file:?} has format version {version}; it needs a newer regcount"
            )));
        }
        if let Some(first) = owner.replace(intact.head.clone()) {
            let (first, second) = (describe(&first), describe(&intact.head));
            return Err(Error::Invalid(format!(
                "{path:?} holds mixed runs: {first}, and in {file:?} {second}"
            )));
        }
    }
    Ok(owner)
}

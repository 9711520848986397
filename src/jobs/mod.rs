//! Long runs: checkpoint folders, shards, merging, and Slurm scripts.

mod envelope;
mod folder;
mod job;
pub mod records;
pub mod slurm;
pub mod table;

pub use folder::{Folder, Warn};
pub use job::{Job, Shard};

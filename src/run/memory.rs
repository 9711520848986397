//! An account of the memory that a run's tables hold.

use crate::error::{Error, Result};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use sysinfo::{MemoryRefreshKind, System};

/// The share of a limit that tables may take. The allocator and scratch space need the rest.
const TABLE_SHARE: f64 = 0.75;
/// Once the whole process holds this share of the limit, tables may no longer pass their peak.
const NEAR_SHARE: f64 = 0.85;
/// If it grows past this share even so, they must become smaller.
const FULL_SHARE: f64 = 0.93;

/// Seven eighths of the memory that is free on the machine and within its control groups.
pub fn default_memory_limit() -> u64 {
    static LIMIT: OnceLock<u64> = OnceLock::new();
    *LIMIT.get_or_init(|| {
        let mut system = System::new();
        system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
        let machine = Some(system.available_memory()).filter(|&bytes| bytes > 0);
        let membership = std::fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
        let group = cgroup_limit(&membership, "/sys/fs/cgroup".as_ref());
        machine.into_iter().chain(group).min().unwrap_or(u64::MAX) / 8 * 7
    })
}

/// The lowest limit on the control groups in `membership` and their ancestors, version 1 or 2.
/// Schedulers such as Slurm set it several levels below the root.
fn cgroup_limit(membership: &str, root: &std::path::Path) -> Option<u64> {
    let limit_of = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (folder, file) = match controllers {
            "" => ("", "memory.max"),
            "memory" => ("memory", "memory.limit_in_bytes"),
            _ => return None,
        };
        let read = |group: &std::path::Path| {
            let text = std::fs::read_to_string(root.join(folder).join(group).join(file)).ok()?;
            text.trim().parse::<u64>().ok()
        };
        std::path::Path::new(group.trim_start_matches('/')).ancestors().filter_map(read).min()
    };
    membership.lines().filter_map(limit_of).min()
}

/// One of Linux's figures for this process, such as `VmRSS`, in bytes.
pub fn process_bytes(figure: &str) -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let value = status.lines().find_map(|line| line.strip_prefix(figure)?.strip_prefix(':'))?;
    Some(value.trim().strip_suffix(" kB")?.parse::<u64>().ok()? * 1024)
}

/// A limit, and the bytes held against it.
pub struct Memory {
    limit: u64,
    /// The most that may be held.
    ceiling: AtomicU64,
    held: AtomicU64,
}

impl Memory {
    /// An empty account.
    pub fn new(limit: u64) -> Self {
        let ceiling = AtomicU64::new((limit as f64 * TABLE_SHARE) as u64);
        Self { limit, ceiling, held: AtomicU64::new(0) }
    }

    /// The limit, in bytes.
    pub fn limit(&self) -> u64 {
        self.limit
    }

    /// Fails unless `bytes` more would fit.
    pub fn check_room(&self, bytes: f64) -> Result<()> {
        if self.held.load(Relaxed) as f64 + bytes > self.ceiling.load(Relaxed) as f64 {
            return Err(Error::OutOfMemory { limit: self.limit });
        }
        Ok(())
    }

    /// A function to call often with the resident size of the process. The account cannot see what
    /// the allocator keeps, so this lowers its ceiling when that takes up more than is left for it.
    pub fn guard(&self) -> impl FnMut(u64) + '_ {
        let (mut most_held, mut most_resident) = (0, 0);
        move |resident| {
            let (held, share) = (self.held.load(Relaxed), resident as f64 / self.limit as f64);
            most_held = most_held.max(held);
            if share > FULL_SHARE && resident > most_resident {
                self.ceiling.fetch_min(held / 8 * 7, Relaxed);
            } else if share > NEAR_SHARE {
                self.ceiling.fetch_min(most_held, Relaxed);
            }
            most_resident = most_resident.max(resident);
        }
    }

    /// A lease on no bytes yet.
    pub fn lease(&self) -> Lease<'_> {
        Lease { memory: self, bytes: AtomicU64::new(0) }
    }
}

/// Bytes that count against the limit until this is dropped.
pub struct Lease<'a> {
    memory: &'a Memory,
    bytes: AtomicU64,
}

impl Lease<'_> {
    /// Takes `bytes` more, if they fit.
    pub fn grow(&self, bytes: usize) -> Result<()> {
        self.memory.check_room(bytes as f64)?;
        self.memory.held.fetch_add(bytes as u64, Relaxed);
        self.bytes.fetch_add(bytes as u64, Relaxed);
        Ok(())
    }

    /// Gives back `bytes` of what was taken.
    pub fn shrink(&self, bytes: usize) {
        self.memory.held.fetch_sub(bytes as u64, Relaxed);
        self.bytes.fetch_sub(bytes as u64, Relaxed);
    }
}

impl Drop for Lease<'_> {
    fn drop(&mut self) {
        self.memory.held.fetch_sub(*self.bytes.get_mut(), Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn leases_count_until_they_are_dropped() {
        let memory = Memory::new(1000);
        let first = memory.lease();
        first.grow(700).unwrap();
        assert_eq!(memory.lease().grow(100), Err(Error::OutOfMemory { limit: 1000 }));
        drop(first);
        assert_eq!(memory.lease().grow(100), Ok(()));
    }

    #[test]
    fn a_process_near_its_limit_lowers_the_ceiling_once() {
        let memory = Memory::new(1000);
        let (mut guard, lease) = (memory.guard(), memory.lease());
        lease.grow(400).unwrap();
        guard(800);
        assert!(memory.check_room(350.0).is_ok());
        guard(900);
        assert!(memory.check_room(0.0).is_ok() && memory.check_room(1.0).is_err());
        guard(950);
        drop(lease);
        // Freed memory may stay resident, which must not stop a smaller second try.
        guard(950);
        assert!(memory.check_room(350.0).is_ok() && memory.check_room(351.0).is_err());
    }

    #[test]
    fn the_tightest_ancestor_sets_the_cgroup_limit() {
        let root = tempfile::tempdir().unwrap();
        for (file, text) in [
            ("job/memory.max", "5000\n"),
            ("job/step/memory.max", "max\n"),
            ("memory/job/memory.limit_in_bytes", "7000\n"),
        ] {
            let path = root.path().join(file);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        assert_eq!(cgroup_limit("0::/job/step\n", root.path()), Some(5000));
        assert_eq!(cgroup_limit("3:cpu:/job\n4:memory:/job/x\n", root.path()), Some(7000));
        assert_eq!(cgroup_limit("0::/\n", root.path()), None);
    }
}

//! Enforces the caller's limits across threads.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::super::{CheckError, Limits};

/// The limits of one computation, and the memory that it holds.
pub struct Meter<'a> {
    limits: Limits<'a>,
    held: AtomicU64,
}

/// Memory that counts against the limit until this is dropped.
pub struct Claim<'m> {
    held: &'m AtomicU64,
    bytes: u64,
}

impl<'a> Meter<'a> {
    /// A meter with nothing held.
    pub fn new(limits: &Limits<'a>) -> Self {
        Self { limits: *limits, held: AtomicU64::new(0) }
    }

    /// Fails if the caller wants to stop.
    pub fn poll(&self) -> Result<(), CheckError> {
        if (self.limits.stop)() {
            return Err(CheckError::Stopped);
        }
        Ok(())
    }

    /// Accounts for memory that is about to be allocated, and polls.
    pub fn claim(&self, bytes: usize) -> Result<Claim<'_>, CheckError> {
        self.poll()?;
        let (held, bytes) = (&self.held, bytes as u64);
        let within_limit = |total: &u64| *total <= self.limits.max_bytes;
        held.fetch_update(Relaxed, Relaxed, |total| total.checked_add(bytes).filter(within_limit))
            .map(|_| Claim { held, bytes })
            .map_err(|_| CheckError::OutOfMemory)
    }
}

impl Claim<'_> {
    /// The size of the claim.
    pub fn bytes(&self) -> u64 {
        self.bytes
    }
}

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        self.held.fetch_sub(self.bytes, Relaxed);
    }
}

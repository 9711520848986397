//! The library's error type.

/// Why a count was refused or did not finish.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is malformed.
    #[error("{0}")]
    Invalid(String),
    /// The input is past one of the stated limits.
    #[error("{0}")]
    TooLarge(String),
    /// The run needs more memory than it may use.
    #[error(
        "the run does not fit in its memory limit of {:.1} MiB; try a higher limit (--max-memory), \
         fewer vertices or fewer threads; of the engines, the sweep needs less",
        *limit as f64 / f64::from(1 << 20)
    )]
    #[non_exhaustive]
    OutOfMemory {
        /// The limit, in bytes.
        limit: u64,
    },
    /// An arithmetic self-check failed, so no result is given.
    #[error("self-check failed: {0}")]
    CheckFailed(String),
    /// A stated number is wrong.
    #[cfg(feature = "cli")]
    #[doc(hidden)]
    #[error("mismatch: {0}")]
    Mismatch(String),
    /// The operating system refused something, such as a thread or a write.
    #[error("{0}")]
    System(String),
    /// The run was asked to stop.
    #[error("stopped before the end")]
    Stopped,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

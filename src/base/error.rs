//! The one error type.

use std::path::{Path, PathBuf};

/// The result of anything in frond that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a job failed. The text of each names the cause and what to do about it.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The options contradict each other, or one is out of range.
    #[error("{0}")]
    Usage(String),
    /// An input is malformed, or describes something that cannot be drawn as asked.
    #[error("{0}")]
    Invalid(String),
    /// The job is past a stated limit, or past what the machine can hold.
    #[error("{0}")]
    Limit(String),
    /// There is no adapter, or the device failed.
    #[error("{0}")]
    Gpu(String),
    /// A file could not be read or written.
    #[error("cannot {action} {}: {source}", path.display())]
    #[non_exhaustive]
    Io {
        /// What was tried: "read" or "write".
        action: &'static str,
        /// The file.
        path: PathBuf,
        /// What the system said.
        source: std::io::Error,
    },
    /// The caller cancelled the job.
    #[error("cancelled")]
    Cancelled,
}

impl Error {
    pub(crate) fn reading(path: &Path, source: std::io::Error) -> Self {
        Self::Io { action: "read", path: path.to_owned(), source }
    }

    pub(crate) fn writing(path: &Path, source: std::io::Error) -> Self {
        Self::Io { action: "write", path: path.to_owned(), source }
    }

    /// The same complaint, as one about the options that a job was given.
    pub(crate) fn into_usage(self) -> Self {
        Self::Usage(self.to_string())
    }

    /// Puts a place (a file, an entry, a line, a map) before a complaint about an input.
    /// Other errors do not depend on the place, and pass unchanged.
    pub(crate) fn within(self, place: impl std::fmt::Display) -> Self {
        match self {
            Self::Invalid(cause) => Self::Invalid(format!("{place}: {cause}")),
            Self::Limit(cause) => Self::Limit(format!("{place}: {cause}")),
            other => other,
        }
    }
}

/// Builds an [`Error::Invalid`] as `format!` builds a string.
macro_rules! invalid {
    ($($text:tt)*) => { $crate::base::error::Error::Invalid(format!($($text)*)) };
}
pub(crate) use invalid;

/// The known word nearest to a mistyped one, if any is near enough to be what was meant.
pub(crate) fn nearest<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let typed = typed.to_lowercase();
    known
        .into_iter()
        .map(|word| (strsim::damerau_levenshtein(&typed, &word.to_lowercase()), word))
        .filter(|(distance, word)| *distance <= word.len().max(typed.len()).div_ceil(3))
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, word)| word)
}

/// "did you mean …?" when a known word is near, and otherwise a list of the known words.
pub(crate) fn suggestion<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    const LISTED: usize = 24;
    let known: Vec<&str> = known.into_iter().collect();
    match nearest(typed, known.iter().copied()) {
        Some(word) => format!("did you mean `{word}`?"),
        None if known.len() > LISTED => format!("choose from {}, …", known[..LISTED].join(", ")),
        None => format!("choose from {}", known.join(", ")),
    }
}

/// A vector of zeros whose pages cost nothing until written, or an error that names `what`
/// where it would pass the budget, or where a plain allocation would abort the process.
pub(crate) fn zeroed<T: bytemuck::Zeroable>(length: usize, what: &str) -> Result<Vec<T>> {
    super::memory::check((length as u64).saturating_mul(size_of::<T>() as u64), what)?;
    bytemuck::allocation::try_zeroed_vec(length)
        .map_err(|()| too_little_memory(what, length as f64 * size_of::<T>() as f64))
}

pub(crate) fn too_little_memory(what: &str, bytes: f64) -> Error {
    Error::Limit(format!("too little memory for {what} ({:.0} MB); try a smaller size", bytes / 1e6))
}

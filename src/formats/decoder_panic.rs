//! Turning a decoder's panic into an error. Decoders are other people's code, and files are of every kind.

use std::panic::{self, AssertUnwindSafe};
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::base::error::{Result, invalid};
use crate::formats::text::excerpt;

/// What the error says of a file.
pub(crate) const FAILURE: &str = "its decoder failed";

/// Calls of [`caught`] that are under way. A decoder's threads cannot be told from others.
static DECODING: AtomicUsize = AtomicUsize::new(0);

/// Whether a panic now is likely to become an error, so that a panic hook need not print it.
pub(crate) fn is_expected() -> bool {
    DECODING.load(Ordering::Relaxed) > 0
}

/// Runs the reader of a file. What it has made by the time of a panic is dropped with it.
pub(crate) fn caught<T>(file: &Path, read: impl FnOnce() -> Result<T>) -> Result<T> {
    DECODING.fetch_add(1, Ordering::Relaxed);
    let outcome = panic::catch_unwind(AssertUnwindSafe(read));
    DECODING.fetch_sub(1, Ordering::Relaxed);
    outcome.unwrap_or_else(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let cause =
            excerpt(text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("for no stated cause"));
        Err(invalid!(
            "{}: {FAILURE} ({cause}); the file is damaged or of a rare kind, so save it again from \
             another program",
            file.display()
        ))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_an_error_that_names_the_file() {
        let rows = [7u8; 2];
        let read =
            |row: usize| caught(Path::new("a.tif"), || Ok(rows[row])).map_err(|error| error.to_string());
        assert_eq!(read(1), Ok(7));
        assert!(read(2).unwrap_err().starts_with("a.tif: its decoder failed (index out of bounds"));
    }
}

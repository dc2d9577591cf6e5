//! The files that the process has read, so that no output replaces one.

use std::collections::BTreeSet;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

static READ: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

/// Opens a user's file for reading.
pub(crate) fn open_input(path: &Path) -> io::Result<File> {
    note_input(path);
    File::open(path)
}

/// Records a file that another program reads for us, or that is read later.
pub(crate) fn note_input(path: &Path) {
    READ.lock().unwrap_or_else(PoisonError::into_inner).insert(path.to_owned());
}

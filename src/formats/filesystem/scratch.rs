//! The files and folders of unfinished outputs, listed so that an interrupt can remove them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::{fs, io};

use super::remove;

/// What an interrupt does with a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OnInterrupt {
    Remove,
    /// For a folder that was made for outputs, some of which may be finished.
    RemoveIfEmpty,
    /// For work that a job can resume from.
    Keep,
}

struct Unfinished {
    paths: BTreeMap<PathBuf, OnInterrupt>,
    /// Calls of [`uninterrupted`] that are under way.
    steps: usize,
}

static UNFINISHED: Mutex<Unfinished> = Mutex::new(Unfinished { paths: BTreeMap::new(), steps: 0 });
static STEP_ENDED: Condvar = Condvar::new();

fn unfinished() -> MutexGuard<'static, Unfinished> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs a short step that an interrupt must find either done or not begun. After an interrupt it never returns.
pub(crate) fn uninterrupted<T>(step: impl FnOnce() -> T) -> T {
    struct Step;

    impl Drop for Step {
        fn drop(&mut self) {
            unfinished().steps -= 1;
            STEP_ENDED.notify_all();
        }
    }

    unfinished().steps += 1;
    let _step = Step;
    step()
}

/// A path's place on the list. Its owner removes the path itself, before it drops this.
#[derive(Debug)]
pub(crate) struct Scratch(PathBuf);

impl Scratch {
    /// The path must be made within the same [`uninterrupted`] step.
    pub fn list(path: &Path, fate: OnInterrupt) -> Self {
        unfinished().paths.insert(path.to_owned(), fate);
        Self(path.to_owned())
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        unfinished().paths.remove(&self.0);
    }
}

/// A temporary folder, which goes when it is dropped and on an interrupt.
#[derive(Debug)]
pub(crate) struct ScratchFolder {
    folder: tempfile::TempDir,
    _listed: Scratch,
}

impl ScratchFolder {
    pub fn within(parent: &Path) -> io::Result<Self> {
        uninterrupted(|| {
            let folder = tempfile::Builder::new().prefix(".frond-").tempdir_in(parent)?;
            Ok(Self { _listed: Scratch::list(folder.path(), OnInterrupt::Remove), folder })
        })
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }
}

/// Makes a folder for outputs, with its parents. An interrupt removes those that are new and still empty.
pub(crate) fn create_folder(path: &Path) -> io::Result<()> {
    uninterrupted(|| {
        let new = path.ancestors().take_while(|folder| !folder.exists());
        unfinished().paths.extend(new.map(|folder| (folder.to_owned(), OnInterrupt::RemoveIfEmpty)));
        fs::create_dir_all(path)
    })
}

/// Deals with every listed path, once no step is under way and `stop_writers` has run, and returns those that
/// are kept. The list stays locked for ever.
pub(crate) fn abandon_scratch(stop_writers: fn()) -> Vec<PathBuf> {
    /// A job's threads may be adding files to a folder while it is emptied.
    const ATTEMPTS: usize = 100;
    let list = STEP_ENDED.wait_while(unfinished(), |list| list.steps > 0);
    let (list, mut kept) = (list.unwrap_or_else(PoisonError::into_inner), Vec::new());
    stop_writers();
    // A folder sorts before what it holds.
    for (path, fate) in list.paths.iter().rev() {
        match fate {
            OnInterrupt::Remove => {
                let is_busy = |cause: io::Error| cause.kind() == io::ErrorKind::DirectoryNotEmpty;
                (0..ATTEMPTS).find(|_| !remove(path).is_err_and(is_busy));
            }
            OnInterrupt::RemoveIfEmpty => drop(fs::remove_dir(path)),
            OnInterrupt::Keep => kept.push(path.clone()),
        }
    }
    std::mem::forget(list);
    kept
}

//! The guard of inputs. Readers tell it of each file that they open, and writers ask it before they replace one.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::{folded, is_same_file};
use crate::base::error::{Error, Result};

/// `None` while inputs are not protected.
static INPUTS: Mutex<Option<Inputs>> = Mutex::new(None);

/// Full paths by their folded file names, so that a film's frames are not all compared with each other.
#[derive(Default)]
struct Inputs(BTreeMap<String, BTreeSet<PathBuf>>);

impl Inputs {
    /// `None` for what is not there.
    fn entry(path: &Path) -> Option<(String, PathBuf)> {
        let full =
            path.canonicalize().or_else(|_| std::path::absolute(path)).ok().filter(|_| path.exists())?;
        Some((folded(Path::new(full.file_name()?)), full))
    }

    fn add(&mut self, path: &Path) {
        if let Some((name, full)) = Self::entry(path).filter(|(_, full)| full.is_file()) {
            self.0.entry(name).or_default().insert(full);
        }
    }

    /// The input that would be lost with the file or the folder at `path`.
    fn lost_with(&self, path: &Path) -> Option<&PathBuf> {
        let (name, full) = Self::entry(path)?;
        if full.is_dir() {
            return self.0.values().flatten().find(|input| input.starts_with(&full));
        }
        self.0.get(&name)?.iter().find(|input| is_same_file(input, &full))
    }
}

fn inputs() -> MutexGuard<'static, Option<Inputs>> {
    INPUTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// From now on, no job replaces a file that any has read: a scene, a palette, a picture, a frame, a texture.
/// It fails with [`Error::Usage`] instead. `later` are files that are yet to be read.
pub fn protect_inputs(later: impl IntoIterator<Item = impl AsRef<Path>>) {
    inputs().get_or_insert_default();
    later.into_iter().for_each(|path| note_input(path.as_ref()));
}

/// Opens a user's file for reading.
pub(crate) fn open_input(path: &Path) -> io::Result<File> {
    note_input(path);
    File::open(path)
}

/// Records a file that another program reads for us, or that is read later. `-` is standard input.
pub(crate) fn note_input(path: &Path) {
    if let Some(inputs) = inputs().as_mut() {
        inputs.add(if path == "-" { Path::new("/dev/stdin") } else { path });
    }
}

/// Fails if `path` is a protected input.
pub(crate) fn check_not_input(path: &Path) -> Result<()> {
    if path.is_dir() { Ok(()) } else { check(path, "is") }
}

/// Fails if a folder, which is to be replaced whole, holds a protected input.
pub(crate) fn check_holds_no_input(folder: &Path) -> Result<()> {
    check(folder, "holds")
}

fn check(path: &Path, relation: &str) -> Result<()> {
    if inputs().as_ref().and_then(|inputs| inputs.lost_with(path)).is_none() {
        return Ok(());
    }
    let path = path.display();
    Err(Error::Usage(format!("{path} {relation} the input; name another output, or add ‘overwrite_input’")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_input_is_known_by_any_path_and_within_its_folder() {
        let (folder, mut inputs) = (tempfile::tempdir().unwrap(), Inputs::default());
        let at = |name: &str| folder.path().join(name);
        ["in", "out"].into_iter().for_each(|name| std::fs::create_dir(at(name)).unwrap());
        ["in/a.png", "in/b.png", "out/a.png"]
            .into_iter()
            .for_each(|name| std::fs::write(at(name), "").unwrap());
        ["in/a.png", "later.png", "out"].into_iter().for_each(|name| inputs.add(&at(name)));
        std::fs::write(at("later.png"), "").unwrap();
        let is_lost = |name: &str| inputs.lost_with(&at(name)).is_some();
        assert_eq!(["in/a.png", "out/../in/a.png", "in"].map(is_lost), [true; 3]);
        assert_eq!(["in/b.png", "out/a.png", "out", "later.png", "missing"].map(is_lost), [false; 5]);
        #[cfg(unix)]
        {
            std::os::unix::fs::symlink(at("in/a.png"), at("link.png")).unwrap();
            assert!(is_lost("link.png"));
        }
    }
}

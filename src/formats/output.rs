//! Atomic writes: a file is staged under a temporary name and renamed, so a failure leaves an older one whole.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::base::error::{Error, Result};
use crate::formats::filesystem::{self, OnInterrupt, Platform, Scratch, folder_of};

/// A file being written beside its target. Dropped unfinished or interrupted, it leaves nothing behind.
/// It never replaces a protected input.
pub(crate) struct StagedFile {
    target: PathBuf,
    temporary: NamedTempFile,
    _listed: Scratch,
}

/// A file to be written, and where it lies until it is finished.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StagedPath<'a> {
    pub target: &'a Path,
    /// A folder on the target's file system. By default it is the target's own.
    pub folder: Option<&'a Path>,
}

impl<'a> StagedPath<'a> {
    pub fn beside(target: &'a Path) -> Self {
        Self { target, folder: None }
    }
}

/// Why no file could be renamed to `target`, if that can be told beforehand.
fn target_fault(target: &Path, platform: Platform) -> Option<&'static str> {
    let of_name = target.file_name().and_then(|name| filesystem::name_fault(name, platform));
    of_name.or_else(|| match target.metadata() {
        Ok(old) if !old.is_file() => Some("it is a folder or a device; name a file"),
        Ok(old) if platform == Platform::Windows && old.permissions().readonly() => {
            Some("it is read-only; allow writing to it, or use another name")
        }
        _ => (!folder_of(target).is_dir()).then_some("its folder does not exist; create it first"),
    })
}

impl StagedFile {
    pub fn create(target: &Path) -> Result<Self> {
        Self::of(StagedPath::beside(target))
    }

    pub fn of(StagedPath { target, folder: elsewhere }: StagedPath) -> Result<Self> {
        let fail = |source| Error::writing(target, source);
        let resolved = filesystem::followed(target);
        if let Some(fault) = target_fault(&resolved, Platform::HOST) {
            return Err(fail(io::Error::other(fault)));
        }
        filesystem::check_not_input(target)?;
        let create = |path: &Path| File::options().read(true).write(true).create_new(true).open(path);
        let folder = elsewhere.unwrap_or(folder_of(&resolved));
        let (listed, temporary) = filesystem::uninterrupted(|| {
            let file = tempfile::Builder::new().prefix(".frond-").suffix(".part").make_in(folder, create)?;
            Ok((Scratch::list(file.path(), OnInterrupt::Remove), file))
        })
        .map_err(fail)?;
        if let Ok(old) = resolved.metadata() {
            temporary.as_file().set_permissions(old.permissions()).map_err(fail)?;
        }
        Ok(Self { target: resolved, temporary, _listed: listed })
    }

    /// Fails now if `target` could not be written later, so that no work is wasted.
    pub fn check(target: &Path) -> Result<()> {
        Self::create(target).map(drop)
    }

    /// The temporary file, for writers that stream. It can seek.
    pub fn file(&self) -> &File {
        self.temporary.as_file()
    }

    /// The temporary file's name, for another program to write to.
    pub fn path(&self) -> &Path {
        self.temporary.path()
    }

    /// Puts the temporary file in the target's place.
    pub fn finish(self) -> Result<()> {
        // On Windows, tempfile's own `persist` takes no long path and replaces no file that is open.
        let mut closed = self.temporary.into_temp_path();
        put_in_place(&closed, &self.target)?;
        closed.disable_cleanup(true);
        Ok(())
    }
}

/// Renames a finished file to its target, unless that has turned out to be an input.
pub(crate) fn put_in_place(finished: &Path, target: &Path) -> Result<()> {
    filesystem::check_not_input(target)?;
    filesystem::uninterrupted(|| filesystem::rename(finished, &filesystem::followed(target)))
        .map_err(|cause| Error::writing(target, cause))
}

/// Makes a folder for outputs, unless it is there.
pub(crate) fn create_folder(folder: &Path) -> Result<()> {
    filesystem::create_folder(folder).map_err(|cause| Error::writing(folder, cause))
}

/// Writes a whole file through `fill`.
pub(crate) fn write_file(
    target: &Path,
    fill: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>,
) -> Result<()> {
    let output = StagedFile::create(target)?;
    let mut writer = BufWriter::with_capacity(1 << 16, output.file());
    fill(&mut writer).and_then(|()| writer.flush()).map_err(|source| Error::writing(target, source))?;
    drop(writer);
    output.finish()
}

/// A path's extension in lower case, or nothing.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_is_being_read_is_replaced_and_nothing_else_is_left() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.txt");
        std::fs::write(&path, "older").unwrap();
        // Windows replaces an open file only on some file systems, and otherwise once it is closed.
        let reader = File::open(&path).unwrap();
        let staged = StagedFile::create(&path).unwrap();
        staged.file().write_all(b"newer").unwrap();
        std::thread::scope(|scope| {
            let finishing = scope.spawn(|| staged.finish());
            assert_eq!(io::read_to_string(reader).unwrap(), "older");
            finishing.join().unwrap().unwrap();
        });
        assert_eq!(std::fs::read_to_string(&path).unwrap(), "newer");
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }

    #[test]
    fn a_path_may_be_longer_than_260_characters() {
        let root = tempfile::tempdir().unwrap();
        let folder = root.path().join(["a-long-name"; 25].join("/"));
        std::fs::create_dir_all(&folder).unwrap();
        write_file(&folder.join("a.txt"), |out| out.write_all(b"far")).unwrap();
        assert_eq!(std::fs::read(folder.join("a.txt")).unwrap(), b"far");
    }

    #[test]
    fn what_windows_would_deny_at_the_end_is_refused_at_the_start() {
        let folder = tempfile::tempdir().unwrap();
        let kept = folder.path().join("kept.png");
        let mut permissions = File::create(&kept).unwrap().metadata().unwrap().permissions();
        permissions.set_readonly(true);
        std::fs::set_permissions(&kept, permissions).unwrap();
        for (path, word) in [(kept, "read-only"), (folder.path().join("why?.png"), "allows none")] {
            assert!(target_fault(&path, Platform::Windows).unwrap().contains(word));
            assert_eq!(target_fault(&path, Platform::Unix), None);
        }
    }
}

//! Atomic writes: a file is staged under a temporary name and renamed, so a failure leaves an older one whole.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::base::error::{Error, Result};

/// A file being written beside its target. Dropped unfinished, it leaves nothing behind.
pub(crate) struct StagedFile {
    target: PathBuf,
    temporary: NamedTempFile,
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

impl StagedFile {
    pub fn create(target: &Path) -> Result<Self> {
        Self::of(StagedPath::beside(target))
    }

    pub fn of(StagedPath { target, folder: elsewhere }: StagedPath) -> Result<Self> {
        let fail = |source| Error::writing(target, source);
        let refuse = |cause: &str| fail(io::Error::other(cause.to_owned()));
        // Renaming onto a link would replace the link, not the file that it names.
        let resolved = target.canonicalize().unwrap_or_else(|_| target.to_owned());
        let existing = resolved.metadata().ok();
        if existing.as_ref().is_some_and(|old| !old.is_file()) {
            return Err(refuse("it is a folder or a device; name a file"));
        }
        let folder = resolved.parent().filter(|folder| !folder.as_os_str().is_empty());
        let folder = folder.unwrap_or(Path::new("."));
        if !folder.is_dir() {
            return Err(refuse("its folder does not exist; create it first"));
        }
        let temporary = tempfile::Builder::new()
            .prefix(".frond-")
            .suffix(".part")
            .make_in(elsewhere.unwrap_or(folder), |path| {
                File::options().read(true).write(true).create_new(true).open(path)
            })
            .map_err(fail)?;
        if let Some(old) = existing {
            temporary.as_file().set_permissions(old.permissions()).map_err(fail)?;
        }
        Ok(Self { target: resolved, temporary })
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
        let Self { target, temporary } = self;
        temporary.persist(&target).map(drop).map_err(|failure| Error::writing(&target, failure.error))
    }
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

/// A name from a file as part of a file's name. It cannot leave its folder, or be hidden there.
pub(crate) fn file_stem(name: &str) -> String {
    const DEVICES: [&str; 6] = ["con", "prn", "aux", "nul", "com", "lpt"];
    let safe = |c: char| if c.is_alphanumeric() || c == '-' { c } else { '_' };
    let stem = name.chars().take(48).map(safe).collect::<String>().trim_matches(['_', '-']).to_owned();
    let is_device = DEVICES.contains(&stem.to_lowercase().trim_end_matches(|c: char| c.is_ascii_digit()));
    if is_device { format!("{stem}_") } else { stem }
}

/// Whether two paths name one file that is there.
pub(crate) fn is_same_file(one: &Path, other: &Path) -> bool {
    matches!((one.canonicalize(), other.canonicalize()), (Ok(one), Ok(other)) if one == other)
}

//! Numbered frames, each a picture's file.

use std::path::{Path, PathBuf};

use crate::base::error::{Error, Result};
use crate::formats::filesystem::names_folder;
use crate::formats::output::{StagedFile, StagedPath, create_folder};
use crate::formats::picture::{ImageFormat, ImageMetadata, Sink, Strip};

/// File names with a number in them.
#[derive(Clone, Debug)]
pub(crate) struct FramePattern {
    folder: PathBuf,
    before: String,
    /// The least digits of the number.
    digits: usize,
    after: String,
}

impl FramePattern {
    /// From a name with `%d`, `%04d` or `####` in it.
    pub fn numbered(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_str()?;
        let printed = name.match_indices('%').find_map(|(at, _)| {
            let (digits, after) = name[at + 1..].split_once('d')?;
            let digits = if digits.is_empty() { 1 } else { digits.strip_prefix('0')?.parse::<u8>().ok()? };
            Some((&name[..at], usize::from(digits), after))
        });
        let hashed = name.split_once("##").map(|(before, rest)| {
            let after = rest.trim_start_matches('#');
            (before, 2 + rest.len() - after.len(), after)
        });
        let (before, digits, after) = printed.or(hashed)?;
        Some(Self { folder: path.parent()?.to_owned(), before: before.into(), digits, after: after.into() })
    }

    /// PNGs in a folder, if the path names one.
    pub fn in_folder(path: &Path) -> Option<Self> {
        names_folder(path).then(|| Self {
            folder: path.to_owned(),
            before: String::new(),
            digits: 4,
            after: ".png".into(),
        })
    }

    pub fn path(&self, number: u32) -> PathBuf {
        self.folder.join(format!("{}{number:02$}{}", self.before, self.after, self.digits))
    }

    /// Makes the folder, and fails if no frame could be written there.
    pub fn check(&self) -> Result<()> {
        create_folder(&self.folder)?;
        StagedFile::check(&self.path(1))
    }

    /// The files that there are, in the order of their numbers.
    pub fn files(&self) -> Result<Vec<PathBuf>> {
        let folder = Path::new(".").join(&self.folder);
        let number = |path: &Path| {
            let digits = path.file_name()?.to_str()?.strip_prefix(&self.before)?.strip_suffix(&self.after)?;
            digits.parse().ok().filter(|&number| self.path(number).file_name() == path.file_name())
        };
        let entries = folder.read_dir().map_err(|cause| Error::reading(&folder, cause))?;
        let mut numbers: Vec<u32> = entries.filter_map(|entry| number(&entry.ok()?.path())).collect();
        numbers.sort_unstable();
        Ok(numbers.into_iter().map(|number| self.path(number)).collect())
    }
}

/// Frames are numbered from 1. Each is put in its place as soon as it is whole.
pub(super) struct FrameSequenceWriter {
    pattern: FramePattern,
    format: ImageFormat,
    metadata: ImageMetadata,
    /// The frames that are finished, and the rows that the next has.
    finished: u32,
    rows: u32,
    open: Option<Box<dyn Sink>>,
}

impl FrameSequenceWriter {
    pub fn new(pattern: FramePattern, format: ImageFormat, metadata: &ImageMetadata) -> Self {
        Self { pattern, format, metadata: metadata.clone(), finished: 0, rows: 0, open: None }
    }
}

impl Sink for FrameSequenceWriter {
    fn put(&mut self, mut strips: Vec<Strip>) -> Result<()> {
        while !strips.is_empty() {
            let path = self.pattern.path(self.finished + 1);
            let mut sink = self
                .open
                .take()
                .map_or_else(|| self.format.create(StagedPath::beside(&path), &self.metadata), Ok)?;
            let missing =
                (self.metadata.layout.size[1] - self.rows).div_ceil(crate::formats::picture::STRIP_ROWS);
            let own: Vec<Strip> = strips.drain(..strips.len().min(missing as usize)).collect();
            self.rows += own.iter().map(|strip| strip.layout.size[1]).sum::<u32>();
            sink.put(own)?;
            if self.rows < self.metadata.layout.size[1] {
                self.open = Some(sink);
            } else {
                sink.finish()?;
                (self.finished, self.rows) = (self.finished + 1, 0);
            }
        }
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<()> {
        Ok(())
    }
}

//! Where strips go.

use std::fs::File;
use std::io::{self, BufWriter};
use std::path::PathBuf;

use super::Strip;
use crate::base::error::{Error, Result};
use crate::formats::output::{StagedFile, StagedPath};

/// A picture or a film being written. Dropped unfinished, it leaves an older file whole.
pub(crate) trait Sink: Send {
    /// Takes the next strips, from the top. A film's frames follow each other.
    fn put(&mut self, strips: Vec<Strip>) -> Result<()>;

    /// Puts the file in its place, once it has all its strips.
    fn finish(self: Box<Self>) -> Result<()>;
}

/// The part of a [`Sink`] that knows a format whose whole is one file.
pub(crate) trait Encoder: Send {
    fn put(&mut self, strips: Vec<Strip>) -> io::Result<()>;

    fn finish(self: Box<Self>) -> io::Result<()>;
}

impl dyn Sink {
    /// Takes the last strips, and finishes.
    pub fn finish_with(mut self: Box<Self>, strips: Vec<Strip>) -> Result<()> {
        self.put(strips)?;
        self.finish()
    }
}

struct FileSink {
    encoder: Box<dyn Encoder>,
    output: StagedFile,
    target: PathBuf,
}

/// The sink that runs an encoder on a staged file.
pub(crate) fn encoded<E: Encoder + 'static>(
    staged: StagedPath,
    encoder: impl FnOnce(BufWriter<File>) -> io::Result<E>,
) -> Result<Box<dyn Sink>> {
    let output = StagedFile::of(staged)?;
    let encoder = output.file().try_clone().and_then(|file| encoder(BufWriter::with_capacity(1 << 18, file)));
    let encoder = Box::new(encoder.map_err(|cause| Error::writing(staged.target, cause))?);
    Ok(Box::new(FileSink { encoder, output, target: staged.target.to_owned() }))
}

impl Sink for FileSink {
    fn put(&mut self, strips: Vec<Strip>) -> Result<()> {
        self.encoder.put(strips).map_err(|cause| Error::writing(&self.target, cause))
    }

    fn finish(self: Box<Self>) -> Result<()> {
        self.encoder.finish().map_err(|cause| Error::writing(&self.target, cause))?;
        self.output.finish()
    }
}

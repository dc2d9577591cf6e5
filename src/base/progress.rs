//! How a job talks to whoever runs it.

use super::error::{Error, Result};

/// Hears from a running job, and can stop it. Calls may come from any thread.
pub trait Observer: Sync {
    /// The job is `done` of the way through, from 0 to 1.
    fn progress(&self, _done: f64) {}

    /// Something that the user should know, in one line.
    fn warning(&self, _text: &str) {}

    /// Polled often; `true` ends the job with [`Error::Cancelled`].
    fn is_cancelled(&self) -> bool {
        false
    }
}

/// The observer that hears nothing.
impl Observer for () {}

/// One stage's share of a job's progress.
#[derive(Clone, Copy)]
pub(crate) struct Progress<'a> {
    observer: &'a dyn Observer,
    start: f64,
    length: f64,
}

impl<'a> Progress<'a> {
    /// The whole of a job.
    pub fn new(observer: &'a dyn Observer) -> Self {
        Self { observer, start: 0.0, length: 1.0 }
    }

    /// The part of this stage between two fractions of it.
    pub fn between(self, from: f64, to: f64) -> Self {
        Self { start: self.start + from * self.length, length: (to - from) * self.length, ..self }
    }

    /// Part `index` of `count` equal parts.
    pub fn part(self, index: usize, count: usize) -> Self {
        self.between(index as f64 / count as f64, (index + 1) as f64 / count as f64)
    }

    /// Says that `done` of this stage is finished, and fails if the job was cancelled.
    pub fn report(self, done: f64) -> Result<()> {
        self.observer.progress(self.start + done.clamp(0.0, 1.0) * self.length);
        if self.observer.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }

    pub fn warn(self, text: &str) {
        self.observer.warning(text);
    }
}

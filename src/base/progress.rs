//! How a job talks to whoever runs it.

use std::sync::{Mutex, PoisonError};

use super::error::{Error, Result};

/// Hears from a running job, and can stop it. Calls may come from any thread.
pub trait Observer: Sync {
    /// The job is `done` of the way through, from 0 to 1.
    fn progress(&self, _done: f64) {}

    /// Something that the user should know, in one line.
    fn warning(&self, _text: &str) {}

    /// How the job is being done, in one line that is no warning: that it resumes, or takes several passes.
    fn note(&self, _text: &str) {}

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

    /// Says that `done` of this stage is finished, and fails if the job was cancelled or has outgrown its memory.
    pub fn report(self, done: f64) -> Result<()> {
        self.observer.progress(self.start + done.clamp(0.0, 1.0) * self.length);
        if self.observer.is_cancelled() {
            Err(Error::Cancelled)
        } else {
            super::memory::check(0, "what it holds so far")
        }
    }

    pub fn warn(self, text: &str) {
        self.observer.warning(text);
    }

    pub fn note(self, text: &str) {
        self.observer.note(text);
    }

    pub fn observer(self) -> &'a dyn Observer {
        self.observer
    }
}

/// An observer that keeps each warning once.
///
/// ```
/// let warnings = frond::Warnings::default();
/// let scene = frond::Scene::preset("fern")?.with_size(32, 32).with_view("100", "100", "1")?;
/// frond::Renderer::new(frond::Backend::Cpu)?.render_with(&scene, &warnings)?;
/// assert!(warnings.lines()[0].starts_with("the picture is blank"));
/// # Ok::<(), frond::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Warnings(Mutex<Vec<String>>);

impl Warnings {
    /// The warnings so far, in the order in which they came.
    pub fn lines(&self) -> Vec<String> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

impl Observer for Warnings {
    fn warning(&self, text: &str) {
        let mut lines = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if !lines.iter().any(|line| line == text) {
            lines.push(text.to_owned());
        }
    }
}

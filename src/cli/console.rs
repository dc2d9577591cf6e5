//! The terminal: results on stdout; progress, warnings and errors on stderr.

use std::collections::HashSet;
use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use clap::CommandFactory;
use indicatif::{ProgressBar, ProgressStyle};

use super::Cli;
use crate::base::error::{Error, Result};
use crate::base::progress::Observer;
use crate::base::setting;

/// Steps of the progress bar.
const STEPS: u64 = 10_000;

pub(crate) struct Console {
    is_quiet: bool,
    /// It draws itself only on a terminal.
    bar: ProgressBar,
    warned: Mutex<HashSet<String>>,
}

impl Console {
    pub fn new(is_quiet: bool) -> Self {
        let bar = if is_quiet { ProgressBar::hidden() } else { ProgressBar::new(STEPS) };
        if let Ok(style) = ProgressStyle::with_template("{bar:40.green} {percent:>3}%  {eta} left") {
            bar.set_style(style.progress_chars("━╸ "));
        }
        Self { is_quiet, bar, warned: Mutex::default() }
    }

    /// Says what a job made, and how long it took.
    pub fn wrote(&self, output: impl Display, summary: impl Display, started: Instant) {
        self.note(&format!("wrote {output}: {summary}, {:.2} s", started.elapsed().as_secs_f64()));
    }

    pub fn error(&self, error: &Error) {
        self.bar.finish_and_clear();
        self.line(&format!("error: {error}"));
    }

    /// A result, on stdout. A reader that has stopped listening, as `head` does, is no failure.
    pub fn print(&self, text: &str) -> Result<()> {
        let mut out = io::stdout().lock();
        match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
            Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
                Err(Error::writing(Path::new("standard output"), cause))
            }
            _ => Ok(()),
        }
    }

    fn line(&self, text: &str) {
        let write = || drop(writeln!(io::stderr(), "{}", harmless(&with_flags(text))));
        if self.bar.position() > 0 && !self.bar.is_finished() { self.bar.suspend(write) } else { write() }
    }
}

/// The text with each setting that it names worded as the flag for it.
pub(super) fn with_flags(text: &str) -> String {
    setting::reworded(text, |name, value| {
        let (flag, cli) =
            (if name == "bounds" { "box".into() } else { name.replace('_', "-") }, Cli::command());
        let mut arguments = cli.get_subcommands().chain([&cli]).flat_map(clap::Command::get_arguments);
        let is_known = arguments.any(|argument| argument.get_long() == Some(&flag));
        is_known.then(|| value.map_or(format!("--{flag}"), |value| format!("--{flag} {value}")))
    })
}

/// Text from files with no control characters, which could drive the terminal.
pub(crate) fn harmless(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', "\u{fffd}")
}

impl Observer for Console {
    fn progress(&self, done: f64) {
        let step = (done * STEPS as f64) as u64;
        if self.bar.is_finished() {
            self.bar.reset();
        }
        if step > self.bar.position() {
            self.bar.set_position(step);
        }
    }

    /// A line on stderr about what was done, which `--quiet` leaves out. It ends the progress bar.
    fn note(&self, text: &str) {
        self.bar.finish_and_clear();
        if !self.is_quiet {
            self.line(text);
        }
    }

    /// Each warning is given once, however many tiles or frames raise it.
    fn warning(&self, text: &str) {
        if self.warned.lock().unwrap_or_else(PoisonError::into_inner).insert(text.to_owned()) {
            self.line(&format!("warning: {text}"));
        }
    }
}

impl Drop for Console {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn settings_become_flags() {
        assert_eq!(
            with_flags("raise ‘samples’, use ‘shard_by = tiles’ or ‘bounds’; ‘fern’ is a name"),
            "raise --samples, use --shard-by tiles or --box; ‘fern’ is a name"
        );
    }

    #[test]
    fn every_setting_that_the_core_names_has_a_flag() {
        let (mut folders, mut named) =
            (vec![Path::new(env!("CARGO_MANIFEST_DIR")).join("src")], HashSet::new());
        while let Some(folder) = folders.pop() {
            for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
                if path.is_dir() {
                    folders.push(path);
                } else if !["setting.rs", "console.rs", "text.rs"].iter().any(|name| path.ends_with(name)) {
                    let text = std::fs::read_to_string(path).unwrap();
                    named.extend(
                        text.split('‘').skip(1).filter_map(|rest| Some(rest.split_once('’')?.0.to_owned())),
                    );
                }
            }
        }
        assert!(named.len() > 30);
        named.retain(|setting| {
            !setting.starts_with('{') && !with_flags(&format!("‘{setting}’")).starts_with("--")
        });
        assert!(named.is_empty(), "{named:?}");
    }
}

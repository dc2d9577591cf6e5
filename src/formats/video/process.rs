//! The programs that run for us. None outlives its job, or the process that an interrupt ends.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek};
use std::process::{Child, ChildStdin, ChildStdout, Command, ExitStatus};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::base::error::{Error, Result};

/// How often a program is asked whether it has ended. Waiting for it would hold the lock.
const POLL: Duration = Duration::from_millis(2);

/// Every [`ChildProcess`], by its key.
static CHILDREN: Mutex<BTreeMap<u64, Child>> = Mutex::new(BTreeMap::new());

fn children() -> MutexGuard<'static, BTreeMap<u64, Child>> {
    CHILDREN.lock().unwrap_or_else(PoisonError::into_inner)
}

fn end(child: &mut Child) {
    let _ = child.kill();
    let _ = child.wait();
}

/// Ends every program, for a process that is about to exit. It comes before staged files are removed, since
/// an encoder that is still starting would make its file anew. Threads that use a program then stop for good.
pub(crate) fn end_children() {
    let mut children = children();
    children.values_mut().for_each(end);
    std::mem::forget(children);
}

/// A program's first complaints, as an error if it failed.
pub(super) type Outcome = Result<String, String>;

/// A running program. Dropped, it is ended.
pub(super) struct ChildProcess {
    key: u64,
    pub stdin: Option<ChildStdin>,
    pub stdout: Option<ChildStdout>,
    /// Its complaints go to a file, which unlike a pipe cannot fill up and stall it.
    log: File,
}

impl ChildProcess {
    pub fn start(command: &mut Command) -> Result<Self> {
        let program = command.get_program().to_string_lossy().into_owned();
        let fail = |cause: io::Error| {
            let missing = "it is not on the PATH, and video needs it; install ffmpeg, or use a .gif, a .png, a .webp or numbered frames";
            let source =
                if cause.kind() == io::ErrorKind::NotFound { io::Error::other(missing) } else { cause };
            Error::Io { action: "run", path: program.into(), source }
        };
        let log = tempfile::tempfile().map_err(|cause| Error::writing(&std::env::temp_dir(), cause))?;
        let mut children = children();
        let mut child = log.try_clone().and_then(|log| command.stderr(log).spawn()).map_err(fail)?;
        let key = children.last_key_value().map_or(0, |(last, _)| last + 1);
        let (stdin, stdout) = (child.stdin.take(), child.stdout.take());
        children.insert(key, child);
        Ok(Self { key, stdin, stdout, log })
    }

    fn wait(&self) -> io::Result<ExitStatus> {
        loop {
            let status = children().get_mut(&self.key).ok_or(io::ErrorKind::NotFound)?.try_wait()?;
            match status {
                Some(status) => return Ok(status),
                None => std::thread::sleep(POLL),
            }
        }
    }

    /// Closes its input and waits.
    pub fn finish(&mut self) -> Outcome {
        drop(self.stdin.take());
        let (status, mut said) = (self.wait().map_err(|cause| cause.to_string())?, Vec::new());
        (self.log.rewind().and_then(|()| (&self.log).take(4096).read_to_end(&mut said)))
            .map_err(|cause| cause.to_string())?;
        let said = String::from_utf8_lossy(&said).lines().take(3).collect::<Vec<_>>().join("; ");
        match status.success() {
            true => Ok(said),
            false if said.is_empty() => Err(format!("ffmpeg ended with {status}")),
            false => Err(format!("ffmpeg says: {said}")),
        }
    }

    /// Runs a command to its end, and gives `take` each line that it prints.
    pub fn each_line(command: &mut Command, mut take: impl FnMut(&str) -> Result<()>) -> Result<Outcome> {
        let mut process = Self::start(command)?;
        for line in process.stdout.take().into_iter().flat_map(|out| BufReader::new(out).split(b'\n')) {
            match line {
                Ok(line) => take(String::from_utf8_lossy(&line).trim_end())?,
                Err(cause) => return Ok(Err(cause.to_string())),
            }
        }
        Ok(process.finish())
    }

    /// Runs a command to its end, and returns what it printed.
    pub fn output(command: &mut Command) -> Result<(String, Outcome)> {
        let mut printed = String::new();
        let outcome = Self::each_line(command, |line| {
            printed.extend([line, "\n"]);
            Ok(())
        })?;
        Ok((printed, outcome))
    }
}

impl Drop for ChildProcess {
    fn drop(&mut self) {
        children().remove(&self.key).iter_mut().for_each(end);
    }
}

//! The folder `OUT.resume`, where a long job keeps its work until its output is finished.
//!
//! It is made only when there is something to keep. `job` says whose it is, and is locked while
//! that job runs; `journal` holds the finished bands; `checkpoint` holds the band under way.
//! Anything else in it is a staged file.

use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::ResourceLimits;
use crate::base::error::{Error, Result};
use crate::formats::filesystem::{self, OnInterrupt, Scratch};
use crate::formats::part::{PartFile, PartHeader, PartWriter, ProgressMark};

const JOB: &str = "job";
const JOURNAL: &str = "journal";
const CHECKPOINT: &str = "checkpoint";

pub(crate) struct CheckpointDir {
    pub folder: PathBuf,
    pub header: PartHeader,
    /// How much work within a tile a kill may cost.
    pub interval: Option<Duration>,
    /// The locked `job`, once the folder is there.
    job: Mutex<Option<(File, Scratch)>>,
}

impl CheckpointDir {
    /// Takes over what an earlier run of the same job has left for `target`.
    pub fn open(target: &Path, header: PartHeader, limits: &ResourceLimits) -> Result<Self> {
        // Staged files are renamed onto the file that a link names, so they must lie beside that.
        let target = filesystem::followed(target);
        let folder = match target.file_name() {
            Some(_) => target.components().as_path().with_added_extension("resume"),
            None => target.join("frames.resume"),
        };
        let checkpoints = Self { folder, header, interval: limits.checkpoint, job: Mutex::new(None) };
        if limits.checkpoint.is_some() && checkpoints.folder.exists() {
            checkpoints.claim(limits.restart)?;
        }
        Ok(checkpoints)
    }

    fn job(&self) -> MutexGuard<'_, Option<(File, Scratch)>> {
        self.job.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn failure(&self, cause: io::Error) -> Error {
        Error::writing(&self.folder, cause)
    }

    /// Makes the folder this job's, unless it is already.
    fn claim(&self, restart: bool) -> Result<()> {
        filesystem::uninterrupted(|| self.take_over(restart))
    }

    fn take_over(&self, restart: bool) -> Result<()> {
        let mut held = self.job();
        if held.is_some() {
            return Ok(());
        }
        let refuse = |cause: &str| Err(self.failure(io::Error::other(cause.to_owned())));
        let (fail, path) = (|cause| self.failure(cause), self.folder.join(JOB));
        fs::create_dir_all(&self.folder).map_err(fail)?;
        let is_foreign = |entry: fs::DirEntry| !filesystem::is_system_file(&entry.file_name());
        if !path.is_file() && self.folder.read_dir().map_err(fail)?.flatten().any(is_foreign) {
            return refuse(
                "frond keeps unfinished work under this name, but this folder is not its own; move it",
            );
        }
        // Windows lets no handle that appends shorten its file, and no other handle touch a locked one.
        let mut job =
            File::options().read(true).write(true).create(true).truncate(false).open(path).map_err(fail)?;
        if !filesystem::try_lock(&job) {
            return refuse("another frond is writing the same output; wait for it, or use another name");
        }
        let (ours, mut theirs) =
            (serde_json::to_vec(&self.header).map_err(|cause| fail(cause.into()))?, Vec::new());
        job.read_to_end(&mut theirs).map_err(fail)?;
        let is_ours = ours == theirs && !restart;
        if !is_ours && !restart && self.time_spent().is_some_and(|spent| Some(spent) >= self.interval) {
            return refuse(
                "it holds the unfinished work of another job, or of another backend or version; \
                 run that again to finish it, or add ‘restart’ to throw it away",
            );
        }
        self.clear(if is_ours { &[JOB, JOURNAL, CHECKPOINT] } else { &[JOB] }).map_err(fail)?;
        if !is_ours {
            job.set_len(0).and_then(|()| job.rewind()).and_then(|()| job.write_all(&ours)).map_err(fail)?;
            // Its time says when the work began. Windows may stamp a file as late as when it is closed,
            // unless the time is set.
            let _ = job.metadata().and_then(|file| job.set_modified(file.modified()?));
        }
        // A part file is made here even by a job that does not resume.
        let fate = if self.interval.is_some() { OnInterrupt::Keep } else { OnInterrupt::Remove };
        *held = Some((job, Scratch::list(&self.folder, fate)));
        Ok(())
    }

    /// About how long the saved work took, if there is any.
    fn time_spent(&self) -> Option<Duration> {
        let changed = |name: &str| self.folder.join(name).metadata().and_then(|file| file.modified()).ok();
        if changed(CHECKPOINT).is_some() {
            return Some(Duration::MAX);
        }
        Some(changed(JOURNAL)?.duration_since(changed(JOB)?).unwrap_or_default())
    }

    fn clear(&self, spared: &[&str]) -> io::Result<()> {
        for entry in self.folder.read_dir()? {
            let entry = entry?;
            if !spared.iter().any(|&name| entry.file_name() == name) {
                match filesystem::remove(&entry.path()) {
                    // macOS removes a `._NAME` with its file.
                    Err(cause) if cause.kind() == io::ErrorKind::NotFound => {}
                    outcome => outcome?,
                }
            }
        }
        Ok(())
    }

    pub fn is_there(&self) -> bool {
        self.job().is_some()
    }

    pub fn journal_path(&self) -> PathBuf {
        self.folder.join(JOURNAL)
    }

    /// What an earlier run has finished.
    pub fn recovered_journal(&self) -> Option<PartFile> {
        self.is_there().then(|| PartFile::recover(&self.journal_path()))?
    }

    pub fn new_journal(&self) -> Result<PartWriter> {
        self.claim(true)?;
        PartWriter::create(&self.journal_path(), &self.header).map_err(|cause| self.failure(cause))
    }

    /// The checkpoint, if it is sound and was made in the band that starts at `row`.
    pub fn checkpoint(&self, row: u64) -> Option<PartFile> {
        let file = self.is_there().then(|| PartFile::open(&self.folder.join(CHECKPOINT)).ok())??;
        (file.mark.row == row && file.read(&file.entries, |_, _| Some(())).is_ok()).then_some(file)
    }

    /// Replaces the checkpoint, all at once, by the records that `fill` writes.
    pub fn save(
        &self,
        mark: &ProgressMark,
        fill: impl FnOnce(&mut PartWriter) -> io::Result<()>,
    ) -> Result<()> {
        self.claim(true)?;
        let staged = self.folder.join("checkpoint.part");
        let _listed = Scratch::list(&staged, OnInterrupt::Remove);
        let save = || {
            let mut writer = filesystem::uninterrupted(|| PartWriter::create(&staged, &self.header))?;
            fill(&mut writer)?;
            writer.end(mark)?;
            filesystem::rename(&staged, &self.folder.join(CHECKPOINT))
        };
        save().map_err(|cause| self.failure(cause)).inspect_err(|_| drop(filesystem::remove(&staged)))
    }

    /// Removes the folder. One that stays behind does no harm, so failures pass.
    pub fn remove(&self) {
        filesystem::uninterrupted(|| {
            if let Some((job, _)) = self.job().take() {
                let _ = self.clear(&[JOB]);
                drop(job);
                let _ =
                    filesystem::remove(&self.folder.join(JOB)).and_then(|()| fs::remove_dir(&self.folder));
            }
        });
    }
}

//! Taking finished bands to their file on other threads, while the next are drawn.
//!
//! A job that can resume also appends each band to a journal. Run again, it feeds the journal to
//! a fresh sink and goes on from there, so no format needs to know how to resume.

use std::path::Path;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

use super::checkpoint::CheckpointDir;
use super::{JobContext, replay};
use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::base::timing::{self, Phase};
use crate::base::words::counted;
use crate::formats::filesystem::check_not_input;
use crate::formats::output::{StagedFile, StagedPath, put_in_place};
use crate::formats::part::{
    PartContent, PartFile, PartHeader, PartWriter, ProgressMark, RecordKind, SumsRecord, WorkDone,
};
use crate::formats::picture::{Sink, Strip};

/// What a band has become.
pub(crate) enum Band {
    Strips(Vec<Strip>),
    Sums(Vec<SumsRecord>),
}

impl Band {
    /// `place` is the frame and the row of the first strip.
    pub(super) fn write(&self, writer: &mut PartWriter, place: [u32; 2]) -> std::io::Result<()> {
        match self {
            Self::Strips(strips) => writer.strips(place[0], place[1], strips),
            Self::Sums(records) => writer.sums(RecordKind::Sums, records),
        }
    }
}

pub(crate) type SinkMaker<'a> = dyn Fn(StagedPath) -> Result<Box<dyn Sink>> + Sync + 'a;

/// A file to be made.
pub(crate) struct OutputSpec<'a> {
    pub target: &'a Path,
    pub header: PartHeader,
    /// Without one, the target is a part file.
    pub sink: Option<&'a SinkMaker<'a>>,
    /// Whether more than one band is to come.
    pub is_long: bool,
}

struct QueuedBand {
    contents: Band,
    first_row: u64,
    mark: ProgressMark,
}

/// The drawing end.
pub(crate) struct BandWriter<'a> {
    sender: SyncSender<QueuedBand>,
    /// How far the job has come, with its earlier runs.
    pub mark: ProgressMark,
    pub checkpoints: &'a CheckpointDir,
}

impl BandWriter<'_> {
    /// Hands over some rows, once the rows before them are written.
    pub fn send(&mut self, rows: std::ops::Range<u64>, contents: Band, work: WorkDone) -> Result<()> {
        self.mark = ProgressMark { row: rows.end, work: self.mark.work + work, pause: None };
        // If the other end has stopped, its error is the one that is reported.
        self.sender
            .send(QueuedBand { contents, first_row: rows.start, mark: self.mark })
            .map_err(|_| Error::Cancelled)
    }
}

/// The writing end.
struct WriterThread<'a> {
    order: &'a OutputSpec<'a>,
    checkpoints: &'a CheckpointDir,
    journal: Option<PartWriter>,
    sink: Option<Box<dyn Sink>>,
}

impl WriterThread<'_> {
    fn keeps_journal(&self) -> bool {
        self.order.sink.is_none() || (self.order.is_long && self.checkpoints.interval.is_some())
    }

    fn journal(&mut self) -> Result<&mut PartWriter> {
        let journal = self.journal.take().map_or_else(|| self.checkpoints.new_journal(), Ok)?;
        Ok(self.journal.insert(journal))
    }

    /// It is made late, so that a kill leaves no staged file outside the checkpoint folder.
    fn sink(&mut self) -> Result<Option<&mut Box<dyn Sink>>> {
        if let (None, Some(make)) = (&self.sink, self.order.sink) {
            let folder = self.checkpoints.is_there().then_some(self.checkpoints.folder.as_path());
            self.sink = Some(make(StagedPath { target: self.order.target, folder })?);
        }
        Ok(self.sink.as_mut())
    }

    fn run(mut self, recovered: Option<PartFile>, loads: Receiver<QueuedBand>) -> Result<Self> {
        let checkpoints = self.checkpoints;
        if let Some(recovered) = recovered {
            self.journal = Some(PartWriter::reopen(&recovered).map_err(|cause| checkpoints.failure(cause))?);
            if let Some(sink) = self.sink()? {
                replay(&[recovered], sink.as_mut(), Progress::new(&()))?;
            }
        }
        let height = match &self.order.header.content {
            PartContent::Pixels { metadata, .. } => u64::from(metadata.layout.size[1]),
            PartContent::Histogram { .. } => u64::MAX,
        };
        for QueuedBand { contents, first_row, mark } in loads {
            let _span = timing::span(Phase::Encoding);
            if self.keeps_journal() {
                let (journal, place) =
                    (self.journal()?, [first_row / height, first_row % height].map(|n| n as u32));
                contents
                    .write(journal, place)
                    .and_then(|()| journal.mark(&mark))
                    .map_err(|cause| checkpoints.failure(cause))?;
            }
            if let (Band::Strips(strips), Some(sink)) = (contents, self.sink()?) {
                sink.put(strips)?;
            }
        }
        Ok(self)
    }

    fn finish(mut self, mark: &ProgressMark) -> Result<()> {
        let _span = timing::span(Phase::Encoding);
        self.sink()?;
        if let Some(sink) = self.sink.take() {
            return sink.finish();
        }
        // A part file is its own journal.
        let (checkpoints, target) = (self.checkpoints, self.order.target);
        let journal = self.journal.take().map_or_else(|| checkpoints.new_journal(), Ok)?;
        journal.end(mark).map_err(|cause| checkpoints.failure(cause))?;
        put_in_place(&checkpoints.journal_path(), target)
    }
}

impl OutputSpec<'_> {
    /// Makes the file of the bands that `draw` sends, from where the writer's mark says.
    /// `draw` returns the work of the whole job, or an error that keeps the file from being finished.
    pub fn write(
        &self,
        context: JobContext,
        draw: impl FnOnce(&mut BandWriter) -> Result<WorkDone>,
    ) -> Result<WorkDone> {
        if self.sink.is_none() {
            StagedFile::check(self.target)?;
        } else {
            // The sink is made late, and by now every input has been opened.
            check_not_input(self.target)?;
        }
        let checkpoints = CheckpointDir::open(self.target, self.header.clone(), &context.limits)?;
        let result = self.run(&checkpoints, context, draw);
        let can_mend =
            matches!(result, Err(Error::Io { .. } | Error::Gpu(_) | Error::Cancelled | Error::Limit(_)));
        if !can_mend || checkpoints.interval.is_none() {
            checkpoints.remove();
        } else if checkpoints.is_there() {
            let folder = checkpoints.folder.display();
            context
                .progress
                .warn(&format!("the work so far is kept in {folder}; run the same command again to go on"));
        }
        result
    }

    fn run(
        &self,
        checkpoints: &CheckpointDir,
        context: JobContext,
        draw: impl FnOnce(&mut BandWriter) -> Result<WorkDone>,
    ) -> Result<WorkDone> {
        let recovered = checkpoints.recovered_journal();
        let mark = recovered.as_ref().map(|journal| journal.mark).unwrap_or_default();
        if recovered.is_some() {
            context.progress.note(&format!(
                "resuming after {}, from {}",
                counted(mark.work.tiles, "finished tile"),
                checkpoints.folder.display()
            ));
        }
        let no_threads =
            |cause: String| Error::Limit(format!("cannot start threads: {cause}; lower ‘threads’"));
        // Drawing keeps every thread of the main pool until its tile is done.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(rayon::current_num_threads());
        let pool =
            self.is_long.then(|| pool.build()).transpose().map_err(|cause| no_threads(cause.to_string()))?;
        let (sender, loads) = sync_channel(0);
        let write = move || {
            WriterThread { order: self, checkpoints, journal: None, sink: None }.run(recovered, loads)
        };
        let (writer, mark) = std::thread::scope(|scope| {
            let write = || match &pool {
                Some(pool) => pool.install(write),
                None => write(),
            };
            let thread = std::thread::Builder::new()
                .spawn_scoped(scope, write)
                .map_err(|cause| no_threads(cause.to_string()))?;
            let mut band_writer = BandWriter { sender, mark, checkpoints };
            let drawn = draw(&mut band_writer).map(|work| ProgressMark { work, ..band_writer.mark });
            drop(band_writer);
            let writer = thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            drawn.map(|mark| (writer, mark))
        })?;
        writer.finish(&mark)?;
        Ok(mark.work)
    }
}

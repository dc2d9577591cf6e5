//! Checking that some files are the shards of one job, and joining finished pixels.

use std::path::Path;

use super::OutputKind;
use super::SavedHistogram;
use crate::base::error::{Error, Result, invalid};
use crate::base::progress::{Observer, Progress};
use crate::base::words::counted;
use crate::formats::output::StagedPath;
use crate::formats::part::{PartContent, PartFile, PartHeader, RecordEntry};
use crate::formats::picture::ImageFormat;
use crate::formats::picture::{STRIP_ROWS, Sink};
use crate::formats::video::{Schedule, VideoFormat};
use crate::render::engine::Backend;
use crate::render::{Destination, Renderer, Summary};

/// Strips go to a sink in batches of about this many bytes.
const BATCH_BYTES: u64 = 32 << 20;

/// The most missing shards that a message lists.
const LISTED: usize = 12;

/// Every shard of one job, once, ready for [`Renderer::merge`].
#[derive(Debug)]
pub struct Shards(Vec<PartFile>);

/// How a shard's job differs from another's, if it does.
fn difference(one: &PartHeader, other: &PartHeader) -> Option<String> {
    let cut = |header: &PartHeader| header.shard.map(|(shard, split)| (shard.count, split));
    let backend = |header: &PartHeader| if header.device.is_some() { "a GPU" } else { "the CPU" };
    if let (PartContent::Histogram { scene: one, .. }, PartContent::Histogram { scene: other, .. }) =
        (&one.content, &other.content)
        && let Some(line) = one.lines().find(|line| !other.lines().any(|theirs| theirs == *line))
    {
        Some(format!("its scene has `{}`", crate::formats::text::excerpt(line)))
    } else if one.content != other.content || one.origin != other.origin {
        Some("its input or its settings differ".into())
    } else if cut(one) != cut(other) {
        Some("it was cut into shards in another way".into())
    } else if backend(one) != backend(other) {
        Some(format!("it was drawn on {}, not on {}", backend(one), backend(other)))
    } else {
        None
    }
}

impl Shards {
    /// Opens shards in any order. Fails, naming it, for one that is damaged, missing, repeated or of
    /// another job.
    pub fn open(paths: &[impl AsRef<Path>], observer: &dyn Observer) -> Result<Self> {
        if paths.is_empty() {
            return Err(Error::Usage("there are no shards to merge".into()));
        }
        let mut files = paths.iter().map(|path| PartFile::open(path.as_ref())).collect::<Result<Vec<_>>>()?;
        if let Some(whole) = files.iter().find(|file| file.header.shard.is_none()) {
            return Err(invalid!(
                "{} is a whole histogram, and no shard; give it to `frond render`",
                whole.path.display()
            ));
        }
        // The job is that of most files, so that the odd one is named (Boyer and Moore's vote).
        let (mut usual, mut lead) = (&files[0], 0);
        for file in &files {
            lead += if difference(&file.header, &usual.header).is_none() { 1 } else { -1 };
            if lead < 0 {
                (usual, lead) = (file, 1);
            }
        }
        for file in &files {
            let (name, usual_name) = (file.path.display(), usual.path.display());
            if let Some(how) = difference(&file.header, &usual.header) {
                return Err(invalid!(
                    "{name} belongs to another job than {usual_name}: {how}; render it again as the others were"
                ));
            } else if (&file.header.device, &file.header.program)
                != (&usual.header.device, &usual.header.program)
            {
                observer.warning(&format!(
                    "{name} is from another device or version than {usual_name}, so the result may differ slightly from one run's"
                ));
            }
        }
        let count = usual.header.shard.map_or(0, |(shard, _)| shard.count);
        let number = |file: &PartFile| file.header.shard.map_or(0, |(shard, _)| shard.number);
        files.sort_by_key(number);
        if let Some([one, other]) = files.array_windows().find(|[one, other]| number(one) == number(other)) {
            let (repeated, one, other) = (number(one), one.path.display(), other.path.display());
            return Err(invalid!(
                "shard {repeated}/{count} is repeated, in {one} and in {other}; give each shard once"
            ));
        }
        let missing = (1..=count).filter(|wanted| files.binary_search_by_key(wanted, number).is_err());
        let missing: Vec<String> = missing.map(|number| format!("{number}/{count}")).collect();
        match missing.len() {
            0 => Ok(Self(files)),
            1 => Err(invalid!("shard {0} is missing; render it with ‘shard = {0}’", missing[0])),
            many => {
                let (listed, more) =
                    (missing[..many.min(LISTED)].join(", "), if many > LISTED { ", …" } else { "" });
                Err(invalid!("{many} shards are missing: {listed}{more}; render them with ‘shard’"))
            }
        }
    }

    /// The backend that drew the shards of a histogram, on which they should be merged, since backends round
    /// the tone differently. `None` for shards of finished pixels, which any renderer merges alike.
    pub fn backend(&self) -> Option<Backend> {
        let backend = if self.header().device.is_some() { Backend::Gpu } else { Backend::Cpu };
        matches!(self.header().content, PartContent::Histogram { .. }).then_some(backend)
    }

    fn header(&self) -> &PartHeader {
        &self.0[0].header
    }

    /// Gives the shards' pixels to a sink, and finishes it.
    fn write_to(&self, mut sink: Box<dyn Sink>, progress: Progress) -> Result<()> {
        let PartContent::Pixels { metadata, timing } = &self.header().content else { return Ok(()) };
        let rows = u64::from(metadata.layout.size[1]) * timing.map_or(1, |timing| u64::from(timing.frames));
        if replay(&self.0, sink.as_mut(), progress)? != rows {
            return Err(invalid!(
                "the shards end before the last row; render them again with one version of frond"
            ));
        }
        sink.finish()
    }
}

impl Renderer {
    /// Joins shards into the file that one run would have made.
    pub fn merge(
        &self,
        shards: Shards,
        destination: &Destination,
        observer: &dyn Observer,
    ) -> Result<Summary> {
        destination.validate()?;
        let (context, path, header) = (self.context(observer), &destination.path, shards.header());
        let summary = Summary(counted(shards.0.len(), "shard"));
        match &header.content {
            PartContent::Histogram { .. } => {
                let kind = OutputKind::of(path)?;
                if self.engine.device() != header.device {
                    let device = header.device.as_deref().unwrap_or("the CPU");
                    observer.warning(&format!(
                        "the shards were drawn on {device}, so a pixel may be a level off one run's"
                    ));
                }
                let saved = SavedHistogram::of(shards.0)?;
                saved.write(&saved.scene, kind, path, context)?;
            }
            PartContent::Pixels { metadata, timing: Some(timing) } => {
                let (format, encoding) = (VideoFormat::of(path)?, destination.encoding());
                let schedule = Schedule { timing: *timing, pacing: header.pacing.clone() };
                format.check(path)?;
                format.review(metadata.layout, &schedule, &encoding, context.progress)?;
                shards.write_to(
                    format.create(StagedPath::beside(path), metadata, &schedule, &encoding)?,
                    context.progress,
                )?;
            }
            PartContent::Pixels { metadata, timing: None } => {
                let format = ImageFormat::of(path)?;
                format.held_within(metadata.layout, self.limits.memory)?;
                shards.write_to(format.create(StagedPath::beside(path), metadata)?, context.progress)?;
            }
        }
        Ok(summary)
    }
}

/// Gives the strips of some files to a sink, in order, and returns how many rows they had.
pub(crate) fn replay(files: &[PartFile], sink: &mut dyn Sink, progress: Progress) -> Result<u64> {
    let Some(PartContent::Pixels { metadata, timing }) = files.first().map(|file| &file.header.content)
    else {
        return Ok(0);
    };
    let (layout, frames) = (metadata.layout, timing.map_or(1, |timing| timing.frames));
    let mut strips: Vec<(usize, RecordEntry)> = Vec::new();
    for (index, file) in files.iter().enumerate() {
        strips.extend(file.entries.iter().map(|entry| (index, *entry)));
    }
    strips.sort_by_key(|(_, entry)| entry.head.place);
    let tops = || (0..layout.size[1] as i32).step_by(STRIP_ROWS as usize);
    let mut places = (0..frames as i32).flat_map(|frame| tops().map(move |top| [frame, top, 0, 0]));
    if let Some((index, _)) = strips.iter().find(|(_, entry)| places.next() != Some(entry.head.place)) {
        return Err(files[*index].damaged("its rows do not follow those before them"));
    }
    let batch = (BATCH_BYTES / layout.with_rows(STRIP_ROWS).bytes()).max(1) as usize;
    let (mut rows, mut done) = (0, 0);
    for run in strips.chunk_by(|one, other| one.0 == other.0).flat_map(|run| run.chunks(batch)) {
        let entries: Vec<RecordEntry> = run.iter().map(|(_, entry)| *entry).collect();
        let read = files[run[0].0].strips(&entries, layout)?;
        rows += read.iter().map(|strip| u64::from(strip.layout.size[1])).sum::<u64>();
        sink.put(read)?;
        done += run.len();
        progress.report(done as f64 / strips.len() as f64)?;
    }
    Ok(rows)
}

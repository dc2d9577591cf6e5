//! Taking frames to a film or a shard.

use std::ops::Range;

use crate::base::error::{Error, Result};
use crate::formats::output::StagedPath;
use crate::formats::part::{FrameTiming, PartContent, PartHeader, Shard, ShardBy, WorkDone};
use crate::formats::picture::ImageMetadata;
use crate::formats::video::{self, Schedule, VideoEncoding};
use crate::picture::PixelFormat;
use crate::plan::Share;
use crate::render::Destination;
use crate::render::tiled::{BandWriter, JobContext, OutputSpec};

/// What is known of a film before its first frame.
pub(super) struct VideoSpec {
    pub metadata: ImageMetadata,
    pub schedule: Schedule,
    /// The hash of all that decides the frames.
    pub origin: String,
}

impl Destination {
    pub(in crate::render) fn encoding(&self) -> VideoEncoding {
        VideoEncoding { crf: self.crf, sound: self.sound.clone() }
    }

    /// Fails now if the film could not be written later.
    pub(crate) fn check_film(&self) -> Result<()> {
        self.validate()?;
        if self.shard.is_some() { Ok(()) } else { video::VideoFormat::of(&self.path)?.check(&self.path) }
    }

    /// The pixels that the film stores, for a source that has `own`.
    pub(super) fn format(&self, own: PixelFormat) -> Result<PixelFormat> {
        let kind = self.shard.is_none().then(|| video::VideoFormat::of(&self.path)).transpose()?;
        Ok(kind.unwrap_or(video::VideoFormat::Apng).format(own))
    }

    /// The frames that are this destination's.
    pub(super) fn frames(&self, timing: FrameTiming) -> Range<u32> {
        let share =
            self.shard.map_or(Share::WHOLE, |Shard { number, count }| Share { index: number - 1, count });
        let frames = share.of(timing.frames.into());
        frames.start as u32..frames.end as u32
    }

    /// Makes the file of what `draw` sends.
    pub(super) fn write(
        &self,
        video_spec: &VideoSpec,
        context: JobContext,
        draw: impl FnOnce(&mut BandWriter) -> Result<()>,
    ) -> Result<WorkDone> {
        let content = PartContent::Pixels {
            metadata: video_spec.metadata.clone(),
            timing: Some(video_spec.schedule.timing),
        };
        let shard = self.shard.map(|shard| (shard, ShardBy::Frames));
        let header = PartHeader {
            origin: video_spec.origin.clone(),
            shard,
            pacing: video_spec.schedule.pacing.clone(),
            ..PartHeader::new(context.engine.device(), content)
        };
        let sink = |staged: StagedPath| {
            video::VideoFormat::of(&self.path)?.create(
                staged,
                &video_spec.metadata,
                &video_spec.schedule,
                &self.encoding(),
            )
        };
        if self.shard.is_none() {
            video::VideoFormat::of(&self.path)?.review(
                video_spec.metadata.layout,
                &video_spec.schedule,
                &self.encoding(),
                context.progress,
            )?;
        }
        let order = OutputSpec {
            target: &self.path,
            header,
            sink: self.shard.is_none().then_some(&sink),
            is_long: true,
        };
        order.write(context, |band_writer| draw(band_writer).map(|()| band_writer.mark.work))
    }

    /// Makes the file frame by frame. `draw` is given each frame that is not finished yet, and the
    /// first of its rows that is not.
    pub(super) fn write_frames(
        &self,
        video_spec: &VideoSpec,
        context: JobContext,
        mut draw: impl FnMut(u32, u32, &mut BandWriter, JobContext) -> Result<()>,
    ) -> Result<WorkDone> {
        self.write(video_spec, context, |band_writer| {
            let (all, height) =
                (self.frames(video_spec.schedule.timing), u64::from(video_spec.metadata.layout.size[1]));
            let frames = all.start.max((band_writer.mark.row / height) as u32)..all.end;
            for (index, frame) in frames.clone().enumerate() {
                let context = JobContext { progress: context.progress.part(index, frames.len()), ..context };
                let row = band_writer.mark.row.saturating_sub(u64::from(frame) * height) as u32;
                draw(frame, row, band_writer, context)
                    .map_err(|error| at_frame(error, frame, &video_spec.schedule))?;
            }
            Ok(())
        })
    }
}

pub(super) fn at_frame(error: Error, frame: u32, schedule: &Schedule) -> Error {
    error.within(format_args!("frame {} (at {:.2} s)", frame + 1, schedule.start(frame)))
}

//! Films of transformed pictures: a still one under a moving transformation, and footage frame by frame.

use std::path::PathBuf;

use super::Timeline;
use super::output::VideoSpec;
use crate::base::canonical::{Digest, Verbatim};
use crate::base::error::Result;
use crate::formats::part::WorkDone;
use crate::formats::picture::mean::FrameAverage;
use crate::formats::picture::{ImageMetadata, PixelLayout, Strip};
use crate::formats::video::{Footage, Schedule, conformed};
use crate::picture::{Photo, PixelFormat, Pixels, Tile};
use crate::render::Destination;
use crate::render::tiled::{Band, BandWriter, JobContext};
use crate::render::warp::{Mapping, PositionField, SourcePicture, Warp};
use crate::scene::Scene;

/// The bytes of the positions of a pixel's samples.
const FIELD_BYTES: u64 = 32;

/// The transformation of one moment, with the positions that it has found if they are kept.
struct PreparedWarp {
    scene: Scene,
    warp: Warp,
    mapping: Mapping,
    fields: Vec<PositionField>,
}

/// Transforms frames. The timeline's scene is the target of the warp's first step.
struct Warper<'a> {
    warp: &'a Warp,
    timeline: &'a Timeline,
    /// It serves for as long as the scene stays the same.
    last: Option<PreparedWarp>,
}

/// The warp with another target for its first step.
pub(super) fn aimed_at(warp: &Warp, scene: Scene) -> Warp {
    let mut warp = warp.clone();
    warp.warp_chain.steps[0].to = scene;
    warp
}

pub(super) fn send_frame(band_writer: &mut BandWriter, frame: u32, strips: Vec<Strip>) -> Result<()> {
    let rows: u64 = strips.iter().map(|strip| u64::from(strip.layout.size[1])).sum();
    let first = u64::from(frame) * rows;
    band_writer.send(first..first + rows, Band::Strips(strips), WorkDone { tiles: 1, ..WorkDone::default() })
}

/// What tells footage from other footage, without reading all of it.
pub(super) fn origin_of(footage: &Footage) -> String {
    let length = |file: &PathBuf| file.metadata().map_or(0, |file| file.len()).to_string();
    format!("[{}]", footage.files().iter().map(length).collect::<Vec<_>>().join(", "))
}

impl Warper<'_> {
    fn prepare(&mut self, scene: Scene, source: [u32; 2], context: JobContext) -> Result<&mut PreparedWarp> {
        if let Some(same) = self.last.take().filter(|last| last.scene == scene) {
            return Ok(self.last.insert(same));
        }
        let warp = aimed_at(self.warp, scene.clone());
        let mapping = Mapping::new(context.engine, &warp, source, 2, context.progress.between(0.0, 0.0))?;
        Ok(self.last.insert(PreparedWarp { scene, warp, mapping, fields: Vec::new() }))
    }

    fn video_spec(
        &mut self,
        template: &Photo,
        format: PixelFormat,
        schedule: Schedule,
        origin: String,
        context: JobContext,
    ) -> Result<VideoSpec> {
        Photo::check_size(self.warp.size.unwrap_or(template.pixels.size))?;
        let origin =
            Digest::of("% % %", &[&Verbatim(&origin), &Verbatim(&self.warp.fingerprint()), self.timeline]);
        // A transformation that starts at no strength has its gaps later on.
        let mut has_alpha = false;
        for phase in [0.5, 0.0] {
            let PreparedWarp { warp, mapping, .. } =
                self.prepare(self.timeline.at(phase)?, template.pixels.size, context)?;
            has_alpha |= mapping.settle(template, warp.background).1.has_alpha;
        }
        let layout = PixelLayout::of(self.warp.size.unwrap_or(template.pixels.size), format, has_alpha);
        Ok(VideoSpec { metadata: ImageMetadata::plain(layout), schedule, origin })
    }

    fn moment(
        &mut self,
        scene: Scene,
        photo: &Photo,
        source: &SourcePicture,
        layout: PixelLayout,
        context: JobContext,
    ) -> Result<Vec<Strip>> {
        let keeps = self.timeline.is_still()
            && Tile::whole(layout.size).pixels() as u64 * FIELD_BYTES < context.limits.memory / 2;
        let PreparedWarp { warp, mapping, fields, .. } = self.prepare(scene, photo.pixels.size, context)?;
        let (sampler, bands, mut strips) =
            (mapping.settle(photo, warp.background).0, mapping.bands(), Strip::blank(layout)?);
        for (index, &band) in bands.iter().enumerate() {
            let (progress, mut pixels) =
                (context.progress.part(index, bands.len()), Pixels::new(band.size, photo.pixels.format)?);
            if !keeps {
                fields.clear();
            }
            if fields.len() <= index {
                fields.push(mapping.field(band, progress.between(0.0, 0.6))?);
            }
            fields[if keeps { index } else { 0 }].resample(
                source,
                &sampler,
                band,
                &mut pixels.words,
                progress.between(0.6, 1.0),
            )?;
            Strip::paste(&mut strips, band.origin, &pixels);
        }
        Ok(strips)
    }

    fn frame(
        &mut self,
        frame: u32,
        photo: &Photo,
        source: &SourcePicture,
        layout: PixelLayout,
        context: JobContext,
    ) -> Result<Vec<Strip>> {
        let mut scenes = self.timeline.moments(frame)?;
        if scenes.len() == 1 {
            return self.moment(scenes.swap_remove(0), photo, source, layout, context);
        }
        let (mut mean, count) = (FrameAverage::new(layout)?, scenes.len());
        for (step, scene) in scenes.into_iter().enumerate() {
            let context = JobContext { progress: context.progress.part(step, count), ..context };
            mean.add(&self.moment(scene, photo, source, layout, context)?);
        }
        mean.into_strips()
    }
}

/// A still picture under a moving transformation.
pub(super) fn animate_photo(
    photo: Photo,
    warp: &Warp,
    timeline: &Timeline,
    destination: &Destination,
    context: JobContext,
) -> Result<ImageMetadata> {
    let format = destination.format(photo.pixels.format)?;
    let (photo, mut warper) = (conformed(photo, format), Warper { warp, timeline, last: None });
    let video_spec =
        warper.video_spec(&photo, format, timeline.timing.into(), photo.fingerprint(), context)?;
    let source = SourcePicture::new(context.engine, &photo.pixels, context.progress)?;
    destination.write_frames(&video_spec, context, |frame, _, band_writer, context| {
        send_frame(
            band_writer,
            frame,
            warper.frame(frame, &photo, &source, video_spec.metadata.layout, context)?,
        )
    })?;
    Ok(video_spec.metadata)
}

/// Footage, frame by frame. Only a few frames are held at any time.
pub(super) fn warp_footage(
    mut footage: Footage,
    warp: &Warp,
    timeline: &Timeline,
    destination: &Destination,
    context: JobContext,
) -> Result<ImageMetadata> {
    let (format, mut warper) =
        (destination.format(footage.template.pixels.format)?, Warper { warp, timeline, last: None });
    let video_spec = warper.video_spec(
        &footage.template,
        format,
        footage.schedule.clone(),
        origin_of(&footage),
        context,
    )?;
    destination.write_frames(&video_spec, context, |frame, _, band_writer, context| {
        let photo = footage.frame(frame, format, context.progress.observer())?;
        let source = SourcePicture::new(context.engine, &photo.pixels, context.progress)?;
        send_frame(
            band_writer,
            frame,
            warper.frame(frame, &photo, &source, video_spec.metadata.layout, context)?,
        )
    })?;
    Ok(video_spec.metadata)
}

//! Films of transformed pictures: a still one under a moving transformation, and footage frame by frame.

use std::path::PathBuf;

use super::Timeline;
use super::output::{Destination, Reel};
use crate::base::canonical::{Digest, Verbatim};
use crate::base::error::Result;
use crate::base::progress::Observer;
use crate::formats::part::{Timing, Work};
use crate::formats::picture::mean::Mean;
use crate::formats::picture::{Layout, Sheet, Strip};
use crate::formats::video::Footage;
use crate::picture::{Format, Photo, Pixels, Tile};
use crate::render::tiled::{Cargo, Context, Conveyor};
use crate::render::warp::{Field, Mapping, Source, Warp};
use crate::scene::Scene;

/// The bytes of the positions of a pixel's samples.
const FIELD_BYTES: u64 = 32;

/// The transformation of one moment, with the positions that it has found if they are kept.
struct Prepared {
    scene: Scene,
    warp: Warp,
    mapping: Mapping,
    fields: Vec<Field>,
}

/// Transforms frames. The timeline's scene is the target of the warp's first step.
struct Warper<'a> {
    warp: &'a Warp,
    timeline: &'a Timeline,
    /// It serves for as long as the scene stays the same.
    last: Option<Prepared>,
}

/// A frame as films hold it: in sRGB, and at the film's depth.
pub(super) fn conformed(photo: Photo, format: Format) -> Photo {
    let photo = photo.in_srgb().unwrap_or(photo);
    if photo.pixels.format == format { photo } else { photo.converted(format) }
}

/// The warp with another target for its first step.
pub(super) fn aimed_at(warp: &Warp, scene: Scene) -> Warp {
    let mut warp = warp.clone();
    warp.recipe.steps[0].to = scene;
    warp
}

pub(super) fn send_frame(conveyor: &mut Conveyor, frame: u32, strips: Vec<Strip>) -> Result<()> {
    let rows: u64 = strips.iter().map(|strip| u64::from(strip.layout.size[1])).sum();
    let first = u64::from(frame) * rows;
    conveyor.send(first..first + rows, Cargo::Strips(strips), Work { tiles: 1, ..Work::default() })
}

/// What tells footage from other footage, without reading all of it.
pub(super) fn origin_of(footage: &Footage) -> String {
    let length = |file: &PathBuf| file.metadata().map_or(0, |file| file.len()).to_string();
    format!("[{}]", footage.files().iter().map(length).collect::<Vec<_>>().join(", "))
}

impl Warper<'_> {
    fn prepare(&mut self, scene: Scene, source: [u32; 2], context: Context) -> Result<&mut Prepared> {
        if let Some(same) = self.last.take().filter(|last| last.scene == scene) {
            return Ok(self.last.insert(same));
        }
        let warp = aimed_at(self.warp, scene.clone());
        let mapping = Mapping::new(context.engine, &warp, source, 2, context.progress.between(0.0, 0.0))?;
        Ok(self.last.insert(Prepared { scene, warp, mapping, fields: Vec::new() }))
    }

    fn reel(
        &mut self,
        model: &Photo,
        format: Format,
        timing: Timing,
        origin: String,
        context: Context,
    ) -> Result<Reel> {
        Photo::check_size(self.warp.size.unwrap_or(model.pixels.size))?;
        let origin =
            Digest::of("% % %", &[&Verbatim(&origin), &Verbatim(&self.warp.fingerprint()), self.timeline]);
        // A transformation that starts at no strength has its gaps later on.
        let mut has_alpha = false;
        for phase in [0.5, 0.0] {
            let Prepared { warp, mapping, .. } =
                self.prepare(self.timeline.at(phase)?, model.pixels.size, context)?;
            has_alpha |= mapping.settle(model, warp.background).1.has_alpha;
        }
        let layout = Layout::of(self.warp.size.unwrap_or(model.pixels.size), format, has_alpha);
        Ok(Reel { sheet: Sheet::plain(layout), timing, origin })
    }

    fn moment(
        &mut self,
        scene: Scene,
        photo: &Photo,
        source: &Source,
        layout: Layout,
        context: Context,
    ) -> Result<Vec<Strip>> {
        let keeps = self.timeline.is_still()
            && Tile::whole(layout.size).pixels() as u64 * FIELD_BYTES < context.means.memory / 2;
        let Prepared { warp, mapping, fields, .. } = self.prepare(scene, photo.pixels.size, context)?;
        let (reading, bands, mut strips) =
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
                &reading,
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
        source: &Source,
        layout: Layout,
        context: Context,
    ) -> Result<Vec<Strip>> {
        let mut scenes = self.timeline.moments(frame)?;
        if scenes.len() == 1 {
            return self.moment(scenes.swap_remove(0), photo, source, layout, context);
        }
        let (mut mean, count) = (Mean::new(layout)?, scenes.len());
        for (step, scene) in scenes.into_iter().enumerate() {
            let context = Context { progress: context.progress.part(step, count), ..context };
            mean.add(&self.moment(scene, photo, source, layout, context)?);
        }
        mean.into_strips()
    }
}

/// A still picture under a moving transformation.
pub(crate) fn film_photo(
    photo: Photo,
    warp: &Warp,
    timeline: &Timeline,
    destination: &Destination,
    context: Context,
) -> Result<Sheet> {
    let format = destination.format(photo.pixels.format)?;
    let (photo, mut warper) = (conformed(photo, format), Warper { warp, timeline, last: None });
    let reel = warper.reel(&photo, format, timeline.timing, photo.fingerprint(), context)?;
    let source = Source::new(context.engine, &photo.pixels, context.progress)?;
    destination.shoot(&reel, context, |frame, _, conveyor, context| {
        send_frame(conveyor, frame, warper.frame(frame, &photo, &source, reel.sheet.layout, context)?)
    })?;
    Ok(reel.sheet)
}

/// Footage, frame by frame. Only a few frames are held at any time.
pub(crate) fn warp_footage(
    mut footage: Footage,
    warp: &Warp,
    timeline: &Timeline,
    destination: &Destination,
    context: Context,
    observer: &dyn Observer,
) -> Result<Sheet> {
    let (format, mut warper) =
        (destination.format(footage.model.pixels.format)?, Warper { warp, timeline, last: None });
    let reel = warper.reel(&footage.model, format, footage.timing, origin_of(&footage), context)?;
    destination.shoot(&reel, context, |frame, _, conveyor, context| {
        let photo = conformed(footage.frame(frame, observer)?, format);
        let source = Source::new(context.engine, &photo.pixels, context.progress)?;
        send_frame(conveyor, frame, warper.frame(frame, &photo, &source, reel.sheet.layout, context)?)
    })?;
    Ok(reel.sheet)
}

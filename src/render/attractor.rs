//! From a scene to a picture: plan it, draw its tiles on a backend, and put them together.

use std::path::Path;

use super::tiled::{HistogramJob, JobContext, MemoryCosts, OutputKind, SavedHistogram, TileOutput, Tiling};
use super::{Accumulator, Destination, Picture, Renderer, Summary};
use crate::base::error::{Error, Result};
use crate::base::progress::{Observer, Progress};
use crate::base::words::counted;
use crate::formats::filesystem::{Platform, is_same_output};
use crate::formats::part::WorkDone;
use crate::formats::picture::{ImageFormat, PixelLayout};
use crate::picture::{Depth, PixelFormat, Pixels, SampleCounts, Tile};
use crate::plan::{Plan, Share};
use crate::scene::Scene;
use crate::scene::analysis::RARE;

impl Renderer {
    /// Draws a scene, in 8 bits unless it asks for 16.
    pub fn render(&self, scene: &Scene) -> Result<Picture> {
        self.render_with(scene, &())
    }

    /// Draws a scene, and tells `observer` of its progress. The observer can cancel it.
    pub fn render_with(&self, scene: &Scene, observer: &dyn Observer) -> Result<Picture> {
        self.picture(scene, ImageFormat::Png.format(scene), observer)
    }

    /// Draws a scene into pixels of a given depth.
    pub fn render_as(&self, scene: &Scene, depth: Depth, observer: &dyn Observer) -> Result<Picture> {
        self.picture(scene, depth.into(), observer)
    }

    fn picture(&self, scene: &Scene, format: PixelFormat, observer: &dyn Observer) -> Result<Picture> {
        let progress = Progress::new(observer);
        let plan = Plan::of(scene, progress.between(0.0, 0.0))?;
        let (pixels, _) = self.draw(&plan, format, progress)?;
        Ok(Picture::new(pixels, plan.scene))
    }

    /// Draws a scene into a file, in the format that its extension names. A failure leaves an older
    /// file whole.
    pub fn render_to_file(
        &self,
        scene: &Scene,
        path: impl AsRef<Path>,
        observer: &dyn Observer,
    ) -> Result<()> {
        self.render_to(scene, &Destination::new(path), observer).map(drop)
    }

    /// Draws a scene of any size into a picture's file, a `.hist` or a shard. A 3D attractor can also
    /// become a cloud of points, a volume, or a closed mesh for printing.
    pub fn render_to(
        &self,
        scene: &Scene,
        destination: &Destination,
        observer: &dyn Observer,
    ) -> Result<Summary> {
        self.render_file(scene, &HistogramFiles::default(), destination, observer)
    }

    /// As [`Self::render_to`], from a saved histogram or by way of one.
    pub fn render_file(
        &self,
        scene: &Scene,
        histograms: &HistogramFiles,
        destination: &Destination,
        observer: &dyn Observer,
    ) -> Result<Summary> {
        let (context, path) = (self.context(observer), &destination.path);
        let Some(kind) = destination.attractor_kind()? else {
            return self.export_attractor(scene, destination, context.progress);
        };
        let write = |kind: OutputKind, path: &Path, context: JobContext| {
            if let Some(saved) = histograms.from {
                return SavedHistogram::open(saved)?.write(scene, kind, path, context);
            }
            let plan = kind.plan(scene, path, context)?;
            HistogramJob::of(&plan).write(kind, path, context).map(|work| (plan, work))
        };
        let (plan, work) = match histograms.keep {
            None => write(kind, path, context)?,
            Some(keep) if is_same_output(keep, path, Platform::HOST) => {
                let cause = "‘keep’ and the output name the same file; give the histogram another name";
                return Err(Error::Usage(cause.into()));
            }
            Some(keep) => {
                kind.check(scene, path)?;
                let stage = |from, to| JobContext { progress: context.progress.between(from, to), ..context };
                let (plan, _) = write(OutputKind::Histogram, keep, stage(0.0, 0.9))?;
                SavedHistogram::open(keep)?.write(&plan.scene, kind, path, stage(0.9, 1.0))?
            }
        };
        Ok(summary(&plan, work))
    }

    /// The whole picture, in memory.
    pub(crate) fn draw(
        &self,
        plan: &Plan,
        format: PixelFormat,
        progress: Progress,
    ) -> Result<(Pixels, SampleCounts)> {
        self.engine.warn_of_imprecision(std::slice::from_ref(plan), progress);
        let product = TileOutput::Pixels(format, PixelLayout::of(plan.framing.size, format, true));
        let costs = MemoryCosts {
            pixel_bytes: 0,
            ..HistogramJob::of(plan).costs(&self.current().engine, product, 0)
        };
        let tiles = Tiling::choose(&costs, plan.framing.size[1], &Default::default())?
            .tiles(Tile::whole(plan.framing.size));
        let draw_tile = |index: usize| -> Result<(Pixels, SampleCounts)> {
            let accumulator = Accumulator::blank(&self.current().engine, plan, tiles[index])?;
            let counts = accumulator.accumulate(plan, Share::WHOLE, progress.part(index, tiles.len()))?;
            Ok((accumulator.tonemap(&plan.tone_curve, tiles[index].size, format)?, counts))
        };
        let (pixels, counts) = if tiles == [Tile::whole(plan.framing.size)] {
            draw_tile(0)?
        } else {
            let (mut pixels, mut total) = (Pixels::new(plan.framing.size, format)?, SampleCounts::default());
            for (index, tile) in tiles.iter().enumerate() {
                let (part, counts) = draw_tile(index)?;
                pixels.paste(tile.origin, &part);
                total = total + counts;
            }
            (pixels, total)
        };
        review(plan, counts, progress)?;
        Ok((pixels, counts))
    }
}

/// The `.hist` files of a [`Renderer::render_file`].
#[derive(Clone, Copy, Debug, Default)]
pub struct HistogramFiles<'a> {
    /// A histogram to start from. The scene must be the one that [`Scene::open`] reads from it, but for its
    /// tone, background, filter and samples. Only the samples that are missing are drawn.
    pub from: Option<&'a Path>,
    /// Where the histogram is saved, besides the picture.
    pub keep: Option<&'a Path>,
}

impl Destination {
    /// What an attractor becomes here: `None` for a cloud, a mesh or a volume. Fails for an unknown extension.
    pub(crate) fn attractor_kind(&self) -> Result<Option<OutputKind>> {
        self.validate()?;
        match self.shard {
            Some(shard) => Ok(Some(OutputKind::Shard(shard, self.shard_by))),
            None if self.is_cloud_or_volume() => Ok(None),
            None => OutputKind::of(&self.path).map(Some),
        }
    }
}

fn summary(plan: &Plan, WorkDone { counts, tiles }: WorkDone) -> Summary {
    let [width, height] = plan.framing.size;
    let work = match plan.density {
        // Tiles with a margin overlap, so their counts have some points more than once.
        _ if tiles > 1 && plan.tone_curve.margin() > 0 => format!("drawn in {tiles} tiles"),
        Some(_) if tiles > 1 => format!("{} plotted in {tiles} tiles", counted(counts.plotted, "point")),
        Some(_) => format!("{} plotted and {} outside", counted(counts.plotted, "point"), counts.outside),
        None => format!("{} in the set", counted(counts.plotted, "bin")),
    };
    let method = plan.scene.render.method.unwrap_or_default();
    Summary(format!("{width}×{height}, {method}, {work}"))
}

/// Tells the user what a picture's counts, summed over its tiles, say is wrong with it.
pub(crate) fn review(plan: &Plan, counts: SampleCounts, progress: Progress) -> Result<()> {
    let landed = counts.plotted as f64 / plan.samples.max(1) as f64;
    let restarted = counts.restarted as f64 / (counts.plotted + counts.outside).max(1) as f64;
    if restarted > RARE {
        progress.warn(&format!(
            "orbits diverge: {:.2}% of the steps blew up or were undefined, and their walkers began again; \
             `frond info` shows where",
            100.0 * restarted.min(1.0)
        ));
    }
    if counts.plotted == 0 {
        progress.warn(&format!(
            "the picture is blank: {}; move ‘center’, widen ‘span’, or leave both out to fit the view",
            plan.why_blank()
        ));
    } else if plan.method_plan.wastes_points_outside() && landed < 0.01 {
        let remedy = if plan.chaos_game.planar().is_some() {
            "use ‘method = stratified’"
        } else {
            "raise ‘samples’"
        };
        progress.warn(&format!(
            "only {} of {} points landed in the view, so the picture is noisy; {remedy}",
            counts.plotted, plan.samples
        ));
    }
    Ok(())
}

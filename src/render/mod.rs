//! From a scene to a picture: plan it, draw its tiles on a backend, and put them together.

mod accumulator;
pub(crate) mod animation;
pub(crate) mod engine;
mod picture;
pub(crate) mod report;
pub(crate) mod solid;
pub(crate) mod tiled;
pub(crate) mod warp;

use std::path::Path;

pub(crate) use accumulator::Accumulator;
pub use picture::Picture;

use crate::base::error::Result;
use crate::base::progress::{Observer, Progress};
use crate::formats::picture::{ImageFormat, PixelLayout};
use crate::gpu::Gpu;
use crate::picture::{PixelFormat, Pixels, SampleCounts, Tile};
use crate::plan::{Plan, Share};
use crate::render::engine::{Backend, Engine};
use crate::render::tiled::{
    HistogramJob, JobContext, MemoryCosts, OutputKind, ResourceLimits, TileOutput, Tiling,
};
use crate::scene::Scene;
use crate::scene::analysis::RARE;

/// Draws scenes on one backend. Keep it for many pictures: it keeps its compiled kernels.
#[derive(Clone)]
pub struct Renderer {
    pub(crate) engine: Engine,
    description: String,
}

impl std::fmt::Debug for Renderer {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_tuple("Renderer").field(&self.description).finish()
    }
}

impl Renderer {
    /// Opens a backend. Only [`Backend::Gpu`] can fail, where there is no adapter.
    pub fn new(backend: Backend) -> Result<Self> {
        let (engine, description) = Engine::open(backend)?;
        Ok(Self { engine, description })
    }

    /// Draws on a device of your own, which needs no more than wgpu's default limits and features.
    /// Its error callbacks are left alone.
    pub fn on_device(device: wgpu::Device, queue: wgpu::Queue) -> Self {
        let gpu = Gpu::on_device(device, queue);
        Self { description: crate::gpu::describe(&gpu.info), engine: Engine::Gpu(gpu) }
    }

    /// What does the work, in a line for people.
    pub fn description(&self) -> &str {
        &self.description
    }

    /// Draws a scene.
    pub fn render(&self, scene: &Scene) -> Result<Picture> {
        self.render_with(scene, &())
    }

    /// Draws a scene, and tells `observer` of its progress. The observer can cancel it.
    pub fn render_with(&self, scene: &Scene, observer: &dyn Observer) -> Result<Picture> {
        let progress = Progress::new(observer);
        let plan = Plan::of(scene, progress.between(0.0, 0.0))?;
        let (pixels, _) = self.draw(&plan, ImageFormat::Png.format(scene), progress)?;
        Ok(Picture { pixels, scene: plan.scene })
    }

    /// Draws a scene into a file, in the format that its extension names. A failure leaves an older
    /// file whole.
    pub fn render_to_file(
        &self,
        scene: &Scene,
        path: impl AsRef<Path>,
        observer: &dyn Observer,
    ) -> Result<()> {
        self.draw_file(scene, path.as_ref(), Progress::new(observer)).map(drop)
    }

    pub(crate) fn draw_file(
        &self,
        scene: &Scene,
        path: &Path,
        progress: Progress,
    ) -> Result<(Plan, SampleCounts)> {
        let (target, context) = (OutputKind::of(path)?, JobContext::plain(&self.engine, progress));
        let plan = target.plan(scene, path, context)?;
        HistogramJob::of(&plan).write(target, path, context).map(|work| (plan, work.counts))
    }

    /// The whole picture, in memory.
    pub(crate) fn draw(
        &self,
        plan: &Plan,
        format: PixelFormat,
        progress: Progress,
    ) -> Result<(Pixels, SampleCounts)> {
        let product = TileOutput::Pixels(format, PixelLayout::of(plan.frame.size, format, true));
        let costs = MemoryCosts { pixel_bytes: 0, ..HistogramJob::of(plan).costs(&self.engine, product, 0) };
        let tiles = Tiling::choose(&costs, plan.frame.size[1], &ResourceLimits::default())?
            .tiles(Tile::whole(plan.frame.size));
        let draw_tile = |index: usize| -> Result<(Pixels, SampleCounts)> {
            let accumulator = Accumulator::blank(&self.engine, plan, tiles[index])?;
            let counts = accumulator.accumulate(plan, Share::WHOLE, progress.part(index, tiles.len()))?;
            Ok((accumulator.tonemap(&plan.curve, tiles[index].size, format)?, counts))
        };
        let (pixels, counts) = if tiles == [Tile::whole(plan.frame.size)] {
            draw_tile(0)?
        } else {
            let (mut pixels, mut total) = (Pixels::new(plan.frame.size, format)?, SampleCounts::default());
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

/// Tells the user what a picture's tally, summed over its tiles, says is wrong with it.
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
        let remedy = if plan.game.planar().is_some() {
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

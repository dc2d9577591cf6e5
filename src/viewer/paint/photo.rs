//! Photographs, by the passes of `frond warp`.
//!
//! For the view, a photograph is 1 high and lies with its bottom left corner at the origin.

use std::sync::Arc;

use super::{Draft, Facts, Job, PreviewRenderer};
use crate::base::error::{Error, Result, invalid};
use crate::base::progress::Progress;
use crate::geometry::Decimal;
use crate::gpu::Gpu;
use crate::gpu::warp::{PairOnGpu, PixelsOnGpu, Positions, Refiner};
use crate::picture::Tile;
use crate::plan::Framing;
use crate::plan::warp::{Accuracy, Filter, Raster, Sampler, SystemPair, Walk, WarpChain, WarpStep};
use crate::render::engine::Engine;
use crate::render::warp::{Mapping, PositionField, Warp};
use crate::scene::Scene;
use crate::viewer::files::Picture;

/// A fitted photograph has this much more room than it needs, for the nodes on its border.
const FIT_MARGIN: f64 = 1.06;

/// The most pixels of a picture whose area filter takes four samples for each.
const MOST_DENSE_PIXELS: usize = 1 << 21;

/// The most pixels along a side of all of the photograph, however little of it is in view.
const MOST_SIDE: f64 = 1e5;

pub(in crate::viewer) struct PhotoEasel {
    gpu: Gpu,
    picture: Arc<Picture>,
    from: Option<Scene>,
    /// The copies for drafts and for full pictures.
    uploaded: [Option<PixelsOnGpu>; 2],
    work: Option<Work>,
}

struct Work {
    warp: Warp,
    pairs: Vec<SystemPair<2>>,
    passes: Option<u32>,
    is_full: bool,
    /// Pixels of all of the photograph, and those that are in view.
    whole: [u32; 2],
    tile: Tile,
    pixels: wgpu::Buffer,
}

fn frame(size: [u32; 2], center: [f64; 2], span: f64) -> Framing {
    Framing {
        size,
        oversample: 1,
        center: center.map(Decimal::from_f64),
        span: Decimal::from_f64(span),
        rotate: 0.0,
    }
}

impl PhotoEasel {
    pub fn new(gpu: &Gpu, picture: &Arc<Picture>, from: Option<Scene>) -> Self {
        Self { gpu: gpu.clone(), picture: Arc::clone(picture), from, uploaded: [None, None], work: None }
    }

    /// An empty scene leaves the photograph as it is.
    fn warp(&self, scene: &Scene) -> Warp {
        match scene.warp.has_grid() || !scene.maps.is_empty() {
            true => Warp::of(WarpChain::of(WarpStep { from: self.from.clone(), to: scene.clone() })),
            false => Warp::split(0.5, 0.5),
        }
    }
}

impl Work {
    /// Positions after some passes of the approximation algorithm.
    fn refined(&self, gpu: &Gpu, source: [u32; 2], passes: u32, progress: Progress) -> Result<PositionField> {
        let pair = match &self.pairs[..] {
            [pair] if pair.to.fills => pair,
            _ => {
                return Err(invalid!(
                    "refine needs one transformation whose target fills the picture; switch it off"
                ));
            }
        };
        let pair = PairOnGpu::new(gpu, &Walk::new(pair, Accuracy::for_sizes(source, self.whole))?)?;
        let mut refiner = Refiner::new(gpu, &Raster::whole(self.whole, true))?;
        (0..passes).try_for_each(|pass| {
            refiner.pass(gpu, &pair, 0.0, progress.part(pass as usize, passes as usize))
        })?;
        Ok(PositionField::Device(gpu.clone(), refiner.positions))
    }

    /// The per-pixel algorithm as a full picture gets it, but with no trial of its precision.
    fn walked(&self, gpu: &Gpu, sampler: &Sampler, progress: Progress) -> Result<PositionField> {
        let walks = Walk::chain(&self.pairs, Accuracy::for_sizes(self.whole, self.whole))?;
        let pairs = walks.iter().map(|walk| PairOnGpu::new(gpu, walk)).collect::<Result<Vec<_>>>()?;
        let raster = sampler.raster(self.tile);
        let mut positions = Positions::zeroed(gpu, raster.count())?;
        positions.walk_raster(gpu, &pairs, &raster, progress)?;
        Ok(PositionField::Device(gpu.clone(), positions))
    }
}

impl PreviewRenderer for PhotoEasel {
    fn begin(&mut self, job: &Job, size: [u32; 2], draft: Option<Draft>) -> Result<Facts> {
        job.scene.validate()?;
        let (aspect, [width, height]) = (self.picture.aspect(), job.size.map(f64::from));
        let center = job
            .lens
            .center
            .as_ref()
            .map_or([aspect / 2.0, 0.5], |center| center.each_ref().map(Decimal::to_f64));
        let span = job.lens.span.as_ref().map_or(FIT_MARGIN * aspect.max(width / height), Decimal::to_f64);
        let warp = self.warp(&job.scene);
        let pairs = warp.warp_chain.pairs([aspect, 1.0], [aspect, 1.0])?;
        // Orbits and passes need all of the picture, so zooming in only magnifies theirs.
        let needs_all = job.passes.is_some() || !pairs.iter().all(SystemPair::has_addresses);
        let most = if needs_all {
            (f64::from(size[0]) * f64::from(size[1]) / aspect).sqrt()
        } else {
            MOST_SIDE / aspect.max(1.0)
        };
        let pixels_a_unit = (f64::from(size[0]) / span).min(most);
        let whole = [aspect, 1.0].map(|side| (side * pixels_a_unit).round().max(1.0) as u32);
        let (middle, reach) = ([center[0], 1.0 - center[1]], [span / 2.0, span / 2.0 * height / width]);
        let edge = |axis: usize, side: f64| (middle[axis] + side * reach[axis]) * pixels_a_unit;
        let origin = [0, 1].map(|axis| (edge(axis, -1.0) as u32).min(whole[axis] - 1));
        let seen = [0, 1]
            .map(|axis| (edge(axis, 1.0).ceil() as u32).clamp(origin[axis] + 1, whole[axis]) - origin[axis]);
        let tile = if needs_all { Tile::whole(whole) } else { Tile { origin, size: seen } };
        let [right, down] = [0, 1]
            .map(|axis| (f64::from(tile.origin[axis]) + f64::from(tile.size[axis]) / 2.0) / pixels_a_unit);
        let pixels = self.gpu.zeroed::<u32>(tile.pixels())?;
        self.work = Some(Work {
            warp,
            pairs: pairs.clone(),
            passes: job.passes,
            is_full: draft.is_none(),
            whole,
            tile,
            pixels,
        });
        Ok(Facts {
            frame: Some(frame(tile.size, [right, 1.0 - down], f64::from(tile.size[0]) / pixels_a_unit)),
            fitted: Some(frame(job.size, center, span)),
            pairs,
            ..Facts::of_pixels(tile.size)
        })
    }

    fn advance(&mut self, progress: Progress) -> Result<f64> {
        let (gpu, work) = (&self.gpu, self.work.as_ref().ok_or(Error::Cancelled)?);
        let photo = self.picture.copy(work.is_full);
        let texels = match &mut self.uploaded[usize::from(work.is_full)] {
            Some(texels) => texels,
            absent => absent.insert(PixelsOnGpu::upload(gpu, &photo.pixels)?),
        };
        let (source, finding) = (photo.pixels.size, progress.between(0.0, 0.7));
        let filter = if work.is_full { Filter::Area } else { Filter::Bilinear };
        let plain = Mapping::of_positions(source, work.whole, filter, Vec::new());
        let is_walked = work.pairs.iter().all(SystemPair::has_addresses)
            && !work.pairs.iter().all(|pair| pair.axes().is_some());
        let (field, mapping) = match work.passes {
            Some(passes) => (work.refined(gpu, source, passes, finding)?, plain),
            None if is_walked && !work.is_full => (work.walked(gpu, &plain.sampler, finding)?, plain),
            None => {
                let warp = Warp { size: Some(work.whole), filter, ..work.warp.clone() };
                let density = if work.is_full && work.tile.pixels() <= MOST_DENSE_PIXELS { 2 } else { 1 };
                let mapping = Mapping::new(
                    &Engine::Gpu(gpu.clone()),
                    &warp,
                    source,
                    density,
                    finding.between(0.0, 0.0),
                )?;
                (mapping.field(work.tile, finding)?, mapping)
            }
        };
        let (sampler, _) = mapping.settle(photo, work.warp.background);
        field.resample_on(gpu, texels, &sampler, work.tile, &work.pixels, progress.between(0.7, 1.0))?;
        Ok(1.0)
    }

    fn tonemap(&mut self, _done: f64) -> Result<wgpu::Buffer> {
        Ok(self.work.as_ref().ok_or(Error::Cancelled)?.pixels.clone())
    }

    fn capacity(&self, _: &Job) -> u64 {
        self.gpu.binding_limit() / 10
    }
}

//! A photograph that stays on the device while its transformation changes.

use super::texture::DevicePicture;
use crate::base::error::{Result, invalid};
use crate::base::progress::Progress;
use crate::geometry::Affine;
use crate::gpu::Gpu;
use crate::gpu::warp::{PairOnGpu, PixelsOnGpu, Positions, Refiner};
use crate::picture::{Photo, Pixels, Tile};
use crate::plan::warp::{Accuracy, Filter, Raster, Sampler, SystemPair, Walk};
use crate::render::Renderer;
use crate::render::engine::Engine;
use crate::render::warp::{Mapping, PositionField, Warp};

/// The most pixels of a picture whose area filter takes four samples for each.
const MOST_DENSE_PIXELS: usize = 1 << 21;

pub(crate) struct LivePhoto {
    gpu: Gpu,
    /// The photograph, less its pixels.
    header: Photo,
    pixels: PixelsOnGpu,
}

/// A rectangle of a transformed photograph, and how it is to be drawn.
pub(crate) struct WarpedTile {
    pub warp: Warp,
    /// Those of `warp`.
    pub pairs: Vec<SystemPair<2>>,
    /// With it, positions come from this many passes of the approximation algorithm.
    pub passes: Option<u32>,
    /// A draft gets the bilinear filter in place of the area filter, and is submitted all at once.
    pub is_draft: bool,
    /// Pixels of all of the transformed photograph, of which `tile` is a part.
    pub whole: [u32; 2],
    pub tile: Tile,
}

impl LivePhoto {
    /// Uploads a photograph of 8 bits a channel.
    pub fn new(renderer: &Renderer, photo: &Photo) -> Result<Self> {
        let gpu = renderer.texture_device()?;
        let header = photo.with_pixels(Pixels { words: Vec::new(), ..photo.pixels });
        Ok(Self { pixels: PixelsOnGpu::upload(&gpu, &photo.pixels)?, header, gpu })
    }

    /// Whether the device has lost work, after which only a new one can draw.
    pub fn has_failed(&self) -> bool {
        self.gpu.has_lost_work()
    }

    /// The most pixels of a tile.
    pub fn capacity(renderer: &Renderer) -> Result<u64> {
        Ok(renderer.texture_device()?.binding_limit() / 10)
    }

    pub fn draw(&self, part: &WarpedTile, progress: Progress) -> Result<DevicePicture> {
        let gpu = &if part.is_draft { self.gpu.without_waiting() } else { self.gpu.clone() };
        let (source, finding) = (self.header.pixels.size, progress.between(0.0, 0.7));
        let filter = if part.is_draft { Filter::Bilinear } else { Filter::Area };
        let plain = Mapping::of_positions(source, part.whole, filter, Vec::new());
        let is_walked = part.pairs.iter().all(SystemPair::has_addresses)
            && !part.pairs.iter().all(|pair| pair.axes().is_some());
        let (field, mapping) = match part.passes {
            Some(passes) => (part.refined(gpu, source, passes, finding)?, plain),
            None if is_walked && part.is_draft => (part.walked(gpu, &plain.sampler, finding)?, plain),
            None => {
                let warp = Warp { size: Some(part.whole), filter, ..part.warp.clone() };
                let density = if part.is_draft || part.tile.pixels() > MOST_DENSE_PIXELS { 1 } else { 2 };
                let engine = Engine::Gpu(gpu.clone());
                let mapping = Mapping::new(&engine, &warp, source, density, finding.between(0.0, 0.0))?;
                (mapping.field(part.tile, finding)?, mapping)
            }
        };
        let (sampler, result) = mapping.settle(&self.header, part.warp.background);
        // A plain mapping does not know the gaps that the pairs leave.
        let is_opaque = !result.has_alpha
            && part.pairs.iter().all(|pair| pair.to.fills && pair.to.to_system == Affine::identity());
        let pixels = gpu.zeroed::<u32>(part.tile.pixels())?;
        field.resample_on(gpu, &self.pixels, &sampler, part.tile, &pixels, progress.between(0.7, 1.0))?;
        Ok(DevicePicture { gpu: gpu.clone(), size: part.tile.size, pixels, is_opaque })
    }
}

impl WarpedTile {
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

//! The per-pixel algorithm: from a point of the target, by its address, to a point of the source.

use super::{PairOnGpu, Positions, RasterUniform};
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::gpu::{Bindings, Gpu, shader};
use crate::plan::warp::Raster;

/// What follows a pair's own source.
const SOURCE: &str = shader!("warp/shared/raster", "warp/per_pixel");

impl<const D: usize> Positions<D> {
    /// Runs an entry point of `per_pixel.wgsl` on every position.
    fn run(
        &self,
        gpu: &Gpu,
        pair: &PairOnGpu,
        entry: &str,
        more: &Bindings,
        progress: Progress,
    ) -> Result<()> {
        let bindings = [more, &[("positions", &self.buffer)]].concat();
        pair.walk_each(gpu, SOURCE, entry, &bindings, self.count, progress)
    }

    /// Takes the points that are here through each of a chain of walks.
    pub fn walk(&self, gpu: &Gpu, pairs: &[PairOnGpu], progress: Progress) -> Result<()> {
        pairs.iter().enumerate().try_for_each(|(index, pair)| {
            self.run(gpu, pair, "walk_points", &[], progress.part(index, pairs.len()))
        })
    }

    /// Takes the centres of a raster through each of a chain of walks. The buffer must have room
    /// for them, and may be used again for another raster.
    pub fn walk_raster(
        &mut self,
        gpu: &Gpu,
        pairs: &[PairOnGpu],
        raster: &Raster<D>,
        progress: Progress,
    ) -> Result<()> {
        let (uniform, share) = (gpu.uniform(&RasterUniform::from(raster))?, 1.0 / pairs.len() as f64);
        self.count = raster.count();
        self.run(gpu, &pairs[0], "walk_centers", &[("raster", &uniform)], progress.between(0.0, share))?;
        self.walk(gpu, &pairs[1..], progress.between(share, 1.0))
    }
}

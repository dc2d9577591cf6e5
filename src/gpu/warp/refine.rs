//! The approximation algorithm.

use wgpu::Buffer;

use super::{PairOnGpu, Positions, RasterUniform};
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::gpu::{Gpu, shader};
use crate::plan::warp::Raster;

pub(super) const SOURCE: &str = shader!("warp/shared/raster", "warp/refine");

/// A buffer of positions that each pass brings one symbol nearer to a pair's. The pair may change
/// between passes, as it does while a node is dragged. Its target must fill the cube.
pub(crate) struct Refiner<const D: usize> {
    pub positions: Positions<D>,
    earlier: Positions<D>,
    raster: Buffer,
    moved: Buffer,
}

impl<const D: usize> Refiner<D> {
    /// Starts from the identity, on a whole raster.
    pub fn new(gpu: &Gpu, raster: &Raster<D>) -> Result<Self> {
        let earlier = Positions::zeroed(gpu, raster.count())?;
        let centers: Vec<[f32; D]> =
            raster.centers(0).take(raster.count()).map(|point| point.map(|at| at as f32)).collect();
        let raster = gpu.uniform(&RasterUniform::from(raster))?;
        Ok(Self {
            positions: Positions::upload(gpu, &centers)?,
            earlier,
            raster,
            moved: gpu.zeroed::<u32>(1)?,
        })
    }

    pub fn pass(&mut self, gpu: &Gpu, pair: &PairOnGpu, tolerance: f64, progress: Progress) -> Result<()> {
        std::mem::swap(&mut self.positions, &mut self.earlier);
        gpu.clear(&self.moved)?;
        let tolerance = gpu.uniform(&(tolerance as f32))?;
        let bindings = [
            ("positions", &self.positions.buffer),
            ("earlier", &self.earlier.buffer),
            ("raster", &self.raster),
            ("moved", &self.moved),
            ("tolerance", &tolerance),
        ];
        pair.for_each(gpu, SOURCE, "refine", &bindings, self.positions.count, progress)
    }

    /// Whether the last pass moved any position by more than its `tolerance`.
    pub fn has_moved(&self, gpu: &Gpu) -> Result<bool> {
        Ok(gpu.read::<u32>(&self.moved, 1)?[0] != 0)
    }
}

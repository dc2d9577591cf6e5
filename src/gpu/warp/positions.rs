//! Positions in the source that stay on the device, and the per-pixel pass that finds them.

use std::array::from_fn;

use wgpu::Buffer;

use super::PairOnGpu;
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::gpu::{Bindings, Gpu, shader};
use crate::plan::warp::Raster;

/// `Raster` in `raster.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
pub(crate) struct RasterUniform {
    pub whole: [u32; 4],
    pub first: [u32; 4],
    pub size: [u32; 4],
}

impl<const D: usize> From<&Raster<D>> for RasterUniform {
    fn from(raster: &Raster<D>) -> Self {
        let padded = |values: [u32; D], last: u32| from_fn(|k| values.get(k).copied().unwrap_or(last));
        let whole = padded(raster.whole, raster.top_down.into());
        Self { whole, first: padded(raster.first, 0), size: padded(raster.size, 0) }
    }
}

/// An `array<Point>`: two floats for each in 2D, and four in 3D.
pub(crate) struct Positions<const D: usize> {
    pub buffer: Buffer,
    pub count: usize,
}

impl<const D: usize> Positions<D> {
    const STRIDE: usize = D.next_power_of_two();

    pub fn zeroed(gpu: &Gpu, count: usize) -> Result<Self> {
        Ok(Self { buffer: gpu.zeroed::<f32>(count * Self::STRIDE)?, count })
    }

    pub fn upload(gpu: &Gpu, points: &[[f32; D]]) -> Result<Self> {
        let padded =
            |point: &[f32; D]| point.iter().copied().chain([0.0]).take(Self::STRIDE).collect::<Vec<_>>();
        let buffer = match D {
            2 => gpu.storage(points.as_flattened())?,
            _ => gpu.storage(&points.iter().flat_map(padded).collect::<Vec<_>>())?,
        };
        Ok(Self { buffer, count: points.len() })
    }

    pub fn read(&self, gpu: &Gpu) -> Result<Vec<[f32; D]>> {
        let floats = gpu.read::<f32>(&self.buffer, self.count * Self::STRIDE)?;
        Ok(floats.chunks_exact(Self::STRIDE).map(|point| from_fn(|axis| point[axis])).collect())
    }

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
        pair.for_each(gpu, shader!("warp/raster", "warp/per_pixel"), entry, &bindings, self.count, progress)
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

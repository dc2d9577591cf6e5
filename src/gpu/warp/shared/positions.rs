//! Positions in the source that stay on the device.

use std::array::from_fn;

use wgpu::Buffer;

use crate::base::error::Result;

use crate::gpu::Gpu;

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
}

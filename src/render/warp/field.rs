//! Where a tile's pixels come from, and the picture that they come from.

use std::borrow::Cow;

use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::cpu;
use crate::cpu::warp::SourceCoordinates;
use crate::gpu::warp::{PixelsOnGpu, Positions};
use crate::gpu::{self, Gpu};
use crate::picture::{Pixels, Tile};
use crate::plan::warp::{Footprint, Sampler};
use crate::render::engine::Engine;

/// A source picture where a backend can read it.
pub(crate) enum SourcePicture<'a> {
    Host(&'a Pixels),
    Device(Gpu, PixelsOnGpu),
}

impl<'a> SourcePicture<'a> {
    /// A picture that is too large for one of the GPU's buffers stays on the host.
    pub fn new(engine: &Engine, pixels: &'a Pixels, progress: Progress) -> Result<Self> {
        match engine {
            Engine::Gpu(gpu) if 4 * pixels.words.len() as u64 <= gpu.binding_limit() => {
                return Ok(Self::Device(gpu.clone(), PixelsOnGpu::upload(gpu, pixels)?));
            }
            Engine::Gpu(_) => {
                progress.warn("the picture is larger than a buffer of this GPU, so the CPU reads it")
            }
            Engine::Cpu => {}
        }
        Ok(Self::Host(pixels))
    }
}

/// The places in the source of one tile's pixels.
pub(crate) enum PositionField {
    /// For each column of the tile, and each row.
    Axes([Vec<Footprint>; 2]),
    /// For each sample of [`Sampler::raster`].
    Host(Vec<[f32; 2]>),
    Device(Gpu, Positions<2>),
}

impl PositionField {
    /// The samples' positions, unless the field is of axes.
    pub fn positions(&self) -> Result<Cow<'_, [[f32; 2]]>> {
        Ok(match self {
            Self::Axes(_) => Cow::Borrowed(&[]),
            Self::Host(positions) => Cow::Borrowed(positions),
            Self::Device(gpu, positions) => Cow::Owned(positions.read(gpu)?),
        })
    }

    /// Fills `words` with the pixels of the tile that the field was made for.
    pub fn resample(
        &self,
        source: &SourcePicture,
        sampler: &Sampler,
        tile: Tile,
        words: &mut [u32],
        progress: Progress,
    ) -> Result<()> {
        match source {
            SourcePicture::Host(pixels) => {
                let (positions, raster) = (self.positions()?, sampler.raster(tile));
                let places = if let Self::Axes(spans) = self {
                    SourceCoordinates::Axes(spans)
                } else {
                    SourceCoordinates::Samples(&positions, &raster)
                };
                cpu::warp::resample(pixels, sampler, places, tile, words, progress)
            }
            SourcePicture::Device(gpu, pixels) => {
                let out = gpu.zeroed::<u32>(words.len())?;
                self.resample_on(gpu, pixels, sampler, tile, &out, progress)?;
                gpu.read_into(&out, words)
            }
        }
    }

    /// Writes the tile's pixels into a buffer, in the source's format, and reads nothing back.
    pub fn resample_on(
        &self,
        gpu: &Gpu,
        source: &PixelsOnGpu,
        sampler: &Sampler,
        tile: Tile,
        out: &wgpu::Buffer,
        progress: Progress,
    ) -> Result<()> {
        use gpu::warp::SourceCoordinates::{Axes, Samples};
        let places = match self {
            Self::Axes(spans) => Axes(&gpu.storage(&spans.concat())?),
            Self::Host(positions) => Samples(&Positions::upload(gpu, positions)?.buffer),
            Self::Device(_, positions) => Samples(&positions.buffer),
        };
        gpu::warp::resample(gpu, source, sampler, places, tile, out, progress)
    }
}

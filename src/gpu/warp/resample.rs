//! Resampling a picture at the positions of a field.

use wgpu::Buffer;

use super::RasterUniform;
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::gpu::{Gpu, shader};
use crate::picture::{PixelFormat, Pixels, Tile};
use crate::plan::warp::{Filter, Sampler};

/// A picture's words in a storage buffer, which unlike a texture has no limit on its sides.
#[derive(Clone)]
pub(crate) struct PixelsOnGpu {
    pub buffer: Buffer,
    pub format: PixelFormat,
}

impl PixelsOnGpu {
    pub fn upload(gpu: &Gpu, pixels: &Pixels) -> Result<Self> {
        Ok(Self { buffer: gpu.storage(&pixels.words)?, format: pixels.format })
    }
}

/// Where the pixels of a tile come from.
#[derive(Clone, Copy)]
pub(crate) enum SourceCoordinates<'a> {
    /// A `Footprint` for each column of the tile, and then for each row.
    Axes(&'a Buffer),
    /// A position for each cell of [`Sampler::raster`].
    Samples(&'a Buffer),
}

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
pub(super) struct SamplerUniform {
    pub background: [f32; 4],
    pub source: [u32; 2],
    pub origin: [u32; 2],
    pub size: [u32; 2],
    pub nominal: [f32; 2],
    pub widest: f32,
    pub taps: u32,
    pub has_still_parts: u32,
    padding: u32,
}

pub(super) fn source(format: PixelFormat, filter: Filter, density: u32) -> String {
    let code =
        shader!("warp/shared/plane", "shared/batch", "shared/srgb", "warp/shared/raster", "warp/resample");
    let (words, filter) = (format.words(), filter as u32);
    format!(
        "{code}const FAR = 1e6;\nconst WORDS = {words}u;\nconst FILTER = {filter}u;\nconst DENSITY = {density}u;\n"
    )
}

/// Writes the pixels of a tile into `out`, by rows and in the picture's format.
pub(crate) fn resample(
    gpu: &Gpu,
    picture: &PixelsOnGpu,
    sampler: &Sampler,
    places: SourceCoordinates,
    tile: Tile,
    out: &Buffer,
    progress: Progress,
) -> Result<()> {
    let (entry, places) = match places {
        SourceCoordinates::Axes(spans) => ("resample_axes", spans),
        SourceCoordinates::Samples(positions) => ("resample_samples", positions),
    };
    let kernel = gpu.kernel(&source(picture.format, sampler.filter, sampler.density), entry)?;
    let Sampler { background, source, nominal, widest, taps, .. } = *sampler;
    let (origin, size, has_still_parts) = (tile.origin, tile.size, sampler.has_still_parts.into());
    let parameters = gpu.uniform(&SamplerUniform {
        background,
        source,
        origin,
        size,
        nominal,
        widest,
        taps,
        has_still_parts,
        padding: 0,
    })?;
    let raster = gpu.uniform(&RasterUniform::from(&sampler.raster(tile)))?;
    let bindings = [
        ("parameters", &parameters),
        ("raster", &raster),
        ("texels", &picture.buffer),
        ("places", places),
        ("pixels", out),
    ];
    gpu.for_each(&kernel, &bindings, tile.pixels(), progress)
}

//! Fractal transformations on the GPU.

mod chaos;
mod orbit;
mod per_pixel;
mod refine;
mod resample;
mod search;
mod shared;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;

pub(crate) use chaos::ClaimBuffer;
pub(crate) use refine::Refiner;
pub(crate) use resample::{PixelsOnGpu, SourceCoordinates, resample};
pub(crate) use shared::pair::PairOnGpu;
pub(crate) use shared::positions::Positions;
use shared::raster::RasterUniform;

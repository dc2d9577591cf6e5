//! Fractal transformations in WGSL.

mod chaos;
mod pair;
mod positions;
mod refine;
mod resample;
#[cfg(test)]
mod tests;

pub(crate) use chaos::ClaimBuffer;
pub(crate) use pair::PairOnGpu;
pub(crate) use positions::{Positions, RasterUniform};
pub(crate) use refine::Refiner;
pub(crate) use resample::{PixelsOnGpu, Places, resample};

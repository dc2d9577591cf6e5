//! Fractal transformations in WGSL.

mod pair;
mod positions;
#[cfg(test)]
mod tests;

pub(crate) use pair::PairOnGpu;
pub(crate) use positions::{Positions, RasterUniform};

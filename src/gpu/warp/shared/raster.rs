//! The uniform of `warp/shared/raster.wgsl`.

use std::array::from_fn;

use crate::plan::warp::Raster;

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

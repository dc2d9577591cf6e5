//! flam3's density estimation, as a gather. Its kernels are compiled with those of `tone`.

use wgpu::Buffer;

use super::{Bindings, Gpu};
use crate::base::error::Result;
use crate::picture::BinWindow;
use crate::plan::Estimator;

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct EstimatorUniform {
    exponent: f32,
    scale: f32,
    neighbours: u32,
    splat_count: u32,
    block_reach: u32,
}

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct SplatBlock {
    spreading: [u32; 2],
    widest_squared: f32,
    padding: u32,
}

/// Fills `light` for each bin of the window. `run` takes an entry point, its number of invocations, and
/// the buffers that it needs beside those of `tone`.
pub(super) fn estimate(
    gpu: &Gpu,
    estimator: &Estimator,
    window: BinWindow,
    light: &Buffer,
    run: impl Fn(&str, usize, &Bindings) -> Result<()>,
) -> Result<()> {
    let blocks = window.size.map(|side| side.div_ceil(8) as usize).into_iter().product();
    let parameters = EstimatorUniform {
        exponent: estimator.exponent,
        scale: estimator.scale,
        neighbours: estimator.neighbours,
        splat_count: estimator.splats.len() as u32,
        block_reach: estimator.reach().div_ceil(8),
    };
    let buffers = [
        ("estimator", &gpu.uniform(&parameters)?),
        ("splats", &gpu.storage(&estimator.splats)?),
        ("sources", &gpu.zeroed::<[f32; 4]>(window.bins())?),
        ("radii", &gpu.zeroed::<f32>(window.bins())?),
        ("blocks", &gpu.zeroed::<SplatBlock>(blocks)?),
        ("light", light),
    ];
    run("choose_splats", window.bins(), &buffers)?;
    run("measure_blocks", blocks, &buffers)?;
    run("estimate", 64 * blocks, &buffers)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::check::assert_layout;
    use crate::gpu::tone::SOURCE;
    use crate::plan::Splat;

    #[test]
    fn the_shader_is_laid_out_as_the_host_is() {
        let source = &crate::gpu::histogram::BinLayout::Wide.reader(SOURCE);
        assert_layout!(source, EstimatorUniform { exponent, scale, neighbours, splat_count, block_reach });
        assert_layout!(source, Splat { radius_squared, gain });
        assert_layout!(source, SplatBlock { spreading, widest_squared });
    }
}

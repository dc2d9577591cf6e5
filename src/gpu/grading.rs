//! What is done to a pixel after gamma: a gradient behind it, saturation and curves.

use wgpu::Buffer;

use super::{Gpu, shader};
use crate::base::error::Result;
use crate::plan::Grading;

/// Tone mapping with these steps.
pub(super) const SOURCE: &str = shader!("shared/batch", "shared/opaque", "shared/srgb", "tone", "grading");

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct GradingUniform {
    corners: [[f32; 4]; 4],
    bulge: [f32; 3],
    saturation: f32,
    first_pixel: [u32; 2],
    step: [f32; 2],
    steps: f32,
    padding: [u32; 3],
}

/// For the tile that begins at `first_pixel` of the picture.
pub(super) fn buffers(
    gpu: &Gpu,
    grading: &Grading,
    first_pixel: [u32; 2],
) -> Result<[(&'static str, Buffer); 2]> {
    let uniform = GradingUniform {
        corners: grading.gradient.corners.map(|[red, green, blue]| [red, green, blue, 0.0]),
        bulge: grading.gradient.bulge,
        saturation: grading.saturation,
        first_pixel,
        step: grading.gradient.step,
        steps: (grading.curves.len() - 1) as f32,
        padding: [0; 3],
    };
    Ok([("grading", gpu.uniform(&uniform)?), ("curves", gpu.storage(&grading.curves[..])?)])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::check::{assert_layout, assert_portable};
    use crate::gpu::histogram::BinLayout;

    #[test]
    fn the_shader_is_portable_and_laid_out_as_the_host_is() {
        let source = &BinLayout::Wide.reader(SOURCE);
        assert_portable(source);
        assert_layout!(source, GradingUniform { corners, bulge, saturation, first_pixel, step, steps });
    }
}

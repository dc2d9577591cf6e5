//! Deferred shading of the G-buffer, with a shadow map, screen-space ambient occlusion and supersampling.

use wgpu::Buffer;

use super::ResidentSubject;
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::gpu::shared::projection::{Affine3Rows, ProjectionUniform, rows};
use crate::gpu::{Gpu, shader};
use crate::picture::Pixels;
use crate::plan::solid::{ShadingSetup, Surface};

const SOURCE: &str = shader!("shared/batch", "shared/projection", "shared/srgb", "solid/shading");

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct ShadingUniform {
    eye: ProjectionUniform,
    sun: ProjectionUniform,
    to_sun: Affine3Rows,
    background: [f32; 4],
    width: u32,
    oversample: u32,
    format: u32,
    padding: u32,
}

/// The buffers of a shaded picture. They are kept from one picture to the next.
#[derive(Default)]
pub(crate) struct ShadingBuffers {
    g_buffer: Option<Buffer>,
    shadow_map: Option<Buffer>,
    pixels: Option<Buffer>,
}

/// The buffer in `slot`, replaced first if it is too small for `length` elements.
fn at_least<'a, T: bytemuck::Pod>(
    gpu: &Gpu,
    slot: &'a mut Option<Buffer>,
    length: usize,
) -> Result<&'a Buffer> {
    let kept = slot.take().filter(|buffer| buffer.size() >= (length * size_of::<T>()) as u64);
    Ok(slot.insert(kept.map_or_else(|| gpu.zeroed::<T>(length), Ok)?))
}

impl ShadingBuffers {
    /// Draws, and returns the buffer that holds the picture's rows from the top.
    pub fn draw(
        &mut self,
        gpu: &Gpu,
        subject: &mut ResidentSubject,
        setup: &ShadingSetup,
        progress: Progress,
    ) -> Result<&Buffer> {
        let g_buffer = at_least::<Surface>(gpu, &mut self.g_buffer, setup.eye.samples())?;
        let shadow_map = at_least::<Surface>(gpu, &mut self.shadow_map, setup.sun.samples())?;
        let pixels = at_least::<u32>(gpu, &mut self.pixels, setup.pixels() * setup.format.words())?;
        subject.find_surfaces(gpu, &setup.sun, shadow_map, progress.between(0.0, 0.15))?;
        subject.find_surfaces(gpu, &setup.eye, g_buffer, progress.between(0.15, 0.6))?;
        let uniform = gpu.uniform(&ShadingUniform {
            eye: ProjectionUniform::from(&setup.eye),
            sun: ProjectionUniform::from(&setup.sun),
            to_sun: rows(&setup.to_sun),
            background: setup.background,
            width: setup.size[0],
            oversample: setup.oversample,
            format: setup.format as u32,
            padding: 0,
        })?;
        let bindings =
            [("setup", &uniform), ("g_buffer", g_buffer), ("shadow_map", shadow_map), ("pixels", pixels)];
        gpu.for_each(&gpu.kernel(SOURCE, "shade")?, &bindings, setup.pixels(), progress.between(0.6, 1.0))?;
        Ok(pixels)
    }

    /// Draws, and reads the picture back.
    pub fn picture(
        &mut self,
        gpu: &Gpu,
        subject: &mut ResidentSubject,
        setup: &ShadingSetup,
        progress: Progress,
    ) -> Result<Pixels> {
        let mut pixels = Pixels::new(setup.size, setup.format)?;
        gpu.read_into(self.draw(gpu, subject, setup, progress)?, &mut pixels.words)?;
        Ok(pixels)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::check::{assert_layout, assert_portable};

    #[test]
    fn the_shader_is_portable_and_laid_out_as_the_host_is() {
        assert_portable(SOURCE);
        assert_layout!(SOURCE, ShadingUniform { eye, sun, to_sun, background, width, oversample, format });
        assert_layout!(SOURCE, Surface { z, normal, color });
    }
}

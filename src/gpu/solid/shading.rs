//! Lighting what the eye sees.

use wgpu::Buffer;

use super::ResidentSubject;
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::gpu::shared::projection::{Rows, Shot, rows};
use crate::gpu::{Gpu, shader};
use crate::picture::Pixels;
use crate::plan::solid::{self, Surface};

const SOURCE: &str = shader!("shared/batch", "shared/projection", "shared/srgb", "solid/shading");

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct Stage {
    eye: Shot,
    sun: Shot,
    to_sun: Rows,
    background: [f32; 4],
    width: u32,
    oversample: u32,
    format: u32,
    padding: u32,
}

/// The buffers of a shaded picture. They are kept from one picture to the next.
#[derive(Default)]
pub(crate) struct ShadingBuffers {
    seen: Option<Buffer>,
    sunlit: Option<Buffer>,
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
        stage: &solid::ShadingSetup,
        progress: Progress,
    ) -> Result<&Buffer> {
        let seen = at_least::<Surface>(gpu, &mut self.seen, stage.eye.samples())?;
        let sunlit = at_least::<Surface>(gpu, &mut self.sunlit, stage.sun.samples())?;
        let pixels = at_least::<u32>(gpu, &mut self.pixels, stage.pixels() * stage.format.words())?;
        subject.find_surfaces(gpu, &stage.sun, sunlit, progress.between(0.0, 0.15))?;
        subject.find_surfaces(gpu, &stage.eye, seen, progress.between(0.15, 0.6))?;
        let uniform = gpu.uniform(&Stage {
            eye: Shot::from(&stage.eye),
            sun: Shot::from(&stage.sun),
            to_sun: rows(&stage.to_sun),
            background: stage.background,
            width: stage.size[0],
            oversample: stage.oversample,
            format: stage.format as u32,
            padding: 0,
        })?;
        let bindings = [("stage", &uniform), ("seen", seen), ("sunlit", sunlit), ("pixels", pixels)];
        gpu.for_each(&gpu.kernel(SOURCE, "light")?, &bindings, stage.pixels(), progress.between(0.6, 1.0))?;
        Ok(pixels)
    }

    /// Draws, and reads the picture back.
    pub fn picture(
        &mut self,
        gpu: &Gpu,
        subject: &mut ResidentSubject,
        stage: &solid::ShadingSetup,
        progress: Progress,
    ) -> Result<Pixels> {
        let mut pixels = Pixels::new(stage.size, stage.format)?;
        gpu.read_into(self.draw(gpu, subject, stage, progress)?, &mut pixels.words)?;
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
        assert_layout!(SOURCE, Stage { eye, sun, to_sun, background, width, oversample, format });
        assert_layout!(SOURCE, Surface { z, normal, color });
    }
}

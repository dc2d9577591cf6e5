//! Tone mapping: from a histogram to light by log density, through the filter that ends supersampling,
//! and by gamma to pixels.

use wgpu::Buffer;

use super::histogram::{BinLayout, DeviceHistogram};
use super::{Bindings, Gpu, density_estimation, shader};
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::picture::{PixelFormat, Pixels, Tile};
use crate::plan::{FULL_WEIGHT, ToneCurve};
use crate::scene::Background;

pub(super) const SOURCE: &str = shader!("shared/batch", "shared/srgb", "tone", "density_estimation");

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct ToneUniform {
    background: [f32; 4],
    density_per_weight: f32,
    brightness: f32,
    ceiling: f32,
    power: f32,
    gamma_threshold: f32,
    vibrancy: f32,
    highlight_power: f32,
    width: u32,
    across: u32,
    oversample: u32,
    margin: u32,
    tap_count: u32,
    format: u32,
    down: u32,
    period: [u32; 2],
}

/// A tile's pixels on the device, where a window can show them without reading them back.
pub(crate) struct OutputBuffer {
    pub size: [u32; 2],
    pub format: PixelFormat,
    /// Laid out as [`Pixels::words`].
    pub pixels: Buffer,
}

impl OutputBuffer {
    pub fn new(gpu: &Gpu, size: [u32; 2], format: PixelFormat) -> Result<Self> {
        Ok(Self { size, format, pixels: gpu.zeroed::<u32>(Tile::whole(size).pixels() * format.words())? })
    }

    /// Makes the pixels of the tile whose window the histogram covers, and leaves that as it is.
    pub fn tonemap(&self, gpu: &Gpu, histogram: &DeviceHistogram, tone_curve: &ToneCurve) -> Result<()> {
        let (window, width) = (histogram.window, self.size[0]);
        let tone = gpu.uniform(&ToneUniform {
            background: match tone_curve.background {
                Background::Solid(color) => {
                    let [red, green, blue] = color.to_unit().map(|channel| channel as f32);
                    [red, green, blue, 1.0]
                }
                Background::Transparent => [0.0; 4],
            },
            density_per_weight: (tone_curve.density_per_hit / FULL_WEIGHT as f64) as f32,
            brightness: tone_curve.brightness as f32,
            ceiling: tone_curve.ceiling as f32,
            power: 1.0 / tone_curve.gamma as f32,
            gamma_threshold: tone_curve.gamma_threshold as f32,
            vibrancy: tone_curve.vibrancy as f32,
            highlight_power: tone_curve.highlight_power as f32,
            width,
            across: window.size[0],
            oversample: tone_curve.oversample,
            margin: (window.size[0] - width * tone_curve.oversample) / 2,
            tap_count: tone_curve.taps.len() as u32,
            format: self.format as u32,
            down: window.size[1],
            period: tone_curve.period.unwrap_or([0; 2]),
        })?;
        let run = |entry: &str, items: usize, more: &Bindings| {
            let bindings =
                [&histogram.bindings(), &[("tone", &tone), ("pixels", &self.pixels)][..], more].concat();
            gpu.for_each(
                &gpu.kernel(&BinLayout::of(gpu).reader(SOURCE), entry)?,
                &bindings,
                items,
                Progress::new(&()),
            )
        };
        let pixels = Tile::whole(self.size).pixels();
        if self.format == PixelFormat::Hits {
            run("count_hits", pixels, &[])
        } else if window.size == self.size {
            run("tonemap_bins", pixels, &[])
        } else {
            let (light, taps) = (gpu.zeroed::<[f32; 4]>(window.bins())?, gpu.storage(&tone_curve.taps)?);
            if let Some(estimator) = &tone_curve.estimator {
                density_estimation::estimate(gpu, estimator, window, &light, run)?;
            } else {
                run("illuminate", window.bins(), &[("light", &light)])?;
            }
            run("tonemap", pixels, &[("light", &light), ("taps", &taps)])
        }
    }

    pub fn read(&self, gpu: &Gpu) -> Result<Pixels> {
        let mut pixels = Pixels::new(self.size, self.format)?;
        gpu.read_into(&self.pixels, &mut pixels.words)?;
        Ok(pixels)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::check::{assert_layout, assert_portable};

    #[test]
    fn the_shader_is_portable_and_laid_out_as_the_host_is() {
        assert_portable(&BinLayout::Packed.reader(SOURCE));
        let source = &BinLayout::Wide.reader(SOURCE);
        assert_portable(source);
        assert_layout!(
            source,
            ToneUniform {
                background,
                density_per_weight,
                brightness,
                ceiling,
                power,
                gamma_threshold,
                vibrancy,
                highlight_power,
                width,
                across,
                oversample,
                margin,
                tap_count,
                format,
                down,
                period,
            }
        );
    }
}

//! Tone mapping: from a histogram to light by log density, through the filter that ends supersampling,
//! and by gamma to pixels.

use wgpu::Buffer;

use super::density_estimation::{DensityEstimation, most_taps};
use super::histogram::{BinLayout, DeviceHistogram};
use super::{Bindings, Gpu, grading, shader};
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::picture::{PixelFormat, Pixels, Tile};
use crate::plan::{Estimator, FULL_WEIGHT, RadialFilter, ToneCurve};
use crate::scene::Background;

/// Tone mapping with no grading.
pub(super) const SOURCE: &str = concat!(
    shader!("shared/batch", "shared/opaque", "shared/srgb", "tone"),
    "fn backdrop(pixel: u32) -> vec3f { return tone.background.rgb; }\n",
    "fn grade(color: vec3f) -> vec3f { return color; }\n",
);

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct ToneUniform {
    background: [f32; 4],
    balance: [f32; 3],
    coverage: f32,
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
    tap_count: u32,
    inset: u32,
    format: u32,
    glow: f32,
    period: [u32; 2],
}

/// Runs an entry point of a source for a number of items, with the histogram and `tone` bound besides.
pub(super) type Run<'a> = dyn Fn(&str, &str, usize, &Bindings) -> Result<()> + 'a;

/// All that decides how bins become filtered light.
#[derive(PartialEq)]
struct FilterSettings {
    taps: Vec<f32>,
    radial_filter: Option<RadialFilter>,
    oversample: u32,
    estimator: Option<Estimator>,
}

/// The tables and buffers that lie between a histogram and its pixels.
struct Filters {
    settings: FilterSettings,
    /// With the buffer that it fills, unless it does the filtering too and so fills `light`.
    estimation: Option<(DensityEstimation, Option<Buffer>)>,
    /// Cells along a pixel's side, and the filter that is left for `tone.wgsl`.
    oversample: u32,
    tap_count: u32,
    /// For a radial filter, these are its weights, and there is no `light`.
    taps: Buffer,
    light: Buffer,
    light_length: usize,
}

impl Filters {
    fn new(gpu: &Gpu, size: [u32; 2], settings: FilterSettings) -> Result<Self> {
        let (whole, none) = ((&settings.taps[..], settings.oversample), (&[1.0][..], 1));
        let radial = settings.radial_filter.as_ref();
        let is_folded = settings.estimator.is_some()
            && radial.is_none()
            && settings.taps.len() <= most_taps(settings.oversample);
        let (folded, (taps, oversample)) = if is_folded { (whole, none) } else { (none, whole) };
        let tap_count = radial.map_or(taps.len() as u32, |filter| filter.side);
        let cells = size.map(|side| (side - 1) * oversample + tap_count);
        let estimation = |estimator| -> Result<_> {
            let own = (!is_folded).then(|| gpu.zeroed::<[f32; 4]>(Tile::whole(cells).pixels()));
            Ok((DensityEstimation::new(gpu, estimator, folded.0, folded.1, cells)?, own.transpose()?))
        };
        let light_length = if radial.is_some() { 1 } else { cells[0] as usize * size[1] as usize };
        Ok(Self {
            estimation: settings.estimator.as_ref().map(estimation).transpose()?,
            oversample,
            tap_count,
            taps: gpu.storage(radial.map_or(taps, |filter| filter.weights.as_flattened()))?,
            light: gpu.zeroed::<[f32; 4]>(light_length)?,
            light_length,
            settings,
        })
    }

    /// Fills `light`. The first pixel's filter begins at the bin `inset` along either axis.
    fn filter_down(&self, gpu: &Gpu, inset: u32, run: &Run) -> Result<()> {
        let buffers = [("light", &self.light), ("taps", &self.taps)];
        match &self.estimation {
            None => run(SOURCE, "filter_bins_down", self.light_length, &buffers),
            Some((estimation, None)) => estimation.estimate(gpu, inset, &self.light, run),
            Some((estimation, Some(estimated))) => {
                estimation.estimate(gpu, inset, estimated, run)?;
                let buffers = [&buffers[..], &[("estimated", estimated)]].concat();
                run(SOURCE, "filter_estimated_down", self.light_length, &buffers)
            }
        }
    }
}

/// A tile's pixels on the device, where a window can show them without reading them back.
pub(crate) struct OutputBuffer {
    pub size: [u32; 2],
    pub format: PixelFormat,
    /// Laid out as [`Pixels::words`].
    pub pixels: Buffer,
    /// Those of the last picture, which the next one uses again if it can.
    filters: Option<Filters>,
}

impl OutputBuffer {
    pub fn new(gpu: &Gpu, size: [u32; 2], format: PixelFormat) -> Result<Self> {
        let pixels = gpu.zeroed::<u32>(Tile::whole(size).pixels() * format.words())?;
        Ok(Self { size, format, pixels, filters: None })
    }

    fn prepare_filters(&mut self, gpu: &Gpu, tone_curve: &ToneCurve) -> Result<()> {
        let ToneCurve { taps, radial_filter, oversample, estimator, .. } = tone_curve.clone();
        let settings = FilterSettings { taps, radial_filter, oversample, estimator };
        // Buffers that do not serve are freed before others are made.
        self.filters = match self.filters.take().filter(|filters| filters.settings == settings) {
            None => Some(Filters::new(gpu, self.size, settings)?),
            kept => kept,
        };
        Ok(())
    }

    /// Makes the pixels of the tile whose window the histogram covers, and leaves that as it is.
    pub fn tonemap(&mut self, gpu: &Gpu, histogram: &DeviceHistogram, tone_curve: &ToneCurve) -> Result<()> {
        let (window, width) = (histogram.window, self.size[0]);
        let is_filtered = self.format != PixelFormat::Hits && window.size != self.size;
        if is_filtered {
            self.prepare_filters(gpu, tone_curve)?;
        }
        let filters = self.filters.as_ref().filter(|_| is_filtered);
        let (oversample, tap_count) = (tone_curve.oversample, tone_curve.filter_side());
        let inset = (window.size[0] - (width - 1) * oversample - tap_count) / 2;
        let tone = gpu.uniform(&ToneUniform {
            background: match tone_curve.background {
                Background::Solid(color) => {
                    let [red, green, blue] = color.to_unit().map(|channel| channel as f32);
                    [red, green, blue, 1.0]
                }
                Background::Transparent => [0.0; 4],
            },
            balance: tone_curve.balance.map(|factor| factor as f32),
            coverage: tone_curve.coverage as f32,
            density_per_weight: (tone_curve.density_per_hit / FULL_WEIGHT as f64) as f32,
            brightness: tone_curve.brightness as f32,
            ceiling: tone_curve.ceiling as f32,
            power: 1.0 / tone_curve.gamma as f32,
            gamma_threshold: tone_curve.gamma_threshold as f32,
            vibrancy: tone_curve.vibrancy as f32,
            highlight_power: tone_curve.highlight_power as f32,
            width,
            across: window.size[0],
            oversample: filters.map_or(oversample, |filters| filters.oversample),
            tap_count: filters.map_or(tap_count, |filters| filters.tap_count),
            inset,
            format: self.format as u32,
            glow: tone_curve.glow as f32,
            period: tone_curve.period.unwrap_or(window.size),
        })?;
        let first_pixel = tone_curve.first_pixel(window, self.size);
        let graded =
            tone_curve.grading.as_ref().map(|steps| grading::buffers(gpu, steps, first_pixel)).transpose()?;
        let run = |source: &str, entry: &str, items: usize, more: &Bindings| {
            let bindings =
                [&histogram.bindings(), &[("tone", &tone), ("pixels", &self.pixels)][..], more].concat();
            let kernel = gpu.kernel(&BinLayout::of(gpu).reader(source), entry)?;
            gpu.for_each(&kernel, &bindings, items, Progress::new(&()))
        };
        let pixels = Tile::whole(self.size).pixels();
        let finish = |entry: &str, more: &Bindings| match &graded {
            None => run(SOURCE, entry, pixels, more),
            Some(buffers) => {
                let buffers = buffers.each_ref().map(|(name, buffer)| (*name, buffer));
                run(grading::SOURCE, entry, pixels, &[more, &buffers[..]].concat())
            }
        };
        match filters {
            None if self.format == PixelFormat::Hits => run(SOURCE, "count_hits", pixels, &[]),
            None => finish("tonemap_bins", &[]),
            Some(filters) if tone_curve.radial_filter.is_some() => {
                let weights = ("radial_weights", &filters.taps);
                let Some((estimation, Some(estimated))) = &filters.estimation else {
                    return finish("tonemap_around_bins", &[weights]);
                };
                estimation.estimate(gpu, inset, estimated, &run)?;
                finish("tonemap_around_estimated", &[weights, ("estimated", estimated)])
            }
            Some(filters) => {
                filters.filter_down(gpu, inset, &run)?;
                finish("tonemap", &[("light", &filters.light), ("taps", &filters.taps)])
            }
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
                balance,
                coverage,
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
                tap_count,
                inset,
                format,
                glow,
                period,
            }
        );
    }
}

//! Tone mapping: from a histogram to light by log density, through the filter that ends
//! supersampling, and by gamma to pixels.

use std::array::from_fn;

use rayon::prelude::*;

use super::density_estimation::{BinGroup, LightBands};
use super::grading::{backdrop, grade};
use crate::base::error::Result;
use crate::picture::srgb::to_linear;
use crate::picture::{HostHistogram, PixelFormat, Pixels};
use crate::plan::{FULL_WEIGHT, RadialFilter, ToneCurve};
use crate::scene::Background;

/// Rows of bins that are lit and filtered together, while they are in the cache.
const BAND: usize = 64;

/// A bin's mean colour times its light, and its light.
pub(super) type BinLight = [f32; 4];

/// A window's bins. Those of a tile repeat.
#[derive(Clone, Copy)]
pub(super) struct WrappedBins<'a> {
    histogram: &'a HostHistogram,
    pub size: [usize; 2],
    period: [usize; 2],
}

impl<'a> WrappedBins<'a> {
    pub fn new(histogram: &'a HostHistogram, tone_curve: &ToneCurve) -> Self {
        let size = histogram.window.size;
        let [size, period] =
            [size, tone_curve.period.unwrap_or(size)].map(|sides| sides.map(|side| side as usize));
        Self { histogram, size, period }
    }

    #[inline(always)]
    pub fn sums_of(&self, x: usize, y: usize) -> [u64; 4] {
        let fold = |place: usize, period: usize| if place < period { place } else { place % period };
        self.histogram.get(fold(y, self.period[1]) * self.size[0] + fold(x, self.period[0]))
    }
}

#[inline]
pub(super) fn light_of(sums: [u64; 4], tone_curve: &ToneCurve) -> BinLight {
    if sums[3] == 0 {
        return [0.0; 4];
    }
    let sums = sums.map(|sum| sum as i64 as f32);
    let density = sums[3] * (tone_curve.density_per_hit / FULL_WEIGHT as f64) as f32;
    let mut light = tone_curve.brightness as f32 * density.ln_1p();
    if tone_curve.glow != 0.0 {
        light += tone_curve.glow as f32 / (1.0 + sums[3] / FULL_WEIGHT as f32);
    }
    let light = light.min(tone_curve.ceiling as f32);
    sums.map(|sum| sum * (light / sums[3]))
}

/// The pixels of the tile, `size` large, whose window the histogram covers.
pub(crate) fn tonemap(
    histogram: &HostHistogram,
    tone_curve: &ToneCurve,
    size: [u32; 2],
    format: PixelFormat,
) -> Result<Pixels> {
    let mut pixels = Pixels::new(size, format)?;
    let (bins, oversample) = (WrappedBins::new(histogram, tone_curve), tone_curve.oversample as usize);
    let margin = (bins.size[0] - size[0] as usize * oversample) / 2;
    if format == PixelFormat::Hits {
        let own = |pixel: usize| margin + pixel * oversample..margin + (pixel + 1) * oversample;
        paint(&mut pixels, |x, y, words| {
            let weight: u64 = own(y).flat_map(|y| own(x).map(move |x| bins.sums_of(x, y)[3])).sum();
            words[0] = ((weight as f64 / FULL_WEIGHT as f64) as f32).to_bits();
        });
        return Ok(pixels);
    }
    let [left, top] = tone_curve.first_pixel(histogram.window, size).map(|place| place as usize);
    let finish = |light, [x, y]: [usize; 2], words: &mut [u32]| {
        encode(composite(shade(light, tone_curve), [left + x, top + y], tone_curve, format), format, words)
    };
    let (mut empty, is_even) = ([0; 4], tone_curve.has_even_background());
    finish([0.0; 4], [0; 2], &mut empty);
    let store = |light: BinLight, pixel: [usize; 2], words: &mut [u32]| match light[3] > 0.0 || !is_even {
        true => finish(light, pixel, words),
        false => words.iter_mut().zip(empty).for_each(|(word, value)| *word = value),
    };
    if bins.size[0] == size[0] as usize {
        // Each pixel is one bin, and light needs no buffer.
        paint(&mut pixels, |x, y, words| store(light_of(bins.sums_of(x, y), tone_curve), [x, y], words));
        return Ok(pixels);
    }
    let (light_bands, taps) = (LightBands::new(bins, tone_curve)?, &tone_curve.taps[..]);
    let side = tone_curve.filter_side() as usize;
    let (stride, rows) = (pixels.stride(), BAND.max(2 * side) / oversample);
    // The first bin that the first pixel's filter covers.
    let inset = margin - (side - oversample) / 2;
    let bands = pixels.words.par_chunks_mut(stride * rows).enumerate();
    bands.for_each_init(
        Default::default,
        |(groups, line): &mut (Vec<BinGroup>, Vec<BinLight>), (band, words)| {
            let first = inset + band * rows * oversample;
            let light =
                light_bands.illuminate(first..first + (words.len() / stride - 1) * oversample + side, groups);
            line.resize(light_bands.stride(), [0.0; 4]);
            for (y, row) in words.chunks_exact_mut(stride).enumerate() {
                let (light, start) =
                    (&light[y * oversample * light_bands.stride()..], light_bands.padding + inset);
                let (y, row) = (band * rows + y, row.chunks_exact_mut(format.words()).enumerate());
                if let Some(filter) = &tone_curve.radial_filter {
                    for (x, words) in row {
                        let near = &light[start + x * oversample..];
                        store(filter_around(near, light_bands.stride(), filter), [x, y], words);
                    }
                } else {
                    filter_down(light, taps, line);
                    for ((x, words), near) in row.zip(line[start..].windows(side).step_by(oversample)) {
                        store(filter_across(near, taps), [x, y], words);
                    }
                }
            }
        },
    );
    Ok(pixels)
}

fn paint(pixels: &mut Pixels, pixel: impl Fn(usize, usize, &mut [u32]) + Sync) {
    let (stride, words) = (pixels.stride(), pixels.format.words());
    pixels.words.par_chunks_exact_mut(stride).enumerate().for_each(|(y, row)| {
        row.chunks_exact_mut(words).enumerate().for_each(|(x, words)| pixel(x, y, words));
    });
}

/// Makes `line` the weighted sum of the first rows of `light`.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw", "x86_64+avx2"))]
fn filter_down(light: &[BinLight], taps: &[f32], line: &mut [BinLight]) {
    let line = line.as_flattened_mut();
    line.fill(0.0);
    for (row, tap) in light.as_flattened().chunks_exact(line.len()).zip(taps) {
        for (sum, value) in line.iter_mut().zip(row) {
            *sum += tap * value;
        }
    }
}

/// A filter with negative lobes can leave less than no light, which counts as none.
#[inline]
fn filter_across(line: &[BinLight], taps: &[f32]) -> BinLight {
    let add = |sum: BinLight, (light, tap): (&BinLight, &f32)| {
        from_fn(|channel| sum[channel] + tap * light[channel])
    };
    line.iter().zip(taps).fold([0.0; 4], add).map(|channel| channel.max(0.0))
}

/// The same for a radial filter whose square begins `light`, which has rows of `stride`.
#[inline]
fn filter_around(light: &[BinLight], stride: usize, filter: &RadialFilter) -> BinLight {
    let rows = light.chunks(stride).zip(filter.weights.chunks_exact(filter.side as usize));
    let add = |sum: BinLight, (light, weight): (&BinLight, &[f32; 4])| {
        from_fn(|channel| sum[channel] + weight[channel] * light[channel])
    };
    rows.flat_map(|(row, weights)| row.iter().zip(weights))
        .fold([0.0; 4], add)
        .map(|channel| channel.max(0.0))
}

/// The sRGB colour of filtered light over black, not yet clipped, and its alpha.
#[inline]
fn shade(mut light: BinLight, tone_curve: &ToneCurve) -> ([f32; 3], f32) {
    light.iter_mut().zip(tone_curve.balance).for_each(|(channel, factor)| *channel *= factor as f32);
    let (power, threshold) = (1.0 / tone_curve.gamma as f32, tone_curve.gamma_threshold as f32);
    let (mut color, mut alpha) = ([0.0; 3], 0.0);
    if light[3] > 0.0 {
        alpha = light[3].powf(power);
        if light[3] < threshold {
            let part = light[3] / threshold;
            alpha = (1.0 - part) * part * threshold.powf(power) + part * alpha;
        }
        let vibrancy = tone_curve.vibrancy as f32;
        color = tame_highlights(
            from_fn(|c| light[c] * vibrancy * alpha / light[3]),
            tone_curve.highlight_power as f32,
        );
        if vibrancy != 1.0 {
            color = from_fn(|channel| color[channel] + (1.0 - vibrancy) * light[channel].powf(power));
        }
        alpha = (alpha * tone_curve.coverage as f32).min(1.0);
    }
    (color, alpha)
}

/// That colour over the background at a pixel of the picture, graded, with straight alpha.
#[inline]
fn composite(
    (color, alpha): ([f32; 3], f32),
    pixel: [usize; 2],
    tone_curve: &ToneCurve,
    format: PixelFormat,
) -> [f32; 4] {
    let color = match (&tone_curve.grading, tone_curve.background) {
        (Some(grading), _) => {
            let behind = backdrop(&grading.gradient, pixel);
            grade(grading, from_fn(|c| color[c] + (1.0 - alpha) * behind[c]), format)
        }
        (None, Background::Solid(behind)) => {
            from_fn(|c| color[c] + (1.0 - alpha) * f32::from(behind.0[c]) / 255.0)
        }
        (None, Background::Transparent) => color,
    };
    if tone_curve.background != Background::Transparent {
        return [color[0], color[1], color[2], 1.0];
    }
    // A channel above its alpha would be clipped, and the picture would be darker over black.
    let alpha = color.into_iter().fold(alpha, f32::max).min(1.0);
    if alpha > 0.0 { [color[0] / alpha, color[1] / alpha, color[2] / alpha, alpha] } else { [0.0; 4] }
}

#[inline]
fn tame_highlights(color: [f32; 3], power: f32) -> [f32; 3] {
    let largest = color[0].max(color[1]).max(color[2]);
    if largest <= 1.0 {
        color
    } else if power >= 0.0 {
        let saturation = largest.powf(-power);
        color.map(|channel| 1.0 - (1.0 - channel / largest) * saturation)
    } else {
        let clipped = (-power).min(1.0);
        color.map(|channel| channel * ((1.0 - clipped) / largest + clipped))
    }
}

#[inline]
fn encode(color: [f32; 4], format: PixelFormat, words: &mut [u32]) {
    let levels = |top: f32| color.map(|channel| (channel.clamp(0.0, 1.0) * top + 0.5) as u32);
    match format {
        PixelFormat::Eight => words[0] = u32::from_le_bytes(levels(255.0).map(|level| level as u8)),
        PixelFormat::Sixteen => {
            let [red, green, blue, alpha] = levels(65535.0);
            words[..2].copy_from_slice(&[red | green << 16, blue | alpha << 16]);
        }
        PixelFormat::Linear | PixelFormat::Hits => {
            let [red, green, blue] = from_fn(|channel| to_linear(color[channel].max(0.0)) * color[3]);
            words.copy_from_slice(&[red, green, blue, color[3]].map(f32::to_bits));
        }
    }
}

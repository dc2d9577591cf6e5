//! Tone mapping: from a histogram to light, and from light to pixels.

use std::array::from_fn;

use rayon::prelude::*;

use super::histogram::Histogram;
use crate::error::{Result, zeroed};
use crate::plan::{Curve, FULL_WEIGHT, Format, Pixels};
use crate::scene::Background;

/// A bin's mean colour times its light, and its light.
pub(crate) type Light = [f32; 4];

/// The pixels of the tile, `size` large, whose window the histogram covers.
pub(crate) fn develop(
    histogram: &Histogram,
    curve: &Curve,
    size: [u32; 2],
    format: Format,
) -> Result<Pixels> {
    let mut pixels = Pixels::new(size, format)?;
    let (across, oversample) = (histogram.window.size[0] as usize, curve.oversample as usize);
    let margin = (across - size[0] as usize * oversample) / 2;
    // The first of `count` × `count` bins that are centred on a pixel.
    let corner = |x: usize, y: usize, count: usize| {
        let inset = margin - (count - oversample) / 2;
        (y * oversample + inset) * across + x * oversample + inset
    };
    if format == Format::Hits {
        paint(&mut pixels, |x, y, words| {
            let rows = (0..oversample).map(|row| corner(x, y, oversample) + row * across);
            let weight: u64 =
                rows.flat_map(|first| first..first + oversample).map(|bin| histogram.get(bin)[3]).sum();
            words[0] = ((weight as f64 / FULL_WEIGHT as f64) as f32).to_bits();
        });
        return Ok(pixels);
    }
    let mut empty = [0; 4];
    encode(shade([0.0; 4], curve), format, &mut empty);
    let store = |light: Light, words: &mut [u32]| match light[3] > 0.0 {
        true => encode(shade(light, curve), format, words),
        false => words.iter_mut().zip(empty).for_each(|(word, value)| *word = value),
    };
    if across == size[0] as usize {
        // Each pixel is one bin, and light needs no buffer.
        paint(&mut pixels, |x, y, words| store(light_of(histogram.get(y * across + x), curve), words));
    } else {
        let light = illuminate(histogram, curve)?;
        paint(&mut pixels, |x, y, words| {
            store(filter(&light[corner(x, y, curve.taps.len())..], across, &curve.taps), words);
        });
    }
    Ok(pixels)
}

fn paint(pixels: &mut Pixels, pixel: impl Fn(usize, usize, &mut [u32]) + Sync) {
    let (stride, words) = (pixels.stride(), pixels.format.words());
    pixels.words.par_chunks_exact_mut(stride).enumerate().for_each(|(y, row)| {
        row.chunks_exact_mut(words).enumerate().for_each(|(x, words)| pixel(x, y, words));
    });
}

fn illuminate(histogram: &Histogram, curve: &Curve) -> Result<Vec<Light>> {
    let mut light: Vec<Light> = zeroed(histogram.window.bins(), "the picture")?;
    (light.par_iter_mut().enumerate().with_min_len(1 << 12))
        .for_each(|(bin, light)| *light = light_of(histogram.get(bin), curve));
    Ok(light)
}

#[inline]
fn light_of(sums: [u64; 4], curve: &Curve) -> Light {
    if sums[3] == 0 {
        return [0.0; 4];
    }
    let sums = sums.map(|sum| sum as i64 as f32);
    let density = sums[3] * (curve.density_per_hit / FULL_WEIGHT as f64) as f32;
    let light = (curve.brightness as f32 * density.ln_1p()).min(curve.ceiling as f32);
    sums.map(|sum| sum * (light / sums[3]))
}

#[inline]
fn filter(light: &[Light], across: usize, taps: &[f32]) -> Light {
    let weighted =
        |sum: Light, light: Light, tap: f32| from_fn(|channel| sum[channel] + tap * light[channel]);
    taps.iter().enumerate().fold([0.0; 4], |sum, (row, &tap)| {
        let row = light[row * across..].iter().zip(taps);
        weighted(sum, row.fold([0.0; 4], |sum, (&light, &tap)| weighted(sum, light, tap)), tap)
    })
}

/// The sRGB colour of filtered light, not yet clipped, with straight alpha.
#[inline]
fn shade(light: Light, curve: &Curve) -> [f32; 4] {
    let (power, threshold) = (1.0 / curve.gamma as f32, curve.gamma_threshold as f32);
    let (mut color, mut alpha) = ([0.0; 3], 0.0);
    if light[3] > 0.0 {
        alpha = light[3].powf(power);
        if light[3] < threshold {
            let part = light[3] / threshold;
            alpha = (1.0 - part) * part * threshold.powf(power) + part * alpha;
        }
        let vibrancy = curve.vibrancy as f32;
        color = tame_highlights(
            from_fn(|c| light[c] * vibrancy * alpha / light[3]),
            curve.highlight_power as f32,
        );
        if vibrancy != 1.0 {
            color = from_fn(|channel| color[channel] + (1.0 - vibrancy) * light[channel].powf(power));
        }
        alpha = alpha.min(1.0);
    }
    match curve.background {
        Background::Solid(behind) => {
            let [red, green, blue] = from_fn(|c| color[c] + (1.0 - alpha) * f32::from(behind.0[c]) / 255.0);
            [red, green, blue, 1.0]
        }
        Background::Transparent if alpha > 0.0 => {
            [color[0] / alpha, color[1] / alpha, color[2] / alpha, alpha]
        }
        Background::Transparent => [0.0; 4],
    }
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
fn encode(color: [f32; 4], format: Format, words: &mut [u32]) {
    let levels = |top: f32| color.map(|channel| (channel.clamp(0.0, 1.0) * top + 0.5) as u32);
    match format {
        Format::Eight => words[0] = u32::from_le_bytes(levels(255.0).map(|level| level as u8)),
        Format::Sixteen => {
            let [red, green, blue, alpha] = levels(65535.0);
            words[..2].copy_from_slice(&[red | green << 16, blue | alpha << 16]);
        }
        Format::Linear | Format::Hits => {
            let linear = |value: f32| match value > 0.04045 {
                true => ((value + 0.055) / 1.055).powf(2.4),
                false => value.max(0.0) / 12.92,
            };
            let [red, green, blue] = from_fn(|channel| linear(color[channel]) * color[3]);
            words.copy_from_slice(&[red, green, blue, color[3]].map(f32::to_bits));
        }
    }
}

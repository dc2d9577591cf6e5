//! Means of 8-bit and 16-bit pixels, taken in linear light and weighted by alpha.

use std::sync::LazyLock;

use super::{Layout, Sample};

const TOP: f32 = 65535.0;

/// The light of each 16-bit sRGB level.
static LINEAR: LazyLock<Vec<f32>> = LazyLock::new(|| {
    let decode =
        |value: f32| if value > 0.04045 { ((value + 0.055) / 1.055).powf(2.4) } else { value / 12.92 };
    (0..=u16::MAX).map(|level| decode(f32::from(level) / TOP)).collect()
});

/// The sum of some pixels: each colour's light times alpha, and last alpha.
#[derive(Clone, Copy, Debug, Default, bytemuck::Zeroable)]
pub(crate) struct LightSum([f32; 4]);

fn colors(layout: Layout) -> usize {
    usize::from(layout.channels) - usize::from(layout.has_alpha())
}

impl LightSum {
    /// Adds the pixel that starts `bytes`.
    #[inline]
    pub fn add(&mut self, layout: Layout, bytes: &[u8]) {
        let level = |channel: usize| match layout.sample {
            Sample::U8 => u16::from(bytes[channel]) * 257,
            _ => u16::from_le_bytes([bytes[2 * channel], bytes[2 * channel + 1]]),
        };
        let alpha = if layout.has_alpha() { f32::from(level(colors(layout))) / TOP } else { 1.0 };
        let linear = &LINEAR[..];
        (0..colors(layout))
            .for_each(|channel| self.0[channel] += alpha * linear[usize::from(level(channel))]);
        self.0[3] += alpha;
    }

    /// Writes the mean of the `count` pixels that were added.
    #[inline]
    pub fn write_mean(self, count: usize, layout: Layout, bytes: &mut [u8]) {
        let encode = |light: f32| {
            if light > 0.003_130_8 { 1.055 * light.powf(1.0 / 2.4) - 0.055 } else { 12.92 * light }
        };
        for channel in 0..usize::from(layout.channels) {
            let value = match channel < colors(layout) {
                true => encode(self.0[channel] / self.0[3].max(f32::MIN_POSITIVE)),
                false => self.0[3] / count as f32,
            };
            match layout.sample {
                Sample::U8 => bytes[channel] = (value * 255.0 + 0.5) as u8,
                _ => bytes[2 * channel..][..2].copy_from_slice(&((value * TOP + 0.5) as u16).to_le_bytes()),
            }
        }
    }
}

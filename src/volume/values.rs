//! What a volume's values are like, for formats and pictures that cannot take them as they are.

use std::array::from_fn;
use std::borrow::Cow;

use rayon::prelude::*;

use super::{Volume, VoxelValue, with_sample};
use crate::scene::Palette;

/// The range of the finite values, and a threshold between an object and its background.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ValueRange {
    pub low: f64,
    pub high: f64,
    pub threshold: f64,
}

/// One byte a voxel, with 0 for empty.
pub(crate) struct Labels<'a> {
    pub labels: Cow<'a, [u8]>,
    pub palette: [[u8; 4]; 256],
    /// The labels are the voxels' own values.
    pub is_exact: bool,
}

impl Volume {
    /// Value `index`, counting every channel.
    #[inline]
    pub fn value(&self, index: usize) -> f64 {
        with_sample!(self.layout.scalar, T => T::load(&self.data, index).to_f64())
    }

    /// A voxel's sRGB colour and alpha from 0 to 1, if the volume has colours. Without an alpha
    /// channel, black is empty.
    #[inline]
    pub fn color(&self, voxel: usize) -> Option<[f64; 4]> {
        let channels = self.layout.channels;
        let channel = |at: usize| self.value(voxel * channels + at) / self.layout.scalar.white();
        match (&self.notes.palette, channels) {
            (Some(palette), _) => {
                Some(palette[usize::from(self.data[voxel])].map(|byte| f64::from(byte) / 255.0))
            }
            (None, 4) => Some(from_fn(channel)),
            (None, 3) => {
                let [r, g, b] = from_fn(channel);
                Some([r, g, b, (16.0 * r.max(g).max(b)).min(1.0)])
            }
            _ => None,
        }
    }

    /// The spread of the first channel.
    pub fn spread(&self) -> ValueRange {
        const BINS: usize = 1024;
        let values = || {
            let voxels = (0..self.layout.voxels()).into_par_iter();
            voxels.map(|voxel| self.value(voxel * self.layout.channels)).filter(|value| value.abs() < 1e300)
        };
        let widest = |a: (f64, f64), b: (f64, f64)| (a.0.min(b.0), a.1.max(b.1));
        let (low, high) = values().map(|value| (value, value)).reduce_with(widest).unwrap_or_default();
        if low == high {
            // One value all through is a block, unless it is 0.
            return ValueRange {
                low: if high == 0.0 { 0.0 } else { high - high.abs() },
                high,
                threshold: high - high.abs() / 2.0,
            };
        }
        let step = (high - low) / (BINS - 1) as f64;
        let count = |mut counts: Vec<f64>, value: f64| {
            counts[(((value - low) / step + 0.5) as usize).min(BINS - 1)] += 1.0;
            counts
        };
        let sum = |a: Vec<f64>, b: Vec<f64>| a.iter().zip(b).map(|(a, b)| a + b).collect();
        let counts = values().fold(|| vec![0.0; BINS], count).reduce(|| vec![0.0; BINS], sum);
        let used: Vec<usize> = (0..BINS).filter(|&bin| counts[bin] > 0.0).collect();
        // A few distinct values are labels, and all but the lowest are shown. Otherwise the level
        // settles halfway between the means on its two sides (Ridler and Calvard's rule).
        let mean = |bins: std::ops::Range<usize>| {
            bins.clone().map(|bin| bin as f64 * counts[bin]).sum::<f64>() / counts[bins].iter().sum::<f64>()
        };
        let settle = |level: f64, _| 0.5 * (mean(0..level as usize + 1) + mean(level as usize + 1..BINS));
        let level = match used.get(1) {
            Some(_) if used.len() > 16 => (0..32).fold(mean(0..BINS), settle),
            second => second.map_or(0.0, |&bin| bin as f64 / 2.0),
        };
        ValueRange { low, high, threshold: low + level * step }
    }

    pub fn labels(&self) -> Labels<'_> {
        let table = Palette::default().table().map(|color| [color.0[0], color.0[1], color.0[2], 255]);
        let voxels = || (0..self.layout.voxels()).into_par_iter();
        if self.layout.voxel_bytes() == 1 {
            let palette = self.notes.palette.as_deref().copied().unwrap_or(table);
            return Labels { labels: Cow::Borrowed(&self.data), palette, is_exact: true };
        }
        if self.color(0).is_some() {
            // Six levels of red and blue, and seven of green.
            let level = |value: f64, most: f64| (value.clamp(0.0, 1.0) * most).round() as u8;
            let label = |[r, g, b, a]: [f64; 4]| {
                if a < 0.5 { 0 } else { 1 + 42 * level(r, 5.0) + 6 * level(g, 6.0) + level(b, 5.0) }
            };
            let color =
                |at: usize| [at / 42 % 6 * 51, at / 6 % 7 * 255 / 6, at % 6 * 51, 255].map(|byte| byte as u8);
            let labels = voxels().map(|voxel| self.color(voxel).map_or(0, label)).collect();
            return Labels {
                labels,
                palette: from_fn(|label| color(label.saturating_sub(1))),
                is_exact: false,
            };
        }
        let first = |voxel: usize| self.value(voxel * self.layout.channels);
        if voxels().map(first).all(|value| value == f64::from(value as u8)) {
            let labels = voxels().map(|voxel| first(voxel) as u8).collect();
            return Labels { labels, palette: table, is_exact: self.layout.channels == 1 };
        }
        let ValueRange { low, high, threshold } = self.spread();
        let label = |value: f64| {
            if value > threshold { (255.0 * (value - low) / (high - low)).ceil() as u8 } else { 0 }
        };
        Labels { labels: voxels().map(first).map(label).collect(), palette: table, is_exact: false }
    }
}

//! How a histogram becomes pixels, with every default filled in. The steps are flam3's.

use super::Spread;
use crate::scene::{Background, Scene};

/// A bin's light is `brightness`·ln(1 + `density_per_hit`·hits), at most `ceiling`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Curve {
    pub density_per_hit: f64,
    pub brightness: f64,
    pub ceiling: f64,
    /// The filter's weights along one axis. They sum to 1, and are centred on a pixel's bins.
    pub taps: Vec<f32>,
    pub oversample: u32,
    pub gamma: f64,
    pub gamma_threshold: f64,
    pub vibrancy: f64,
    pub highlight_power: f64,
    pub background: Background,
}

impl Curve {
    /// For a method that marks each bin of the set once.
    pub fn for_set(scene: &Scene) -> Self {
        let (tone, oversample) = (&scene.tone, scene.render.oversample.unwrap_or(1));
        let gain = tone.exposure.unwrap_or(0.0).exp2();
        Self {
            density_per_hit: 1.0,
            brightness: 2.0 * gain,
            ceiling: gain,
            taps: gaussian_taps(scene.render.filter.unwrap_or(0.0), oversample),
            oversample,
            gamma: tone.gamma.unwrap_or(2.2),
            gamma_threshold: tone.gamma_threshold.unwrap_or(0.004),
            vibrancy: tone.vibrancy.unwrap_or(1.0),
            highlight_power: tone.highlight_power.unwrap_or(0.5),
            background: scene.color.background.unwrap_or_default(),
        }
    }

    /// For a sampling method that leaves the picture's bins with `mean_hits` each.
    ///
    /// An even measure gets a nearly straight curve, which keeps its edges smooth. The more uneven
    /// the measure, the more the curve bends, to show its thin parts beside its dense ones.
    pub fn for_measure(scene: &Scene, spread: &Spread, mean_hits: f64) -> Self {
        let deviation = spread.log_deviation.min(3.0);
        let white = (spread.log_density + 0.8 * deviation + 0.15).exp();
        let bend = (2.2 * deviation).exp();
        let plain = Self::for_set(scene);
        Self {
            density_per_hit: bend / (white * mean_hits),
            brightness: plain.ceiling / bend.ln_1p(),
            ceiling: 1e6,
            ..plain
        }
    }

    /// The curve that is as bright with only `done` of the samples, from 0 to 1.
    pub fn partly(&self, done: f64) -> Self {
        Self { density_per_hit: self.density_per_hit / done.max(1e-12), ..self.clone() }
    }

    /// How many bins past a pixel's own have a bearing on it.
    pub fn margin(&self) -> u32 {
        (self.taps.len() as u32 - self.oversample) / 2
    }
}

/// A Gaussian of `radius` pixels, cut off as flam3 cuts it, or for radius 0 the mean of a pixel's bins.
fn gaussian_taps(radius: f64, oversample: u32) -> Vec<f32> {
    let reach = 3.0 * radius * f64::from(oversample);
    let least = (reach as u32 + 1).max(oversample);
    let count = least + (least + oversample) % 2;
    let weight = |tap: u32| {
        let across = f64::from(2 * tap + 1) / f64::from(count) - 1.0;
        (-2.0 * (across * 1.5 * reach / f64::from(count)).powi(2)).exp()
    };
    let total: f64 = (0..count).map(weight).sum();
    (0..count).map(|tap| (weight(tap) / total) as f32).collect()
}

//! How a histogram becomes pixels, with every default filled in. The steps are flam3's.

use super::{DensityStats, Estimator, Framing, filter};
use crate::scene::{Background, Scene};

/// flam3 is this much brighter than its `brightness` says.
const FLAM3_GAIN: f64 = 268.0 / 256.0;

/// A bin's light is `brightness`·ln(1 + `density_per_hit`·hits), at most `ceiling`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ToneCurve {
    pub density_per_hit: f64,
    pub brightness: f64,
    pub ceiling: f64,
    /// The filter's weights along one axis. They sum to 1, and are centred on a pixel's bins.
    pub taps: Vec<f32>,
    pub estimator: Option<Estimator>,
    /// For a tile that wraps, its size in bins: a window's bins from there on repeat its first ones.
    pub period: Option<[u32; 2]>,
    pub oversample: u32,
    pub gamma: f64,
    pub gamma_threshold: f64,
    pub vibrancy: f64,
    pub highlight_power: f64,
    pub background: Background,
}

impl ToneCurve {
    /// For a method that marks each bin of the set once.
    pub fn for_set(scene: &Scene) -> Self {
        let (tone, oversample) = (&scene.tone, scene.render.oversample.unwrap_or(1));
        let gain = tone.exposure.unwrap_or(0.0).exp2();
        Self {
            density_per_hit: 1.0,
            brightness: 2.0 * gain,
            ceiling: gain,
            taps: filter::taps(&scene.render),
            estimator: None,
            period: (scene.render.wrap == Some(true))
                .then(|| scene.render.size().map(|side| side * oversample)),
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
    pub fn for_measure(scene: &Scene, density: &DensityStats, mean_hits: f64) -> Self {
        let deviation = density.log_deviation.min(3.0);
        let white = (density.log_density + 0.8 * deviation + 0.15).exp();
        // Where a line holds much of the mass, the haze around it must still get a fifth of the light.
        let nonlinearity = (2.2 * deviation).max((white.ln() - density.log_usual) / 0.8).min(14.0).exp();
        let plain = Self::for_set(scene);
        Self {
            density_per_hit: nonlinearity / (white * mean_hits),
            brightness: plain.ceiling / nonlinearity.ln_1p(),
            ceiling: 1e6,
            estimator: Estimator::of(&scene.render),
            ..plain
        }
    }

    /// flam3's curve, which goes by the mass in a square unit of the scene.
    pub fn for_flame(scene: &Scene, framing: &Framing, brightness: f64, mass_per_hit: f64) -> Self {
        let plain = Self::for_set(scene);
        Self {
            density_per_hit: (mass_per_hit / framing.bin_area()).min(1e20),
            brightness: FLAM3_GAIN * brightness * plain.ceiling,
            ceiling: 1e6,
            estimator: Estimator::of(&scene.render),
            ..plain
        }
    }

    /// The brightness at which flam3's curve is white at the same density as this one, which has
    /// `exposure` stops in it.
    pub fn flame_brightness(&self, framing: &Framing, mass_per_hit: f64, exposure: f64) -> f64 {
        let white_hits = (exposure.exp2() / self.brightness).exp_m1() / self.density_per_hit;
        1.0 / (FLAM3_GAIN * (white_hits * mass_per_hit / framing.bin_area()).ln_1p())
    }

    /// The curve that is as bright with only `done` of the samples, from 0 to 1.
    pub fn partly(&self, done: f64) -> Self {
        Self { density_per_hit: self.density_per_hit / done.max(1e-12), ..self.clone() }
    }

    /// How many bins past a pixel's own have a bearing on it.
    pub fn margin(&self) -> u32 {
        let estimated =
            self.estimator.as_ref().map_or(0, |estimator| estimator.reach() + estimator.neighbours);
        (self.taps.len() as u32 - self.oversample) / 2 + estimated
    }
}

//! How a histogram becomes pixels, with every default filled in. The steps are flam3's.

use super::{DensityStats, Estimator, Framing, Grading, RadialFilter, filter};
use crate::picture::BinWindow;
use crate::scene::{Background, FLAM3_GAIN, Scene};

/// A bin's light is `brightness`·ln(1 + `density_per_hit`·hits) + `glow` / (1 + hits), at most `ceiling`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ToneCurve {
    pub density_per_hit: f64,
    pub brightness: f64,
    pub glow: f64,
    pub ceiling: f64,
    /// The filter's weights along one axis. They sum to 1, and are centred on a pixel's bins.
    pub taps: Vec<f32>,
    /// Takes the place of `taps`.
    pub radial_filter: Option<RadialFilter>,
    pub estimator: Option<Estimator>,
    /// For a tile that wraps, its size in bins: a window's bins from there on repeat its first ones.
    pub period: Option<[u32; 2]>,
    pub oversample: u32,
    /// Factors on the red, green and blue of filtered light.
    pub balance: [f64; 3],
    pub gamma: f64,
    pub gamma_threshold: f64,
    pub vibrancy: f64,
    pub highlight_power: f64,
    pub coverage: f64,
    pub background: Background,
    pub grading: Option<Grading>,
}

impl ToneCurve {
    /// For a method that marks each bin of the set once.
    pub fn for_set(scene: &Scene) -> Self {
        let (tone, oversample) = (&scene.tone, scene.render.oversample.unwrap_or(1));
        let gain = tone.exposure.unwrap_or(0.0).exp2();
        Self {
            density_per_hit: 1.0,
            brightness: 2.0 * gain,
            glow: 0.0,
            ceiling: gain,
            taps: filter::taps(&scene.render),
            radial_filter: RadialFilter::of(&scene.render),
            estimator: None,
            period: (scene.render.wrap == Some(true))
                .then(|| scene.render.size().map(|side| side * oversample)),
            oversample,
            balance: tone
                .balance
                .unwrap_or([1.0; 3])
                .map(|factor| factor * scene.peak_intensity() / tone.white_level.unwrap_or(1.0)),
            gamma: tone.gamma.unwrap_or(2.2),
            gamma_threshold: tone.gamma_threshold.unwrap_or(0.004),
            vibrancy: tone.vibrancy.unwrap_or(1.0),
            highlight_power: tone.highlight_power.unwrap_or(0.5),
            coverage: tone.coverage.unwrap_or(1.0),
            background: scene.color.background.unwrap_or_default(),
            grading: Grading::of(scene),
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
        let brightness = plain.ceiling / nonlinearity.ln_1p();
        plain.sampled(scene, nonlinearity / (white * mean_hits), brightness, mean_hits)
    }

    /// flam3's curve, which goes by the mass in a square unit of the scene.
    pub fn for_flame(scene: &Scene, framing: &Framing, brightness: f64, mass_per_hit: f64) -> Self {
        let plain = Self::for_set(scene);
        let overscan = scene.tone.overscan.unwrap_or(0.0);
        let [wider, higher] = framing.size.map(|side| 1.0 + 2.0 * overscan / f64::from(side));
        let density_per_hit = (wider * higher * mass_per_hit / framing.bin_area()).min(1e20);
        let bins: f64 = framing.bins().map(f64::from).iter().product();
        let brightness = FLAM3_GAIN * brightness * plain.ceiling;
        plain.sampled(scene, density_per_hit, brightness, 1.0 / (mass_per_hit * bins))
    }

    /// A set's curve, made into that of a sampling method.
    fn sampled(self, scene: &Scene, density_per_hit: f64, brightness: f64, mean_hits: f64) -> Self {
        let contrast = scene.tone.contrast.unwrap_or(1.0);
        Self {
            density_per_hit: density_per_hit / contrast,
            brightness: brightness * contrast,
            glow: scene.tone.glow.map_or(0.0, |glow| self.ceiling * glow / mean_hits),
            ceiling: 1e6,
            estimator: Estimator::of(&scene.render),
            ..self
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
        let done = done.max(1e-12);
        Self { density_per_hit: self.density_per_hit / done, glow: self.glow * done, ..self.clone() }
    }

    /// Bins along a side of the filter.
    pub fn filter_side(&self) -> u32 {
        self.radial_filter.as_ref().map_or(self.taps.len() as u32, |filter| filter.side)
    }

    /// The place in the picture of the first pixel that a window's bins make.
    pub fn first_pixel(&self, window: BinWindow, size: [u32; 2]) -> [u32; 2] {
        let margin = (window.size[0] - size[0] * self.oversample) / 2;
        window.origin.map(|bin| margin.saturating_add_signed(bin) / self.oversample)
    }

    /// Whether all pixels with no light are alike.
    pub fn has_even_background(&self) -> bool {
        self.grading.as_ref().is_none_or(|grading| grading.gradient.is_even())
    }

    /// How many bins past a pixel's own have a bearing on it.
    pub fn margin(&self) -> u32 {
        let estimated =
            self.estimator.as_ref().map_or(0, |estimator| estimator.reach() + estimator.neighbours);
        (self.filter_side() - self.oversample) / 2 + estimated
    }
}

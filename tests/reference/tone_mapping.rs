//! From a histogram to a picture, after Scott Draves and Erik Reckase, "The Fractal Flame Algorithm": its
//! log-density display, gamma and vibrancy, with flam3's threshold and highlights.
//!
//! A pixel is the mean of its bins. For other filters and density estimation, flam3 itself is the reference.

use super::Color;
use super::histogram::Bin;

/// flam3 is this much brighter than its `brightness` says.
const GAIN: f64 = 268.0 / 256.0;

/// The keys of a scene's `[tone]` table, and its background.
#[derive(Clone, Copy, Debug)]
pub struct Tone {
    pub brightness: f64,
    /// In stops.
    pub exposure: f64,
    pub gamma: f64,
    pub gamma_threshold: f64,
    pub vibrancy: f64,
    pub highlight_power: f64,
    /// `None` is transparent.
    pub background: Option<Color>,
}

impl Tone {
    /// The colour and straight alpha, from 0 to 1, of the pixel that has these bins. One hit stands for
    /// `density_per_hit` of the measure in a square unit.
    pub fn pixel(&self, bins: &[Bin], density_per_hit: f64) -> [f64; 4] {
        // L is the light, and C the colour times the light. The logarithm comes before the mean.
        let (mut l, mut c) = (0.0, [0.0; 3]);
        for bin in bins.iter().filter(|bin| bin.hits > 0.0) {
            let light = self.log_density(bin.hits * density_per_hit) / bins.len() as f64;
            l += light;
            c = [0, 1, 2].map(|k| c[k] + light * bin.color[k] / bin.hits);
        }
        if l == 0.0 {
            return self.composite([0.0; 3], 0.0);
        }
        // Vibrancy blends gamma on the light alone, which keeps a colour's hue, with gamma on each channel.
        let alpha = self.gamma_curve(l);
        let v = self.highlight(c.map(|channel| self.vibrancy * channel * alpha / l));
        let color = [0, 1, 2].map(|k| v[k] + (1.0 - self.vibrancy) * c[k].powf(1.0 / self.gamma));
        self.composite(color, alpha.min(1.0)).map(|channel| channel.clamp(0.0, 1.0))
    }

    fn log_density(&self, density: f64) -> f64 {
        2f64.powf(self.exposure) * self.brightness * GAIN * (1.0 + density).ln()
    }

    /// L^(1/γ), which is infinitely steep at 0. So below the threshold t it fades into its chord from 0 to t.
    fn gamma_curve(&self, l: f64) -> f64 {
        let (g, t) = (1.0 / self.gamma, self.gamma_threshold);
        if l >= t { l.powf(g) } else { (1.0 - l / t) * l * t.powf(g - 1.0) + l / t * l.powf(g) }
    }

    /// What becomes of a colour whose largest channel m is over 1.
    fn highlight(&self, v: Color) -> Color {
        let (m, h) = (v[0].max(v[1]).max(v[2]), self.highlight_power);
        if m <= 1.0 {
            v
        } else if h >= 0.0 {
            // At a value of 1, saturation scales each channel's distance from white.
            v.map(|channel| 1.0 - (1.0 - channel / m) * m.powf(-h))
        } else {
            let clipping = f64::min(-h, 1.0);
            v.map(|channel| (1.0 - clipping) * channel / m + clipping * channel)
        }
    }

    /// `color` is premultiplied.
    fn composite(&self, color: Color, alpha: f64) -> [f64; 4] {
        let [red, green, blue] = match self.background {
            Some(background) => [0, 1, 2].map(|k| color[k] + (1.0 - alpha) * background[k]),
            None if alpha > 0.0 => color.map(|channel| channel / alpha),
            None => color,
        };
        [red, green, blue, if self.background.is_some() { 1.0 } else { alpha }]
    }
}

//! From a histogram to a picture, after Scott Draves and Erik Reckase, "The Fractal Flame Algorithm": its
//! log-density display, gamma and vibrancy, with flam3's threshold and highlights.
//!
//! The adjustments that flam3 lacks are as docs/scenes.md states them. For flam3's filters and density estimation,
//! flam3 itself is the reference.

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
    pub contrast: f64,
    /// The key's value over the mean hits of a bin.
    pub glow: f64,
    pub white_level: f64,
    pub balance: Color,
    pub coverage: f64,
    pub saturation: f64,
    /// For all channels, and then for each. An empty one does nothing.
    pub curves: [&'static [[f64; 2]]; 4],
    /// `None` is transparent.
    pub background: Option<Color>,
}

/// A bin, with a filter's weights on its colour and on its density.
pub type WeightedBin = (Bin, [f64; 2]);

impl Tone {
    /// The colour and straight alpha, from 0 to 1, of the pixel that has these bins. One hit stands for
    /// `density_per_hit` of the measure in a square unit.
    pub fn pixel(&self, bins: &[WeightedBin], density_per_hit: f64) -> [f64; 4] {
        // L is the light, and C the colour times the light. The logarithm comes before the filter.
        let (mut l, mut c) = (0.0, [0.0; 3]);
        let totals = [0, 1].map(|k| bins.iter().map(|(_, weights)| weights[k]).sum::<f64>());
        for (bin, weights) in bins.iter().filter(|(bin, _)| bin.hits > 0.0) {
            let light = self.light(bin.hits, density_per_hit);
            l += light * weights[1] / totals[1];
            c = [0, 1, 2].map(|k| c[k] + light * weights[0] / totals[0] * bin.color[k] / bin.hits);
        }
        if l <= 0.0 {
            return self.composite([0.0; 3], 0.0);
        }
        let c = [0, 1, 2].map(|k| c[k].max(0.0) * self.balance[k] / self.white_level);
        // Vibrancy blends gamma on the light alone, which keeps a colour's hue, with gamma on each channel.
        let alpha = self.gamma_curve(l);
        let v = self.highlight(c.map(|channel| self.vibrancy * channel * alpha / l));
        let color = [0, 1, 2].map(|k| v[k] + (1.0 - self.vibrancy) * c[k].powf(1.0 / self.gamma));
        self.composite(color, (self.coverage * alpha).min(1.0)).map(|channel| channel.clamp(0.0, 1.0))
    }

    fn light(&self, hits: f64, density_per_hit: f64) -> f64 {
        let log_density = self.contrast * (1.0 + hits * density_per_hit / self.contrast).ln();
        2f64.powf(self.exposure) * (self.brightness * GAIN * log_density + self.glow / (hits + 1.0))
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
        let behind = self.background.unwrap_or_default();
        let color = self.graded([0, 1, 2].map(|k| color[k] + (1.0 - alpha) * behind[k]));
        // Straight alpha cannot hold a channel that is above it.
        let alpha = if self.background.is_some() { 1.0 } else { color.into_iter().fold(alpha, f64::max) };
        let [red, green, blue] = color.map(|channel| if alpha > 0.0 { channel / alpha } else { 0.0 });
        [red, green, blue, alpha]
    }

    fn graded(&self, color: Color) -> Color {
        let mut color = color.map(|channel| channel.clamp(0.0, 1.0));
        if self.saturation != 0.0 {
            let [hue, saturation, lightness] = to_hsl(color);
            color = from_hsl([hue, (saturation + self.saturation).clamp(0.0, 1.0), lightness]);
        }
        [0, 1, 2].map(|k| curve(self.curves[k + 1], curve(self.curves[0], color[k])))
    }
}

/// The hue is in twelfths of a turn, and is that of red within half a level of grey.
fn to_hsl([r, g, b]: Color) -> [f64; 3] {
    let (max, min) = (r.max(g).max(b), r.min(g).min(b));
    let hue = if max - min < 0.5 / 255.0 {
        0.0
    } else if max == r {
        2.0 * (g - b) / (max - min)
    } else if max == g {
        4.0 + 2.0 * (b - r) / (max - min)
    } else {
        8.0 + 2.0 * (r - g) / (max - min)
    };
    let saturation = if max == min { 0.0 } else { (max - min) / f64::min(max + min, 2.0 - max - min) };
    [hue, saturation, (max + min) / 2.0]
}

fn from_hsl([h, s, l]: [f64; 3]) -> Color {
    [0.0, 8.0, 4.0].map(|n| {
        let k = (n + h).rem_euclid(12.0);
        l - s * l.min(1.0 - l) * f64::min(k - 3.0, 9.0 - k).clamp(-1.0, 1.0)
    })
}

/// The cubic spline whose second derivative m is 0 at the ends, and 3 times the second divided difference between.
fn curve(p: &[[f64; 2]], x: f64) -> f64 {
    let Some(last) = p.len().checked_sub(1) else { return x };
    let x = x.clamp(p[0][0], p[last][0]);
    let difference = |i: usize| (p[i + 1][1] - p[i][1]) / (p[i + 1][0] - p[i][0]);
    let m = |i: usize| match i % last {
        0 => 0.0,
        _ => 3.0 * (difference(i) - difference(i - 1)) / (p[i + 1][0] - p[i - 1][0]),
    };
    let i = (0..last).find(|&i| x <= p[i + 1][0]).unwrap();
    let h = p[i + 1][0] - p[i][0];
    let (a, b) = ((p[i + 1][0] - x) / h, (x - p[i][0]) / h);
    let bend = (a.powi(3) - a) * m(i) + (b.powi(3) - b) * m(i + 1);
    (a * p[i][1] + b * p[i + 1][1] + bend * h * h / 6.0).clamp(0.0, 1.0)
}

/// Bilinear in each quarter of the picture, between a corner, the middles of two edges and the centre.
pub fn gradient([a, b, c, d, centre]: [Color; 5], [x, y]: [f64; 2]) -> Color {
    let hats = |t: f64| [1.0 - 2.0 * t, 1.0 - (1.0 - 2.0 * t).abs(), 2.0 * t - 1.0].map(|hat| hat.max(0.0));
    [0, 1, 2].map(|k| {
        let [a, b, c, d] = [a, b, c, d].map(|corner| corner[k]);
        let grid = [[a, (a + b) / 2.0, b], [(a + c) / 2.0, centre[k], (b + d) / 2.0], [c, (c + d) / 2.0, d]];
        (0..9).map(|node| grid[node / 3][node % 3] * hats(y)[node / 3] * hats(x)[node % 3]).sum()
    })
}

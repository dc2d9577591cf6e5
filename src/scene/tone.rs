//! How density becomes brightness: the scene's `[tone]` table.

use serde::{Deserialize, Serialize};

use super::check_range;
use crate::base::error::{Result, invalid};

/// Light is this much brighter than `brightness` says, as in flam3.
pub(crate) const FLAM3_GAIN: f64 = 268.0 / 256.0;

/// The most points of a colour curve.
const MAX_CURVE_POINTS: usize = 256;

/// How density becomes brightness. What is `None` has its default.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Tone {
    /// Stops brighter than the automatic exposure.
    pub exposure: Option<f64>,
    /// flam3's brightness. With it, light follows from the density in the scene's own units, and
    /// the exposure is not automatic.
    pub brightness: Option<f64>,
    /// A higher gamma brings out faint parts. By default 2.2.
    pub gamma: Option<f64>,
    /// The brightness under which gamma gives way to a straight line.
    pub gamma_threshold: Option<f64>,
    /// 1 applies gamma to brightness alone and keeps colours strong; 0 applies it to each channel.
    pub vibrancy: Option<f64>,
    /// From 0 up, how fast overexposed colours turn white; from −1 to 0, channels clip instead.
    pub highlight_power: Option<f64>,
    /// The density at which light turns from rising with it to rising with its logarithm, as a factor.
    /// Faint parts stay as they are, and dense ones get brighter. By default 1.
    pub contrast: Option<f64>,
    /// Light for bins of few hits: this, over the mean hits of a bin, over the bin's own hits and one.
    /// Under 0 it darkens them.
    pub glow: Option<f64>,
    /// With `brightness`, density is raised by the share that so many pixels on each side add to the picture.
    pub overscan: Option<f64>,
    /// The level of a colour that is drawn as full. By default 1.
    pub white_level: Option<f64>,
    /// Factors on red, green and blue.
    pub balance: Option<[f64; 3]>,
    /// A factor on how much of the background the light hides. By default 1.
    pub coverage: Option<f64>,
    /// From −1 to 1, added to each pixel's saturation in HSL, where grey has the hue of red.
    pub saturation: Option<f64>,
    /// Points from 0 to 1, each a level and what it becomes, for all channels. A spline joins them.
    pub curve: Option<Vec<[f64; 2]>>,
    /// The same for red alone, after `curve`.
    pub red_curve: Option<Vec<[f64; 2]>>,
    /// The same for green.
    pub green_curve: Option<Vec<[f64; 2]>>,
    /// The same for blue.
    pub blue_curve: Option<Vec<[f64; 2]>>,
}

impl Tone {
    /// The curve for all channels, and those for red, green and blue.
    pub(crate) fn curves(&self) -> [Option<&[[f64; 2]]>; 4] {
        [&self.curve, &self.red_curve, &self.green_curve, &self.blue_curve].map(Option::as_deref)
    }

    pub(crate) fn curves_mut(&mut self) -> [&mut Option<Vec<[f64; 2]>>; 4] {
        [&mut self.curve, &mut self.red_curve, &mut self.green_curve, &mut self.blue_curve]
    }

    /// Whether it has any of the keys that [`Self::fill_neutral`] fills.
    pub(crate) fn is_adjusted(&self) -> bool {
        let numbers =
            [self.contrast, self.white_level, self.coverage, self.glow, self.overscan, self.saturation];
        numbers != [None; 6] || self.balance.is_some() || self.curves() != [None; 4]
    }

    /// Gives each adjustment that is left out the value at which it does nothing.
    pub(crate) fn fill_neutral(&mut self) {
        for factor in [&mut self.contrast, &mut self.white_level, &mut self.coverage] {
            factor.get_or_insert(1.0);
        }
        for term in [&mut self.glow, &mut self.overscan, &mut self.saturation] {
            term.get_or_insert(0.0);
        }
        self.balance.get_or_insert([1.0; 3]);
        for curve in self.curves_mut() {
            curve.get_or_insert(vec![[0.0; 2], [1.0; 2]]);
        }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        check_range("exposure", self.exposure, -30.0..=30.0)?;
        check_range("brightness", self.brightness, 0.0..=1e30)?;
        check_range("gamma", self.gamma, 0.01..=1e6)?;
        check_range("gamma_threshold", self.gamma_threshold, 0.0..=100.0)?;
        check_range("vibrancy", self.vibrancy, 0.0..=100.0)?;
        check_range("highlight_power", self.highlight_power, -100.0..=100.0)?;
        check_range("contrast", self.contrast, 1e-9..=1e9)?;
        check_range("glow", self.glow, -1e6..=1e6)?;
        check_range("overscan", self.overscan, 0.0..=100.0)?;
        check_range("white_level", self.white_level, 1e-3..=1e3)?;
        for factor in self.balance.into_iter().flatten() {
            check_range("balance", Some(factor), 0.0..=1e3)?;
        }
        check_range("coverage", self.coverage, 0.0..=100.0)?;
        check_range("saturation", self.saturation, -1.0..=1.0)?;
        let mut curves = ["curve", "red_curve", "green_curve", "blue_curve"].into_iter().zip(self.curves());
        curves.try_for_each(|(key, points)| points.map_or(Ok(()), |points| validate_curve(key, points)))
    }
}

fn validate_curve(key: &str, points: &[[f64; 2]]) -> Result<()> {
    points.as_flattened().iter().try_for_each(|level| check_range(key, Some(*level), 0.0..=1.0))?;
    let rises = points.windows(2).all(|pair| pair[1][0] - pair[0][0] >= 1e-9);
    if rises && (1..=MAX_CURVE_POINTS).contains(&points.len()) {
        Ok(())
    } else {
        Err(invalid!(
            "`{key}` takes 1 to {MAX_CURVE_POINTS} points whose first numbers rise, \
             such as [[0, 0], [0.5, 0.6], [1, 1]]"
        ))
    }
}

//! How density becomes brightness: the scene's `[tone]` table.

use serde::{Deserialize, Serialize};

use super::check_range;
use crate::base::error::Result;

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
}

impl Tone {
    pub(crate) fn validate(&self) -> Result<()> {
        check_range("exposure", self.exposure, -30.0..=30.0)?;
        check_range("brightness", self.brightness, 0.0..=1e30)?;
        check_range("gamma", self.gamma, 0.01..=100.0)?;
        check_range("gamma_threshold", self.gamma_threshold, 0.0..=100.0)?;
        check_range("vibrancy", self.vibrancy, 0.0..=100.0)?;
        check_range("highlight_power", self.highlight_power, -100.0..=100.0)
    }
}

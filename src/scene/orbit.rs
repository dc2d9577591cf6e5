//! What points carry, and how orbits begin and choose their maps: the scene's `[orbit]` table.

use serde::{Deserialize, Serialize};

use super::{Map, Scene, Shape, check_range};
use crate::base::error::Result;

/// The most points that are skipped at an orbit's start.
pub(crate) const MAX_SKIP: u32 = 10_000;

pub(crate) const MAX_INTENSITY: f64 = 1e3;

/// What a map's opacity means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum OpacityRule {
    /// Half the opacity is a tenth of the weight, which gamma brings back up.
    #[default]
    Gamma,
    /// It is the weight.
    Linear,
}

impl OpacityRule {
    /// A point's weight is the opacity to this power.
    pub fn exponent(self) -> f64 {
        if self == Self::Linear { 1.0 } else { std::f64::consts::LOG2_10 }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct OrbitSettings {
    /// Whether points have a z. Otherwise variations act on the plane z = 0.
    pub z: Option<bool>,
    /// Whether a hidden point stays so under later maps, until one shows it again.
    pub keep_hidden: Option<bool>,
    pub opacity: Option<OpacityRule>,
    /// With `orbit_length`: the points of an orbit that are not plotted.
    pub skip: Option<u32>,
    /// With `orbit_length`: how far from the origin orbits start, along x and y.
    pub start_range: Option<f64>,
    /// Whether orbits begin as if the first map had placed them, and so by its transitions.
    pub after_first_map: Option<bool>,
    /// Maps are picked from a table of this many entries, so each one's chance is a whole number of them.
    pub choices: Option<u32>,
    /// With `orbit_length`: an undefined walker begins again only at every so many steps, and a far one never.
    pub recovery: Option<u32>,
    /// The chance that a point is plotted.
    pub density: Option<f64>,
    /// A factor on the colours of points, and not on their weight.
    pub intensity: Option<f64>,
    /// Among layers: its part of the samples, relative to the others'.
    pub share: Option<f64>,
}

impl OrbitSettings {
    pub fn validate(&self) -> Result<()> {
        check_range("skip", self.skip, 0.0..=MAX_SKIP.into())?;
        check_range("start_range", self.start_range, 0.0..=1e9)?;
        check_range("recovery", self.recovery, 1.0..=1e4)?;
        check_range("density", self.density, 0.0..=1.0)?;
        check_range("intensity", self.intensity, 0.0..=MAX_INTENSITY)?;
        check_range("share", self.share, 0.0..=1e6)?;
        check_range("choices", self.choices, 1.0..=1e9)
    }

    /// Chances that sum to 1, as the table of `choices` has them.
    pub(super) fn tabulated(&self, mut chances: Vec<f64>) -> Vec<f64> {
        let Some(entries) = self.choices.map(f64::from) else { return chances };
        let (mut total, mut filled) = (0.0, 0.0);
        for chance in &mut chances {
            total += *chance;
            // Rounding in the sum must not take a further entry.
            let end = (total * entries * (1.0 - 1e-12)).ceil().min(entries);
            *chance = (end - std::mem::replace(&mut filled, end)) / entries;
        }
        chances
    }
}

impl Scene {
    /// The maps, and then the final ones.
    pub(crate) fn every_map(&self) -> impl Iterator<Item = &Map> {
        self.maps.iter().chain(self.final_map.iter().flat_map(Map::chain))
    }

    /// Whether its points have a z: by [`Self::with_z`], or because a non-linear map gives them one. Such a
    /// scene is drawn as a flame is, and its [`Self::dimensions`] are those of its picture.
    pub fn has_z(&self) -> bool {
        let gives_z = |map: &Map| matches!(&map.shape, Shape::Nonlinear(map) if map.is_spatial());
        self.orbit.z == Some(true) || self.every_map().any(gives_z)
    }

    /// Gives points a z, which variations such as `julia3D` change, and affine maps of the plane keep.
    #[must_use]
    pub fn with_z(mut self) -> Self {
        self.orbit.z = Some(true);
        self
    }
}

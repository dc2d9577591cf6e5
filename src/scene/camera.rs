//! How a 3D scene is seen: the scene's `[camera]` table.

use serde::{Deserialize, Serialize};

use super::check_range;
use crate::base::error::{Result, invalid};

/// An axis that can point up in the picture.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    strum::EnumMessage,
    strum::IntoStaticStr,
    strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "lowercase")]
#[allow(missing_docs, reason = "the axes are their names")]
pub enum Up {
    X,
    #[default]
    Y,
    Z,
}

/// The camera circles its subject, and stands as far off as shows all of it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Camera {
    /// Degrees round the upright axis, to the right of the front.
    pub yaw: Option<f64>,
    /// Degrees above the level.
    pub pitch: Option<f64>,
    /// How many times larger than the fit.
    pub zoom: Option<f64>,
    /// The angle that the subject fills, in degrees. At 0 parallel lines stay parallel.
    pub fov: Option<f64>,
    /// The point in the middle of the picture.
    pub target: Option<[f64; 3]>,
    /// The axis that points up in the picture.
    pub up: Option<Up>,
    /// The normal of a cutting plane. What lies on the camera's side of it is taken away.
    pub cut: Option<[f64; 3]>,
    /// Where that plane crosses the subject's box, from 0 to 1 along the normal.
    pub cut_at: Option<f64>,
    /// For an attractor: from 0, where all of it glows through, to 1, where it hides and shades itself.
    pub solidity: Option<f64>,
}

impl Camera {
    pub(crate) fn yaw(&self) -> f64 {
        self.yaw.unwrap_or(30.0)
    }

    pub(crate) fn pitch(&self) -> f64 {
        self.pitch.unwrap_or(20.0)
    }

    /// This camera, with what it leaves open taken from `other`.
    pub(crate) fn or(&self, other: &Self) -> Self {
        Self {
            yaw: self.yaw.or(other.yaw),
            pitch: self.pitch.or(other.pitch),
            zoom: self.zoom.or(other.zoom),
            fov: self.fov.or(other.fov),
            target: self.target.or(other.target),
            up: self.up.or(other.up),
            cut: self.cut.or(other.cut),
            cut_at: self.cut_at.or(other.cut_at),
            solidity: self.solidity.or(other.solidity),
        }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        check_range("yaw", self.yaw, -1e6..=1e6)?;
        check_range("pitch", self.pitch, -1e6..=1e6)?;
        check_range("zoom", self.zoom, 0.01..=1000.0)?;
        check_range("fov", self.fov, 0.0..=120.0)?;
        check_range("cut_at", self.cut_at, 0.0..=1.0)?;
        check_range("solidity", self.solidity, 0.0..=1.0)?;
        for (key, vector) in [("target", self.target), ("cut", self.cut)] {
            vector.into_iter().flatten().try_for_each(|value| check_range(key, Some(value), -1e30..=1e30))?;
        }
        if self.cut.is_some_and(|normal| crate::geometry::length(normal) < 1e-30) {
            return Err(invalid!("`cut` has no direction; give the plane's normal, such as [0, 0, 1]"));
        }
        Ok(())
    }
}

//! How a 3D scene is seen: the scene's `[camera]` table.

use serde::{Deserialize, Serialize};

use super::check_range;
use super::projection::{DepthBlur, Fog};
use crate::base::error::{Result, invalid};
use crate::geometry::{Affine3, Bounds, Point};

pub(crate) const DEFAULT_FOV: f64 = 25.0;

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

impl Up {
    /// The rotation into the view space of a camera at these degrees: x to the right, y up, and z towards the eye.
    pub(crate) fn turn(self, yaw: f64, pitch: f64) -> Affine3 {
        self.upright().then(&Affine3::rotation_about(1, -yaw)).then(&Affine3::rotation_about(0, pitch))
    }

    /// The rotation that takes this axis to y.
    pub(crate) fn upright(self) -> Affine3 {
        match self {
            Self::X => Affine3::rotation_about(2, 90.0),
            Self::Y => Affine3::identity(),
            Self::Z => Affine3::rotation_about(0, -90.0),
        }
    }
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
    /// For an attractor with no `fov`: what lies z nearer than the target is `distance` − `perspective`·z times
    /// smaller. With it, a scene of the plane is seen through this camera too.
    pub perspective: Option<f64>,
    /// See `perspective`. It is 1 by default.
    pub distance: Option<f64>,
    /// How far an attractor is moved right, up and nearer after it has been turned.
    pub shift: Option<[f64; 3]>,
    /// Whether the points of an attractor that lie behind the eye are drawn, upside down.
    pub sees_behind: Option<bool>,
    pub(crate) blur: Option<DepthBlur>,
    pub(crate) fog: Option<Fog>,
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
            perspective: self.perspective.or(other.perspective),
            distance: self.distance.or(other.distance),
            shift: self.shift.or(other.shift),
            sees_behind: self.sees_behind.or(other.sees_behind),
            blur: self.blur.as_ref().or(other.blur.as_ref()).cloned(),
            fog: self.fog.as_ref().or(other.fog.as_ref()).cloned(),
        }
    }

    /// Whether it has a key that only the projection of single points follows.
    pub(crate) fn has_lens(&self) -> bool {
        let Self { perspective, distance, shift, sees_behind, blur, fog, .. } = self;
        perspective.or(*distance).is_some()
            || shift.is_some()
            || sees_behind.is_some()
            || blur.is_some()
            || fog.is_some()
    }

    /// A point of the cutting plane, which has this unit normal, for a subject in these bounds.
    pub(crate) fn cut_point(&self, bounds: &Bounds<3>, normal: Point<3>) -> Point<3> {
        let half: f64 = (0..3).map(|axis| (normal[axis] * bounds.size()[axis]).abs() / 2.0).sum();
        let along = (2.0 * self.cut_at.unwrap_or(0.5) - 1.0) * half;
        std::array::from_fn(|axis| bounds.center()[axis] + along * normal[axis])
    }

    pub(crate) fn validate(&self) -> Result<()> {
        check_range("yaw", self.yaw, -1e6..=1e6)?;
        check_range("pitch", self.pitch, -1e6..=1e6)?;
        check_range("zoom", self.zoom, 0.01..=1000.0)?;
        check_range("fov", self.fov, 0.0..=120.0)?;
        check_range("cut_at", self.cut_at, 0.0..=1.0)?;
        check_range("solidity", self.solidity, 0.0..=1.0)?;
        check_range("perspective", self.perspective, -1e30..=1e30)?;
        check_range("distance", self.distance, -1e30..=1e30)?;
        self.blur.iter().try_for_each(DepthBlur::validate).map_err(|error| error.within("`blur`"))?;
        self.fog.iter().try_for_each(Fog::validate).map_err(|error| error.within("`fog`"))?;
        for (key, vector) in [("target", self.target), ("cut", self.cut), ("shift", self.shift)] {
            vector.into_iter().flatten().try_for_each(|value| check_range(key, Some(value), -1e30..=1e30))?;
        }
        if self.cut.is_some_and(|normal| crate::geometry::length(normal) < 1e-30) {
            return Err(invalid!("`cut` has no direction; give the plane's normal, such as [0, 0, 1]"));
        }
        Ok(())
    }
}

//! How a scene moves: its `[animation]` table. Its `[[keyframe]]` tables are kept as they were typed.

use serde::{Deserialize, Serialize};

use super::check_range;
use super::interpolation::Interpolation;
use super::motion::Spin;
use crate::base::error::Result;

/// How a value gets from one key to the next.
#[derive(
    Clone,
    Copy,
    Debug,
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
#[non_exhaustive]
pub enum Ease {
    /// At a constant speed
    Linear,
    /// From rest to rest
    Smooth,
}

impl Ease {
    /// How much of the way is gone after `time`, from 0 to 1.
    pub(crate) fn apply(self, time: f64) -> f64 {
        match self {
            Self::Linear => time,
            Self::Smooth => time * time * (3.0 - 2.0 * time),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Animation {
    /// By default the time of the last keyframe.
    pub seconds: Option<f64>,
    pub fps: Option<f64>,
    /// Whether the last frame leads into the first.
    pub r#loop: Option<bool>,
    pub ease: Option<Ease>,
    /// How long the shutter is open, in frames.
    pub motion_blur: Option<f64>,
    /// The moments that a blurred frame is made of.
    pub blur_steps: Option<u32>,
    /// For maps that have none of their own. Without either, a map turns about its fixed point.
    pub spin: Option<Spin>,
    /// Scenes that all have it are interpolated as flam3's keys are. Others are morphed.
    pub interpolation: Option<Interpolation>,
    /// Motion in the scene's source that no film of it shows. A film warns of it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub unplayed: Vec<String>,
}

impl Animation {
    /// These settings, with what they leave open taken from `other`.
    pub fn or(&self, other: &Self) -> Self {
        Self {
            seconds: self.seconds.or(other.seconds),
            fps: self.fps.or(other.fps),
            r#loop: self.r#loop.or(other.r#loop),
            ease: self.ease.or(other.ease),
            motion_blur: self.motion_blur.or(other.motion_blur),
            blur_steps: self.blur_steps.or(other.blur_steps),
            ..other.clone()
        }
    }

    pub fn validate(&self) -> Result<()> {
        self.interpolation.iter().try_for_each(Interpolation::validate)?;
        check_range("seconds", self.seconds, 1e-3..=1e6)?;
        check_range("fps", self.fps, 0.1..=1000.0)?;
        check_range("motion_blur", self.motion_blur, 0.0..=16.0)?;
        check_range("blur_steps", self.blur_steps, 2.0..=1000.0)
    }
}

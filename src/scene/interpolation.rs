//! How a scene that is one key of a film becomes the next: `interpolation` in its `[animation]` table.

use serde::{Deserialize, Serialize};

use super::check_range;
use crate::base::canonical::canonical;
use crate::base::error::Result;

/// The path of every number from key to key.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum KeyCurve {
    #[default]
    Linear,
    /// A Catmull-Rom spline, where there is a key before these two and a key after them.
    Spline,
}

/// What is blended of an affine map.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum AffineBlend {
    /// The angle of each axis's image, and the logarithm of its length.
    #[default]
    Polar,
    /// Its coefficients.
    Linear,
    /// Its coefficients, and nothing of one key is adapted to the other: a missing map is the identity, a
    /// missing parameter has its default, and the view may turn the long way round.
    Literal,
}

/// What is blended of a palette's colours.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum PaletteBlend {
    /// Hue the short way round, saturation and value.
    #[default]
    HsvCircular,
    /// The same, but the hue never passes red.
    Hsv,
    Rgb,
    /// Nothing: the next palette's entries take over one by one, from the last.
    Sweep,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Interpolation {
    /// The frame at which the scene is reached.
    pub time: Option<f64>,
    pub curve: KeyCurve,
    pub affine: AffineBlend,
    pub palette: PaletteBlend,
    /// How much of the `rgb` blend is mixed into `hsv-circular`.
    pub rgb_share: Option<f64>,
}

impl Interpolation {
    pub(super) fn validate(&self) -> Result<()> {
        check_range("time", self.time, -1e30..=1e30)?;
        check_range("rgb_share", self.rgb_share, 0.0..=1.0)
    }
}

canonical!(Interpolation { time, curve, affine, palette, rgb_share } =>
    "Interpolation { time: %, curve: %, affine: %, palette: %, rgb_share: % }");
canonical!(KeyCurve: Self::Linear => "Linear"; Self::Spline => "Spline");
canonical!(AffineBlend: Self::Polar => "Polar"; Self::Linear => "Linear"; Self::Literal => "Literal");
canonical!(PaletteBlend:
    Self::HsvCircular => "HsvCircular"; Self::Hsv => "Hsv"; Self::Rgb => "Rgb"; Self::Sweep => "Sweep");

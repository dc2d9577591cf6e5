//! Depth cueing: the camera's `fog`.

use serde::{Deserialize, Serialize};

use super::evaluate;
use crate::base::error::Result;
use crate::formula::{Builder, Value};
use crate::scene::{Rgb, check_range};

/// A point takes all of the fog's colour or none, so that a bin's mean colour is the blend.
const FOG: &str = "random() < exp(-density*max(start - z, 0)^2) ? paint : color";

/// At a depth d behind its start, exp(−density·d²) of a point's colour is left.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Fog {
    pub density: f64,
    /// Its nearest z, in view space.
    pub start: Option<f64>,
    #[serde(alias = "colour")]
    pub color: Option<Rgb>,
}

impl Fog {
    pub fn validate(&self) -> Result<()> {
        check_range("density", Some(self.density), 0.0..=1e30)?;
        check_range("start", self.start, -1e30..=1e30)
    }

    /// The paint of a point at a `z` of view space.
    pub(super) fn lower(&self, builder: &mut Builder, z: Value, paint: Value) -> Value {
        let color =
            self.color.unwrap_or_default().0.iter().fold(0.0, |sum, level| 256.0 * sum + f64::from(*level));
        let numbers = [("density", self.density), ("start", self.start.unwrap_or(0.0)), ("color", color)];
        let [paint] = evaluate(builder, FOG, &[("z", z), ("paint", paint)], &numbers);
        paint
    }
}

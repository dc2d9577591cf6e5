//! How one map moves in a film: how it spins, and the waves that are added to its numbers.

use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};

use super::check_range;
use super::nonlinear::validate_parameters;
use crate::base::canonical::canonical;
use crate::base::error::{Error, Result, invalid, suggestion};
use crate::formula::Parameters;
use crate::formula::variations::Variation;

/// The most oscillations of a map.
const MAX_OSCILLATIONS: usize = 1000;

/// What a spin turns, clockwise, of a map's `affine`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Spin {
    None,
    /// The images of the two axes, about the image of the origin.
    Axes,
    /// The image of the origin, about the origin.
    Origin,
    Both,
}

impl Spin {
    pub fn of(turns_axes: bool, turns_origin: bool) -> Self {
        [[Self::None, Self::Origin], [Self::Axes, Self::Both]][usize::from(turns_axes)]
            [usize::from(turns_origin)]
    }

    pub fn turns_axes(self) -> bool {
        matches!(self, Self::Axes | Self::Both)
    }

    pub fn turns_origin(self) -> bool {
        matches!(self, Self::Origin | Self::Both)
    }
}

/// A function of period 1 that starts at 0 and peaks at 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Wave {
    #[default]
    Sine,
    Triangle,
    /// Never below 0.
    Hill,
    /// Drops to −1 halfway.
    Saw,
}

impl Wave {
    pub fn at(self, cycles: f64) -> f64 {
        let since = |start: f64| (cycles - start).rem_euclid(1.0);
        match self {
            Self::Sine => (TAU * since(0.0)).sin(),
            Self::Triangle => (4.0 * since(0.25) - 2.0).abs() - 1.0,
            Self::Hill => 0.5 - 0.5 * (TAU * since(0.0)).cos(),
            Self::Saw => 2.0 * since(0.5) - 1.0,
        }
    }
}

/// A wave, and its amplitude in each number of a map that it is added to.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Oscillation {
    pub wave: Wave,
    /// Cycles in each turn of the spin, or in a film without one. By default 1.
    pub frequency: Option<f64>,
    /// The turns by which the wave is ahead.
    pub offset: Option<f64>,
    pub affine: Option<[f64; 6]>,
    /// By name. The map need not have them.
    #[serde(skip_serializing_if = "Parameters::is_empty")]
    pub variations: Parameters,
    #[serde(skip_serializing_if = "Parameters::is_empty")]
    pub parameters: Parameters,
    pub post: Option<[f64; 6]>,
    pub weight: Option<f64>,
    #[serde(alias = "colour")]
    pub color: Option<f64>,
    #[serde(alias = "colour_speed")]
    pub color_speed: Option<f64>,
    pub opacity: Option<f64>,
}

impl Oscillation {
    pub fn frequency(&self) -> f64 {
        self.frequency.unwrap_or(1.0)
    }

    /// The wave's height after so many turns.
    pub fn height(&self, turns: f64) -> f64 {
        self.wave.at(self.frequency() * (turns + self.offset.unwrap_or(0.0)))
    }

    fn validate(&self) -> Result<()> {
        if let Some(name) = self.variations.keys().find(|name| Variation::named(name).is_none()) {
            return Err(invalid!("unknown variation `{name}`; {}", suggestion(name, Variation::names())));
        }
        validate_parameters(&self.parameters)?;
        let single = [self.frequency, self.offset, self.weight, self.color, self.color_speed, self.opacity];
        let listed = self.affine.iter().chain(&self.post).flatten().chain(self.variations.values());
        (single.iter().flatten().chain(listed))
            .try_for_each(|number| check_range("oscillations", Some(*number), -1e30..=1e30))
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct MapMotion {
    /// By default the scene's; for a final map, none.
    pub spin: Option<Spin>,
    pub oscillations: Vec<Oscillation>,
    /// The parameters of variations that only the oscillations bring in.
    pub resting_parameters: Parameters,
}

impl MapMotion {
    pub(super) fn validate(&self) -> Result<()> {
        if self.oscillations.len() > MAX_OSCILLATIONS {
            return Err(Error::Limit(format!("a map can have at most {MAX_OSCILLATIONS} oscillations")));
        }
        validate_parameters(&self.resting_parameters)?;
        self.oscillations.iter().try_for_each(Oscillation::validate)
    }
}

canonical!(MapMotion { spin, oscillations, resting_parameters } =>
    "Motion { spin: %, oscillations: %, resting_parameters: % }");
canonical!(Spin: Self::None => "None"; Self::Axes => "Axes"; Self::Origin => "Origin"; Self::Both => "Both");
canonical!(Wave: Self::Sine => "Sine"; Self::Triangle => "Triangle"; Self::Hill => "Hill"; Self::Saw => "Saw");
canonical!(Oscillation {
    wave, frequency, offset, affine, variations, parameters, post, weight, color, color_speed, opacity
} =>
    "Oscillation { wave: %, frequency: %, offset: %, affine: %, variations: %, parameters: %, post: %, \
     weight: %, color: %, color_speed: %, opacity: % }");

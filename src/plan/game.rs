//! The chaos game of a scene, ready for either backend.

use crate::error::Result;
use crate::geometry::{Affine2, Point};
use crate::scene::analysis::Attractor;
use crate::scene::{AffineSystem, Scene};
use crate::solid::Spatial;

/// How many points tell where an attractor lies, and how dense it is.
pub(crate) const SURVEY_POINTS: usize = 1 << 16;

/// What moves the walkers. Each kind has rules in `cpu::chaos` and in `gpu::chaos`.
#[derive(Clone, Debug)]
pub(crate) enum Game {
    Affine(Attractor<2>),
    Spatial(Box<Spatial>),
}

impl Game {
    /// Fails when the scene's orbits do not settle.
    pub fn of(scene: &Scene) -> Result<Self> {
        if scene.dimensions() == 3 {
            return Ok(Self::Spatial(Box::new(Spatial::of(scene)?)));
        }
        Ok(Self::Affine(Attractor::of(scene.affine_system()?)?))
    }

    /// The attractor, if the game is affine and in the plane, as the exact methods need.
    pub fn planar(&self) -> Option<&Attractor<2>> {
        match self {
            Self::Affine(attractor) => Some(attractor),
            Self::Spatial(_) => None,
        }
    }

    /// The same [`SURVEY_POINTS`] points every time, where they would be plotted, in the view's units.
    pub fn survey(&self) -> Vec<Point<2>> {
        match self {
            Self::Affine(attractor) => attractor.orbit(SURVEY_POINTS),
            Self::Spatial(spatial) => spatial.survey(SURVEY_POINTS),
        }
    }

    /// Points that a fitted view must show.
    pub fn outline(&self, is_turned: bool) -> Vec<Point<2>> {
        match self {
            Self::Affine(attractor) if is_turned && attractor.contraction.decay().is_some() => {
                attractor.hull()
            }
            Self::Affine(attractor) => attractor.bounds.corners().collect(),
            Self::Spatial(spatial) => spatial.outline(),
        }
    }
}

/// An affine game in coordinates in which the attractor lies within about 1 of the origin, so
/// that f32 serves it wherever it lies.
#[derive(Clone, Debug)]
pub(crate) struct AffineWalk {
    pub system: AffineSystem<2>,
    pub start: Point<2>,
    pub to_bins: Affine2,
    /// Steps before the first point is plotted.
    pub warm_up: u64,
}

impl AffineWalk {
    /// `to_bins` takes the scene's units.
    pub fn new(attractor: &Attractor<2>, to_bins: &Affine2) -> Self {
        let (from_unit, to_unit) = attractor.unit_coordinates();
        let to_bins = from_unit.then(to_bins);
        Self {
            system: attractor.system.conjugated(&from_unit, &to_unit),
            start: to_unit.apply(attractor.start()),
            to_bins,
            warm_up: attractor.warm_up((0.01 / to_bins.contraction()).clamp(1e-12, 1e-6)),
        }
    }
}

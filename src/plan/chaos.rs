//! The chaos game of a scene, ready for either backend.

use std::sync::Arc;

use super::solid::SpatialAttractor;
use super::{DensityStats, Framing, PaletteLookup, Plan};
use crate::base::error::{Result, invalid};
use crate::geometry::{Affine2, Bounds, Point};
use crate::picture::BinWindow;
use crate::scene::analysis::{Attractor, Orbits};
use crate::scene::projection::Symmetry;
use crate::scene::{AffineSystem, Method, Scene};

/// How many points tell where an attractor lies, and how dense it is.
pub(crate) const SURVEY_POINTS: usize = 1 << 16;

/// What moves the walkers. Each kind has rules in `cpu::chaos` and in `gpu::chaos`.
#[derive(Clone, Debug)]
pub(crate) enum ChaosGame {
    Affine(Attractor<2>),
    /// Formulas, variations, or anything else that a flame has.
    General(Arc<Orbits>),
    Spatial(Box<SpatialAttractor>),
}

impl ChaosGame {
    /// Fails when the scene's orbits do not settle.
    pub fn of(scene: &Scene) -> Result<Self> {
        if scene.dimensions() == 2 && is_general(scene) {
            return Self::general(scene);
        }
        if scene.dimensions() == 3 {
            return Ok(Self::Spatial(Box::new(SpatialAttractor::of(scene)?)));
        }
        Ok(Self::Affine(Attractor::of(scene.affine_system()?)?))
    }

    /// The game that serves any scene of the plane, affine or not.
    pub fn general(scene: &Scene) -> Result<Self> {
        let orbits = Orbits::of(scene)?;
        let is_framed = scene.view.center.is_some() && scene.view.span.is_some();
        if !orbits.of_each_layer().any(|layer| layer.system.is_visible()) {
            let least = if orbits.system.dithers_levels { "above 0" } else { "of 0.19 or more" };
            return Err(invalid!("no map has an opacity {least}, so the picture would be blank; raise one"));
        } else if !is_framed && orbits.bulk(&orbits.shown) == Bounds::EMPTY {
            return Err(invalid!("no point is left to plot; check the final map and the maps' opacities"));
        }
        Ok(Self::General(Arc::new(orbits)))
    }

    /// The trial's findings, unless the game is affine.
    pub fn orbits(&self) -> Option<&Orbits> {
        if let Self::General(orbits) = self { Some(orbits) } else { None }
    }

    /// The attractor, if the game is affine and in the plane, as the exact methods need.
    pub fn planar(&self) -> Option<&Attractor<2>> {
        match self {
            Self::Affine(attractor) => Some(attractor),
            Self::General(_) => None,
            Self::Spatial(_) => None,
        }
    }

    /// The same points every time, about [`SURVEY_POINTS`], where they would be plotted, in the view's units.
    pub fn survey(&self) -> Vec<Point<2>> {
        match self {
            Self::Affine(attractor) => attractor.orbit(SURVEY_POINTS),
            Self::General(orbits) => orbits.shown.clone(),
            Self::Spatial(spatial) => spatial.survey(SURVEY_POINTS),
        }
    }

    /// How the chaos game's points fall on the picture.
    pub fn density(&self, scene: &Scene, framing: &Framing) -> DensityStats {
        let (to_bins, wrap) = (framing.to_bins(), Wrap::of(scene, framing, [0; 2]));
        let fold =
            |point: Point<2>| wrap.map_or(point, |wrap| [0, 1].map(|axis| wrap.fold(axis, point[axis])));
        let survey: Vec<_> = self.survey().into_iter().map(|point| fold(to_bins.apply(point))).collect();
        // flam3 takes a step that blew up again, so the others make up for it.
        let lost = self.orbits().map_or(0.0, |orbits| orbits.lost);
        let copies = scene.symmetry.as_ref().map_or(1.0, Symmetry::mass);
        DensityStats { mass: copies / (1.0 - lost), ..DensityStats::of(&survey, framing.bins()) }
    }

    /// Points that a fitted view must show.
    pub fn outline(&self, is_turned: bool) -> Vec<Point<2>> {
        match self {
            Self::Affine(attractor) if is_turned && attractor.contraction.decay().is_some() => {
                attractor.hull()
            }
            Self::Affine(attractor) => attractor.bounds.corners().collect(),
            Self::General(orbits) => {
                let bounds = orbits.bulk(&orbits.shown);
                let bulk = orbits.shown.iter().copied().filter(|point| bounds.contains(*point)).collect();
                orbits.system.stages.projection.outline(bulk)
            }
            Self::Spatial(spatial) => spatial.outline(),
        }
    }
}

/// A flame of affine maps is drawn as flam3 draws it, unless a method for affine maps is asked for.
fn is_general(scene: &Scene) -> bool {
    let is_sampled = matches!(scene.render.method.unwrap_or_default(), Method::Auto | Method::Chaos);
    is_sampled && (scene.render.orbit_length.is_some() || scene.render.jitter.is_some())
        || scene.affine_system::<2>().is_err()
}

/// How the plane is rolled up into a tile, in bins.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wrap {
    /// Every point goes to its first copy from here on.
    origin: [f64; 2],
    pub period: [f64; 2],
}

impl Wrap {
    /// `None` unless the scene wraps.
    pub fn of(scene: &Scene, framing: &Framing, origin: [i32; 2]) -> Option<Self> {
        (scene.render.wrap == Some(true))
            .then(|| Self { origin: origin.map(f64::from), period: framing.bins().map(f64::from) })
    }

    /// The middle of the bin that a coordinate goes to.
    pub fn fold(self, axis: usize, value: f64) -> f64 {
        let middle = value.floor() + 0.5;
        middle - self.period[axis] * ((middle - self.origin[axis]) / self.period[axis]).floor()
    }
}

/// A general game, as it plots into one window.
#[derive(Clone, Debug)]
pub(crate) struct GeneralWalk<'a> {
    pub orbits: &'a Orbits,
    pub to_bins: Affine2,
    pub window: BinWindow,
    pub wrap: Option<Wrap>,
    pub palette_lookup: PaletteLookup,
}

impl<'a> GeneralWalk<'a> {
    pub fn new(orbits: &'a Orbits, plan: &Plan, window: BinWindow) -> Self {
        Self {
            orbits,
            to_bins: plan.framing.to_bins(),
            window,
            wrap: Wrap::of(&plan.scene, &plan.framing, window.origin),
            palette_lookup: PaletteLookup::of(&plan.scene.color),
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

//! The survey of whether f32 can draw a plan's picture.
//!
//! It depends on the maps, the view and the method alone, so all tiles, shards and later rounds of samples
//! agree on it. `stratified` and `escape` compose their maps with the camera on the host, and `lookahead`
//! refuses what f32 cannot follow, so those have nothing to fear.

use super::chaos::Wrap;
use super::method::settled_method;
use super::{AffineWalk, ChaosGame, MethodPlan, Plan};
use crate::geometry::{Affine2, Point, distance, length};
use crate::scene::analysis::{Orbits, RoundingTrial};
use crate::scene::{AffineSystem, Method, Scene};

/// The widest gap between f32 values, as a share of their size.
const EPSILON: f64 = f32::EPSILON as f64;

/// The most that neighbouring f32 points may lie apart, in bins. Some bins hold a row of them more than
/// others, so this is also the contrast of the stripes that they make.
const MAX_GAP: f64 = 1.0 / 16.0;

/// The most that one step may misplace points, in bins, and all steps together if they erred the same way.
const MAX_STEP_ERROR: f64 = 0.125;
const MAX_TOTAL_ERROR: f64 = 1.0;

/// The fewest points, in the view or else nearest to it, by which a step's error is judged.
const NEAREST: usize = 32;

/// Why f32 would draw another picture than f64.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Imprecision {
    /// Bins are nearly as small as the rounding of the points that fall in them.
    NarrowView,
    /// The maps forget so slowly that errors add up, or that walkers stall.
    SlowContraction,
    /// Rounding decides where orbits go.
    StrayOrbits,
}

impl Imprecision {
    /// Whether the scene's method is one that the survey can find fault with. This needs no plan.
    pub fn can_befall(scene: &Scene, game: &ChaosGame) -> bool {
        game.planar().is_none() || matches!(settled_method(scene, game), Method::Chaos | Method::Debruijn)
    }

    /// `None` where f32 serves. It takes a few milliseconds, and some tens for orbits that are in doubt.
    pub(super) fn of(plan: &Plan) -> Option<Self> {
        let to_bins = plan.framing.to_bins();
        let of_walk = |walk: &AffineWalk, memory| Self::of_affine(plan, &walk.system, &walk.to_bins, memory);
        match (&plan.method_plan, &plan.chaos_game) {
            (MethodPlan::Debruijn(sequence), _) => of_walk(&sequence.walk, 1.0),
            (MethodPlan::Chaos, ChaosGame::Affine(attractor)) => {
                of_walk(&AffineWalk::new(attractor, &to_bins), attractor.memory())
            }
            (MethodPlan::Chaos, ChaosGame::Spatial(spatial)) => {
                let ([right, down], scale) = (spatial.projection.shift, spatial.projection.scale);
                let projection = Affine2::new([scale, 0.0, 0.0, scale, right, -down]);
                Self::of_affine(plan, &spatial.system, &projection.then(&to_bins), spatial.memory)
            }
            (MethodPlan::Chaos | MethodPlan::Copies(_), ChaosGame::General(orbits)) => {
                orbits.of_each_layer().find_map(|layer| Self::of_general(plan, layer))
            }
            _ => None,
        }
    }

    /// `system` and `to_bins` are in the walkers' coordinates. A point of the view is a sum of terms that
    /// are about as large as itself, or as a map's offset.
    fn of_affine<const D: usize>(
        plan: &Plan,
        system: &AffineSystem<D>,
        to_bins: &Affine2,
        memory: f64,
    ) -> Option<Self> {
        let offset = system.maps.iter().map(|map| length(map.offset)).fold(0.0, f64::max);
        let gap = gap_in_view(plan, to_bins).max(EPSILON * offset * to_bins.contraction());
        if gap > MAX_GAP {
            return Some(Self::NarrowView);
        }
        (gap / 2.0 * memory > MAX_TOTAL_ERROR).then_some(Self::SlowContraction)
    }

    fn of_general(plan: &Plan, orbits: &Orbits) -> Option<Self> {
        let to_bins = plan.framing.to_bins();
        if gap_in_view(plan, &to_bins) > MAX_GAP {
            return Some(Self::NarrowView);
        }
        let trial = RoundingTrial::new(orbits);
        let error = step_error(plan, &trial);
        if error > MAX_STEP_ERROR {
            Some(Self::NarrowView)
        } else if !matches!(plan.method_plan, MethodPlan::Chaos) {
            // Copies follow no orbit.
            None
        } else if error * trial.memory() > MAX_TOTAL_ERROR {
            Some(Self::SlowContraction)
        } else {
            trial.orbits_stray(2.0 / to_bins.contraction()).then_some(Self::StrayOrbits)
        }
    }

    /// As the end of a sentence.
    pub fn cause(self) -> &'static str {
        match self {
            Self::NarrowView => "its pixels are too small beside the coordinates that the maps work with",
            Self::SlowContraction => "its maps contract so slowly that rounding errors add up",
            Self::StrayOrbits => "rounding sends its orbits elsewhere",
        }
    }
}

/// How far apart f32 points lie in the corner of the view that is farthest from their origin, in bins.
fn gap_in_view(plan: &Plan, to_bins: &Affine2) -> f64 {
    EPSILON
        * plan.framing.bounds().corners().map(|corner| distance(corner, to_bins.offset)).fold(0.0, f64::max)
}

/// How far one step in f32 misplaces a tenth of the points in the view, in bins.
fn step_error(plan: &Plan, trial: &RoundingTrial) -> f64 {
    let (to_bins, view) = (plan.framing.to_bins(), plan.framing.bounds());
    let wraps = Wrap::of(&plan.scene, &plan.framing, [0; 2]).is_some();
    let from_view = |point: Point<2>| {
        let point = to_bins.apply(point);
        length([0, 1].map(|axis| point[axis] - point[axis].clamp(view.min[axis], view.max[axis])))
    };
    let mut steps: Vec<_> = (trial.step_errors().into_iter())
        .map(|(point, error)| (if wraps { 0.0 } else { from_view(point) }, error))
        .collect();
    steps.sort_by(|one, other| one.0.total_cmp(&other.0));
    steps.truncate(steps.partition_point(|(away, _)| *away == 0.0).max(NEAREST));
    steps.sort_by(|one, other| one.1.total_cmp(&other.1));
    steps.get(steps.len() * 9 / 10).map_or(0.0, |(_, error)| error * to_bins.contraction())
}

//! The address and the orbit of a point, masks and fixed points, for the overlays.

use crate::base::random::Random;
use crate::formula::Program;
use crate::geometry::{Bounds, Point, distance};
use crate::plan::warp::{Accuracy, Addressing, SystemPair, Walk};
use crate::scene::analysis::{self, Attractor};
use crate::scene::{Map, Scene, Shape};

/// The most symbols that are followed where an address has no natural end.
const SYMBOLS: usize = 12;

/// The points of an orbit among which the one nearest to the pointer is looked for.
const ORBIT_POINTS: usize = 1 << 15;

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Trace {
    /// The maps' indices, the outermost first.
    pub symbols: Vec<usize>,
    /// The point, and where undoing each of the maps in turn takes it.
    pub orbit: Vec<Point<2>>,
}

/// For a point within `tolerance` of a scene's attractor.
pub(super) fn on_attractor(scene: &Scene, point: Point<2>, tolerance: f64) -> Option<Trace> {
    match scene
        .affine_system()
        .and_then(Attractor::of)
        .ok()
        .filter(|attractor| attractor.contraction.decay().is_some())
    {
        Some(attractor) => {
            // The address ends at the pointer's precision, so it is found loosely only if it must be.
            let address =
                [0.25, 1.0].into_iter().find_map(|share| attractor.address(point, share * tolerance))?;
            Some(Trace {
                symbols: address.maps.iter().map(|number| number - 1).collect(),
                orbit: address.orbit,
            })
        }
        None => by_chaos_game(scene, point, 2.0 * tolerance),
    }
}

/// Maps that have no inverse leave only this: play, and see how the nearest point came about.
fn by_chaos_game(scene: &Scene, point: Point<2>, tolerance: f64) -> Option<Trace> {
    let compile = |map: &Map| map.shape.program(&scene.parameters).ok();
    let programs: Vec<Program> =
        scene.maps.iter().map(compile).collect::<Option<_>>().filter(|_| scene.validate().is_ok())?;
    let (last, shares) = (scene.final_map.as_ref().and_then(compile), scene.probabilities());
    let (mut random, mut walker, mut symbol) = (Random::new(0, 0), [0.1, 0.2], 0);
    // Each step's map, its result, and how many steps have passed since the walker began.
    let mut steps: Vec<(usize, Point<2>, usize)> = Vec::with_capacity(ORBIT_POINTS);
    let mut nearest = (tolerance, None);
    for step in 0..ORBIT_POINTS.min(64 * ORBIT_POINTS / programs.len().max(1)) {
        let transitions = &scene.maps.get(symbol)?.transitions;
        let weight = |next: usize| shares[next] * transitions.get(next).unwrap_or(&1.0);
        let mut rest = random.unit() * (0..shares.len()).map(weight).sum::<f64>();
        symbol = (0..shares.len())
            .find(|&next| {
                rest -= weight(next);
                rest < 0.0
            })
            .unwrap_or(0);
        walker = programs[symbol].evaluate(&walker, &mut random);
        let is_lost = !walker.iter().all(|value| value.abs() < 1e10);
        let age = if is_lost { 0 } else { steps.last().map_or(0, |(_, _, age)| age + 1) };
        if is_lost {
            walker = [random.unit(), random.unit()];
        }
        let shown = last.as_ref().map_or(walker, |last| last.evaluate(&walker, &mut random));
        steps.push((symbol, shown, age));
        if age > 2 * SYMBOLS && distance(shown, point) < nearest.0 {
            nearest = (distance(shown, point), Some(step));
        }
    }
    let past = steps[nearest.1? - SYMBOLS..=nearest.1?].iter().rev();
    Some(Trace {
        symbols: past.clone().take(SYMBOLS).map(|step| step.0).collect(),
        orbit: past.map(|step| step.1).collect(),
    })
}

/// The masked dynamical system of a target that fills the picture, in the picture's unit square.
pub(super) struct MaskedSystem(Walk<2>);

impl MaskedSystem {
    pub fn of(pair: &SystemPair<2>) -> Option<Self> {
        (pair.to.fills && pair.has_addresses())
            .then(|| Walk::new(pair, Accuracy::within(1e-3)).ok().map(Self))?
    }

    /// The first `length` symbols of a point's address, or the usual number of them.
    pub fn trace(&self, point: Point<2>, length: Option<usize>) -> Option<Trace> {
        let Walk { addressing: Addressing::Orbit(bins), entry, .. } = &self.0 else { return None };
        let (mut trace, mut point) = (Trace { symbols: Vec::new(), orbit: vec![point] }, entry.apply(point));
        let back = entry.inverse().filter(|_| crate::plan::warp::unit_cube().contains(point))?;
        for _ in 0..length.unwrap_or(SYMBOLS) {
            let symbol;
            (symbol, point) = self.0.step_alone(bins, point);
            trace.symbols.push(symbol);
            trace.orbit.push(back.apply(point));
        }
        Some(trace)
    }
}

/// A point that a map leaves where it is, looked for around `bounds`.
pub(super) fn fixed_point(scene: &Scene, shape: &Shape, bounds: Bounds<2>) -> Option<Point<2>> {
    if let Shape::Affine(map) = shape {
        return map.fixed_point();
    }
    let guesses = shape.anchor().into_iter().chain([bounds.center()]).chain(bounds.corners());
    analysis::fixed_point(&shape.program(&scene.parameters).ok()?, guesses)
}

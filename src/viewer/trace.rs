//! The address and the orbit of a point, masks and fixed points, for the overlays.

use crate::base::random::Random;
use crate::geometry::{Bounds, Point, distance};
use crate::plan::warp::{Accuracy, Addressing, SystemPair, Walk};
use crate::scene::analysis::{self, Attractor};
use crate::scene::lanes::Lane;
use crate::scene::{Scene, Shape};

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
    let system = scene.validate().and_then(|()| scene.general_system()).ok()?;
    let start = |x: f64, y: f64| [x, y, 0.5, 0.0, 0.0, Lane::Paint.idle()];
    let (mut random, mut walker, mut row) = (Random::new(0, 0), start(0.1, 0.2), 0);
    // Each step's map, its result, and how many steps have passed since the walker began.
    let mut steps: Vec<(usize, Point<2>, usize)> = Vec::with_capacity(ORBIT_POINTS);
    let mut nearest = (tolerance, None);
    for step in 0..ORBIT_POINTS.min(64 * ORBIT_POINTS / system.maps.len()) {
        let symbol = system.alias_tables[row].pick(random.bits() as u32);
        (walker, row) = (system.maps[symbol].apply(walker, &mut random), system.maps[symbol].row);
        let is_lost = !walker[..2].iter().all(|value| value.abs() < 1e10);
        let age = if is_lost { 0 } else { steps.last().map_or(0, |(_, _, age)| age + 1) };
        if is_lost {
            walker = start(random.unit(), random.unit());
        }
        let [x, y, ..] = system.finish.as_ref().map_or(walker, |finish| finish.apply(walker, &mut random));
        let shown = [x, y];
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
    if scene.has_z() {
        return None;
    }
    let guesses = shape.anchor().into_iter().chain([bounds.center()]).chain(bounds.corners());
    analysis::fixed_point(&shape.program(&scene.parameters).ok()?, guesses)
}

//! What f32 does to the orbits of any system, learnt from twins: pairs of walkers that take
//! the same maps and random numbers, one in f64 and one in an imitation of a narrower format.

use super::orbits::log_stretches;
use super::walkers::{LABEL, Starts, WalkerBatch};
use super::{Orbits, likely_bounds};
use crate::base::random::Random;
use crate::formula::Arithmetic;
use crate::geometry::{Point, distance};
use crate::scene::GeneralSystem;

/// The twins that take one step, and those that take many.
const STEP_TWINS: usize = 1000;
const ORBIT_TWINS: usize = 251;

/// About half of f32's digits, and of its range. What befalls an f32 orbit once in a million steps
/// befalls this one once in a thousand.
const COARSE: Arithmetic = Arithmetic { digits: 13, least: 1.0 / (1u64 << 56) as f64 };

/// The steps that are counted in [`COARSE`], and the fewest and the most in f32.
const COARSE_STEPS: u64 = 160;
const F32_STEPS: [u64; 2] = [256, 4096];

/// The most instructions that one walker runs in f32, once it has taken the fewest steps.
const F32_WORK: f64 = 1e6;

/// Visits are counted in a grid with this many cells a side, and in one more cell for what is undefined.
const SIDE: usize = 8;
const CELLS: usize = SIDE * SIDE + 1;

/// A cell's visits differ when they are this share apart, and so many standard errors. Chance gives the
/// second in fewer than one trial of a thousand.
const SHARE: f64 = 0.04;
const STANDARD_ERRORS: f64 = 4.5;

/// Trials of one system. Each gives the same answer every time, on every machine.
pub(crate) struct RoundingTrial<'a> {
    orbits: &'a Orbits,
    system: &'a GeneralSystem,
}

struct Twins<'a> {
    exact: WalkerBatch<'a>,
    rounded: WalkerBatch<'a>,
    steps: u64,
}

impl<'a> Twins<'a> {
    fn new(system: &'a GeneralSystem, starts: &'a Starts, least: usize, arithmetic: Arithmetic) -> Self {
        let batch = || WalkerBatch::new(system, starts, least, Random::new(1, 0)).labelled();
        Self { exact: batch(), rounded: batch().imitating(arithmetic), steps: 0 }
    }

    /// Random numbers start afresh, since a walker that blows up draws some that its twin does not.
    fn reseed(&mut self, seed: u64) {
        [self.exact.random, self.rounded.random] = [Random::new(seed, self.steps); 2];
    }

    fn step(&mut self) {
        self.reseed(2);
        self.exact.step();
        self.rounded.step();
        self.steps += 1;
    }

    /// Tells `visit` each pair's number, and where it is plotted: in f64, and rounded.
    fn show(&mut self, mut visit: impl FnMut(usize, [Point<2>; 2])) {
        self.reseed(3);
        let numbers = self.exact.walkers[LABEL].clone();
        let shown = [self.exact.shown(), self.rounded.shown()];
        for (index, number) in numbers.into_iter().enumerate() {
            visit(number as usize, shown.map(|[x, y, ..]| [x[index], y[index]]));
        }
    }
}

/// How often walkers were plotted in each cell.
struct Visits {
    /// By both twins of all pairs.
    totals: [f64; CELLS],
    /// For each pair, by the rounded twin less by the other.
    surpluses: Vec<[i32; CELLS]>,
}

impl Visits {
    /// A paired test in each cell. The points of an orbit are correlated, and different pairs are not.
    fn differ(&self) -> bool {
        (0..CELLS).any(|cell| {
            let surpluses = self.surpluses.iter().map(|pair| f64::from(pair[cell]));
            let (sum, squares) = surpluses.fold((0.0, 0.0), |(sum, squares), x| (sum + x, squares + x * x));
            sum.abs() > (SHARE * self.totals[cell] / 2.0).max(STANDARD_ERRORS * f64::sqrt(squares))
        })
    }
}

impl<'a> RoundingTrial<'a> {
    pub fn new(orbits: &'a Orbits) -> Self {
        Self { orbits, system: &orbits.system }
    }

    /// Where points of the attractor are plotted after one more step, and how far f32 misplaces each.
    ///
    /// An error that a much coarser format does not make much larger counts as none. The map is then noise at
    /// any precision, as the sine of a huge angle is, and harms only if it makes orbits [stray](Self::orbits_stray).
    pub fn step_errors(&self) -> Vec<(Point<2>, f64)> {
        let points = self.orbits.points.iter().step_by(self.orbits.points.len().div_ceil(4 * STEP_TWINS));
        let starts = Starts { points: points.copied().collect(), jitter: [0.0; 3], ..self.orbits.starts };
        let [single, coarse] = [Arithmetic::F32, COARSE].map(|arithmetic| {
            let (mut twins, mut errors) =
                (Twins::new(self.system, &starts, STEP_TWINS, arithmetic), Vec::new());
            twins.step();
            twins.show(|_, [exact, rounded]| errors.push((exact, distance(exact, rounded))));
            errors
        });
        let pairs = single.into_iter().zip(coarse).filter(|((_, error), _)| error.is_finite());
        pairs
            .map(|((point, error), (_, coarse))| (point, if coarse < 16.0 * error { 0.0 } else { error }))
            .collect()
    }

    /// About how many steps' errors add up in a walker's place: many where every step leaves near walkers
    /// as far apart as they were. Stretches that merely cancel out make orbits chaotic, and not slow.
    pub fn memory(&self) -> f64 {
        let logs = log_stretches(self.system, &self.orbits.starts, 500);
        // In the first steps the walkers have yet to line up in the slowest direction.
        let logs = &logs[logs.len() / 8..];
        let steps = logs.len() as f64 / logs.iter().map(|log| log.abs()).sum::<f64>().max(1e-300);
        let mean_age = self.orbits.orbit_length.map_or(f64::INFINITY, |length| length as f64 / 2.0);
        steps.min(mean_age)
    }

    /// Whether f32 orbits spend their time in other places than f64 orbits do, as when they underflow into a
    /// point that every map fixes. That twins part, as they do in any chaotic system, does not count. Neither
    /// do details smaller than `finest`.
    ///
    /// Such a fate may take thousands of steps. So a short trial in a much coarser format comes first, and
    /// only the few systems that fail it have the long one.
    pub fn orbits_stray(&self, finest: f64) -> bool {
        let maps = self.system.maps.iter().zip(&self.system.probabilities);
        let cost: f64 = maps.map(|(map, probability)| probability * map.step.program.cost() as f64).sum();
        let steps = ((F32_WORK / cost) as u64).clamp(F32_STEPS[0], F32_STEPS[1]);
        self.visits_differ(COARSE, COARSE_STEPS, finest) && self.visits_differ(Arithmetic::F32, steps, finest)
    }

    fn visits_differ(&self, arithmetic: Arithmetic, steps: u64, finest: f64) -> bool {
        let steps = steps.min(self.orbits.orbit_length.unwrap_or(u64::MAX));
        let bounds = likely_bounds(&self.orbits.shown.iter().step_by(61).copied().collect::<Vec<_>>());
        let center = bounds.center();
        let per_unit = bounds.size().map(|side| 1.0 / (side / SIDE as f64).max(finest));
        let cell = |point: Point<2>| {
            // No edge of a cell is an axis of symmetry, on which much of the mass can lie.
            let along = |axis: usize| (point[axis] - center[axis]) * per_unit[axis] + 0.453 * SIDE as f64;
            let [column, row] = [0, 1].map(|axis| (along(axis) as usize).min(SIDE - 1));
            if point[0].is_nan() || point[1].is_nan() { CELLS - 1 } else { row * SIDE + column }
        };
        let mut twins = Twins::new(self.system, &self.orbits.starts, ORBIT_TWINS, arithmetic);
        let mut visits = Visits { totals: [0.0; CELLS], surpluses: vec![[0; CELLS]; twins.exact.count()] };
        (0..self.orbits.warm_up.min(F32_STEPS[0] / 4)).for_each(|_| twins.step());
        (1..=steps).any(|step| {
            twins.step();
            twins.show(|number, pair| {
                for (cell, sign) in pair.map(cell).into_iter().zip([-1, 1]) {
                    visits.totals[cell] += 1.0;
                    visits.surpluses[number][cell] += sign;
                }
            });
            (step == steps || step >= F32_STEPS[0] && step.is_power_of_two()) && visits.differ()
        })
    }
}

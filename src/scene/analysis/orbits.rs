//! What a short trial of the chaos game says of any system.

use std::sync::Arc;

use super::likely_bounds;
use super::walkers::{Starts, WalkerBatch};
use crate::base::error::{Result, invalid};
use crate::base::random::Random;
use crate::geometry::{Bounds, Point, difference, distance, length};
use crate::scene::lanes::{Lane, LaneValues};
use crate::scene::{GeneralSystem, Scene, brief};

/// The walkers of the trial, and the steps of each that are kept.
const WALKERS: usize = 251;
const STEPS: usize = 261;

/// flam3 skips this many points of an orbit, and restarts one whose size passes `LIMIT`.
const FLAM3_WARM_UP: u64 = 15;
const LIMIT: f64 = 1e10;

/// A system that blows up more often than this, a step, is said to diverge.
pub(crate) const RARE: f64 = 1e-4;

/// A system, with where its orbits go.
#[derive(Clone, Debug)]
pub(crate) struct Orbits {
    pub system: GeneralSystem,
    /// Where the trial began.
    pub origin: Starts,
    /// Where later walkers begin.
    pub starts: Starts,
    /// Their steps before the first that is plotted.
    pub warm_up: u64,
    /// Their steps after that, if the scene says.
    pub orbit_length: Option<u64>,
    /// Points of the attractor: x, y, colour, and z if it bears on the picture.
    pub points: Vec<[f64; 4]>,
    /// Where the trial's points would be plotted; NaN for those that would not.
    pub shown: Vec<Point<2>>,
    /// The share of the trial's steps that blew up.
    pub lost: f64,
    /// Those of the scene's layers. What they show is in `shown` too.
    pub layers: Vec<Arc<Orbits>>,
}

/// Among the anchors if there are any, and otherwise within 1 of the origin.
fn origin(scene: &Scene) -> Starts {
    let anchors = Bounds::around(scene.anchors());
    let ([x, y], [across, up]) = match anchors.diagonal() {
        _ if scene.render.orbit_length.is_some() => ([0.0; 2], [scene.orbit.start_range.unwrap_or(1.0); 2]),
        _ if anchors == Bounds::EMPTY => ([0.0; 2], [1.0; 2]),
        0.0 => (anchors.center(), [1.0; 2]),
        _ => (anchors.center(), anchors.size().map(|side| side / 2.0)),
    };
    let size = length([x, y]).max(across).max(up).max(1.0);
    let heights = Bounds::around(scene.maps.iter().filter_map(|map| Some([map.shape.anchor_z()?])));
    let [z] = if heights == Bounds::EMPTY || scene.render.orbit_length.is_some() {
        [0.0]
    } else {
        heights.center()
    };
    Starts { points: vec![[x, y, 0.5, z]], jitter: [across, up, 0.5], limit: (LIMIT * size).min(1e24) }
}

/// The factor by which a step brings two near walkers together, on geometric average: e to the
/// Lyapunov exponent. `None` when no two stay defined.
pub(crate) fn mean_contraction(system: &GeneralSystem, starts: &Starts, steps: usize) -> Option<f64> {
    let logs = log_stretches(system, starts, steps);
    (!logs.is_empty()).then(|| (logs.iter().sum::<f64>() / logs.len() as f64).exp())
}

/// For each step of an orbit that stays defined, the logarithm of the factor by which it parts two near walkers.
pub(super) fn log_stretches(system: &GeneralSystem, starts: &Starts, steps: usize) -> Vec<f64> {
    let mut random = Random::new(0, 1);
    // A flame's z often neither shrinks nor grows, which does no harm.
    let counts_z = system.lanes.carried.has(Lane::Z) && !system.stages.tolerates_z;
    let axes = [Lane::X, Lane::Y, Lane::Z].map(|lane| lane as usize);
    let place = |point: LaneValues| [point[0], point[1], if counts_z { point[axes[2]] } else { 0.0 }];
    let mut heading = if counts_z { [0.48, 0.64, 0.6] } else { [0.6, 0.8, 0.0] };
    let (mut point, mut row, mut logs) = (starts.draw(&mut random), 0, Vec::new());
    for _ in 0..steps {
        let map = &system.maps[system.alias_tables[row].pick(random.bits() as u32)];
        let (gap, mut twin) = (1e-7 * length(place(point)).max(1e-3), point);
        axes.into_iter().zip(heading).for_each(|(lane, along)| twin[lane] += gap * along);
        let twin = place(map.apply(twin, &mut { random }));
        (point, row) = (map.apply(point, &mut random), map.row);
        let apart = distance(place(point), twin);
        if !(length(place(point)) <= starts.limit && apart.is_finite()) {
            point = starts.draw(&mut random);
            continue;
        }
        // A map that flattens must not hide how slow the others are.
        logs.push((apart / gap).max(0.01).ln());
        if apart > 0.0 {
            heading = difference(twin, place(point)).map(|along| along / apart);
        }
    }
    logs
}

impl Orbits {
    /// Fails when no orbit stays defined.
    pub fn of(scene: &Scene) -> Result<Self> {
        let mut orbits = Self::of_system(scene, scene.general_system()?)?;
        for (number, scene) in (1..).zip(scene.drawn_layers()) {
            let system = scene.general_system_through(orbits.system.stages.projection.clone());
            let layer = system.and_then(|system| Self::of_system(&scene, system));
            let layer = layer.map_err(|error| error.within(format_args!("layer {number}")))?;
            orbits.shown.extend(&layer.shown);
            orbits.layers.push(Arc::new(layer));
        }
        Ok(orbits)
    }

    fn of_system(scene: &Scene, system: GeneralSystem) -> Result<Self> {
        let origin = origin(scene);
        let orbit_length = scene.render.orbit_length.map(u64::from);
        let settling = match orbit_length {
            Some(_) => 100.0,
            None => (-30.0 / mean_contraction(&system, &origin, 1000).unwrap_or(0.0).ln())
                .abs()
                .clamp(200.0, 10_000.0),
        };
        let mut walker_batch = WalkerBatch::new(&system, &origin, WALKERS, Random::new(0, 0));
        (0..settling as usize).for_each(|_| walker_batch.step());
        let (mut points, mut shown, mut thinning) = (Vec::new(), Vec::new(), Random::new(0, 2));
        for _ in 0..STEPS {
            walker_batch.step();
            let [x, y, ..] = walker_batch.shown();
            let (x, y) = (x.clone(), y.clone());
            for (index, group) in walker_batch.groups() {
                for walker in group {
                    let is_kept = walker_batch.lost.binary_search(&walker).is_err();
                    points.extend(is_kept.then(|| walker_batch.point(walker)));
                    let is_seen = is_kept && thinning.unit() < system.maps[index].visibility;
                    shown.push(if is_seen { [x[walker], y[walker]] } else { [f64::NAN; 2] });
                }
            }
        }
        if points.is_empty() {
            let [x, y, ..] = origin.points[0].map(brief);
            return Err(invalid!(
                "every map is undefined or out of range around ({x}, {y}), where orbits start; \
                 check the formulas, or give a map an `anchor` near the attractor"
            ));
        }
        let lost = 1.0 - points.len() as f64 / shown.len() as f64;
        let (starts, warm_up) = (origin.clone(), scene.orbit.skip.map_or(FLAM3_WARM_UP, u64::from));
        let mut orbits =
            Self { system, origin, starts, warm_up, orbit_length, points, shown, lost, layers: Vec::new() };
        if orbit_length.is_none() {
            orbits.start_on_attractor((settling / 4.0) as u64);
        } else if let Some(recovery) = scene.orbit.recovery.filter(|_| lost > RARE) {
            // Walkers here always begin again at once. So they leave no strays, and plot less.
            let share = orbits.defined_share(recovery);
            orbits.system.thin(share)?;
            orbits.start_on_attractor(warm_up);
        }
        Ok(orbits)
    }

    /// The share of their first `steps` after the warm-up for which walkers that never begin again are defined.
    fn defined_share(&self, steps: u32) -> f64 {
        let mut walker_batch = WalkerBatch::new(&self.system, &self.origin, 2 * WALKERS, Random::new(0, 5));
        (0..self.warm_up).for_each(|_| walker_batch.advance());
        let mut defined = 0;
        for _ in 0..steps {
            walker_batch.advance();
            let [x, y, ..] = &walker_batch.walkers;
            defined += x.iter().zip(y).filter(|(x, y)| x.is_finite() && y.is_finite()).count();
        }
        defined as f64 / (f64::from(steps) * walker_batch.count() as f64)
    }

    /// These orbits, and those of the layers.
    pub fn of_each_layer(&self) -> impl Iterator<Item = &Self> {
        [self].into_iter().chain(self.layers.iter().map(|layer| &**layer))
    }

    /// Walkers then need only part company, and one that is restarted leaves no trail of strays.
    fn start_on_attractor(&mut self, warm_up: u64) {
        let bounds = self.bounds();
        let near = self.points.iter().filter(|[x, y, ..]| bounds.contains([*x, *y]));
        let points: Vec<[f64; 4]> =
            near.clone().step_by(near.count().div_ceil(4096).max(1)).copied().collect();
        if !points.is_empty() {
            self.starts = Starts { points, jitter: [0.0; 3], limit: self.origin.limit };
            self.warm_up = warm_up;
        }
    }

    pub fn places(&self) -> Vec<Point<2>> {
        self.points.iter().map(|&[x, y, ..]| [x, y]).collect()
    }

    /// At least `count` points of the attractor, and the same every time.
    pub fn more_places<const D: usize>(&self, count: usize) -> Vec<Point<D>> {
        let (mut walker_batch, mut places) =
            (WalkerBatch::new(&self.system, &self.starts, 1000, Random::new(0, 3)), Vec::new());
        (0..self.warm_up).for_each(|_| walker_batch.step());
        while places.len() < count {
            walker_batch.step();
            let columns = [Lane::X, Lane::Y, Lane::Z].map(|lane| &walker_batch.walkers[lane as usize]);
            // A z that does not bear on the picture is not kept.
            let place =
                |walker| std::array::from_fn(|axis| columns[axis].get(walker).copied().unwrap_or(0.0));
            places.extend((0..columns[0].len()).map(place));
        }
        places
    }

    /// Bounds of the attractor that stray points do not spoil.
    pub fn bounds(&self) -> Bounds<2> {
        self.bulk(&self.places())
    }

    /// Bounds of some of the trial's points, without those that are far out in a long tail or on
    /// their way to infinity.
    pub fn bulk(&self, points: &[Point<2>]) -> Bounds<2> {
        let finite: Vec<Point<2>> =
            points.iter().filter(|point| length(**point).is_finite()).copied().collect();
        let plain = likely_bounds(&finite);
        if finite.is_empty()
            || self.lost == 0.0 && Bounds::around(finite.iter().copied()).diagonal() < 2.0 * plain.diagonal()
        {
            return plain;
        }
        let tail = ((0.05 + 30.0 * self.lost).min(0.25) * finite.len() as f64) as usize;
        let rank = |axis: usize, rank: usize| {
            let mut values: Vec<f64> = finite.iter().map(|point| point[axis]).collect();
            *values.select_nth_unstable_by(rank, f64::total_cmp).1
        };
        let core = Bounds {
            min: [0, 1].map(|axis| rank(axis, tail)),
            max: [0, 1].map(|axis| rank(axis, finite.len() - 1 - tail)),
        };
        let near = core.grown((0.25 + 100.0 * self.lost).min(1.0) * core.diagonal());
        let kept: Vec<Point<2>> = finite.into_iter().filter(|point| near.contains(*point)).collect();
        if kept.is_empty() { plain } else { likely_bounds(&kept) }
    }
}

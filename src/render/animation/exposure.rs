//! Steady exposure.
//!
//! A still picture's exposure comes from a survey of some thousands of points, which differs a
//! little from each frame to the next, and would flicker. So a frame's is taken from a smooth curve
//! through the surveys of the half second around it. They lie on a fixed grid of frames, so every
//! shard finds the same.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::Timeline;
use crate::base::progress::Progress;
use crate::plan::{DensityStats, Plan};

/// Frames from one survey to the next, and the surveys on each side that count.
const STEP: i64 = 3;
const REACH: i64 = 6;

/// The most that the curve can move a frame's own exposure, as a logarithm. Past it a change is
/// real, as when a fast flight leaves a bright part behind.
const MOST: f64 = 0.3;

/// The logarithms of the share of the measure in a typical point's bin and in a typical lit bin, but
/// for a constant, and of its spread.
type Levels = [f64; 3];

fn levels(spread: &DensityStats) -> Levels {
    // Deep in a flight the mass is too small for a double.
    let seen = spread.in_view.ln() + spread.mass.max(1e-300).ln();
    [spread.log_density + seen, spread.log_usual + seen, spread.log_deviation]
}

pub(super) struct SteadyExposure<'a> {
    timeline: &'a Timeline,
    /// By frame.
    surveys: BTreeMap<i64, Option<Levels>>,
}

impl<'a> SteadyExposure<'a> {
    pub fn new(timeline: &'a Timeline) -> Self {
        Self { timeline, surveys: BTreeMap::new() }
    }

    /// The frames whose surveys count for one, each with its distance from it.
    fn neighbours(&self, frame: i64) -> Vec<(i64, f64)> {
        let frames = i64::from(self.timeline.timing.frames);
        let near = (frame - STEP * REACH..=frame + STEP * REACH)
            .filter(|at| self.timeline.is_loop || (0..frames).contains(at));
        near.map(|at| (at.rem_euclid(frames), (at - frame) as f64)).filter(|(at, _)| at % STEP == 0).collect()
    }

    /// Gives the plan of a frame the steady exposure. A flame's own brightness is steady already.
    pub fn apply(&mut self, frame: u32, plan: &mut Plan) {
        let Some(spread) = plan.density.as_mut().filter(|_| plan.scene.tone.brightness.is_none()) else {
            return;
        };
        let (neighbours, timeline) = (self.neighbours(frame.into()), self.timeline);
        self.surveys.retain(|at, _| neighbours.iter().any(|(near, _)| near == at));
        let survey = |at: i64| {
            let plan = Plan::of(&timeline.at(timeline.phase(at as f64)).ok()?, Progress::new(&())).ok()?;
            plan.density.as_ref().map(levels)
        };
        let missing: BTreeMap<i64, f64> =
            neighbours.iter().filter(|(at, _)| !self.surveys.contains_key(at)).copied().collect();
        self.surveys.par_extend(missing.into_par_iter().map(|(at, _)| (at, survey(at))));
        let own = levels(spread);
        let [density, usual, deviation] = [0, 1, 2].map(|level| {
            let points = neighbours
                .iter()
                .filter_map(|(at, distance)| Some((*distance, self.surveys[at]?[level] - own[level])));
            MOST * (line_at_zero(points) / MOST).tanh()
        });
        spread.log_density += density;
        spread.log_usual += usual;
        spread.log_deviation = (spread.log_deviation + deviation).max(0.0);
        plan.tone_curve = plan.tone_curve_for(&plan.scene);
    }
}

/// The height at 0 of the line that fits some points best, of which far ones count less. A line,
/// unlike a mean, follows a flight's steady trend up to the film's ends.
fn line_at_zero(points: impl Iterator<Item = (f64, f64)>) -> f64 {
    let [mut total, mut xs, mut ys, mut squares, mut products] = [0.0; 5];
    for (x, y) in points {
        let weight = (1.0 - (x / (STEP * REACH + 1) as f64).powi(2)).powi(2);
        (total, xs, ys) = (total + weight, xs + weight * x, ys + weight * y);
        (squares, products) = (squares + weight * x * x, products + weight * x * y);
    }
    let determinant = total * squares - xs * xs;
    if determinant > 1e-9 { (ys * squares - xs * products) / determinant } else { 0.0 }
}

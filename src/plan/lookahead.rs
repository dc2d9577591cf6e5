//! The escape time algorithm of Valantinas and Žumbakis, as published in "On the Use of Shift
//! Dynamics in Synthesizing Fractal Images". Equation numbers are theirs.

use super::{Framing, SetColoring};
use crate::base::error::{Error, Result, invalid};
use crate::geometry::{Affine2, Decimal, Point, distance, length};
use crate::scene::analysis::Attractor;
use crate::scene::{EscapeTime, RenderSettings, Tint, brief};

/// The most words of τ maps.
const MAX_WORDS: f64 = 4096.0;

/// The most that `radius` may be times `delta`. Past it, f32 cannot tell an orbit from its neighbour.
const MAX_RANGE: f64 = 2e6;

/// The most words that one orbit may have to try.
const MAX_WORK: f64 = 1e6;

/// One map, as an orbit needs it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shift {
    pub inverse: Affine2,
    pub fixed_point: Point<2>,
    /// −ln of the contraction factor.
    pub log_factor: f64,
    pub tint: Tint,
}

/// Everything is in coordinates in which the ball that orbits escape is the unit ball.
#[derive(Clone, Debug)]
pub(crate) struct Lookahead {
    pub shifts: Vec<Shift>,
    /// For each word of τ inverse maps, the move that it makes: the word less the identity. Words
    /// that begin with the same map stand together.
    pub moves: Vec<Affine2>,
    /// ln(R/δ). An orbit that stays in the ball until its steps add up to more is drawn.
    pub time: f64,
    /// Whether a step counts by its local contraction factor (1). Otherwise `log_factor` serves: that
    /// is the shortcut for similarities, and with the slowest map's for all, the fixed escape time.
    pub is_local: bool,
    pub set_coloring: SetColoring,
    pub from_bins: Affine2,
    /// To the scene's units.
    pub from_ball: Affine2,
}

/// What became of a point's orbit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OrbitOutcome {
    pub stays: bool,
    /// The index of the map whose extended domain holds the point.
    pub first: usize,
    pub tint: Tint,
    /// How much of the time had passed when it left, from 0 to 1.
    pub closeness: f64,
}

impl Lookahead {
    pub fn new(
        attractor: &Attractor<2>,
        framing: &Framing,
        settings: &RenderSettings,
        set_coloring: SetColoring,
    ) -> Result<Self> {
        let (system, center) = (&attractor.system, framing.center.each_ref().map(Decimal::to_f64));
        let bin = framing.span.to_f64() / f64::from(framing.bins()[0]);
        let reach = attractor.bounds.corners().map(|corner| distance(corner, center)).fold(0.0, f64::max);
        // The paper asks for a ball that is much larger than the attractor, and holds the view.
        let radius = settings.radius.unwrap_or((3.0 * reach).max(bin * framing.bounds().diagonal() / 2.0));
        let delta = settings.delta.unwrap_or(bin);
        let too_fine = || {
            Error::Limit(format!(
                "lookahead cannot follow orbits when the radius is over {MAX_RANGE:e} times delta, or times a \
                 pixel; use ‘method = escape’, which zooms without limit"
            ))
        };
        let to_bins = Some(framing.to_bins()).filter(|_| radius / delta.min(bin) <= MAX_RANGE);
        let from_bins = to_bins.and_then(|map| map.inverse()).ok_or_else(too_fine)?;
        let from_ball = Affine2::scale([radius; 2]).then(&Affine2::translation(center));
        let to_ball = from_ball.inverse().ok_or_else(too_fine)?;
        let mut shifts = Vec::new();
        for (index, map) in system.conjugated(&from_ball, &to_ball).maps.iter().enumerate() {
            let refuse = |fault: String| {
                invalid!(
                    "lookahead cannot serve map {}, which {fault}; use ‘method = escape’",
                    system.numbers[index]
                )
            };
            let inverse = map.inverse().ok_or_else(|| refuse("is singular and has no inverse".into()))?;
            let fixed_point = map.fixed_point().filter(|_| map.contraction() < 1.0).ok_or_else(|| {
                refuse(format!("does not contract (its factor is {})", brief(map.contraction())))
            })?;
            shifts.push(Shift {
                inverse,
                fixed_point,
                log_factor: -map.contraction().ln(),
                tint: system.tints[index],
            });
        }
        let (time, slowest) = ((radius / delta).ln().max(1e-9), shifts[system.slowest()].log_factor);
        let tau = settings.tau.unwrap_or(2);
        let words = (shifts.len() as f64).powi(tau as i32);
        if words > MAX_WORDS || words * time / slowest > MAX_WORK {
            return Err(Error::Limit(format!(
                "lookahead would try {words} words at each of up to {:.0} steps (map {} is slowest), past the limits \
                 of {MAX_WORDS} a step and {MAX_WORK} in all; lower ‘tau’, or use ‘method = escape’",
                (time / slowest).ceil(),
                system.numbers[system.slowest()]
            )));
        }
        let is_fixed = settings.escape_time == Some(EscapeTime::Fixed);
        if is_fixed {
            shifts.iter_mut().for_each(|shift| shift.log_factor = slowest);
        }
        Ok(Self {
            moves: moves(&shifts, tau),
            is_local: !is_fixed && !system.maps.iter().all(|map| map.is_similarity(1e-9)),
            from_bins: from_bins.then(&to_ball),
            shifts,
            time,
            set_coloring,
            from_ball,
        })
    }

    /// Follows an orbit. `visit` hears the index of each step's map, and where the step ends.
    #[inline]
    pub fn follow(&self, mut point: Point<2>, mut visit: impl FnMut(usize, Point<2>)) -> OrbitOutcome {
        let (mut first, mut tint, mut passed) = (None, Tint::NONE, 0.0);
        loop {
            let index = self.choose(point);
            let shift = &self.shifts[index];
            let next = shift.inverse.apply(point);
            visit(index, next);
            let (before, after) = (distance(point, shift.fixed_point), distance(next, shift.fixed_point));
            // At the fixed point itself the local factor is 0/0.
            let is_local = self.is_local && before > 1e-12;
            passed += if is_local { (after / before).ln().max(shift.log_factor) } else { shift.log_factor };
            (point, tint, first) = (next, shift.tint.then(tint), first.or(Some(index)));
            let stays = length(point) <= 1.0;
            if !stays || passed > self.time {
                // How far past the ball's edge the last step went makes the time smooth.
                let closeness = (passed - length(point).max(1.0).ln()) / self.time;
                return OrbitOutcome { stays, first: first.unwrap_or(index), tint, closeness };
            }
        }
    }

    /// Criterion (5): the first map of the word that moves the point least.
    #[inline]
    fn choose(&self, point: Point<2>) -> usize {
        let mut best = (0, f64::INFINITY);
        for (index, word) in self.moves.iter().enumerate() {
            let [x, y] = word.apply(point);
            best = if x * x + y * y < best.1 { (index, x * x + y * y) } else { best };
        }
        best.0 / (self.moves.len() / self.shifts.len())
    }
}

fn moves(shifts: &[Shift], tau: u32) -> Vec<Affine2> {
    let longer = |words: Vec<Affine2>, _| {
        words.iter().flat_map(|word| shifts.iter().map(|shift| word.then(&shift.inverse))).collect()
    };
    let mut words = (0..tau).fold(vec![Affine2::identity()], longer);
    for word in &mut words {
        (0..2).for_each(|axis| word.linear[axis][axis] -= 1.0);
    }
    words
}

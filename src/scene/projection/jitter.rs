//! Moves some points by about a bin, which smooths the edges of dense parts as no filter after the logarithm can.
//! A point that moves goes exp(radius·√−ln u) − 1 bins in any direction, for a uniform u.

use std::f64::consts::PI;

use super::{evaluate, named};
use crate::formula::Builder;
use crate::formula::variations::PointState;
use crate::geometry::Point;

/// The draw that decides whether a point moves is uniform below `share`, so it also gives the distance. Two
/// parabolas stand in for the sine and the cosine.
const MOVE: &str = "
    draw = 1 - random(); turn = 2*random() - 1; arch(t) = t*(1 - abs(t))
    u = arch(0.5 - abs(turn)); v = arch(turn)
    reach = draw < share ? bin*(exp(radius*sqrt(abs(log(draw*rarity)))) - 1)/hypot(u, v) : 0
    x + reach*u, y + reach*v";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Jitter {
    pub(super) share: f64,
    pub(super) radius: f64,
    /// A bin's width in the plane.
    pub(super) bin: f64,
}

impl Jitter {
    pub fn lower(&self, builder: &mut Builder, mut state: PointState) -> PointState {
        let Self { share, radius, bin } = *self;
        let numbers = [("share", share), ("rarity", 1.0 / share.max(1e-9)), ("radius", radius), ("bin", bin)];
        let [x, y] = evaluate(builder, MOVE, &named(state.position), &numbers);
        state.position = [x, y, state.position[2]];
        state
    }

    /// `count` moves in bins, one from each equal part of their distribution. They lie on a golden-angle spiral.
    pub fn stratified_moves(&self, count: usize) -> impl Iterator<Item = Point<2>> {
        (0..count).map(move |index| {
            let draw = (index as f64 + 0.5) / count as f64 / self.share;
            let reach = if draw < 1.0 { (self.radius * (-draw.ln()).sqrt()).exp_m1() } else { 0.0 };
            let (sin, cos) = (index as f64 * PI * (3.0 - 5f64.sqrt())).sin_cos();
            [reach * cos, reach * sin]
        })
    }
}

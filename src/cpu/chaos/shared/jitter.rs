//! Jitter from a table, which costs a small part of what its formula would.

use std::f64::consts::TAU;

use crate::base::random::Random;
use crate::scene::projection::Jitter;

/// More than any batch has walkers.
const MOVES: usize = 1 << 14;

/// Moves in bins, in a random order: every x and every y.
pub(in crate::cpu::chaos) struct JitterTable([Vec<f32>; 2]);

impl JitterTable {
    pub fn new(jitter: &Jitter) -> Self {
        let (mut moves, mut random) = (jitter.stratified_moves(MOVES).collect::<Vec<_>>(), Random::new(0, 0));
        for last in 1..MOVES {
            moves.swap(last, (random.unit() * (last + 1) as f64) as usize);
        }
        // Twice, so that a run may start anywhere.
        Self([0, 1].map(|axis| moves.iter().chain(&moves).map(|step| step[axis] as f32).collect()))
    }

    /// Gives the points a run of the table from a random place, turned by a random angle.
    pub fn apply(&self, xs: &mut [f64], ys: &mut [f64], random: &mut Random) {
        for (xs, ys) in xs.chunks_mut(MOVES).zip(ys.chunks_mut(MOVES)) {
            let start = (random.unit() * MOVES as f64) as usize;
            add_turned(xs, ys, self.0.each_ref().map(|axis| &axis[start..]), (TAU * random.unit()).sin_cos());
        }
    }
}

#[multiversion::multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw", "x86_64+avx2"))]
fn add_turned(xs: &mut [f64], ys: &mut [f64], [us, vs]: [&[f32]; 2], (sin, cos): (f64, f64)) {
    for ((x, y), (u, v)) in xs.iter_mut().zip(ys).zip(us.iter().zip(vs)) {
        let (u, v) = (f64::from(*u), f64::from(*v));
        (*x, *y) = (*x + cos * u - sin * v, *y + sin * u + cos * v);
    }
}

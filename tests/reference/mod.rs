//! The mathematics of frond, as plainly as it can be written: scalar, in f64, and in the papers' notation.
//!
//! The two backends share their planning, so their agreement cannot show a fault in it. This shares no code
//! with either, and knows nothing of files or of the binary.

pub mod affine;
pub mod attractor;
pub mod chaos_game;
pub mod escape_time;
pub mod histogram;
pub mod invariant_measure;
pub mod masked_system;
pub mod multilinear;
pub mod palette;
pub mod random;
pub mod tone_mapping;
pub mod variations;
pub mod view;

/// y points up.
pub type Point<const D: usize = 2> = [f64; D];

/// Red, green and blue, from 0 to 1.
pub type Color = [f64; 3];

/// The Euclidean metric.
pub fn distance<const D: usize>(p: Point<D>, q: Point<D>) -> f64 {
    (0..D).map(|axis| (p[axis] - q[axis]).powi(2)).sum::<f64>().sqrt()
}

/// The largest difference along any axis.
pub fn chebyshev_distance<const D: usize>(p: Point<D>, q: Point<D>) -> f64 {
    (0..D).map(|axis| (p[axis] - q[axis]).abs()).fold(0.0, f64::max)
}

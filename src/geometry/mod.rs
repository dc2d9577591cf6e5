//! Maps and bounds in two and three dimensions. No I/O.

mod affine;
mod bounds;
mod decimal;
mod fraction;
pub(crate) mod multilinear;

pub(crate) use affine::{Affine, Affine2, Affine3};
pub(crate) use bounds::Bounds;
pub(crate) use decimal::Decimal;
pub(crate) use fraction::small_fraction;

/// A point or a vector in `D` dimensions.
pub(crate) type Point<const D: usize> = [f64; D];

pub(crate) fn dot<const D: usize>(a: Point<D>, b: Point<D>) -> f64 {
    (0..D).map(|axis| a[axis] * b[axis]).sum()
}

pub(crate) fn difference<const D: usize>(a: Point<D>, b: Point<D>) -> Point<D> {
    std::array::from_fn(|axis| a[axis] - b[axis])
}

pub(crate) fn length<const D: usize>(vector: Point<D>) -> f64 {
    dot(vector, vector).sqrt()
}

pub(crate) fn distance<const D: usize>(a: Point<D>, b: Point<D>) -> f64 {
    length(difference(a, b))
}

/// Each coordinate of the position of a point that is off the target attractor.
pub(crate) const NOWHERE: f64 = -1e30;

/// Whether a position, of either precision, is [`NOWHERE`].
#[inline(always)]
pub(crate) fn is_nowhere<T: Into<f64> + Copy, const D: usize>(position: [T; D]) -> bool {
    position[0].into() < 0.5 * NOWHERE
}

/// How much each of four points counts on a Catmull-Rom spline, `part` of the way between the middle two.
pub(crate) fn catmull_rom(part: f64) -> [f64; 4] {
    let (rest, inner) = (1.0 - part, |far: f64| 1.0 + far * far * (1.5 * far - 2.5));
    [-0.5 * part * rest * rest, inner(part), inner(rest), -0.5 * rest * part * part]
}

//! Bilinear maps of the unit square, and trilinear maps of the unit cube.

use std::array::from_fn;

use super::{Point, chebyshev_distance, distance};

/// How far rounding may put a point outside an image that holds it.
const ROUNDING: f64 = 1e-13;

#[derive(Clone, Debug)]
pub struct Multilinear<const D: usize> {
    /// Where the 2^D corners go. Bit k of a corner's index is its coordinate on axis k.
    corners: Vec<Point<D>>,
    /// The lowest and highest corner of the box around them.
    bounds: [Point<D>; 2],
    longest_edge: f64,
}

/// The coordinates, each 0 or 1, of the corner that has this index.
pub fn corner<const D: usize>(index: usize) -> [usize; D] {
    from_fn(|axis| index >> axis & 1)
}

impl<const D: usize> Multilinear<D> {
    /// The map that takes each corner to its `image`.
    pub fn new(image: impl Fn([usize; D]) -> Point<D>) -> Self {
        let corners: Vec<Point<D>> = (0..1 << D).map(|index| image(corner(index))).collect();
        let extreme = |pick: fn(f64, f64) -> f64| {
            from_fn(|axis| corners.iter().map(|corner| corner[axis]).reduce(pick).unwrap())
        };
        let edges = (0..1 << D).flat_map(|index| (0..D).map(move |axis| (index, index ^ 1 << axis)));
        let longest_edge = edges.map(|(from, to)| distance(corners[from], corners[to])).fold(0.0, f64::max);
        Self { bounds: [extreme(f64::min), extreme(f64::max)], longest_edge, corners }
    }

    pub fn corners(&self) -> &[Point<D>] {
        &self.corners
    }

    /// The most that the map stretches a step along an axis.
    pub fn longest_edge(&self) -> f64 {
        self.longest_edge
    }

    pub fn apply(&self, point: Point<D>) -> Point<D> {
        let mut image = [0.0; D];
        for (index, corner) in self.corners.iter().enumerate() {
            let mut weight = 1.0;
            for (axis, t) in point.iter().enumerate() {
                weight *= if index >> axis & 1 == 1 { *t } else { 1.0 - t };
            }
            for axis in 0..D {
                image[axis] += weight * corner[axis];
            }
        }
        image
    }

    /// The point of the unit cube that the map takes to `target`, if there is one. By Newton's method.
    pub fn preimage(&self, target: Point<D>) -> Option<Point<D>> {
        let [low, high] = self.bounds;
        if (0..D).any(|axis| target[axis] < low[axis] - ROUNDING || target[axis] > high[axis] + ROUNDING) {
            return None;
        }
        let mut guess = [0.5; D];
        for _ in 0..20 {
            let image = self.apply(guess);
            if chebyshev_distance(image, target) < 1e-15 {
                break;
            }
            // Along one axis the map is affine, so a whole step gives its derivative exactly.
            let columns = from_fn(|axis| {
                let mut ahead = guess;
                ahead[axis] += 1.0;
                minus(self.apply(ahead), image)
            });
            guess = minus(guess, solve(columns, minus(image, target)));
        }
        let inside = guess.map(|t| t.clamp(0.0, 1.0));
        (distance(self.apply(inside), target) <= 2.0 * ROUNDING).then_some(inside)
    }
}

fn minus<const D: usize>(p: Point<D>, q: Point<D>) -> Point<D> {
    from_fn(|axis| p[axis] - q[axis])
}

/// The x with Σₖ xₖ·`columns`ₖ = b, by Gauss–Jordan elimination. A cell is never turned far from its axes, so
/// the diagonal serves for pivots.
fn solve<const D: usize>(mut columns: [Point<D>; D], mut b: Point<D>) -> Point<D> {
    for pivot in 0..D {
        for row in (0..D).filter(|&row| row != pivot) {
            let factor = columns[pivot][row] / columns[pivot][pivot];
            columns.iter_mut().for_each(|column| column[row] -= factor * column[pivot]);
            b[row] -= factor * b[pivot];
        }
    }
    from_fn(|k| b[k] / columns[k][k])
}

//! Where the attractor A = ω₁(A) ∪ … ∪ ω_N(A) of affine maps is, by brute force.

use super::Point;
use super::affine::{Affine, apply, fixed_point};
use super::view::View;

/// True points of the attractor, one in each cell of a grid over `view` that is `fineness` times
/// finer than its pixels: every map is applied to every point found, until no cell is new.
pub fn points(maps: &[Affine], view: &View, fineness: usize) -> Vec<Point> {
    let size = view.size.map(|side| side * fineness);
    let mut is_taken = vec![false; size[0] * size[1]];
    let mut points = vec![fixed_point(&maps[0])];
    let mut next = 0;
    while let Some(&point) = points.get(next) {
        for image in maps.iter().map(|map| apply(map, point)) {
            let pixels = view.project(image);
            let [x, y] = [0, 1].map(|axis| ((pixels[axis] * fineness as f64) as usize).min(size[axis] - 1));
            if !std::mem::replace(&mut is_taken[y * size[0] + x], true) {
                points.push(image);
            }
        }
        next += 1;
    }
    points
}

/// A square view of the whole attractor, a little off centre so that no edge lies on a pixel's.
pub fn framing(maps: &[Affine], side: usize) -> View {
    let mut view = View::square([0.0; 2], 4000.0, side);
    for _ in 0..4 {
        let points = points(maps, &view, 2);
        let range = |axis: usize| {
            points.iter().fold((f64::MAX, f64::MIN), |(low, high), p| (low.min(p[axis]), high.max(p[axis])))
        };
        let [(left, right), (bottom, top)] = [0, 1].map(range);
        let span = 1.15 * (right - left).max(top - bottom) + 0.03 * view.span;
        let center = [(left + right) / 2.0 + 0.003 * span, (bottom + top) / 2.0 - 0.007 * span];
        view = View::square(center, span, side);
    }
    view
}

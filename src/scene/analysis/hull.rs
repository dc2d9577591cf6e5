//! The convex hull of a planar attractor.

use super::Attractor;
use crate::geometry::{Affine2, Point, difference};

/// The most maps applied to the hull before it is taken as settled.
const MAX_ROUNDS: u64 = 400;

/// Corners are dropped where the outline strays from a straight line by less than this share of the
/// attractor's size. Without that, a spiral's hull would gain corners for ever.
const FLATNESS: f64 = 1e-4;

impl Attractor<2> {
    /// Points of the attractor, anticlockwise, whose convex hull is next to all of the attractor's.
    pub fn hull(&self) -> Vec<Point<2>> {
        let maps = &self.system.maps;
        let rounds = self.contraction.decay().map_or(0, |decay| decay.steps_to(FLATNESS)).min(MAX_ROUNDS);
        let fixed: Vec<Point<2>> =
            maps.iter().filter_map(Affine2::fixed_point).chain([self.start()]).collect();
        let slack = FLATNESS * self.bounds.diagonal();
        let mut hull = convex_hull(fixed.clone(), slack);
        for _ in 0..rounds.min(2_000_000 / (100 * maps.len() as u64)) {
            let images = maps.iter().flat_map(|map| hull.iter().map(|point| map.apply(*point)));
            let next = convex_hull(images.chain(fixed.iter().copied()).collect(), slack);
            if next == hull {
                break;
            }
            hull = next;
        }
        hull
    }
}

/// Andrew's monotone chain. Corners that stand out by less than `slack` are then dropped.
pub(crate) fn convex_hull(mut points: Vec<Point<2>>, slack: f64) -> Vec<Point<2>> {
    points.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    points.dedup();
    if points.len() < 3 {
        return points;
    }
    let half = |points: &mut dyn Iterator<Item = &Point<2>>| {
        let mut chain: Vec<Point<2>> = Vec::new();
        for &point in points {
            while matches!(chain[..], [.., a, b] if turn(a, b, point) <= 0.0) {
                chain.pop();
            }
            chain.push(point);
        }
        let mut kept = vec![chain[0]];
        keep_corners(&chain, slack, &mut kept);
        kept.pop();
        kept
    };
    [half(&mut points.iter()), half(&mut points.iter().rev())].concat()
}

/// Twice the area of a triangle; positive if it runs anticlockwise.
fn turn(a: Point<2>, b: Point<2>, c: Point<2>) -> f64 {
    let (u, v) = (difference(b, a), difference(c, a));
    u[0] * v[1] - u[1] * v[0]
}

/// Appends the points of a convex chain, after its first, that Douglas and Peucker's method keeps.
fn keep_corners(chain: &[Point<2>], slack: f64, kept: &mut Vec<Point<2>>) {
    let (first, last) = (chain[0], chain[chain.len() - 1]);
    let height = |index: &usize| turn(first, chain[*index], last);
    match (1..chain.len() - 1).max_by(|a, b| height(a).total_cmp(&height(b))) {
        Some(peak) if height(&peak) > slack * crate::geometry::distance(first, last) => {
            keep_corners(&chain[..=peak], slack, kept);
            keep_corners(&chain[peak..], slack, kept);
        }
        _ => kept.push(last),
    }
}

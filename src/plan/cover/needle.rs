//! Pieces that are far thinner than a bin, such as the fern's stem.
//!
//! A flattening map lays all of the attractor on a line, where its pieces overlap more at every
//! level. But if the attractor casts no shadow with a gap, a needle is a full segment, and one
//! child that runs right through the view shows all that its siblings could.

use crate::geometry::{Affine2, Point, difference, dot, length};
use crate::scene::analysis::Attractor;

/// The most maps for which gaps are looked for; every pair is compared.
const MAX_MAPS: usize = 64;

/// Pieces this near, as a share of the attractor's size, count as touching.
const TOUCHING: f64 = 1e-12;

/// Points of an attractor whose projection on any line is an interval, in box coordinates.
#[derive(Clone, Debug)]
pub(super) struct GaplessHull(Vec<Point<2>>);

impl GaplessHull {
    /// If the images of the convex hull are connected, a line that meets the hull meets one of them,
    /// and so on down to a point of the attractor.
    pub fn of(attractor: &Attractor<2>, from_box: &Affine2) -> Option<Self> {
        let maps = Some(&attractor.system.maps).filter(|maps| maps.len() <= MAX_MAPS)?;
        let (hull, slack) = (attractor.hull(), TOUCHING * attractor.bounds.diagonal());
        let mut apart: Vec<Vec<Point<2>>> =
            maps.iter().map(|map| hull.iter().map(|p| map.apply(*p)).collect()).collect();
        let mut joined = Vec::from_iter(apart.pop());
        while let Some(image) = joined.pop() {
            joined.extend(apart.extract_if(.., |other| overlap(&image, other, slack)));
        }
        let to_box = from_box.inverse().filter(|_| apart.is_empty())?;
        Some(Self(hull.into_iter().map(|point| to_box.apply(point)).collect()))
    }

    /// Whether a needle passes from `reach` before the origin to `reach` beyond it.
    pub fn runs_through(&self, needle: &Affine2, reach: f64) -> bool {
        let [first, second] = [0, 1].map(|axis| needle.column(axis));
        let along = if length(first) > length(second) { first } else { second };
        let (low, high) = interval(self.0.iter().map(|point| needle.apply(*point)), along);
        low < -reach * length(along) && high > reach * length(along)
    }
}

fn interval(points: impl Iterator<Item = Point<2>>, direction: Point<2>) -> (f64, f64) {
    points
        .map(|point| dot(point, direction))
        .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| (low.min(value), high.max(value)))
}

/// Whether two convex polygons meet. Either may be a segment or a point.
fn overlap(first: &[Point<2>], second: &[Point<2>], slack: f64) -> bool {
    let sides = [first, second].into_iter().flat_map(|corners| {
        corners.iter().zip(corners.iter().cycle().skip(1)).map(|(from, to)| difference(*to, *from))
    });
    let mut directions = sides.flat_map(|[x, y]| [[x, y], [-y, x]]).chain([[1.0, 0.0], [0.0, 1.0]]);
    directions.all(|direction| {
        let [a, b] = [first, second].map(|corners| interval(corners.iter().copied(), direction));
        a.0.max(b.0) - a.1.min(b.1) <= slack * length(direction)
    })
}

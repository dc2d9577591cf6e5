//! Cutting polygons into triangles, by ear clipping.

use std::array::from_fn;
use std::collections::HashSet;

use super::normals::area_vector;
use crate::geometry::{Point, dot};

/// Cuts a polygon of at least three corners into triangles that turn the same way as it does,
/// and gives each to `emit` as the numbers of its corners. Every side of the polygon is a side of a
/// triangle, so the neighbouring faces still meet it.
pub(crate) fn triangulate(
    count: usize,
    corner: impl Fn(usize) -> Point<3>,
    mut emit: impl FnMut([usize; 3]),
) {
    if count == 3 {
        return emit([0, 1, 2]);
    }
    let polygon: &Vec<_> = &(0..count).map(corner).collect();
    let fan = || (2..count).map(|corner| [0, corner - 1, corner]);
    let area = |corners: [usize; 3]| area_vector(corners.map(|corner| polygon[corner]));
    let normal = fan().map(area).fold([0.0; 3], |sum, part| from_fn(|axis| sum[axis] + part[axis]));
    let is_convex = (0..count).all(|corner| dot(area(from_fn(|step| (corner + step) % count)), normal) > 0.0);
    let ears = if is_convex { None } else { clip_ears(polygon, normal) };
    match ears {
        Some(triangles) => triangles.into_iter().for_each(emit),
        // A polygon that crosses itself or has no area has no right answer; a fan at least seals it.
        None => fan().for_each(emit),
    }
}

/// The triangles of a strip, all turning as its first does. Those that only join two strips are left out.
pub(crate) fn strip_triangles(strip: &[u32]) -> impl Iterator<Item = [u32; 3]> {
    let triangles = strip.array_windows().enumerate();
    let triangles = triangles.map(|(at, &[a, b, c])| if at % 2 == 0 { [a, b, c] } else { [a, c, b] });
    triangles.filter(|[a, b, c]| a != b && b != c && c != a)
}

fn clip_ears(polygon: &[Point<3>], normal: Point<3>) -> Option<Vec<[usize; 3]>> {
    let along = (0..3).max_by(|&a, &b| normal[a].abs().total_cmp(&normal[b].abs()))?;
    let flat = |point: &Point<3>| [1, 2].map(|step| (along + step) % 3).map(|k| point[k] - polygon[0][k]);
    let outline: Vec<f64> = polygon.iter().flat_map(flat).collect();
    let corners = earcutr::earcut(&outline, &[], 2).ok()?;
    let mut triangles = corners.as_chunks::<3>().0.to_vec();
    let facing = |triangle: &[usize; 3]| dot(area_vector(triangle.map(|corner| polygon[corner])), normal);
    if triangles.iter().map(facing).sum::<f64>() < 0.0 {
        triangles.iter_mut().for_each(|triangle| triangle.reverse());
    }
    restore_skipped_corners(&mut triangles, polygon.len());
    (triangles.len() == polygon.len() - 2).then_some(triangles)
}

/// Ear clipping passes over corners that lie on a straight side, which would leave cracks beside
/// the faces that use them. Splits the triangle on that side at each.
fn restore_skipped_corners(triangles: &mut Vec<[usize; 3]>, count: usize) {
    let sides: HashSet<_> = triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]).collect();
    let mut made = HashSet::new();
    let mut index = 0;
    while index < triangles.len() && triangles.len() < count - 2 {
        let [a, b, c] = triangles[index];
        let skips = |&[from, to, _]: &[usize; 3]| {
            (from + 1) % count != to && !sides.contains(&(to, from)) && !made.contains(&(to, from))
        };
        match [[a, b, c], [b, c, a], [c, a, b]].into_iter().find(skips) {
            Some([from, to, apex]) => {
                let skipped = (from + 1) % count;
                triangles[index] = [from, skipped, apex];
                triangles.push([skipped, to, apex]);
                made.extend([(skipped, apex), (apex, skipped)]);
            }
            None => index += 1,
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// Cuts an anticlockwise outline, laid in a sloping plane both ways round, and checks that the
    /// triangles tile it: none is turned over, and their unshared sides are the outline's.
    fn tiles(outline: &[[f64; 2]]) {
        for turn in [1.0, -1.0] {
            let polygon: Vec<_> = outline.iter().map(|&[x, y]| [x * turn, y, 0.5 * x + 3.0]).collect();
            let mut triangles = Vec::new();
            triangulate(polygon.len(), |corner| polygon[corner], |triangle| triangles.push(triangle));
            assert_eq!(triangles.len(), polygon.len() - 2);
            assert!(triangles.iter().all(|t| area_vector(t.map(|k| polygon[k]))[2] * turn >= -1e-12));
            let sides: HashSet<_> =
                triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]).collect();
            let rim: HashSet<_> = sides.iter().copied().filter(|&(a, b)| !sides.contains(&(b, a))).collect();
            assert_eq!(rim, (0..polygon.len()).map(|k| (k, (k + 1) % polygon.len())).collect());
        }
    }

    #[test]
    fn corners_on_a_straight_side_are_kept() {
        let comb =
            [[0, 0], [1, 0], [2, 0], [3, 0], [3, 1], [3, 2], [2, 2], [2, 1], [1, 1], [1, 2], [0, 2], [0, 1]];
        for start in 0..comb.len() {
            let mut outline = comb.map(|corner| corner.map(f64::from));
            outline.rotate_left(start);
            tiles(&outline);
        }
    }

    #[test]
    fn a_ring_joined_by_a_bridge_keeps_its_hole() {
        let ring = [[0, 0], [3, 0], [3, 3], [0, 3], [0, 0], [1, 1], [1, 2], [2, 2], [2, 1], [1, 1]];
        tiles(&ring.map(|corner| corner.map(f64::from)));
    }

    proptest! {
        #![proptest_config(crate::base::testing::seeded(200))]
        #[test]
        fn stars_are_tiled(radii in prop::collection::vec(0.1..1.0f64, 4..24)) {
            let step = std::f64::consts::TAU / radii.len() as f64;
            let corner = |(k, radius): (usize, &f64)| [radius * (k as f64 * step).cos(), radius * (k as f64 * step).sin()];
            tiles(&radii.iter().enumerate().map(corner).collect::<Vec<_>>());
        }
    }
}

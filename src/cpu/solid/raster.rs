//! Rasterising a visibility buffer, the nearest triangle at each sample, by edge functions and a z-buffer.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use crate::base::error::{Result, zeroed};
use crate::geometry::{Bounds, Point};
use crate::plan::solid::Projection;

/// For each sample, a nearness in the high half and a triangle in the low half, so that the
/// greatest wins on any thread. 0 where there is none.
pub(super) struct Nearest(Vec<AtomicU64>);

/// Twice the signed area. It is exactly opposite for the triangle across the edge, so no sample
/// falls between the two.
#[inline(always)]
fn side(a: Point<2>, b: Point<2>, place: Point<2>) -> f64 {
    (a[0] - place[0]) * (b[1] - place[1]) - (a[1] - place[1]) * (b[0] - place[0])
}

impl Nearest {
    /// `points` are in view space.
    pub fn find(projection: &Projection, points: &[Point<3>], triangles: &[[u32; 3]]) -> Result<Self> {
        let nearest = Self(zeroed(projection.samples(), "the picture")?);
        triangles.par_iter().enumerate().for_each(|(triangle, vertices)| {
            nearest.draw(projection, vertices.map(|vertex| points[vertex as usize]), triangle as u32);
        });
        Ok(nearest)
    }

    pub fn triangle(&self, sample: usize) -> Option<usize> {
        Some(self.0[sample].load(Relaxed)).filter(|&found| found != 0).map(|found| !(found as u32) as usize)
    }

    fn draw(&self, projection: &Projection, corners: [Point<3>; 3], triangle: u32) {
        let places @ [a, b, c] = corners.map(|corner| projection.project(corner));
        let (bounds, area) = (Bounds::around(places), side(a, b, c));
        let span = |low: f64, high: f64, axis: usize| {
            (low + 0.499) as u32..((high + 0.501) as u32).min(projection.size[axis])
        };
        // Values over w change evenly across the picture.
        let inverse_w = corners.map(|corner| 1.0 / (1.0 - corner[2] * projection.perspective));
        let past_cut = corners.map(|corner| projection.past_cut(corner));
        for y in span(bounds.min[1], bounds.max[1], 1) {
            let level = f64::from(y) + 0.5;
            let crossings =
                [(a, b), (b, c), (c, a)].into_iter().filter(|(p, q)| (p[1] < level) != (q[1] < level));
            let row = Bounds::around(
                crossings.map(|(p, q)| [p[0] + (q[0] - p[0]) * (level - p[1]) / (q[1] - p[1])]),
            );
            for x in span(row.min[0], row.max[0], 0) {
                let place = [f64::from(x) + 0.5, level];
                let shares =
                    [side(b, c, place), side(c, a, place), side(a, b, place)].map(|share| share / area);
                let blend =
                    |values: [f64; 3]| (0..3).map(|k| shares[k] * inverse_w[k] * values[k]).sum::<f64>();
                let z = blend(corners.map(|corner| corner[2])) / blend([1.0; 3]);
                if shares.iter().all(|&share| share >= 0.0)
                    && blend(past_cut) <= 0.0
                    && z.abs() < projection.depth
                {
                    let nearness = ((z + 3.0) * 8e8) as u64;
                    self.0[(y * projection.size[0] + x) as usize]
                        .fetch_max(nearness << 32 | u64::from(!triangle), Relaxed);
                }
            }
        }
    }
}

//! Ray marching: finds the surface of a volume at each sample, and skips empty bricks.

use std::array::from_fn;

use rayon::prelude::*;

use super::ray_through;
use crate::geometry::{Point, dot, length};
use crate::plan::solid::{BRICK, Projection, RenderVolume, Surface};

/// In voxels: the step between two readings, and how far past a wall a ray looks for its next cell.
const STEP_LENGTH: f64 = 0.7;
const NUDGE: f64 = 0.002;

const DENSITY: usize = 3;

/// Points are in voxels from the grid's corner.
pub(super) struct BrickGrid<'a> {
    cells: &'a [[u8; 4]],
    size: [usize; 3],
    is_blocky: bool,
    /// For each brick, whether a voxel in or beside it is solid.
    bricks: Vec<bool>,
    counts: [usize; 3],
}

/// The axis of the least value, and that value.
#[inline(always)]
fn least([x, y, z]: Point<3>) -> (usize, f64) {
    let first = if x <= y { (0, x) } else { (1, y) };
    if first.1 <= z { first } else { (2, z) }
}

#[inline(always)]
fn index([x, y, z]: [usize; 3], size: [usize; 3]) -> usize {
    x + size[0] * (y + size[1] * z)
}

impl<'a> BrickGrid<'a> {
    pub fn find_bricks(voxels: &'a RenderVolume) -> Self {
        let (cells, size, counts) = (voxels.cells(), voxels.volume.layout.size, voxels.bricks());
        let is_solid = |brick: usize| {
            let corner = [brick % counts[0], brick / counts[0] % counts[1], brick / counts[0] / counts[1]];
            let span = |axis: usize| {
                (corner[axis] * BRICK).saturating_sub(1)..size[axis].min((corner[axis] + 1) * BRICK + 1)
            };
            span(2).any(|z| {
                span(1)
                    .any(|y| cells[index([0, y, z], size)..][span(0)].iter().any(|cell| cell[DENSITY] >= 128))
            })
        };
        let bricks = (0..counts.iter().product()).into_par_iter().map(is_solid).collect();
        Self { cells, size, is_blocky: voxels.is_blocky, bricks, counts }
    }

    #[inline(always)]
    fn cell_at(&self, voxel: [usize; 3], channel: usize) -> f64 {
        f64::from(self.cells[index(voxel, self.size)][channel]) * (1.0 / 255.0)
    }

    fn blend_at(&self, point: Point<3>, channel: usize) -> f64 {
        let (mut first, mut steps, mut parts, mut stride) = (0, [0; 3], [0.0; 3], 1);
        for axis in 0..3 {
            let last = self.size[axis] as i32 - 1;
            let at = point[axis] - 0.5;
            let low = (at as i32).min(last).max(0);
            parts[axis] = (at - f64::from(low)).max(0.0);
            steps[axis] = if low < last { stride } else { 0 };
            first += low as usize * stride;
            stride *= self.size[axis];
        }
        let [x, y, z] = steps;
        let cells = &self.cells[first..=first + x + y + z];
        let mix = |low: f64, high: f64, axis: usize| low + (high - low) * parts[axis];
        let mut rows = [0.0; 4];
        for (row, start) in rows.iter_mut().zip([0, y, z, y + z]) {
            *row = mix(cells[start][channel].into(), cells[start + x][channel].into(), 0);
        }
        mix(mix(rows[0], rows[1], 1), mix(rows[2], rows[3], 1), 2) * (1.0 / 255.0)
    }

    fn slope_at(&self, point: Point<3>) -> Point<3> {
        let beside = |axis: usize, step: f64| from_fn(|k| point[k] + if k == axis { step } else { 0.0 });
        from_fn(|axis| self.blend_at(beside(axis, 1.0), DENSITY) - self.blend_at(beside(axis, -1.0), DENSITY))
    }

    pub fn surface_at(&self, projection: &Projection, place: Point<2>) -> Surface {
        // The ray is origin + t·heading in the grid, and at z = depth − t in view space.
        let (start, ray) = ray_through(projection, place);
        let not_zero = |value: f64| if value.abs() < 1e-12 { 1e-12 } else { value };
        let (origin, heading) =
            (projection.from_view.apply(start), projection.from_view.apply_to_vector(ray).map(not_zero));
        let point_at = |t: f64| -> Point<3> { from_fn(|axis| origin[axis] + t * heading[axis]) };
        let (rising, pace) = (heading.map(|along| f64::from(along > 0.0)), heading.map(f64::recip));
        let size = self.size.map(|side| side as f64);
        // The axis of the last wall that the ray crossed.
        let (mut wall, entry) = least(from_fn(|k| (origin[k] - size[k] * (1.0 - rising[k])) * pace[k]));
        let (_, exit) = least(from_fn(|k| (size[k] * rising[k] - origin[k]) * pace[k]));
        let nearing = not_zero(-dot(projection.cut_normal(), ray));
        let to_cut = projection.past_cut(start) / nearing;
        let mut is_on_cut = nearing > 0.0 && to_cut > -entry;
        let end = if nearing < 0.0 { exit.min(to_cut) } else { exit };

        let mut t = if is_on_cut { to_cut } else { -entry }.max(0.0);
        let (mut before, step_length) = (t, STEP_LENGTH / length(heading));
        let voxel = loop {
            if t >= end {
                return Surface::NONE;
            }
            let point = point_at(t);
            let voxel =
                from_fn(|k| ((point[k] + NUDGE.copysign(heading[k])) as u32 as usize).min(self.size[k] - 1));
            let is_empty = !self.bricks[index(voxel.map(|at| at / BRICK), self.counts)];
            if !is_empty
                && 0.5
                    <= if self.is_blocky {
                        self.cell_at(voxel, DENSITY)
                    } else {
                        self.blend_at(point, DENSITY)
                    }
            {
                break voxel;
            }
            is_on_cut = false;
            if is_empty || self.is_blocky {
                let (corner, side) =
                    if is_empty { (voxel.map(|at| at / BRICK * BRICK), BRICK as f64) } else { (voxel, 1.0) };
                let crossing;
                (wall, crossing) =
                    least(from_fn(|k| (corner[k] as f64 + side * rising[k] - origin[k]) * pace[k]));
                t = crossing.max(t + 1e-6);
                before = t;
            } else {
                (before, t) = (t, t + step_length);
            }
        };
        let (mut slope, mut inside) = (from_fn(|axis| f64::from(axis == wall)), point_at(t));
        if before < t {
            for _ in 0..5 {
                let middle = 0.5 * (before + t);
                (before, t) = if self.blend_at(point_at(middle), DENSITY) >= 0.5 {
                    (before, middle)
                } else {
                    (middle, t)
                };
            }
            let point = point_at(t);
            slope = self.slope_at(point);
            // The colour is that of what lies just inside.
            inside = from_fn(|axis| point[axis] + slope[axis] / length(slope).max(1e-6));
        }
        let color = from_fn(|channel| {
            if self.is_blocky { self.cell_at(voxel, channel) } else { self.blend_at(inside, channel) }
        });
        let normal = if is_on_cut {
            projection.cut_normal()
        } else {
            from_fn(|axis| dot(projection.from_view.column(axis), slope))
        };
        Surface::new(projection.depth - t, normal, ray, color)
    }
}

//! The voxels of an attractor whose pieces are too many to list, by a breadth-first search of its points.
//!
//! Every map is applied to one point in each eighth of a voxel, so the work grows with the voxels and not with
//! the overlap. Weights play no part. Each point lies on the attractor, but the last voxels of a tip can be missed.

use std::collections::VecDeque;

use super::grid::PrintGrid;
use super::words::TIE;
use crate::base::error::Result;
use crate::base::memory;
use crate::base::progress::Progress;
use crate::geometry::{Affine3, Point};
use crate::plan::palette_entry;
use crate::plan::solid::cloud::PointCloud;
use crate::scene::Tint;
use crate::volume::set::{Voxel, VoxelSet};

/// A point of the attractor in the cloud's coordinates, and its place in the palette.
type Sample = (Point<3>, f64);

pub(super) fn mark_closure(cloud: &PointCloud, grid: &mut PrintGrid, progress: Progress) -> Result<()> {
    const WHAT: &str = "the search for the voxels";
    let (system, size, to_grid) = (&cloud.system, grid.voxels.size().map(|side| 2 * side), grid.from_unit);
    memory::check(VoxelSet::bytes(size), WHAT)?;
    let cell_of = |point: Point<3>| -> Voxel {
        let place = to_grid.apply(point);
        std::array::from_fn(|axis| ((2.0 * (place[axis] + TIE)) as usize).min(size[axis] - 1))
    };
    let mut visited = VoxelSet::empty(size)?;
    let seeds = system.maps.iter().filter_map(|map| map.fixed_point()).chain([cloud.start]);
    let mut queue: VecDeque<Sample> = seeds.map(|point| (point, system.mean_color())).collect();
    let powers: Vec<_> =
        system.maps.iter().zip(&system.tints).map(|(map, tint)| powers(*map, *tint)).collect();
    let mut done = 0usize;
    while let Some((point, color)) = queue.pop_front() {
        let home = cell_of(point);
        grid.mark(grid.voxel_at(to_grid.apply(point).map(|place| place + TIE)), palette_entry(color));
        if queue.len() + system.maps.len() > queue.capacity() {
            let more = queue.len() + system.maps.len();
            memory::check((2 * more * size_of::<Sample>()) as u64, WHAT)?;
            queue.reserve_exact(more);
        }
        for powers in &powers {
            let images = powers.iter().map(|(map, tint)| (map.apply(point), tint.apply(color)));
            let moved = images.map(|image| (cell_of(image.0), image)).find(|(cell, _)| *cell != home);
            queue.extend(moved.filter(|(cell, _)| visited.insert(*cell)).map(|(_, image)| image));
        }
        done += 1;
        if done.is_multiple_of(1 << 14) {
            progress.report(done as f64 / (done + 8 * queue.len()) as f64)?;
        }
    }
    Ok(())
}

/// A map, its square, and so on until one halves lengths. A slow map needs them to move a point out of its cell.
fn powers(map: Affine3, tint: Tint) -> Vec<(Affine3, Tint)> {
    let squared =
        |(map, tint): &(Affine3, Tint)| (map.contraction() > 0.5).then(|| (map.then(map), tint.then(*tint)));
    std::iter::successors(Some((map, tint)), squared).take(32).collect()
}

//! The voxels of an affine attractor, by splitting it into pieces until each is no larger than a voxel.
//!
//! Weights play no part. Pieces that touch mark voxels that touch, so a connected attractor stays connected.

use std::array::from_fn;

use super::grid::PrintGrid;
use super::shape::BoxedAttractor;
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::geometry::{Affine3, Point};
use crate::plan::palette_entry;
use crate::scene::Tint;

/// A piece that reaches less far than this into a voxel only touches its wall. In voxels.
pub(super) const TIE: f64 = 1e-5;

/// The longest word.
const MAX_DEPTH: usize = 100_000;

/// How many pieces are looked at for each voxel of a cube round the attractor, at most, and for a small cube.
const PIECES_A_VOXEL: f64 = 32.0;
const FEW_PIECES: f64 = 3e7;

/// A piece that is being split.
struct Piece {
    /// From the attractor's box into the grid.
    map: Affine3,
    tint: Tint,
    /// Its share of the work.
    share: f64,
    /// The map that makes its next part.
    next: usize,
}

/// Marks the attractor's voxels. Returns `false`, with only some marked, if its pieces overlap so much or
/// shrink so slowly that there are too many.
pub(super) fn mark_pieces(
    attractor: &BoxedAttractor,
    grid: &mut PrintGrid,
    progress: Progress,
) -> Result<bool> {
    let (system, is_boxy) = (&attractor.system, attractor.is_boxy());
    let (shares, mean_color) = (shares(&system.maps), system.mean_color());
    let budget = (PIECES_A_VOXEL * (2.0 * grid.from_unit.linear[0][0]).powi(3)).max(FEW_PIECES);
    // A boxy piece marks all the voxels that its box enters. Any other marks that of its box's centre.
    let small_half = if is_boxy { 0.5 + TIE } else { 0.25 };
    let whole = Affine3::scale(attractor.reach).then(&grid.from_unit);
    let mut open = vec![Piece { map: whole, tint: Tint::NONE, share: 1.0, next: 0 }];
    let (mut seen, mut done) = (0u64, 0.0);
    while let Some(parent) = open.last_mut() {
        let index = parent.next;
        let Some(map) = system.maps.get(index) else {
            open.pop();
            continue;
        };
        parent.next += 1;
        let (map, share) = (map.then(&parent.map), parent.share * shares[index]);
        let tint = system.tints[index].then(parent.tint);
        let half: Point<3> = map.linear.map(|[a, b, c]| a.abs() + b.abs() + c.abs());
        // What lies flat in a wall belongs to the voxel above it.
        let low = grid.voxel_at(from_fn(|axis| map.offset[axis] - (half[axis] - TIE)));
        let high = grid.voxel_at(from_fn(|axis| map.offset[axis] + (half[axis] - TIE).abs()));
        let entry = || palette_entry(tint.apply(mean_color));
        if grid.voxels.contains_box(low, high) {
            done += share;
        } else if low != high && half.iter().any(|&half| half > small_half) {
            open.push(Piece { map, tint, share, next: 0 });
        } else if is_boxy {
            for z in low[2]..=high[2] {
                for y in low[1]..=high[1] {
                    (low[0]..=high[0]).for_each(|x| grid.mark([x, y, z], entry()));
                }
            }
            done += share;
        } else {
            grid.mark(grid.voxel_at(map.offset.map(|place| place + TIE)), entry());
            done += share;
        }
        seen += 1;
        if seen.is_multiple_of(1 << 16) {
            progress.report(done)?;
            if seen as f64 > budget * (done + 0.125) || open.len() > MAX_DEPTH {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// About what share of the small pieces lies in each map's, by Moran's equation.
fn shares(maps: &[Affine3]) -> Vec<f64> {
    let factors: Vec<f64> = maps.iter().map(|map| map.contraction().clamp(0.01, 0.999)).collect();
    let powers = |dimension: f64| factors.iter().map(move |factor| factor.powf(dimension));
    let (dimension, _) = (0..30).fold((0.0, 64.0), |(low, high), _| {
        let middle = 0.5 * (low + high);
        if powers(middle).sum::<f64>() > 1.0 { (middle, high) } else { (low, middle) }
    });
    let total: f64 = powers(dimension).sum();
    powers(dimension).map(|power| power / total).collect()
}

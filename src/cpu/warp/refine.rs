//! The approximation algorithm: U′(x) = fᵢ(U(gᵢ⁻¹(x))) for x in the target's mask i.

use std::array::from_fn;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::{in_parts, narrow};
use crate::base::error::{Result, zeroed};
use crate::base::progress::Progress;
use crate::geometry::Point;
use crate::plan::warp::{Addressing, Raster, Walk};

/// A buffer of positions that each pass brings one symbol nearer to a walk's. The walk may change
/// between passes.
pub(crate) struct Refiner<const D: usize> {
    pub positions: Vec<[f32; D]>,
    earlier: Vec<[f32; D]>,
    raster: Raster<D>,
}

impl<const D: usize> Refiner<D> {
    /// Starts from the identity, on a whole raster.
    pub fn new(raster: &Raster<D>) -> Result<Self> {
        let [mut positions, earlier] =
            [zeroed(raster.count(), "the positions")?, zeroed(raster.count(), "the positions")?];
        positions.iter_mut().zip(raster.centers(0)).for_each(|(position, center)| *position = narrow(center));
        Ok(Self { positions, earlier, raster: *raster })
    }

    /// Says whether any position moved by more than `tolerance`. The walk follows orbits.
    pub fn pass(&mut self, walk: &Walk<D>, tolerance: f64, progress: Progress) -> Result<bool> {
        let Addressing::Orbit(bins) = &walk.addressing else {
            unreachable!("refining is for attractors that fill the cube")
        };
        std::mem::swap(&mut self.positions, &mut self.earlier);
        let (earlier, raster, has_moved) = (&self.earlier, &self.raster, AtomicBool::new(false));
        let (cell, gain) =
            (raster.whole.map(|side| f64::from(side).recip()), walk.pair.blend.max(1e-3).recip());
        let refined = |center: Point<D>| {
            let (symbol, before) = walk.step_alone(bins, walk.entry.apply(center));
            let place = walk.entry_back.apply(before);
            // The point moves as the nearest centre does.
            let (index, offset) = raster.nearest(place);
            let way = |k: usize| f64::from(earlier[index][k]) - (place[k] - offset[k] * cell[k]);
            let found = walk.exit_back.apply(from_fn(|k| place[k] + gain * way(k)));
            walk.leave(center, walk.pair.from.maps[symbol].apply(found))
        };
        in_parts(&mut self.positions, 4096, progress, |(), first, part| {
            let mut is_settled = true;
            for ((position, old), center) in part.iter_mut().zip(&earlier[first..]).zip(raster.centers(first))
            {
                *position = narrow(if walk.spares(center) { center } else { refined(center) });
                is_settled &= (0..D).all(|axis| (position[axis] - old[axis]).abs() <= tolerance as f32);
            }
            has_moved.fetch_or(!is_settled, Relaxed);
        })?;
        Ok(has_moved.into_inner())
    }
}

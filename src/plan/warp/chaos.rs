//! The coupled chaos game, as both backends play it.
//!
//! A walker applies map i of both systems, and claims the pixel under its target point for its
//! source point. A claim is one word for each axis: a rank in the high bits, and the coordinate in
//! the low ones. The least word wins, so the result does not depend on the order of writes.

use super::{Raster, Walk};
use crate::geometry::Point;
use crate::scene::analysis::AliasTable;

/// A pixel that nobody has claimed holds 0, so words are stored inverted and the largest wins.
pub(crate) const UNCLAIMED: u32 = 0;

/// The most orbit points for each pixel that are taken unasked.
const MAX_DEFAULT_SAMPLES: f64 = 1000.0;

/// What a claim costs, in steps of the per-pixel algorithm. It is a write to a random place.
const CLAIM_COST: f64 = 4.0;

#[derive(Clone, Debug)]
pub(crate) struct CoupledGame<const D: usize> {
    pub walk: Walk<D>,
    pub raster: Raster<D>,
    pub alias_table: AliasTable,
    /// Where each symbol's share of the interval from 0 to 1 starts, and its width. Addresses map
    /// into that interval in tops order.
    pub shares: Vec<[f64; 2]>,
    /// Whether the paper's rule applies: a point counts only while the orbit, read backwards, is
    /// one of the masked dynamical system for as long as an address has to be.
    pub is_ruled: bool,
    /// Whether the top address wins a pixel. Otherwise the point nearest to its centre does.
    pub ranks_by_address: bool,
    /// The low bits of a claim.
    pub coordinate_bits: u32,
    /// Where the source's and the target's orbits start.
    pub starts: [Point<D>; 2],
    /// Steps of a walker before it claims pixels, and after.
    pub warm_up: u32,
    pub steps: u32,
    pub seed: u64,
}

impl<const D: usize> CoupledGame<D> {
    pub fn new(walk: Walk<D>, raster: Raster<D>, source_side: u32, seed: u64) -> Self {
        let (from, to) = (&walk.pair.from, &walk.pair.to);
        let mut start = 0.0;
        let share = |&width: &f64| {
            start += width;
            [start - width, width]
        };
        // Both orbits start on their attractors and with one address, so this only lets them spread.
        let slowest = from.slowest().max(to.slowest()).clamp(0.1, 0.97);
        let side = raster.whole.into_iter().fold(source_side, u32::max);
        let warm_up = (-f64::from(side).ln() / slowest.ln()).ceil() as u32 + 8;
        Self {
            alias_table: AliasTable::new(&to.probabilities),
            shares: to.probabilities.iter().map(share).collect(),
            is_ruled: !to.masks.is_empty() || to.overlaps(),
            ranks_by_address: !to.fills,
            coordinate_bits: (side.next_power_of_two().ilog2() + 4).min(22),
            starts: [from.anchor, to.anchor],
            warm_up,
            steps: (4 * warm_up).max(256),
            raster,
            seed,
            walk,
        }
    }

    /// The symbols of a typical address.
    fn typical_length(&self) -> f64 {
        let (from, to) = (&self.walk.pair.from, &self.walk.pair.to);
        let shrink: f64 = from.factors.iter().zip(&to.probabilities).map(|(c, p)| p * c.max(1e-3).ln()).sum();
        (self.walk.threshold.ln() / shrink).clamp(1.0, self.walk.length as f64)
    }

    /// Orbit points for each pixel that leave next to none empty, by the coupon collector's rule.
    /// Where images overlap, each symbol keeps to the masks with a chance of 1 over their volume.
    pub fn enough_samples(&self) -> f64 {
        let to = &self.walk.pair.to;
        let waste = if to.fills { to.volume().max(1.0).powf(self.typical_length() + 0.5) } else { 4.0 };
        ((self.raster.whole_count().ln() + 3.0) * waste).min(MAX_DEFAULT_SAMPLES)
    }

    /// The walkers that play this many points for each pixel.
    pub fn walkers(&self, samples: f64) -> u64 {
        (samples * self.raster.whole_count() / f64::from(self.steps)).ceil() as u64
    }

    /// Whether walkers that claimed `new` empty pixels did so more cheaply than per-pixel would.
    pub fn pays(&self, walkers: u64, new: u64) -> bool {
        new as f64 * self.typical_length() > CLAIM_COST * (walkers * u64::from(self.steps)) as f64
    }
}

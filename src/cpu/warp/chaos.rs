//! The coupled chaos game.

use std::array::from_fn;
use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;

use super::{in_parts, narrow};
use crate::base::error::{Result, zeroed};
use crate::base::progress::Progress;
use crate::base::random::Random;
use crate::geometry::{NOWHERE, Point, dot};
use crate::plan::warp::{Addressing, CoupledGame, Raster, UNCLAIMED, Walk, unit_cube};

/// Each pixel's best claim so far.
pub(crate) struct ClaimBuffer<const D: usize> {
    claims: Vec<[AtomicU32; D]>,
}

/// Whether the masks give `symbol` to a point of the target system.
#[inline(always)]
fn keeps_to_masks<const D: usize>(walk: &Walk<D>, symbol: usize, point: Point<D>) -> bool {
    let masks = &walk.pair.to.masks;
    match &walk.addressing {
        Addressing::Orbit(bins) => walk.symbol_alone(bins, point) == symbol,
        _ => {
            masks[symbol].as_ref().is_none_or(|mask| mask.holds(point))
                && !masks[..symbol].iter().flatten().any(|mask| mask.holds(point))
        }
    }
}

/// Lists the pixels that one walker claims, with its words for each.
fn play_walker<const D: usize>(game: &CoupledGame<D>, walker: u64, hits: &mut Vec<(usize, [u32; D])>) {
    let (walk, mut random) = (&game.walk, Random::new(game.seed, walker));
    let (from, to) = (&walk.pair.from, &walk.pair.to);
    let [mut source, mut target] = game.starts;
    let (coordinates, ranks) =
        (f64::from(1u32 << game.coordinate_bits), f64::from(u32::MAX >> game.coordinate_bits) - 1.0);
    // `doubt` bounds how far the source point is from where the masks would put it.
    let (mut order, mut doubt, mut age) = (0.0, if game.is_ruled { 1.0 } else { 0.0 }, 0);
    for _ in 0..game.warm_up + game.steps {
        let symbol = game.alias_table.pick(random.bits() as u32);
        source = from.apply(symbol, source, &mut random);
        target = to.apply(symbol, target, &mut random);
        order = game.shares[symbol][0] + game.shares[symbol][1] * order;
        age += 1;
        if game.is_ruled {
            doubt = if keeps_to_masks(walk, symbol, target) { doubt * from.factors[symbol] } else { 1.0 };
        }
        if !source.iter().chain(&target).all(|value| value.abs() < 1e20) {
            ([source, target], age) = (game.starts, 0);
        }
        let place = walk.entry_back.apply(target);
        if age <= game.warm_up || doubt > walk.threshold || !unit_cube().contains(place) {
            continue;
        }
        let (pixel, offset) = game.raster.nearest(place);
        if pixel == Raster::<D>::OUTSIDE {
            continue;
        }
        let rank = if game.ranks_by_address { order } else { dot(offset, offset) * (4.0 / D as f64) };
        let rank = ((rank.min(1.0) * ranks) as u32) << game.coordinate_bits;
        let word = |value: f64| !(rank | (value * coordinates).min(coordinates - 1.0) as u32);
        hits.push((pixel, walk.exit.apply(source).map(word)));
    }
}

impl<const D: usize> ClaimBuffer<D> {
    pub fn new(game: &CoupledGame<D>) -> Result<Self> {
        Ok(Self { claims: zeroed(game.raster.count(), "the chaos game's claims")? })
    }

    /// Plays a run of walkers, and counts the pixels that they were the first to claim.
    pub fn play(&self, game: &CoupledGame<D>, walkers: Range<u64>, progress: Progress) -> Result<u64> {
        const ROUND: u64 = 8192;
        let mut new = 0;
        for first in walkers.clone().step_by(ROUND as usize) {
            let end = walkers.end.min(first + ROUND);
            let play = |hits: &mut Vec<_>, walker: u64| {
                hits.clear();
                play_walker(game, walker, hits);
                self.claim(hits)
            };
            new += (first..end).into_par_iter().map_init(Vec::new, play).sum::<u64>();
            progress.report((end - walkers.start) as f64 / (walkers.end - walkers.start) as f64)?;
        }
        Ok(new)
    }

    fn claim(&self, hits: &mut [(usize, [u32; D])]) -> u64 {
        // A prefetch: plain loads miss the cache side by side, and atomic writes would one after another.
        let mut kept = 0;
        for index in 0..hits.len() {
            let (pixel, words) = hits[index];
            hits[kept] = hits[index];
            let wins = |any: bool, axis: usize| any | (words[axis] > self.claims[pixel][axis].load(Relaxed));
            kept += usize::from((0..D).fold(false, wins));
        }
        let is_first = |(pixel, words): &&(usize, [u32; D])| {
            from_fn::<_, D, _>(|axis| self.claims[*pixel][axis].fetch_max(words[axis], Relaxed))[0]
                == UNCLAIMED
        };
        hits[..kept].iter().filter(is_first).count() as u64
    }

    pub fn positions(&self, game: &CoupledGame<D>) -> Result<Vec<[f32; D]>> {
        let mut positions = zeroed(self.claims.len(), "the positions")?;
        let coordinates = 1u32 << game.coordinate_bits;
        in_parts(&mut positions, 4096, Progress::new(&()), |(), first, part| {
            for ((position, claim), center) in
                part.iter_mut().zip(&self.claims[first..]).zip(game.raster.centers(first))
            {
                let words = claim.each_ref().map(|word| word.load(Relaxed));
                let found = words.map(|word| (f64::from(!word % coordinates) + 0.5) / f64::from(coordinates));
                *position = narrow(match words[0] {
                    _ if game.walk.spares(center) => center,
                    UNCLAIMED => [NOWHERE; D],
                    _ => game.walk.blended(center, found),
                });
            }
        })?;
        Ok(positions)
    }
}

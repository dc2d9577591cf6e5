//! The chaos game.

mod affine;
mod spatial;

use super::histogram::{Histogram, Plotter};
use crate::error::Result;
use crate::plan::{AffineWalk, Game, Plan, Share, Tally};
use crate::progress::Progress;
use crate::random::Random;

/// The fewest points of a chunk. It takes a few milliseconds.
const CHUNK: u64 = 1 << 19;

/// What moves the walkers.
pub(crate) trait Rules: Sync {
    /// How many steps, of all walkers together, [`Rules::play`] takes before it plots.
    fn overhead(&self) -> u64;

    /// Plots exactly `count` points of orbits that depend on `random` alone.
    fn play(&self, random: Random, count: u64, plotter: &mut Plotter);
}

fn rules(plan: &Plan) -> Box<dyn Rules + '_> {
    match &plan.game {
        Game::Spatial(game) => Box::new(spatial::Space::new(game, &plan.frame.to_bins(), &plan.inks)),
        Game::Affine(attractor) => {
            Box::new(affine::Affine::new(AffineWalk::new(attractor, &plan.frame.to_bins()), &plan.inks))
        }
    }
}

/// Plays a share of the plan's samples, in chunks that each have their own random numbers.
pub(crate) fn play(plan: &Plan, share: Share, histogram: &Histogram, progress: Progress) -> Result<Tally> {
    let rules = rules(plan);
    let chunk = CHUNK.max(16 * rules.overhead());
    histogram.fill(share.of(plan.samples.div_ceil(chunk)), progress, |index, plotter| {
        rules.play(Random::new(plan.seed, index), chunk.min(plan.samples - index * chunk), plotter);
    })
}

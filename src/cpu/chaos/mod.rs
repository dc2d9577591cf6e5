//! The chaos game.

mod affine;
mod general;
mod shared;
mod spatial;

use super::histogram::Plotter;
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::base::random::Random;
use crate::picture::{BinWindow, HostHistogram, SampleCounts};
use crate::plan::{AffineWalk, ChaosGame, GeneralWalk, Plan, Share};

/// The fewest points of a chunk. It takes a few milliseconds.
const CHUNK: u64 = 1 << 19;

/// What moves the walkers.
pub(crate) trait WalkerRules: Sync {
    /// How many steps, of all walkers together, [`WalkerRules::play`] takes before it plots.
    fn overhead(&self) -> u64;

    /// How many of a picture's `samples` one call of [`WalkerRules::play`] should plot.
    fn chunk(&self, _samples: u64) -> u64 {
        CHUNK.max(16 * self.overhead())
    }

    /// Plots exactly `count` points of orbits that depend on `random` alone.
    fn play(&self, random: Random, count: u64, plotter: &mut Plotter);
}

fn rules(plan: &Plan, window: BinWindow) -> Box<dyn WalkerRules + '_> {
    match &plan.chaos_game {
        ChaosGame::General(orbits) => {
            Box::new(general::GeneralRules::new(GeneralWalk::new(orbits, plan, window), &plan.packed_palette))
        }
        ChaosGame::Spatial(attractor) => {
            Box::new(spatial::SpatialRules::new(attractor, &plan.framing.to_bins(), &plan.packed_palette))
        }
        ChaosGame::Affine(attractor) => Box::new(affine::AffineRules::new(
            AffineWalk::new(attractor, &plan.framing.to_bins()),
            &plan.packed_palette,
        )),
    }
}

/// Into how many chunks the plan's samples are cut.
pub(crate) fn chunk_count(plan: &Plan, window: BinWindow) -> u64 {
    plan.samples.div_ceil(rules(plan, window).chunk(plan.samples))
}

/// Plays a share of the plan's samples, in chunks that each have their own random numbers.
pub(crate) fn play(
    plan: &Plan,
    share: Share,
    histogram: &HostHistogram,
    progress: Progress,
) -> Result<SampleCounts> {
    let layers = plan.layers();
    let rules: Vec<_> = layers.iter().map(|layer| rules(layer, histogram.window)).collect();
    // Layers take turns, with as many chunks each as the one that has most.
    let sizes = layers.iter().zip(&rules).map(|(layer, rules)| (layer.samples, rules.chunk(layer.samples)));
    let turns = sizes.clone().map(|(samples, chunk)| samples.div_ceil(chunk)).max().unwrap_or(0);
    let (sizes, count) = (sizes.collect::<Vec<_>>(), layers.len() as u64);
    histogram.fill(share.of(turns * count), progress, |index, plotter| {
        let (layer, turn) = ((index % count) as usize, index / count);
        let (samples, chunk) = sizes[layer];
        if let Some(left @ 1..) = samples.checked_sub(turn * chunk) {
            rules[layer].play(Random::new(plan.seed, index), chunk.min(left), plotter);
        }
    })
}

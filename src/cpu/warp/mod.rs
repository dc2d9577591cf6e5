//! Fractal transformations on the CPU.

mod chaining;
mod chaos;
mod orbit;
mod per_pixel;
mod refine;
mod resample;
mod search;

pub(crate) use chaining::chain;
pub(crate) use chaos::ClaimBuffer;
pub(crate) use per_pixel::{AddressWalker, walk_points, walk_raster};
pub(crate) use refine::Refiner;
pub(crate) use resample::{SourceCoordinates, resample};

use rayon::prelude::*;

use crate::base::error::Result;
use crate::base::progress::Progress;

/// Runs `work` on parts of `items` on all cores, with each part's first index and a thread's state.
/// It reports progress, and so can be cancelled, every few parts.
fn in_parts<T: Send, S: Default>(
    items: &mut [T],
    part: usize,
    progress: Progress,
    work: impl Fn(&mut S, usize, &mut [T]) + Sync,
) -> Result<()> {
    let (total, round) = (items.len(), part * 32 * rayon::current_num_threads());
    for (turn, items) in items.chunks_mut(round).enumerate() {
        let parts = items.par_chunks_mut(part).enumerate();
        parts.for_each_init(S::default, |state, (index, items)| {
            work(state, turn * round + index * part, items)
        });
        progress.report(((turn + 1) * round) as f64 / total as f64)?;
    }
    Ok(())
}

fn narrow<const D: usize>(point: [f64; D]) -> [f32; D] {
    point.map(|value| value as f32)
}

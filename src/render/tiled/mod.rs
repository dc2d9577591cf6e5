//! Jobs of any size: within a budget of memory, resumable, and in shards.
//!
//! ```text
//! Tiling ──> HistogramJob ──> Bands of strips or sums ──> BandWriter ──> Sink, or part file
//!                 │                                           │
//!                 └──── checkpoint ──> CheckpointDir <── journal
//! ```
//!
//! No result depends on how a job was cut. Sums are whole numbers, a bin's do not depend on its
//! tile, the exposure is the plan's, and every encoder is given the same strips.

mod band_writer;
mod checkpoint;
mod histogram_job;
mod merge;
mod photo;
mod picture;
mod saved;
mod shard;
mod tiling;

use std::time::Duration;

pub(crate) use band_writer::{Band, BandWriter, OutputSpec};
pub(crate) use histogram_job::{HistogramJob, TileOutput};
pub use merge::Shards;
pub(crate) use merge::replay;
pub(crate) use photo::stream_photo;
pub(crate) use picture::OutputKind;
pub(crate) use saved::SavedHistogram;
pub(crate) use shard::rows_of;
pub(crate) use tiling::{MemoryCosts, Tiling};

use super::engine::Engine;
use crate::base::progress::Progress;

/// What a job that writes a file may use. No result depends on it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ResourceLimits {
    /// Bytes, besides those of the program and the graphics driver. By default 2 GiB.
    pub memory: u64,
    /// The most pixels along a side of a tile.
    pub tile: Option<u32>,
    /// How much work within a tile a kill may cost. Work is saved beside the output, in `NAME.resume`,
    /// and the same job goes on from there. With `None`, the default, nothing is saved.
    pub checkpoint: Option<Duration>,
    /// Whether saved work is thrown away.
    pub restart: bool,
}

impl Default for ResourceLimits {
    fn default() -> Self {
        Self { memory: 2 << 30, tile: None, checkpoint: None, restart: false }
    }
}

/// Where a job runs, and whom it tells.
#[derive(Clone, Copy)]
pub(crate) struct JobContext<'a> {
    pub engine: &'a Engine,
    pub limits: ResourceLimits,
    pub progress: Progress<'a>,
}

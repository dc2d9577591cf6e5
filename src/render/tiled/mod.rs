//! Jobs of any size: within a budget of memory, resumable, and in shards.
//!
//! ```text
//! Tiling ──> bands ──> Negative ──> strips or sums ──> Conveyor ──> Sink, or part file
//!                          │                              │
//!                          └── checkpoint ─> Workshop <── journal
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
pub(crate) use merge::{Shards, replay};
pub(crate) use photo::{PhotoTarget, stream_photo};
pub(crate) use picture::OutputKind;
pub(crate) use saved::SavedHistogram;
pub(crate) use shard::rows_of;
pub(crate) use tiling::{MemoryCosts, Tiling};

use super::engine::Engine;
use crate::base::progress::Progress;

/// What a job may use.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ResourceLimits {
    /// Bytes, besides those of the program and the graphics driver.
    pub memory: u64,
    /// The most pixels along a side of a tile.
    pub tile: Option<u32>,
    /// How much work within a tile a kill may cost. With `None` a job saves nothing, and cannot resume.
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
    /// Hears how the job will be done, in lines that are no warnings.
    pub tell: &'a (dyn Fn(&str) + Sync),
}

impl<'a> JobContext<'a> {
    /// For a caller of the library, who gets no files but the one asked for.
    pub fn plain(engine: &'a Engine, progress: Progress<'a>) -> Self {
        Self { engine, limits: ResourceLimits::default(), progress, tell: &|_| () }
    }
}

/// Bytes with a unit, such as 500M or 16G, rounded up.
pub(crate) fn show_bytes(bytes: u64) -> String {
    match bytes.div_ceil(1 << 20) {
        megabytes if megabytes >= 10 << 10 || megabytes.is_multiple_of(1 << 10) => {
            format!("{}G", megabytes.div_ceil(1 << 10))
        }
        megabytes => format!("{megabytes}M"),
    }
}

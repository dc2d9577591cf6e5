//! One tile's histogram, on whichever backend drew it.

use crate::engine::Engine;
use crate::error::Result;
use crate::gpu::Gpu;
use crate::gpu::histogram::WIDEST_BIN_BYTES;
use crate::gpu::tone::Print;
use crate::plan::{Curve, Format, Pixels, Plan, Share, Tally, Tile};
use crate::progress::Progress;
use crate::{cpu, gpu};

/// The most bins of one tile. They take about 2 GB on either backend.
const MAX_TILE_BINS: u64 = 40_000_000;

pub(crate) enum Film {
    Gpu(Gpu, gpu::histogram::Histogram),
    Cpu(cpu::histogram::Histogram),
}

impl Film {
    /// The most bins that a tile's window may have.
    pub fn capacity(engine: &Engine) -> u64 {
        match engine {
            Engine::Gpu(gpu) => MAX_TILE_BINS.min(gpu.binding_limit() / WIDEST_BIN_BYTES),
            Engine::Cpu => MAX_TILE_BINS,
        }
    }

    pub fn blank(engine: &Engine, plan: &Plan, tile: Tile) -> Result<Self> {
        let window = plan.window(tile);
        Ok(match engine {
            Engine::Gpu(gpu) => {
                Self::Gpu(gpu.clone(), gpu::histogram::Histogram::new(gpu, window, &plan.inks)?)
            }
            Engine::Cpu => Self::Cpu(cpu::histogram::Histogram::new(window)?),
        })
    }

    /// Adds a share of the plan's points.
    pub fn expose(&self, plan: &Plan, share: Share, progress: Progress) -> Result<Tally> {
        match self {
            Self::Gpu(gpu, histogram) => gpu::canvas::draw(gpu, plan, share, histogram, progress),
            Self::Cpu(histogram) => cpu::canvas::draw(plan, share, histogram, progress),
        }
    }

    /// The pixels of the tile, which is `size` large.
    pub fn develop(&self, curve: &Curve, size: [u32; 2], format: Format) -> Result<Pixels> {
        match self {
            Self::Gpu(gpu, histogram) => {
                let print = Print::new(gpu, size, format)?;
                print.develop(gpu, histogram, curve)?;
                print.read(gpu)
            }
            Self::Cpu(histogram) => cpu::tone::develop(histogram, curve, size, format),
        }
    }

    /// The exact sums, in the host's memory.
    pub fn into_sums(self) -> Result<cpu::histogram::Histogram> {
        match self {
            Self::Gpu(gpu, histogram) => histogram.read(&gpu),
            Self::Cpu(histogram) => Ok(histogram),
        }
    }
}

//! One tile's histogram, on whichever backend drew it.
//!
//! Points that f32 cannot draw are added to a GPU's histogram by the CPU's passes. All else stays on the
//! device, so tiles, shards and checkpoints need not know.

use super::engine::Engine;
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::cpu;
use crate::gpu::histogram::{BinLayout, WIDEST_BIN_BYTES};
use crate::gpu::tone::OutputBuffer;
use crate::gpu::{self, Gpu};
use crate::picture::{HostHistogram, PixelFormat, Pixels, SampleCounts, Tile};
use crate::plan::{Plan, Share, ToneCurve};

/// The most bins of one tile, which are numbered in 32 bits.
const MAX_TILE_BINS: u64 = 1 << 30;

pub(crate) enum Accumulator {
    Gpu(Gpu, gpu::histogram::DeviceHistogram),
    Cpu(HostHistogram),
}

impl Accumulator {
    /// The most bins that a tile's window may have.
    pub fn capacity(engine: &Engine) -> u64 {
        match engine {
            Engine::Gpu(gpu) => MAX_TILE_BINS.min(gpu.binding_limit() / WIDEST_BIN_BYTES),
            Engine::Cpu => MAX_TILE_BINS,
        }
    }

    /// The most memory that a bin takes at any one time, on its way from the points of `plans` to pixels in
    /// `format` or to a file.
    pub fn bin_bytes(engine: &Engine, plans: &[Plan], format: PixelFormat) -> u64 {
        const SUMS: u64 = 32;
        const LIGHT: u64 = 16;
        let tonemapping = LIGHT + 4 * format.words() as u64;
        let of_threads = 8 * rayon::current_num_threads() as u64;
        match engine {
            Engine::Gpu(gpu) if plans.iter().any(|plan| plan.imprecision().is_some()) => {
                BinLayout::of(gpu).bytes() + SUMS + of_threads.max(BinLayout::of(gpu).bytes())
            }
            // Sums pass through the host in both forms, and a software driver's memory is the host's.
            Engine::Gpu(gpu) if gpu.is_software() => 2 * BinLayout::of(gpu).bytes() + SUMS,
            Engine::Gpu(gpu) => BinLayout::of(gpu).bytes() + SUMS.max(tonemapping),
            Engine::Cpu => SUMS + tonemapping.max(of_threads),
        }
    }

    /// One that starts from sums which were drawn before.
    pub fn of_sums(engine: &Engine, plan: &Plan, sums: HostHistogram) -> Result<Self> {
        match engine {
            Engine::Gpu(gpu) => Self::upload(gpu, plan, &sums),
            Engine::Cpu => Ok(Self::Cpu(sums)),
        }
    }

    fn upload(gpu: &Gpu, plan: &Plan, sums: &HostHistogram) -> Result<Self> {
        let histogram = gpu::histogram::DeviceHistogram::new(gpu, sums.window, &plan.packed_palette)?;
        histogram.write(gpu, sums)?;
        Ok(Self::Gpu(gpu.clone(), histogram))
    }

    /// The pixels of a whole picture's sums, which stay the caller's.
    pub fn tonemap_sums(
        engine: &Engine,
        plan: &Plan,
        sums: &HostHistogram,
        curve: &ToneCurve,
        format: PixelFormat,
    ) -> Result<Pixels> {
        match engine {
            Engine::Gpu(gpu) => Self::upload(gpu, plan, sums)?.tonemap(curve, plan.framing.size, format),
            Engine::Cpu => cpu::tone::tonemap(sums, curve, plan.framing.size, format),
        }
    }

    pub fn into_sums(self) -> Result<HostHistogram> {
        match self {
            Self::Gpu(gpu, histogram) => histogram.read(&gpu),
            Self::Cpu(histogram) => Ok(histogram),
        }
    }

    pub fn blank(engine: &Engine, plan: &Plan, tile: Tile) -> Result<Self> {
        let window = plan.window(tile);
        Ok(match engine {
            Engine::Gpu(gpu) => Self::Gpu(
                gpu.clone(),
                gpu::histogram::DeviceHistogram::new(gpu, window, &plan.packed_palette)?,
            ),
            Engine::Cpu => Self::Cpu(HostHistogram::new(window)?),
        })
    }

    /// Adds a share of the plan's points.
    pub fn accumulate(&self, plan: &Plan, share: Share, progress: Progress) -> Result<SampleCounts> {
        match self {
            Self::Gpu(gpu, histogram) if plan.imprecision().is_some() => {
                let sums = histogram.read(gpu)?;
                let counts = cpu::method::draw(plan, share, &sums, progress)?;
                histogram.write(gpu, &sums).map(|()| counts)
            }
            Self::Gpu(gpu, histogram) => gpu::method::draw(gpu, plan, share, histogram, progress),
            Self::Cpu(histogram) => cpu::method::draw(plan, share, histogram, progress),
        }
    }

    /// The pixels of the tile, which is `size` large.
    pub fn tonemap(&self, curve: &ToneCurve, size: [u32; 2], format: PixelFormat) -> Result<Pixels> {
        match self {
            Self::Gpu(gpu, histogram) => {
                let mut print = OutputBuffer::new(gpu, size, format)?;
                print.tonemap(gpu, histogram, curve)?;
                print.read(gpu)
            }
            Self::Cpu(histogram) => cpu::tone::tonemap(histogram, curve, size, format),
        }
    }

    /// Shows `read` the exact sums, in the host's memory.
    pub fn with_sums<T>(&self, read: impl FnOnce(&HostHistogram) -> Result<T>) -> Result<T> {
        match self {
            Self::Gpu(gpu, histogram) => read(&histogram.read(gpu)?),
            Self::Cpu(histogram) => read(histogram),
        }
    }
}

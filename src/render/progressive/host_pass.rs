//! Points that f32 cannot draw: the CPU's passes add them up in steps, and the device gets each step's sums.

use std::time::{Duration, Instant};

use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::cpu;
use crate::gpu::Gpu;
use crate::gpu::histogram::DeviceHistogram;
use crate::gpu::method::Pass;
use crate::picture::{BinWindow, HostHistogram, SampleCounts};
use crate::plan::{MethodPlan, Plan, Share, debruijn};

/// Shares grow while they take less than this to draw.
const SHORT_SHARE: Duration = Duration::from_millis(40);

/// The most shares of a De Bruijn sequence, each of which is found by making all that comes before it.
const SEQUENCE_SHARES: u64 = 32;

pub(super) struct HostPass {
    gpu: Gpu,
    plan: Plan,
    sums: HostHistogram,
    /// The next one.
    share: Share,
    counts: SampleCounts,
}

impl HostPass {
    pub fn new(gpu: &Gpu, plan: &Plan, window: BinWindow) -> Result<Self> {
        // A share has a chunk for every thread.
        let threads = rayon::current_num_threads() as u64;
        let shares = match &plan.method_plan {
            MethodPlan::Chaos => cpu::chaos::chunk_count(plan, window) / threads,
            MethodPlan::Debruijn(sequence) => {
                (sequence.length / debruijn::CHUNK as u64 / threads).min(SEQUENCE_SHARES)
            }
            _ => 1,
        };
        Ok(Self {
            gpu: gpu.clone(),
            plan: plan.clone(),
            sums: HostHistogram::new(window)?,
            share: Share { index: 0, count: 1 << shares.clamp(1, 1 << 30).ilog2() },
            counts: SampleCounts::default(),
        })
    }
}

impl Pass for HostPass {
    fn advance(&mut self, histogram: &DeviceHistogram) -> Result<f64> {
        let started = Instant::now();
        self.counts =
            self.counts + cpu::method::draw(&self.plan, self.share, &self.sums, Progress::new(&()))?;
        let (index, count) = (self.share.index + 1, self.share.count);
        // Two neighbouring shares are exactly one of half as many.
        let joined = if started.elapsed() < SHORT_SHARE && index % 2 == 0 { 2 } else { 1 };
        self.share = Share { index: index / joined, count: count / joined };
        histogram.write(&self.gpu, &self.sums)?;
        // Uploads pile up in memory until a submission takes them along.
        self.gpu.submit(|_| {})?;
        // Shares are whole chunks, and so unequal. Exposure goes by the points that are really there.
        let drawn = (self.counts.plotted + self.counts.outside) as f64 / self.plan.samples.max(1) as f64;
        Ok(if index == count { 1.0 } else { drawn.min(1f64.next_down()) })
    }

    fn counts(&self) -> Result<SampleCounts> {
        Ok(self.counts)
    }
}

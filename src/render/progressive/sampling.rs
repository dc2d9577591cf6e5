//! Cutting a plan's work into short steps, after each of which the points so far are a fair sample of all.

use std::time::{Duration, Instant};

use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::gpu::Gpu;
use crate::gpu::histogram::DeviceHistogram;
use crate::gpu::method::{self, Pass};
use crate::picture::SampleCounts;
use crate::plan::{MethodPlan, Plan, Share};

/// About how many points the first share has.
const FIRST_SHARE: u64 = 1 << 21;

/// Shares grow while they take less than this.
const SHORT_SHARE: Duration = Duration::from_millis(40);

/// How far a histogram has been filled, and what comes next.
pub(super) struct Sampling {
    /// From 0 to exactly 1.
    pub done: f64,
    /// Whether the device failed in a step, which may have left any part of its points behind.
    pub has_failed: bool,
    /// Of the passes that have ended.
    pub counts: SampleCounts,
    /// A pass of stratified sampling goes from place to place, but its shares do not, so a step is a
    /// share. For other methods this is `None`, and a step is one submission of their only pass.
    share: Option<Share>,
    /// The pass that is under way.
    pass: Option<Box<dyn Pass>>,
}

impl Sampling {
    /// Leaves the histogram as it is.
    pub fn new(gpu: &Gpu, plan: &Plan, histogram: &DeviceHistogram) -> Result<Self> {
        let (share, pass) = match plan.method_plan {
            MethodPlan::Stratified(_) => {
                let count = (plan.samples / FIRST_SHARE).min(1 << 30) as u32;
                (Some(Share { index: 0, count: count.next_power_of_two() }), None)
            }
            _ => (None, Some(method::begin(gpu, plan, Share::WHOLE, histogram)?)),
        };
        Ok(Self { done: 0.0, has_failed: false, counts: SampleCounts::default(), share, pass })
    }

    /// Makes one step of all shares, unless the first has been begun. Each share has a fixed cost.
    #[cfg(feature = "viewer")]
    pub fn join_shares(&mut self) {
        if let Some(share @ Share { index: 0, .. }) = self.share.as_mut().filter(|_| self.pass.is_none()) {
            *share = Share::WHOLE;
        }
    }

    /// Takes a step of unfinished work. One that is cancelled goes on at the next call.
    pub fn step(
        &mut self,
        gpu: &Gpu,
        plan: &Plan,
        histogram: &DeviceHistogram,
        progress: Progress,
    ) -> Result<()> {
        let started = Instant::now();
        let pass = match &mut self.pass {
            Some(pass) => pass,
            absent => absent.insert(method::begin(gpu, plan, self.share.unwrap_or(Share::WHOLE), histogram)?),
        };
        loop {
            method::make_ready(gpu, &**pass)?;
            let part = pass.advance(histogram)?;
            let Share { index, count } = self.share.unwrap_or(Share::WHOLE);
            self.done = (f64::from(index) + part) / f64::from(count);
            if part >= 1.0 {
                break;
            } else if self.share.is_none() {
                return Ok(());
            }
            progress.report(self.done)?;
        }
        gpu.wait()?;
        (self.counts, self.pass) = (self.counts + pass.counts()?, None);
        if let Some(share) = &mut self.share {
            share.index += 1;
            // Two neighbouring shares are exactly one of half as many.
            if started.elapsed() < SHORT_SHARE && share.index % 2 == 0 {
                *share = Share { index: share.index / 2, count: share.count / 2 };
            }
        }
        Ok(())
    }
}

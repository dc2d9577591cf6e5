//! Cutting a plan's work into short steps, after each of which the points so far are a fair sample of all.

use std::collections::VecDeque;

use super::host_pass::HostPass;
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::gpu::histogram::DeviceHistogram;
use crate::gpu::method::{self, Pass};
use crate::gpu::{Gpu, Ticket};
use crate::picture::SampleCounts;
use crate::plan::{MethodPlan, Plan, Share};

/// About how many points the first share has.
const FIRST_SHARE: u64 = 1 << 21;

/// How far a histogram has been filled, and what comes next.
pub(super) struct Sampling {
    /// The share of the work that has been submitted, from 0 to exactly 1. Later submissions see all of it.
    pub submitted: f64,
    /// Whether the device failed in a step, which may have left any part of its points behind.
    pub has_failed: bool,
    /// Of the passes that the device is known to have done.
    pub counts: SampleCounts,
    /// A pass of stratified sampling goes from place to place, but its shares do not, so a step is a
    /// share. For other methods this is `None`, and a step is one submission of their only pass.
    share: Option<Share>,
    /// The pass that is being submitted.
    pass: Option<Box<dyn Pass>>,
    /// Those before it that have yet to be counted, each with its last submission.
    in_flight: VecDeque<(Ticket, Box<dyn Pass>)>,
}

impl Sampling {
    /// Leaves the histogram as it is.
    pub fn new(gpu: &Gpu, plan: &Plan, histogram: &DeviceHistogram) -> Result<Self> {
        let (share, pass) = match plan.method_plan {
            MethodPlan::Stratified(_) => {
                let count = (plan.samples / FIRST_SHARE).min(1 << 30) as u32;
                (Some(Share { index: 0, count: count.next_power_of_two() }), None)
            }
            _ if plan.imprecision().is_some() => {
                (None, Some(Box::new(HostPass::new(gpu, plan, histogram.window)?) as Box<dyn Pass>))
            }
            _ => (None, Some(method::begin(gpu, plan, Share::WHOLE, histogram)?)),
        };
        let (counts, in_flight) = Default::default();
        Ok(Self { submitted: 0.0, has_failed: false, counts, share, pass, in_flight })
    }

    /// For work that has not been begun: one step takes all shares, each of which has a fixed cost, and no
    /// step needs the results of another.
    #[cfg(feature = "viewer")]
    pub fn make_rough(&mut self) {
        self.share = self.share.map(|_| Share::WHOLE);
        self.pass.iter_mut().for_each(|pass| pass.make_rough());
    }

    /// Whether all work has been submitted, done and counted.
    pub fn is_finished(&self) -> bool {
        self.submitted >= 1.0 && self.in_flight.is_empty()
    }

    /// Whether there is a step that can be taken without any results.
    pub fn is_ready(&self) -> bool {
        self.submitted < 1.0 && self.pass.as_ref().is_none_or(|pass| pass.is_ready())
    }

    /// Submits a step, if any is left. One that is cancelled goes on at the next call. It does not block
    /// if it [is ready](Self::is_ready) and `gpu` does not wait for room.
    pub fn step(
        &mut self,
        gpu: &Gpu,
        plan: &Plan,
        histogram: &DeviceHistogram,
        progress: Progress,
    ) -> Result<()> {
        if self.submitted >= 1.0 {
            return Ok(());
        }
        let (share, mut is_short) = (self.share.unwrap_or(Share::WHOLE), self.pass.is_none());
        let pass = match &mut self.pass {
            Some(pass) => pass,
            absent => absent.insert(method::begin(gpu, plan, share, histogram)?),
        };
        loop {
            method::make_ready(gpu, &**pass)?;
            let part = pass.advance(histogram)?;
            self.submitted = (f64::from(share.index) + part) / f64::from(share.count);
            if part >= 1.0 {
                break;
            } else if self.share.is_none() {
                return Ok(());
            }
            is_short = false;
            progress.report(self.submitted)?;
        }
        self.in_flight.extend(self.pass.take().map(|pass| (gpu.last_ticket(), pass)));
        if let Some(share) = &mut self.share {
            share.index += 1;
            // Shares grow while one submission holds them. Two neighbours are exactly one of half as many.
            if is_short && share.index % 2 == 0 {
                *share = Share { index: share.index / 2, count: share.count / 2 };
            }
        }
        Ok(())
    }

    /// Counts the passes that the device has done, without blocking.
    pub fn collect(&mut self, gpu: &Gpu) -> Result<()> {
        while let Some((ticket, pass)) = self.in_flight.front()
            && gpu.is_done(*ticket)?
        {
            self.counts = self.counts + pass.counts()?;
            self.in_flight.pop_front();
        }
        Ok(())
    }
}

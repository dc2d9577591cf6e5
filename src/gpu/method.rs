//! Running a plan's method on the device, one short submission at a time.

use super::escape::EscapeKernels;
use super::histogram::DeviceHistogram;
use super::lookahead::LookaheadKernels;
use super::shared::sweep::SweepPass;
use super::{Gpu, chaos, copies, debruijn, stratified};
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::picture::SampleCounts;
use crate::plan::{MethodPlan, Plan, Share};

/// A method at work on a histogram.
pub(crate) trait Pass: Send {
    /// Does some tens of milliseconds of work, and waits for it. Returns how much of all is done,
    /// which is exactly 1 at the end and at no other time.
    fn advance(&mut self, histogram: &DeviceHistogram) -> Result<f64>;

    /// What the finished work has drawn.
    fn counts(&self) -> SampleCounts;
}

struct EmptyPass;

impl Pass for EmptyPass {
    fn advance(&mut self, _: &DeviceHistogram) -> Result<f64> {
        Ok(1.0)
    }

    fn counts(&self) -> SampleCounts {
        SampleCounts::default()
    }
}

/// Sets up a share of the plan's points, for the histogram that is then given to [`Pass::advance`].
pub(crate) fn begin(
    gpu: &Gpu,
    plan: &Plan,
    share: Share,
    histogram: &DeviceHistogram,
) -> Result<Box<dyn Pass>> {
    Ok(match &plan.method_plan {
        MethodPlan::Chaos => Box::new(chaos::ChaosPass::new(gpu, plan, share)?),
        MethodPlan::Stratified(strata) => {
            Box::new(stratified::StratifiedPass::new(gpu, strata, share, histogram)?)
        }
        MethodPlan::Debruijn(sequence) => Box::new(debruijn::DebruijnPass::new(gpu, sequence, share)?),
        // A set is not drawn in shares: the first has all of it.
        _ if share.index > 0 => Box::new(EmptyPass),
        MethodPlan::Escape(search) => Box::new(SweepPass::new(
            gpu,
            EscapeKernels::new(gpu, search)?,
            &search.set_coloring,
            histogram.window,
        )?),
        MethodPlan::Lookahead(lookahead) => Box::new(SweepPass::new(
            gpu,
            LookaheadKernels::new(gpu, lookahead)?,
            &lookahead.set_coloring,
            histogram.window,
        )?),
        MethodPlan::Copies(copies) => Box::new(copies::CopiesPass::new(gpu, copies)?),
    })
}

/// Adds a share of the plan's points to the histogram.
pub(crate) fn draw(
    gpu: &Gpu,
    plan: &Plan,
    share: Share,
    histogram: &DeviceHistogram,
    progress: Progress,
) -> Result<SampleCounts> {
    let mut pass = begin(gpu, plan, share, histogram)?;
    loop {
        let done = pass.advance(histogram)?;
        progress.report(done)?;
        if done >= 1.0 {
            return Ok(pass.counts());
        }
    }
}

//! Running a plan's method on the device, one short submission at a time.

use super::escape::EscapeKernels;
use super::histogram::DeviceHistogram;
use super::lookahead::LookaheadKernels;
use super::shared::sweep::SweepPass;
use super::{Counters, Gpu, chaos, copies, debruijn, stratified};
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::picture::SampleCounts;
use crate::plan::{MethodPlan, Plan, Share};

/// A method at work on a histogram. None of its calls blocks: whoever drives it waits, or polls.
pub(crate) trait Pass: Send {
    /// Submits up to some tens of milliseconds of work. Returns how much of all has been submitted,
    /// which is exactly 1 at the end and at no other time.
    fn advance(&mut self, histogram: &DeviceHistogram) -> Result<f64>;

    /// Whether [`Self::advance`] can go on. If not, it needs the counters of a dispatch in flight.
    fn is_ready(&self) -> bool {
        true
    }

    /// Makes a pass that has not begun quick and always ready, even if its picture is then not exact.
    #[cfg(feature = "viewer")]
    fn make_rough(&mut self) {}

    /// What the work has drawn, once the device has done all of it. Fails if points are missing.
    fn counts(&self) -> Result<SampleCounts>;
}

/// The counts of a kernel whose first two counters are the points that it plotted and those that it drew.
pub(super) fn counts_of_points(gpu: &Gpu, counters: &Counters, submitted: u64) -> Result<SampleCounts> {
    match counters.sums() {
        [plotted, drawn] if drawn == submitted => {
            Ok(SampleCounts { plotted, outside: drawn - plotted, restarted: 0 })
        }
        _ => Err(gpu.failure("it left work unfinished")),
    }
}

struct EmptyPass;

impl Pass for EmptyPass {
    fn advance(&mut self, _: &DeviceHistogram) -> Result<f64> {
        Ok(1.0)
    }

    fn counts(&self) -> Result<SampleCounts> {
        Ok(SampleCounts::default())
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
        MethodPlan::Chaos => chaos::begin(gpu, plan, share)?,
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

/// Blocks until the pass can go on, and the queue has room.
pub(crate) fn make_ready(gpu: &Gpu, pass: &dyn Pass) -> Result<()> {
    gpu.make_room()?;
    while !pass.is_ready() {
        gpu.wait_for_oldest()?;
    }
    Ok(())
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
        make_ready(gpu, &*pass)?;
        let done = pass.advance(histogram)?;
        progress.report(done)?;
        if done >= 1.0 {
            gpu.wait()?;
            return pass.counts();
        }
    }
}

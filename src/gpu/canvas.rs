//! Running a plan's method on the device, one short submission at a time.

use super::histogram::Histogram;
use super::{Gpu, chaos};
use crate::error::Result;
use crate::plan::{Drawing, Plan, Share, Tally};
use crate::progress::Progress;

/// A method at work on a histogram.
pub(crate) trait Pass: Send {
    /// Does some tens of milliseconds of work, and waits for it. Returns how much of all is done,
    /// which is exactly 1 at the end and at no other time.
    fn advance(&mut self, histogram: &Histogram) -> Result<f64>;

    /// What the finished work has drawn.
    fn tally(&self) -> Tally;
}

/// Sets up a share of the plan's points, for the histogram that is then given to [`Pass::advance`].
pub(crate) fn begin(gpu: &Gpu, plan: &Plan, share: Share, _histogram: &Histogram) -> Result<Box<dyn Pass>> {
    Ok(match &plan.drawing {
        Drawing::Chaos => Box::new(chaos::Chaos::new(gpu, plan, share)?),
    })
}

/// Adds a share of the plan's points to the histogram.
pub(crate) fn draw(
    gpu: &Gpu,
    plan: &Plan,
    share: Share,
    histogram: &Histogram,
    progress: Progress,
) -> Result<Tally> {
    let mut pass = begin(gpu, plan, share, histogram)?;
    loop {
        let done = pass.advance(histogram)?;
        progress.report(done)?;
        if done >= 1.0 {
            return Ok(pass.tally());
        }
    }
}

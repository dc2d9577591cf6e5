//! Running a plan's method on the CPU.

use super::chaos;
use super::histogram::Histogram;
use crate::error::Result;
use crate::plan::{Drawing, Plan, Share, Tally};
use crate::progress::Progress;

/// Adds a share of the plan's points to the histogram.
pub(crate) fn draw(plan: &Plan, share: Share, histogram: &Histogram, progress: Progress) -> Result<Tally> {
    match &plan.drawing {
        Drawing::Chaos => chaos::play(plan, share, histogram, progress),
    }
}

//! Running the pass of a plan's method.

use super::{chaos, copies, debruijn, escape, lookahead, stratified};
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::picture::{HostHistogram, SampleCounts};
use crate::plan::{MethodPlan, Plan, Share};

/// Adds a share of the plan's points to the histogram.
pub(crate) fn draw(
    plan: &Plan,
    share: Share,
    histogram: &HostHistogram,
    progress: Progress,
) -> Result<SampleCounts> {
    match &plan.method_plan {
        MethodPlan::Chaos => chaos::play(plan, share, histogram, progress),
        MethodPlan::Stratified(strata) => {
            stratified::sample_runs(strata, &plan.packed_palette, share, histogram, progress)
        }
        MethodPlan::Debruijn(sequence) => {
            debruijn::walk(sequence, &plan.packed_palette, share, histogram, progress)
        }
        // A set is not drawn in shares: the first has all of it.
        _ if share.index > 0 => Ok(SampleCounts::default()),
        MethodPlan::Escape(search) => escape::search(search, &plan.packed_palette, histogram, progress),
        MethodPlan::Lookahead(lookahead) => {
            lookahead::follow(lookahead, &plan.packed_palette, histogram, progress)
        }
        MethodPlan::Copies(copies) => copies::copy(copies, &plan.packed_palette, histogram, progress),
    }
}

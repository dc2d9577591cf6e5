//! Running a plan's method on the CPU.

use super::{chaos, copies, debruijn, escape, lookahead, stratified};
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::picture::{Histogram, Tally};
use crate::plan::{Drawing, Plan, Share};

/// Adds a share of the plan's points to the histogram.
pub(crate) fn draw(plan: &Plan, share: Share, histogram: &Histogram, progress: Progress) -> Result<Tally> {
    match &plan.drawing {
        Drawing::Chaos => chaos::play(plan, share, histogram, progress),
        Drawing::Stratified(strata) => stratified::sample(strata, &plan.inks, share, histogram, progress),
        Drawing::Debruijn(sequence) => debruijn::walk(sequence, &plan.inks, share, histogram, progress),
        // A set is not drawn in shares: the first has all of it.
        _ if share.index > 0 => Ok(Tally::default()),
        Drawing::Escape(search) => escape::search(search, &plan.inks, histogram, progress),
        Drawing::Lookahead(rules) => lookahead::follow(rules, &plan.inks, histogram, progress),
        Drawing::Copies(copies) => copies::copy(copies, &plan.inks, histogram, progress),
    }
}

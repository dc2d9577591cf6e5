//! The chaos game driven by a De Bruijn sequence.

use std::sync::{Mutex, PoisonError};

use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::picture::{HostHistogram, SampleCounts};
use crate::plan::debruijn::{Debruijn, SECTION};
use crate::plan::{AffineWalk, PackedPalette, Share};

pub(crate) fn walk(
    plan: &Debruijn,
    packed_palette: &PackedPalette,
    share: Share,
    histogram: &HostHistogram,
    progress: Progress,
) -> Result<SampleCounts> {
    let (AffineWalk { system, start, to_bins, .. }, lead) = (&plan.walk, plan.order - 1);
    let (count, chunks) = plan.chunks(share);
    let chunks = Mutex::new(chunks);
    histogram.fill(0..count, progress, |_, plotter| {
        let symbols = chunks.lock().unwrap_or_else(PoisonError::into_inner).next().unwrap_or_default();
        let (mut xs, mut ys, mut colors) = ([0.0; SECTION], [0.0; SECTION], [0.0; SECTION]);
        for first in (lead..symbols.len()).step_by(SECTION) {
            let (mut point, mut color) = (*start, system.mean_color());
            let section = &symbols[first - lead..symbols.len().min(first + SECTION)];
            for (step, symbol) in section.iter().map(|&symbol| usize::from(symbol)).enumerate() {
                (point, color) = (system.maps[symbol].apply(point), system.tints[symbol].apply(color));
                let lane = step.saturating_sub(lead);
                ([xs[lane], ys[lane]], colors[lane]) = (to_bins.apply(point), color);
            }
            let points = section.len() - lead;
            plotter.plot(&xs[..points], &ys[..points], |lane| packed_palette.at(colors[lane]));
        }
    })
}

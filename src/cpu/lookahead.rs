//! The escape time algorithm of Valantinas and Žumbakis.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;

use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::picture::{HostHistogram, SampleCounts};
use crate::plan::PackedPalette;
use crate::plan::lookahead::Lookahead;

pub(crate) fn follow(
    lookahead: &Lookahead,
    packed_palette: &PackedPalette,
    histogram: &HostHistogram,
    progress: Progress,
) -> Result<SampleCounts> {
    let (window, set_coloring, done) = (histogram.window, &lookahead.set_coloring, AtomicU32::new(0));
    let row = |y: u32| {
        let mut inside = 0;
        for x in 0..window.size[0] {
            let center = [0, 1].map(|axis| f64::from(window.origin[axis]) + f64::from([x, y][axis]) + 0.5);
            let outcome = lookahead.follow(lookahead.from_bins.apply(center), |_, _| {});
            let packed_color = match outcome.stays {
                true => set_coloring.inside(
                    packed_palette,
                    outcome.tint.apply(set_coloring.mean_color),
                    set_coloring.label(outcome.first),
                ),
                false if set_coloring.paints_outside() => {
                    set_coloring.outside(packed_palette, outcome.closeness, set_coloring.label(outcome.first))
                }
                false => continue,
            };
            histogram.add_alone(
                y as usize * window.size[0] as usize + x as usize,
                packed_color.channels().map(u64::from),
            );
            inside += u64::from(outcome.stays);
        }
        progress
            .report(f64::from(done.fetch_add(1, Relaxed) + 1) / f64::from(window.size[1]))
            .map(|()| inside)
    };
    Ok(SampleCounts {
        plotted: (0..window.size[1]).into_par_iter().map(row).sum::<Result<u64>>()?,
        ..SampleCounts::default()
    })
}

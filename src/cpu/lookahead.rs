//! The escape time algorithm of Valantinas and Žumbakis.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;

use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::picture::{Histogram, SampleCounts};
use crate::plan::PackedPalette;
use crate::plan::lookahead::Lookahead;

pub(crate) fn follow(
    lookahead: &Lookahead,
    packed_palette: &PackedPalette,
    histogram: &Histogram,
    progress: Progress,
) -> Result<SampleCounts> {
    let (window, marks, done) = (histogram.window, &lookahead.marks, AtomicU32::new(0));
    let row = |y: u32| {
        let mut inside = 0;
        for x in 0..window.size[0] {
            let center = [0, 1].map(|axis| f64::from(window.origin[axis]) + f64::from([x, y][axis]) + 0.5);
            let fate = lookahead.follow(lookahead.from_bins.apply(center), |_, _| {});
            let ink = match fate.stays {
                true => {
                    marks.inside(packed_palette, fate.tint.apply(marks.mean_color), marks.label(fate.first))
                }
                false if marks.paints_outside() => {
                    marks.outside(packed_palette, fate.closeness, marks.label(fate.first))
                }
                false => continue,
            };
            histogram
                .add_alone(y as usize * window.size[0] as usize + x as usize, ink.channels().map(u64::from));
            inside += u64::from(fate.stays);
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

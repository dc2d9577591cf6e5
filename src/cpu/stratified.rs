//! Stratified sampling.

use super::histogram::Plotter;
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::picture::{HostHistogram, SampleCounts};
use crate::plan::stratified::{Strata, StrataRun, TablePoint};
use crate::plan::{PackedPalette, Share, palette_entry};

/// Points that are moved before they are plotted.
const BATCH: usize = 256;

pub(crate) fn sample_runs(
    strata: &Strata,
    packed_palette: &PackedPalette,
    share: Share,
    histogram: &HostHistogram,
    progress: Progress,
) -> Result<SampleCounts> {
    let window = histogram.window.bounds();
    let total: f64 = strata.roots.iter().map(|root| root.mass).sum();
    let pieces: Vec<_> =
        strata.split(strata.roots.clone(), window, (total / 65_536.0).max(131_072.0)).collect();
    histogram.fill(0..pieces.len() as u64, progress, |index, plotter| {
        for run in strata.runs(vec![pieces[index as usize]], window, share) {
            plot_run(&run, &strata.table, packed_palette, plotter);
        }
    })
}

#[multiversion::multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw", "x86_64+avx2+fma"))]
fn plot_run(
    run: &StrataRun,
    table: &[TablePoint],
    packed_palette: &PackedPalette,
    plotter: &mut Plotter<'_>,
) {
    let (mut xs, mut ys, mut colors) = ([0.0; BATCH], [0.0; BATCH], [0.0; BATCH]);
    let (mut entries, mut shades) = ([0u32; BATCH], [0u8; BATCH]);
    for first in (0..run.count).step_by(BATCH) {
        let count = ((run.count - first) as usize).min(BATCH);
        for (lane, entry) in entries[..count].iter_mut().enumerate() {
            *entry = run.entry(first.wrapping_add(lane as u32), table.len() as u32);
        }
        for lane in 0..count {
            [xs[lane], ys[lane], colors[lane]] = table[entries[lane] as usize];
        }
        for lane in 0..count {
            [xs[lane], ys[lane]] = run.map.apply([xs[lane], ys[lane]]);
            shades[lane] = palette_entry(run.tint.apply(colors[lane]));
        }
        plotter.plot(&xs[..count], &ys[..count], |lane| packed_palette.0[usize::from(shades[lane % BATCH])]);
    }
}

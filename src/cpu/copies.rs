//! The deterministic algorithm: the Hutchinson operator, which applies every map to a whole set of points.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;

use super::histogram::{OUTSIDE, locate};
use crate::base::error::{Result, zeroed};
use crate::base::progress::Progress;
use crate::base::random::Random;
use crate::formula::BatchEvaluator;
use crate::geometry::Affine2;
use crate::picture::{BinWindow, HostHistogram, SampleCounts};
use crate::plan::PackedPalette;
use crate::plan::copies::{Copies, Dot, PointGrid};

/// Cells that one thread takes at a time.
const CHUNK: usize = 4096;

pub(crate) fn copy(
    copies: &Copies,
    packed_palette: &PackedPalette,
    histogram: &HostHistogram,
    progress: Progress,
) -> Result<SampleCounts> {
    let mut dots: Vec<AtomicU32> = copies.start.iter().copied().map(AtomicU32::new).collect();
    let (total, mut done) = (copies.grids.iter().map(PointGrid::cells).sum::<usize>(), 0);
    for (step, grid) in copies.grids.iter().enumerate() {
        let (to_cells, target) = copies.target(step, histogram.window);
        dots = copy_once(copies, step, &dots, &to_cells, target)?;
        done += grid.cells();
        progress.report(done as f64 / total as f64)?;
    }
    let mut plotted = 0;
    for (bin, dot) in dots.into_iter().map(AtomicU32::into_inner).enumerate().filter(|(_, dot)| *dot != 0) {
        histogram.add_alone(
            bin,
            copies.set_coloring.inside(packed_palette, Dot(dot).color(), 0.0).channels().map(u64::from),
        );
        plotted += 1;
    }
    Ok(SampleCounts { plotted, ..SampleCounts::default() })
}

fn copy_once(
    copies: &Copies,
    step: usize,
    source: &[AtomicU32],
    to_cells: &Affine2,
    target: BinWindow,
) -> Result<Vec<AtomicU32>> {
    let dots: Vec<AtomicU32> = zeroed(target.bins(), "the grid of points")?;
    let grid = &copies.grids[step];
    let across = grid.size[0] as usize;
    source.par_chunks(CHUNK).enumerate().for_each_init(
        BatchEvaluator::default,
        |evaluator, (chunk, cells)| {
            let (mut xs, mut ys, mut origins) = (Vec::new(), Vec::new(), Vec::new());
            for (index, dot) in
                (chunk * CHUNK..).zip(cells).map(|(index, dot)| (index, Dot(dot.load(Relaxed))))
            {
                if dot.0 != 0 {
                    let [right, up] = dot.within();
                    let [x, y] = grid
                        .from_cells
                        .apply([(index % across) as f64 + right, (index / across) as f64 + up]);
                    xs.push(x);
                    ys.push(y);
                    origins.push((index, dot.color()));
                }
            }
            let (mut new_xs, mut new_ys, mut places) = (xs.clone(), ys.clone(), vec![0; xs.len()]);
            let mut random = Random::new(step as u64, chunk as u64);
            for (map, salt) in copies.maps.iter().zip(Copies::salts(step)) {
                evaluator.run(&map.program, &[&xs, &ys], &mut [&mut new_xs, &mut new_ys], &mut random);
                new_xs.iter_mut().zip(&mut new_ys).for_each(|(x, y)| [*x, *y] = to_cells.apply([*x, *y]));
                locate(target, &new_xs, &new_ys, &mut places);
                for (lane, (&place, &(index, color))) in places.iter().zip(&origins).enumerate() {
                    if place != OUTSIDE {
                        let corner = [0, 1].map(|axis| {
                            f64::from(target.origin[axis])
                                + f64::from([place % target.size[0], place / target.size[0]][axis])
                        });
                        let within = [new_xs[lane] - corner[0], new_ys[lane] - corner[1]];
                        let dot = Dot::new(within, map.tint.apply(color), Dot::rank(index, salt));
                        let cell = &dots[place as usize];
                        if cell.load(Relaxed) < dot.0 {
                            cell.fetch_max(dot.0, Relaxed);
                        }
                    }
                }
            }
        },
    );
    Ok(dots)
}

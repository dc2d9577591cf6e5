//! Accumulating the histogram: each thread has private bins, which spill into the shared ones.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use super::runtime::pages::Pages;
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::picture::{BinWindow, HostHistogram, SampleCounts};
use crate::plan::PackedColor;

/// The most bytes of all threads' own bins. Past it, fewer threads work.
const PRIVATE_BYTES: usize = 2 << 30;

/// The top bit of each field of a [`PackedColor`]. A sum is moved on before the next could overflow it.
const NEARLY_FULL: u64 = 0x8000_8000_8000_8000;

/// Nearly full sums are moved on so many at a time.
const SPILLED: usize = 64;

impl HostHistogram {
    /// Runs `work` on each of `chunks`, on all threads, each thread with its own plotter.
    pub fn fill(
        &self,
        chunks: std::ops::Range<u64>,
        progress: Progress,
        work: impl Fn(u64, &mut Plotter) + Sync,
    ) -> Result<SampleCounts> {
        let count = chunks.end - chunks.start;
        let bytes = self.window.bins() * size_of::<PackedColor>();
        let threads = rayon::current_num_threads().min(PRIVATE_BYTES / bytes).min(count as usize).max(1);
        let mut tables: Vec<Pages> =
            (0..threads).map(|_| Pages::zeroed(bytes, "the histogram")).collect::<Result<_>>()?;
        let (next, done) = (AtomicU64::new(chunks.start), AtomicU64::new(0));
        let run = |bins| {
            let mut plotter =
                Plotter { histogram: self, bins, spilled: Vec::new(), counts: SampleCounts::default() };
            for chunk in std::iter::repeat_with(|| next.fetch_add(1, Relaxed)).take_while(|&c| c < chunks.end)
            {
                work(chunk, &mut plotter);
                progress.report((done.fetch_add(1, Relaxed) + 1) as f64 / count as f64)?;
            }
            plotter.flush();
            Ok(plotter)
        };
        let plotters: Vec<Plotter> =
            tables.par_iter_mut().map(Pages::items).map(run).collect::<Result<_>>()?;
        (0..self.window.bins()).into_par_iter().with_min_len(1 << 14).for_each(|bin| {
            for packed_color in
                plotters.iter().map(|plotter| plotter.bins[bin]).filter(|packed_color| packed_color.0 != 0)
            {
                self.add_alone(bin, packed_color.channels().map(u64::from));
            }
        });
        Ok(plotters.iter().fold(SampleCounts::default(), |sum, plotter| sum + plotter.counts))
    }
}

/// One thread's small, unshared bins in front of a [`HostHistogram`].
pub(crate) struct Plotter<'a> {
    histogram: &'a HostHistogram,
    bins: &'a mut [PackedColor],
    /// Sums on their way to the histogram, each with its bin.
    spilled: Vec<(usize, PackedColor)>,
    pub counts: SampleCounts,
}

impl Plotter<'_> {
    /// Plots points, given in bins from the picture's top left. `color_of` is asked for those that land.
    /// A point that is not finite lands outside.
    #[inline(always)]
    pub fn plot(&mut self, xs: &[f64], ys: &[f64], color_of: impl Fn(usize) -> PackedColor) {
        const BATCH: usize = 256;
        let mut places = [0; BATCH];
        for (batch, (xs, ys)) in xs.chunks(BATCH).zip(ys.chunks(BATCH)).enumerate() {
            locate(self.histogram.window, xs, ys, &mut places);
            let mut outside = 0u64;
            for (lane, &bin) in places[..xs.len()].iter().enumerate() {
                match bin {
                    OUTSIDE => outside = outside.wrapping_add(1),
                    bin => {
                        self.accumulate(bin as usize, color_of(batch.wrapping_mul(BATCH).wrapping_add(lane)))
                    }
                }
            }
            self.counts.outside += outside;
            self.counts.plotted += xs.len() as u64 - outside;
        }
    }

    /// Adds the colours of at most 128 points to a bin. The counts are the caller's to keep.
    #[inline(always)]
    pub fn accumulate(&mut self, bin: usize, packed_color: PackedColor) {
        let sum = PackedColor(self.bins[bin].0.wrapping_add(packed_color.0));
        self.bins[bin] = sum;
        if sum.0 & NEARLY_FULL != 0 {
            self.spill(bin);
        }
    }

    #[cold]
    fn spill(&mut self, bin: usize) {
        self.spilled.push((bin, std::mem::take(&mut self.bins[bin])));
        if self.spilled.len() == SPILLED {
            self.flush();
        }
    }

    /// An atomic addition waits alone for its bin to come from memory. Plain reads prefetch many at once.
    fn flush(&mut self) {
        std::hint::black_box(self.spilled.iter().fold(0, |all, (bin, _)| all | self.histogram.get(*bin)[3]));
        for (bin, packed_color) in self.spilled.drain(..) {
            self.histogram.add(bin, packed_color.channels().map(u64::from));
        }
    }
}

/// The place of a point that misses the window.
pub(crate) const OUTSIDE: u32 = u32::MAX;

/// Finds each point's bin, which holds its left and its bottom edge, since y points up in a scene.
/// Rounding comes first, so that the window's origin changes no bin.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2+fma"))]
pub(crate) fn locate(window: BinWindow, xs: &[f64], ys: &[f64], places: &mut [u32]) {
    /// Added to a small whole number, it leaves that number in the low bits.
    const SHIFT: f64 = (1u64 << 52) as f64;
    let ([left, top], [width, height]) = (window.origin.map(f64::from), window.size.map(f64::from));
    for ((place, x), y) in places.iter_mut().zip(xs).zip(ys) {
        let (x, y) = (x.floor() - left, y.ceil() - 1.0 - top);
        let is_inside = (x >= 0.0) & (x < width) & (y >= 0.0) & (y < height);
        *place = if is_inside { (y * width + x + SHIFT).to_bits() as u32 } else { OUTSIDE };
    }
}

//! flam3's density estimation, as a scatter: each bin's light is splatted in SIMD, a band of rows at a time.

use std::ops::Range;

use rayon::prelude::*;

use super::tone::{BinLight, WrappedBins, light_of};
use crate::base::error::{Result, zeroed};
use crate::plan::{Estimator, FULL_WEIGHT, Splat, ToneCurve};

/// Bins that one vector instruction adds to.
const WIDE: usize = 4;

/// As many bins as one vector instruction adds to, in one line of the cache.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(64))]
pub(super) struct BinGroup([BinLight; WIDE]);

/// A splat as one flat list of additions to whole groups, for one place of its middle in a group.
#[derive(Default)]
struct SplatWeights {
    /// Each group's distance from the middle's, and the weights of its bins; row after row.
    groups: Vec<(i32, [f32; WIDE])>,
    /// Where each row begins in that list, and where the last ends.
    rows: Vec<usize>,
}

impl SplatWeights {
    /// `stride` is in groups.
    fn new(splat: Splat, shift: usize, stride: usize) -> Self {
        let (mut splat_rows, most) = (Self::default(), splat.reach(0) as isize);
        let (shift, wide) = (shift as isize, WIDE as isize);
        let falloff: Vec<f32> = (0..=most as usize).map(|distance| splat.falloff(distance)).collect();
        for down in -most..=most {
            splat_rows.rows.push(splat_rows.groups.len());
            let (reach, gain) =
                (splat.reach(down.unsigned_abs()) as isize, splat.gain * falloff[down.unsigned_abs()]);
            let weight = |across: isize| {
                if across.abs() > reach { 0.0 } else { gain * falloff[across.unsigned_abs()] }
            };
            for group in (shift - reach).div_euclid(wide)..=(shift + reach) / wide {
                let weights = std::array::from_fn(|bin| weight(group * wide + bin as isize - shift));
                splat_rows.groups.push(((down * stride as isize + group) as i32, weights));
            }
        }
        splat_rows.rows.push(splat_rows.groups.len());
        splat_rows
    }

    /// Its rows above the middle one, and that one.
    fn height(&self) -> usize {
        self.rows.len() / 2
    }
}

/// Makes the light of any band of rows.
pub(super) struct LightBands<'a> {
    bins: WrappedBins<'a>,
    tone_curve: &'a ToneCurve,
    /// For each bin, the rank of its splat counted from the narrowest, from 1; 0 if it is empty.
    /// No bins at all without an estimator.
    ranks: Vec<u8>,
    /// By rank.
    splat_weights: Vec<[SplatWeights; WIDE]>,
    /// Bins on each side of a band's rows, which take what falls outside the window.
    pub padding: usize,
}

impl<'a> LightBands<'a> {
    pub fn new(bins: WrappedBins<'a>, tone_curve: &'a ToneCurve) -> Result<Self> {
        let mut bands =
            Self { bins, tone_curve, ranks: Vec::new(), splat_weights: vec![Default::default()], padding: 0 };
        if let Some(estimator) = &tone_curve.estimator {
            bands.ranks = choose_splats(bins, estimator)?;
            bands.padding = (estimator.reach() as usize).next_multiple_of(WIDE);
            let stride = bands.stride() / WIDE;
            let splat_weights =
                |splat: &Splat| std::array::from_fn(|shift| SplatWeights::new(*splat, shift, stride));
            bands.splat_weights.extend(estimator.splats.iter().rev().map(splat_weights));
        }
        Ok(bands)
    }

    /// Bins in a row of a band.
    pub fn stride(&self) -> usize {
        // With an odd number of groups, the rows of a column fall in different sets of the cache.
        WIDE * ((self.bins.size[0] + 2 * self.padding).div_ceil(WIDE) | 1)
    }

    /// The light of some rows, kept in `band`.
    pub fn illuminate<'b>(&self, rows: Range<usize>, band: &'b mut Vec<BinGroup>) -> &'b [BinLight] {
        band.clear();
        band.resize(rows.len() * self.stride() / WIDE, BinGroup([[0.0; 4]; WIDE]));
        if self.ranks.is_empty() {
            for (y, row) in rows.zip(bytemuck::cast_slice_mut(band).chunks_exact_mut(self.stride())) {
                for (x, light) in row[..self.bins.size[0]].iter_mut().enumerate() {
                    *light = light_of(self.bins.sums_of(x, y), self.tone_curve);
                }
            }
        } else {
            estimate(self, rows, band);
        }
        bytemuck::cast_slice(band)
    }
}

fn choose_splats(bins: WrappedBins, estimator: &Estimator) -> Result<Vec<u8>> {
    const ROWS: usize = 32;
    let ([across, down], around) = (bins.size, estimator.neighbours as usize);
    let mut ranks: Vec<u8> = zeroed(across * down, "density estimation")?;
    ranks.par_chunks_mut(across * ROWS).enumerate().for_each(|(band, ranks)| {
        let first = (band * ROWS).saturating_sub(around);
        let rows = first..((band + 1) * ROWS + around).min(down);
        let weights: Vec<Vec<f32>> =
            rows.map(|y| (0..across).map(|x| bins.sums_of(x, y)[3] as i64 as f32).collect()).collect();
        let mut columns = vec![0.0; across + 2 * around];
        for (y, ranks) in (band * ROWS - first..).zip(ranks.chunks_mut(across)) {
            columns.fill(0.0);
            for row in &weights[y.saturating_sub(around)..(y + around + 1).min(weights.len())] {
                columns[around..].iter_mut().zip(row).for_each(|(sum, weight)| *sum += weight);
            }
            for ((rank, own), near) in ranks.iter_mut().zip(&weights[y]).zip(columns.windows(2 * around + 1))
            {
                if *own > 0.0 {
                    let hits = near.iter().sum::<f32>() / FULL_WEIGHT as f32;
                    *rank = (estimator.splats.len() - estimator.choose(hits)) as u8;
                }
            }
        }
    });
    Ok(ranks)
}

/// Each bin gets its light in the order of the sources, so no sum depends on bands or tiles.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw", "x86_64+avx2"))]
fn estimate(bands: &LightBands<'_>, rows: Range<usize>, band: &mut [BinGroup]) {
    let ([across, down], stride) = (bands.bins.size, bands.stride() / WIDE);
    let mut sources = Vec::with_capacity(across);
    for y in rows.start.saturating_sub(bands.padding)..(rows.end + bands.padding).min(down) {
        let away = rows.start.saturating_sub(y).max((y + 1).saturating_sub(rows.end));
        let least = bands.splat_weights.partition_point(|splat_weights| splat_weights[0].height() <= away);
        let ranks = &bands.ranks[y * across..][..across];
        sources.clear();
        let reaching = (0..across).filter(|&x| usize::from(ranks[x]) >= least);
        sources.extend(reaching.map(|x| (x, light_of(bands.bins.sums_of(x, y), bands.tone_curve))));
        let row = y.wrapping_sub(rows.start).wrapping_mul(stride);
        for &(x, light) in &sources {
            let splat_rows = &bands.splat_weights[usize::from(ranks[x])][x % WIDE];
            let edge = |row: usize| {
                splat_rows.rows
                    [(row + splat_rows.height()).saturating_sub(y + 1).min(splat_rows.rows.len() - 1)]
            };
            let middle = row.wrapping_add((bands.padding + x) / WIDE);
            add_splat(band, middle, &splat_rows.groups[edge(rows.start)..edge(rows.end)], light);
        }
    }
}

#[inline(always)]
fn add_splat(band: &mut [BinGroup], middle: usize, groups: &[(i32, [f32; WIDE])], light: BinLight) {
    let light: [f32; 4 * WIDE] = bytemuck::cast([light; WIDE]);
    for &(offset, [a, b, c, d]) in groups {
        let group = &mut band[middle.wrapping_add_signed(offset as isize)];
        // Written out so, this becomes one shuffle, one product and one sum.
        let weights = [a, a, a, a, b, b, b, b, c, c, c, c, d, d, d, d];
        let mut sums: [f32; 4 * WIDE] = bytemuck::cast(*group);
        for lane in 0..4 * WIDE {
            sums[lane] += weights[lane] * light[lane];
        }
        *group = bytemuck::cast(sums);
    }
}

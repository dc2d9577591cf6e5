//! From a histogram to light: log density, spread by the density estimator if there is one.

use std::ops::Range;

use rayon::prelude::*;

use super::histogram::Histogram;
use crate::error::{Result, zeroed};
use crate::plan::{Curve, Estimator, FULL_WEIGHT, Splat};

/// A bin's mean colour times its light, and its light.
pub(crate) type Light = [f32; 4];

/// Bins that one vector instruction adds to.
const WIDE: usize = 4;

/// A window's bins. Those of a tile repeat.
#[derive(Clone, Copy)]
pub(super) struct Bins<'a> {
    histogram: &'a Histogram,
    pub size: [usize; 2],
    period: [usize; 2],
}

impl<'a> Bins<'a> {
    pub fn new(histogram: &'a Histogram, curve: &Curve) -> Self {
        let size = histogram.window.size;
        let [size, period] =
            [size, curve.period.unwrap_or(size)].map(|sides| sides.map(|side| side as usize));
        Self { histogram, size, period }
    }

    #[inline(always)]
    pub fn at(&self, x: usize, y: usize) -> [u64; 4] {
        let fold = |place: usize, period: usize| if place < period { place } else { place % period };
        self.histogram.get(fold(y, self.period[1]) * self.size[0] + fold(x, self.period[0]))
    }
}

#[inline]
pub(super) fn light_of(sums: [u64; 4], curve: &Curve) -> Light {
    if sums[3] == 0 {
        return [0.0; 4];
    }
    let sums = sums.map(|sum| sum as i64 as f32);
    let density = sums[3] * (curve.density_per_hit / FULL_WEIGHT as f64) as f32;
    let light = (curve.brightness as f32 * density.ln_1p()).min(curve.ceiling as f32);
    sums.map(|sum| sum * (light / sums[3]))
}

/// One row of a splat: how far it reaches to the left, and its weights, each once for every channel.
struct Stroke {
    reach: usize,
    weights: Vec<[f32; 4 * WIDE]>,
}

/// The rows of a splat, from the middle one outwards.
fn strokes(splat: Splat) -> Vec<Stroke> {
    let stroke = |down: usize| {
        let reach = splat.reach(down);
        let weight = |bin: usize| {
            if bin > 2 * reach { 0.0 } else { splat.at(bin.abs_diff(reach).pow(2) + down * down) }
        };
        let vector = |first: usize| {
            let weights: [f32; WIDE] = std::array::from_fn(|bin| weight(first + bin));
            std::array::from_fn(|lane| weights[lane / 4])
        };
        Stroke { reach, weights: (0..=2 * reach).step_by(WIDE).map(vector).collect() }
    };
    (0..=splat.reach(0)).map(stroke).collect()
}

/// Makes the light of any band of rows.
pub(super) struct Lamp<'a> {
    bins: Bins<'a>,
    curve: &'a Curve,
    /// For each bin, the rank of its splat counted from the narrowest, from 1; 0 if it is empty.
    /// No bins at all without an estimator.
    ranks: Vec<u8>,
    /// By rank.
    splats: Vec<Vec<Stroke>>,
    /// Bins on each side of a band's rows, which take what falls outside the window.
    pub padding: usize,
}

impl<'a> Lamp<'a> {
    pub fn new(bins: Bins<'a>, curve: &'a Curve) -> Result<Self> {
        let mut lamp = Self { bins, curve, ranks: Vec::new(), splats: vec![Vec::new()], padding: 0 };
        if let Some(estimator) = &curve.estimator {
            lamp.ranks = choose_splats(bins, estimator)?;
            lamp.splats.extend(estimator.splats.iter().rev().copied().map(strokes));
            lamp.padding = estimator.reach() as usize + WIDE;
        }
        Ok(lamp)
    }

    /// Bins in a row of a band.
    pub fn stride(&self) -> usize {
        self.bins.size[0] + 2 * self.padding
    }

    pub fn illuminate(&self, rows: Range<usize>, band: &mut Vec<Light>) {
        band.clear();
        if self.ranks.is_empty() {
            for y in rows {
                band.extend((0..self.bins.size[0]).map(|x| light_of(self.bins.at(x, y), self.curve)));
            }
        } else {
            band.resize(rows.len() * self.stride(), [0.0; 4]);
            estimate(self, rows, band);
        }
    }
}

fn choose_splats(bins: Bins, estimator: &Estimator) -> Result<Vec<u8>> {
    const ROWS: usize = 32;
    let ([across, down], around) = (bins.size, estimator.neighbours as usize);
    let mut ranks: Vec<u8> = zeroed(across * down, "density estimation")?;
    ranks.par_chunks_mut(across * ROWS).enumerate().for_each(|(band, ranks)| {
        let first = (band * ROWS).saturating_sub(around);
        let rows = first..((band + 1) * ROWS + around).min(down);
        let weights: Vec<Vec<f32>> =
            rows.map(|y| (0..across).map(|x| bins.at(x, y)[3] as i64 as f32).collect()).collect();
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
fn estimate(lamp: &Lamp<'_>, rows: Range<usize>, band: &mut [Light]) {
    let ([across, down], stride) = (lamp.bins.size, lamp.stride());
    let band = band.as_flattened_mut();
    for y in rows.start.saturating_sub(lamp.padding)..(rows.end + lamp.padding).min(down) {
        let away = rows.start.saturating_sub(y).max((y + 1).saturating_sub(rows.end));
        let least = lamp.splats.partition_point(|splat| splat.len() <= away);
        for (x, &rank) in lamp.ranks[y * across..][..across].iter().enumerate() {
            if usize::from(rank) < least {
                continue;
            }
            let (light, splat) = (light_of(lamp.bins.at(x, y), lamp.curve), &lamp.splats[usize::from(rank)]);
            let light: [f32; 4 * WIDE] = bytemuck::cast([light; WIDE]);
            for row in (y + 1).saturating_sub(splat.len()).max(rows.start)..(y + splat.len()).min(rows.end) {
                let stroke = &splat[row.abs_diff(y)];
                let first = (row - rows.start) * stride + lamp.padding + x - stroke.reach;
                for (sums, weights) in
                    band[4 * first..].as_chunks_mut::<{ 4 * WIDE }>().0.iter_mut().zip(&stroke.weights)
                {
                    let mut sum = *sums;
                    for lane in 0..4 * WIDE {
                        sum[lane] += weights[lane] * light[lane];
                    }
                    *sums = sum;
                }
            }
        }
    }
}

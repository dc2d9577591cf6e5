//! Footprint tables, as in splatting: what each cell of a grid gets from one bin's light.
//!
//! Density estimation and the filter after it are both linear, so a table can hold the two at once. Its
//! cells are then pixels, and a splat covers `oversample`² times fewer of them than it does bins.

use super::{Estimator, Splat};

/// The cells that one splat reaches, from one place of its bin within a cell.
pub(crate) struct Footprint {
    /// The first of them is this many cells left of and above the bin's own.
    pub lead: [u32; 2],
    pub size: [u32; 2],
    /// Row by row.
    pub weights: Vec<f32>,
    pub radius_squared: f32,
}

/// The footprints of each splat, for each row and then each column of a bin within its cell.
///
/// Along an axis, bin b lies in cell b / `step`, and cell c applies `taps` to the bins from c·`step` plus
/// the estimator's reach on. There are at least `step` taps.
pub(crate) fn footprints(estimator: &Estimator, taps: &[f32], step: u32) -> impl Iterator<Item = Footprint> {
    let (reach, step) = (estimator.reach() as usize, step as usize);
    estimator.splats.iter().flat_map(move |&splat| {
        let rows = filtered(splat, taps);
        (0..step * step).map(move |place| {
            let leads =
                [place % step, place / step].map(|phase| reach + splat.reach(0) + taps.len() - 1 - phase);
            let [left, top] = leads.map(|lead| lead % step);
            let sampled = rows[top..].iter().step_by(step).flat_map(|row| row[left..].iter().step_by(step));
            Footprint {
                lead: leads.map(|lead| (lead / step) as u32),
                size: [left, top].map(|first| (rows.len() - first).div_ceil(step) as u32),
                weights: sampled.copied().collect(),
                radius_squared: splat.radius_squared,
            }
        })
    })
}

/// The square of what the filter makes of a splat, for each place at which the two overlap.
fn filtered(splat: Splat, taps: &[f32]) -> Vec<Vec<f32>> {
    let add = |sums: &mut [f32], gain: f32, values: &[f32]| {
        sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += gain * value);
    };
    let reach = splat.reach(0);
    let falloff: Vec<f32> = (0..=2 * reach).map(|place| splat.falloff(place.abs_diff(reach))).collect();
    let side = 2 * reach + taps.len();
    let mut rows = vec![vec![0.0; side]; side];
    for y in 0..=2 * reach {
        let skipped = reach - splat.reach(y.abs_diff(reach));
        let (inside, mut across) = (&falloff[skipped..falloff.len() - skipped], vec![0.0; side]);
        for (shift, tap) in taps.iter().rev().enumerate() {
            add(&mut across[skipped + shift..], tap * splat.gain * falloff[y], inside);
        }
        for (row, tap) in rows[y..].iter_mut().zip(taps.iter().rev()) {
            add(row, *tap, &across);
        }
    }
    rows
}

//! The dimension of an attractor.

use std::collections::HashSet;

use crate::geometry::{Affine, Bounds, Point};

/// A dimension that follows from the maps alone. Overlap can only make the true one smaller.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Dimension {
    pub value: f64,
    pub method: &'static str,
}

/// For maps that contract, each or eventually.
pub(crate) fn dimension<const D: usize>(maps: &[Affine<D>]) -> Dimension {
    let values =
        |words: &[Affine<D>]| -> Vec<[f64; D]> { words.iter().map(Affine::singular_values).collect() };
    if maps.iter().all(|map| map.is_similarity(1e-9)) {
        let method = "similarity dimension, from Moran's equation; exact if the pieces at most touch, else an upper bound";
        let values = values(maps);
        return Dimension { value: solve::<D>(|s| content(&values, s) > 1.0), method };
    }
    // The content of all words of a length grows below the dimension and shrinks above it.
    // Two lengths are compared, and not one, since some maps exchange the axes.
    let mut levels = vec![vec![Affine::identity()], maps.to_vec()];
    while let Some(last) = levels.last().filter(|last| last.len() * maps.len() <= 20_000 && levels.len() < 16)
    {
        levels.push(last.iter().flat_map(|word| maps.iter().map(|map| map.then(word))).collect());
    }
    let (short, long) = (values(&levels[levels.len().saturating_sub(3)]), values(&levels[levels.len() - 1]));
    let method = "Falconer's affinity dimension, estimated from words of maps; right for almost all translations \
                  of small maps, else an upper bound";
    Dimension { value: solve::<D>(|s| content(&long, s) > content(&short, s)), method }
}

/// The sum of Falconer's singular value function: σ₁·σ₂·…, with `s` factors, the last in part.
fn content<const D: usize>(words: &[[f64; D]], s: f64) -> f64 {
    let factor = |(rank, value): (usize, &f64)| value.powf((s - rank as f64).clamp(0.0, 1.0));
    words.iter().map(|values| values.iter().enumerate().map(factor).product::<f64>()).sum()
}

/// Where, from 0 to `D`, `is_below` stops holding.
fn solve<const D: usize>(is_below: impl Fn(f64) -> bool) -> f64 {
    let (low, high) = (0..40).fold((0.0, D as f64), |(low, high), _| {
        let middle = 0.5 * (low + high);
        if is_below(middle) { (middle, high) } else { (low, middle) }
    });
    (0.5e10 * (low + high)).round() / 1e10
}

/// The slope of log(boxes that hold a point) against log(boxes a side), between two grids that
/// half a million points can fill. Good to about 0.1.
pub(crate) fn box_dimension<const D: usize>(points: &[Point<D>], bounds: &Bounds<D>) -> f64 {
    let side = bounds.size().into_iter().fold(0.0, f64::max);
    let count = |boxes: f64| {
        let cell = |point: &Point<D>| -> [i32; D] {
            std::array::from_fn(|axis| {
                ((point[axis] - bounds.min[axis]) / side * boxes * (1.0 - 1e-9)) as i32
            })
        };
        points.iter().filter(|point| bounds.contains(**point)).map(cell).collect::<HashSet<_>>().len().max(1)
            as f64
    };
    // Grids a power of two apart meet the pieces of a set of halves in the same way.
    let (coarse, fine) = if D == 2 { (32.0, 256.0) } else { (12.0, 48.0) };
    ((count(fine) / count(coarse)).ln() / f64::ln(fine / coarse)).clamp(0.0, D as f64)
}

//! One plain orbit of the chaos game, for questions that sampling answers.

use crate::base::random::Random;
use crate::geometry::{Affine, Bounds, Point};
use crate::scene::AffineSystem;

/// Picks an index by its probability from one random word, in constant time (Walker's alias method).
#[derive(Clone, Debug)]
pub(crate) struct AliasTable {
    /// The word picks a column evenly. What is left of it picks the column's own index when
    /// under the first number, and otherwise the second number.
    pub columns: Vec<[u32; 2]>,
}

impl AliasTable {
    /// The probabilities sum to 1.
    pub fn new(probabilities: &[f64]) -> Self {
        let count = probabilities.len();
        let mut heights: Vec<f64> =
            probabilities.iter().map(|probability| probability * count as f64).collect();
        let mut columns: Vec<[u32; 2]> = (0..count as u32).map(|index| [u32::MAX, index]).collect();
        let (mut short, mut tall): (Vec<usize>, Vec<usize>) =
            (0..count).partition(|&index| heights[index] < 1.0);
        while let (Some(low), Some(&high)) = (short.pop(), tall.last()) {
            columns[low] = [(heights[low] * 2f64.powi(32)) as u32, high as u32];
            heights[high] -= 1.0 - heights[low];
            if heights[high] < 1.0 {
                short.extend(tall.pop());
            }
        }
        Self { columns }
    }

    /// Whether the index has a probability above 0.
    pub fn can_pick(&self, index: usize) -> bool {
        self.columns[index][0] > 0 || self.columns.iter().any(|&[_, alias]| alias as usize == index)
    }

    #[inline(always)]
    pub fn pick(&self, bits: u32) -> usize {
        let scaled = u64::from(bits) * self.columns.len() as u64;
        let column = (scaled >> 32) as u32;
        let [limit, alias] = self.columns[column as usize];
        std::hint::select_unpredictable((scaled as u32) < limit, column, alias) as usize
    }
}

/// The fixed point of the map that contracts most.
pub(super) fn start<const D: usize>(maps: &[Affine<D>]) -> Point<D> {
    let fixed = maps.iter().filter_map(|map| Some((map.contraction(), map.fixed_point()?)));
    fixed.min_by(|a, b| a.0.total_cmp(&b.0)).map_or([0.0; D], |(_, point)| point)
}

pub(super) fn orbit<const D: usize>(system: &AffineSystem<D>, warm_up: u64, count: usize) -> Vec<Point<D>> {
    let (alias_table, mut random) = (AliasTable::new(&system.probabilities), Random::new(0, 0));
    let step = |point: &Point<D>| Some(system.maps[alias_table.pick(random.bits() as u32)].apply(*point));
    std::iter::successors(Some(start(&system.maps)), step).skip(warm_up as usize).take(count).collect()
}

/// Bounds of sampled points that a few strays do not spoil. Each side lies at the outermost point,
/// unless that is far beyond the innermost 99%. Empty when no point is finite.
pub(crate) fn likely_bounds<const D: usize>(points: &[Point<D>]) -> Bounds<D> {
    let mut bounds = Bounds::EMPTY;
    for axis in 0..D {
        let mut values: Vec<f64> =
            points.iter().map(|point| point[axis]).filter(|value| value.is_finite()).collect();
        let Some(last) = values.len().checked_sub(1) else { return Bounds::EMPTY };
        let [low, high] = [last / 200, last - last / 200]
            .map(|rank| *values.select_nth_unstable_by(rank, f64::total_cmp).1);
        let slack = 0.25 * (high - low);
        let near = values.into_iter().filter(|value| (low - slack..=high + slack).contains(value));
        (bounds.min[axis], bounds.max[axis]) =
            near.fold((low, high), |(min, max), value| (min.min(value), max.max(value)));
    }
    bounds
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::base::testing::seeded(64))]
        #[test]
        fn evenly_spaced_words_pick_each_index_by_its_probability(weights in prop::collection::vec(0u32..100, 1..12)) {
            let total: u32 = weights.iter().sum();
            prop_assume!(total > 0);
            let probabilities: Vec<f64> = weights.iter().map(|&weight| f64::from(weight) / f64::from(total)).collect();
            let (alias_table, mut picks) = (AliasTable::new(&probabilities), vec![0.0; weights.len()]);
            (0..1u32 << 16).for_each(|word| picks[alias_table.pick(word << 16)] += 1.0);
            for (picked, probability) in picks.iter().zip(probabilities) {
                // An index has a share of at most every column, each off by at most one word.
                prop_assert!((picked - 65536.0 * probability).abs() <= weights.len() as f64);
            }
        }
    }
}

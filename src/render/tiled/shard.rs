//! Which rows and samples are a shard's.

use std::ops::Range;

use crate::formats::part::{Shard, ShardBy};
use crate::formats::picture::STRIP_ROWS;
use crate::plan::Share;

/// Where tiles cost only what they show, a shard takes turns with the others at most this often, in
/// runs of at least this many rows, so that none gets only the crowded middle.
const MOST_TURNS: u32 = 16;
const LEAST_RUN: u32 = 256;

/// The share of the samples that is a shard's.
pub(super) fn share_of(shard: Option<(Shard, ShardBy)>) -> Share {
    match shard {
        Some((Shard { number, count }, ShardBy::Samples)) => Share { index: number - 1, count },
        _ => Share::WHOLE,
    }
}

/// The spans of a picture's rows that are a shard's, from the top. Each starts where a strip does.
pub(crate) fn rows_of(shard: Option<(Shard, ShardBy)>, height: u32, pays_by_tile: bool) -> Vec<Range<u32>> {
    let (index, count) = match shard {
        Some((shard, ShardBy::Tiles)) => (shard.number - 1, shard.count),
        _ => (0, 1),
    };
    let turns = if pays_by_tile && count > 1 { (height / LEAST_RUN / count).clamp(1, MOST_TURNS) } else { 1 };
    let span = |turn: u32| {
        let strips = Share { index: turn * count + index, count: turns * count }
            .of(height.div_ceil(STRIP_ROWS).into());
        let [start, end] = [strips.start, strips.end].map(|strip| height.min(strip as u32 * STRIP_ROWS));
        start..end
    };
    (0..turns).map(span).filter(|span| !span.is_empty()).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::base::testing::seeded(128))]
        #[test]
        fn each_row_is_one_shards(height in 1u32..20_000, count in 1u32..12, pays_by_tile: bool) {
            let of = |number| rows_of(Some((Shard { number, count }, ShardBy::Tiles)), height, pays_by_tile);
            let mut rows: Vec<u32> = (1..=count).flat_map(of).flatten().collect();
            rows.sort_unstable();
            prop_assert!(rows.into_iter().eq(0..height));
        }
    }
}

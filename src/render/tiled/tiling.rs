//! Cutting a picture into bands of rows, and bands into tiles, within a budget of memory.

use std::ops::Range;

use super::ResourceLimits;
use crate::base::error::{Error, Result};
use crate::base::memory::show_bytes;
use crate::formats::picture::STRIP_ROWS;
use crate::picture::Tile;

/// Where a tile costs only what it shows, a picture of up to this many bins is still one tile.
const SMALL_PICTURE: u64 = 1 << 23;

/// A larger one gets tiles of about this many bins, and this many rows, so that encoding starts
/// early and empty parts are passed over.
const HANDY_TILE: u64 = 1 << 20;
const HANDY_ROWS: u32 = 512;

/// Tiles start at multiples of this many pixels. Density estimation on the GPU adds up floats by
/// blocks 8 cells wide, which must lie alike in every tiling for the sums to round alike.
const ALIGNMENT: u32 = 8;

/// What the parts of a job take.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MemoryCosts {
    pub size: [u32; 2],
    /// A tile's window has `oversample` bins along a pixel, and `margin` more on each side.
    pub oversample: u32,
    pub margin: u32,
    pub bin_bytes: u64,
    /// The most bins of a window.
    pub capacity: u64,
    /// Bytes of a finished pixel.
    pub pixel_bytes: u64,
    /// Bytes that do not depend on the tiles.
    pub held_bytes: u64,
    /// Whether a tile costs only what it shows. Otherwise each is a pass over all the work.
    pub pays_by_tile: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tiling {
    /// The picture's width.
    width: u32,
    /// The size of all tiles but the last of each row and column.
    pub tile: [u32; 2],
}

impl MemoryCosts {
    fn bins(&self, tile: [u32; 2]) -> u64 {
        tile.iter().map(|side| u64::from(side * self.oversample + 2 * self.margin)).product()
    }

    /// One band is being filled, while the one before it is both plain and packed.
    fn bytes(&self, tile: [u32; 2]) -> u64 {
        let band = u64::from(self.size[0]) * u64::from(tile[1].max(STRIP_ROWS).min(self.size[1]));
        self.held_bytes + self.bins(tile) * self.bin_bytes + 3 * band * self.pixel_bytes
    }
}

/// The largest of 1 to `most` that `fits`, which holds up to some number and for none past it.
fn largest(most: u32, fits: impl Fn(u32) -> bool) -> Option<u32> {
    let (mut low, mut high) = (0, most);
    while low < high {
        let middle = (low + high).div_ceil(2);
        if fits(middle) { low = middle } else { high = middle - 1 }
    }
    (low > 0).then_some(low)
}

impl Tiling {
    /// The fewest tiles for `rows` of a picture that the limits allow.
    pub fn choose(costs: &MemoryCosts, rows: u32, limits: &ResourceLimits) -> Result<Self> {
        let (width, rows, side) = (costs.size[0], rows.max(1), limits.tile.unwrap_or(u32::MAX));
        let side = side.max(ALIGNMENT) / ALIGNMENT * ALIGNMENT;
        let is_handy = costs.pays_by_tile && costs.bins([width, rows]) > SMALL_PICTURE;
        // A wide margin must stay a small part of a tile.
        let handy = HANDY_TILE.max((32 * u64::from(costs.margin)).pow(2));
        let capacity = if is_handy { costs.capacity.min(handy) } else { costs.capacity };
        let tallest = rows.min(side).min(if is_handy { HANDY_ROWS } else { u32::MAX });
        let fits = |tile: [u32; 2]| costs.bins(tile) <= capacity && costs.bytes(tile) <= limits.memory;
        // Tiles end where strips do, unless they are the last or are lower than one.
        let heights = (1..=tallest.div_ceil(STRIP_ROWS)).map(|strips| strips * STRIP_ROWS);
        let heights = heights
            .filter(|&height| height <= tallest)
            .chain((tallest == rows || tallest < STRIP_ROWS).then_some(tallest));
        let tilings = heights.filter_map(|height| {
            let steps = largest(width.min(side).div_ceil(ALIGNMENT), |steps| {
                fits([width.min(steps * ALIGNMENT), height])
            })?;
            let even = width.div_ceil(width.div_ceil(steps * ALIGNMENT));
            Some([even.next_multiple_of(ALIGNMENT).min(width), height])
        });
        let count = |tile: &[u32; 2]| u64::from(width.div_ceil(tile[0])) * u64::from(rows.div_ceil(tile[1]));
        // Of equals the first is the lowest, whose tiles are most alike. Handy tiles are better tall.
        let best = match is_handy {
            true => tilings.max_by_key(|tile| tile[0].min(tile[1])),
            false => tilings.min_by_key(count),
        };
        let modest = costs.bytes([width.min(side).min(256), tallest.min(STRIP_ROWS)]);
        best.filter(|_| modest <= limits.memory).map(|tile| Self { width, tile }).ok_or_else(|| {
            let needed = show_bytes(modest);
            Error::Limit(format!("a picture of this size and format needs ‘memory = {needed}’ or more"))
        })
    }

    /// The bands of a span of rows that starts where a strip does. So does each band.
    pub fn bands(&self, rows: Range<u32>) -> Vec<Tile> {
        let span = Tile { origin: [0, rows.start], size: [self.width, rows.len() as u32] };
        span.split([self.width, self.tile[1].next_multiple_of(STRIP_ROWS)])
    }

    /// The bands of some such spans, from `row` on.
    pub fn bands_of(&self, spans: &[Range<u32>], row: u64) -> Vec<Tile> {
        spans.iter().flat_map(|span| self.bands(span.start.max(row as u32)..span.end)).collect()
    }

    pub fn tiles(&self, band: Tile) -> Vec<Tile> {
        band.split(self.tile)
    }

    /// How many tiles some bands have.
    pub fn count(&self, bands: &[Tile]) -> u64 {
        let along = |band: &Tile, axis: usize| u64::from(band.size[axis].div_ceil(self.tile[axis]));
        bands.iter().map(|band| along(band, 0) * along(band, 1)).sum()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::base::testing::seeded(128))]
        #[test]
        fn tiles_keep_to_the_budget_and_no_other_size_has_fewer(
            size in [1u32..400, 1u32..200],
            (oversample, margin) in (1u32..4, 0u32..9),
            memory in 3_000_000u64..30_000_000,
            capacity in 5_000u64..500_000,
        ) {
            let costs = MemoryCosts { size, oversample, margin, bin_bytes: 52, capacity, pixel_bytes: 4, held_bytes: 0, pays_by_tile: false };
            let tiling = Tiling::choose(&costs, size[1], &ResourceLimits { memory, ..ResourceLimits::default() }).unwrap();
            let bands = tiling.bands(0..size[1]);
            let tiles: Vec<Tile> = bands.iter().flat_map(|&band| tiling.tiles(band)).collect();
            let fits = |tile: [u32; 2]| costs.bytes(tile) <= memory && costs.bins(tile) <= capacity;
            prop_assert!(tiles.iter().all(|tile| fits(tile.size)));
            prop_assert_eq!(tiles.iter().map(Tile::pixels).sum::<usize>(), Tile::whole(size).pixels());
            prop_assert_eq!(tiling.count(&bands), tiles.len() as u64);
            for height in (16..size[1]).step_by(16).chain([size[1]]) {
                for width in (8..size[0]).step_by(8).chain([size[0]]).filter(|&width| fits([width, height])) {
                    prop_assert!((size[0].div_ceil(width) * size[1].div_ceil(height)) as usize >= tiles.len());
                }
            }
        }
    }
}

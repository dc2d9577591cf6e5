//! Rectangles of pixels and of bins.

use std::ops::Range;

use crate::geometry::Bounds;

/// A rectangle of a picture's pixels, from the top left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tile {
    pub origin: [u32; 2],
    pub size: [u32; 2],
}

impl Tile {
    pub fn whole(size: [u32; 2]) -> Self {
        Self { origin: [0; 2], size }
    }

    pub fn pixels(&self) -> usize {
        self.size[0] as usize * self.size[1] as usize
    }

    pub fn rows(&self) -> Range<u64> {
        self.origin[1].into()..(self.origin[1] + self.size[1]).into()
    }

    /// Tiles of at most `size` that make up this one, row by row.
    pub fn split(self, size: [u32; 2]) -> Vec<Self> {
        let starts = move |axis: usize| (0..self.size[axis]).step_by(size[axis].max(1) as usize);
        let tile = |start: [u32; 2]| Self {
            origin: [0, 1].map(|axis| self.origin[axis] + start[axis]),
            size: [0, 1].map(|axis| size[axis].max(1).min(self.size[axis] - start[axis])),
        };
        starts(1).flat_map(|y| starts(0).map(move |x| [x, y])).map(tile).collect()
    }
}

/// The rectangle of bins that a tile is made from. With a filter it reaches past the tile, and so
/// past the picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BinWindow {
    pub origin: [i32; 2],
    pub size: [u32; 2],
}

impl BinWindow {
    /// The bins of a tile, and `margin` more on every side.
    pub fn around(tile: Tile, oversample: u32, margin: u32) -> Self {
        Self {
            origin: tile.origin.map(|start| (start * oversample) as i32 - margin as i32),
            size: tile.size.map(|side| side * oversample + 2 * margin),
        }
    }

    pub fn bins(&self) -> usize {
        self.size[0] as usize * self.size[1] as usize
    }

    /// The index among the window's bins of one that is counted from the picture's top left.
    #[inline]
    pub fn index(&self, bin: [i32; 2]) -> Option<usize> {
        let [x, y] = [0, 1].map(|axis| bin[axis].wrapping_sub(self.origin[axis]) as u32);
        (x < self.size[0] && y < self.size[1]).then(|| y as usize * self.size[0] as usize + x as usize)
    }

    /// Squares of at most `side` that make up the window, row by row.
    pub fn split(self, side: u32) -> Vec<Self> {
        let origin = |tile: Tile| [0, 1].map(|axis| self.origin[axis] + tile.origin[axis] as i32);
        let tiles = Tile::whole(self.size).split([side; 2]);
        tiles.into_iter().map(|tile| Self { origin: origin(tile), size: tile.size }).collect()
    }

    pub fn bounds(&self) -> Bounds<2> {
        let min = self.origin.map(f64::from);
        Bounds { min, max: [0, 1].map(|axis| min[axis] + f64::from(self.size[axis])) }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::base::testing::seeded(64))]
        #[test]
        fn tiles_hold_each_pixel_once(size in [1u32..40, 1u32..40], tile in [1u32..50, 1u32..50]) {
            let mut seen = vec![0; (size[0] * size[1]) as usize];
            for Tile { origin: [left, top], size: [width, height] } in Tile::whole(size).split(tile) {
                for y in top..top + height {
                    (left..left + width).for_each(|x| seen[(y * size[0] + x) as usize] += 1);
                }
            }
            prop_assert!(seen.iter().all(|&times| times == 1));
        }
    }
}

//! Sets of voxels, at one bit each, and the morphology that makes a printable solid of one.

mod components;
mod dilate;
mod join;

use std::ops::RangeInclusive;

pub(crate) use components::Components;

use crate::base::error::{Result, zeroed};

/// A place in a grid: x, y and z.
pub(crate) type Voxel = [usize; 3];

/// Which of 2×2×2 voxels are in a set. Bit k of a voxel's number picks the high side of axis k.
pub(crate) type Block = u8;

const WORD: usize = u64::BITS as usize;

/// Some voxels of a grid. The morphology needs the grid's outermost layer to be empty, and leaves it so.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct VoxelSet {
    size: [usize; 3],
    /// Words of each row along x. Rows are in the order of y, then z.
    stride: usize,
    words: Vec<u64>,
}

impl VoxelSet {
    /// The memory of a set in a grid of this size.
    pub fn bytes([x, y, z]: [usize; 3]) -> u64 {
        8 * x.div_ceil(WORD) as u64 * y as u64 * z as u64
    }

    pub fn empty(size: [usize; 3]) -> Result<Self> {
        let stride = size[0].div_ceil(WORD);
        Ok(Self { size, stride, words: zeroed(stride * size[1] * size[2], "the voxels")? })
    }

    pub fn size(&self) -> [usize; 3] {
        self.size
    }

    pub fn count(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn clear(&mut self) {
        self.words.fill(0);
    }

    /// A voxel's word, and its bit in that.
    #[inline(always)]
    fn locate(&self, [x, y, z]: Voxel) -> (usize, u64) {
        ((z * self.size[1] + y) * self.stride + x / WORD, 1 << (x % WORD))
    }

    #[inline(always)]
    pub fn contains(&self, voxel: Voxel) -> bool {
        let (word, bit) = self.locate(voxel);
        self.words[word] & bit != 0
    }

    /// Returns whether the voxel is new.
    #[inline(always)]
    pub fn insert(&mut self, voxel: Voxel) -> bool {
        let (word, bit) = self.locate(voxel);
        let is_new = self.words[word] & bit == 0;
        self.words[word] |= bit;
        is_new
    }

    /// Whether it has every voxel of the box from `low` to `high`, both included.
    #[inline]
    pub fn contains_box(&self, low: Voxel, high: Voxel) -> bool {
        let has_row = |y: usize, z: usize| {
            let row = self.row(y, z);
            masks(low[0]..=high[0]).all(|(word, mask)| row[word] & mask == mask)
        };
        (low[2]..high[2] + 1).all(|z| (low[1]..high[1] + 1).all(|y| has_row(y, z)))
    }

    #[inline(always)]
    fn row(&self, y: usize, z: usize) -> &[u64] {
        &self.words[self.locate([0, y, z]).0..][..self.stride]
    }

    fn row_mut(&mut self, y: usize, z: usize) -> &mut [u64] {
        let start = self.locate([0, y, z]).0;
        &mut self.words[start..][..self.stride]
    }

    /// The voxels at one z, in the order of y, then x.
    pub fn slice(&self, z: usize) -> impl Iterator<Item = Voxel> {
        (0..self.size[1]).flat_map(move |y| ones(self.row(y, z).iter().copied()).map(move |x| [x, y, z]))
    }

    /// The block whose lowest voxel is `low`.
    #[inline]
    pub fn block(&self, low: Voxel) -> Block {
        (0..8).fold(0, |block, number| block | Block::from(self.contains(in_block(low, number))) << number)
    }

    /// The corners of voxels that lie on the set's surface, each named by the lowest voxel of its block.
    pub fn surface_corners(&self) -> Result<Self> {
        let mut corners = Self::empty(self.size)?;
        for (y, z) in self.inner_rows() {
            let rows = [self.row(y, z), self.row(y + 1, z), self.row(y, z + 1), self.row(y + 1, z + 1)];
            for (word, mixed) in corners.row_mut(y, z).iter_mut().enumerate() {
                let (any, all) = rows.iter().fold((0, u64::MAX), |(any, all), row| {
                    let next = next_along(row, word);
                    (any | row[word] | next, all & row[word] & next)
                });
                *mixed = any & !all;
            }
        }
        Ok(corners)
    }

    /// How many faces part a voxel of the set from one that is not in it.
    pub fn surface_faces(&self) -> usize {
        let of_row = |(y, z)| {
            let (row, above, behind) = (self.row(y, z), self.row(y + 1, z), self.row(y, z + 1));
            (0..self.stride).flat_map(move |word| {
                [next_along(row, word), above[word], behind[word]].map(|next| (row[word] ^ next).count_ones())
            })
        };
        self.inner_rows().flat_map(of_row).map(|faces| faces as usize).sum()
    }

    /// The y and z of each row that has another after it in both.
    fn inner_rows(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let [_, height, depth] = self.size;
        (0..depth - 1).flat_map(move |z| (0..height - 1).map(move |y| (y, z)))
    }

    /// Numbers the voxels from 0, in the order of z, y and x. It takes half as much memory as the set.
    pub fn ranks(&self) -> impl Fn(Voxel) -> u32 {
        let mut before = Vec::with_capacity(self.words.len());
        self.words.iter().fold(0, |count, word| {
            before.push(count);
            count + word.count_ones()
        });
        move |voxel| {
            let (word, bit) = self.locate(voxel);
            before[word] + (self.words[word] & (bit - 1)).count_ones()
        }
    }
}

/// The voxel with this number in the block whose lowest voxel is `low`.
#[inline(always)]
pub(crate) fn in_block([x, y, z]: Voxel, number: usize) -> Voxel {
    [x + (number & 1), y + (number >> 1 & 1), z + (number >> 2)]
}

/// A word of a row, with each bit replaced by that of the next voxel along x.
#[inline(always)]
fn next_along(row: &[u64], word: usize) -> u64 {
    row[word] >> 1 | row.get(word + 1).map_or(0, |next| next << (WORD - 1))
}

/// A word of a row, with each bit replaced by that of the voxel before it.
#[inline(always)]
fn previous_along(row: &[u64], word: usize) -> u64 {
    row[word] << 1 | word.checked_sub(1).map_or(0, |previous| row[previous] >> (WORD - 1))
}

/// The places of the bits that are set.
fn ones(words: impl Iterator<Item = u64>) -> impl Iterator<Item = usize> {
    words.enumerate().flat_map(|(index, mut word)| {
        std::iter::from_fn(move || {
            let bit = (word != 0).then(|| word.trailing_zeros() as usize)?;
            word &= word - 1;
            Some(index * WORD + bit)
        })
    })
}

/// The words of a row that hold a span of voxels, and the span's bits in each.
#[inline(always)]
fn masks(span: RangeInclusive<usize>) -> impl Iterator<Item = (usize, u64)> {
    let (first, last) = span.into_inner();
    (first / WORD..last / WORD + 1).map(move |word| {
        let (before, after) =
            (first.saturating_sub(word * WORD), (word * WORD + WORD - 1).saturating_sub(last));
        (word, u64::MAX << before & u64::MAX >> after)
    })
}

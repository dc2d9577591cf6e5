//! Making a set well-composed, in Latecki's sense: neither its voxels nor the others touch along an edge or at
//! a corner alone. The faces of such a set form a 2-manifold.

use std::array::from_fn;

use super::{Block, VoxelSet, in_block};
use crate::base::error::Result;
use crate::base::progress::Progress;

impl VoxelSet {
    /// Adds voxels until the set is well-composed. Its box stays the same. It needs the memory of one more set.
    pub fn join_contacts(&mut self, progress: Progress) -> Result<()> {
        let repairs: [Option<usize>; 256] = from_fn(|block| repair(block as Block));
        let (corners, mut doubtful) = (self.surface_corners()?, Vec::new());
        for z in 0..self.size[2] {
            progress.report(z as f64 / self.size[2] as f64)?;
            for corner in corners.slice(z) {
                doubtful.push(corner);
                while let Some(low) = doubtful.pop() {
                    if let Some(number) = repairs[usize::from(self.block(low))] {
                        let added = in_block(low, number);
                        self.insert(added);
                        doubtful.extend((0..8).map(|number| in_block(added.map(|place| place - 1), number)));
                    }
                }
            }
        }
        Ok(())
    }
}

/// The number of one of the fewest voxels that would make a block well-composed, unless it is so already.
fn repair(block: Block) -> Option<usize> {
    let is_enough = |added: &Block| is_connected(block | added) && is_connected(!(block | added));
    let fewest = (0..=Block::MAX).filter(is_enough).min_by_key(|added| added.count_ones())?;
    (fewest != 0).then(|| fewest.trailing_zeros() as usize)
}

/// Whether the voxels hang together by their faces.
fn is_connected(block: Block) -> bool {
    let grown = |part: Block| {
        let across = |low_side: Block, step: u32| (part & low_side) << step | (part & !low_side) >> step;
        block & (part | across(0x55, 1) | across(0x33, 2) | across(0x0f, 4))
    };
    (0..7).fold(block & block.wrapping_neg(), |part, _| grown(part)) == block
}

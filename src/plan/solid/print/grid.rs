//! The voxels that an attractor is marked in.

use std::array::from_fn;

use super::colors::ColorGrid;
use crate::base::error::Result;
use crate::base::memory;
use crate::geometry::{Affine3, Point};
use crate::volume::set::{Voxel, VoxelSet};

/// Cubic voxels round an attractor, with room for its thickness and an empty layer round that.
pub(super) struct PrintGrid {
    pub voxels: VoxelSet,
    pub colors: Option<ColorGrid>,
    /// The first and the last voxel of the attractor's own box.
    first: Voxel,
    last: Voxel,
    /// From the cloud's coordinates to those in which a voxel's lowest corner is its place in the grid.
    pub from_unit: Affine3,
}

impl PrintGrid {
    /// The attractor's box has the half sides `reach`, of which the longest is 1 and gets `side` voxels.
    /// Balls of `diameter` voxels can be put about each of them.
    pub fn new(reach: Point<3>, side: usize, diameter: usize, has_colors: bool) -> Result<Self> {
        let own = reach.map(|half| ((half * side as f64 - 0.01).ceil() as usize).clamp(1, side));
        let (size, margin) = (own.map(|voxels| voxels + diameter + 1), diameter.div_ceil(2));
        let color_bytes = if has_colors { ColorGrid::bytes(size) } else { 0 };
        // Every later step needs a second set, and the last one its ranks too.
        memory::check(color_bytes + VoxelSet::bytes(size) * 5 / 2, "a solid of so many voxels")?;
        let centre = own.map(|voxels| margin as f64 + voxels as f64 / 2.0);
        Ok(Self {
            voxels: VoxelSet::empty(size)?,
            colors: has_colors.then(|| ColorGrid::blank(size)).transpose()?,
            first: [margin; 3],
            last: own.map(|voxels| margin + voxels - 1),
            from_unit: Affine3::scale([side as f64 / 2.0; 3]).then(&Affine3::translation(centre)),
        })
    }

    /// The voxel of the attractor's box that is nearest to a place in the grid.
    #[inline(always)]
    pub fn voxel_at(&self, place: Point<3>) -> Voxel {
        from_fn(|axis| (place[axis] as u32 as usize).max(self.first[axis]).min(self.last[axis]))
    }

    #[inline(always)]
    pub fn mark(&mut self, voxel: Voxel, entry: u8) {
        if self.voxels.insert(voxel)
            && let Some(colors) = &mut self.colors
        {
            colors.paint(voxel, entry);
        }
    }
}

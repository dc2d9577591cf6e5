//! The colours of a solid, in a grid that may be coarser than its voxels.

use crate::base::error::{Result, zeroed};
use crate::base::progress::Progress;
use crate::volume::set::Voxel;

/// The most cells along a side, near enough.
const MAX_SIDE: usize = 300;

/// An entry of the palette for each cell, or 0 where it has none yet.
pub(super) struct ColorGrid {
    size: [usize; 3],
    /// A cell is 2 to this power voxels wide.
    shift: u32,
    entries: Vec<u8>,
}

impl ColorGrid {
    fn layout(voxels: [usize; 3]) -> ([usize; 3], u32) {
        let width = voxels.into_iter().fold(1, usize::max).div_ceil(MAX_SIDE).next_power_of_two();
        (voxels.map(|side| side.div_ceil(width)), width.ilog2())
    }

    /// Its memory, and that of the copy which [`Self::spread`] makes.
    pub fn bytes(voxels: [usize; 3]) -> u64 {
        2 * Self::layout(voxels).0.iter().product::<usize>() as u64
    }

    pub fn blank(voxels: [usize; 3]) -> Result<Self> {
        let (size, shift) = Self::layout(voxels);
        Ok(Self { size, shift, entries: zeroed(size.iter().product(), "the colours")? })
    }

    #[inline(always)]
    fn cell(&self, [x, y, z]: Voxel) -> usize {
        ((z >> self.shift) * self.size[1] + (y >> self.shift)) * self.size[0] + (x >> self.shift)
    }

    #[inline(always)]
    pub fn paint(&mut self, voxel: Voxel, entry: u8) {
        let cell = self.cell(voxel);
        self.entries[cell] = entry.max(1);
    }

    pub fn entry(&self, voxel: Voxel) -> Option<u8> {
        Some(self.entries[self.cell(voxel)]).filter(|&entry| entry != 0)
    }

    /// Gives each blank cell within `reach` voxels of a painted one the colour of one of the nearest.
    pub fn spread(&mut self, reach: usize, progress: Progress) -> Result<()> {
        let ([width, height, _], rounds) = (self.size, reach.div_ceil(1 << self.shift));
        let mut before = self.entries.clone();
        for round in 0..rounds {
            progress.report(round as f64 / rounds as f64)?;
            // Along x within each row, along y within each slice, and along z.
            for [step, span] in [[1, width], [width, width * height], [width * height, before.len()]] {
                before.copy_from_slice(&self.entries);
                for (line, old) in self.entries.chunks_mut(span).zip(before.chunks(span)) {
                    fill_blanks(&mut line[step..], old);
                    fill_blanks(line, &old[step..]);
                }
            }
        }
        Ok(())
    }
}

fn fill_blanks(entries: &mut [u8], from: &[u8]) {
    entries
        .iter_mut()
        .zip(from)
        .for_each(|(entry, &other)| *entry = if *entry == 0 { other } else { *entry });
}

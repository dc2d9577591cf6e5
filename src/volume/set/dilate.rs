//! Dilation by a Euclidean ball, a row of voxels at a time.

use super::{VoxelSet, next_along, previous_along};
use crate::base::error::Result;
use crate::base::progress::Progress;

impl VoxelSet {
    /// The union of balls that are `diameter` voxels across, one about each voxel. A ball reaches
    /// (`diameter` − 1) / 2 voxels down each axis and `diameter` / 2 up it, and the grid must have that room.
    pub fn dilated(&self, diameter: usize, progress: Progress) -> Result<Self> {
        let (mut result, below) = (Self::empty(self.size)?, (diameter - 1) / 2);
        let chords = chords_by_length(diameter);
        let (mut wide, mut wider) = (vec![0; self.stride], vec![0; self.stride]);
        for (y, z) in self.inner_rows().filter(|&(y, z)| self.row(y, z).iter().any(|&word| word != 0)) {
            progress.report(z as f64 / self.size[2] as f64)?;
            wide.copy_from_slice(self.row(y, z));
            for (length, chords) in (1..).zip(&chords) {
                for [across, deep] in chords {
                    let row = result.row_mut(y + across - below, z + deep - below);
                    row.iter_mut().zip(&wide).for_each(|(word, added)| *word |= added);
                }
                // Up and down x in turn, so that each chord is centred.
                let neighbours = if length % 2 == 1 { previous_along } else { next_along };
                (0..self.stride).for_each(|word| wider[word] = wide[word] | neighbours(&wide, word));
                std::mem::swap(&mut wide, &mut wider);
            }
        }
        Ok(result)
    }
}

/// The y and z in a ball's box of its rows along x: those of one voxel, those of two, and so on.
fn chords_by_length(diameter: usize) -> Vec<Vec<[usize; 2]>> {
    // In half voxels from the centre.
    let square = |place: usize| (2 * place + 1).abs_diff(diameter).pow(2);
    let mut chords = vec![Vec::new(); diameter];
    for (y, z) in (0..diameter).flat_map(|z| (0..diameter).map(move |y| (y, z))) {
        let is_inside = |&x: &usize| square(x) + square(y) + square(z) <= diameter * diameter;
        if let Some(index) = (0..diameter).filter(is_inside).count().checked_sub(1) {
            chords[index].push([y, z]);
        }
    }
    chords
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_voxel_grows_into_a_ball_across_the_border_of_two_words() {
        let centre = [63, 6, 6];
        let mut set = VoxelSet::empty([72, 14, 14]).unwrap();
        set.insert(centre);
        for diameter in 1..=11 {
            let ball = set.dilated(diameter, Progress::new(&())).unwrap();
            let middle = centre.map(|place| place as f64 + if diameter % 2 == 0 { 0.5 } else { 0.0 });
            for index in 0..72 * 14 * 14 {
                let voxel = [index % 72, index / 72 % 14, index / 72 / 14];
                let distance = crate::geometry::distance(voxel.map(|place| place as f64), middle);
                assert_eq!(ball.contains(voxel), distance <= diameter as f64 / 2.0, "{diameter} {voxel:?}");
            }
        }
    }
}

//! Connected components, by union-find over the runs of voxels along x.

use super::{VoxelSet, masks, ones, previous_along};
use crate::base::error::{Error, Result};
use crate::base::memory;
use crate::base::progress::Progress;

/// Voxels in a row that are all in the set, or all outside it.
#[derive(Clone, Copy)]
struct Run {
    first: u16,
    last: u16,
    /// An earlier run of its component, or itself if it is the first.
    parent: u32,
}

/// The runs of a whole grid. In each row they are outside and inside the set by turns, and start outside.
struct Runs {
    runs: Vec<Run>,
    /// Where each row's runs start, and where the last row's end.
    starts: Vec<u32>,
}

/// What a set is made of. Voxels hang together by their faces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Components {
    /// With whatever floated in a cavity as part of the piece round it.
    pub pieces: usize,
    pub filled_cavities: usize,
}

impl Runs {
    fn of(set: &VoxelSet, progress: Progress) -> Result<Self> {
        fn changes(row: &[u64]) -> impl Iterator<Item = u64> {
            (0..row.len()).map(|word| row[word] ^ previous_along(row, word))
        }
        let ([width, height, depth], rows) = (set.size, || set.words.chunks(set.stride));
        let count =
            height * depth + rows().flat_map(changes).map(|word| word.count_ones() as usize).sum::<usize>();
        memory::check((size_of::<Run>() * count + 4 * height * depth) as u64, "counting the pieces")?;
        if u32::try_from(count).is_err() {
            return Err(Error::Limit("the solid is too intricate; lower ‘voxels’".into()));
        }
        let mut all =
            Self { runs: Vec::with_capacity(count), starts: Vec::with_capacity(height * depth + 1) };
        all.starts.push(0);
        for (index, row) in rows().enumerate() {
            ones(changes(row)).chain([width]).fold(0, |first, end| {
                all.runs.push(Run {
                    first: first as u16,
                    last: end as u16 - 1,
                    parent: all.runs.len() as u32,
                });
                end
            });
            all.starts.push(all.runs.len() as u32);
            if index % height > 0 {
                all.unite_rows(index - 1, index);
            } else {
                progress.report((index / height) as f64 / depth as f64)?;
            }
            if index >= height {
                all.unite_rows(index - height, index);
            }
        }
        Ok(all)
    }

    /// Unites the runs of one kind that lie side by side in two rows.
    fn unite_rows(&mut self, one: usize, other: usize) {
        let (mut a, mut b, mut are_alike) = (self.starts[one], self.starts[other], true);
        while a < self.starts[one + 1] {
            if are_alike {
                let roots = [self.root(a), self.root(b)];
                self.runs[roots[0].max(roots[1]) as usize].parent = roots[0].min(roots[1]);
            }
            let [end_a, end_b] = [a, b].map(|run| self.runs[run as usize].last);
            (a, b) = (a + u32::from(end_a <= end_b), b + u32::from(end_b <= end_a));
            are_alike ^= end_a != end_b;
        }
    }

    /// The first run of a run's component.
    fn root(&mut self, mut run: u32) -> u32 {
        loop {
            let parent = self.runs[run as usize].parent;
            if parent == run {
                return run;
            }
            let grandparent = self.runs[parent as usize].parent;
            (self.runs[run as usize].parent, run) = (grandparent, grandparent);
        }
    }
}

impl VoxelSet {
    /// Fills the cavities that are sealed off from the outside, and counts the pieces, each of which then has
    /// one surface. A well-composed set stays so.
    pub fn fill_cavities(&mut self, progress: Progress) -> Result<Components> {
        const OUTSIDE: u32 = 0;
        let mut all = Runs::of(self, progress)?;
        let mut found = Components { pieces: 0, filled_cavities: 0 };
        for (index, row) in self.words.chunks_mut(self.stride).enumerate() {
            let start = all.starts[index];
            for run in start..all.starts[index + 1] {
                let root = all.root(run);
                if (run - start) % 2 == 1 {
                    // What lies before a component's first run surrounds all of it.
                    found.pieces += usize::from(root == run && all.root(run - 1) == OUTSIDE);
                } else if root != OUTSIDE {
                    found.filled_cavities += usize::from(root == run);
                    let Run { first, last, .. } = all.runs[run as usize];
                    masks(first.into()..=last.into()).for_each(|(word, mask)| row[word] |= mask);
                }
            }
        }
        Ok(found)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cavity_is_filled_with_what_floats_in_it_unless_it_has_a_way_out() {
        let mut set = VoxelSet::empty([70, 7, 7]).unwrap();
        for index in 0..125 {
            let place = [index % 5, index / 5 % 5, index / 25];
            if place == [2; 3] || place.iter().any(|side| side % 4 == 0) {
                set.insert([61 + place[0], 1 + place[1], 1 + place[2]]);
            }
        }
        let mut leaky = set.clone();
        leaky.row_mut(3, 1).fill(0);
        let fill = |set: &mut VoxelSet| (set.fill_cavities(Progress::new(&())).unwrap(), set.count());
        assert_eq!(fill(&mut set), (Components { pieces: 1, filled_cavities: 1 }, 125));
        assert_eq!(fill(&mut leaky), (Components { pieces: 2, filled_cavities: 0 }, 94));
    }
}

//! Choosing a frame's few colours, by cutting the box of most error in two again and again.
//!
//! Unlike a method that learns from a sample of the pixels, it keeps the background exact, so that
//! does not flicker.

/// Bits of each channel that tell cells apart.
const BITS: u32 = 6;

/// The pixels of nearly one colour.
#[derive(Clone, Copy, Default)]
struct Cell {
    place: usize,
    count: f64,
    sums: [f64; 3],
}

impl Cell {
    fn mean(&self, channel: usize) -> f64 {
        self.sums[channel] / self.count
    }
}

/// Some cells, and the best cut between them.
struct Group {
    cells: Vec<Cell>,
    error: f64,
    channel: usize,
    middle: f64,
}

impl Group {
    fn of(cells: Vec<Cell>) -> Self {
        // Rare colours count for more than their share, since they are the detail.
        let total = |value: &dyn Fn(&Cell) -> f64| {
            cells.iter().map(|cell| cell.count.sqrt() * value(cell)).sum::<f64>()
        };
        let cuts = [0, 1, 2].map(|channel| {
            let middle = total(&|cell| cell.mean(channel)) / total(&|_| 1.0);
            (total(&|cell| (cell.mean(channel) - middle).powi(2)), channel, middle)
        });
        let (error, channel, middle) =
            cuts.into_iter().fold(cuts[0], |best, cut| if cut.0 > best.0 { cut } else { best });
        Self { error: if cells.len() > 1 { error } else { 0.0 }, cells, channel, middle }
    }
}

pub(super) struct Colors {
    pub palette: Vec<[u8; 3]>,
    /// The palette's entry for each cell.
    entries: Vec<u8>,
}

fn place(color: [u8; 3]) -> usize {
    color.iter().fold(0, |place, level| place << BITS | usize::from(level >> (8 - BITS)))
}

impl Colors {
    /// At most `most` colours, from 2 to 256, for these pixels.
    pub fn choose(pixels: impl Iterator<Item = [u8; 3]>, most: usize) -> Self {
        let (mut slots, mut cells) = (vec![0u32; 1 << (3 * BITS)], Vec::new());
        for color in pixels {
            let slot = &mut slots[place(color)];
            if *slot == 0 {
                cells.push(Cell { place: place(color), ..Cell::default() });
                *slot = cells.len() as u32;
            }
            let cell = &mut cells[*slot as usize - 1];
            cell.count += 1.0;
            cell.sums.iter_mut().zip(color).for_each(|(sum, level)| *sum += f64::from(level));
        }
        cells.sort_by(|one, other| other.count.total_cmp(&one.count));
        let (commonest, rest) = cells.split_at(cells.len().min(1));
        let mut groups: Vec<Group> = [commonest, rest]
            .iter()
            .filter(|cells| !cells.is_empty())
            .map(|cells| Group::of(cells.to_vec()))
            .collect();
        while groups.len() < most {
            let worst =
                (0..groups.len()).max_by(|&one, &other| groups[one].error.total_cmp(&groups[other].error));
            let Some(worst) = worst.filter(|&worst| groups[worst].error > 1e-6) else { break };
            let Group { cells, channel, middle, .. } = groups.swap_remove(worst);
            let (low, high) = cells.into_iter().partition(|cell| cell.mean(channel) < middle);
            groups.extend([Group::of(low), Group::of(high)]);
        }
        let mut entries = vec![0; slots.len()];
        let color = |(entry, group): (usize, &Group)| {
            group.cells.iter().for_each(|cell| entries[cell.place] = entry as u8);
            let count: f64 = group.cells.iter().map(|cell| cell.count).sum();
            [0, 1, 2].map(|channel| {
                (group.cells.iter().map(|cell| cell.sums[channel]).sum::<f64>() / count).round() as u8
            })
        };
        Self { palette: groups.iter().enumerate().map(color).collect(), entries }
    }

    /// For one of the pixels that the colours were chosen for.
    pub fn entry(&self, color: [u8; 3]) -> u8 {
        self.entries[place(color)]
    }
}

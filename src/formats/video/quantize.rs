//! Colour quantization by a variant of median cut: the box of most error is cut at its mean, again and again.
//!
//! Unlike a method that learns from a sample of the pixels, it keeps the background exact, so that
//! does not flicker.

/// Bits of each channel that tell bins apart.
const BITS: u32 = 6;

/// The pixels of nearly one colour.
#[derive(Clone, Copy, Default)]
struct ColorBin {
    index: usize,
    count: f64,
    sums: [f64; 3],
}

impl ColorBin {
    fn mean(&self, channel: usize) -> f64 {
        self.sums[channel] / self.count
    }
}

/// Some bins, and the best cut between them.
struct ColorBox {
    bins: Vec<ColorBin>,
    error: f64,
    channel: usize,
    middle: f64,
}

impl ColorBox {
    fn of(bins: Vec<ColorBin>) -> Self {
        // Rare colours count for more than their share, since they are the detail.
        let total = |value: &dyn Fn(&ColorBin) -> f64| {
            bins.iter().map(|bin| bin.count.sqrt() * value(bin)).sum::<f64>()
        };
        let cuts = [0, 1, 2].map(|channel| {
            let middle = total(&|bin| bin.mean(channel)) / total(&|_| 1.0);
            (total(&|bin| (bin.mean(channel) - middle).powi(2)), channel, middle)
        });
        let (error, channel, middle) =
            cuts.into_iter().fold(cuts[0], |best, cut| if cut.0 > best.0 { cut } else { best });
        Self { error: if bins.len() > 1 { error } else { 0.0 }, bins, channel, middle }
    }
}

pub(super) struct Quantizer {
    pub palette: Vec<[u8; 3]>,
    /// The palette's entry for each bin.
    entries: Vec<u8>,
}

fn bin_index(color: [u8; 3]) -> usize {
    color.iter().fold(0, |index, level| index << BITS | usize::from(level >> (8 - BITS)))
}

impl Quantizer {
    /// At most `most` colours, from 2 to 256, for these pixels.
    pub fn choose(pixels: impl Iterator<Item = [u8; 3]>, most: usize) -> Self {
        let (mut slots, mut bins) = (vec![0u32; 1 << (3 * BITS)], Vec::new());
        for color in pixels {
            let slot = &mut slots[bin_index(color)];
            if *slot == 0 {
                bins.push(ColorBin { index: bin_index(color), ..ColorBin::default() });
                *slot = bins.len() as u32;
            }
            let bin = &mut bins[*slot as usize - 1];
            bin.count += 1.0;
            bin.sums.iter_mut().zip(color).for_each(|(sum, level)| *sum += f64::from(level));
        }
        bins.sort_by(|one, other| other.count.total_cmp(&one.count));
        let (commonest, rest) = bins.split_at(bins.len().min(1));
        let mut boxes: Vec<ColorBox> = [commonest, rest]
            .iter()
            .filter(|bins| !bins.is_empty())
            .map(|bins| ColorBox::of(bins.to_vec()))
            .collect();
        while boxes.len() < most {
            let worst =
                (0..boxes.len()).max_by(|&one, &other| boxes[one].error.total_cmp(&boxes[other].error));
            let Some(worst) = worst.filter(|&worst| boxes[worst].error > 1e-6) else { break };
            let ColorBox { bins, channel, middle, .. } = boxes.swap_remove(worst);
            let (low, high) = bins.into_iter().partition(|bin| bin.mean(channel) < middle);
            boxes.extend([ColorBox::of(low), ColorBox::of(high)]);
        }
        let mut entries = vec![0; slots.len()];
        let color = |(entry, color_box): (usize, &ColorBox)| {
            color_box.bins.iter().for_each(|bin| entries[bin.index] = entry as u8);
            let count: f64 = color_box.bins.iter().map(|bin| bin.count).sum();
            [0, 1, 2].map(|channel| {
                (color_box.bins.iter().map(|bin| bin.sums[channel]).sum::<f64>() / count).round() as u8
            })
        };
        Self { palette: boxes.iter().enumerate().map(color).collect(), entries }
    }

    /// For one of the pixels that the colours were chosen for.
    pub fn entry(&self, color: [u8; 3]) -> u8 {
        self.entries[bin_index(color)]
    }
}

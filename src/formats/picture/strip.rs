//! Strips: the runs of rows in which every picture travels to its file.
//!
//! Strips are cut alike however the picture was tiled, so a file's bytes depend on its pixels alone.

use std::borrow::Cow;
use std::io;
use std::sync::OnceLock;

use rayon::prelude::*;

use super::{PixelLayout, SampleType};
use crate::base::error::{Result, zeroed};
use crate::formats::deflate::{self, Adler32};
use crate::picture::{PixelFormat, Pixels};

/// Rows of every strip but a picture's last.
pub(crate) const STRIP_ROWS: u32 = 16;

/// PNG's filters, by their numbers. Each predicts a byte from those to its left and above it.
const NONE: u8 = 0;
const SUB: u8 = 1;
const UP: u8 = 2;
const AVERAGE: u8 = 3;

#[derive(Debug)]
pub(crate) struct Strip {
    pub layout: PixelLayout,
    bytes: Vec<u8>,
    packed: OnceLock<DeflatedStrip>,
}

/// Rows filtered and deflated as a PNG holds them. They depend on no other strip.
#[derive(Debug)]
pub(crate) struct DeflatedStrip {
    pub fragment: Vec<u8>,
    pub adler: Adler32,
}

impl Strip {
    pub fn new(layout: PixelLayout, bytes: Vec<u8>) -> Self {
        debug_assert_eq!(bytes.len() as u64, layout.bytes());
        Self { layout, bytes, packed: OnceLock::new() }
    }

    /// Black strips for a picture, or for a band of one that starts where a strip does.
    pub fn blank(layout: PixelLayout) -> Result<Vec<Self>> {
        let strip = |top: u32| {
            let layout = layout.with_rows(STRIP_ROWS.min(layout.size[1] - top));
            Ok(Self::new(layout, zeroed(layout.bytes() as usize, "the picture")?))
        };
        (0..layout.size[1]).step_by(STRIP_ROWS as usize).map(strip).collect()
    }

    /// The strips of a backend's pixels.
    pub fn of_pixels(layout: PixelLayout, pixels: &Pixels) -> Result<Vec<Self>> {
        let mut strips = Self::blank(layout)?;
        Self::paste(&mut strips, [0; 2], pixels);
        Ok(strips)
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }

    /// The strip in the backends' form.
    pub fn to_pixels(&self) -> Pixels {
        let (layout, format) = (self.layout, self.layout.format());
        let pixels = self.bytes.chunks_exact(layout.pixel_bytes());
        let words =
            pixels.flat_map(|pixel| layout.words_of(pixel).into_iter().take(format.words())).collect();
        Pixels { size: layout.size, format, words }
    }

    pub fn rows(&self) -> std::slice::ChunksExact<'_, u8> {
        self.bytes.chunks_exact(self.layout.row_bytes())
    }

    /// The pixels of a strip of whole numbers, in 8 bits.
    pub fn rgba8(&self) -> impl Iterator<Item = [u8; 4]> {
        let narrow = |level: u32| (((level & 0xffff) + 128) / 257) as u8;
        self.bytes.chunks_exact(self.layout.pixel_bytes()).map(move |pixel| {
            match self.layout.words_of(pixel) {
                [word, ..] if self.layout.sample == SampleType::U8 => word.to_le_bytes(),
                [low, high, ..] => [low, low >> 16, high, high >> 16].map(narrow),
            }
        })
    }

    /// Calls `fill` on all threads, with each row of a rectangle of a band and its number there.
    pub fn fill(band: &mut [Self], origin: [u32; 2], size: [u32; 2], fill: impl Fn(usize, &mut [u8]) + Sync) {
        let ([left, top], [width, height]) = (origin.map(|n| n as usize), size.map(|n| n as usize));
        band.par_iter_mut().enumerate().for_each(|(index, strip)| {
            let pixel = strip.layout.pixel_bytes();
            let rows = strip.bytes.chunks_exact_mut(strip.layout.row_bytes());
            for (y, row) in (index * STRIP_ROWS as usize..).zip(rows) {
                if (top..top + height).contains(&y) {
                    strip.packed.take();
                    fill(y - top, &mut row[left * pixel..][..width * pixel]);
                }
            }
        });
    }

    /// Copies a backend's pixels into a band, with only the channels that the band has.
    pub fn paste(band: &mut [Self], origin: [u32; 2], pixels: &Pixels) {
        let Some(layout) = band.first().map(|strip| strip.layout) else { return };
        Self::fill(band, origin, pixels.size, |y, row| {
            let words = &pixels.words[y * pixels.stride()..][..pixels.stride()];
            match (layout.channels, layout.sample) {
                (1, SampleType::U8) => copy_channels::<1, 1>(words, row),
                (3, SampleType::U8) => copy_channels::<1, 3>(words, row),
                (1, SampleType::U16) => copy_channels::<2, 2>(words, row),
                (3, SampleType::U16) => copy_channels::<2, 6>(words, row),
                (3, SampleType::F32) => copy_channels::<4, 12>(words, row),
                (1, SampleType::F32) if pixels.format == PixelFormat::Linear => {
                    copy_channels::<4, 4>(words, row)
                }
                (4, _) | (1, SampleType::F32) => copy_channels::<1, 4>(words, row),
                _ => (row
                    .chunks_exact_mut(layout.pixel_bytes())
                    .zip(words.chunks_exact(pixels.format.words())))
                .for_each(|(bytes, words)| layout.store(words, bytes)),
            }
        });
    }

    /// Packs the strip, once for all who ask.
    pub fn packed(&self) -> io::Result<&DeflatedStrip> {
        if let Some(packed) = self.packed.get() {
            return Ok(packed);
        }
        let filtered = self.filtered();
        let packed = DeflatedStrip { fragment: deflate::fragment(&filtered)?, adler: Adler32::of(&filtered) };
        Ok(self.packed.get_or_init(|| packed))
    }

    /// Packs strips on all threads.
    pub fn pack_all(strips: &[Self]) -> io::Result<Vec<&DeflatedStrip>> {
        strips.par_iter().map(Self::packed).collect()
    }

    /// The strip that a fragment was packed from, unless it is damaged.
    pub fn unpack(layout: PixelLayout, fragment: Vec<u8>) -> Option<Self> {
        let (pixel, stride) = (layout.pixel_bytes(), layout.row_bytes());
        let filtered = deflate::inflate(&fragment, (stride + 1) * layout.size[1] as usize)?;
        let mut bytes = Vec::with_capacity(filtered.len());
        for line in filtered.chunks_exact(stride + 1) {
            let start = bytes.len();
            bytes.extend_from_slice(&line[1..]);
            let (before, row) = bytes.split_at_mut(start);
            let above = &before[start.saturating_sub(stride)..];
            match line[0] {
                NONE => {}
                SUB => (pixel..stride).for_each(|at| row[at] = row[at].wrapping_add(row[at - pixel])),
                UP if start > 0 => {
                    row.iter_mut().zip(above).for_each(|(byte, up)| *byte = byte.wrapping_add(*up))
                }
                AVERAGE if start > 0 => (0..stride).for_each(|at| {
                    let left = at.checked_sub(pixel).map_or(0, |left| row[left]);
                    row[at] = row[at].wrapping_add(left.midpoint(above[at]));
                }),
                _ => return None,
            }
        }
        if layout.sample == SampleType::U16 {
            swap_bytes(&mut bytes);
        }
        Some(Self { layout, bytes, packed: DeflatedStrip { fragment, adler: Adler32::of(&filtered) }.into() })
    }

    /// Each row's filter, and what that leaves of the row. One filter, tried on one row, serves all.
    fn filtered(&self) -> Vec<u8> {
        let (pixel, stride) = (self.layout.pixel_bytes(), self.layout.row_bytes());
        let mut bytes = Cow::Borrowed(&self.bytes[..]);
        if self.layout.sample == SampleType::U16 {
            swap_bytes(bytes.to_mut());
        }
        let rows: Vec<&[u8]> = bytes.chunks_exact(stride).collect();
        let mut filtered = vec![0; rows.len() * (stride + 1)];
        let apply = |filter: u8, y: usize, out: &mut [u8]| {
            apply_filter(filter, pixel, rows[y], rows[y.saturating_sub(1)], out);
        };
        let best = [NONE, SUB, UP, AVERAGE].into_iter().min_by_key(|&filter| {
            apply(filter, rows.len() / 2, &mut filtered[..stride]);
            rough_bits(&filtered[..stride])
        });
        for (y, line) in filtered.chunks_exact_mut(stride + 1).enumerate() {
            line[0] = best.filter(|&filter| (y > 0 || filter == NONE) && rows.len() > 1).unwrap_or(SUB);
            apply(line[0], y, &mut line[1..]);
        }
        filtered
    }
}

/// Copies the first `BYTES` bytes of every `WORDS` words.
fn copy_channels<const WORDS: usize, const BYTES: usize>(words: &[u32], row: &mut [u8]) {
    for (bytes, pixel) in row.as_chunks_mut::<BYTES>().0.iter_mut().zip(words.as_chunks::<WORDS>().0) {
        bytes.copy_from_slice(&pixel.map(u32::to_le_bytes).as_flattened()[..BYTES]);
    }
}

fn swap_bytes(bytes: &mut [u8]) {
    bytes.as_chunks_mut::<2>().0.iter_mut().for_each(|pair| pair.reverse());
}

fn apply_filter(filter: u8, pixel: usize, row: &[u8], above: &[u8], out: &mut [u8]) {
    let mut predict = |guess: &dyn Fn(u8) -> u8| {
        (0..pixel).for_each(|at| out[at] = row[at].wrapping_sub(guess(above[at])));
    };
    predict(&|up| [0, 0, up, up / 2][usize::from(filter)]);
    let rest = out[pixel..].iter_mut().zip(&row[pixel..]).zip(row.iter().zip(&above[pixel..]));
    match filter {
        SUB => rest.for_each(|((out, byte), (left, _))| *out = byte.wrapping_sub(*left)),
        UP => rest.for_each(|((out, byte), (_, up))| *out = byte.wrapping_sub(*up)),
        AVERAGE => rest.for_each(|((out, byte), (left, up))| *out = byte.wrapping_sub(left.midpoint(*up))),
        _ => rest.for_each(|((out, byte), _)| *out = *byte),
    }
}

/// About how many bits deflate needs for bytes: the entropy of those that do not continue a run.
/// It is worked out in whole numbers, so that every machine picks the same filter.
fn rough_bits(bytes: &[u8]) -> u64 {
    let mut counts = [0u32; 256];
    for three in bytes.windows(3).filter(|three| three[0] != three[2] || three[1] != three[2]) {
        counts[usize::from(three[2])] += 1;
    }
    // The bits of a float are nearly its logarithm.
    let log = |count: u32| u64::from((count as f32).to_bits());
    let total = log(counts.iter().sum());
    counts.iter().map(|&count| u64::from(count) * (total - log(count) + (1 << 20))).sum()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::base::testing::seeded(128))]
        #[test]
        fn unpacking_gives_back_the_bytes(
            size in [1u32..=39, 1..=STRIP_ROWS],
            channels in 1u8..=4,
            sample in prop::sample::select(&[SampleType::U8, SampleType::U16, SampleType::F32][..]),
            (slope, noise) in (0u64..9, 1u64..300),
        ) {
            let (layout, mut random) = (PixelLayout { size, channels, sample }, crate::base::random::Random::new(noise, 0));
            let bytes: Vec<u8> = (0..layout.bytes()).map(|at| (at * slope / 4 + random.bits() % noise) as u8).collect();
            let fragment = Strip::new(layout, bytes.clone()).packed().unwrap().fragment.clone();
            prop_assert!(Strip::unpack(layout.with_rows(size[1] + 1), fragment.clone()).is_none());
            prop_assert_eq!(Strip::unpack(layout, fragment).unwrap().bytes, bytes);
        }
    }
}

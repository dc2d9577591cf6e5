//! A page's samples, gathered from its strips or tiles.

use std::borrow::Cow;
use std::sync::atomic::Ordering;

use rayon::prelude::*;

use super::super::tag::{SampleFormat, Tag};
use super::compression::{Compression, read_chunk};
use super::page::{Page, Photometric, Predictor};
use crate::base::error::{Result, zeroed};
use crate::base::memory;

/// Interleaved samples of [`Page::scalar`], in this machine's byte order, upright and with no gaps.
/// Their values are the file's, but that white is the greatest.
pub(super) struct Raster {
    pub size: [usize; 2],
    pub data: Vec<u8>,
}

impl Raster {
    pub fn of(page: &Page, warn: &dyn Fn(&str)) -> Result<Self> {
        let ([width, height], [across, down]) = (page.size, page.chunk_counts());
        let pixel_bytes = page.samples * page.scalar().bytes();
        let (stride, chunk_rows) = (width * pixel_bytes, page.chunk_size[1].min(height));
        let orientation = page.directory.number(Tag::Orientation)?.filter(|code| (2..=8).contains(code));

        let bytes = stride as u64 * height as u64;
        let is_borrowed = page.compression == Compression::None && page.directory.file.is_in_memory();
        let chunks = if is_borrowed { 0 } else { 2 * down.min(rayon::current_num_threads()) as u64 };
        let working = chunks.saturating_mul(page.row_bytes() as u64 * chunk_rows as u64);
        let turned = if orientation.is_some() { bytes } else { 0 };
        memory::check(bytes.saturating_add(working.max(turned)), "the picture")?;

        let mut data = zeroed(bytes as usize, "the picture")?;
        let fill = |(band, out): (usize, &mut [u8])| -> Result<()> {
            for (plane, column) in (0..page.planes()).flat_map(|plane| (0..across).map(move |x| (plane, x))) {
                let index = (plane * down + band) * across + column;
                if let Some(chunk) = read_chunk(page, index, out.len() / stride)? {
                    place(page, &chunk, column * page.chunk_size[0], plane, out)?;
                }
            }
            Ok(())
        };
        // The first error is reported, whichever thread meets it.
        let results = data.par_chunks_mut(chunk_rows * stride).enumerate().map(fill);
        results.find_first(Result::is_err).unwrap_or(Ok(()))?;
        match page.offsets.iter().zip(&page.lengths).filter(|&(offset, length)| offset | length == 0).count()
        {
            0 => {}
            count => {
                warn(&format!("{count} of its strips or tiles were never written, and are read as zeros"))
            }
        }
        match page.mended_rows.load(Ordering::Relaxed) {
            0 => {}
            count => warn(&format!("{count} of its rows have wrong fax codes, and repeat the row above")),
        }
        let raster = Self { size: page.size, data };
        match orientation {
            Some(code) => raster.upright(code, pixel_bytes),
            None => Ok(raster),
        }
    }

    fn upright(self, orientation: u64, pixel_bytes: usize) -> Result<Self> {
        let ([width, height], is_transposed) = (self.size, orientation >= 5);
        // Whether the stored columns and rows run against the picture's.
        let (mirrors_x, mirrors_y) =
            (matches!(orientation, 2 | 3 | 7 | 8), matches!(orientation, 3 | 4 | 6 | 7));
        let size = if is_transposed { [height, width] } else { self.size };
        let mut data = zeroed(self.data.len(), "the picture")?;
        data.par_chunks_mut(size[0] * pixel_bytes).enumerate().for_each(|(row, out): (_, &mut [u8])| {
            for (column, pixel) in out.chunks_exact_mut(pixel_bytes).enumerate() {
                let (x, y) = if is_transposed { (row, column) } else { (column, row) };
                let x = if mirrors_x { width - 1 - x } else { x };
                let y = if mirrors_y { height - 1 - y } else { y };
                pixel.copy_from_slice(&self.data[(y * width + x) * pixel_bytes..][..pixel_bytes]);
            }
        });
        Ok(Self { size, data })
    }
}

/// Puts a chunk into a band of the raster, from the column `left`.
fn place(page: &Page, chunk: &[u8], left: usize, plane: usize, band: &mut [u8]) -> Result<()> {
    let (sample_bytes, columns) = (page.scalar().bytes(), page.chunk_size[0].min(page.size[0] - left));
    let (pixel_bytes, is_inverted) =
        (page.samples * sample_bytes, page.photometric == Photometric::MinIsWhite);
    let has_our_order = page.bits == 8 || page.directory.file.is_big_endian == cfg!(target_endian = "big");
    let is_ready = has_our_order
        && page.bits == 8 * sample_bytes
        && page.planes() == 1
        && page.predictor == Predictor::None
        && !is_inverted;
    let mut values: Vec<u64> = zeroed(columns * page.interleaved, "a row of the picture")?;
    for (out, row) in
        band.chunks_exact_mut(page.size[0] * pixel_bytes).zip(chunk.chunks_exact(page.row_bytes()))
    {
        let out = &mut out[left * pixel_bytes..][..columns * pixel_bytes];
        if is_ready {
            out.copy_from_slice(&row[..out.len()]);
            continue;
        }
        unpack(page, row, &mut values);
        widen(page, &mut values);
        if is_inverted && plane == 0 {
            values.iter_mut().step_by(page.interleaved).for_each(|value| *value = inverse(page, *value));
        }
        match sample_bytes {
            1 => scatter(&values, out, plane, page.planes(), |value| [value as u8]),
            2 => scatter(&values, out, plane, page.planes(), |value| (value as u16).to_ne_bytes()),
            4 => scatter(&values, out, plane, page.planes(), |value| (value as u32).to_ne_bytes()),
            _ => scatter(&values, out, plane, page.planes(), u64::to_ne_bytes),
        }
    }
    Ok(())
}

/// The bits of a row's first samples, with the predictor undone.
fn unpack(page: &Page, row: &[u8], values: &mut [u64]) {
    let (mut row, mut is_big_endian) = (Cow::Borrowed(row), page.directory.file.is_big_endian);
    if page.predictor == Predictor::FloatingPoint {
        let (mut sums, bytes) = (row.into_owned(), page.bits / 8);
        (page.interleaved..sums.len())
            .for_each(|at| sums[at] = sums[at].wrapping_add(sums[at - page.interleaved]));
        let count = sums.len() / bytes;
        row = (0..sums.len()).map(|at| sums[at % bytes * count + at / bytes]).collect();
        is_big_endian = true;
    }
    match page.bits {
        8 => gather::<1>(&row, is_big_endian, values),
        16 => gather::<2>(&row, is_big_endian, values),
        // ImageMagick and tifffile pack whole numbers of 24 bits as they do those of 12. GDAL does not.
        24 => {
            let is_packed = page.format != SampleFormat::Float && !page.directory.has(Tag::GeoKeyDirectory);
            gather::<3>(&row, is_big_endian || is_packed, values);
        }
        32 => gather::<4>(&row, is_big_endian, values),
        64 => gather::<8>(&row, is_big_endian, values),
        // Other depths are packed from the highest bit, in either byte order.
        bits => {
            let (mut bytes, mut pending, mut count) = (row.iter(), 0_u64, 0);
            for value in values.iter_mut() {
                while count < bits {
                    pending = pending << 8 | bytes.next().map_or(0, |&byte| u64::from(byte));
                    count += 8;
                }
                count -= bits;
                *value = pending >> count & page.mask();
            }
        }
    }
    if page.predictor == Predictor::Horizontal {
        let (step, mask) = (page.interleaved, page.mask());
        (step..values.len()).for_each(|at| values[at] = values[at].wrapping_add(values[at - step]) & mask);
    }
}

fn gather<const N: usize>(row: &[u8], is_big_endian: bool, values: &mut [u64]) {
    for (value, bytes) in values.iter_mut().zip(row.as_chunks::<N>().0) {
        let mut wide = [0; 8];
        wide[..N].copy_from_slice(bytes);
        *value =
            if is_big_endian { u64::from_be_bytes(wide) >> (64 - 8 * N) } else { u64::from_le_bytes(wide) };
    }
}

fn scatter<const N: usize>(
    values: &[u64],
    out: &mut [u8],
    first: usize,
    step: usize,
    bytes: impl Fn(u64) -> [u8; N],
) {
    let samples = out.as_chunks_mut::<N>().0[first..].iter_mut().step_by(step);
    samples.zip(values).for_each(|(sample, value)| *sample = bytes(*value));
}

/// From the bits of stored samples to those of [`Page::scalar`].
fn widen(page: &Page, values: &mut [u64]) {
    let spare = 64 - page.bits;
    match (page.format, page.bits) {
        (SampleFormat::Signed, _) => {
            values.iter_mut().for_each(|value| *value = ((*value << spare) as i64 >> spare) as u64);
        }
        (SampleFormat::Float, 16) => values.iter_mut().for_each(|value| *value = short_float(*value, 5, 10)),
        (SampleFormat::Float, 24) => values.iter_mut().for_each(|value| *value = short_float(*value, 7, 16)),
        _ => {}
    }
}

/// The bits of the `f32` that equals a float of fewer bits.
fn short_float(bits: u64, exponent_bits: u32, fraction_bits: u32) -> u64 {
    let (sign, magnitude) =
        (bits >> (exponent_bits + fraction_bits), bits & ((1 << (exponent_bits + fraction_bits)) - 1));
    let aligned = (magnitude << (23 - fraction_bits)) as u32;
    let value = if magnitude >> fraction_bits == (1 << exponent_bits) - 1 {
        f32::from_bits(aligned | f32::INFINITY.to_bits())
    } else {
        // The exponents' biases differ by this power of two. Subnormal numbers come out right too.
        f32::from_bits(aligned) * f32::from_bits((255 - (1 << (exponent_bits - 1))) << 23)
    };
    sign << 31 | u64::from(value.to_bits())
}

/// A widened sample, with black and white exchanged.
fn inverse(page: &Page, value: u64) -> u64 {
    match (page.format, page.bits) {
        (SampleFormat::Unsigned, _) => page.mask() - value,
        (SampleFormat::Signed, _) => !value,
        (SampleFormat::Float, 64) => (1.0 - f64::from_bits(value)).to_bits(),
        (SampleFormat::Float, _) => (1.0 - f32::from_bits(value as u32)).to_bits().into(),
    }
}

//! Writing a picture in strips or in tiles, and a volume in pages.

use std::borrow::Cow;
use std::io::{self, Seek, Write};

use rayon::prelude::*;

use super::container::{TiffContainer, TiffField};
use super::tag::{SampleFormat, Tag};
use crate::formats::deflate;
use crate::formats::picture::{Encoder, ImageMetadata, PixelLayout, STRIP_ROWS, SampleType, Strip};
use crate::volume::{Scalar, VolumeMetadata, VoxelLayout};

/// The extension that asks for a BigTIFF.
pub(crate) const BIG_EXTENSION: &str = "btf";

/// Pixels along each side of a tile.
pub(crate) const TILE: usize = 256;

/// About how many bytes readers are given in one of TIFF's own strips.
const STRIP_BYTES: u64 = 1_000_000;

/// The most bytes of pages in a classic TIFF, whose offsets have 32 bits. It leaves room for what
/// deflate adds to noise.
const CLASSIC_MAX_BYTES: u64 = 4_000_000_000;

/// More than a page's directory takes, but for its strips' offsets.
const DIRECTORY_BYTES: u64 = 512;

/// How a picture's pixels lie in the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TiffStorage {
    /// Written a row of tiles at a time.
    DeflatedTiles,
    /// Uncompressed. Every program reads it.
    PlainStrips,
}

/// The pixels of a page: grey or RGB, with or without alpha, interleaved and with the low byte first.
#[derive(Clone, Copy, Debug)]
struct PageLayout {
    size: [u32; 2],
    channels: usize,
    sample_bytes: usize,
    sample_format: SampleFormat,
    is_premultiplied: bool,
}

impl PageLayout {
    fn of(layout: PixelLayout) -> Self {
        let is_float = layout.sample == SampleType::F32;
        Self {
            size: layout.size,
            channels: layout.channels.into(),
            sample_bytes: layout.sample.bytes(),
            sample_format: if is_float { SampleFormat::Float } else { SampleFormat::Unsigned },
            is_premultiplied: is_float,
        }
    }

    fn row_bytes(self) -> u64 {
        u64::from(self.size[0]) * (self.channels * self.sample_bytes) as u64
    }

    fn bytes(self) -> u64 {
        self.row_bytes() * u64::from(self.size[1])
    }

    /// The fields that every page has.
    fn fields(self) -> Vec<TiffField> {
        let for_each_channel = |tag: Tag, value: u16| TiffField::shorts(tag, &vec![value; self.channels]);
        let mut fields = vec![
            TiffField::long(Tag::ImageWidth, self.size[0]),
            TiffField::long(Tag::ImageLength, self.size[1]),
            for_each_channel(Tag::BitsPerSample, 8 * self.sample_bytes as u16),
            for_each_channel(Tag::SampleFormat, self.sample_format as u16),
            TiffField::shorts(Tag::SamplesPerPixel, &[self.channels as u16]),
            // Grey or RGB, and interleaved.
            TiffField::shorts(Tag::PhotometricInterpretation, &[if self.channels < 3 { 1 } else { 2 }]),
            TiffField::shorts(Tag::PlanarConfiguration, &[1]),
        ];
        if self.channels.is_multiple_of(2) {
            fields.push(TiffField::shorts(Tag::ExtraSamples, &[if self.is_premultiplied { 1 } else { 2 }]));
        }
        fields
    }

    /// The fields of a page whose uncompressed rows follow each other from `start`.
    fn plain_fields(
        self,
        container: &TiffContainer<impl Write + Seek>,
        start: u64,
        resolution: [TiffField; 3],
    ) -> io::Result<Vec<TiffField>> {
        let rows = STRIP_BYTES.div_ceil(self.row_bytes()).min(self.size[1].into());
        let (step, end) = (rows * self.row_bytes(), start + self.bytes());
        let offsets = (start..end).step_by(step as usize);
        let mut fields = self.fields();
        fields.extend([
            TiffField::shorts(Tag::Compression, &[1]),
            TiffField::long(Tag::RowsPerStrip, rows as u32),
            container.offsets(Tag::StripOffsets, offsets.clone())?,
            container.offsets(Tag::StripByteCounts, offsets.map(|offset| step.min(end - offset)))?,
        ]);
        fields.extend(resolution);
        Ok(fields)
    }
}

/// In pixels an inch; or with no unit, which says only that pixels are square. Baseline TIFF requires one.
fn resolution(dpi: Option<f64>) -> [TiffField; 3] {
    let (fraction, unit) = dpi.map_or(([1, 1], 1), |dpi| ([(dpi * 1000.0).round() as u32, 1000], 2));
    [
        TiffField::rational(Tag::XResolution, fraction),
        TiffField::rational(Tag::YResolution, fraction),
        TiffField::shorts(Tag::ResolutionUnit, &[unit]),
    ]
}

/// In voxels a unit, which ImageJ's description names.
fn voxel_resolution([x, y, _]: [f64; 3]) -> [TiffField; 3] {
    let fraction = |step: f64| {
        let scale = (4e9 / step.max(1.0)).log10().floor().clamp(0.0, 9.0);
        [1.0, step].map(|part| ((part * 10_f64.powf(scale)).round() as u32).max(1))
    };
    [
        TiffField::rational(Tag::XResolution, fraction(x)),
        TiffField::rational(Tag::YResolution, fraction(y)),
        TiffField::shorts(Tag::ResolutionUnit, &[1]),
    ]
}

/// What makes pages a hyperstack for ImageJ.
fn imagej_description(slices: usize, channels: usize, notes: &VolumeMetadata) -> String {
    let mut text =
        format!("ImageJ=1.11a\nimages={}\nchannels={channels}\nslices={slices}\n", slices * channels);
    text.extend((channels > 1).then_some("hyperstack=true\nmode=composite\n"));
    text.extend(notes.unit.iter().map(|unit| format!("unit={unit}\n")));
    text.extend(notes.spacing.map(|[_, _, z]| format!("spacing={z}\n")));
    text
}

/// Writes the slices in `data`, whose samples have their low bytes first, as uncompressed pages. Channels
/// that programs do not read as RGB get a page each.
pub(crate) fn write_volume(
    out: impl Write + Seek,
    layout: VoxelLayout,
    notes: &VolumeMetadata,
    data: &[u8],
) -> io::Result<()> {
    let VoxelLayout { size: [width, height, _], channels, scalar } = layout;
    let is_rgb = matches!((channels, scalar), (3 | 4, Scalar::U8 | Scalar::U16 | Scalar::F32));
    let (planes, slices) = (if is_rgb { 1 } else { channels }, data.len() / layout.slice_bytes());
    let page = PageLayout {
        size: [width as u32, height as u32],
        channels: channels / planes,
        sample_bytes: scalar.bytes(),
        sample_format: match scalar {
            Scalar::Bool | Scalar::U8 | Scalar::U16 | Scalar::U32 | Scalar::U64 => SampleFormat::Unsigned,
            Scalar::I8 | Scalar::I16 | Scalar::I32 | Scalar::I64 => SampleFormat::Signed,
            Scalar::F32 | Scalar::F64 => SampleFormat::Float,
        },
        is_premultiplied: false,
    };
    let count = slices * planes;
    let is_big = data.len() as u64 + count as u64 * DIRECTORY_BYTES >= CLASSIC_MAX_BYTES;
    let mut container = TiffContainer::new(out, is_big)?;
    // ImageJ reads only the first directory, and takes the planes to follow each other with no gaps.
    let start = container.append_parts(data.chunks_exact(layout.slice_bytes()).flat_map(|slice| {
        (0..planes).map(move |plane| match planes {
            1 => Cow::Borrowed(slice),
            _ => slice.chunks_exact(scalar.bytes()).skip(plane).step_by(planes).flatten().copied().collect(),
        })
    }))?;
    let is_described = planes > 1 || notes.spacing.is_some();
    for index in 0..count as u64 {
        let resolution = notes.spacing.map_or_else(|| resolution(None), voxel_resolution);
        let mut fields = page.plain_fields(&container, start + index * page.bytes(), resolution)?;
        if index == 0 && is_described {
            fields.push(TiffField::text(Tag::ImageDescription, &imagej_description(slices, planes, notes)));
        }
        container.end_page(fields)?;
    }
    container.finish()
}

/// Whether a picture's file could pass what a classic TIFF holds. Only its size and depth decide.
fn needs_big(metadata: &ImageMetadata, storage: TiffStorage) -> bool {
    let mut layout = metadata.layout;
    if storage == TiffStorage::DeflatedTiles {
        layout.size = layout.size.map(|side| side.next_multiple_of(TILE as u32));
    }
    layout.bytes() + metadata.profile.as_ref().map_or(0, Vec::len) as u64 >= CLASSIC_MAX_BYTES
}

/// A TIFF of one picture.
pub(crate) struct TiffWriter<W> {
    container: TiffContainer<W>,
    metadata: ImageMetadata,
    storage: TiffStorage,
    /// The strips of an unfinished row of tiles.
    pending: Vec<Strip>,
    /// Of each tile, or each of our strips, so far.
    offsets: Vec<u64>,
    /// Of each tile so far.
    lengths: Vec<u64>,
}

impl<W: Write + Seek> TiffWriter<W> {
    /// It is a BigTIFF if `asks_big`, or if it has to be.
    pub fn new(out: W, metadata: &ImageMetadata, storage: TiffStorage, asks_big: bool) -> io::Result<Self> {
        let is_big = asks_big || needs_big(metadata, storage);
        let (container, metadata) = (TiffContainer::new(out, is_big)?, metadata.clone());
        Ok(Self {
            container,
            metadata,
            storage,
            pending: Vec::new(),
            offsets: Vec::new(),
            lengths: Vec::new(),
        })
    }

    fn write_row_of_tiles(&mut self) -> io::Result<()> {
        let (layout, strips) = (self.metadata.layout, std::mem::take(&mut self.pending));
        let columns = (0..(layout.size[0] as usize).div_ceil(TILE)).into_par_iter();
        let tiles: Vec<Vec<u8>> =
            columns.map(|column| deflate::zlib(&tile(layout, &strips, column))).collect::<io::Result<_>>()?;
        for tile in tiles {
            self.offsets.push(self.container.append(&tile)?);
            self.lengths.push(tile.len() as u64);
        }
        Ok(())
    }

    fn tiled_fields(&self) -> io::Result<Vec<TiffField>> {
        let ImageMetadata { layout, dpi, .. } = self.metadata;
        let mut fields = PageLayout::of(layout).fields();
        fields.extend([
            // Deflate, after no predictor or that of the pixel to the left.
            TiffField::shorts(Tag::Compression, &[8]),
            TiffField::shorts(Tag::Predictor, &[if layout.sample == SampleType::F32 { 1 } else { 2 }]),
            TiffField::long(Tag::TileWidth, TILE as u32),
            TiffField::long(Tag::TileLength, TILE as u32),
            self.container.offsets(Tag::TileOffsets, self.offsets.iter().copied())?,
            self.container.offsets(Tag::TileByteCounts, self.lengths.iter().copied())?,
        ]);
        if dpi.is_some() {
            fields.extend(resolution(dpi));
        }
        Ok(fields)
    }
}

/// One tile's samples, each less the one to its left. What lies past the picture is left at 0.
fn tile(layout: PixelLayout, strips: &[Strip], column: usize) -> Vec<u8> {
    let (pixel, stride) = (layout.pixel_bytes(), TILE * layout.pixel_bytes());
    let mut tile = vec![0; TILE * stride];
    for (out, row) in tile.chunks_exact_mut(stride).zip(strips.iter().flat_map(Strip::rows)) {
        let row = &row[column * stride..row.len().min((column + 1) * stride)];
        out[..row.len()].copy_from_slice(row);
        let (out, lefts) = (&mut out[pixel..row.len()], &row[..row.len() - pixel]);
        match layout.sample {
            SampleType::U8 => {
                out.iter_mut().zip(lefts).for_each(|(out, left)| *out = out.wrapping_sub(*left))
            }
            SampleType::U16 => {
                for (out, left) in out.as_chunks_mut().0.iter_mut().zip(lefts.as_chunks().0) {
                    *out = u16::from_le_bytes(*out).wrapping_sub(u16::from_le_bytes(*left)).to_le_bytes();
                }
            }
            SampleType::F32 => {}
        }
    }
    tile
}

impl<W: Write + Seek + Send> Encoder for TiffWriter<W> {
    fn put(&mut self, strips: Vec<Strip>) -> io::Result<()> {
        for strip in strips {
            if self.storage == TiffStorage::PlainStrips {
                // All strips but the last have an even number of rows, so no padding comes between them.
                self.offsets.push(self.container.append(strip.bytes())?);
                continue;
            }
            self.pending.push(strip);
            if self.pending.len() * STRIP_ROWS as usize == TILE {
                self.write_row_of_tiles()?;
            }
        }
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        if !self.pending.is_empty() {
            self.write_row_of_tiles()?;
        }
        let ImageMetadata { layout, dpi, profile, .. } = &self.metadata;
        let mut fields = match self.storage {
            TiffStorage::DeflatedTiles => self.tiled_fields()?,
            TiffStorage::PlainStrips => {
                PageLayout::of(*layout).plain_fields(&self.container, self.offsets[0], resolution(*dpi))?
            }
        };
        fields.extend(profile.iter().map(|profile| TiffField::opaque(Tag::IccProfile, profile)));
        self.container.end_page(fields)?;
        self.container.finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_picture_that_could_pass_4_gb_is_big() {
        let is_big = |size, storage| {
            needs_big(
                &ImageMetadata::plain(PixelLayout { size, channels: 4, sample: SampleType::U8 }),
                storage,
            )
        };
        for storage in [TiffStorage::PlainStrips, TiffStorage::DeflatedTiles] {
            assert!(!is_big([31_000, 31_000], storage) && is_big([32_768, 32_768], storage));
        }
        // Tiles are stored whole.
        assert!(!is_big([31_600, 31_600], TiffStorage::PlainStrips));
        assert!(is_big([31_600, 31_600], TiffStorage::DeflatedTiles));
    }
}

//! TIFF and BigTIFF, for pictures and for the pages of volumes. The `tiff` crate writes neither tiles
//! nor on several threads.

mod container;

use std::fs::File;
use std::io::{self, BufReader, Seek, Write};
use std::path::Path;

use rayon::prelude::*;
use tiff::tags::{SampleFormat, Tag};

use self::container::{TiffContainer, TiffField};
use super::{Encoder, ImageMetadata, PixelLayout, STRIP_ROWS, SampleType, Strip};
use crate::formats::deflate;

/// The extension that asks for a BigTIFF.
pub(super) const BIG_EXTENSION: &str = "btf";

/// Pixels along each side of a tile.
pub(super) const TILE: usize = 256;

/// About how many bytes readers are given in one of TIFF's own strips.
const STRIP_BYTES: u64 = 1_000_000;

/// The most bytes of pages in a classic TIFF, whose offsets have 32 bits. It leaves room for directories.
const CLASSIC_MAX_BYTES: u64 = 4_000_000_000;

/// How a picture's pixels lie in the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TiffStorage {
    /// In a BigTIFF, written a row of tiles at a time.
    DeflatedTiles,
    /// Uncompressed, in a classic TIFF if they fit. Every program reads it.
    PlainStrips,
}

/// The pixels of a page: grey or RGB, with or without alpha, interleaved and with the low byte first.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PageLayout {
    pub size: [u32; 2],
    pub channels: usize,
    pub sample_bytes: usize,
    pub sample_format: SampleFormat,
    pub is_premultiplied: bool,
}

impl PageLayout {
    fn of(layout: PixelLayout) -> Self {
        let is_float = layout.sample == SampleType::F32;
        Self {
            size: layout.size,
            channels: layout.channels.into(),
            sample_bytes: layout.sample.bytes(),
            sample_format: if is_float { SampleFormat::IEEEFP } else { SampleFormat::Uint },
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
            for_each_channel(Tag::SampleFormat, self.sample_format.to_u16()),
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
        dpi: Option<f64>,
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
        fields.extend(resolution(dpi));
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

/// Writes the pages that follow each other in `data`, uncompressed.
pub(crate) fn write_pages(out: impl Write + Seek, page: PageLayout, data: &[u8]) -> io::Result<()> {
    let mut container = TiffContainer::new(out, data.len() as u64 >= CLASSIC_MAX_BYTES)?;
    for pixels in data.chunks_exact(page.bytes() as usize) {
        let start = container.append(pixels)?;
        container.end_page(page.plain_fields(&container, start, None)?)?;
    }
    container.finish()
}

/// A TIFF of one picture.
pub(super) struct TiffWriter<W> {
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
    pub fn new(out: W, metadata: &ImageMetadata, storage: TiffStorage) -> io::Result<Self> {
        let is_big = storage == TiffStorage::DeflatedTiles || metadata.layout.bytes() >= CLASSIC_MAX_BYTES;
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
                PageLayout::of(*layout).plain_fields(&self.container, self.offsets[0], *dpi)?
            }
        };
        fields.extend(profile.iter().map(|profile| TiffField::opaque(Tag::IccProfile, profile)));
        self.container.end_page(fields)?;
        self.container.finish()
    }
}

/// Whether a file starts as a BigTIFF does, in either byte order.
pub(crate) fn is_big(head: &[u8]) -> bool {
    matches!(head, [b'I', b'I', 43, 0, ..] | [b'M', b'M', 0, 43, ..])
}

/// Whether a TIFF is a stack: its second page is as large as its first, and so no thumbnail.
pub(crate) fn has_several_pages(path: &Path) -> bool {
    let check = || {
        let mut decoder = tiff::decoder::Decoder::new(BufReader::new(File::open(path).ok()?)).ok()?;
        let first = decoder.dimensions().ok()?;
        decoder.next_image().ok()?;
        Some(decoder.dimensions().ok()? == first)
    };
    check().unwrap_or(false)
}

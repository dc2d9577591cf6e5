//! Tiled BigTIFF, written a row of tiles at a time. The `tiff` crate writes neither tiles nor on
//! several threads.

use std::fs::File;
use std::io::{self, BufReader, Seek, SeekFrom, Write};
use std::path::Path;

use rayon::prelude::*;

use super::{Encoder, ImageMetadata, PixelLayout, SampleType, Strip};
use crate::formats::deflate;

/// Pixels along each side of a tile.
pub(super) const TILE: usize = 256;

/// Where the header keeps the place of the directory, which follows the tiles.
const DIRECTORY_POINTER: u64 = 8;

pub(super) struct TiffWriter<W> {
    out: W,
    metadata: ImageMetadata,
    /// The strips of an unfinished row of tiles.
    pending: Vec<Strip>,
    written: u64,
    offsets: Vec<u64>,
    lengths: Vec<u64>,
}

/// A tag's number, the number of its type, how many values it has, and their bytes.
struct Field(u16, u16, usize, Vec<u8>);

impl Field {
    fn shorts(tag: u16, values: &[u16]) -> Self {
        Self(tag, 3, values.len(), values.iter().flat_map(|value| value.to_le_bytes()).collect())
    }

    fn long(tag: u16, value: u32) -> Self {
        Self(tag, 4, 1, value.to_le_bytes().into())
    }

    fn offsets(tag: u16, values: &[u64]) -> Self {
        Self(tag, 16, values.len(), values.iter().flat_map(|value| value.to_le_bytes()).collect())
    }

    fn thousandths(tag: u16, value: f64) -> Self {
        Self(tag, 5, 1, [(value * 1000.0).round() as u32, 1000].map(u32::to_le_bytes).concat())
    }
}

impl<W: Write + Seek> TiffWriter<W> {
    pub fn new(mut out: W, metadata: &ImageMetadata) -> io::Result<Self> {
        let header = b"II\x2b\0\x08\0\0\0\0\0\0\0\0\0\0\0";
        out.write_all(header)?;
        let (metadata, written) = (metadata.clone(), header.len() as u64);
        Ok(Self { out, metadata, pending: Vec::new(), written, offsets: Vec::new(), lengths: Vec::new() })
    }

    /// Writes bytes at an even place, and returns that.
    fn append(&mut self, bytes: &[u8]) -> io::Result<u64> {
        let place = self.written;
        self.out.write_all(bytes)?;
        self.out.write_all(&[0][..bytes.len() % 2])?;
        self.written += bytes.len().next_multiple_of(2) as u64;
        Ok(place)
    }

    fn write_row_of_tiles(&mut self) -> io::Result<()> {
        let (layout, strips) = (self.metadata.layout, std::mem::take(&mut self.pending));
        let columns = (0..(layout.size[0] as usize).div_ceil(TILE)).into_par_iter();
        let tiles: Vec<Vec<u8>> =
            columns.map(|column| deflate::zlib(&tile(layout, &strips, column))).collect::<io::Result<_>>()?;
        for tile in tiles {
            let offset = self.append(&tile)?;
            self.offsets.push(offset);
            self.lengths.push(tile.len() as u64);
        }
        Ok(())
    }

    fn fields(&self) -> Vec<Field> {
        let ImageMetadata { layout, dpi, profile, .. } = &self.metadata;
        let (channels, is_float) = (usize::from(layout.channels), layout.sample == SampleType::F32);
        let mut fields = vec![
            Field::long(256, layout.size[0]),
            Field::long(257, layout.size[1]),
            // Bits a sample; deflate; grey or RGB; samples a pixel; interleaved.
            Field::shorts(258, &vec![8 * layout.sample.bytes() as u16; channels]),
            Field::shorts(259, &[8]),
            Field::shorts(262, &[if channels < 3 { 1 } else { 2 }]),
            Field::shorts(277, &[channels as u16]),
            Field::shorts(284, &[1]),
            // The predictor: none, or the pixel to the left.
            Field::shorts(317, &[if is_float { 1 } else { 2 }]),
            Field::long(322, TILE as u32),
            Field::long(323, TILE as u32),
            Field::offsets(324, &self.offsets),
            Field::offsets(325, &self.lengths),
            Field::shorts(339, &vec![if is_float { 3 } else { 1 }; channels]),
        ];
        if let Some(dpi) = *dpi {
            fields.extend([
                Field::thousandths(282, dpi),
                Field::thousandths(283, dpi),
                Field::shorts(296, &[2]),
            ]);
        }
        if layout.has_alpha() {
            // Premultiplied, or straight.
            fields.push(Field::shorts(338, &[if is_float { 1 } else { 2 }]));
        }
        fields.extend(profile.iter().map(|profile| Field(34675, 7, profile.len(), profile.clone())));
        fields.sort_by_key(|field| field.0);
        fields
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
            self.pending.push(strip);
            if self.pending.len() * super::STRIP_ROWS as usize == TILE {
                self.write_row_of_tiles()?;
            }
        }
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        if !self.pending.is_empty() {
            self.write_row_of_tiles()?;
        }
        let fields = self.fields();
        let mut directory = (fields.len() as u64).to_le_bytes().to_vec();
        for Field(tag, kind, count, mut bytes) in fields {
            if bytes.len() > 8 {
                bytes = self.append(&bytes)?.to_le_bytes().into();
            }
            bytes.resize(8, 0);
            directory.extend(
                [&tag.to_le_bytes()[..], &kind.to_le_bytes(), &(count as u64).to_le_bytes(), &bytes].concat(),
            );
        }
        // No directory follows.
        directory.extend([0; 8]);
        let place = self.append(&directory)?;
        self.out.seek(SeekFrom::Start(DIRECTORY_POINTER))?;
        self.out.write_all(&place.to_le_bytes())?;
        self.out.flush()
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

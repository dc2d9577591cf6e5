//! How one page stores its samples, checked, and with the defaults of its missing fields.

use std::sync::atomic::AtomicUsize;

use super::super::tag::{SampleFormat, Tag};
use super::compression::Compression;
use super::directory::Directory;
use super::{damaged, unsupported};
use crate::base::error::{Error, Result};
use crate::picture::Photo;
use crate::volume::Scalar;

/// The most pixels along a tile's side.
const MAX_TILE_SIDE: u64 = 1 << 20;

/// What the first samples of a pixel mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Photometric {
    MinIsWhite,
    MinIsBlack,
    Rgb,
    Palette,
    Cmyk,
    YCbCr,
    /// With signed a* and b*.
    CieLab,
    /// With 128 added to them.
    IccLab,
}

impl Photometric {
    fn of(directory: &Directory, samples: usize, compression: Compression) -> Result<Self> {
        let found = match directory.number(Tag::PhotometricInterpretation)? {
            None if matches!(compression, Compression::Fax(_)) => Self::MinIsWhite,
            None | Some(3) if directory.has(Tag::ColorMap) => Self::Palette,
            // Microscopes call their two channels RGB.
            None | Some(2 | 3) if samples < 3 => Self::MinIsBlack,
            None | Some(2 | 3) => Self::Rgb,
            Some(0) => Self::MinIsWhite,
            Some(1 | 4) => Self::MinIsBlack,
            Some(5) if samples < 4 || directory.number(Tag::InkSet)? == Some(2) => {
                return Err(unsupported("other inks than CMYK"));
            }
            Some(5) => Self::Cmyk,
            Some(6 | 8 | 9) if samples < 3 => Self::MinIsBlack,
            Some(6) => Self::YCbCr,
            Some(8) => Self::CieLab,
            Some(9) => Self::IccLab,
            Some(10) => return Err(unsupported("ITU L*a*b* colours")),
            Some(32844 | 32845) => return Err(unsupported("LogLuv colours")),
            Some(code) => return Err(unsupported(format_args!("photometric interpretation {code}"))),
        };
        Ok(found)
    }

    pub fn samples(self) -> usize {
        match self {
            Self::MinIsWhite | Self::MinIsBlack | Self::Palette => 1,
            Self::Rgb | Self::YCbCr | Self::CieLab | Self::IccLab => 3,
            Self::Cmyk => 4,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Predictor {
    None,
    /// Each sample is less that of the pixel to its left.
    Horizontal,
    /// A row's bytes are sorted by significance, and then each is less the one a pixel before it.
    FloatingPoint,
}

pub(super) struct Page<'a> {
    pub directory: &'a Directory<'a>,
    /// As stored, before the orientation is applied.
    pub size: [usize; 2],
    /// Of a pixel.
    pub samples: usize,
    /// Of a sample.
    pub bits: usize,
    pub format: SampleFormat,
    pub photometric: Photometric,
    pub compression: Compression,
    pub predictor: Predictor,
    /// How many samples of a pixel lie together: all, or one if each has its own plane.
    pub interleaved: usize,
    /// Of a strip or a tile.
    pub chunk_size: [usize; 2],
    /// The pixels that share their chroma in the decompressed data.
    pub subsampling: [usize; 2],
    /// Of each chunk, by columns, then rows, then planes.
    pub offsets: Vec<u64>,
    pub lengths: Vec<u64>,
    /// How many rows of a fax were found damaged as it was decoded.
    pub mended_rows: AtomicUsize,
}

impl<'a> Page<'a> {
    pub fn of(directory: &'a Directory<'a>) -> Result<Self> {
        let number = |tag: Tag, default: u64| Ok::<u64, Error>(directory.number(tag)?.unwrap_or(default));
        let size = directory.size().map(|side| u32::try_from(side).unwrap_or(u32::MAX));
        Photo::check_size(size)?;
        let size = size.map(|side| side as usize);
        let samples = match number(Tag::SamplesPerPixel, 1)? {
            count @ 1..=0xffff => count as usize,
            count => return Err(damaged(format_args!("a pixel has {count} samples"))),
        };
        if number(Tag::ImageDepth, 1)? > 1 {
            return Err(unsupported("several slices in one page (ImageDepth)"));
        }
        let compression = Compression::of(directory)?;
        let (bits, format) = sample_type(directory, samples)?;
        let photometric = Photometric::of(directory, samples, compression)?;
        let predictor = match if compression.takes_predictor() { number(Tag::Predictor, 1)? } else { 1 } {
            0 | 1 => Predictor::None,
            2 => Predictor::Horizontal,
            3 if bits.is_multiple_of(8) => Predictor::FloatingPoint,
            code => return Err(unsupported(format_args!("predictor {code}"))),
        };
        let interleaved = if number(Tag::PlanarConfiguration, 1)? == 2 { 1 } else { samples };
        let mut page = Self {
            directory,
            size,
            samples,
            bits,
            format,
            photometric,
            compression,
            predictor,
            interleaved,
            chunk_size: chunk_size(directory, size)?,
            subsampling: [1; 2],
            offsets: Vec::new(),
            lengths: Vec::new(),
            mended_rows: AtomicUsize::new(0),
        };
        page.subsampling = page.find_subsampling()?;
        page.locate_chunks()?;
        Ok(page)
    }

    fn find_subsampling(&self) -> Result<[usize; 2]> {
        let is_jpeg = self.compression == Compression::Jpeg;
        if self.photometric != Photometric::YCbCr || is_jpeg && self.interleaved > 1 {
            return Ok([1; 2]);
        }
        let is_plain = (self.bits, self.samples, self.interleaved) == (8, 3, 3);
        match self.directory.numbers(Tag::YCbCrSubsampling, 2)?[..] {
            [1, 1] => Ok([1; 2]),
            _ if !is_plain || self.predictor != Predictor::None => {
                Err(unsupported("subsampled YCbCr that is planar, deep, predicted or with alpha"))
            }
            [] => Ok([2; 2]),
            [across @ (1 | 2 | 4), down @ (1 | 2 | 4)] => Ok([across as usize, down as usize]),
            _ => Err(damaged("its YCbCr subsampling is not 1, 2 or 4")),
        }
    }

    fn locate_chunks(&mut self) -> Result<()> {
        let [across, down] = self.chunk_counts();
        let (directory, count) = (self.directory, (across * down).saturating_mul(self.planes()));
        // The first tiled files used the fields of strips.
        let either =
            |tiles, strips| directory.numbers(if directory.has(tiles) { tiles } else { strips }, count);
        self.offsets = either(Tag::TileOffsets, Tag::StripOffsets)?;
        self.lengths = either(Tag::TileByteCounts, Tag::StripByteCounts)?;
        if self.offsets.len() < count {
            return Err(damaged(format_args!(
                "it has {} of its {count} strips or tiles",
                self.offsets.len()
            )));
        }
        // Where the lengths are missing, or a writer left its one strip's as a guess, a chunk ends at the next.
        let is_guess = count == 1 && (self.lengths == [0] || self.compression == Compression::None);
        if self.lengths.len() < count || is_guess && self.offsets != [0] {
            let mut starts = self.offsets.clone();
            starts.sort_unstable();
            let end = |offset| starts.get(starts.partition_point(|&start| start <= offset)).copied();
            let length = |&offset: &u64| end(offset).unwrap_or(u64::MAX) - offset;
            self.lengths = self.offsets.iter().map(length).collect();
        }
        Ok(())
    }

    /// Strips or tiles across and down one plane.
    pub fn chunk_counts(&self) -> [usize; 2] {
        [0, 1].map(|axis| self.size[axis].div_ceil(self.chunk_size[axis]))
    }

    pub fn planes(&self) -> usize {
        self.samples / self.interleaved
    }

    /// Of a decompressed chunk's row.
    pub fn row_bytes(&self) -> usize {
        (self.chunk_size[0] * self.interleaved * self.bits).div_ceil(8)
    }

    /// The narrowest type that holds a sample.
    pub fn scalar(&self) -> Scalar {
        match (self.format, self.bits) {
            (SampleFormat::Float, 64) => Scalar::F64,
            (SampleFormat::Float, _) => Scalar::F32,
            (SampleFormat::Signed, ..=8) => Scalar::I8,
            (SampleFormat::Signed, ..=16) => Scalar::I16,
            (SampleFormat::Signed, ..=32) => Scalar::I32,
            (SampleFormat::Signed, _) => Scalar::I64,
            (SampleFormat::Unsigned, ..=8) => Scalar::U8,
            (SampleFormat::Unsigned, ..=16) => Scalar::U16,
            (SampleFormat::Unsigned, ..=32) => Scalar::U32,
            (SampleFormat::Unsigned, _) => Scalar::U64,
        }
    }

    /// A sample with all its bits set.
    pub fn mask(&self) -> u64 {
        u64::MAX >> (64 - self.bits)
    }
}

/// The bits and the format that all samples share.
fn sample_type(directory: &Directory, samples: usize) -> Result<(usize, SampleFormat)> {
    let shared = |tag: Tag| match &directory.numbers(tag, samples)?[..] {
        [] => Ok(1),
        [first, rest @ ..] if rest.iter().all(|other| other == first) => Ok(*first),
        _ => Err(unsupported("channels of different depths or types")),
    };
    match (shared(Tag::BitsPerSample)?, shared(Tag::SampleFormat)?) {
        (bits @ (1..=32 | 64), 1 | 4) => Ok((bits as usize, SampleFormat::Unsigned)),
        (bits @ (1..=32 | 64), 2) => Ok((bits as usize, SampleFormat::Signed)),
        (bits @ (16 | 24 | 32 | 64), 3) => Ok((bits as usize, SampleFormat::Float)),
        (_, 5 | 6) => Err(unsupported("complex numbers")),
        (bits, format) => Err(unsupported(format_args!("samples of {bits} bits in format {format}"))),
    }
}

fn chunk_size(directory: &Directory, [width, height]: [usize; 2]) -> Result<[usize; 2]> {
    match (directory.number(Tag::TileWidth)?, directory.number(Tag::TileLength)?) {
        (None, None) => {
            let rows = directory.number(Tag::RowsPerStrip)?.filter(|&rows| rows > 0);
            Ok([width, rows.map_or(height, |rows| rows.min(height as u64) as usize)])
        }
        (Some(across @ 1..=MAX_TILE_SIDE), Some(down @ 1..=MAX_TILE_SIDE)) => {
            Ok([across as usize, down as usize])
        }
        _ => Err(damaged("the size of its tiles is missing or out of range")),
    }
}

//! From the stored bytes of a strip or a tile to its rows.

use std::borrow::Cow;
use std::io::{Cursor, ErrorKind, Read};
use std::sync::atomic::Ordering;

use weezl::{BitOrder, LzwStatus};
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use super::super::tag::Tag;
use super::directory::Directory;
use super::fax::{self, FaxCoding};
use super::page::Page;
use super::{damaged, unsupported};
use crate::base::error::{Error, Result, invalid, zeroed};

/// What memory is asked for here.
const CHUNK: &str = "a strip or a tile";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Compression {
    None,
    PackBits,
    Lzw,
    Deflate,
    Zstd,
    Jpeg,
    Webp,
    Fax(FaxCoding),
}

impl Compression {
    pub fn of(directory: &Directory) -> Result<Self> {
        let code = directory.number(Tag::Compression)?.unwrap_or(1);
        let name = match code {
            0 | 1 => return Ok(Self::None),
            2 => return Ok(Self::Fax(FaxCoding::ModifiedHuffman)),
            3 if directory.number(Tag::T4Options)?.unwrap_or(0) & 1 == 0 => {
                return Ok(Self::Fax(FaxCoding::Group3));
            }
            3 => return Ok(Self::Fax(FaxCoding::Group3Mixed)),
            4 => return Ok(Self::Fax(FaxCoding::Group4)),
            5 => return Ok(Self::Lzw),
            7 => return Ok(Self::Jpeg),
            8 | 32946 => return Ok(Self::Deflate),
            32773 => return Ok(Self::PackBits),
            34926 | 50000 => return Ok(Self::Zstd),
            34927 | 50001 => return Ok(Self::Webp),
            6 => "old-style JPEG",
            9 | 10 | 34661 => "JBIG",
            32766 => "NeXT",
            32771 => "word-aligned fax",
            32809 => "ThunderScan",
            32909 => "PixarLog",
            34676 | 34677 => "LogLuv",
            34887 => "LERC",
            34925 => "LZMA",
            33003..=33005 | 34712 => return Err(beyond_libtiff("JPEG 2000")),
            34933 => return Err(beyond_libtiff("PNG")),
            22610 | 34934 => return Err(beyond_libtiff("JPEG XR")),
            50002 | 52546 => return Err(beyond_libtiff("JPEG XL")),
            _ => return Err(beyond_libtiff(&format!("unknown ({code})"))),
        };
        Err(unsupported(format_args!("{name} compression")))
    }

    /// Other codecs ignore the field, which some writers leave in.
    pub fn takes_predictor(self) -> bool {
        matches!(self, Self::PackBits | Self::Lzw | Self::Deflate | Self::Zstd)
    }
}

/// For a codec that ImageMagick lacks too.
fn beyond_libtiff(name: &str) -> Error {
    invalid!(
        "a TIFF with {name} compression is not read; decompress it with Python's tifffile and imagecodecs, \
         as by `imwrite('OUT.tif', imread('IN.tif'))`"
    )
}

/// The first `rows` of a chunk, each of [`Page::row_bytes`]. `None` for a chunk that a sparse file omits.
pub(super) fn read_chunk<'a>(page: &Page<'a>, index: usize, rows: usize) -> Result<Option<Cow<'a, [u8]>>> {
    let (file, offset, stored) = (page.directory.file, page.offsets[index], page.lengths[index]);
    if offset == 0 {
        return if stored == 0 { Ok(None) } else { Err(damaged("a strip or a tile has no place in it")) };
    }
    let [across, down] = page.subsampling;
    let length = match page.subsampling {
        [1, 1] => rows * page.row_bytes(),
        _ => rows.div_ceil(down) * page.chunk_size[0].div_ceil(across) * (across * down + 2),
    };
    let stored = match page.compression {
        Compression::None => stored.min(length as u64),
        // Its decoder would fill in what is missing.
        Compression::Jpeg if stored < u64::MAX - offset => stored,
        _ => stored.min(file.length.saturating_sub(offset)),
    };
    let mut data = file.read(offset, stored)?;
    if page.directory.number(Tag::FillOrder)? == Some(2) && page.compression != Compression::Jpeg {
        data.to_mut().iter_mut().for_each(|byte| *byte = byte.reverse_bits());
    }
    let filled = |fill: &dyn Fn(&mut [u8]) -> Result<()>| {
        let mut out = zeroed(length, CHUNK)?;
        fill(&mut out).map(|()| Cow::Owned(out))
    };
    let bytes = match page.compression {
        Compression::None if data.len() < length => return Err(too_short()),
        Compression::None => data,
        Compression::PackBits => filled(&|out| unpack_bits(&data, out).ok_or_else(too_short))?,
        Compression::Lzw => filled(&|out| lzw(&data, out))?,
        Compression::Deflate => {
            filled(&|out| inflate(&data, out, (page.chunk_size[1] - rows) * page.row_bytes()))?
        }
        Compression::Zstd => filled(&|out| zstd(&data, out))?,
        Compression::Jpeg => filled(&|out| jpeg(page, &data, out))?,
        Compression::Webp => filled(&|out| webp(page, &data, out))?,
        Compression::Fax(_) if page.bits * page.interleaved != 1 => {
            return Err(damaged("it has fax codes, and more than one bit a pixel"));
        }
        Compression::Fax(coding) => filled(&|out| {
            page.mended_rows
                .fetch_add(fax::decode(&data, coding, page.chunk_size[0], out)?, Ordering::Relaxed);
            Ok(())
        })?,
    };
    if page.subsampling == [1, 1] { Ok(Some(bytes)) } else { Ok(Some(upsample(page, &bytes, rows)?.into())) }
}

fn too_short() -> Error {
    damaged("a strip or a tile has too little data")
}

fn unpack_bits(mut data: &[u8], mut out: &mut [u8]) -> Option<()> {
    while !out.is_empty() {
        match *data.split_off_first()? {
            128 => {}
            header @ ..128 => {
                let count = out.len().min(usize::from(header) + 1);
                out.split_off_mut(..count)?.copy_from_slice(data.split_off(..count)?);
            }
            header => {
                let count = out.len().min(257 - usize::from(header));
                out.split_off_mut(..count)?.fill(*data.split_off_first()?);
            }
        }
    }
    Some(())
}

fn lzw(mut data: &[u8], mut out: &mut [u8]) -> Result<()> {
    // Before TIFF 6, codes had their low bit first. The first one, which clears the table, shows it.
    let configuration = match data {
        [0, second, ..] if second & 1 == 1 => weezl::decode::Configuration::new(BitOrder::Lsb, 8),
        _ => weezl::decode::Configuration::with_tiff_size_switch(BitOrder::Msb, 8),
    };
    let mut decoder = configuration.with_yield_on_full_buffer(true).build();
    while !out.is_empty() {
        let step = decoder.decode_bytes(data, out);
        (data, out) = (&data[step.consumed_in..], &mut out[step.consumed_out..]);
        let is_stuck = step.consumed_in + step.consumed_out == 0;
        match step.status {
            _ if out.is_empty() => {}
            Err(cause) => return Err(damaged(cause)),
            Ok(LzwStatus::Done) => return Err(too_short()),
            Ok(LzwStatus::NoProgress) if is_stuck => return Err(too_short()),
            Ok(_) => {}
        }
    }
    Ok(())
}

/// `padding` is how many bytes the rows past the picture have. The checksum follows them.
fn inflate(data: &[u8], out: &mut [u8], padding: usize) -> Result<()> {
    let mut decoder = flate2::bufread::ZlibDecoder::new(data);
    decoder.read_exact(out).map_err(damaged)?;
    match std::io::copy(&mut decoder.take(padding.min(1 << 24) as u64 + 1), &mut std::io::sink()) {
        Err(cause) if cause.kind() != ErrorKind::UnexpectedEof => Err(damaged(cause)),
        _ => Ok(()),
    }
}

fn zstd(data: &[u8], out: &mut [u8]) -> Result<()> {
    ruzstd::decoding::StreamingDecoder::new(data).map_err(damaged)?.read_exact(out).map_err(damaged)
}

/// Gives the components as they are. The page's fields say what they mean, whatever the stream's markers do.
fn jpeg(page: &Page, data: &[u8], out: &mut [u8]) -> Result<()> {
    if page.bits != 8 {
        return Err(beyond_libtiff(&format!("{}-bit JPEG", page.bits)));
    }
    let tables = page.directory.bytes(Tag::JpegTables)?;
    let stream = match (tables.strip_suffix(b"\xff\xd9"), data.strip_prefix(b"\xff\xd8")) {
        (Some(tables), Some(scan)) => Cow::Owned([tables, scan].concat()),
        _ => Cow::Borrowed(data),
    };
    let options = DecoderOptions::default().set_max_width(usize::MAX).set_max_height(usize::MAX);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(&stream[..]), options);
    let fail = |cause: zune_jpeg::errors::DecodeErrors| damaged(cause.to_string().trim());
    decoder.decode_headers().map_err(fail)?;
    let info = decoder.info().ok_or_else(too_short)?;
    let space = match (info.components, decoder.input_colorspace()) {
        (1, _) => ColorSpace::Luma,
        (2, _) => ColorSpace::LumaA,
        (3, Some(ColorSpace::YCbCr | ColorSpace::YCCK)) => ColorSpace::YCbCr,
        (3, _) => ColorSpace::RGB,
        (4, Some(space)) => space,
        (count, _) => return Err(unsupported(format_args!("JPEG compression of {count} channels"))),
    };
    if usize::from(info.components) != page.interleaved {
        return Err(damaged("its JPEG data has another number of channels"));
    }
    decoder.set_options(options.jpeg_set_out_colorspace(space));
    let size = [info.width, info.height].map(usize::from);
    paste(page, size, page.interleaved, out, |pixels| decoder.decode_into(pixels).map_err(fail))
}

fn webp(page: &Page, data: &[u8], out: &mut [u8]) -> Result<()> {
    let mut decoder = image_webp::WebPDecoder::new(Cursor::new(data)).map_err(damaged)?;
    if page.bits != 8 || !matches!(page.interleaved, 3 | 4) {
        return Err(damaged("it has WebP data, and is not RGB of 8 bits"));
    }
    let ((width, height), channels) = (decoder.dimensions(), 3 + usize::from(decoder.has_alpha()));
    let size = [width as usize, height as usize];
    paste(page, size, channels, out, |pixels| decoder.read_image(pixels).map_err(damaged))
}

/// Fills a chunk from a picture that `decode` gives. Alpha that the picture lacks is opaque.
fn paste(
    page: &Page,
    [width, height]: [usize; 2],
    channels: usize,
    out: &mut [u8],
    decode: impl FnOnce(&mut [u8]) -> Result<()>,
) -> Result<()> {
    let [chunk_width, chunk_height] = page.chunk_size;
    // Writers may pad it to whole blocks.
    let is_wide_enough = width >= chunk_width.min(page.size[0]);
    let fits = width <= chunk_width + 32 && height <= chunk_height.max(page.size[1]) + 32;
    if !is_wide_enough || !fits || height < out.len() / page.row_bytes() {
        return Err(damaged(format_args!("a strip or a tile has {width}×{height} pixels")));
    }
    let mut pixels = zeroed(width * height * channels, CHUNK)?;
    decode(&mut pixels)?;
    for (out, row) in out.chunks_exact_mut(page.row_bytes()).zip(pixels.chunks_exact(width * channels)) {
        if channels == page.interleaved {
            let length = out.len().min(row.len());
            out[..length].copy_from_slice(&row[..length]);
            continue;
        }
        for (out, pixel) in out.chunks_exact_mut(page.interleaved).zip(row.chunks_exact(channels)) {
            out.fill(u8::MAX);
            out[..3].copy_from_slice(&pixel[..3]);
        }
    }
    Ok(())
}

/// Rows of Y, Cb and Cr from blocks, each of which has the Y of its pixels and then their Cb and Cr.
fn upsample(page: &Page, blocks: &[u8], rows: usize) -> Result<Vec<u8>> {
    let ([across, down], width) = (page.subsampling, page.chunk_size[0]);
    let mut out = zeroed(rows * width * 3, CHUNK)?;
    for (at, pixel) in out.as_chunks_mut().0.iter_mut().enumerate() {
        let (x, y, lumas) = (at % width, at / width, across * down);
        let block = &blocks[(y / down * width.div_ceil(across) + x / across) * (lumas + 2)..];
        *pixel = [block[y % down * across + x % across], block[lumas], block[lumas + 1]];
    }
    Ok(out)
}

//! The blocks of one part of an OpenEXR file, as lines of floats.
//!
//! The crate's readers refuse a file with a subsampled channel or a deep part, so its decompressors are
//! called directly.

use std::io::{Cursor, Seek};

use exr::block::chunk::{Chunk, CompressedBlock};
use exr::meta::MetaData;
use exr::meta::attribute::{ChannelDescription, ChannelList, IntegerBounds, SampleType};
use exr::meta::header::Header;
use exr::prelude::{Compression, Vec2, f16};

use super::{CONVERSION, explain};
use crate::base::error::{Result, invalid};
use crate::formats::photo::raster::damaged;

pub(super) struct ExrFile<'a> {
    bytes: &'a [u8],
    pub metadata: MetaData,
    /// Where the parts' tables of offsets start.
    tables: usize,
}

/// Some rows of the data window, or a tile of it.
pub(super) struct Block {
    /// From the data window's corner.
    pub bounds: IntegerBounds,
    /// For each row, each channel that is sampled in it.
    bytes: Vec<u8>,
}

/// The rows of a block in which a channel has samples.
fn sampled_rows(channel: &ChannelDescription, bounds: IntegerBounds) -> impl Iterator<Item = usize> {
    let (top, step) = (bounds.position.y() as usize, channel.sampling.y());
    (top..top + bounds.size.height()).filter(move |y| y % step == 0)
}

fn line_bytes(channel: &ChannelDescription, bounds: IntegerBounds) -> usize {
    bounds.size.width() / channel.sampling.x() * channel.sample_type.bytes_per_sample()
}

fn is_subsampled(header: &Header) -> bool {
    header.channels.list.iter().any(|channel| channel.sampling != Vec2(1, 1))
}

impl<'a> ExrFile<'a> {
    pub fn parse(bytes: &'a [u8]) -> Result<Self> {
        let mut input = Cursor::new(bytes);
        let metadata = MetaData::read_from_buffered(&mut input, false).map_err(explain)?;
        Ok(Self { bytes, metadata, tables: input.stream_position().map_err(damaged)? as usize })
    }

    /// Fails for a part whose header contradicts itself.
    pub fn check(&self, part: usize) -> Result<()> {
        let mut header = self.metadata.headers[part].clone();
        let (Vec2(width, height), is_tiled) = (header.layer_size, header.blocks.has_tiles());
        for channel in &mut header.channels.list {
            let Vec2(across, down) = std::mem::replace(&mut channel.sampling, Vec2(1, 1));
            let divides = width.checked_rem(across) == Some(0) && height.checked_rem(down) == Some(0);
            if !divides || is_tiled && across * down > 1 {
                return Err(damaged("a channel's sampling does not fit the picture"));
            }
        }
        header.validate(false, &mut false, false).map_err(explain)
    }

    /// The offsets of a part's blocks at full resolution, which come before those of its mip levels.
    pub fn offsets(&self, part: usize) -> Result<&'a [[u8; 8]]> {
        let headers = &self.metadata.headers;
        let before =
            headers[..part].iter().fold(0, |sum: usize, header| sum.saturating_add(header.chunk_count));
        let (size, block) = (headers[part].layer_size, headers[part].max_block_pixel_size());
        let count =
            size.width().div_ceil(block.width().max(1)) * size.height().div_ceil(block.height().max(1));
        let offsets =
            self.bytes[self.tables..].as_chunks().0.get(before..).and_then(|rest| rest.get(..count));
        offsets.ok_or_else(|| damaged("its table of blocks is incomplete"))
    }

    pub fn block(&self, part: usize, offset: [u8; 8]) -> Result<Block> {
        let start = usize::try_from(u64::from_le_bytes(offset)).ok().filter(|&start| start > self.tables);
        let mut input =
            start.and_then(|start| self.bytes.get(start..)).ok_or_else(|| damaged("a block is missing"))?;
        let (chunk, header) =
            (Chunk::read(&mut input, &self.metadata).map_err(explain)?, &self.metadata.headers[part]);
        let place = header.get_block_data_indices(&chunk.compressed_block).map_err(explain)?;
        let packed = match chunk.compressed_block {
            _ if chunk.layer_index != part || place.level_index != Vec2(0, 0) => None,
            CompressedBlock::ScanLine(block) => Some(block.compressed_pixels_le),
            CompressedBlock::Tile(block) => Some(block.compressed_pixels_le),
            _ => None,
        };
        let packed = packed.ok_or_else(|| damaged("a block is out of place"))?;
        let bounds = header.get_absolute_block_pixel_coordinates(place).map_err(explain)?;
        bounds.validate(Some(header.layer_size)).map_err(explain)?;
        let bytes = match is_subsampled(header) {
            true => decompress_subsampled(header, packed, bounds)?,
            false => decompress(header, packed, bounds)?,
        };
        Ok(Block { bounds, bytes })
    }
}

fn decompress(header: &Header, packed: Vec<u8>, bounds: IntegerBounds) -> Result<Vec<u8>> {
    header.compression.decompress_image_section_from_le(header, packed, bounds, false).map_err(explain)
}

fn decompress_subsampled(header: &Header, packed: Vec<u8>, bounds: IntegerBounds) -> Result<Vec<u8>> {
    let plane_bytes = |channel| sampled_rows(channel, bounds).count() * line_bytes(channel, bounds);
    let (total, area) = (header.channels.list.iter().map(plane_bytes).sum::<usize>(), bounds.size.area());
    match header.compression {
        // A block that would not shrink is stored as it is.
        _ if packed.len() == total => Ok(packed),
        Compression::B44 | Compression::B44A => decompress_b44_by_channel(header, &packed, bounds),
        // The crate expects a whole number of bytes for each pixel, which luminance and chroma have on average.
        _ if total.is_multiple_of(area) => {
            let mut header = header.clone();
            header.channels.bytes_per_pixel = total / area;
            decompress(&header, packed, bounds)
        }
        _ => Err(invalid!("its channels are subsampled in a way that frond does not read; {CONVERSION}")),
    }
}

/// B44 stores one channel after another, and the crate misjudges the length of a subsampled one.
fn decompress_b44_by_channel(header: &Header, mut packed: &[u8], bounds: IntegerBounds) -> Result<Vec<u8>> {
    let (mut lines, mut alone) = (Vec::new(), header.clone());
    for channel in &header.channels.list {
        let rows: Vec<usize> = sampled_rows(channel, bounds).collect();
        let size = Vec2(bounds.size.width() / channel.sampling.x(), rows.len());
        let whole = size.area() * channel.sample_type.bytes_per_sample();
        // A square of 4×4 halves takes 14 bytes, or 3 if it is flat.
        let skip_square = |at: usize, _| {
            at + if packed.get(at + 2).is_some_and(|&shift| shift >= 13 << 2) { 3 } else { 14 }
        };
        let length = match channel.sample_type {
            SampleType::F16 => (0..size.width().div_ceil(4) * size.height().div_ceil(4)).fold(0, skip_square),
            SampleType::F32 | SampleType::U32 => whole,
        };
        let mut own = packed.split_off(..length).ok_or_else(|| damaged("a block is too short"))?.to_vec();
        if channel.sample_type == SampleType::F16 && length == whole {
            // At this length it would be taken for uncompressed.
            own.push(0);
        }
        let unsampled = ChannelDescription { sampling: Vec2(1, 1), ..channel.clone() };
        alone.channels = ChannelList::new([unsampled].into_iter().collect());
        let plane = decompress(&alone, own, IntegerBounds::from_dimensions(size))?;
        lines.extend(
            rows.into_iter().zip(plane.chunks_exact(line_bytes(channel, bounds)).map(<[u8]>::to_vec)),
        );
    }
    lines.sort_by_key(|(row, _)| *row);
    Ok(lines.into_iter().flat_map(|(_, line)| line).collect())
}

impl Block {
    /// Each line's row in the data window, its channel's place in `channels`, and its samples.
    pub fn lines<'a>(
        &'a self,
        channels: &'a [ChannelDescription],
    ) -> impl Iterator<Item = (usize, usize, impl Iterator<Item = f32>)> {
        let (top, mut rest) = (self.bounds.position.y() as usize, &self.bytes[..]);
        let places =
            (top..top + self.bounds.size.height()).flat_map(|y| (0..channels.len()).map(move |at| (y, at)));
        places.filter(|&(y, at)| y % channels[at].sampling.y() == 0).map(move |(y, at)| {
            let (line, kind) =
                (rest.split_off(..line_bytes(&channels[at], self.bounds)), channels[at].sample_type);
            let value = move |bytes: &[u8]| match kind {
                SampleType::F16 => f16::from_bits(bytemuck::pod_read_unaligned(bytes)).to_f32(),
                SampleType::F32 => bytemuck::pod_read_unaligned(bytes),
                SampleType::U32 => bytemuck::pod_read_unaligned::<u32>(bytes) as f32,
            };
            (y, at, line.unwrap_or_default().chunks_exact(kind.bytes_per_sample()).map(value))
        })
    }
}

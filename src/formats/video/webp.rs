//! Animated WebP: lossless frames of 8 bits, each whole.

use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};

use image::ExtendedColorType;
use image::codecs::webp::WebPEncoder;

use super::gather::FrameEncoder;
use super::schedule::Schedule;
use crate::formats::picture::PixelLayout;

/// The bytes before a file's first chunk, and before a frame's.
pub(super) const RIFF_HEADER: usize = 12;
pub(super) const FRAME_HEADER: usize = 16;

/// Flags of a file.
pub(super) const ALPHA: u8 = 0x10;
const ANIMATION: u8 = 0x02;

/// Flags of a frame.
pub(super) const DISPOSES: u8 = 0x01;
pub(super) const REPLACES: u8 = 0x02;

/// Browsers slow down a frame of fewer milliseconds.
pub(super) const MIN_DELAY: u32 = 11;
const MAX_DELAY: u32 = (1 << 24) - 1;

fn chunk(out: &mut impl Write, name: &[u8; 4], parts: &[&[u8]]) -> io::Result<()> {
    let length: usize = parts.iter().map(|part| part.len()).sum();
    out.write_all([*name, (length as u32).to_le_bytes()].as_flattened())?;
    parts.iter().try_for_each(|part| out.write_all(part))
}

fn three_bytes(number: u32) -> [u8; 3] {
    let [low, middle, high, _] = number.to_le_bytes();
    [low, middle, high]
}

/// The start of a file in the extended format, which `rest` bytes follow.
pub(super) fn write_header(out: &mut impl Write, flags: u8, size: [u32; 2], rest: u32) -> io::Result<()> {
    out.write_all([*b"RIFF", rest.saturating_add(22).to_le_bytes(), *b"WEBP"].as_flattened())?;
    chunk(out, b"VP8X", &[&[flags, 0, 0, 0], size.map(|side| three_bytes(side - 1)).as_flattened()])
}

pub(super) struct WebpWriter {
    out: BufWriter<File>,
    size: [u32; 2],
}

impl WebpWriter {
    pub fn new(mut out: BufWriter<File>, layout: PixelLayout, schedule: &Schedule) -> io::Result<Self> {
        write_header(&mut out, ANIMATION | if layout.has_alpha() { ALPHA } else { 0 }, layout.size, 0)?;
        chunk(&mut out, b"ANIM", &[&[0; 4], &schedule.pacing.plays.to_le_bytes()])?;
        Ok(Self { out, size: layout.size })
    }
}

impl FrameEncoder for WebpWriter {
    fn write(&mut self, pixels: &[[u8; 4]], milliseconds: u32) -> io::Result<()> {
        let ([width, height], mut still) = (self.size, Vec::new());
        let encoder = WebPEncoder::new_lossless(&mut still);
        encoder
            .encode(pixels.as_flattened(), width, height, ExtendedColorType::Rgba8)
            .map_err(io::Error::other)?;
        let head = [0, 0, width - 1, height - 1, milliseconds.min(MAX_DELAY)].map(three_bytes);
        chunk(&mut self.out, b"ANMF", &[head.as_flattened(), &[REPLACES], &still[RIFF_HEADER..]])
    }

    fn finish(mut self) -> io::Result<()> {
        let too_long = |_| io::Error::other("a WebP holds at most 4 GB; write a video, or numbered frames");
        let length = u32::try_from(self.out.stream_position()? - 8).map_err(too_long)?;
        self.out.seek(io::SeekFrom::Start(4))?;
        self.out.write_all(&length.to_le_bytes())?;
        self.out.flush()
    }
}

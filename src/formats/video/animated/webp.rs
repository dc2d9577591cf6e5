//! The frames of an animated WebP. `image` decodes each as a still picture, since its own compositing clears the
//! whole canvas where it should clear one frame's rectangle.

use std::io::{self, BufRead, Cursor, Read, Seek};

use image::DynamicImage;
use image::codecs::webp::WebPDecoder;

use super::canvas::{Disposal, Patch, widened};
use super::{FileInput, Header, Opened, PatchDecoder, damaged};
use crate::base::error::Result;
use crate::base::memory;
use crate::formats::detect::{PictureInput, picture_input};
use crate::formats::video::footage::check_frame_memory;
use crate::formats::video::webp::{self, ALPHA, DISPOSES, FRAME_HEADER, REPLACES, RIFF_HEADER};
use crate::picture::PixelFormat;

/// The chunks of a RIFF file.
struct Chunks<R> {
    input: R,
    /// Where the next starts, and where the last ends.
    next: u64,
    end: u64,
}

impl<R: BufRead + Seek> Chunks<R> {
    fn new(input: R) -> io::Result<Self> {
        let mut chunks = Self { input, next: 0, end: u64::MAX };
        let length = chunks.advance()?.map_or(0, |(_, length)| length);
        Ok(Self { next: RIFF_HEADER as u64, end: 8 + u64::from(length), ..chunks })
    }

    /// The next chunk's name and length. The input is then at its contents.
    fn advance(&mut self) -> io::Result<Option<([u8; 4], u32)>> {
        if self.next + 8 > self.end {
            return Ok(None);
        }
        let mut head = [[0; 4]; 2];
        self.input.seek(io::SeekFrom::Start(self.next))?;
        self.input.read_exact(head.as_flattened_mut())?;
        let length = u32::from_le_bytes(head[1]);
        self.next += 8 + u64::from(length).next_multiple_of(2);
        Ok(Some((head[0], length)))
    }

    fn contents(&mut self, length: u32) -> Result<Vec<u8>> {
        memory::check(2 * u64::from(length), "a frame")?;
        let mut bytes = Vec::new();
        self.input.by_ref().take(length.into()).read_to_end(&mut bytes).map_err(damaged)?;
        if bytes.len() == length as usize { Ok(bytes) } else { Err(damaged("it ends within a chunk")) }
    }
}

/// A number of 24 bits.
fn number(bytes: &[u8], at: usize) -> u32 {
    u32::from_le_bytes([bytes[at], bytes[at + 1], bytes[at + 2], 0])
}

pub(super) fn has_several_frames(input: PictureInput) -> bool {
    let Ok(mut chunks) = Chunks::new(input) else { return false };
    std::iter::from_fn(|| chunks.advance().ok()?).filter(|(name, _)| name == b"ANMF").nth(1).is_some()
}

pub(super) fn open(input: FileInput) -> Result<Opened> {
    let mut chunks = Chunks::new(input).map_err(damaged)?;
    let mut header = Header { size: [0; 2], format: PixelFormat::Eight, plays: 0, rounding: 0.000_51 };
    while let Some((name, length)) = chunks.advance().map_err(damaged)? {
        match (&name, &chunks.contents(length)?[..]) {
            (b"VP8X", bytes) if bytes.len() >= 10 => header.size = [4, 7].map(|at| number(bytes, at) + 1),
            (b"ANIM", &[_, _, _, _, low, high, ..]) => {
                header.plays = u16::from_le_bytes([low, high]);
                return Ok((header, Box::new(chunks)));
            }
            _ => {}
        }
    }
    Err(damaged("it announces no frames"))
}

/// The pixels of a frame's chunks.
fn decode(chunks: &[u8], size: [u32; 2]) -> Result<Vec<u8>> {
    let mut still = Vec::new();
    let flags = if chunks.starts_with(b"VP8 ") { 0 } else { ALPHA };
    webp::write_header(&mut still, flags, size, chunks.len() as u32).map_err(damaged)?;
    still.extend(chunks);
    let decoder = WebPDecoder::new(picture_input(Cursor::new(still))).map_err(damaged)?;
    Ok(DynamicImage::from_decoder(decoder).map_err(damaged)?.into_rgba8().into_raw())
}

impl PatchDecoder for Chunks<FileInput> {
    fn next_patch(&mut self) -> Result<Option<Patch>> {
        let frame = loop {
            match self.advance().map_err(damaged)? {
                Some((name, length)) if name == *b"ANMF" => break self.contents(length)?,
                Some(_) => {}
                None => return Ok(None),
            }
        };
        let (head, chunks) =
            frame.split_at_checked(FRAME_HEADER).ok_or_else(|| damaged("a frame is empty"))?;
        let (size, flags) = ([6, 9].map(|at| number(head, at) + 1), head[15]);
        check_frame_memory(size, PixelFormat::Sixteen)?;
        Ok(Some(Patch {
            origin: [0, 3].map(|at| 2 * number(head, at)),
            size,
            pixels: widened(&decode(chunks, size)?),
            blends: flags & REPLACES == 0,
            disposal: if flags & DISPOSES == 0 { Disposal::Keep } else { Disposal::Clear },
            delay: [number(head, 12), 1000],
        }))
    }
}

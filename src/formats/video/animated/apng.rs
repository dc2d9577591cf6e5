//! The frames of an APNG, at any depth.

use png::{BitDepth, BlendOp, Decoder, DisposeOp, Limits, OutputInfo, Reader, Transformations};

use super::canvas::{Disposal, Patch, Rgba16};
use super::{FileInput, Header, Opened, PatchDecoder, damaged};
use crate::base::error::{Result, zeroed};
use crate::formats::detect::PictureInput;
use crate::picture::PixelFormat;

struct ApngFrames {
    reader: Reader<FileInput>,
    remaining: u32,
    /// Whether the next picture is the one for programs that know no APNG, and no frame.
    is_at_poster: bool,
}

pub(super) fn has_several_frames(input: PictureInput) -> bool {
    let reader = Decoder::new(input).read_info();
    reader.is_ok_and(|reader| reader.info().animation_control.is_some_and(|control| control.num_frames > 1))
}

pub(super) fn open(input: FileInput) -> Result<Opened> {
    let mut decoder = Decoder::new_with_limits(input, Limits { bytes: usize::MAX });
    decoder.set_transformations(Transformations::EXPAND);
    decoder.set_ignore_text_chunk(true);
    let reader = decoder.read_info().map_err(damaged)?;
    let info = reader.info();
    let control = info.animation_control.ok_or_else(|| damaged("it announces no frames"))?;
    let header = Header {
        size: [info.width, info.height],
        format: if info.bit_depth == BitDepth::Sixteen { PixelFormat::Sixteen } else { PixelFormat::Eight },
        plays: control.num_plays.try_into().unwrap_or(u16::MAX),
        rounding: 0.000_51,
    };
    let is_at_poster = info.frame_control.is_none();
    Ok((header, Box::new(ApngFrames { reader, remaining: control.num_frames, is_at_poster })))
}

fn pixels(bytes: &[u8], stored: &OutputInfo) -> Vec<Rgba16> {
    let (channels, size) = (stored.color_type.samples(), stored.bit_depth as usize / 8);
    let pixel = |bytes: &[u8]| {
        // A sample of 8 bits is its own low byte too.
        let level = |at: usize| u16::from_be_bytes([bytes[at * size], bytes[at * size + size - 1]]);
        let [red, green, blue] = if channels < 3 { [0; 3] } else { [0, 1, 2] }.map(level);
        [red, green, blue, if channels.is_multiple_of(2) { level(channels - 1) } else { u16::MAX }]
    };
    bytes[..stored.buffer_size()].chunks_exact(channels * size).map(pixel).collect()
}

impl PatchDecoder for ApngFrames {
    fn next_patch(&mut self) -> Result<Option<Patch>> {
        let Some(remaining) = self.remaining.checked_sub(1) else { return Ok(None) };
        self.remaining = remaining;
        let mut bytes: Vec<u8> = zeroed(self.reader.output_buffer_size().unwrap_or(usize::MAX), "a frame")?;
        if std::mem::take(&mut self.is_at_poster) {
            self.reader.next_frame(&mut bytes).map_err(damaged)?;
        }
        let stored = self.reader.next_frame(&mut bytes).map_err(damaged)?;
        let control = self.reader.info().frame_control.ok_or_else(|| damaged("a frame has no header"))?;
        Ok(Some(Patch {
            origin: [control.x_offset, control.y_offset],
            size: [stored.width, stored.height],
            pixels: pixels(&bytes, &stored),
            blends: control.blend_op == BlendOp::Over,
            disposal: match control.dispose_op {
                DisposeOp::None => Disposal::Keep,
                DisposeOp::Background => Disposal::Clear,
                DisposeOp::Previous => Disposal::Restore,
            },
            delay: [control.delay_num, if control.delay_den == 0 { 100 } else { control.delay_den }]
                .map(u32::from),
        }))
    }
}

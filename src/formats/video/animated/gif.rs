//! The frames of a GIF.

use gif::{ColorOutput, DecodeOptions, Decoder, DisposalMethod, MemoryLimit, Repeat};

use super::canvas::{Disposal, Patch, widened};
use super::{FileInput, Header, Opened, PatchDecoder, damaged};
use crate::base::error::{Result, zeroed};
use crate::formats::detect::PictureInput;
use crate::formats::video::footage::check_frame_memory;
use crate::formats::video::gif::MIN_DELAY;
use crate::picture::PixelFormat;

pub(super) fn has_several_frames(input: PictureInput) -> bool {
    let mut options = DecodeOptions::new();
    options.skip_frame_decoding(true);
    let Ok(mut decoder) = options.read_info(input) else { return false };
    (0..2).all(|_| matches!(decoder.next_frame_info(), Ok(Some(_))))
}

pub(super) fn open(input: FileInput) -> Result<Opened> {
    let mut options = DecodeOptions::new();
    options.set_color_output(ColorOutput::RGBA);
    options.set_memory_limit(MemoryLimit::Unlimited);
    options.allow_unknown_blocks(true);
    let decoder = options.read_info(input).map_err(damaged)?;
    let header = Header {
        size: [decoder.width(), decoder.height()].map(u32::from),
        format: PixelFormat::Eight,
        plays: match decoder.repeat() {
            Repeat::Infinite => 0,
            Repeat::Finite(repeats) => repeats.saturating_add(1),
        },
        rounding: 0.0049,
    };
    Ok((header, Box::new(decoder)))
}

impl PatchDecoder for Decoder<FileInput> {
    fn next_patch(&mut self) -> Result<Option<Patch>> {
        let Some(frame) = self.next_frame_info().map_err(damaged)? else { return Ok(None) };
        let delay = u32::from(frame.delay);
        let patch = Patch {
            origin: [frame.left, frame.top].map(u32::from),
            size: [frame.width, frame.height].map(u32::from),
            pixels: Vec::new(),
            blends: true,
            disposal: match frame.dispose {
                DisposalMethod::Any | DisposalMethod::Keep => Disposal::Keep,
                DisposalMethod::Background => Disposal::Clear,
                DisposalMethod::Previous => Disposal::Restore,
            },
            delay: [if delay < MIN_DELAY { 0 } else { delay }, 100],
        };
        if patch.size.contains(&0) {
            return Ok(Some(patch));
        }
        check_frame_memory(patch.size, PixelFormat::Sixteen)?;
        let mut bytes: Vec<u8> = zeroed(self.buffer_size(), "a frame")?;
        self.read_into_buffer(&mut bytes).map_err(damaged)?;
        Ok(Some(Patch { pixels: widened(&bytes), ..patch }))
    }
}

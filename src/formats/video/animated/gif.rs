//! The frames of a GIF.

use std::io::Read;

use gif::{ColorOutput, DecodeOptions, Decoder, DisposalMethod, MemoryLimit, Repeat};

use super::canvas::{Canvas, Disposal, Patch, widened};
use super::{FileInput, Header, Opened, PatchDecoder, damaged};
use crate::base::error::{Result, zeroed};
use crate::formats::detect::PictureInput;
use crate::formats::video::footage::check_frame_memory;
use crate::formats::video::gif::MIN_DELAY;
use crate::picture::{Photo, PixelFormat};

/// Each pass's first row, and its step.
const INTERLACING: [(usize, usize); 4] = [(0, 8), (4, 8), (2, 4), (1, 2)];

pub(super) fn has_several_frames(input: PictureInput) -> bool {
    let mut options = DecodeOptions::new();
    options.skip_frame_decoding(true);
    let Ok(mut decoder) = options.read_info(input) else { return false };
    (0..2).all(|_| matches!(decoder.next_frame_info(), Ok(Some(_))))
}

fn decoder<R: Read>(input: R) -> Result<Decoder<R>> {
    let mut options = DecodeOptions::new();
    options.set_color_output(ColorOutput::RGBA);
    options.set_memory_limit(MemoryLimit::Unlimited);
    options.allow_unknown_blocks(true);
    options.read_info(input).map_err(damaged)
}

/// A GIF as a still picture. The error of a damaged one has only the cause.
pub(crate) fn first_frame(bytes: &[u8]) -> Result<Photo> {
    let mut decoder = decoder(bytes)?;
    let size = [decoder.width(), decoder.height()].map(u32::from);
    check_frame_memory(size, PixelFormat::Sixteen)?;
    let (patch, mut canvas) =
        (decoder.next_patch()?.ok_or_else(|| damaged("it has no frame"))?, Canvas::new(size)?);
    canvas.draw(&Patch { blends: false, ..patch });
    let profile = decoder.icc_profile().filter(|profile| profile.get(16..20) == Some(b"RGB ")).map(Vec::from);
    Ok(Photo { pixels: canvas.pixels(PixelFormat::Eight)?, has_color: true, has_alpha: true, profile })
}

pub(super) fn open(input: FileInput) -> Result<Opened> {
    let decoder = decoder(input)?;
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

impl<R: Read + Send> PatchDecoder for Decoder<R> {
    fn next_patch(&mut self) -> Result<Option<Patch>> {
        let Some(frame) = self.next_frame_info().map_err(damaged)? else { return Ok(None) };
        let (delay, is_interlaced) = (u32::from(frame.delay), frame.interlaced);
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
        // The crate's own deinterlacing decodes row by row, and then misses a last run that is longer than a row.
        if !self.fill_buffer(&mut bytes).map_err(damaged)? {
            return Err(damaged("a frame lacks pixels"));
        }
        if is_interlaced {
            let (stored, stride, height) = (bytes.clone(), self.line_length(), patch.size[1] as usize);
            let rows = INTERLACING.into_iter().flat_map(|(first, step)| (first..height).step_by(step));
            for (y, row) in rows.zip(stored.chunks_exact(stride)) {
                bytes[y * stride..][..stride].copy_from_slice(row);
            }
        }
        Ok(Some(Patch { pixels: widened(&bytes), ..patch }))
    }
}

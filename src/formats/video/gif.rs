//! GIF, with a palette for each frame.

use std::fs::File;
use std::io::{self, BufWriter, Write};

use super::gather::FrameEncoder;
use super::quantize::Quantizer;
use super::schedule::Schedule;
use crate::formats::picture::PixelLayout;

/// Browsers slow down a frame of fewer hundredths of a second.
pub(super) const MIN_DELAY: u32 = 2;

pub(super) struct GifWriter {
    encoder: gif::Encoder<BufWriter<File>>,
    layout: PixelLayout,
}

fn to_io(error: gif::EncodingError) -> io::Error {
    if let gif::EncodingError::Io(cause) = error { cause } else { io::Error::other(error) }
}

impl GifWriter {
    pub fn new(out: BufWriter<File>, layout: PixelLayout, schedule: &Schedule) -> io::Result<Self> {
        let [width, height] = layout.size.map(|side| side as u16);
        let mut encoder = gif::Encoder::new(out, width, height, &[]).map_err(to_io)?;
        match schedule.pacing.plays {
            0 => encoder.set_repeat(gif::Repeat::Infinite).map_err(to_io)?,
            1 => {}
            plays => encoder.set_repeat(gif::Repeat::Finite(plays - 1)).map_err(to_io)?,
        }
        Ok(Self { encoder, layout })
    }
}

impl FrameEncoder for GifWriter {
    fn write(&mut self, pixels: &[[u8; 4]], hundredths: u32) -> io::Result<()> {
        let shown = |&[red, green, blue, alpha]: &[u8; 4]| (alpha >= 128).then_some([red, green, blue]);
        let quantizer =
            Quantizer::choose(pixels.iter().filter_map(shown), 256 - usize::from(self.layout.has_alpha()));
        let mut palette = quantizer.palette.concat();
        let transparent = self.layout.has_alpha().then_some(quantizer.palette.len() as u8);
        palette.extend(transparent.iter().flat_map(|_| [0; 3]));
        let entry =
            |pixel: &[u8; 4]| shown(pixel).map_or(transparent.unwrap_or(0), |color| quantizer.entry(color));
        let mut frame = gif::Frame {
            dispose: if transparent.is_some() {
                gif::DisposalMethod::Background
            } else {
                gif::DisposalMethod::Keep
            },
            transparent,
            width: self.layout.size[0] as u16,
            height: self.layout.size[1] as u16,
            palette: Some(palette),
            buffer: pixels.iter().map(entry).collect(),
            ..gif::Frame::default()
        };
        // A delay has 16 bits, so a frame that is held for longer is repeated.
        let copies = hundredths.div_ceil(u16::MAX.into());
        (0..copies).try_for_each(|copy| {
            frame.delay = (hundredths / copies + u32::from(copy < hundredths % copies)) as u16;
            self.encoder.write_frame(&frame).map_err(to_io)
        })
    }

    fn finish(self) -> io::Result<()> {
        self.encoder.into_inner().map_err(to_io)?.flush()
    }
}

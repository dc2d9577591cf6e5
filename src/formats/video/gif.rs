//! GIF, with a palette for each frame.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::GIF_MAX_FPS;
use super::quantize::Quantizer;
use crate::formats::part::FrameTiming;
use crate::formats::picture::{Encoder, PixelLayout, Strip};

pub(super) struct GifWriter {
    encoder: gif::Encoder<BufWriter<File>>,
    layout: PixelLayout,
    /// Hundredths of a second a frame.
    delay: f64,
    finished: u32,
    /// The frame so far.
    pixels: Vec<[u8; 4]>,
}

/// Whether a GIF has more than one frame. Only the first two are decoded.
pub(crate) fn has_several_frames(path: &Path) -> bool {
    let decoder = File::open(path).ok().and_then(|file| gif::DecodeOptions::new().read_info(file).ok());
    decoder.is_some_and(|decoder| decoder.into_iter().take(2).count() == 2)
}

fn to_io(error: gif::EncodingError) -> io::Error {
    if let gif::EncodingError::Io(cause) = error { cause } else { io::Error::other(error) }
}

impl GifWriter {
    pub fn new(out: BufWriter<File>, layout: PixelLayout, timing: FrameTiming) -> io::Result<Self> {
        let [width, height] = layout.size.map(|side| side as u16);
        let mut encoder = gif::Encoder::new(out, width, height, &[]).map_err(to_io)?;
        encoder.set_repeat(gif::Repeat::Infinite).map_err(to_io)?;
        Ok(Self {
            encoder,
            layout,
            delay: 100.0 / timing.fps().min(GIF_MAX_FPS),
            finished: 0,
            pixels: Vec::new(),
        })
    }

    fn write_frame(&mut self) -> io::Result<()> {
        let shown = |&[red, green, blue, alpha]: &[u8; 4]| (alpha >= 128).then_some([red, green, blue]);
        let quantizer = Quantizer::choose(
            self.pixels.iter().filter_map(shown),
            256 - usize::from(self.layout.has_alpha()),
        );
        let mut palette = quantizer.palette.concat();
        let transparent = self.layout.has_alpha().then_some(quantizer.palette.len() as u8);
        palette.extend(transparent.iter().flat_map(|_| [0; 3]));
        let entry =
            |pixel: [u8; 4]| shown(&pixel).map_or(transparent.unwrap_or(0), |color| quantizer.entry(color));
        // Each frame ends at the hundredth nearest to when it should, so no error adds up.
        let end = |frames: u32| (f64::from(frames) * self.delay).round();
        let frame = gif::Frame {
            delay: (end(self.finished + 1) - end(self.finished)) as u16,
            dispose: if transparent.is_some() {
                gif::DisposalMethod::Background
            } else {
                gif::DisposalMethod::Keep
            },
            transparent,
            width: self.layout.size[0] as u16,
            height: self.layout.size[1] as u16,
            palette: Some(palette),
            buffer: self.pixels.drain(..).map(entry).collect(),
            ..gif::Frame::default()
        };
        self.finished += 1;
        self.encoder.write_frame(&frame).map_err(to_io)
    }
}

impl Encoder for GifWriter {
    fn put(&mut self, strips: Vec<Strip>) -> io::Result<()> {
        for strip in strips {
            self.pixels.extend(strip.rgba8());
            if self.pixels.len() == self.layout.size[0] as usize * self.layout.size[1] as usize {
                self.write_frame()?;
            }
        }
        Ok(())
    }

    fn finish(self: Box<Self>) -> io::Result<()> {
        self.encoder.into_inner().map_err(to_io)?.flush()
    }
}

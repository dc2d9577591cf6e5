//! Compositing: each frame of an animated picture is a rectangle, drawn over what earlier ones have left.

use std::ops::Range;

use crate::base::error::{Result, zeroed};
use crate::picture::{PixelFormat, Pixels, Tile};

/// Red, green, blue and straight alpha.
pub(super) type Rgba16 = [u16; 4];

pub(super) fn widened(bytes: &[u8]) -> Vec<Rgba16> {
    bytes.as_chunks::<4>().0.iter().map(|pixel| pixel.map(|level| 257 * u16::from(level))).collect()
}

/// What becomes of a frame's rectangle before the next is drawn.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Disposal {
    Keep,
    /// It turns transparent. Browsers pass over a file's background colour.
    Clear,
    Restore,
}

/// A frame as it is stored. It may reach past the canvas.
pub(super) struct Patch {
    pub origin: [u32; 2],
    pub size: [u32; 2],
    pub pixels: Vec<Rgba16>,
    /// Whether it is laid over the canvas, and does not replace it.
    pub blends: bool,
    pub disposal: Disposal,
    /// Seconds, as a fraction.
    pub delay: [u32; 2],
}

pub(super) struct Canvas {
    size: [u32; 2],
    pixels: Vec<Rgba16>,
    /// Runs of pixels, each from an index, that the last frame's disposal puts in place.
    disposal: Vec<(usize, Vec<Rgba16>)>,
}

fn over(top: Rgba16, bottom: Rgba16) -> Rgba16 {
    match top[3] {
        0 => bottom,
        u16::MAX => top,
        _ => {
            let above = f32::from(top[3]);
            let below = f32::from(bottom[3]) * (1.0 - above / 65535.0);
            let mix =
                |at: usize| (f32::from(top[at]) * above + f32::from(bottom[at]) * below) / (above + below);
            [mix(0), mix(1), mix(2), above + below].map(|level| (level + 0.5) as u16)
        }
    }
}

impl Canvas {
    pub fn new(size: [u32; 2]) -> Result<Self> {
        Ok(Self { size, pixels: zeroed(Tile::whole(size).pixels(), "a frame")?, disposal: Vec::new() })
    }

    /// The part of a patch that lies on the canvas, along an axis.
    fn span(&self, patch: &Patch, axis: usize) -> Range<usize> {
        let ends = [patch.origin[axis], patch.origin[axis].saturating_add(patch.size[axis])];
        let [start, end] = ends.map(|end| end.min(self.size[axis]) as usize);
        start..end
    }

    pub fn draw(&mut self, patch: &Patch) {
        for (start, run) in self.disposal.drain(..) {
            self.pixels[start..][..run.len()].copy_from_slice(&run);
        }
        let (columns, rows) = (self.span(patch, 0), self.span(patch, 1));
        for (y, source) in rows.zip(patch.pixels.chunks(patch.size[0].max(1) as usize)) {
            let start = y * self.size[0] as usize + columns.start;
            let run = &mut self.pixels[start..][..columns.len()];
            match patch.disposal {
                Disposal::Keep => {}
                Disposal::Clear => self.disposal.push((start, vec![[0; 4]; run.len()])),
                Disposal::Restore => self.disposal.push((start, run.to_vec())),
            }
            for (pixel, &top) in run.iter_mut().zip(source) {
                *pixel = if patch.blends { over(top, *pixel) } else { top };
            }
        }
    }

    pub fn is_opaque(&self) -> bool {
        self.pixels.iter().all(|pixel| pixel[3] == u16::MAX)
    }

    /// In 8 or 16 bits.
    pub fn pixels(&self, format: PixelFormat) -> Result<Pixels> {
        let mut result = Pixels::new(self.size, format)?;
        for (words, pixel) in result.words.chunks_exact_mut(format.words()).zip(&self.pixels) {
            let levels = pixel.map(u32::from);
            match words {
                [word] => *word = u32::from_le_bytes(levels.map(|level| ((level + 128) / 257) as u8)),
                _ => words.copy_from_slice(&[levels[0] | levels[1] << 16, levels[2] | levels[3] << 16]),
            }
        }
        Ok(result)
    }
}

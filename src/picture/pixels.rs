//! Finished pixels, in the form in which both backends make them.

use super::Tile;
use crate::base::error::{Result, zeroed};

/// What a pixel holds. The numbers are those of `tone.wgsl`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PixelFormat {
    /// sRGB red, green, blue and straight alpha, in 8 bits each.
    Eight = 0,
    /// The same in 16 bits each.
    Sixteen = 1,
    /// Linear light with premultiplied alpha, in f32, not clipped.
    Linear = 2,
    /// One f32: the hits in the pixel's own bins, before any filter or tone mapping.
    Hits = 3,
}

impl PixelFormat {
    /// 32-bit words a pixel.
    pub fn words(self) -> usize {
        match self {
            Self::Eight | Self::Hits => 1,
            Self::Sixteen => 2,
            Self::Linear => 4,
        }
    }
}

/// Rows of pixels from the top, with the first channel in the lowest bits.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Pixels {
    pub size: [u32; 2],
    pub format: PixelFormat,
    pub words: Vec<u32>,
}

impl Pixels {
    pub fn new(size: [u32; 2], format: PixelFormat) -> Result<Self> {
        Ok(Self { size, format, words: zeroed(Tile::whole(size).pixels() * format.words(), "the picture")? })
    }

    /// Words a row.
    pub fn stride(&self) -> usize {
        self.size[0] as usize * self.format.words()
    }

    /// Copies in pixels of the same format that fit at `origin`.
    pub fn paste(&mut self, origin: [u32; 2], part: &Self) {
        let (stride, left) = (self.stride(), origin[0] as usize * self.format.words());
        let rows = self.words.chunks_exact_mut(stride).skip(origin[1] as usize);
        for (row, source) in rows.zip(part.words.chunks_exact(part.stride())) {
            row[left..left + source.len()].copy_from_slice(source);
        }
    }
}

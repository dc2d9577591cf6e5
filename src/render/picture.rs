//! A finished picture in memory.

use std::path::Path;

use crate::base::error::Result;
use crate::formats::picture::{self, ImageFormat};
use crate::picture::{PixelFormat, Pixels};
use crate::scene::Scene;

/// A picture of an attractor, with the scene that draws it again.
#[derive(Clone, Debug)]
pub struct Picture {
    /// In 8 or 16 bits.
    pub(crate) pixels: Pixels,
    pub(crate) scene: Scene,
}

impl Picture {
    /// Pixels across.
    pub fn width(&self) -> u32 {
        self.pixels.size[0]
    }

    /// Pixels down.
    pub fn height(&self) -> u32 {
        self.pixels.size[1]
    }

    /// The scene, with the view and the method that were chosen for it.
    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    /// Rows from the top, with sRGB red, green, blue and straight alpha for each pixel.
    pub fn to_rgba8(&self) -> Vec<u8> {
        let words = self.pixels.words.iter();
        match self.pixels.format {
            PixelFormat::Sixteen => words
                .flat_map(|word| [word & 0xffff, word >> 16].map(|level| ((level + 128) / 257) as u8))
                .collect(),
            _ => words.flat_map(|word| word.to_le_bytes()).collect(),
        }
    }

    /// Writes a PNG, which carries the scene, or a JPEG. The extension picks the format.
    /// [`Renderer::render_to_file`](crate::Renderer::render_to_file) writes the other formats too.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        picture::write(path, ImageFormat::of(path)?, &self.pixels, &self.scene)
    }
}

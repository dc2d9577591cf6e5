//! A finished picture in memory.

use std::path::Path;

use crate::base::error::Result;
use crate::formats::picture::{self, ImageFormat};
use crate::picture::{Depth, Photo, Pixels};
use crate::scene::{Background, Scene};

/// A picture of an attractor, with the scene that draws it again.
#[derive(Clone, Debug)]
pub struct Picture {
    photo: Photo,
    scene: Scene,
}

/// The pixels alone, which can be transformed.
impl From<Picture> for Photo {
    fn from(picture: Picture) -> Self {
        picture.photo
    }
}

impl Picture {
    pub(super) fn new(pixels: Pixels, scene: Scene) -> Self {
        Self { photo: Photo::of_srgb(pixels, scene.color.background == Some(Background::Transparent)), scene }
    }

    /// Pixels across.
    pub fn width(&self) -> u32 {
        self.photo.width()
    }

    /// Pixels down.
    pub fn height(&self) -> u32 {
        self.photo.height()
    }

    /// The scene, with the view and the method that were chosen for it.
    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    /// Rows from the top, with sRGB red, green, blue and straight alpha for each pixel.
    pub fn to_rgba8(&self) -> Vec<u8> {
        self.photo.to_rgba8()
    }

    /// The same in 16 bits. Only a picture that was drawn that deep has more than 256 levels.
    pub fn to_rgba16(&self) -> Vec<u16> {
        self.photo.to_rgba16()
    }

    /// Linear red, green and blue, premultiplied by the alpha that follows them, by rows from the top.
    /// Only a picture that was drawn in floats has values above 1.
    pub fn to_rgba_f32(&self) -> Vec<f32> {
        self.photo.to_rgba_f32()
    }

    /// The depth at which it was drawn.
    pub fn depth(&self) -> Depth {
        self.photo.depth()
    }

    /// Writes a file in the format that its extension names. Floats need an `.exr`, a `.tif` or an `.npy`;
    /// JPEG, WebP and BMP keep 8 bits. A PNG carries the scene.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        picture::write(path, ImageFormat::of(path)?, &self.photo.pixels, &self.scene)
    }
}

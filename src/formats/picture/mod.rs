//! Writing pictures of any size: a [`ImageMetadata`] describes one, and its [`Strip`]s go into a [`Sink`].

mod array;
mod deep_zoom;
pub(crate) mod mean;
mod metadata;
pub(crate) mod png;
mod sink;
mod strip;
pub(super) mod tiff;
mod whole;

use std::path::Path;

pub(crate) use metadata::{ImageMetadata, PixelLayout, SampleType};
pub(crate) use sink::{Encoder, Sink, encoded};
pub(crate) use strip::{STRIP_ROWS, Strip};

use super::output::{Output, StagedPath, extension};
use crate::base::error::{Error, Result};
use crate::picture::{PixelFormat, Pixels};
use crate::scene::{Coloring, Scene};

/// The most pixels along a side that a JPEG's header can state.
const JPEG_MAX_SIDE: u32 = 65_535;

/// A file format for pictures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ImageFormat {
    Png,
    Tiff,
    DeepZoom,
    Jpeg,
    Exr,
    Npy,
}

impl ImageFormat {
    /// The format that a path's extension names.
    pub fn of(path: &Path) -> Result<Self> {
        match extension(path).as_str() {
            "png" => Ok(Self::Png),
            "tif" | "tiff" | "btf" => Ok(Self::Tiff),
            "dzi" => Ok(Self::DeepZoom),
            "jpg" | "jpeg" => Ok(Self::Jpeg),
            "exr" => Ok(Self::Exr),
            "npy" => Ok(Self::Npy),
            _ => Err(Error::Usage(format!(
                "cannot tell a picture format from the name {}; end it in .png, .jpg, .tif, .dzi, .exr or .npy",
                path.display()
            ))),
        }
    }

    /// The pixels that the format stores.
    pub fn format(self, scene: &Scene) -> PixelFormat {
        match self {
            Self::Png | Self::Tiff if scene.render.depth == Some(16) => PixelFormat::Sixteen,
            Self::Png | Self::Tiff | Self::DeepZoom | Self::Jpeg => PixelFormat::Eight,
            Self::Exr => PixelFormat::Linear,
            Self::Npy => PixelFormat::Hits,
        }
    }

    /// Fails where the format cannot hold the scene's picture.
    pub fn check(self, scene: &Scene) -> Result<()> {
        self.check_layout(ImageMetadata::for_scene(scene, self.format(scene)).layout)
    }

    /// Fails where the format cannot hold such pixels.
    pub fn check_layout(self, layout: PixelLayout) -> Result<()> {
        let is_float = layout.sample == SampleType::F32;
        let cause = match self {
            Self::Jpeg if layout.has_alpha() => "a JPEG cannot be transparent; write a .png",
            Self::Jpeg if layout.size.iter().any(|&side| side > JPEG_MAX_SIDE) => {
                "a JPEG cannot have more than 65,535 pixels a side; write a .png"
            }
            Self::Png | Self::DeepZoom | Self::Jpeg if is_float => {
                "these pixels are floats; write an .exr or a .tif"
            }
            Self::Exr | Self::Npy if !is_float => "these pixels are in 8 or 16 bits; write a .png or a .tif",
            Self::Exr if layout.channels < 3 => "these pixels are grey; write a .tif",
            _ => return Ok(()),
        };
        Err(Error::Usage(cause.to_owned()))
    }

    /// Fails now if the picture could not be written to `path` later.
    pub fn check_target(self, path: &Path) -> Result<()> {
        Output::check(path)?;
        if self == Self::DeepZoom { deep_zoom::check(path) } else { Ok(()) }
    }

    /// The scene to draw for this format. An array holds the attractor alone, with nothing around it.
    pub fn adapt(self, scene: &Scene) -> Scene {
        let mut scene = scene.clone();
        if self == Self::Npy && scene.render.coloring.is_some_and(|coloring| coloring != Coloring::Address) {
            scene.render.coloring = Some(Coloring::Set);
        }
        scene
    }

    /// The most bytes that the format's sink keeps from one call to the next. Fails for a format
    /// that needs the whole picture at once, if that leaves little of `memory`.
    pub fn held_within(self, layout: PixelLayout, memory: u64) -> Result<u64> {
        let rows = match self {
            Self::Png | Self::Npy => 0,
            Self::Tiff => tiff::TILE as u32,
            // The lower levels together are as wide as the top one.
            Self::DeepZoom => 2 * deep_zoom::TILE,
            Self::Jpeg | Self::Exr => u32::MAX,
        };
        let held = layout.with_rows(rows.min(layout.size[1])).bytes();
        if rows == u32::MAX && held > memory / 4 * 3 {
            return Err(Error::Limit(format!(
                "a JPEG or an EXR is encoded all at once, and this one has {} MB; raise ‘memory’, or write a .png or a .tif",
                held / 1_000_000
            )));
        }
        Ok(held)
    }

    pub fn create(self, draft: StagedPath, metadata: &ImageMetadata) -> Result<Box<dyn Sink>> {
        self.check_layout(metadata.layout)?;
        match self {
            Self::Png => encoded(draft, |out| png::PngWriter::new(out, metadata, None)),
            Self::Tiff => encoded(draft, |out| tiff::TiffWriter::new(out, metadata)),
            Self::DeepZoom => Ok(Box::new(deep_zoom::DeepZoom::create(draft, metadata)?)),
            Self::Jpeg | Self::Exr => encoded(draft, |out| whole::WholeWriter::new(out, metadata)),
            Self::Npy => encoded(draft, |out| array::ArrayWriter::new(out, metadata)),
        }
    }

    /// Writes a picture whose strips are all at hand.
    pub fn write(self, draft: StagedPath, metadata: &ImageMetadata, strips: Vec<Strip>) -> Result<()> {
        let mut sink = self.create(draft, metadata)?;
        sink.put(strips)?;
        sink.finish()
    }
}

/// Writes pixels that were made of `scene`.
pub(crate) fn write(path: &Path, kind: ImageFormat, pixels: &Pixels, scene: &Scene) -> Result<()> {
    let mut metadata = ImageMetadata::for_scene(scene, pixels.format).carrying(scene.to_toml()?);
    metadata.layout.size = pixels.size;
    kind.write(StagedPath::beside(path), &metadata, Strip::of_pixels(metadata.layout, pixels)?)
}

/// Writes pixels that no scene draws again.
pub(crate) fn write_plain(path: &Path, kind: ImageFormat, pixels: &Pixels, alpha: bool) -> Result<()> {
    let layout = PixelLayout::of(pixels.size, pixels.format, alpha);
    kind.write(StagedPath::beside(path), &ImageMetadata::plain(layout), Strip::of_pixels(layout, pixels)?)
}

//! Writing pictures of any size: a [`Sheet`] describes one, and its [`Strip`]s go into a [`Sink`].

mod array;
mod deep_zoom;
pub(crate) mod mean;
mod metadata;
pub(crate) mod png;
mod sink;
mod strip;
mod tiff;
mod whole;

use std::path::Path;

pub(crate) use metadata::{Layout, Sample, Sheet};
pub(crate) use sink::{Encoder, Sink, encoded};
pub(crate) use strip::{STRIP_ROWS, Strip};

use super::output::{Draft, Output, extension};
use crate::base::error::{Error, Result};
use crate::picture::{Format, Pixels};
use crate::scene::{Coloring, Scene};

/// The most pixels along a side that a JPEG's header can state.
const JPEG_MAX_SIDE: u32 = 65_535;

/// A file format for pictures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Png,
    Tiff,
    DeepZoom,
    Jpeg,
    Exr,
    Npy,
}

impl Kind {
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
    pub fn format(self, scene: &Scene) -> Format {
        match self {
            Self::Png | Self::Tiff if scene.render.depth == Some(16) => Format::Sixteen,
            Self::Png | Self::Tiff | Self::DeepZoom | Self::Jpeg => Format::Eight,
            Self::Exr => Format::Linear,
            Self::Npy => Format::Hits,
        }
    }

    /// Fails where the format cannot hold the scene's picture.
    pub fn check(self, scene: &Scene) -> Result<()> {
        self.check_layout(Sheet::for_scene(scene, self.format(scene)).layout)
    }

    /// Fails where the format cannot hold such pixels.
    pub fn check_layout(self, layout: Layout) -> Result<()> {
        let is_float = layout.sample == Sample::F32;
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
    pub fn held_within(self, layout: Layout, memory: u64) -> Result<u64> {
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

    pub fn create(self, draft: Draft, sheet: &Sheet) -> Result<Box<dyn Sink>> {
        self.check_layout(sheet.layout)?;
        match self {
            Self::Png => encoded(draft, |out| png::PngWriter::new(out, sheet, None)),
            Self::Tiff => encoded(draft, |out| tiff::TiffWriter::new(out, sheet)),
            Self::DeepZoom => Ok(Box::new(deep_zoom::DeepZoom::create(draft, sheet)?)),
            Self::Jpeg | Self::Exr => encoded(draft, |out| whole::WholeWriter::new(out, sheet)),
            Self::Npy => encoded(draft, |out| array::ArrayWriter::new(out, sheet)),
        }
    }

    /// Writes a picture whose strips are all at hand.
    pub fn write(self, draft: Draft, sheet: &Sheet, strips: Vec<Strip>) -> Result<()> {
        let mut sink = self.create(draft, sheet)?;
        sink.put(strips)?;
        sink.finish()
    }
}

/// Writes pixels that were made of `scene`.
pub(crate) fn write(path: &Path, kind: Kind, pixels: &Pixels, scene: &Scene) -> Result<()> {
    let mut sheet = Sheet::for_scene(scene, pixels.format).carrying(scene.to_toml()?);
    sheet.layout.size = pixels.size;
    kind.write(Draft::beside(path), &sheet, Strip::of_pixels(sheet.layout, pixels)?)
}

/// Writes pixels that no scene draws again.
pub(crate) fn write_plain(path: &Path, kind: Kind, pixels: &Pixels, alpha: bool) -> Result<()> {
    let layout = Layout::of(pixels.size, pixels.format, alpha);
    kind.write(Draft::beside(path), &Sheet::plain(layout), Strip::of_pixels(layout, pixels)?)
}

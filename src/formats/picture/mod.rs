//! Writing pictures of any size, with one writer for each [`ImageFormat`].
//!
//! [`ImageMetadata`] describes a picture, and its [`Strip`]s go into a [`Sink`]:
//!
//! ```text
//! bands of a job ──> Strips ──> conversion, if the format needs one ──> the format's writer
//! a Photo ──> conversion ──> Strips ──────────────────────────────────────┘
//! ```

mod array;
mod bmp;
mod color_space;
mod convert;
mod deep_zoom;
mod exr;
mod format;
pub(crate) mod genome;
mod jpeg;
pub(crate) mod mean;
mod metadata;
pub(super) mod png;
mod profile;
mod sink;
mod strip;
pub(crate) mod tiff;
mod webp;
mod whole;

use std::path::Path;

pub(crate) use color_space::{ColorSpace, Transfer};
pub(super) use convert::Conversion;
pub(super) use deep_zoom::tiles_folder;
pub(crate) use format::ImageFormat;
pub(crate) use metadata::{ImageMetadata, PixelLayout, SampleType};
pub(super) use profile::cmyk_to_srgb;
pub(crate) use sink::{Encoder, Sink, encoded};
pub(crate) use strip::{STRIP_ROWS, Strip};

use self::tiff::{TiffStorage, TiffWriter};
use self::whole::WholeWriter;
use super::output::{StagedPath, extension};
use crate::base::error::Result;
use crate::picture::Pixels;
use crate::scene::Scene;

/// How a picture comes to its file. It picks between the variants of TIFF and of EXR.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Delivery {
    /// Band by band, at any size. A TIFF is in deflated tiles, and an EXR is in scan lines with alpha.
    Streamed,
    /// From a picture in memory. A TIFF is of the plain kind that every program reads, and an EXR is in
    /// tiles, with alpha if the picture has it.
    Held,
}

impl ImageFormat {
    /// The sink for a picture that comes band by band. It converts what the format stores otherwise.
    pub fn create(self, staged: StagedPath, metadata: &ImageMetadata) -> Result<Box<dyn Sink>> {
        self.check_layout(metadata.layout)?;
        let open = |stored: &ImageMetadata| self.writer(staged, stored, Delivery::Streamed);
        match self {
            Self::Jpeg | Self::Webp | Self::Bmp | Self::Exr => convert::converting(self, metadata, open),
            Self::Png | Self::Tiff | Self::DeepZoom | Self::Npy => open(metadata),
        }
    }

    /// The format's writer, for pixels that are as it stores them.
    pub(super) fn writer(
        self,
        staged: StagedPath,
        metadata: &ImageMetadata,
        delivery: Delivery,
    ) -> Result<Box<dyn Sink>> {
        self.check_layout(metadata.layout)?;
        match self {
            Self::Png => encoded(staged, |out| png::PngWriter::new(out, metadata, None)),
            Self::Jpeg => encoded(staged, |out| WholeWriter::new(out, metadata, jpeg::write)),
            Self::Tiff => {
                let is_big = extension(staged.target) == tiff::BIG_EXTENSION;
                let is_tiled = is_big || delivery == Delivery::Streamed;
                let storage = if is_tiled { TiffStorage::DeflatedTiles } else { TiffStorage::PlainStrips };
                encoded(staged, |out| TiffWriter::new(out, metadata, storage, is_big))
            }
            Self::Webp => encoded(staged, |out| WholeWriter::new(out, metadata, webp::write)),
            Self::Bmp => encoded(staged, |out| WholeWriter::new(out, metadata, bmp::write)),
            Self::Exr => encoded(staged, |out| Ok(exr::ExrWriter::new(out, metadata, delivery))),
            Self::DeepZoom => Ok(Box::new(deep_zoom::DeepZoomWriter::create(staged, metadata)?)),
            Self::Npy => encoded(staged, |out| array::ArrayWriter::new(out, metadata)),
        }
    }

    fn write_pixels(self, path: &Path, metadata: &ImageMetadata, pixels: &Pixels) -> Result<()> {
        let sink = self.create(StagedPath::beside(path), metadata)?;
        sink.finish_with(Strip::of_pixels(metadata.layout, pixels)?)
    }
}

/// Writes pixels that were made of `scene`.
pub(crate) fn write(path: &Path, format: ImageFormat, pixels: &Pixels, scene: &Scene) -> Result<()> {
    let mut metadata = ImageMetadata::for_scene(scene, pixels.format).carrying(scene.to_toml()?);
    metadata.layout.size = pixels.size;
    format.write_pixels(path, &metadata, pixels)
}

/// Writes pixels that no scene draws again.
pub(crate) fn write_plain(path: &Path, format: ImageFormat, pixels: &Pixels, has_alpha: bool) -> Result<()> {
    let layout = PixelLayout::of(pixels.size, pixels.format, has_alpha);
    format.write_pixels(path, &ImageMetadata::plain(layout), pixels)
}

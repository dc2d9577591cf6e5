//! The list of the formats that pictures are written in, and what each can hold.

use std::path::Path;

use strum::VariantArray;

use super::{ColorSpace, ImageMetadata, PixelLayout, SampleType, deep_zoom, tiff};
use crate::base::error::{Error, Result};
use crate::formats::output::{StagedFile, extension};
use crate::picture::PixelFormat;
use crate::scene::{Coloring, Scene};

/// A BMP states its length in 32 bits. This leaves room for its headers and the padding of its rows.
const BMP_MAX_BYTES: u64 = 4_000_000_000;

/// A file format for pictures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, VariantArray)]
pub(crate) enum ImageFormat {
    Png,
    Jpeg,
    Tiff,
    Webp,
    Bmp,
    Exr,
    DeepZoom,
    Npy,
}

impl ImageFormat {
    /// The usual one comes first.
    fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Png => &["png"],
            Self::Jpeg => &["jpg", "jpeg"],
            Self::Tiff => &["tif", "tiff", tiff::BIG_EXTENSION],
            Self::Webp => &["webp"],
            Self::Bmp => &["bmp"],
            Self::Exr => &["exr"],
            Self::DeepZoom => &["dzi"],
            Self::Npy => &["npy"],
        }
    }

    /// How a sentence names a file of the format.
    fn noun(self) -> &'static str {
        match self {
            Self::Png => "a PNG",
            Self::Jpeg => "a JPEG",
            Self::Tiff => "a TIFF",
            Self::Webp => "a WebP",
            Self::Bmp => "a BMP",
            Self::Exr => "an EXR",
            Self::DeepZoom => "a Deep Zoom pyramid",
            Self::Npy => "an array",
        }
    }

    /// The extensions of some formats, for a message: ".png, .jpg or .exr".
    pub fn list(is_listed: impl Fn(Self) -> bool) -> String {
        let formats = Self::VARIANTS.iter().filter(|&&format| is_listed(format));
        let names: Vec<String> = formats.map(|format| format!(".{}", format.extensions()[0])).collect();
        match &names[..] {
            [others @ .., last] if !others.is_empty() => format!("{} or {last}", others.join(", ")),
            _ => names.concat(),
        }
    }

    /// The format that a path's extension names, if any.
    pub fn of_name(path: &Path) -> Option<Self> {
        let extension = extension(path);
        Self::VARIANTS.iter().copied().find(|format| format.extensions().contains(&&extension[..]))
    }

    /// The format that a path's extension names.
    pub fn of(path: &Path) -> Result<Self> {
        Self::of_name(path).ok_or_else(|| {
            let (name, known) = (path.display(), Self::list(|_| true));
            Error::Usage(format!("cannot tell a picture format from the name {name}; end it in {known}"))
        })
    }

    /// Whether each of its files is plainly one picture, and so can be a film's frames or a volume's slices.
    pub fn is_readable(self) -> bool {
        !matches!(self, Self::DeepZoom | Self::Npy)
    }

    /// Whether it has no place for an ICC profile, so that its pixels are brought to sRGB. An EXR has
    /// one for chromaticities alone.
    pub(super) fn applies_profile(self, profile: &[u8]) -> bool {
        self == Self::Bmp || self == Self::Exr && ColorSpace::of_profile(profile).is_none()
    }

    /// The depth at which the format stores colours that have `own`.
    pub fn depth(self, own: PixelFormat) -> PixelFormat {
        match (self, own) {
            (Self::Jpeg | Self::Webp | Self::Bmp, _) => PixelFormat::Eight,
            (Self::Exr, _) => PixelFormat::Linear,
            (Self::Png | Self::DeepZoom, PixelFormat::Linear) => PixelFormat::Sixteen,
            (Self::Png | Self::DeepZoom | Self::Tiff | Self::Npy, _) => own,
        }
    }

    /// The pixels that a scene is drawn in for the format.
    pub fn format(self, scene: &Scene) -> PixelFormat {
        match self {
            Self::Npy => PixelFormat::Hits,
            Self::Png | Self::Tiff if scene.render.depth == Some(16) => PixelFormat::Sixteen,
            _ => self.depth(PixelFormat::Eight),
        }
    }

    /// The scene to draw for this format. An array holds the attractor alone, with nothing around it.
    pub fn adapt(self, scene: &Scene) -> Scene {
        let mut scene = scene.clone();
        if self == Self::Npy && scene.render.coloring.is_some_and(|coloring| coloring != Coloring::Address) {
            scene.render.coloring = Some(Coloring::Set);
        }
        scene
    }

    /// Fails where the format cannot hold the scene's picture.
    pub fn check(self, scene: &Scene) -> Result<()> {
        self.check_layout(ImageMetadata::for_scene(scene, self.format(scene)).layout)
    }

    /// Fails where the format cannot hold a picture of this size.
    pub fn check_size(self, size: [u32; 2]) -> Result<()> {
        let (most, written) = match self {
            Self::Jpeg => (65_535, "65,535"),
            Self::Webp => (16_383, "16,383"),
            _ => return Ok(()),
        };
        if size.iter().any(|&side| side > most) {
            let noun = self.noun();
            return Err(Error::Usage(format!(
                "{noun} cannot have more than {written} pixels a side; write a .png"
            )));
        }
        Ok(())
    }

    /// Fails where the format cannot hold such pixels. Whole numbers fit every format, though some keep
    /// only 8 bits of them.
    pub fn check_layout(self, layout: PixelLayout) -> Result<()> {
        let is_float = layout.sample == SampleType::F32;
        let in_8_bits = PixelLayout { sample: SampleType::U8, ..layout };
        let cause = match self {
            Self::Jpeg if layout.has_alpha() => "a JPEG cannot be transparent; write a .png",
            _ if is_float && self.depth(PixelFormat::Linear) != PixelFormat::Linear => {
                "these pixels are floats; write an .exr or a .tif"
            }
            Self::Exr if is_float && layout.channels < 3 => "these pixels are grey; write a .tif",
            Self::Bmp if in_8_bits.bytes() > BMP_MAX_BYTES => {
                "a BMP cannot have more than 4 GB; write a .png"
            }
            _ => return self.check_size(layout.size),
        };
        Err(Error::Usage(cause.to_owned()))
    }

    /// Fails now if the picture could not be written to `path` later.
    pub fn check_target(self, path: &Path) -> Result<()> {
        StagedFile::check(path)?;
        if self == Self::DeepZoom { deep_zoom::check(path) } else { Ok(()) }
    }

    /// The most bytes that the format's sink keeps from one call to the next. Fails for a format
    /// that needs the whole picture at once, if that leaves little of `memory`.
    pub fn held_within(self, layout: PixelLayout, memory: u64) -> Result<u64> {
        let rows = |count: u32| layout.with_rows(count.min(layout.size[1])).bytes();
        let in_color = |sample| PixelLayout { channels: 3 + u8::from(layout.has_alpha()), sample, ..layout };
        let whole = match self {
            Self::Png | Self::Npy => return Ok(0),
            Self::Tiff => return Ok(rows(tiff::TILE as u32)),
            // The lower levels together are as wide as the top one.
            Self::DeepZoom => return Ok(rows(2 * deep_zoom::TILE)),
            Self::Jpeg => layout.bytes(),
            Self::Bmp => in_color(SampleType::U8).bytes(),
            // The encoder copies the pixels, and holds what it makes of them too.
            Self::Webp => 3 * in_color(SampleType::U8).bytes(),
            Self::Exr => in_color(SampleType::F32).bytes(),
        };
        if whole > memory / 4 * 3 {
            return Err(Error::Limit(format!(
                "{} is encoded all at once, and this one needs {} MB; raise ‘memory’, or write a .png or a .tif",
                self.noun(),
                whole / 1_000_000
            )));
        }
        Ok(whole)
    }
}

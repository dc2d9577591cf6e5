//! Writing pictures of attractors.

pub(crate) mod png;

use std::io::{self, Seek, Write};
use std::path::Path;

use image::codecs::jpeg::JpegEncoder;
use image::codecs::openexr::OpenExrEncoder;
use image::{ExtendedColorType, ImageEncoder};

use super::npy;
use super::output::{extension, write_file};
use crate::error::{Error, Result};
use crate::plan::{Format, Pixels};
use crate::scene::{Background, Coloring, Scene};

const JPEG_QUALITY: u8 = 95;

/// The most pixels along a side that a JPEG's header can state.
const JPEG_MAX_SIDE: u32 = 65_535;

/// A file format for pictures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Png,
    Jpeg,
    Exr,
    Npy,
}

impl Kind {
    /// The format that a path's extension names.
    pub fn of(path: &Path) -> Result<Self> {
        match extension(path).as_str() {
            "png" => Ok(Self::Png),
            "jpg" | "jpeg" => Ok(Self::Jpeg),
            "exr" => Ok(Self::Exr),
            "npy" => Ok(Self::Npy),
            _ => Err(Error::Usage(format!(
                "cannot tell a picture format from the name {}; end it in .png, .jpg, .exr or .npy",
                path.display()
            ))),
        }
    }

    /// The pixels that the format stores.
    pub fn format(self, scene: &Scene) -> Format {
        match self {
            Self::Png if scene.render.depth == Some(16) => Format::Sixteen,
            Self::Png | Self::Jpeg => Format::Eight,
            Self::Exr => Format::Linear,
            Self::Npy => Format::Hits,
        }
    }

    /// Fails where the format cannot hold the scene's picture.
    pub fn check(self, scene: &Scene) -> Result<()> {
        let refuse = |cause: &str| Err(Error::Usage(format!("a JPEG cannot {cause}; write a .png")));
        match self {
            Self::Jpeg if is_transparent(scene) => refuse("be transparent"),
            Self::Jpeg if scene.render.size().iter().any(|&side| side > JPEG_MAX_SIDE) => {
                refuse("have more than 65,535 pixels a side")
            }
            _ => Ok(()),
        }
    }

    /// The scene to draw for this format. An array holds the attractor alone, with nothing around it.
    pub fn adapt(self, scene: &Scene) -> Scene {
        let mut scene = scene.clone();
        if self == Self::Npy {
            scene.render.coloring = Some(Coloring::Set);
        }
        scene
    }
}

fn is_transparent(scene: &Scene) -> bool {
    scene.color.background == Some(Background::Transparent)
}

/// Writes pixels that were made of `scene`.
pub(crate) fn write(path: &Path, kind: Kind, pixels: &Pixels, scene: &Scene) -> Result<()> {
    kind.check(scene)?;
    let fits = match kind {
        Kind::Png | Kind::Jpeg => matches!(pixels.format, Format::Eight | Format::Sixteen),
        _ => pixels.format == kind.format(scene),
    };
    if !fits {
        let cause = "a finished picture can be saved as .png or .jpg; render to the file for other formats";
        return Err(Error::Usage(format!("{}: {cause}", path.display())));
    }
    let text = scene.to_toml()?;
    write_file(path, |out| encode(out, kind, pixels, is_transparent(scene), &text))
}

/// Writes pixels, in the format's own form, that no scene draws again.
pub(crate) fn write_plain(path: &Path, kind: Kind, pixels: &Pixels, alpha: bool) -> Result<()> {
    write_file(path, |out| encode(out, kind, pixels, alpha, ""))
}

fn encode(
    out: &mut (impl Write + Seek),
    kind: Kind,
    pixels: &Pixels,
    alpha: bool,
    scene: &str,
) -> io::Result<()> {
    let [width, height] = pixels.size;
    let is_deep = pixels.format == Format::Sixteen;
    match kind {
        Kind::Png => {
            let depth = if is_deep { ::png::BitDepth::Sixteen } else { ::png::BitDepth::Eight };
            png::write(out, pixels.size, alpha, depth, &samples(pixels, alpha), scene)
        }
        Kind::Jpeg => {
            let samples: Vec<u8> =
                samples(pixels, false).into_iter().step_by(1 + usize::from(is_deep)).collect();
            let encoder = JpegEncoder::new_with_quality(out, JPEG_QUALITY);
            encoder.write_image(&samples, width, height, ExtendedColorType::Rgb8).map_err(io::Error::other)
        }
        Kind::Exr => OpenExrEncoder::new(out)
            .write_image(bytemuck::cast_slice(&pixels.words), width, height, ExtendedColorType::Rgba32F)
            .map_err(io::Error::other),
        Kind::Npy => {
            npy::write_f32(out, &[height as usize, width as usize], bytemuck::cast_slice(&pixels.words))
        }
    }
}

/// The channels of pixels in 8 or 16 bits, with the high byte first.
fn samples(pixels: &Pixels, alpha: bool) -> Vec<u8> {
    let mut samples = Vec::with_capacity(4 * pixels.words.len());
    if pixels.format == Format::Sixteen {
        for pixel in pixels.words.chunks_exact(2) {
            let channels =
                [pixel[0], pixel[0] >> 16, pixel[1], pixel[1] >> 16].map(|c| (c as u16).to_be_bytes());
            samples.extend_from_slice(channels[..3 + usize::from(alpha)].as_flattened());
        }
    } else if alpha {
        samples.extend(pixels.words.iter().flat_map(|word| word.to_le_bytes()));
    } else {
        samples.extend(
            pixels.words.iter().flat_map(|&word| [word as u8, (word >> 8) as u8, (word >> 16) as u8]),
        );
    }
    samples
}

//! Encoding a picture with as much of its depth, alpha and profile as the format holds.

use std::borrow::Cow;
use std::io::{self, Seek, Write};
use std::path::Path;

use image::codecs::{
    bmp::BmpEncoder, jpeg::JpegEncoder, openexr::OpenExrEncoder, tiff::TiffEncoder, webp::WebPEncoder,
};
use image::{ExtendedColorType as Layout, ImageEncoder};

use crate::base::error::{Error, Result};
use crate::base::progress::Observer;
use crate::base::timing::{self, Phase};
use crate::formats::npy;
use crate::formats::output::{StagedPath, extension, write_file};
use crate::formats::picture::{self, ImageMetadata, Strip};
use crate::picture::{Photo, PixelFormat};

const JPEG_QUALITY: u8 = 95;

/// A file format for transformed pictures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Png,
    Jpeg,
    Tiff,
    Exr,
    Webp,
    Bmp,
    Npy,
}

impl Kind {
    /// The format that a path's extension names.
    pub fn of(path: &Path) -> Result<Self> {
        match extension(path).as_str() {
            "png" => Ok(Self::Png),
            "jpg" | "jpeg" => Ok(Self::Jpeg),
            "tif" | "tiff" => Ok(Self::Tiff),
            "exr" => Ok(Self::Exr),
            "webp" => Ok(Self::Webp),
            "bmp" => Ok(Self::Bmp),
            "npy" => Ok(Self::Npy),
            _ => Err(Error::Usage(format!(
                "cannot tell a picture format from the name {}; end it in .png, .jpg, .tif, .exr, .webp, .bmp or .npy",
                path.display()
            ))),
        }
    }

    /// Fails where the format cannot hold a picture of this size.
    pub fn check(self, size: [u32; 2]) -> Result<()> {
        let (name, most) = match self {
            Self::Jpeg => ("JPEG", 65_535),
            Self::Webp => ("WebP", 16_383),
            _ => return Ok(()),
        };
        match size.iter().all(|&side| side <= most) {
            true => Ok(()),
            false => Err(Error::Usage(format!(
                "a {name} cannot have more than {most} pixels a side; write a .png"
            ))),
        }
    }

    /// The depth at which pixels are stored.
    fn depth(self, own: PixelFormat) -> PixelFormat {
        match (self, own) {
            (Self::Exr, _) => PixelFormat::Linear,
            (Self::Png, PixelFormat::Linear) => PixelFormat::Sixteen,
            (Self::Png | Self::Tiff | Self::Npy, _) => own,
            _ => PixelFormat::Eight,
        }
    }
}

/// `note` is the keyword and the text of a chunk for a PNG.
pub(crate) fn write(
    path: &Path,
    photo: &Photo,
    note: Option<(&str, &str)>,
    observer: &dyn Observer,
) -> Result<()> {
    let _span = timing::span(Phase::Encoding);
    let kind = Kind::of(path)?;
    kind.check(photo.pixels.size)?;
    let warn = |text: &str| observer.warning(&format!("{}: {text}", path.display()));
    let depth = kind.depth(photo.pixels.format);
    let mut photo = Cow::Borrowed(photo);
    if matches!(kind, Kind::Exr | Kind::Bmp) {
        photo = photo.in_srgb().map_or(photo, Cow::Owned);
    } else if depth.words() < photo.pixels.format.words() {
        warn("this format is not as deep as the picture; a .tif would keep all of it");
    }
    if kind == Kind::Jpeg && photo.has_alpha {
        let words = photo.recolored(depth, |[red, green, blue, _]| [red, green, blue, 1.0]);
        if words != photo.words_as(depth) {
            warn("a JPEG cannot be transparent, so the picture is laid on black; a .png would keep it");
        }
        let pixels = crate::picture::Pixels { size: photo.pixels.size, format: depth, words };
        photo = Cow::Owned(Photo { has_alpha: false, ..photo.with_pixels(pixels) });
    }
    if photo.pixels.format != depth {
        photo = Cow::Owned(photo.converted(depth));
    }
    if kind == Kind::Png {
        let note = note.map(|(keyword, text)| (keyword.to_owned(), text.to_owned()));
        let metadata = ImageMetadata { note, ..ImageMetadata::for_photo(&photo) };
        let strips = Strip::of_pixels(metadata.layout, &photo.pixels)?;
        return picture::ImageFormat::Png.write(StagedPath::beside(path), &metadata, strips);
    }
    write_file(path, |out| encode(out, kind, &photo))
}

/// The wanted channels of every pixel, each of `N` bytes.
fn samples<const N: usize>(photo: &Photo, channels: &[usize], bytes: impl Fn(u32) -> [u8; N]) -> Vec<u8> {
    let mut samples = Vec::with_capacity(photo.pixels.words.len() * channels.len());
    for pixel in photo.pixels.words.as_chunks::<N>().0 {
        for bit in channels.iter().map(|channel| 8 * N * channel) {
            samples.extend_from_slice(&bytes(pixel[bit / 32] >> (bit % 32)));
        }
    }
    samples
}

fn encode(out: &mut (impl Write + Seek), kind: Kind, photo: &Photo) -> io::Result<()> {
    let ([width, height], format) = (photo.pixels.size, photo.pixels.format);
    // Some formats have no grey, or none with alpha. A grey profile is of no use to them.
    let has_color = photo.has_color
        || format == PixelFormat::Linear
        || kind == Kind::Webp
        || (photo.has_alpha && matches!(kind, Kind::Tiff | Kind::Bmp));
    let profile = photo.profile.clone().filter(|_| has_color == photo.has_color);
    let (channels, layouts): (&[usize], _) = match (has_color, photo.has_alpha) {
        (false, false) => (&[0], [Layout::L8, Layout::L16, Layout::Rgb32F]),
        (false, true) => (&[0, 3], [Layout::La8, Layout::La16, Layout::Rgba32F]),
        (true, false) => (&[0, 1, 2], [Layout::Rgb8, Layout::Rgb16, Layout::Rgb32F]),
        (true, true) => (&[0, 1, 2, 3], [Layout::Rgba8, Layout::Rgba16, Layout::Rgba32F]),
    };
    let bytes = match format {
        PixelFormat::Sixteen => samples(photo, channels, |value| (value as u16).to_ne_bytes()),
        PixelFormat::Linear => samples(photo, channels, u32::to_ne_bytes),
        _ => samples(photo, channels, |value| [value as u8]),
    };
    fn finish(
        mut encoder: impl ImageEncoder,
        profile: Option<Vec<u8>>,
        bytes: &[u8],
        size: [u32; 2],
        layout: Layout,
    ) -> io::Result<()> {
        profile.map_or(Ok(()), |profile| encoder.set_icc_profile(profile)).map_err(io::Error::other)?;
        encoder.write_image(bytes, size[0], size[1], layout).map_err(io::Error::other)
    }
    let (size, layout) = ([width, height], layouts[format as usize]);
    match kind {
        Kind::Jpeg => finish(JpegEncoder::new_with_quality(out, JPEG_QUALITY), profile, &bytes, size, layout),
        Kind::Tiff => finish(TiffEncoder::new(out), profile, &bytes, size, layout),
        Kind::Webp => finish(WebPEncoder::new_lossless(out), profile, &bytes, size, layout),
        Kind::Exr => finish(OpenExrEncoder::new(out), None, &bytes, size, layout),
        Kind::Bmp => finish(BmpEncoder::new(out), None, &bytes, size, layout),
        Kind::Npy => {
            let order = if cfg!(target_endian = "little") { '<' } else { '>' };
            let kind = ["|u1".to_owned(), format!("{order}u2"), format!("{order}f4")];
            npy::write_header(
                out,
                &kind[format as usize],
                &[height as usize, width as usize, channels.len()],
            )?;
            out.write_all(&bytes)
        }
        Kind::Png => unreachable!("a PNG is written in strips"),
    }
}

//! A picture as the `image` crate holds it, on its way from a decoder to a [`Photo`].

use std::io::Cursor;

use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat as Codec, ImageReader};

use super::exif::Exif;
use crate::base::error::{Error, Result, invalid, zeroed};
use crate::base::memory;
use crate::formats::detect::picture_input;
use crate::picture::{Photo, PixelFormat, Pixels};

/// Hears what a reader leaves out or guesses.
pub(super) type Warn<'a> = &'a dyn Fn(&str);

pub(super) struct Raster {
    pub image: DynamicImage,
    pub orientation: Option<Orientation>,
    pub profile: Option<Vec<u8>>,
}

pub(super) fn damaged(cause: impl std::fmt::Display) -> Error {
    invalid!("the picture is damaged or cut short ({}); copy or save it again", cause.to_string().trim())
}

fn explain(error: ImageError) -> Error {
    match error {
        ImageError::Unsupported(cause) => invalid!("{cause}; convert it with `magick IN out.png`"),
        ImageError::Limits(cause) => Error::Limit(format!("the picture is too large to read: {cause}")),
        other => damaged(other),
    }
}

/// Fails unless a picture can be held, at a peak of `pixel_bytes` a pixel beside its file.
pub(super) fn reserve(size: [u32; 2], pixel_bytes: usize, file: &[u8]) -> Result<()> {
    Photo::check_size(size)?;
    let bytes = u64::from(size[0]) * u64::from(size[1]) * pixel_bytes as u64;
    memory::check(bytes + file.len() as u64, "the picture")?;
    // The decoders abort where memory runs out, so it is tried first. Untouched pages cost nothing.
    zeroed::<u8>(usize::try_from(bytes).unwrap_or(usize::MAX), "the picture").map(drop)
}

impl Raster {
    pub fn decode(bytes: &[u8], codec: Codec) -> Result<Self> {
        let mut reader = ImageReader::with_format(picture_input(Cursor::new(bytes)), codec);
        let mut limits = image::Limits::default();
        limits.max_alloc = Some(16 << 30);
        reader.limits(limits);
        let mut decoder = reader.into_decoder().map_err(explain)?;
        let color = decoder.color_type();
        let sample_bytes = color.bytes_per_pixel() / color.channel_count();
        reserve(decoder.dimensions().into(), usize::from(color.bytes_per_pixel() + 8 * sample_bytes), bytes)?;
        let exif = decoder.exif_metadata().ok().flatten();
        let orientation = exif.and_then(|exif| Exif::new(&exif).orientation()).or(decoder.orientation().ok());
        let profile = decoder.icc_profile().ok().flatten();
        Ok(Self { image: DynamicImage::from_decoder(decoder).map_err(explain)?, orientation, profile })
    }

    /// The picture, upright.
    pub fn into_photo(self, warn: Warn) -> Photo {
        let Self { mut image, orientation, profile } = self;
        orientation.into_iter().for_each(|orientation| image.apply_orientation(orientation));
        let (color, size) = (image.color(), [image.width(), image.height()]);
        let (format, words) = match color.bytes_per_pixel() / color.channel_count() {
            1 => (
                PixelFormat::Eight,
                image.into_rgba8().as_chunks().0.iter().map(|pixel| u32::from_le_bytes(*pixel)).collect(),
            ),
            2 => {
                let word = |&[low, high]: &[u16; 2]| u32::from(low) | u32::from(high) << 16;
                (PixelFormat::Sixteen, image.into_rgba16().as_chunks().0.iter().map(word).collect())
            }
            _ => (PixelFormat::Linear, bytemuck::cast_vec(image.into_rgba32f().into_raw())),
        };
        let space: &[u8] = if color.has_color() { b"RGB " } else { b"GRAY" };
        let fits = |profile: &Vec<u8>| profile.get(16..20) == Some(space);
        if profile.as_ref().is_some_and(|profile| !fits(profile)) {
            warn("its colour profile is damaged, or for another space than its pixels have, and is left out");
        }
        let (has_color, has_alpha) = (color.has_color(), color.has_alpha());
        Photo { pixels: Pixels { size, format, words }, has_color, has_alpha, profile: profile.filter(fits) }
    }
}

//! Decoding a picture. Content decides the format.

use std::io::Cursor;
use std::path::Path;

use image::codecs::tiff::TiffDecoder;
use image::{DynamicImage, ImageDecoder, ImageError, ImageReader};

use crate::base::error::{Error, Result, invalid, zeroed};
use crate::base::progress::Observer;
use crate::base::timing::{self, Phase};
use crate::formats::detect::{picture_codec, picture_input};
use crate::formats::text;
use crate::picture::{Photo, PixelFormat, Pixels};

/// The most bytes of a picture's file.
pub(super) const MAX_FILE_BYTES: u64 = 4 << 30;

/// Reads a file, or standard input for `-`.
pub(crate) fn read(path: &Path, observer: &dyn Observer) -> Result<Photo> {
    let _span = timing::span(Phase::Reading);
    let warn = |text: &str| observer.warning(&format!("{}: {text}", path.display()));
    decode(&text::read_bytes(path, MAX_FILE_BYTES)?, &warn).map_err(|error| error.within(path.display()))
}

fn explain(error: ImageError) -> Error {
    match error {
        ImageError::Unsupported(cause) => invalid!("{cause}; save it as PNG, JPEG, TIFF or OpenEXR"),
        ImageError::Limits(cause) => Error::Limit(format!("the picture is too large to read: {cause}")),
        other => invalid!(
            "the picture is damaged or cut short ({}); copy or save it again",
            other.to_string().trim()
        ),
    }
}

/// Whether a JPEG's scans reach their end marker. Its decoder would fill in the rest with grey.
fn is_whole_jpeg(bytes: &[u8]) -> bool {
    let mut rest = &bytes[2..];
    // Segments before the first scan are skipped, since a thumbnail has an end marker of its own.
    while let [0xff, 0xc0..=0xd9 | 0xdb..=0xfe, high, low, ..] = *rest {
        rest = rest.get(2 + usize::from(u16::from_be_bytes([high, low]))..).unwrap_or_default();
    }
    rest.windows(2).rev().any(|pair| pair == [0xff, 0xd9])
}

pub(super) fn decode(bytes: &[u8], warn: &dyn Fn(&str)) -> Result<Photo> {
    let format = picture_codec(bytes).ok_or_else(|| {
        invalid!("this is not a picture that frond reads; give a PNG, JPEG, TIFF, OpenEXR, WebP, GIF or BMP")
    })?;
    if format == image::ImageFormat::Jpeg && !is_whole_jpeg(bytes) {
        return Err(invalid!("the JPEG is cut short; copy or save it again"));
    }
    let mut reader = ImageReader::with_format(picture_input(Cursor::new(bytes)), format);
    let mut limits = image::Limits::default();
    limits.max_alloc = Some(16 << 30);
    reader.limits(limits);
    let mut decoder = reader.into_decoder().map_err(explain)?;
    let (width, height) = decoder.dimensions();
    Photo::check_size([width, height])?;
    // The decoders abort where memory runs out, so it is tried first. Untouched pages cost nothing.
    let pixel_bytes = usize::from(decoder.color_type().bytes_per_pixel());
    drop(zeroed::<u8>(width as usize * height as usize * (2 * pixel_bytes + 4), "the picture")?);
    let (orientation, profile) = (decoder.orientation().ok(), decoder.icc_profile().ok().flatten());
    // Under limits, the TIFF decoder drops a profile that is large beside the pixels.
    let unlimited = || TiffDecoder::new(picture_input(Cursor::new(bytes))).ok()?.icc_profile().ok()?;
    let profile = profile.or_else(|| (format == image::ImageFormat::Tiff).then(unlimited)?);
    let mut image = DynamicImage::from_decoder(decoder).map_err(explain)?;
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
        warn("its colour profile is for CMYK or another space than its pixels now have, and is left out");
    }
    let (has_color, has_alpha) = (color.has_color(), color.has_alpha());
    Ok(Photo { pixels: Pixels { size, format, words }, has_color, has_alpha, profile: profile.filter(fits) })
}

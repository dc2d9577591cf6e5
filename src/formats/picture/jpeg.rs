//! JPEG: 8 bits, with no alpha.

use std::io::Write;

use image::ImageResult;
use image::codecs::jpeg::{JpegEncoder, PixelDensity};

use super::{ImageMetadata, whole};

const QUALITY: u8 = 95;

pub(super) fn write(out: &mut impl Write, metadata: &ImageMetadata, samples: &[u8]) -> ImageResult<()> {
    let mut encoder = JpegEncoder::new_with_quality(out, QUALITY);
    if let Some(dpi) = metadata.dpi {
        encoder.set_pixel_density(PixelDensity::dpi(dpi.round() as u16));
    }
    whole::encode(encoder, metadata, samples)
}

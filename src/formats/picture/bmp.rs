//! BMP: 8 bits, uncompressed and with no profile.

use std::io::Write;

use image::ImageResult;
use image::codecs::bmp::BmpEncoder;

use super::{ImageMetadata, whole};

pub(super) fn write(out: &mut impl Write, metadata: &ImageMetadata, samples: &[u8]) -> ImageResult<()> {
    whole::encode(BmpEncoder::new(out), metadata, samples)
}

//! Lossless WebP: 8 bits, in colour.

use std::io::Write;

use image::ImageResult;
use image::codecs::webp::WebPEncoder;

use super::{ImageMetadata, whole};

pub(super) fn write(out: &mut impl Write, metadata: &ImageMetadata, samples: &[u8]) -> ImageResult<()> {
    whole::encode(WebPEncoder::new_lossless(out), metadata, samples)
}

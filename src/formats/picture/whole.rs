//! JPEG and EXR, whose encoders take the whole picture at once.

use std::fs::File;
use std::io::{self, BufWriter, Write};

use exr::prelude::{Blocks, Compression, Encoding, Image, LineOrder, SpecificChannels, Vec2, WritableImage};
use image::codecs::jpeg::{JpegEncoder, PixelDensity};
use image::{ExtendedColorType, ImageEncoder};

use super::{Encoder, ImageMetadata, SampleType, Strip};

const JPEG_QUALITY: u8 = 95;

/// Writes an EXR if the samples are floats, and otherwise a JPEG, which has no alpha.
pub(super) struct WholeWriter {
    out: BufWriter<File>,
    metadata: ImageMetadata,
    samples: Vec<u8>,
}

impl WholeWriter {
    pub fn new(out: BufWriter<File>, metadata: &ImageMetadata) -> io::Result<Self> {
        let mut samples = Vec::new();
        samples.try_reserve_exact(metadata.layout.bytes() as usize)?;
        Ok(Self { out, metadata: metadata.clone(), samples })
    }
}

impl Encoder for WholeWriter {
    fn put(&mut self, strips: Vec<Strip>) -> io::Result<()> {
        for strip in strips {
            if strip.layout.sample == SampleType::U16 {
                let levels = strip.bytes().as_chunks().0.iter().map(|level| u16::from_le_bytes(*level));
                self.samples.extend(levels.map(|level| ((u32::from(level) + 128) / 257) as u8));
            } else {
                self.samples.extend_from_slice(strip.bytes());
            }
        }
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        if self.metadata.layout.sample == SampleType::F32 {
            self.write_exr().map_err(io::Error::other)?;
        } else {
            self.write_jpeg().map_err(io::Error::other)?;
        }
        self.out.flush()
    }
}

impl WholeWriter {
    fn write_exr(&mut self) -> exr::error::Result<()> {
        let ([width, height], channels) =
            (self.metadata.layout.size.map(|side| side as usize), self.metadata.layout.channels);
        let values = self.samples.as_chunks().0;
        let pixel = |Vec2(x, y): Vec2<usize>| {
            let at = |channel: usize| {
                f32::from_le_bytes(values[(y * width + x) * usize::from(channels) + channel])
            };
            (at(0), at(1), at(2), if channels == 4 { at(3) } else { 1.0 })
        };
        // In any other order, the bytes would depend on which thread is first.
        let (compression, line_order) = (Compression::RLE, LineOrder::Increasing);
        let encoding = Encoding { compression, blocks: Blocks::ScanLines, line_order };
        let image = Image::from_encoded_channels((width, height), encoding, SpecificChannels::rgba(pixel));
        image.write().to_buffered(&mut self.out)
    }

    fn write_jpeg(&mut self) -> image::ImageResult<()> {
        let ImageMetadata { layout, dpi, profile, .. } = &self.metadata;
        let color = if layout.channels == 1 { ExtendedColorType::L8 } else { ExtendedColorType::Rgb8 };
        let mut encoder = JpegEncoder::new_with_quality(&mut self.out, JPEG_QUALITY);
        if let Some(dpi) = dpi {
            encoder.set_pixel_density(PixelDensity::dpi(dpi.round() as u16));
        }
        if let Some(profile) = profile {
            encoder.set_icc_profile(profile.clone()).map_err(image::ImageError::Unsupported)?;
        }
        encoder.write_image(&self.samples, layout.size[0], layout.size[1], color)
    }
}

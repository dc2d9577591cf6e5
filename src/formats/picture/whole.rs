//! Gathering strips for the encoders that take a whole picture of 8 bits at once.

use std::fs::File;
use std::io::{self, BufWriter, Write};

use image::{ExtendedColorType, ImageEncoder, ImageError, ImageResult};

use super::{Encoder, ImageMetadata, SampleType, Strip};

/// Writes a file of a picture's samples.
type Encode = fn(&mut BufWriter<File>, &ImageMetadata, &[u8]) -> ImageResult<()>;

pub(super) struct WholeWriter {
    out: BufWriter<File>,
    metadata: ImageMetadata,
    samples: Vec<u8>,
    encode: Encode,
}

impl WholeWriter {
    pub fn new(out: BufWriter<File>, metadata: &ImageMetadata, encode: Encode) -> io::Result<Self> {
        let mut samples = Vec::new();
        samples.try_reserve_exact(metadata.layout.bytes() as usize)?;
        Ok(Self { out, metadata: metadata.clone(), samples, encode })
    }
}

impl Encoder for WholeWriter {
    fn put(&mut self, strips: Vec<Strip>) -> io::Result<()> {
        strips.into_iter().for_each(|strip| self.samples.extend_from_slice(strip.bytes()));
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        (self.encode)(&mut self.out, &self.metadata, &self.samples).map_err(io::Error::other)?;
        self.out.flush()
    }
}

/// Runs one of the `image` crate's encoders on whole numbers, with the picture's profile if it has one.
pub(super) fn encode(
    mut encoder: impl ImageEncoder,
    metadata: &ImageMetadata,
    samples: &[u8],
) -> ImageResult<()> {
    use ExtendedColorType::{L8, L16, La8, La16, Rgb8, Rgb16, Rgba8, Rgba16};
    if let Some(profile) = &metadata.profile {
        encoder.set_icc_profile(profile.clone()).map_err(ImageError::Unsupported)?;
    }
    let ([width, height], channels) = (metadata.layout.size, usize::from(metadata.layout.channels));
    let colors = match metadata.layout.sample {
        SampleType::U8 => [L8, La8, Rgb8, Rgba8],
        _ => [L16, La16, Rgb16, Rgba16],
    };
    encoder.write_image(samples, width, height, colors[channels - 1])
}

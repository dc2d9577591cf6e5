//! OpenEXR: linear RGB in floats, run-length encoded. Its encoder takes the whole picture.

use std::fs::File;
use std::io::{self, BufWriter, Write};

use exr::meta::attribute::Chromaticities;
use exr::prelude::{Blocks, Compression, Encoding, Image, LineOrder, SpecificChannels, Vec2, WritableImage};

use super::{ColorSpace, Delivery, Encoder, ImageMetadata, PixelLayout, STRIP_ROWS, Strip};

pub(super) struct ExrWriter {
    out: BufWriter<File>,
    layout: PixelLayout,
    delivery: Delivery,
    chromaticities: Option<Chromaticities>,
    /// The bytes of each strip so far.
    strips: Vec<Vec<u8>>,
}

impl ExrWriter {
    /// The layout must have floats in three or four channels.
    pub fn new(out: BufWriter<File>, metadata: &ImageMetadata, delivery: Delivery) -> Self {
        let chromaticities = metadata.profile.as_deref().and_then(ColorSpace::of_profile).map(|space| {
            let [red, green, blue, white] = space.chromaticities.0.map(|[x, y]| Vec2(x, y));
            Chromaticities { red, green, blue, white }
        });
        Self { out, layout: metadata.layout, delivery, chromaticities, strips: Vec::new() }
    }
}

impl Encoder for ExrWriter {
    fn put(&mut self, strips: Vec<Strip>) -> io::Result<()> {
        self.strips.extend(strips.into_iter().map(Strip::into_bytes));
        Ok(())
    }

    fn finish(self: Box<Self>) -> io::Result<()> {
        let Self { mut out, layout, delivery, chromaticities, strips } = *self;
        let ([width, height], channels) =
            (layout.size.map(|side| side as usize), usize::from(layout.channels));
        let rgba = |Vec2(x, y): Vec2<usize>| {
            let (strip, row) = (&strips[y / STRIP_ROWS as usize], y % STRIP_ROWS as usize);
            let pixel = &strip.as_chunks().0[(row * width + x) * channels..][..channels];
            let at = |channel: usize| f32::from_le_bytes(pixel[channel]);
            (at(0), at(1), at(2), if channels == 4 { at(3) } else { 1.0 })
        };
        let rgb = |position: Vec2<usize>| {
            let (red, green, blue, _) = rgba(position);
            (red, green, blue)
        };
        let (blocks, has_alpha) = match delivery {
            Delivery::Streamed => (Blocks::ScanLines, true),
            // Threads take tiles faster than they take the short lines of a small picture.
            Delivery::Held => (Blocks::Tiles(Vec2(64, 64)), layout.has_alpha()),
        };
        // In any other order, the bytes would depend on which thread is first.
        let (compression, line_order) = (Compression::RLE, LineOrder::Increasing);
        let (size, encoding) = ((width, height), Encoding { compression, blocks, line_order });
        let written = if has_alpha {
            let mut image = Image::from_encoded_channels(size, encoding, SpecificChannels::rgba(rgba));
            image.attributes.chromaticities = chromaticities;
            image.write().to_buffered(&mut out)
        } else {
            let mut image = Image::from_encoded_channels(size, encoding, SpecificChannels::rgb(rgb));
            image.attributes.chromaticities = chromaticities;
            image.write().to_buffered(&mut out)
        };
        written.map_err(io::Error::other)?;
        out.flush()
    }
}

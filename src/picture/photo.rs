//! A picture that is transformed, or that a transformation made.

use std::fmt;

use rayon::prelude::*;

use super::srgb::{LinearRgba, SrgbCodec};
use super::{PixelFormat, Pixels};
use crate::base::canonical::{Canonical, Digest};
use crate::base::error::{Error, Result};
use crate::scene::MAX_SIDE;

/// The most pixels of a picture that is held whole.
const MAX_PIXELS: u64 = 1 << 30;

/// A picture in memory, upright, with its depth and its colour profile.
#[derive(Clone, PartialEq)]
pub struct Photo {
    /// Always with four channels.
    pub(crate) pixels: Pixels,
    /// What a file needs to store of them.
    pub(crate) has_color: bool,
    pub(crate) has_alpha: bool,
    /// An ICC profile, for grey or for RGB as `has_color` says. Floats are linear light in its primaries.
    pub(crate) profile: Option<Vec<u8>>,
}

impl fmt::Debug for Photo {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.summary())
    }
}

/// Its size and depth. [`Photo::fingerprint`] has its pixels too.
impl Canonical for Photo {
    fn write(&self, digest: &mut Digest) {
        digest.text(&self.summary());
    }
}

impl Photo {
    /// Text that differs between pictures.
    pub(crate) fn fingerprint(&self) -> String {
        let pixels = crc32fast::hash(bytemuck::cast_slice(&self.pixels.words));
        format!("{} {pixels:08x}", self.summary())
    }

    fn summary(&self) -> String {
        let depth = match self.pixels.format {
            PixelFormat::Eight => "Eight",
            PixelFormat::Sixteen => "Sixteen",
            PixelFormat::Linear => "Linear",
            PixelFormat::Hits => "Hits",
        };
        format!("Photo({}×{}, {depth})", self.width(), self.height())
    }

    /// Fails for a size that is empty, or too large to hold.
    pub(crate) fn check_size([width, height]: [u32; 2]) -> Result<()> {
        if width.min(height) == 0
            || width.max(height) > MAX_SIDE
            || u64::from(width) * u64::from(height) > MAX_PIXELS
        {
            return Err(Error::Limit(format!(
                "{width}×{height} pixels are outside the limits of 1 to {MAX_SIDE} a side and {MAX_PIXELS} in all"
            )));
        }
        Ok(())
    }

    /// From sRGB red, green, blue and straight alpha, by rows from the top.
    pub fn from_rgba8(width: u32, height: u32, bytes: &[u8]) -> Result<Self> {
        Self::check_size([width, height])?;
        if bytes.len() as u64 != 4 * u64::from(width) * u64::from(height) {
            return Err(Error::Usage(format!(
                "{} bytes are not {width}×{height} pixels of four",
                bytes.len()
            )));
        }
        let words: Vec<u32> = bytes.as_chunks().0.iter().map(|pixel| u32::from_le_bytes(*pixel)).collect();
        let has_alpha = words.iter().any(|word| word >> 24 != 0xff);
        let pixels = Pixels { size: [width, height], format: PixelFormat::Eight, words };
        Ok(Self { pixels, has_color: true, has_alpha, profile: None })
    }

    /// The width in pixels.
    pub fn width(&self) -> u32 {
        self.pixels.size[0]
    }

    /// The height in pixels.
    pub fn height(&self) -> u32 {
        self.pixels.size[1]
    }

    /// Red, green, blue and straight alpha in 8 bits, by rows from the top, in the picture's own
    /// colour space.
    pub fn to_rgba8(&self) -> Vec<u8> {
        self.words_as(PixelFormat::Eight).iter().flat_map(|word| word.to_le_bytes()).collect()
    }

    /// The pixels at another depth.
    pub(crate) fn words_as(&self, format: PixelFormat) -> Vec<u32> {
        let words = &self.pixels.words;
        let narrow = |short: u32| ((short & 0xffff) + 128) / 257;
        match (self.pixels.format, format) {
            (own, _) if own == format => words.clone(),
            (PixelFormat::Eight, PixelFormat::Sixteen) => {
                let widen = |[r, g, b, a]: [u32; 4]| [257 * (r | g << 16), 257 * (b | a << 16)];
                words.iter().flat_map(|word| widen(word.to_le_bytes().map(u32::from))).collect()
            }
            (PixelFormat::Sixteen, PixelFormat::Eight) => {
                let pack = |&[low, high]: &[u32; 2]| {
                    narrow(low) | narrow(low >> 16) << 8 | narrow(high) << 16 | narrow(high >> 16) << 24
                };
                words.as_chunks().0.iter().map(pack).collect()
            }
            _ => self.recolored(format, |color| color),
        }
    }

    /// The pixels at a depth, each changed in linear light.
    pub(crate) fn recolored(
        &self,
        format: PixelFormat,
        change: impl Fn(LinearRgba) -> LinearRgba + Sync,
    ) -> Vec<u32> {
        let (codec, own) = (SrgbCodec::new(self.pixels.format), self.pixels.format.words());
        let mut words = vec![0; self.pixels.words.len() / own * format.words()];
        words.par_chunks_mut(format.words()).zip(self.pixels.words.par_chunks(own)).for_each(
            |(out, pixel)| {
                let color = change(codec.decode(pixel));
                match format {
                    PixelFormat::Sixteen => out.copy_from_slice(&codec.encode::<2>(color)),
                    PixelFormat::Linear => out.copy_from_slice(&codec.encode::<4>(color)),
                    _ => out.copy_from_slice(&codec.encode::<1>(color)),
                }
            },
        );
        words
    }

    /// The picture at another depth.
    pub(crate) fn converted(&self, format: PixelFormat) -> Self {
        self.with_pixels(Pixels { size: self.pixels.size, format, words: self.words_as(format) })
    }

    /// A picture of whole numbers as a file with only these channels holds it: grey is red, and opaque
    /// pixels keep their colour.
    pub(crate) fn with_channels(mut self, has_color: bool, has_alpha: bool) -> Self {
        let words = self.pixels.format.words();
        let (bits, full) = (8 * words, (1u64 << (8 * words)) - 1);
        for pixel in self.pixels.words.chunks_exact_mut(words) {
            let stored = pixel.iter().rev().fold(0, |stored: u64, &word| stored << 32 | u64::from(word));
            let level = |channel: usize| match channel {
                3 if !has_alpha => full,
                1 | 2 if !has_color => stored & full,
                _ => stored >> (channel * bits) & full,
            };
            let kept: u64 = (0..4).map(|channel| level(channel) << (channel * bits)).sum();
            pixel.copy_from_slice(&[kept as u32, (kept >> 32) as u32][..words]);
        }
        Self { has_color, has_alpha, ..self }
    }

    /// Other pixels with this picture's channels and profile.
    pub(crate) fn with_pixels(&self, pixels: Pixels) -> Self {
        Self { pixels, has_color: self.has_color, has_alpha: self.has_alpha, profile: self.profile.clone() }
    }
}

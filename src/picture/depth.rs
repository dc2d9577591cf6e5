//! Pixels in 16 bits and in floats, as the library gives and takes them.

use super::{Photo, PixelFormat, Pixels};
use crate::base::error::{Error, Result};

/// How finely pixels are stored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Depth {
    /// sRGB with straight alpha, in 8 bits a channel.
    #[default]
    Eight,
    /// The same in 16 bits.
    Sixteen,
    /// Linear light with premultiplied alpha, in `f32`, not clipped.
    Float,
}

impl From<Depth> for PixelFormat {
    fn from(depth: Depth) -> Self {
        match depth {
            Depth::Eight => Self::Eight,
            Depth::Sixteen => Self::Sixteen,
            Depth::Float => Self::Linear,
        }
    }
}

impl Photo {
    /// From sRGB red, green, blue and straight alpha, by rows from the top.
    pub fn from_rgba16(width: u32, height: u32, levels: &[u16]) -> Result<Self> {
        let word = |&[low, high]: &[u16; 2]| u32::from(low) | u32::from(high) << 16;
        let has_alpha = has_alpha([width, height], levels, u16::MAX)?;
        let words = levels.as_chunks().0.iter().map(word).collect();
        Ok(Self::of_srgb(Pixels { size: [width, height], format: PixelFormat::Sixteen, words }, has_alpha))
    }

    /// From linear red, green and blue, premultiplied by the alpha that follows them, by rows from the top.
    pub fn from_rgba_f32(width: u32, height: u32, values: &[f32]) -> Result<Self> {
        let has_alpha = has_alpha([width, height], values, 1.0)?;
        let words = values.iter().map(|value| value.to_bits()).collect();
        Ok(Self::of_srgb(Pixels { size: [width, height], format: PixelFormat::Linear, words }, has_alpha))
    }

    /// Pixels in colour, with no profile.
    pub(crate) fn of_srgb(pixels: Pixels, has_alpha: bool) -> Self {
        Self { pixels, has_color: true, has_alpha, profile: None }
    }

    /// How finely the pixels are stored. They can be read at any depth.
    pub fn depth(&self) -> Depth {
        match self.pixels.format {
            PixelFormat::Eight => Depth::Eight,
            PixelFormat::Sixteen => Depth::Sixteen,
            PixelFormat::Linear | PixelFormat::Hits => Depth::Float,
        }
    }

    /// As [`Self::to_rgba8`], in 16 bits.
    pub fn to_rgba16(&self) -> Vec<u16> {
        self.words_as(PixelFormat::Sixteen)
            .into_iter()
            .flat_map(|word| [word as u16, (word >> 16) as u16])
            .collect()
    }

    /// Linear red, green and blue, premultiplied by the alpha that follows them, by rows from the top.
    /// Whole levels are decoded by the sRGB curve.
    pub fn to_rgba_f32(&self) -> Vec<f32> {
        self.words_as(PixelFormat::Linear).into_iter().map(f32::from_bits).collect()
    }
}

/// Whether any pixel is not opaque. Fails unless `values` are four for each pixel of a picture of this size.
fn has_alpha<T: PartialEq>([width, height]: [u32; 2], values: &[T], opaque: T) -> Result<bool> {
    Photo::check_size([width, height])?;
    if values.len() as u64 != 4 * u64::from(width) * u64::from(height) {
        return Err(Error::Usage(format!("{} values are not {width}×{height} pixels of four", values.len())));
    }
    Ok(values.as_chunks().0.iter().any(|[_, _, _, alpha]| *alpha != opaque))
}

//! Applying an ICC colour profile, for files that cannot carry it.
//!
//! Floats are linear light whatever their profile's curves say, so only its primaries count for them.

use std::sync::Arc;

use moxcms::{ColorProfile, Layout, Transform16BitExecutor};
use rayon::prelude::*;

use super::ColorSpace;
use crate::geometry::Affine3;
use crate::picture::{Photo, PixelFormat, Pixels};

/// The way from one profile to sRGB. Its tables take a while to make, so the parts of a picture share it.
pub(super) enum SrgbTransform {
    /// From whole numbers in any RGB profile, to 16 bits.
    Icc(Arc<Transform16BitExecutor>),
    /// From the light of each level of 16 bits and a matrix, to floats.
    Curve(Vec<f32>, Affine3),
    /// From floats to floats.
    Matrix(Affine3),
}

fn table(light: impl Fn(f32) -> f32) -> Vec<f32> {
    (0..=u16::MAX).map(|level| light(f32::from(level) / 65535.0)).collect()
}

fn mixed(matrix: &Affine3, [red, green, blue, alpha]: [f32; 4]) -> [f32; 4] {
    let [red, green, blue] = matrix.apply([red, green, blue].map(f64::from)).map(|value| value as f32);
    [red, green, blue, alpha]
}

impl SrgbTransform {
    /// `None` when the picture has no profile that can be applied.
    pub fn for_photo(photo: &Photo) -> Option<Self> {
        let (bytes, is_float) = (photo.profile.as_ref()?, photo.pixels.format == PixelFormat::Linear);
        if let Some(ColorSpace { chromaticities, transfer }) = ColorSpace::of_profile(bytes) {
            let matrix = chromaticities.to_srgb()?;
            return Some(match is_float {
                true => Self::Matrix(matrix),
                false => Self::Curve(table(|value| transfer.to_linear(value)), matrix),
            });
        }
        let (profile, srgb) = (ColorProfile::new_from_slice(bytes).ok()?, ColorProfile::new_srgb());
        if is_float {
            let matrix = || Affine3 { linear: profile.transform_matrix(&srgb).v, offset: [0.0; 3] };
            profile.is_matrix_shaper().then(matrix).filter(Affine3::is_finite).map(Self::Matrix)
        } else if photo.has_color {
            profile
                .create_transform_16bit(Layout::Rgba, &srgb, Layout::Rgba, Default::default())
                .ok()
                .map(Self::Icc)
        } else {
            let curve = profile.gray_trc?.make_linear_evaluator().ok()?;
            Some(Self::Curve(table(|value| curve.evaluate_value(value)), Affine3::identity()))
        }
    }

    /// The picture in sRGB, at 16 bits or in floats.
    pub fn apply(&self, photo: &Photo) -> Option<Photo> {
        let (format, words) = match self {
            Self::Icc(executor) => {
                let stored = photo.to_rgba16();
                let mut converted = vec![0; stored.len()];
                executor.transform(&stored, &mut converted).ok()?;
                let word = |&[low, high]: &[u16; 2]| u32::from(low) | u32::from(high) << 16;
                (PixelFormat::Sixteen, converted.as_chunks().0.iter().map(word).collect())
            }
            Self::Curve(light, matrix) => {
                let pixel = |levels: &[u16; 4]| {
                    let [red, green, blue, _] = levels.map(|level| light[usize::from(level)]);
                    let alpha = f32::from(levels[3]) / 65535.0;
                    mixed(matrix, [red, green, blue, 1.0]).map(|value| (value * alpha).to_bits())
                };
                let pixels: Vec<[u32; 4]> = photo.to_rgba16().as_chunks().0.par_iter().map(pixel).collect();
                (PixelFormat::Linear, pixels.into_flattened())
            }
            Self::Matrix(matrix) => {
                (PixelFormat::Linear, photo.recolored(PixelFormat::Linear, |color| mixed(matrix, color)))
            }
        };
        Some(Photo { profile: None, ..photo.with_pixels(Pixels { size: photo.pixels.size, format, words }) })
    }
}

impl Photo {
    /// The picture in sRGB, at 16 bits or in floats. `None` when it has no profile that can be applied.
    pub(crate) fn in_srgb(&self) -> Option<Self> {
        SrgbTransform::for_photo(self)?.apply(self)
    }

    /// The picture at another depth, with the same colours. No profile suits both floats and whole
    /// numbers, so between those it is applied.
    pub(crate) fn at_depth(self, format: PixelFormat) -> Self {
        let is_float = |format: PixelFormat| format == PixelFormat::Linear;
        let photo = match is_float(self.pixels.format) == is_float(format) {
            true => self,
            false => self.in_srgb().unwrap_or(Self { profile: None, ..self }),
        };
        if photo.pixels.format == format { photo } else { photo.converted(format) }
    }
}

/// Brings inks, with 0 for none, to sRGB through a CMYK profile. `None` if that cannot be applied.
pub(crate) fn cmyk_to_srgb(profile: &[u8], inks: &[u8]) -> Option<Vec<u8>> {
    let profile = ColorProfile::new_from_slice(profile).ok()?;
    let srgb = (profile.color_space == moxcms::DataColorSpace::Cmyk).then(ColorProfile::new_srgb)?;
    let transform =
        profile.create_transform_8bit(Layout::Rgba, &srgb, Layout::Rgb, Default::default()).ok()?;
    let mut colors = vec![0; inks.len() / 4 * 3];
    let parts = inks.par_chunks(4 << 14).zip(colors.par_chunks_mut(3 << 14));
    parts.try_for_each(|(inks, colors)| transform.transform(inks, colors)).ok().map(|()| colors)
}

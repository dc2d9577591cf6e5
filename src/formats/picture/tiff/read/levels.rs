//! Which values of a page's samples are black and white, and the depth that holds what lies between.

use moxcms::ColorProfile;

use super::super::tag::{SampleFormat, Tag};
use super::page::{Page, Photometric};
use super::raster::Raster;
use crate::picture::PixelFormat;
use crate::volume::{Scalar, VoxelValue, with_sample};

/// The way from samples to levels, which have black at 0 and white at 1.
#[derive(Clone, Copy)]
pub(super) struct Levels {
    scalar: Scalar,
    black: f64,
    white: f64,
    pub depth: PixelFormat,
}

impl Levels {
    pub fn of(page: &Page, raster: &Raster, profile: &[u8], warn: &dyn Fn(&str)) -> Self {
        let depth = if page.bits <= 8 { PixelFormat::Eight } else { PixelFormat::Sixteen };
        let plain = Self { scalar: page.scalar(), black: 0.0, white: 1.0, depth };
        let samples = || raster.data.chunks(1 << 16).flat_map(|part| plain.read(part));
        if page.format == SampleFormat::Float {
            return Self { depth: float_depth(page, samples(), profile, warn), ..plain };
        }
        if page.bits > 16 {
            // Programs such as Pillow keep 16 bits in 32, which would all come out as one level.
            if samples().all(|sample| (0.0..=65535.0).contains(&sample)) {
                warn(&format!(
                    "its samples have {} bits but none passes 65535, which is taken for white",
                    page.bits
                ));
                return Self { white: 65535.0, ..plain };
            }
            warn(&format!("its samples have {} bits, of which the highest 16 are read", page.bits));
        }
        let white = page.mask() as f64;
        let unsigned = match plain.scalar {
            Scalar::I8 => Some(Scalar::U8),
            Scalar::I16 if page.photometric.samples() > 1 => Some(Scalar::U16),
            _ => None,
        };
        match (page.format, unsigned) {
            // ImageMagick marks these as signed, but writes and reads them as if they were not.
            (_, Some(scalar)) if is_imagemagicks(page) && page.bits.is_multiple_of(8) => {
                Self { scalar, white, ..plain }
            }
            (SampleFormat::Signed, _) => {
                Self { black: -(white + 1.0) / 2.0, white: (white - 1.0) / 2.0, ..plain }
            }
            _ => Self { white, ..plain },
        }
    }

    pub fn read(self, samples: &[u8]) -> Vec<f32> {
        let gain = (self.white - self.black).recip();
        with_sample!(self.scalar, T => {
            let level = |at| ((T::load(samples, at).to_f64() - self.black) * gain) as f32;
            (0..samples.len() / size_of::<T>()).map(level).collect()
        })
    }
}

/// It does not sign its files, but always writes these fields, of which others write few.
fn is_imagemagicks(page: &Page) -> bool {
    [Tag::FillOrder, Tag::Orientation, Tag::PageNumber].into_iter().all(|tag| page.directory.has(tag))
}

/// Whether a profile's curves are straight, if it has any.
fn is_linear(profile: &[u8]) -> Option<bool> {
    let profile = ColorProfile::new_from_slice(profile).ok()?;
    let curve = profile.green_trc.or(profile.gray_trc)?.make_linear_evaluator().ok()?;
    Some((curve.evaluate_value(0.5) - 0.5).abs() < 0.01)
}

/// Floats are linear light, unless the file shows them to be levels for display, as whole numbers are.
fn float_depth(
    page: &Page,
    samples: impl Iterator<Item = f32>,
    profile: &[u8],
    warn: &dyn Fn(&str),
) -> PixelFormat {
    let (mut count, mut outside, mut is_finer) = (0_u64, 0, false);
    for sample in samples {
        count += 1;
        outside += u64::from(!(0.0..=1.0).contains(&sample));
        is_finer |= ((sample * 65535.0).fract() - 0.5).abs() < 0.48;
    }
    let can_be_light =
        matches!(page.photometric, Photometric::MinIsWhite | Photometric::MinIsBlack | Photometric::Rgb);
    if can_be_light && is_linear(profile).unwrap_or(outside > 0 || !is_imagemagicks(page)) {
        if outside > count / 2 {
            warn("most of its floats lie outside black (0) to white (1); only .tif, .exr and .npy keep them");
        }
        return PixelFormat::Linear;
    }
    if outside > 0 || is_finer && page.bits > 16 {
        warn("its floats are levels for display, and are read in 16 bits from black (0) to white (1)");
    }
    PixelFormat::Sixteen
}

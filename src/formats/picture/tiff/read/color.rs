//! From a page's samples to a picture's grey or RGB, and alpha.

use std::sync::Arc;

use moxcms::{ColorProfile, Layout, TransformF32Executor};
use rayon::prelude::*;

use super::super::tag::{SampleFormat, Tag};
use super::compression::Compression;
use super::levels::Levels;
use super::page::{Page, Photometric};
use super::raster::Raster;
use super::{damaged, unsupported};
use crate::base::error::Result;
use crate::base::memory;
use crate::picture::{Photo, PixelFormat, Pixels, srgb};

/// From CIE XYZ, as shares of the white's, to linear sRGB: under D65, and adapted from D50 (Bradford).
const D65_TO_SRGB: [[f32; 3]; 3] = [
    [3.079_955, -1.537_139, -0.542_816],
    [-0.921_259, 1.876_011, 0.045_247],
    [0.052_887, -0.204_026, 1.151_139],
];
const D50_TO_SRGB: [[f32; 3]; 3] = [
    [3.021_727, -1.616_867, -0.404_860],
    [-0.943_748, 1.916_142, 0.027_606],
    [0.069_371, -0.228_991, 1.159_62],
];

/// How the first samples of a pixel, each from 0 to 1, give red, green and blue.
enum ColorModel {
    Grey,
    Rgb,
    /// With the colour of each index.
    Palette(Vec<[f32; 3]>),
    /// With the way through its profile to sRGB.
    Cmyk(Option<Arc<TransformF32Executor>>),
    YCbCr {
        /// The shares of red, green and blue in Y.
        weights: [f32; 3],
        /// Of each sample, what stands for 0 and the gain from there.
        ranges: [[f32; 2]; 3],
    },
    Lab {
        is_signed: bool,
        /// The sample with all bits set, in units of a* and b*.
        span: f32,
        to_srgb: [[f32; 3]; 3],
    },
}

impl ColorModel {
    fn of(page: &Page, profile: &[u8], warn: &dyn Fn(&str)) -> Result<Self> {
        let is_unsigned = page.format == SampleFormat::Unsigned;
        Ok(match page.photometric {
            Photometric::MinIsWhite | Photometric::MinIsBlack => Self::Grey,
            Photometric::Rgb => Self::Rgb,
            Photometric::Cmyk => {
                let transform = cmyk_transform(profile);
                if transform.is_none() && !profile.is_empty() {
                    warn("its colour profile cannot be applied, so its CMYK is converted without it");
                }
                Self::Cmyk(transform)
            }
            Photometric::Palette if is_unsigned && page.bits <= 16 => Self::Palette(palette(page)?),
            Photometric::YCbCr if is_unsigned => Self::ycbcr(page),
            Photometric::CieLab | Photometric::IccLab if matches!(page.bits, 8 | 16) && is_unsigned => {
                let is_d65 = page.directory.reals(Tag::WhitePoint).is_some_and(|[x, _]| x < 0.33);
                Self::Lab {
                    is_signed: page.photometric == Photometric::CieLab,
                    span: page.mask() as f32 / (1 << (page.bits - 8)) as f32,
                    to_srgb: if is_d65 { D65_TO_SRGB } else { D50_TO_SRGB },
                }
            }
            other => return Err(unsupported(format_args!("{other:?} colours as {:?}", page.scalar()))),
        })
    }

    fn ycbcr(page: &Page) -> Self {
        let (directory, white) = (page.directory, page.mask() as f64);
        let (middle, is_jpeg) = ((white + 1.0) / 2.0, page.compression == Compression::Jpeg);
        // JPEG has its own weights and ranges.
        let weights =
            directory.reals(Tag::YCbCrCoefficients).filter(|[_, green, _]| *green > 0.0 && !is_jpeg);
        let is_sound = |ends: &[f64; 6]| ends.as_chunks().0.iter().all(|[low, high]| low < high);
        let ends = directory.reals(Tag::ReferenceBlackWhite).filter(|ends| is_sound(ends) && !is_jpeg);
        let ends = ends.unwrap_or([0.0, white, middle, white, middle, white]);
        let range = |at: usize| {
            let (low, high) = (ends[2 * at], ends[2 * at + 1]);
            [low / white, if at == 0 { white } else { white - middle } / (high - low)]
                .map(|value| value as f32)
        };
        let weights = weights.unwrap_or([0.299, 0.587, 0.114]).map(|weight| weight as f32);
        Self::YCbCr { weights, ranges: [0, 1, 2].map(range) }
    }

    #[inline]
    fn rgb(&self, samples: &[f32]) -> [f32; 3] {
        match self {
            Self::Grey => [samples[0]; 3],
            Self::Rgb | Self::Cmyk(Some(_)) => [samples[0], samples[1], samples[2]],
            Self::Palette(colors) => colors[(samples[0] * (colors.len() - 1) as f32 + 0.5) as usize],
            Self::Cmyk(None) => [0, 1, 2].map(|ink| (1.0 - samples[ink]) * (1.0 - samples[3])),
            Self::YCbCr { weights: [of_red, of_green, of_blue], ranges } => {
                let [y, cb, cr] = [0, 1, 2].map(|at| (samples[at] - ranges[at][0]) * ranges[at][1]);
                let (red, blue) = (y + cr * (2.0 - 2.0 * of_red), y + cb * (2.0 - 2.0 * of_blue));
                [red, (y - of_red * red - of_blue * blue) / of_green, blue]
            }
            Self::Lab { is_signed, span, to_srgb } => {
                let [a, b] = [samples[1], samples[2]].map(|sample| match is_signed {
                    true => sample * span - if sample > 0.5 { 256.0 } else { 0.0 },
                    false => sample * span - 128.0,
                });
                let y = (100.0 * samples[0] + 16.0) / 116.0;
                let cube =
                    |t: f32| if t > 6.0 / 29.0 { t * t * t } else { (t - 4.0 / 29.0) * (108.0 / 841.0) };
                let [x, y, z] = [y + a / 500.0, y, y - b / 200.0].map(cube);
                to_srgb.map(|row| srgb::from_linear(row[0] * x + row[1] * y + row[2] * z))
            }
        }
    }

    /// Puts red, green and blue in place of the first inks of a row's pixels, if there is a profile.
    fn apply_profile(&self, row: &mut [f32], samples: usize) -> Result<()> {
        let Self::Cmyk(Some(transform)) = self else { return Ok(()) };
        let inks = row.chunks_exact(samples).flat_map(|pixel| &pixel[..4]);
        let inks: Vec<f32> = inks.map(|ink| if *ink > 0.0 { ink.min(1.0) } else { 0.0 }).collect();
        let mut colors = vec![0.0; inks.len() / 4 * 3];
        transform.transform(&inks, &mut colors).map_err(damaged)?;
        let pairs = row.chunks_exact_mut(samples).zip(colors.chunks_exact(3));
        pairs.for_each(|(pixel, color)| pixel[..3].copy_from_slice(color));
        Ok(())
    }
}

fn cmyk_transform(profile: &[u8]) -> Option<Arc<TransformF32Executor>> {
    let profile = ColorProfile::new_from_slice(profile).ok().filter(|_| space_of(profile) == b"CMYK")?;
    profile
        .create_transform_f32(Layout::Rgba, &ColorProfile::new_srgb(), Layout::Rgb, Default::default())
        .ok()
}

/// The signature of the colour space that a profile is for.
fn space_of(profile: &[u8]) -> &[u8] {
    profile.get(16..20).unwrap_or_default()
}

fn palette(page: &Page) -> Result<Vec<[f32; 3]>> {
    let map = page.directory.numbers(Tag::ColorMap, 3 << 16)?;
    if map.len() < 3 {
        return Err(damaged("its palette is empty"));
    }
    // Writers of 8-bit colours may leave them as they are, or shift them up.
    let all = |test: fn(&u64) -> bool| map.iter().all(test);
    let white = match (all(|level| *level < 256), all(|level| level % 256 == 0)) {
        (true, _) => 255.0,
        (_, true) => 65280.0,
        _ => 65535.0,
    };
    let count = map.len() / 3;
    let level =
        |index: usize, channel: usize| if index < count { map[channel * count + index] as f32 } else { 0.0 };
    Ok((0..1 << page.bits).map(|index| [0, 1, 2].map(|channel| level(index, channel) / white)).collect())
}

#[derive(Clone, Copy)]
struct Alpha {
    sample: usize,
    /// Whether the colour is multiplied by it.
    is_associated: bool,
}

impl Alpha {
    /// The extra sample that is alpha. The others are named in a warning.
    fn of(page: &Page, raster: &Raster, warn: &dyn Fn(&str)) -> Result<Option<Self>> {
        let (directory, first) = (page.directory, page.photometric.samples());
        let extras = page.samples - first;
        let mut kinds = directory.numbers(Tag::ExtraSamples, page.samples)?;
        // The field describes the last samples.
        kinds.drain(..kinds.len().saturating_sub(extras));
        let marked = kinds.iter().position(|kind| matches!(kind, 1 | 2));
        let mut alpha =
            marked.map(|at| Self { sample: page.samples - kinds.len() + at, is_associated: kinds[at] == 1 });
        // Photoshop's other channels are selections, a map's are bands, and a microscope's are dyes.
        let has_other_uses = !kinds.is_empty()
            && (directory.has(Tag::PhotoshopResources) || directory.has(Tag::GeoKeyDirectory))
            || directory.has(Tag::LsmInfo);
        if alpha.is_none() && extras == 1 && !has_other_uses {
            let bytes = page.scalar().bytes();
            let is_padding = || {
                raster
                    .data
                    .chunks_exact(page.samples * bytes)
                    .all(|pixel| pixel[first * bytes..].iter().all(|&byte| byte == 0))
            };
            if kinds.is_empty() || !is_padding() {
                // Floats that say nothing are premultiplied, as in OpenEXR.
                alpha = Some(Self { sample: first, is_associated: page.format == SampleFormat::Float });
            }
            if alpha.is_some() && !kinds.is_empty() {
                warn("it does not say what its last channel is, which is taken for alpha");
            }
        }
        match extras - usize::from(alpha.is_some()) {
            0 => {}
            1 => warn("a channel that is neither colour nor alpha is left out"),
            count => warn(&format!("{count} channels that are neither colour nor alpha are left out")),
        }
        Ok(alpha)
    }
}

pub(super) fn photo(page: &Page, warn: &dyn Fn(&str)) -> Result<Photo> {
    let profile = page.directory.bytes(Tag::IccProfile)?;
    let model = ColorModel::of(page, &profile, warn)?;
    let raster = Raster::of(page, warn)?;
    let (alpha, levels) = (Alpha::of(page, &raster, warn)?, Levels::of(page, &raster, &profile, warn));
    let is_byte = |level: &f32| (level * 255.0 - (level * 255.0).round()).abs() < 1e-3;
    let format = match &model {
        ColorModel::Palette(colors) if !colors.as_flattened().iter().all(is_byte) => PixelFormat::Sixteen,
        _ => levels.depth,
    };

    memory::check((page.size[0] * page.size[1]) as u64 * 4 * format.words() as u64, "the picture")?;
    let mut pixels = Pixels::new(raster.size.map(|side| side as u32), format)?;
    let (stride, rows) = (pixels.stride(), raster.data.par_chunks(raster.data.len() / raster.size[1]));
    (pixels.words.par_chunks_mut(stride).zip(rows))
        .try_for_each(|(out, row)| convert_row(page, &model, alpha, levels.read(row), format, out))?;

    let has_color = !matches!(model, ColorModel::Grey);
    let is_converted = matches!(model, ColorModel::Cmyk(_) | ColorModel::Lab { .. });
    let is_kept = !is_converted && space_of(&profile) == if has_color { b"RGB " } else { b"GRAY" };
    if !is_kept && !is_converted && !profile.is_empty() {
        warn("its colour profile is for another space than its pixels have, and is left out");
    }
    Ok(Photo {
        pixels,
        has_color,
        has_alpha: alpha.is_some(),
        profile: is_kept.then(|| profile.into_owned()),
    })
}

fn convert_row(
    page: &Page,
    model: &ColorModel,
    alpha: Option<Alpha>,
    mut row: Vec<f32>,
    format: PixelFormat,
    out: &mut [u32],
) -> Result<()> {
    // Light is held premultiplied, and levels are not. Indices and chroma are never multiplied.
    let is_scaled = matches!(model, ColorModel::Grey | ColorModel::Rgb | ColorModel::Cmyk(_));
    if let Some(alpha) =
        alpha.filter(|alpha| is_scaled && alpha.is_associated != (format == PixelFormat::Linear))
    {
        for pixel in row.chunks_exact_mut(page.samples) {
            let gain = match pixel[alpha.sample] {
                opacity if !alpha.is_associated => opacity,
                opacity if opacity > 0.0 => opacity.recip(),
                _ => 0.0,
            };
            pixel[..page.photometric.samples()].iter_mut().for_each(|level| *level *= gain);
        }
    }
    model.apply_profile(&mut row, page.samples)?;
    for (out, pixel) in out.chunks_exact_mut(format.words()).zip(row.chunks_exact(page.samples)) {
        let [red, green, blue] = model.rgb(pixel);
        let color = [red, green, blue, alpha.map_or(1.0, |alpha| pixel[alpha.sample])];
        match format {
            PixelFormat::Eight => out[0] = u32::from_le_bytes(color.map(|level| (level * 255.0 + 0.5) as u8)),
            PixelFormat::Sixteen => {
                let [red, green, blue, alpha] = color.map(|level| u32::from((level * 65535.0 + 0.5) as u16));
                out.copy_from_slice(&[red | green << 16, blue | alpha << 16]);
            }
            PixelFormat::Linear | PixelFormat::Hits => out.copy_from_slice(&color.map(f32::to_bits)),
        }
    }
    Ok(())
}

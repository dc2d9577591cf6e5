//! From a video's transfer function and primaries to sRGB, with tone mapping for HDR. It is done here, since
//! many builds of ffmpeg lack the filters, and so that all give one picture.

use rayon::prelude::*;

use super::probe::MediaStream;
use crate::base::error::Result;
use crate::formats::picture::Transfer;
use crate::picture::srgb::SrgbCodec;
use crate::picture::{Chromaticities, PixelFormat, Pixels};

/// HLG holds the light of the scene. This system gamma (ITU-R BT.2100) goes on each channel, as SDR's does,
/// which gives SDR's saturation.
const HLG_GAMMA: f32 = 1.2;

/// Light up to this share of white stays as it is. White then has 93% of the signal, and highlights the rest.
const KNEE: f32 = 0.7;

/// Reinhard's curve above the knee, on the brightest channel, which keeps the hue.
fn tone_mapped(color: [f32; 3]) -> [f32; 3] {
    let peak = color[0].max(color[1]).max(color[2]);
    if peak <= KNEE {
        return color;
    }
    let over = (peak - KNEE) / (1.0 - KNEE);
    let gain = (KNEE + (1.0 - KNEE) * over / (1.0 + over)) / peak;
    color.map(|channel| channel * gain)
}

pub(super) struct ColorConversion {
    is_hdr: bool,
    /// The light of each level of 16 bits, with diffuse white at 1.
    lights: Vec<f32>,
    /// By rows, to sRGB's primaries.
    matrix: [[f32; 3]; 3],
}

impl ColorConversion {
    /// `None` where the pixels are taken for sRGB as they are. So are the primaries of standard definition,
    /// which are close, and which players pass over.
    pub fn of(stream: &MediaStream, warn: &dyn Fn(&str)) -> Option<Self> {
        let unknown = |what: &str, name: &str| {
            warn(&format!("has the {what} {name}, which frond takes for BT.709; convert it first"));
        };
        let transfer = match &stream.color_transfer[..] {
            "arib-std-b67" => Transfer::Hlg,
            "smpte2084" => Transfer::Pq,
            "linear" => Transfer::LINEAR,
            name @ ("log100" | "log316" | "smpte428" | "vlog") => {
                unknown("transfer function", name);
                Transfer::Srgb
            }
            _ => Transfer::Srgb,
        };
        if transfer.is_hdr() {
            let kind = if transfer == Transfer::Hlg { "HLG" } else { "PQ" };
            warn(&format!("is HDR ({kind}), and is converted to SDR, which dims its highlights"));
        } else if stream.side_data_list.iter().any(|data| data.dv_profile == 5) {
            warn(
                "is HDR in Dolby Vision's profile 5, whose colours come out wrong; export it as HDR10 or SDR",
            );
        }
        // By their code points in ITU-T H.273.
        let primaries = match &stream.color_primaries[..] {
            "bt2020" => 9,
            "" | "unknown" if transfer.is_hdr() => 9,
            "smpte431" => 11,
            "smpte432" => 12,
            name @ ("film" | "smpte428" | "vgamut") => {
                unknown("primaries", name);
                1
            }
            _ => 1,
        };
        if primaries == 1 && transfer == Transfer::Srgb {
            return None;
        }
        let matrix = Chromaticities::CODED.iter().find(|(code, _)| *code == primaries)?.1.to_srgb()?.linear;
        let gamma = if transfer == Transfer::Hlg { HLG_GAMMA } else { 1.0 };
        Some(Self {
            is_hdr: transfer.is_hdr(),
            lights: (0..=u16::MAX)
                .map(|level| transfer.to_linear(f32::from(level) / 65535.0).powf(gamma))
                .collect(),
            matrix: matrix.map(|row| row.map(|entry| entry as f32)),
        })
    }

    /// In linear sRGB. Colours outside it are clipped.
    fn color(&self, levels: [u32; 3]) -> [f32; 3] {
        let [red, green, blue] = levels.map(|level| self.lights[level as usize]);
        let color = self.matrix.map(|row| (row[0] * red + row[1] * green + row[2] * blue).max(0.0));
        if self.is_hdr { tone_mapped(color) } else { color.map(|channel| channel.min(1.0)) }
    }

    /// From pixels of 16 bits.
    pub fn apply(&self, signal: &Pixels, format: PixelFormat) -> Result<Pixels> {
        let (mut result, codec) = (Pixels::new(signal.size, format)?, SrgbCodec::new(PixelFormat::Eight));
        let stride = result.stride();
        result.words.par_chunks_mut(stride).zip(signal.words.par_chunks(signal.stride())).for_each(
            |(row, levels)| {
                for (pixel, &[low, high]) in row.chunks_exact_mut(format.words()).zip(levels.as_chunks().0) {
                    let [red, green, blue] = self.color([low & 0xffff, low >> 16, high & 0xffff]);
                    let alpha = (high >> 16) as f32 / 65535.0;
                    codec.encode_into([red * alpha, green * alpha, blue * alpha, alpha], pixel);
                }
            },
        );
        Ok(result)
    }
}

//! Colour spaces that files state in numbers: PNG's gAMA, cHRM and cICP, and OpenEXR's chromaticities.
//!
//! A picture carries one as an ICC profile, which most formats can hold. The profile's description has the
//! exact numbers, so a format that states them gets them back unrounded.

use moxcms::{
    CicpColorPrimaries, CicpProfile, ColorDateTime, ColorProfile, LocalizableString, MatrixCoefficients,
    ProfileText, ToneReprCurve, TransferCharacteristics, Xyzd,
};

use crate::geometry::Affine3;
use crate::picture::{Chromaticities, srgb};

/// A profile's bytes are part of a job's identity, so they cannot have the present time.
const DATE: ColorDateTime =
    ColorDateTime { year: 2000, month: 1, day_of_the_month: 1, hours: 0, minutes: 0, seconds: 0 };

/// The white of paper in HDR pictures, after ITU-R BT.2408: in nits for PQ, and as scene light for HLG.
const PQ_WHITE: f32 = 203.0;
const HLG_WHITE: f32 = 0.264_962_56;

/// How stored values follow light.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Transfer {
    Srgb,
    /// Light is the value to this power.
    Gamma(f32),
    Pq,
    Hlg,
}

impl Transfer {
    pub const LINEAR: Self = Self::Gamma(1.0);

    /// From its code point in ITU-T H.273. The curves of television are shown as sRGB's is.
    pub fn of_code(code: u8) -> Option<Self> {
        match code {
            1 | 6 | 13..=15 => Some(Self::Srgb),
            4 => Some(Self::Gamma(2.2)),
            5 => Some(Self::Gamma(2.8)),
            8 => Some(Self::LINEAR),
            16 => Some(Self::Pq),
            18 => Some(Self::Hlg),
            _ => None,
        }
    }

    pub fn is_hdr(self) -> bool {
        matches!(self, Self::Pq | Self::Hlg)
    }

    /// The light of a value from 0 to 1, with white at 1.
    pub fn to_linear(self, value: f32) -> f32 {
        match self {
            Self::Srgb => srgb::to_linear(value),
            Self::Gamma(power) => value.powf(power),
            Self::Pq => {
                let root = value.powf(32.0 / 2523.0);
                let ratio = (root - 107.0 / 128.0).max(0.0) / ((2413.0 - 2392.0 * root) / 128.0);
                10_000.0 / PQ_WHITE * ratio.powf(8192.0 / 1305.0)
            }
            Self::Hlg if value <= 0.5 => value * value / 3.0 / HLG_WHITE,
            Self::Hlg => (((value - 0.559_910_7) / 0.178_832_77).exp() + 0.284_668_92) / 12.0 / HLG_WHITE,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ColorSpace {
    pub chromaticities: Chromaticities,
    pub transfer: Transfer,
}

impl ColorSpace {
    /// The code points of its primaries and its transfer function, for the spaces that are stated so.
    pub fn codes(self) -> Option<[u8; 2]> {
        let transfer = match self.transfer {
            Transfer::Srgb => 13,
            Transfer::Pq => 16,
            Transfer::Hlg => 18,
            Transfer::Gamma(_) => return None,
        };
        let found = Chromaticities::CODED.iter().find(|(_, known)| *known == self.chromaticities);
        found.map(|&(primaries, _)| [primaries, transfer])
    }

    fn description(self) -> String {
        let numbers: Vec<String> = self.chromaticities.0.as_flattened().iter().map(f32::to_string).collect();
        let transfer = match self.transfer {
            Transfer::Srgb => "sRGB curve".to_owned(),
            Transfer::Gamma(power) => format!("Gamma {power}"),
            Transfer::Pq => "PQ".to_owned(),
            Transfer::Hlg => "HLG".to_owned(),
        };
        format!("{transfer}, xy {}", numbers.join(" "))
    }

    /// The space of a profile that [`Self::profile`] made.
    pub fn of_profile(profile: &[u8]) -> Option<Self> {
        let ProfileText::Localizable(texts) = ColorProfile::new_from_slice(profile).ok()?.description? else {
            return None;
        };
        let (transfer, numbers) = texts.first()?.value.split_once(", xy ")?;
        let transfer = match transfer {
            "sRGB curve" => Transfer::Srgb,
            "PQ" => Transfer::Pq,
            "HLG" => Transfer::Hlg,
            other => Transfer::Gamma(other.strip_prefix("Gamma ")?.parse().ok()?),
        };
        let numbers: Vec<f32> = numbers.split(' ').map(|word| word.parse().ok()).collect::<Option<_>>()?;
        Some(Self { chromaticities: Chromaticities(numbers.as_chunks().0.try_into().ok()?), transfer })
    }

    /// An ICC profile, for RGB or for grey. `None` if the chromaticities span no space.
    pub fn profile(self, has_color: bool) -> Option<Vec<u8>> {
        let srgb = ColorProfile::new_srgb();
        let hdr = match self.transfer {
            Transfer::Pq => Some(TransferCharacteristics::Smpte2084),
            Transfer::Hlg => Some(TransferCharacteristics::Hlg),
            Transfer::Srgb | Transfer::Gamma(_) => None,
        };
        let curve = match (self.transfer, hdr) {
            (Transfer::Gamma(power), _) => Some(ToneReprCurve::Parametric(vec![power])),
            (_, Some(characteristics)) => characteristics.try_into().ok(),
            _ => srgb.red_trc.clone(),
        };
        let mut profile = if has_color { srgb } else { ColorProfile::new_gray_with_gamma(1.0) };
        if has_color {
            let to_pcs = Affine3 { linear: profile.colorant_matrix().v, offset: [0.0; 3] };
            let to_pcs = self.chromaticities.to_srgb()?.then(&to_pcs);
            [profile.red_colorant, profile.green_colorant, profile.blue_colorant] =
                [0, 1, 2].map(|axis| to_pcs.column(axis)).map(|[x, y, z]| Xyzd { x, y, z });
            (profile.red_trc, profile.green_trc, profile.blue_trc) = (curve.clone(), curve.clone(), curve);
            profile.cicp = hdr.zip(self.codes()).and_then(|(transfer_characteristics, [primaries, _])| {
                Some(CicpProfile {
                    color_primaries: CicpColorPrimaries::try_from(primaries).ok()?,
                    transfer_characteristics,
                    matrix_coefficients: MatrixCoefficients::Identity,
                    full_range: true,
                })
            });
        } else {
            profile.gray_trc = curve;
        }
        let text = LocalizableString::new("en".into(), "US".into(), self.description());
        (profile.description, profile.creation_date_time) =
            (Some(ProfileText::Localizable(vec![text])), DATE);
        profile.encode().ok()
    }
}

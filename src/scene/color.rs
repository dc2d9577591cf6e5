//! Colours: the scene's `[color]` table.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::{Palette, check_range};
use crate::base::error::{self, invalid, suggestion};

/// An sRGB colour: red, green and blue. It parses from `#rrggbb` or a common name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Rgb(pub [u8; 3]);

const NAMED: [(&str, u32); 13] = [
    ("black", 0x000000),
    ("white", 0xffffff),
    ("gray", 0x808080),
    ("grey", 0x808080),
    ("red", 0xff0000),
    ("orange", 0xffa500),
    ("yellow", 0xffff00),
    ("green", 0x008000),
    ("cyan", 0x00ffff),
    ("blue", 0x0000ff),
    ("navy", 0x000080),
    ("purple", 0x800080),
    ("magenta", 0xff00ff),
];

impl Rgb {
    /// From `0xRRGGBB`.
    pub(crate) const fn from_hex(hex: u32) -> Self {
        Self([(hex >> 16) as u8, (hex >> 8) as u8, hex as u8])
    }

    /// Each channel from 0 to 1.
    pub(crate) fn to_unit(self) -> [f64; 3] {
        self.0.map(|channel| f64::from(channel) / 255.0)
    }
}

impl FromStr for Rgb {
    type Err = String;

    /// Reads `#rrggbb` or `#rgb`, with or without the `#`, or a common name.
    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim();
        let digits = text.strip_prefix('#').unwrap_or(text);
        let is_hex = digits.bytes().all(|byte| byte.is_ascii_hexdigit());
        let hex = match digits.len() {
            6 if is_hex => u32::from_str_radix(digits, 16).ok(),
            3 if is_hex => {
                u32::from_str_radix(&digits.chars().flat_map(|c| [c, c]).collect::<String>(), 16).ok()
            }
            _ => NAMED.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)).map(|(_, hex)| *hex),
        };
        hex.map(Self::from_hex).ok_or_else(|| {
            format!(
                "`{text}` is not a colour; write #rrggbb, or {}",
                suggestion(text, NAMED.map(|(name, _)| name))
            )
        })
    }
}

impl fmt::Display for Rgb {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "#{:02x}{:02x}{:02x}", self.0[0], self.0[1], self.0[2])
    }
}

/// What shows where the attractor is not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub enum Background {
    /// One colour.
    Solid(Rgb),
    /// Nothing: the picture has alpha.
    Transparent,
}

impl Default for Background {
    fn default() -> Self {
        Self::Solid(Rgb::default())
    }
}

impl FromStr for Background {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.trim().to_lowercase().as_str() {
            "transparent" | "none" => Ok(Self::Transparent),
            _ => text.parse().map(Self::Solid).map_err(|cause| format!("{cause} (or `transparent`)")),
        }
    }
}

impl fmt::Display for Background {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Solid(color) => color.fmt(f),
            Self::Transparent => f.write_str("transparent"),
        }
    }
}

/// Lets serde store types as the text that people type for them.
macro_rules! stored_as_text {
    ($($name:ty),+) => {$(
        impl TryFrom<String> for $name {
            type Error = String;

            fn try_from(text: String) -> Result<Self, String> {
                text.parse()
            }
        }

        impl From<$name> for String {
            fn from(value: $name) -> Self {
                value.to_string()
            }
        }
    )+};
}
stored_as_text!(Rgb, Background);

/// How a place between two of the palette's 256 entries is coloured.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum PaletteMode {
    /// By the entry below.
    #[default]
    Step,
    /// By a blend of both.
    Linear,
    /// By the nearer of the two.
    Nearest,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct ColorSettings {
    pub palette: Option<Palette>,
    pub palette_mode: Option<PaletteMode>,
    /// How many entries lie between the colours 0 and 1. By default 256.
    pub palette_span: Option<f64>,
    /// How much a point counts for, from 0 to 1, spread evenly over the palette's entries.
    pub palette_alpha: Option<Vec<f64>>,
    pub background: Option<Background>,
    /// The top left, top right, bottom left and bottom right corners, and perhaps the centre. A `background`
    /// hides it.
    pub background_gradient: Option<Vec<Rgb>>,
}

impl ColorSettings {
    /// The background's gradient, if it is seen.
    pub fn gradient(&self) -> Option<&[Rgb]> {
        self.background_gradient.as_deref().filter(|_| self.background.is_none())
    }

    /// The alpha of each of the palette's entries, if it has any.
    pub fn alpha_table(&self) -> Option<[f64; 256]> {
        let alphas = self.palette_alpha.as_ref()?;
        Some(std::array::from_fn(|entry| {
            let place = (entry * (alphas.len() - 1)) as f64 / 255.0;
            let [low, high] = [place.floor(), place.ceil()].map(|index| alphas[index as usize]);
            low + place.fract() * (high - low)
        }))
    }

    pub fn validate(&self) -> error::Result<()> {
        check_range("palette_span", self.palette_span, 1.0..=256.0)?;
        for alpha in self.palette_alpha.iter().flatten() {
            check_range("palette_alpha", Some(*alpha), 0.0..=1.0)?;
        }
        if self.palette_alpha.as_ref().is_some_and(Vec::is_empty) {
            return Err(invalid!("`palette_alpha` is empty; give it at least one number"));
        }
        if self.background_gradient.as_ref().is_some_and(|colors| !(4..=5).contains(&colors.len())) {
            return Err(invalid!(
                "`background_gradient` takes the colours of the top left, top right, bottom left and bottom \
                 right corners, and perhaps that of the centre"
            ));
        }
        Ok(())
    }
}

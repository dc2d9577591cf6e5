//! Colours: the scene's `[color]` table.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::Palette;
use crate::base::error::suggestion;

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
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct ColorSettings {
    pub palette: Option<Palette>,
    pub palette_mode: Option<PaletteMode>,
    pub background: Option<Background>,
}

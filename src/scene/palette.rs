//! Palettes, and those that are built in.

use super::Rgb;
use crate::base::error::{Result, invalid, suggestion};

/// Entries in a palette's table. A colour c from 0 to 1 reads entry floor(256·c).
const ENTRIES: usize = 256;

/// The first is the default. All but `ink`, which is for light backgrounds, stay clear of black.
const BUILT_IN: [(&str, &[u32]); 10] = [
    ("aurora", &[0x7a4dff, 0x2f8cff, 0x17d3d9, 0x4df0a0, 0xf2ef6b, 0xff9548, 0xff4f8b]),
    ("fern", &[0x8a6a2f, 0x1f8a45, 0x35b34a, 0x7fd648, 0xc9ee6a, 0xf6f9b0]),
    ("ember", &[0x9c1d4a, 0xe0342b, 0xff7a1f, 0xffbe3d, 0xfff2b8]),
    ("ocean", &[0x3044c9, 0x1e7fe0, 0x1fc0d9, 0x7fefd8, 0xf0fff5]),
    ("sunset", &[0x5b3fd1, 0xb43fc4, 0xff4f7d, 0xff9448, 0xffe08a]),
    ("autumn", &[0x8a5530, 0xc2392b, 0xf07f22, 0xf7c53d, 0xa9c23f]),
    ("ice", &[0x4a6fe0, 0x6fb4ff, 0xc4ecff, 0xffffff, 0xc9b8ff]),
    ("rainbow", &[0xff4040, 0xffa030, 0xf5f040, 0x40e060, 0x30d0f0, 0x4070ff, 0xc050ff]),
    ("white", &[0xffffff]),
    ("ink", &[0x14213d, 0x1b4965, 0x2b2d42]),
];

/// Colours spread evenly from 0 to 1, and blended in between.
#[derive(Clone, Debug, PartialEq)]
pub struct Palette {
    /// Set for a palette that is built in.
    name: Option<&'static str>,
    /// At least one.
    colors: Vec<Rgb>,
}

impl Default for Palette {
    fn default() -> Self {
        Self::built_in(BUILT_IN[0])
    }
}

impl Palette {
    fn built_in((name, colors): (&'static str, &[u32])) -> Self {
        Self { name: Some(name), colors: colors.iter().copied().map(Rgb::from_hex).collect() }
    }

    /// The palettes that are built in. The first is the default.
    pub fn names() -> impl Iterator<Item = &'static str> {
        BUILT_IN.iter().map(|(name, _)| *name)
    }

    /// One that is built in.
    pub fn named(name: &str) -> Result<Self> {
        let found = BUILT_IN.into_iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
        found
            .map(Self::built_in)
            .ok_or_else(|| invalid!("there is no palette `{name}`; {}", suggestion(name, Self::names())))
    }

    /// From at least one colour.
    pub fn of(colors: Vec<Rgb>) -> Result<Self> {
        if colors.is_empty() {
            Err(invalid!("a palette needs at least one colour"))
        } else {
            Ok(Self { name: None, colors })
        }
    }

    /// The name of one that is built in.
    pub fn name(&self) -> Option<&'static str> {
        self.name
    }

    /// Its colours, from 0 to 1.
    pub fn colors(&self) -> &[Rgb] {
        &self.colors
    }

    /// The table that kernels read. A palette of 256 colours is its own table.
    pub(crate) fn table(&self) -> [Rgb; ENTRIES] {
        let last = self.colors.len() - 1;
        std::array::from_fn(|entry| {
            let (below, part) = (entry * last / (ENTRIES - 1), entry * last % (ENTRIES - 1));
            let (low, high) = (self.colors[below].0, self.colors[(below + 1).min(last)].0);
            let blend = |c: usize| usize::from(low[c]) * (ENTRIES - 1 - part) + usize::from(high[c]) * part;
            Rgb(std::array::from_fn(|channel| ((blend(channel) + ENTRIES / 2 - 1) / (ENTRIES - 1)) as u8))
        })
    }
}

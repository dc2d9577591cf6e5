//! What one point adds to a bin.

use crate::scene::{ColorSettings, Palette, PaletteMode, Rgb};

/// What a full hit adds to a bin's weight.
pub(crate) const FULL_WEIGHT: u64 = 255;

/// Red, green, blue and weight in fields of 16 bits, lowest first, so that one addition adds all
/// four. One point's are at most 255 each. WGSL takes it as a `vec2u`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub(crate) struct PackedColor(pub u64);

impl PackedColor {
    #[inline(always)]
    pub fn from_channels([red, green, blue, weight]: [u16; 4]) -> Self {
        Self(u64::from(red) | u64::from(green) << 16 | u64::from(blue) << 32 | u64::from(weight) << 48)
    }

    pub fn of(Rgb([red, green, blue]): Rgb) -> Self {
        Self::from_channels([red.into(), green.into(), blue.into(), FULL_WEIGHT as u16])
    }

    #[inline(always)]
    pub fn channels(self) -> [u16; 4] {
        [0, 16, 32, 48].map(|shift| (self.0 >> shift) as u16)
    }
}

/// A colour c reads the palette at `scale`·c + `offset`, and up to `dither` further on, at random.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PaletteLookup {
    pub scale: f64,
    pub offset: f64,
    /// One entry's width blends the palette's entries.
    pub dither: f64,
}

impl PaletteLookup {
    pub fn of(color: &ColorSettings) -> Self {
        let [offset, dither] = match color.palette_mode.unwrap_or_default() {
            PaletteMode::Step => [0.0, 0.0],
            PaletteMode::Nearest => [0.5, 0.0],
            PaletteMode::Linear => [0.0, 1.0],
        };
        Self {
            scale: color.palette_span.unwrap_or(256.0) / 256.0,
            offset: offset / 256.0,
            dither: dither / 256.0,
        }
    }
}

/// A palette as kernels read it.
#[derive(Clone, Debug)]
pub(crate) struct PackedPalette(pub Box<[PackedColor; 256]>);

impl PackedPalette {
    pub fn of(palette: &Palette) -> Self {
        Self(Box::new(palette.table().map(PackedColor::of)))
    }

    /// With each entry's colour and weight times its alpha.
    pub fn faded(mut self, alphas: [f64; 256]) -> Self {
        for (entry, alpha) in self.0.iter_mut().zip(alphas) {
            // Fractions of a level are dropped, as flam3 drops them.
            *entry = PackedColor::from_channels(
                entry.channels().map(|level| (f64::from(level) * alpha + 1e-6) as u16),
            );
        }
        self
    }

    /// With each entry's colour, and not its weight, times a factor of at most 1.
    pub fn dimmed(mut self, factor: f64) -> Self {
        for entry in self.0.iter_mut() {
            let mut channels = entry.channels();
            channels[..3].iter_mut().for_each(|level| *level = (f64::from(*level) * factor).round() as u16);
            *entry = PackedColor::from_channels(channels);
        }
        self
    }

    /// For kernels that have no `lookup` of their own: each entry becomes the one that its middle would read.
    pub fn resampled(self, lookup: PaletteLookup) -> Self {
        let middle = |entry: usize| (entry as f64 + 0.5) / 256.0;
        Self(Box::new(std::array::from_fn(|entry| self.at(lookup.scale * middle(entry) + lookup.offset))))
    }

    /// The colour for a place in the palette, from 0 to 1.
    #[inline(always)]
    pub fn at(&self, color: f64) -> PackedColor {
        self.0[usize::from(palette_entry(color))]
    }
}

/// floor(256·`color`), kept from 0 to 255. Unlike a cast, it vectorises.
#[inline(always)]
pub(crate) fn palette_entry(color: f64) -> u8 {
    let entry = (color * 256.0).floor();
    let entry = if entry > 0.0 { entry } else { 0.0 };
    // Adding 2⁵² leaves a small whole number in the low bits.
    (if entry < 255.0 { entry } else { 255.0 } + (1u64 << 52) as f64).to_bits() as u8
}

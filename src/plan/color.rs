//! What one point adds to a bin.

use crate::scene::{Palette, Rgb};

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

/// A palette as kernels read it.
#[derive(Clone, Debug)]
pub(crate) struct PackedPalette(pub Box<[PackedColor; 256]>);

impl PackedPalette {
    pub fn of(palette: &Palette) -> Self {
        Self(Box::new(palette.table().map(PackedColor::of)))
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

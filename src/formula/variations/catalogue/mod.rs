//! Every variation, by family.

mod classic;
mod complex;
mod later;
mod plugins;

use super::definition::{Definition, define};

/// In the order of flam3's numbers.
pub(super) const OF_FLAM3: [&[Definition]; 4] = [classic::ALL, later::ALL, complex::ALL, later::LAST];

#[rustfmt::skip]
pub(super) const OTHERS: &[&[Definition]] = &[
    plugins::ALL,

    // Blurs, crops, cells and tilings.

    // Complex and quaternion functions, Julia sets, and curved coordinates.

    // Waves, curves, solids and colours.

    // JWildfire's own.
];

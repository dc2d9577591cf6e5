//! Every variation, by family.

mod blurs;
mod cells;
mod classic;
mod complex;
mod complex_arithmetic;
mod confocal;
mod conformal;
mod crops;
mod grids;
mod hyperbolic;
mod inversions;
mod later;
mod plugins;
mod polar;
mod quaternions;
mod roots;
mod special_functions;
mod truchets;

use super::definition::{Definition, define};

/// In the order of flam3's numbers.
pub(super) const OF_FLAM3: [&[Definition]; 4] = [classic::ALL, later::ALL, complex::ALL, later::LAST];

#[rustfmt::skip]
pub(super) const OTHERS: &[&[Definition]] = &[
    plugins::ALL,

    // Blurs, crops, cells and tilings.
    blurs::ALL, crops::ALL, grids::ALL, cells::ALL, truchets::ALL,

    // Complex and quaternion functions, Julia sets, and curved coordinates.
    confocal::ALL,
    conformal::ALL,
    hyperbolic::ALL,
    inversions::ALL,
    polar::ALL,
    quaternions::ALL,
    roots::ALL,
    special_functions::ALL,

    // Waves, curves, solids and colours.

    // JWildfire's own.
];

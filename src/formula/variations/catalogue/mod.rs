//! Every variation, by family.

mod blurs;
mod cells;
mod classic;
mod complex;
mod complex_arithmetic;
mod confocal;
mod conformal;
mod crops;
mod curves;
mod depth;
mod direct_color;
mod falloff;
mod figures;
mod flips;
mod grids;
mod hyperbolic;
mod inversions;
mod later;
mod lattices;
mod outlines;
mod pictures;
mod plugins;
mod polar;
mod quaternions;
mod ripples;
mod roots;
mod solids;
mod special_functions;
mod symmetries;
mod synth;
mod truchets;
mod variants;

use super::definition::{Definition, define, flat};

/// The definition of this name in a family. The build fails if there is none.
const fn find(family: &[Definition], name: &str) -> Definition {
    let mut index = 0;
    while !family[index].name.eq_ignore_ascii_case(name) {
        index += 1;
    }
    family[index]
}

/// In the order of flam3's numbers.
pub(super) const OF_FLAM3: [&[Definition]; 4] = [classic::ALL, later::ALL, complex::ALL, later::LAST];

#[rustfmt::skip]
pub(super) const OTHERS: &[&[Definition]] = &[
    plugins::ALL, depth::ALL, falloff::ALL, variants::ALL, complex::OF_FRACTORIUM,
    // Blurs, crops, cells and tilings.
    blurs::ALL, crops::ALL, grids::ALL, cells::ALL, truchets::ALL,
    // Complex and quaternion functions, Julia sets, and curved coordinates.
    confocal::ALL, conformal::ALL, hyperbolic::ALL, inversions::ALL, polar::ALL, quaternions::ALL, roots::ALL,
    special_functions::ALL,
    // Waves, curves, solids and colours.
    ripples::ALL, flips::ALL, curves::ALL, outlines::ALL, solids::ALL, lattices::ALL, synth::ALL, direct_color::ALL,
    // JWildfire's own.
    symmetries::ALL, figures::ALL, pictures::ALL,
];

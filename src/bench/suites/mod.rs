//! The suites: one file each.

mod attractors;
mod divergence;
mod flames;
mod formulas;
mod growth;
mod large;
mod limit;
mod methods;
mod noise;
mod solid;
#[cfg(feature = "viewer")]
mod viewer;
mod warp;

use std::fmt;

use super::Bench;
use crate::base::error::Result;
use crate::scene::Scene;

/// Four maps with the variation `spherical`, as in a typical flame, with no filter.
const SPHERICAL: &str = include_str!("spherical.toml");

/// A group of measurements. The first four take about a minute together.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    serde::Serialize,
    strum::EnumMessage,
    strum::IntoStaticStr,
    strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Suite {
    /// Every method on one thread, all threads and each adapter
    Methods,
    /// The time that stratified takes to be as smooth as the chaos game
    Noise,
    /// The cost of ten times the pixels, samples and maps
    Growth,
    /// The rate of bare writes to a histogram, which bounds the chaos game
    Limit,
    /// The targets for attractors, at 1920×1080 beside flam3
    Attractors,
    /// The cost of writing an affine system as formulas
    Formulas,
    /// The first flame of each file of --flames, or else a preset, beside flam3
    Flames,
    /// The cost of unlike maps, and their noise, as a GPU runs them
    Divergence,
    /// The targets for a 512³ volume, a mesh of 5 million triangles, and the 512³ sponge as a mesh
    Solid,
    /// The five algorithms for fractal transformations, at 3840×2160
    Warp,
    /// The frames of the window at 1280×720, while a picture is dragged
    #[cfg(feature = "viewer")]
    Viewer,
    /// The targets for a gigapixel picture and for films
    Large,
}

impl Suite {
    pub const USUAL: [Self; 4] = [Self::Methods, Self::Noise, Self::Growth, Self::Limit];

    pub(super) fn run(self, bench: &mut Bench) -> Result<()> {
        match self {
            Self::Methods => methods::run(bench),
            Self::Noise => noise::run(bench),
            Self::Growth => growth::run(bench),
            Self::Limit => limit::run(bench),
            Self::Attractors => attractors::run(bench),
            Self::Formulas => formulas::run(bench),
            Self::Flames => flames::run(bench),
            Self::Divergence => divergence::run(bench),
            Self::Solid => solid::run(bench),
            Self::Warp => warp::run(bench),
            #[cfg(feature = "viewer")]
            Self::Viewer => viewer::run(bench),
            Self::Large => large::run(bench),
        }
    }
}

impl fmt::Display for Suite {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.into())
    }
}

/// Writes `fern.flame` and `spherical.flame`, which flam3 and frond draw alike, and `fern.toml`: the
/// affine system that the first is, with its view and tone.
fn write_flames(bench: &Bench, size: &str, samples: u32) -> Result<()> {
    bench.write("spherical.toml", SPHERICAL)?;
    for (input, name) in [("fern", "fern"), ("spherical.toml", "spherical")] {
        bench.prepare(&format!("convert {input} --size {size} --samples {samples} -o {name}.flame"))?;
    }
    let mut fern = Scene::open(bench.path("fern.flame"))?;
    fern.render.orbit_length = None;
    bench.write("fern.toml", fern.to_toml()?)
}

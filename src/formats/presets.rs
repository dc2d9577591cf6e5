//! The scenes inside the binary. Each is a file of `presets/` whose first line says what it is.

use crate::base::error::{Result, invalid, suggestion};
use crate::scene::{Palette, Scene};

macro_rules! presets {
    ($($name:literal),+ $(,)?) => {
        &[$(($name, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/presets/", $name, ".toml")))),+]
    };
}

const PRESETS: &[(&str, &str)] = presets![
    "fern",
    "sierpinski",
    "carpet",
    "koch",
    "dragon",
    "levy",
    "tree",
    "leaf",
    "vz-rectangle",
    "vz-dragon",
    "vz-three",
    "rao-sierpinski",
    "rao-nonlinear",
    "rao-quadratic",
    "rao-cubic",
    "rao-exponential",
    "rao-trigonometric",
    "twig",
    "twig-quadratic",
    "twig-cubic",
    "flame",
    "fern-3d",
    "tree-3d",
    "tetrahedron",
    "sponge",
    "rao-lily",
];

/// Fractal transformations, which have no attractor to draw.
const WARPS: &[(&str, &str)] =
    presets!["warp/subtle", "warp/strong", "warp/bilinear", "warp/masked", "warp/rings"];

fn warps() -> impl Iterator<Item = (&'static str, &'static str)> {
    WARPS.iter().map(|(path, text)| (path.trim_start_matches("warp/"), *text))
}

/// The name of each transformation for `warp`, and a line about it.
pub(crate) fn warp_descriptions() -> impl Iterator<Item = (&'static str, &'static str)> {
    warps().map(|(name, text)| (name, text.lines().next().unwrap_or_default().trim_start_matches("# ")))
}

pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    PRESETS.iter().map(|(name, _)| *name)
}

/// Each preset's name, and a line about it.
pub(crate) fn descriptions() -> impl Iterator<Item = (&'static str, &'static str)> {
    PRESETS
        .iter()
        .map(|(name, text)| (*name, text.lines().next().unwrap_or_default().trim_start_matches("# ")))
}

pub(crate) fn scene(name: &str) -> Result<Scene> {
    let found = PRESETS.iter().copied().chain(warps()).find(|(known, _)| known.eq_ignore_ascii_case(name));
    let (_, text) =
        found.ok_or_else(|| invalid!("there is no preset `{name}`; {}", suggestion(name, names())))?;
    super::toml::read(text, &Palette::named)
}

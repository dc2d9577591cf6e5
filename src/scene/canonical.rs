//! The canonical form of a scene.

use super::animation::{Animation, Ease};
use super::camera::{Camera, Up};
use super::layer::Layer;
use super::nonlinear::{Formulas, Nonlinear, Nonlinearity, ZTerms};
use super::orbit::{OpacityRule, OrbitSettings};
use super::projection::{Defocus, DepthBlur, Fog, Symmetry, SymmetryKind};
use super::{
    Background, ColorSettings, Coloring, EscapeTime, FilterShape, Map, Method, Origin, Palette, PaletteMode,
    RenderSettings, Rgb, Scene, Shape, Tone, View, warp,
};
use crate::base::canonical::{Canonical, Digest, canonical};

canonical!(Scene {
    name, parameters, maps, final_map, view, camera, color, tone, render, warp, animation, keyframes
} =>
    "Scene { name: %, parameters: %, maps: %, final_map: %, view: %, camera: %, color: %, tone: %, \
     render: %, warp: %, animation: %, keyframes: % }"
    if set { origin: "", orbit: " orbit: %", symmetry: " symmetry: %", layers: " layers: %" });

// Every origin equals the default, so none is ever written.
canonical!(Origin: _ => "");

canonical!(Map { shape, weight, color, color_speed, opacity, transitions, mask } =>
    "Map { shape: %, weight: %, color: %, color_speed: %, opacity: %, transitions: %, mask: % }"
    if set { motion: " motion: %", direct_color: " direct_color: %", then: " then: %" });
canonical!(Shape:
    Self::Affine(value) => "Affine(%)", value; Self::Affine3(value) => "Affine3(%)", value;
    Self::Corners(value) => "Corners(%)", value; Self::Corners3(value) => "Corners3(%)", value;
    Self::Nonlinear(value) => "Nonlinear(%)", value);
canonical!(Nonlinear { affine, nonlinearity, parameters, post } =>
    "Nonlinear { affine: %, bend: %, parameters: %, post: % }"
    if set { affine_z: " affine_z: %", post_z: " post_z: %", preserve_z: " preserve_z: %" });
canonical!(ZTerms { column, row } => "ZTerms { column: %, row: % }");
canonical!(Nonlinearity:
    Self::Formulas(value) => "Formulas(%)", value; Self::Variations(value) => "Variations(%)", value);
canonical!(Formulas { anchor, define, x, y } => "Formulas { anchor: %, define: %, x: %, y: % }"
    if set { anchor_z: " anchor_z: %", z: " z: %", new_color: " new_color: %", hide: " hide: %" });
canonical!(OrbitSettings {
    z, keep_hidden, opacity, skip, start_range, after_first_map, choices, recovery, density, intensity, share
} =>
    "Orbit { z: %, keep_hidden: %, opacity: %, skip: %, start_range: %, after_first_map: %, choices: %, \
     recovery: %, density: %, intensity: %, share: % }");
canonical!(Layer { maps, final_map, orbit, palette } => "Layer { maps: %, final_map: %, orbit: %, palette: % }");
canonical!(OpacityRule: Self::Gamma => "Gamma"; Self::Linear => "Linear");

canonical!(View { center, span, rotate } => "View { center: %, span: %, rotate: % }");
canonical!(Camera { yaw, pitch, zoom, fov, target, up, cut, cut_at, solidity } =>
"Camera { yaw: %, pitch: %, zoom: %, fov: %, target: %, up: %, cut: %, cut_at: %, solidity: % }"
if set {
    perspective: " perspective: %", distance: " distance: %", shift: " shift: %",
    sees_behind: " sees_behind: %", blur: " blur: %", fog: " fog: %"
});
canonical!(DepthBlur { amount, by, focus, power, sharp, edges, fade, shape, parameters, stretch, angle } =>
    "Blur { amount: %, by: %, focus: %, power: %, sharp: %, edges: %, fade: %, shape: %, parameters: %, \
     stretch: %, angle: % }");
canonical!(Defocus: Self::Depth => "Depth"; Self::Behind => "Behind"; Self::Distance => "Distance");
canonical!(Fog { density, start, color } => "Fog { density: %, start: %, color: % }");
canonical!(Symmetry { kind, center, order, original_weight, gap, angle, opacity } =>
    "Symmetry { kind: %, center: %, order: %, original_weight: %, gap: %, angle: %, opacity: % }");
canonical!(SymmetryKind: Self::MirrorX => "MirrorX"; Self::MirrorY => "MirrorY"; Self::Rotation => "Rotation");
canonical!(Up: Self::X => "X"; Self::Y => "Y"; Self::Z => "Z");

canonical!(ColorSettings { palette, palette_mode, background } =>
"Color { palette: %, palette_mode: %, background: % }"
if set {
    palette_span: " palette_span: %", palette_alpha: " palette_alpha: %",
    background_gradient: " background_gradient: %"
});
canonical!(PaletteMode: Self::Step => "Step"; Self::Linear => "Linear"; Self::Nearest => "Nearest");
canonical!(Background: Self::Solid(value) => "Solid(%)", value; Self::Transparent => "Transparent");
canonical!(Rgb: Self(channels) => "Rgb(%)", channels);
canonical!(Tone { exposure, brightness, gamma, gamma_threshold, vibrancy, highlight_power } =>
"Tone { exposure: %, brightness: %, gamma: %, gamma_threshold: %, vibrancy: %, highlight_power: % }"
if set {
    contrast: " contrast: %", glow: " glow: %", overscan: " overscan: %", white_level: " white_level: %",
    balance: " balance: %", coverage: " coverage: %", saturation: " saturation: %", curve: " curve: %",
    red_curve: " red_curve: %", green_curve: " green_curve: %", blue_curve: " blue_curve: %"
});

impl Canonical for Palette {
    fn write(&self, digest: &mut Digest) {
        digest.fill("Palette { name: %, colors: % }", &[&self.name(), &self.colors()]);
    }
}

canonical!(RenderSettings {
    size, method, samples, samples_factor, orbit_length, wrap, seed, oversample, filter, filter_shape,
    estimator_radius, estimator_minimum, estimator_curve, depth, dpi, coloring, tau, radius, delta,
    escape_time, stage, start
} =>
    "Settings { size: %, method: %, samples: %, samples_factor: %, orbit_length: %, wrap: %, seed: %, \
     oversample: %, filter: %, filter_shape: %, estimator_radius: %, estimator_minimum: %, \
     estimator_curve: %, depth: %, dpi: %, coloring: %, tau: %, radius: %, delta: %, escape_time: %, \
     stage: %, start: % }"
    if set {
        offset: " offset: %", filter_radial: " filter_radial: %", density_filter: " density_filter: %",
        jitter: " jitter: %", jitter_radius: " jitter_radius: %"
    });
canonical!(Method:
    Self::Auto => "Auto"; Self::Chaos => "Chaos"; Self::Stratified => "Stratified";
    Self::Escape => "Escape"; Self::Lookahead => "Lookahead"; Self::FixedPoint => "FixedPoint";
    Self::Photocopy => "Photocopy"; Self::Debruijn => "Debruijn");
canonical!(Coloring:
    Self::Set => "Set"; Self::Address => "Address"; Self::EscapeTime => "EscapeTime";
    Self::Domains => "Domains");
canonical!(EscapeTime: Self::Variable => "Variable"; Self::Fixed => "Fixed");
canonical!(FilterShape:
    Self::Gaussian => "Gaussian"; Self::Box => "Box"; Self::Triangle => "Triangle";
    Self::Hermite => "Hermite"; Self::Bell => "Bell"; Self::Quadratic => "Quadratic";
    Self::Bspline => "Bspline"; Self::Mitchell => "Mitchell"; Self::Catrom => "Catrom";
    Self::Blackman => "Blackman"; Self::Hanning => "Hanning"; Self::Hamming => "Hamming";
    Self::Lanczos2 => "Lanczos2"; Self::Lanczos3 => "Lanczos3"; Self::MitchellSmooth => "MitchellSmooth";
    Self::Sinepow5 => "Sinepow5"; Self::Sinepow10 => "Sinepow10"; Self::Sinepow15 => "Sinepow15";
    Self::BlackmanWindow => "BlackmanWindow"; Self::HanningWindow => "HanningWindow";
    Self::HammingWindow => "HammingWindow"; Self::HalfCatrom => "HalfCatrom"; Self::Corner => "Corner");

canonical!(warp::WarpSettings {
    split, grid, nodes, jitter, seed, overlap, from, inverse, strength, region, then
} =>
    "Settings { split: %, grid: %, nodes: %, jitter: %, seed: %, overlap: %, from: %, inverse: %, \
     strength: %, region: %, then: % }");

canonical!(Animation { seconds, fps, r#loop, ease, motion_blur, blur_steps } =>
    "Animation { seconds: %, fps: %, loop: %, ease: %, motion_blur: %, blur_steps: % }"
    if set { spin: " spin: %", interpolation: " interpolation: %", unplayed: " unplayed: %" });
canonical!(Ease: Self::Linear => "Linear"; Self::Smooth => "Smooth");

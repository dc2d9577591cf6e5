//! How a picture is computed: the scene's `[render]` table.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::check_range;
use crate::base::error::Result;

/// The most pixels along a side of a picture.
pub(crate) const MAX_SIDE: u32 = 1 << 18;

/// The most rows and columns of the picture that `photocopy` starts from.
pub(crate) const MAX_START_SIDE: usize = 512;

/// A way to draw an attractor.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    strum::EnumMessage,
    strum::IntoStaticStr,
    strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// `stratified` where the system allows it, and otherwise `chaos`
    #[default]
    Auto,
    /// The chaos game: random orbits, for any system
    Chaos,
    /// The chaos game's picture with far less noise, at any zoom
    Stratified,
    /// The exact set, by a search from each pixel, at any zoom
    Escape,
    /// Escape time as Valantinas and Žumbakis published it; it loses pixels
    Lookahead,
    /// The set grown from a fixed point, after Zhang and Yang
    FixedPoint,
    /// The deterministic algorithm: all maps applied to a picture, again and again
    Photocopy,
    /// The chaos game driven by a De Bruijn sequence, which leaves no holes
    Debruijn,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.into())
    }
}

/// What the colours of `escape` and `lookahead` show.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    strum::EnumMessage,
    strum::IntoStaticStr,
    strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Coloring {
    /// The set in one colour
    Set,
    /// The set, coloured by each point's address
    #[default]
    Address,
    /// The set, and around it how long each point takes to escape
    EscapeTime,
    /// The set, and around it which inverse map acts on each point
    Domains,
}

/// How long `lookahead` follows an orbit.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    strum::EnumMessage,
    strum::IntoStaticStr,
    strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum EscapeTime {
    /// Until the orbit's own contraction factors add up to radius / delta
    #[default]
    Variable,
    /// For as many steps as the slowest map needs
    Fixed,
}

/// The curve of the filter that makes pixels of bins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the filters have their usual names")]
pub enum FilterShape {
    #[default]
    Gaussian,
    Box,
    Triangle,
    Hermite,
    Bell,
    Quadratic,
    Bspline,
    Mitchell,
    Catrom,
    Blackman,
    Hanning,
    Hamming,
    Lanczos2,
    Lanczos3,
    /// Mitchell and Netravali's cubic with B = 0.42 and C = 0.29.
    #[serde(rename = "mitchell-smooth")]
    MitchellSmooth,
    /// The arc cosine of a power of the distance: a cone.
    Sinepow5,
    /// A dome.
    Sinepow10,
    /// Nearly a disc.
    Sinepow15,
    /// The window of `Blackman`, with no sinc.
    #[serde(rename = "blackman-window")]
    BlackmanWindow,
    /// The window of `Hanning`.
    #[serde(rename = "hanning-window")]
    HanningWindow,
    /// The window of `Hamming`.
    #[serde(rename = "hamming-window")]
    HammingWindow,
    /// The half of `Catrom` that lies right of and below the middle.
    #[serde(rename = "half-catrom")]
    HalfCatrom,
    /// `Gaussian`, but a radius of 0 takes a pixel's top left bin alone.
    Corner,
}

impl FilterShape {
    /// How far the curve reaches on each side, in radii.
    pub(crate) fn support(self) -> f64 {
        use FilterShape::*;
        match self {
            Box => 0.5,
            Triangle | Hermite | Blackman | Hanning | Hamming => 1.0,
            Sinepow5 | Sinepow10 | Sinepow15 | BlackmanWindow | HanningWindow | HammingWindow => 1.0,
            Gaussian | Corner | Bell | Quadratic => 1.5,
            Bspline | Mitchell | MitchellSmooth | Catrom | HalfCatrom | Lanczos2 => 2.0,
            Lanczos3 => 3.0,
        }
    }
}

/// How a picture is computed. What is `None` has its default.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct RenderSettings {
    /// Width and height in pixels.
    pub size: Option<[u32; 2]>,
    /// Pixels by which the picture is moved right and down, whatever its size.
    pub offset: Option<[f64; 2]>,
    /// How the attractor is drawn.
    pub method: Option<Method>,
    /// Orbit points for each pixel of the picture.
    pub samples: Option<f64>,
    /// A factor on `samples`. A flame's `zoom` makes it 4^zoom.
    pub samples_factor: Option<f64>,
    /// As in flam3, orbits start anywhere within 1 of the origin, skip 15 points and plot this many.
    pub orbit_length: Option<u32>,
    /// Whether what leaves one side of the picture enters at the other, to make a tile.
    pub wrap: Option<bool>,
    /// The seed of the random numbers.
    pub seed: Option<u64>,
    /// Histogram bins along each side of a pixel.
    pub oversample: Option<u32>,
    /// The share of the chaos game's points that are moved at random by about a bin, to smooth edges.
    pub jitter: Option<f64>,
    /// They move by exp(`jitter_radius`·√−ln u) − 1 bins, for a uniform u.
    pub jitter_radius: Option<f64>,
    /// The radius in pixels of the Gaussian that makes pixels of bins; 0 takes their plain mean.
    pub filter: Option<f64>,
    /// The curve of that filter.
    pub filter_shape: Option<FilterShape>,
    /// Whether that curve goes by the distance from a pixel's middle, and not along each axis in turn.
    pub filter_radial: Option<bool>,
    /// For a radial filter, the radius of a Gaussian that filters density, while `filter` filters colour.
    pub density_filter: Option<f64>,
    /// Density estimation: the radius in pixels over which a lone hit is spread. 0 turns it off.
    pub estimator_radius: Option<f64>,
    /// The radius for the densest bins.
    pub estimator_minimum: Option<f64>,
    /// The radius falls as the hits to this power.
    pub estimator_curve: Option<f64>,
    /// Bits a channel in a PNG or a TIFF.
    pub depth: Option<u8>,
    /// Pixels an inch in print, which a PNG, a TIFF or a JPEG stores.
    pub dpi: Option<f64>,
    /// What a set method's colours show.
    #[serde(alias = "colouring")]
    pub coloring: Option<Coloring>,
    /// `lookahead`: steps ahead.
    pub tau: Option<u32>,
    /// `lookahead`: the radius of the ball that orbits escape, in the scene's units.
    pub radius: Option<f64>,
    /// `lookahead`: how near to the attractor a point is drawn, in the scene's units.
    pub delta: Option<f64>,
    /// `lookahead`: how long an orbit is followed.
    pub escape_time: Option<EscapeTime>,
    /// `fixed-point` and `photocopy`: stop after this many steps.
    pub stage: Option<u32>,
    /// `photocopy`: the picture to start from, as rows from the top in which `#` is ink.
    pub start: Option<Vec<String>>,
}

impl RenderSettings {
    pub(crate) fn size(&self) -> [u32; 2] {
        self.size.unwrap_or([1024, 1024])
    }

    pub(crate) fn samples(&self) -> f64 {
        self.samples.unwrap_or(50.0) * self.samples_factor.unwrap_or(1.0)
    }

    pub(crate) fn jitter_radius(&self) -> f64 {
        self.jitter_radius.unwrap_or(0.5)
    }

    pub(crate) fn seed(&self) -> u64 {
        self.seed.unwrap_or(0)
    }

    pub(crate) fn validate(&self) -> Result<()> {
        self.size()
            .into_iter()
            .try_for_each(|side| check_range("size", Some(side), 1.0..=MAX_SIDE.into()))?;
        self.offset.into_iter().flatten().try_for_each(|by| check_range("offset", Some(by), -8.0..=8.0))?;
        check_range("jitter", self.jitter, 0.0..=1.0)?;
        check_range("jitter_radius", self.jitter_radius, 0.0..=1e3)?;
        check_range("samples", self.samples, 1e-6..=1e12)?;
        if let Some(seed) = self.seed.filter(|&seed| i64::try_from(seed).is_err()) {
            return Err(crate::base::error::invalid!("`seed` is {seed}; it must be at most {}", i64::MAX));
        }
        check_range("oversample", self.oversample, 1.0..=8.0)?;
        check_range("filter", self.filter, 0.0..=8.0)?;
        if self.filter_radial == Some(true) {
            // The GPU visits the filter's whole square in one loop.
            let widest = (16.0 / f64::from(self.oversample.unwrap_or(1))).min(8.0);
            check_range("filter", self.filter, 0.0..=widest)?;
            check_range("density_filter", self.density_filter, 0.0..=widest)?;
        } else if self.density_filter.is_some() {
            return Err(crate::base::error::invalid!("`density_filter` needs `filter_radial = true`"));
        }
        check_range("samples_factor", self.samples_factor, 1e-12..=1e12)?;
        check_range("orbit_length", self.orbit_length, 100.0..=1e7)?;
        // The GPU visits every bin within reach, and some drivers end a loop after 65,535 turns.
        let widest = f64::from(100 / self.oversample.unwrap_or(1));
        check_range("estimator_radius", self.estimator_radius, 0.0..=widest)?;
        check_range("estimator_minimum", self.estimator_minimum, 0.0..=widest)?;
        check_range("estimator_curve", self.estimator_curve, 0.0..=10.0)?;
        if let Some(depth) = self.depth.filter(|depth| ![8, 16].contains(depth)) {
            return Err(crate::base::error::invalid!("`depth` is {depth}; it must be 8 or 16"));
        }
        check_range("dpi", self.dpi, 1.0..=65_535.0)?;
        check_range("tau", self.tau, 1.0..=16.0)?;
        check_range("radius", self.radius, 1e-30..=1e30)?;
        check_range("delta", self.delta, 1e-30..=1e30)?;
        if let Some(rows) = &self.start {
            let is_sound =
                |row: &String| row.len() <= MAX_START_SIDE && row.bytes().all(|byte| b"#. ".contains(&byte));
            if rows.len() > MAX_START_SIDE
                || !rows.iter().all(is_sound)
                || !rows.iter().any(|row| row.contains('#'))
            {
                return Err(crate::base::error::invalid!(
                    "`start` must be at most {MAX_START_SIDE} rows of as many `#` and `.`, with at least one `#`"
                ));
            }
        }
        check_range("stage", self.stage, 0.0..=1e5)
    }
}

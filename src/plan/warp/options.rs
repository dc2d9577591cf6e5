//! The choice of algorithm, and what it did.

use std::fmt;

use super::{AddressLength, SystemPair};
use crate::base::words::counted;

/// A way to find where each pixel comes from. All but `Auto` are Barnsley and Harding's.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, strum::EnumMessage, strum::IntoStaticStr, strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum WarpMethod {
    /// The fastest that is exact: a table for each axis, or `per-pixel`; `chaos` for formulas
    #[default]
    Auto,
    /// Each pixel's address, from the masked dynamical system
    PerPixel,
    /// The coupled chaos game; it can leave pixels empty
    Chaos,
    /// Pixel chaining: one orbit serves many pixels. On one CPU thread only
    Chaining,
    /// The chaos game, and then `per-pixel` for the pixels that it left
    Hybrid,
    /// The approximation algorithm: each pass corrects one more symbol of every pixel
    Refine,
}

impl fmt::Display for WarpMethod {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.into())
    }
}

/// How positions are found.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct WarpOptions {
    pub method: WarpMethod,
    pub length: AddressLength,
    /// Orbit points for each pixel. Without it `chaos` takes enough to leave next to none empty,
    /// and `hybrid` switches when new pixels come too slowly.
    pub samples: Option<f64>,
    pub seed: u64,
    /// The passes of `refine`. Without it they go on until nothing moves.
    pub passes: Option<u32>,
}

/// What an algorithm did. It prints as a few words for people.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum WarpSummary {
    Tables,
    #[default]
    PerPixel,
    Chaos {
        points: u64,
        empty: usize,
    },
    Chaining {
        chains: usize,
    },
    Hybrid {
        points: u64,
        rest: usize,
    },
    Refine {
        passes: u32,
    },
}

impl fmt::Display for WarpSummary {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Tables => write!(f, "a table for each axis"),
            Self::PerPixel => write!(f, "per-pixel"),
            Self::Chaos { points, empty } => {
                write!(f, "chaos, {}, {} left empty", counted(*points, "point"), counted(*empty, "pixel"))
            }
            Self::Chaining { chains } => write!(f, "chaining, {}", counted(*chains, "chain")),
            Self::Hybrid { points, rest } => {
                write!(
                    f,
                    "hybrid, {}, then {} one by one",
                    counted(*points, "point"),
                    counted(*rest, "pixel")
                )
            }
            Self::Refine { passes: 1 } => write!(f, "refine, 1 pass"),
            Self::Refine { passes } => write!(f, "refine, {passes} passes"),
        }
    }
}

impl WarpOptions {
    /// The algorithm for these pairs: `PerPixel` in place of `Auto`, unless no address can be found.
    pub fn method_for<const D: usize>(&self, pairs: &[SystemPair<D>]) -> WarpMethod {
        match self.method {
            WarpMethod::Auto if pairs.iter().all(SystemPair::has_addresses) => WarpMethod::PerPixel,
            WarpMethod::Auto => WarpMethod::Chaos,
            method => method,
        }
    }
}

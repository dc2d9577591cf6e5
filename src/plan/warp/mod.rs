//! Fractal transformations, after Barnsley and Harding, "Fractal Transformations in 2 and 3
//! Dimensions": the host's work, which both backends share.
//!
//! ```text
//! scenes ──> WarpChain ──> SystemPair ──> Walk ──> cpu::warp | gpu::warp
//! ```
//!
//! A point of the target gets an address from the target system, and the same address names a
//! point of the source. Everything down to positions is generic over the dimension.

mod axes;
mod bins;
mod canonical;
mod cell;
mod chain;
mod chaos;
mod grid;
mod mask;
mod options;
mod pair;
mod raster;
mod sampler;
mod search;
mod survey;
mod system;
mod walk;

pub(crate) use axes::AxisMap;
pub(crate) use bins::MapBins;
pub(crate) use cell::TargetCell;
pub(crate) use chain::{WarpChain, WarpStep};
pub(crate) use chaos::{CoupledGame, UNCLAIMED};
pub(crate) use grid::ControlGrid;
pub(crate) use mask::Mask;
pub use options::WarpMethod;
pub(crate) use options::{WarpOptions, WarpSummary};
pub(crate) use pair::SystemPair;
pub(crate) use raster::Raster;
pub(crate) use raster::slabs;
pub use sampler::Filter;
pub(crate) use sampler::{Footprint, Sampler};
pub(crate) use search::AddressSearch;
pub(crate) use system::WarpSystem;
pub use walk::AddressLength;
pub(crate) use walk::{Accuracy, Addressing, Walk, paper_length};

use crate::geometry::{Bounds, Point};

pub(crate) fn unit_cube<const D: usize>() -> Bounds<D> {
    Bounds { min: [0.0; D], max: [1.0; D] }
}

/// The `index`-th of a sequence of points that covers the unit cube evenly and never falls on a
/// simple fraction (Kronecker's, with square roots of primes).
pub(crate) fn probe_point<const D: usize>(index: usize) -> Point<D> {
    std::array::from_fn(|axis| ((index + 1) as f64 * [2f64, 3.0, 7.0][axis].sqrt()).fract())
}

/// A point as messages show it.
pub(crate) fn show<const D: usize>(point: Point<D>) -> String {
    format!("({})", point.map(crate::scene::brief).join(", "))
}

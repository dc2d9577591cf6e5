//! Pictures as plain data: pixels, photographs, sRGB, tiles and histograms. No I/O.

pub(crate) mod carrier;
mod chromaticities;
mod counts;
mod depth;
mod histogram;
mod photo;
mod pixels;
pub(crate) mod rings;
pub(crate) mod srgb;
mod tile;

pub(crate) use chromaticities::Chromaticities;
pub(crate) use counts::SampleCounts;
pub use depth::Depth;
pub(crate) use histogram::HostHistogram;
pub use photo::Photo;
pub(crate) use pixels::{PixelFormat, Pixels};
pub(crate) use tile::{BinWindow, Tile};

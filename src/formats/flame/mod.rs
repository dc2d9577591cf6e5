//! The `.flame` files of flam3, Apophysis, Electric Sheep, Fractorium and JWildfire.
//!
//! In them y points down, so the reader and the writer mirror every map and the camera.

mod filter;
mod palette;
mod read;
mod write;
mod xform;
mod xml;

pub use read::UnknownVariations;
pub(crate) use read::read;
pub(crate) use write::{collection, write};

/// The points that flam3 plots of each orbit.
const ORBIT_LENGTH: u32 = 10_000;

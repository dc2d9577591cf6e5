//! Transforming pictures.
//!
//! ```text
//! Warp ──> Mapping ──(a tile)──> PositionField ──┐
//! Photo ──> SourcePicture ───────────────────────┴──> pixels
//! ```
//!
//! A [`Mapping`] depends on the source's size and not on its pixels, so it and its fields serve
//! every frame of a film. Any tile can be computed alone, and equals that part of the whole.

mod builder;
mod field;
mod mapping;
mod pack;
mod prepared;
mod solve;

pub use builder::Warp;
pub(crate) use field::{PositionField, SourcePicture};
pub(crate) use mapping::Mapping;
pub use pack::Carrier;
pub use prepared::PreparedWarp;
pub(crate) use solve::{Walks, positions};

//! Transforming pictures.
//!
//! ```text
//! Warp ──> Mapping ──(a tile)──> Field ──┐
//! Photo ──> Source ──────────────────────┴──> pixels
//! ```
//!
//! A [`Mapping`] depends on the source's size and not on its pixels, so it and its fields serve
//! every frame of a film. Any tile can be computed alone, and equals that part of the whole.

mod builder;
pub(crate) mod carrier;
mod field;
pub(crate) mod light;
mod mapping;
mod photo;
mod reading;
pub(crate) mod rings;

pub use builder::Warp;
pub(crate) use field::{Field, Source};
pub(crate) use mapping::Mapping;
pub use photo::Photo;
pub use reading::Filter;
pub(crate) use reading::{Reading, Span};

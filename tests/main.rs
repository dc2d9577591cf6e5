//! The integration tests. They are one crate, so that they are compiled and linked once, and so that the
//! tests of one area keep the cores busy while the last of another end.
//!
//! `cargo test --test main warp::` runs one area.

mod reference;
mod support;

mod accidents;
mod attractors;
mod exact;
mod flames;
mod formats;
mod formulas;
mod layers;
mod library;
mod platforms;
mod product;
mod progressive;
mod scale;
mod solid;
mod text;
#[cfg(all(feature = "viewer", target_os = "linux"))]
mod viewer;
mod warp;

//! Films: a scene at each moment, and a picture of each.
//!
//! ```text
//! Morph ──> spin ──> Tracks ──> Timeline ──> attractor | photo | cube ──> Reel ──> formats::film
//! ```
//!
//! A frame depends on its number alone, and on no other frame's result, so films resume and shard
//! as pictures do.

mod attractor;
mod blend;
mod canonical;
mod cube;
mod exposure;
mod flight;
mod morph;
mod output;
mod pairing;
mod photo;
mod timeline;
mod track;
mod tree;
mod turn;

pub(crate) use attractor::animate_attractor;
pub(crate) use cube::warp_cube;
pub(crate) use flight::Flight;
pub(crate) use output::VideoTarget;
pub(crate) use photo::{animate_photo, warp_footage};
pub(crate) use timeline::{FilmLength, Motion, Timeline};
pub(crate) use track::TrackSpec;

fn lerp(from: f64, to: f64, part: f64) -> f64 {
    if from == to { from } else { (1.0 - part) * from + part * to }
}

//! Films: a scene at each moment, and a picture of each.
//!
//! ```text
//! Morph | KeyScenes ──> Tracks ──> spin ──> Timeline ──> attractor | photo | cube ──> output ──> formats::video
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
mod jobs;
mod keys;
mod layers;
mod matching;
mod morph;
mod motion;
mod output;
mod pairing;
mod photo;
mod spin;
mod timeline;
mod track;
mod tree;
mod turn;

pub(crate) use flight::Flight;
pub use jobs::Video;
pub(crate) use motion::FilmLength;
pub use motion::Motion;
pub use timeline::Timeline;
pub(crate) use track::TrackSpec;

fn lerp(from: f64, to: f64, part: f64) -> f64 {
    if from == to { from } else { (1.0 - part) * from + part * to }
}

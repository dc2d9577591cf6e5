//! A renderer for iterated function systems.

mod animation;
mod bench;
#[doc(hidden)]
pub mod cli;
mod clock;
mod cpu;
mod engine;
mod error;
mod formats;
mod formula;
mod geometry;
mod gpu;
mod large;
mod mesh;
mod plan;
mod progress;
mod random;
mod render;
mod scene;
mod solid;
#[cfg(test)]
mod testing;
#[cfg(feature = "viewer")]
mod viewer;
mod volume;
mod warp;

pub use engine::Backend;
pub use error::{Error, Result};
pub use progress::Observer;
pub use render::{Picture, Renderer};
pub use scene::{Method, Scene};
pub use warp::picture::{Filter, Photo, Warp};
pub use warp::{AddressLength, WarpMethod};

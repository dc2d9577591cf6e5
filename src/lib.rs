//! A renderer for iterated function systems.

mod cpu;
mod engine;
mod error;
mod formats;
mod formula;
mod geometry;
mod gpu;
mod mesh;
mod progress;
mod random;
mod scene;
#[cfg(test)]
mod testing;
mod volume;
mod warp;

pub use engine::Backend;
pub use error::{Error, Result};
pub use progress::Observer;
pub use scene::{Method, Scene};

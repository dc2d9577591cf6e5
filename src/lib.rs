//! A renderer for iterated function systems.

mod error;
mod formats;
mod formula;
mod geometry;
mod mesh;
mod progress;
#[cfg(test)]
mod testing;
mod volume;

pub use error::{Error, Result};
pub use progress::Observer;

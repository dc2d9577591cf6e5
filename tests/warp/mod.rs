//! Fractal transformations of pictures, through the binary and the library.

mod algorithms;
mod files;
mod filters;
mod limits;
mod packing;
pub mod pictures;
mod positions;
mod refusals;
mod reports;
mod stealing;
mod systems;

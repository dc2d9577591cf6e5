//! Fractal transformations of pictures, through the binary and the library.

mod algorithms;
mod files;
mod filters;
mod library;
mod limits;
mod packing;
mod pictures;
mod positions;
mod refusals;
mod reports;
mod stealing;
mod systems;

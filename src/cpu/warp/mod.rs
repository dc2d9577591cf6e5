//! Fractal transformations on the CPU.

mod search;
mod walk;

pub(crate) use walk::Walker;

//! The window of `frond view`.
//!
//! ```text
//! window ──events──> app ──> ui ──changes──> session (edit: a scene and its history)
//!    ▲                                          │ a job, each frame
//!    └── screen <──textures── paint <───────────┘ (its own thread; the passes of render and warp)
//! ```

mod app;
mod edit;
mod files;
mod image;
pub(crate) mod offscreen;
mod paint;
mod screen;
mod session;
mod surface;
mod task;
#[cfg(test)]
pub(crate) mod tests;
mod trace;
mod ui;
mod window;

pub(crate) use files::{Flags, Opened};
pub(crate) use window::run;

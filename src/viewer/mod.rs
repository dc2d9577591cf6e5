//! The window of `frond view`.
//!
//! ```text
//! window ──events──> app ──> ui ──changes──> session (edit: a scene and its history)
//!    ▲                                          │ a request, each frame
//!    └── screen <──textures── preview <─────────┘ (its own thread, which calls render::progressive)
//! ```

mod app;
mod edit;
mod files;
mod image;
pub(crate) mod offscreen;
mod preview;
mod screen;
mod session;
mod surface;
mod task;
#[cfg(test)]
pub(crate) mod tests;
mod trace;
mod ui;
mod window;

pub(crate) use files::{LoadOptions, LoadedScene};
pub(crate) use window::run;

//! `frond view`: the real binary on a display of its own, driven by xdotool.
#![cfg(all(feature = "viewer", target_os = "linux"))]

#[path = "../support/mod.rs"]
mod support;

mod desktop;
mod editing;
mod files;
mod refusals;
mod survival;

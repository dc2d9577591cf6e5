//! `frond view`: the real binary on a display of its own, driven by xdotool.

mod desktop;
mod editing;
mod files;
mod refusals;
mod survival;

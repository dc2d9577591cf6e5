//! Tests that hold the two backends against each other. No lower layer may know both.

mod chaos;
mod file_names;
mod formula;
mod precision;
mod solid;
mod tone;
mod variations;
mod warp;

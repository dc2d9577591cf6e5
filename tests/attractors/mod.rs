//! `render`, `info`, `convert`, `presets` and `devices` on affine systems.

mod failures;
mod info;
mod mathematics;
mod outputs;
mod readers;
mod repeatable;
mod samples;

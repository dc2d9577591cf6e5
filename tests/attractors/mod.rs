//! `render`, `info`, `convert`, `presets` and `devices` on affine systems, and the chaos game and tone
//! mapping against the reference.

mod chaos_game;
mod failures;
mod info;
mod mathematics;
mod outputs;
mod readers;
mod repeatable;
mod samples;
mod tone_mapping;

//! The exact methods, against the reference.

mod coverage;
mod debruijn;
mod escape_time;
mod lookahead;
mod refusals;
mod sets;
mod stages;
mod stratified;
mod systems;
mod zoom;

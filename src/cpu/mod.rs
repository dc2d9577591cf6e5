//! The CPU backend: the passes of `gpu` under the same file names, tuned with SIMD and run on all cores.
//!
//! Both backends work from one `plan`, so their agreement checks the passes and not the planning.

pub(crate) mod chaos;
mod copies;
mod debruijn;
mod density_estimation;
mod escape;
mod grading;
pub(crate) mod histogram;
mod lookahead;
pub(crate) mod method;
mod runtime;
pub(crate) mod solid;
mod stratified;
pub(crate) mod tone;
pub(crate) mod warp;

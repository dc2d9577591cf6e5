//! The GPU backend: a thin host for the WGSL passes, which uploads, dispatches and reads back.
//!
//! A pass `X` is `gpu/X.rs`, `cpu/X.rs` and `shaders/X.wgsl`, or a folder of that name. Folders named
//! `runtime` and `shared` hold no pass.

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
mod shared;
pub(crate) mod solid;
mod stratified;
pub(crate) mod tone;
pub(crate) mod warp;

pub(crate) use runtime::batches::{Batches, WORKGROUP};
#[cfg(test)]
pub(crate) use runtime::check;
pub(crate) use runtime::device::{Gpu, adapters, describe};
#[cfg(feature = "viewer")]
pub(crate) use runtime::device::{adapters_of, instance_descriptor};
pub(crate) use runtime::kernel::{Bindings, Kernel, shader};
pub(crate) use runtime::receipt::Counters;
pub(crate) use runtime::stream::Ticket;
pub(crate) use runtime::tuning::Tuning;
use shared::tinted_map::TintedMap;

//! A thin host for the WGSL passes: upload, dispatch, read back. One file a pass.

mod buffer;
pub(crate) mod canvas;
pub(crate) mod chaos;
#[cfg(test)]
pub(crate) mod check;
mod copies;
mod debruijn;
mod device;
pub(crate) mod histogram;
mod kernel;
mod pace;
mod search;
pub(crate) mod solid;
mod step;
mod stopwatch;
mod stratified;
pub(crate) mod tone;
pub(crate) mod warp;

pub(crate) use device::{Gpu, adapters, describe};
#[cfg(feature = "viewer")]
pub(crate) use device::{adapters_of, instance_descriptor};
pub(crate) use kernel::{Bindings, Kernel, WORKGROUP, shader};
pub(crate) use pace::Pacer;
pub(crate) use step::Step;

//! The passes of `gpu` under the same names: the f64 reference, on all cores.

pub(crate) mod canvas;
pub(crate) mod chaos;
mod copies;
mod debruijn;
mod escape;
pub(crate) mod histogram;
mod light;
mod lookahead;
mod pages;
pub(crate) mod solid;
mod stratified;
pub(crate) mod tone;
pub(crate) mod warp;

//! The passes of `gpu` under the same names: the f64 reference, on all cores.

pub(crate) mod canvas;
pub(crate) mod chaos;
pub(crate) mod histogram;
mod light;
pub(crate) mod solid;
pub(crate) mod tone;
pub(crate) mod warp;

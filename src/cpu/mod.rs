//! The passes of `gpu` under the same names: the f64 reference, on all cores.

pub(crate) mod solid;
pub(crate) mod warp;

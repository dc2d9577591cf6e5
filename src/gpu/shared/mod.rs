//! The host's side of the files in `shaders/shared`, which several passes include.

pub(super) mod projection;
pub(super) mod sweep;
pub(super) mod tinted_map;
pub(super) mod tinted_map3;

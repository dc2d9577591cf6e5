//! What the passes of a transformation read and write.

pub(super) mod pair;
pub(super) mod positions;
pub(super) mod raster;
pub(super) mod stack;

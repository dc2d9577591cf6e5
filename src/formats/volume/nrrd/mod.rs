//! NRRD, with an attached or a detached header. Fields that say where the voxels lie, and the
//! user's own keys, are carried from reader to writer as text.

mod header;
mod read;
mod write;

pub(super) use header::stated;
pub(super) use read::read;
pub(super) use write::write;

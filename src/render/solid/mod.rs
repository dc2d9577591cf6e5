//! Jobs on meshes, volumes and 3D attractors.

mod cloud;
mod mesh;
mod shade;
mod volume;

pub(crate) use mesh::warp_mesh;
pub(crate) use volume::warp_volume;

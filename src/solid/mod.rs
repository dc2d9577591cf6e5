//! Host work on meshes, volumes and 3D attractors that both backends share.
//!
//! ```text
//! Mesh, Volume ──> warp_mesh, warp_volume ──> Subject ──> Stage ──> cpu::solid | gpu::solid
//! ```

mod attractor;
pub(crate) mod cloud;
mod gather;
mod shot;
mod skin;
mod stage;
mod vertices;
mod voxels;

pub(crate) use attractor::Spatial;
pub(crate) use gather::{Reading, slabs, warp_volume};
pub(crate) use shot::{Outline, Shot};
pub(crate) use skin::{NO_TEXTURE, Skin};
pub(crate) use stage::{Stage, Subject};
pub(crate) use vertices::{forward_walks, warp_mesh};
pub(crate) use voxels::{BRICK, Voxels};

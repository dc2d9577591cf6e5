//! Host work on meshes, volumes and 3D attractors that both backends share.
//!
//! ```text
//! Mesh, Volume ──> warp_mesh, warp_volume ──> Subject ──> Stage ──> cpu::solid | gpu::solid
//! ```

mod attractor;
pub(crate) mod cloud;
mod mesh;
mod projection;
mod shading;
mod surface;
mod vertices;
mod voxels;

pub(crate) use attractor::Spatial;
pub(crate) use mesh::{NO_TEXTURE, Skin};
pub(crate) use projection::{Outline, Shot};
pub(crate) use shading::{Stage, Subject};
pub(crate) use surface::Surface;
pub(crate) use vertices::forward_walks;
pub(crate) use voxels::{BRICK, Voxels};

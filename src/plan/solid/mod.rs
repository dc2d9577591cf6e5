//! Host work on meshes, volumes and 3D attractors that both backends share.
//!
//! ```text
//! Mesh, Volume ──> Subject ──> ShadingSetup ──> cpu::solid | gpu::solid
//! ```

mod attractor;
pub(crate) mod cloud;
mod mesh;
pub(crate) mod print;
mod projection;
mod shading;
mod surface;
mod vertices;
mod voxels;

pub(crate) use attractor::SpatialAttractor;
pub(crate) use mesh::{NO_TEXTURE, RenderMesh};
pub(crate) use projection::{Outline, Projection};
pub(crate) use shading::{ShadingSetup, Subject};
pub(crate) use surface::Surface;
pub(crate) use vertices::forward_walks;
pub(crate) use voxels::{BRICK, RenderVolume};

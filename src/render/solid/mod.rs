//! Jobs on meshes, volumes and 3D attractors.
//!
//! ```text
//! file or shape ──> Model ──> mesh | volume ──> file, or Subject ──> cpu::solid | gpu::solid
//! ```

mod cloud;
mod export;
mod jobs;
pub(super) mod mesh;
mod model;
mod open;
mod output;
mod print;
mod shade;
pub(super) mod volume;

pub use model::Model;
pub use open::{EdgeLength, ModelOptions};
pub(crate) use output::ModelOutput;
pub use shade::Shading;
#[cfg(test)]
pub(crate) use {mesh::warp_mesh, volume::warp_volume};

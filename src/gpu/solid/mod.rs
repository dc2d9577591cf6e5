//! Meshes and volumes on the device. A subject is uploaded once, and its picture stays in a buffer.

mod light;
pub(crate) mod live;
mod march;
mod raster;
pub(super) mod shot;
mod skin;

pub(crate) use light::ShadingBuffers;
use wgpu::Buffer;

use super::Gpu;
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::plan::solid::{Projection, Subject};

/// A [`Subject`] on the device.
pub(crate) enum ResidentSubject {
    Mesh(Box<skin::ResidentMesh>),
    Volume(march::ResidentVolume),
}

impl ResidentSubject {
    pub fn new(gpu: &Gpu, subject: &Subject) -> Result<Self> {
        Ok(match subject {
            Subject::Mesh(skin) => Self::Mesh(Box::new(skin::ResidentMesh::new(gpu, skin)?)),
            Subject::Volume(voxels) => Self::Volume(march::ResidentVolume::new(gpu, voxels)?),
        })
    }

    /// Fills `surfaces` with what a shot sees.
    fn find_surfaces(
        &mut self,
        gpu: &Gpu,
        shot: &Projection,
        surfaces: &Buffer,
        progress: Progress,
    ) -> Result<()> {
        match self {
            Self::Mesh(mesh) => mesh.find_surfaces(gpu, shot, surfaces, progress),
            Self::Volume(volume) => volume.find_surfaces(gpu, shot, surfaces, progress),
        }
    }
}

//! Meshes and volumes on the device. A subject is uploaded once, and its picture stays in a buffer.

mod cloud;
mod gather;
mod march;
mod raster;
mod resolve;
mod shading;
mod vertices;

pub(crate) use cloud::scatter;
pub(crate) use shading::ShadingBuffers;
use wgpu::Buffer;

use super::Gpu;
use super::warp::{PairOnGpu, Positions};
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::plan::solid::{Projection, Subject, forward_walks};
use crate::plan::warp::{Accuracy, Walk, WarpChain};

/// A [`Subject`] on the device.
pub(crate) enum ResidentSubject {
    Mesh(Box<resolve::ResidentMesh>),
    Volume(march::ResidentVolume),
}

impl ResidentSubject {
    pub fn new(gpu: &Gpu, subject: &Subject) -> Result<Self> {
        Ok(match subject {
            Subject::Mesh(mesh) => Self::Mesh(Box::new(resolve::ResidentMesh::new(gpu, mesh)?)),
            Subject::Volume(voxels) => Self::Volume(march::ResidentVolume::new(gpu, voxels)?),
        })
    }

    /// Fills `surfaces` with what a projection sees.
    fn find_surfaces(
        &mut self,
        gpu: &Gpu,
        projection: &Projection,
        surfaces: &Buffer,
        progress: Progress,
    ) -> Result<()> {
        match self {
            Self::Mesh(mesh) => mesh.find_surfaces(gpu, projection, surfaces, progress),
            Self::Volume(volume) => volume.find_surfaces(gpu, projection, surfaces, progress),
        }
    }
}

/// A subject that can be transformed again and again, each time from how it was at first, for
/// pictures that follow a changing pair. Nothing is read back.
pub(crate) struct LiveWarp {
    pub subject: ResidentSubject,
    /// Its first positions or cells.
    original: Buffer,
    /// Room for one slab of a volume.
    positions: Positions<3>,
}

fn on_gpu(gpu: &Gpu, walks: &[Walk<3>]) -> Result<Vec<PairOnGpu>> {
    walks.iter().map(|walk| PairOnGpu::new(gpu, walk)).collect()
}

impl LiveWarp {
    pub fn new(gpu: &Gpu, subject: &Subject) -> Result<Self> {
        let (original, room) = match subject {
            Subject::Mesh(mesh) => (gpu.storage(&mesh.positions)?, 0),
            Subject::Volume(voxels) => {
                (gpu.storage(&voxels.volume.data)?, voxels.cells().len().min(gather::SLAB))
            }
        };
        Ok(Self {
            subject: ResidentSubject::new(gpu, subject)?,
            original,
            positions: Positions::zeroed(gpu, room)?,
        })
    }

    /// Chains that differ only in their numbers use the same kernels.
    pub fn warp(&mut self, gpu: &Gpu, warp_chain: &WarpChain, progress: Progress) -> Result<()> {
        match &self.subject {
            ResidentSubject::Mesh(mesh) => {
                let pairs = on_gpu(gpu, &forward_walks(warp_chain)?)?;
                vertices::move_vertices(gpu, &pairs, &self.original, mesh, progress)
            }
            ResidentSubject::Volume(volume) => {
                let size = volume.size.map(|side| side as u32);
                let walks =
                    Walk::chain(&warp_chain.pairs([1.0; 3], [1.0; 3])?, Accuracy::for_sizes(size, size))?;
                gather::gather(
                    gpu,
                    &on_gpu(gpu, &walks)?,
                    &self.original,
                    &mut self.positions,
                    volume,
                    progress,
                )?;
                volume.find_bricks(gpu)
            }
        }
    }
}

//! A volume on the device, and the ray marching that finds its surface at each sample.

use wgpu::Buffer;

use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::gpu::shared::projection::ProjectionUniform;
use crate::gpu::{Gpu, shader};
use crate::plan::solid::{Projection, RenderVolume};

const SOURCE: &str = shader!("shared/batch", "shared/projection", "solid/shared/voxels", "solid/march");

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct VoxelGridUniform {
    size: [u32; 3],
    is_blocky: u32,
}

pub(crate) struct ResidentVolume {
    pub(super) size: [usize; 3],
    pub(super) grid: Buffer,
    pub(super) cells: Buffer,
    bricks: Buffer,
    brick_count: usize,
}

impl ResidentVolume {
    pub fn new(gpu: &Gpu, voxels: &RenderVolume) -> Result<Self> {
        let (size, brick_count) = (voxels.volume.layout.size, voxels.bricks().iter().product());
        let volume = Self {
            size,
            grid: gpu.uniform(&VoxelGridUniform {
                size: size.map(|side| side as u32),
                is_blocky: voxels.is_blocky.into(),
            })?,
            cells: gpu.storage(&voxels.volume.data)?,
            bricks: gpu.zeroed::<u32>(brick_count)?,
            brick_count,
        };
        volume.find_bricks(gpu).map(|()| volume)
    }

    fn bindings(&self) -> [(&'static str, &Buffer); 3] {
        [("voxel_grid", &self.grid), ("cells", &self.cells), ("bricks", &self.bricks)]
    }

    /// Finds which bricks are empty, as is needed whenever the cells have changed.
    pub(super) fn find_bricks(&self, gpu: &Gpu) -> Result<()> {
        gpu.for_each(
            &gpu.kernel(SOURCE, "find_bricks")?,
            &self.bindings(),
            self.brick_count,
            Progress::new(&()),
        )
    }

    pub fn find_surfaces(
        &self,
        gpu: &Gpu,
        projection: &Projection,
        surfaces: &Buffer,
        progress: Progress,
    ) -> Result<()> {
        let uniform = gpu.uniform(&ProjectionUniform::from(projection))?;
        let bindings = [&self.bindings()[..], &[("projection", &uniform), ("surfaces", surfaces)]].concat();
        let items = projection.size.iter().map(|side| side.next_multiple_of(8) as usize).product();
        gpu.for_each(&gpu.kernel(SOURCE, "march")?, &bindings, items, progress)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::check::{assert_layout, assert_portable};

    #[test]
    fn the_shader_is_portable_and_laid_out_as_the_host_is() {
        assert_portable(SOURCE);
        assert_layout!(SOURCE, VoxelGridUniform { size, is_blocky });
    }
}

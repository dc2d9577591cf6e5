//! A mesh on the device, and the pass that resolves its visibility buffer into the G-buffer.

use wgpu::Buffer;

use super::raster::Rasteriser;
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::gpu::shared::projection::ProjectionUniform;
use crate::gpu::{Gpu, shader};
use crate::plan::solid::{Projection, RenderMesh};

const SOURCE: &str = shader!("shared/batch", "shared/projection", "solid/resolve");

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct MeshUniform {
    paint_stride: u32,
    facing: f32,
}

pub(crate) struct ResidentMesh {
    pub(super) positions: Buffer,
    pub(super) vertices: usize,
    triangles: Buffer,
    count: u32,
    /// The buffers that only `resolve` reads.
    materials: [(&'static str, Buffer); 4],
    rasteriser: Rasteriser,
}

impl ResidentMesh {
    pub fn new(gpu: &Gpu, mesh: &RenderMesh) -> Result<Self> {
        Ok(Self {
            positions: gpu.storage(&mesh.positions)?,
            vertices: mesh.positions.len(),
            triangles: gpu.storage(&mesh.triangles)?,
            count: mesh.triangles.len() as u32,
            materials: [
                (
                    "mesh",
                    gpu.uniform(&MeshUniform {
                        paint_stride: u32::from(mesh.paints.len() > 1),
                        facing: mesh.facing,
                    })?,
                ),
                ("paints", gpu.storage(&mesh.paints)?),
                ("uvs", gpu.storage(&mesh.uvs)?),
                ("texels", gpu.storage(&mesh.texels)?),
            ],
            rasteriser: Rasteriser::new(gpu)?,
        })
    }

    pub fn find_surfaces(
        &mut self,
        gpu: &Gpu,
        projection: &Projection,
        surfaces: &Buffer,
        progress: Progress,
    ) -> Result<()> {
        let Self { positions, triangles, count, materials, rasteriser, .. } = self;
        let uniform = gpu.uniform(&ProjectionUniform::from(projection))?;
        let nearest = rasteriser.nearest(
            gpu,
            [&uniform, positions, triangles],
            *count,
            projection.size,
            progress.part(0, 2),
        )?;
        let mut bindings = vec![
            ("projection", &uniform),
            ("nearest", &nearest),
            ("positions", positions),
            ("triangles", triangles),
            ("surfaces", surfaces),
        ];
        bindings.extend(materials.iter().map(|(name, buffer)| (*name, buffer)));
        gpu.for_each(&gpu.kernel(SOURCE, "resolve")?, &bindings, projection.samples(), progress.part(1, 2))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::check::{assert_layout, assert_portable};

    #[test]
    fn the_shader_is_portable_and_laid_out_as_the_host_is() {
        assert_portable(SOURCE);
        assert_layout!(SOURCE, MeshUniform { paint_stride, facing });
        assert_layout!(
            SOURCE,
            ProjectionUniform { to_view, from_view, cut, size, shift, scale, perspective, depth }
        );
    }
}

//! A mesh on the device, and the surfaces that a shot sees of it.

use wgpu::Buffer;

use super::raster::Rasteriser;
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::gpu::shared::projection::Shot;
use crate::gpu::{Gpu, shader};
use crate::plan::solid;

const SOURCE: &str = shader!("shared/batch", "shared/projection", "solid/resolve");

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct Skin {
    paint_stride: u32,
    facing: f32,
}

pub(crate) struct ResidentMesh {
    pub(super) positions: Buffer,
    pub(super) vertices: usize,
    triangles: Buffer,
    count: u32,
    /// The buffers that only `dress` reads.
    looks: [(&'static str, Buffer); 4],
    rasteriser: Rasteriser,
}

impl ResidentMesh {
    pub fn new(gpu: &Gpu, skin: &solid::RenderMesh) -> Result<Self> {
        Ok(Self {
            positions: gpu.storage(&skin.positions)?,
            vertices: skin.positions.len(),
            triangles: gpu.storage(&skin.triangles)?,
            count: skin.triangles.len() as u32,
            looks: [
                (
                    "skin",
                    gpu.uniform(&Skin {
                        paint_stride: u32::from(skin.paints.len() > 1),
                        facing: skin.facing,
                    })?,
                ),
                ("paints", gpu.storage(&skin.paints)?),
                ("uvs", gpu.storage(&skin.uvs)?),
                ("texels", gpu.storage(&skin.texels)?),
            ],
            rasteriser: Rasteriser::new(gpu)?,
        })
    }

    pub fn find_surfaces(
        &mut self,
        gpu: &Gpu,
        shot: &solid::Projection,
        surfaces: &Buffer,
        progress: Progress,
    ) -> Result<()> {
        let Self { positions, triangles, count, looks, rasteriser, .. } = self;
        let uniform = gpu.uniform(&Shot::from(shot))?;
        let nearest = rasteriser.nearest(
            gpu,
            [&uniform, positions, triangles],
            *count,
            shot.size,
            progress.part(0, 2),
        )?;
        let mut bindings = vec![
            ("shot", &uniform),
            ("nearest", &nearest),
            ("positions", positions),
            ("triangles", triangles),
            ("surfaces", surfaces),
        ];
        bindings.extend(looks.iter().map(|(name, buffer)| (*name, buffer)));
        gpu.for_each(&gpu.kernel(SOURCE, "dress")?, &bindings, shot.samples(), progress.part(1, 2))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::check::{assert_layout, assert_portable};

    #[test]
    fn the_shader_is_portable_and_laid_out_as_the_host_is() {
        assert_portable(SOURCE);
        assert_layout!(SOURCE, Skin { paint_stride, facing });
        assert_layout!(SOURCE, Shot { to_view, from_view, cut, size, shift, scale, perspective, depth });
    }
}

//! Affine maps of space with their tints and their alias table, as `shared/tinted_map3.wgsl` takes them.

use wgpu::Buffer;

use super::projection::{Affine3Rows, rows};
use crate::base::error::Result;
use crate::geometry::Point;
use crate::gpu::Gpu;
use crate::scene::AffineSystem;
use crate::scene::analysis::AliasTable;

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct TintedMap3 {
    map: Affine3Rows,
    keep: f32,
    add: f32,
    padding: [f32; 2],
}

/// The buffers that the shader binds.
pub(crate) fn map_buffers(gpu: &Gpu, system: &AffineSystem<3>) -> Result<Vec<(&'static str, Buffer)>> {
    let maps: Vec<_> = (system.maps.iter().zip(&system.tints))
        .map(|(map, tint)| TintedMap3 {
            map: rows(map),
            keep: tint.keep as f32,
            add: tint.add as f32,
            padding: [0.0; 2],
        })
        .collect();
    Ok(vec![
        ("maps", gpu.storage(&maps)?),
        ("columns", gpu.storage(&AliasTable::new(&system.probabilities).columns)?),
    ])
}

/// A walker at a point, with the mean colour.
pub(crate) fn start_of(system: &AffineSystem<3>, [x, y, z]: Point<3>) -> [f32; 4] {
    [x, y, z, system.mean_color()].map(|value| value as f32)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::check::assert_layout;
    use crate::gpu::shader;

    #[test]
    fn a_map_is_laid_out_as_the_host_is() {
        assert_layout!(shader!("shared/projection", "shared/tinted_map3"), TintedMap3 { map, keep, add });
    }
}

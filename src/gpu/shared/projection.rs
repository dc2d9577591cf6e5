//! The structs of `shared/projection.wgsl`.

use crate::geometry::Affine3;
use crate::plan::solid::Projection;

pub(crate) type Affine3Rows = [[f32; 4]; 3];

pub(crate) fn rows(map: &Affine3) -> Affine3Rows {
    std::array::from_fn(|row| {
        let [x, y, z] = map.linear[row];
        [x, y, z, map.offset[row]].map(|value| value as f32)
    })
}

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
pub(crate) struct ProjectionUniform {
    pub to_view: Affine3Rows,
    pub from_view: Affine3Rows,
    pub cut: [f32; 4],
    pub size: [u32; 2],
    pub shift: [f32; 2],
    pub scale: f32,
    pub perspective: f32,
    pub depth: f32,
    padding: f32,
}

impl From<&Projection> for ProjectionUniform {
    fn from(projection: &Projection) -> Self {
        Self {
            to_view: rows(&projection.to_view),
            from_view: rows(&projection.from_view),
            cut: projection.cut.map(|value| value as f32),
            size: projection.size,
            shift: projection.shift.map(|value| value as f32),
            scale: projection.scale as f32,
            perspective: projection.perspective as f32,
            depth: projection.depth as f32,
            padding: 0.0,
        }
    }
}

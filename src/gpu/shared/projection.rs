//! The structs of `solid/shot.wgsl`.

use crate::geometry::Affine3;
use crate::plan::solid;

pub(crate) type Rows = [[f32; 4]; 3];

pub(crate) fn rows(map: &Affine3) -> Rows {
    std::array::from_fn(|row| {
        let [x, y, z] = map.linear[row];
        [x, y, z, map.offset[row]].map(|value| value as f32)
    })
}

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
pub(crate) struct Shot {
    pub to_view: Rows,
    pub from_view: Rows,
    pub cut: [f32; 4],
    pub size: [u32; 2],
    pub shift: [f32; 2],
    pub scale: f32,
    pub perspective: f32,
    pub depth: f32,
    padding: f32,
}

impl From<&solid::Projection> for Shot {
    fn from(shot: &solid::Projection) -> Self {
        Self {
            to_view: rows(&shot.to_view),
            from_view: rows(&shot.from_view),
            cut: shot.cut.map(|value| value as f32),
            size: shot.size,
            shift: shot.shift.map(|value| value as f32),
            scale: shot.scale as f32,
            perspective: shot.perspective as f32,
            depth: shot.depth as f32,
            padding: 0.0,
        }
    }
}

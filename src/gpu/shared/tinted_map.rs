//! An affine map of the plane with a tint, as `shared/tinted_map.wgsl` takes it.

use crate::geometry::Affine2;
use crate::scene::{AffineSystem, Tint};

#[repr(C)]
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
pub(crate) struct TintedMap {
    pub row_x: [f32; 4],
    pub row_y: [f32; 4],
}

impl TintedMap {
    pub fn new(map: &Affine2, tint: Tint) -> Self {
        // Past this, a product could be infinite, which shaders may take never to occur.
        let row = |axis: usize, last: f64| {
            [map.linear[axis][0], map.linear[axis][1], map.offset[axis], last]
                .map(|value| value.clamp(-1e24, 1e24) as f32)
        };
        Self { row_x: row(0, tint.keep), row_y: row(1, tint.add) }
    }

    pub fn each_of(system: &AffineSystem<2>) -> Vec<Self> {
        system.maps.iter().zip(&system.tints).map(|(map, tint)| Self::new(map, *tint)).collect()
    }
}

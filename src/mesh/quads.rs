//! The surface of a set of voxels, at a fraction of the memory of a [`Mesh`](super::Mesh).

use crate::geometry::{Affine3, Bounds, Point};

/// Quadrilaterals that share vertices.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct QuadMesh {
    pub positions: Vec<[f32; 3]>,
    /// Anticlockwise, seen from outside. Each is split along the diagonal from its first corner.
    pub quads: Vec<[u32; 4]>,
    /// An entry of the palette for each position, or none.
    pub entries: Vec<u8>,
    /// sRGB and alpha.
    pub palette: Vec<[u8; 4]>,
}

impl QuadMesh {
    /// The memory of a mesh with colours.
    pub fn bytes(vertices: usize, quads: usize) -> u64 {
        (size_of::<[f32; 3]>() + 1) as u64 * vertices as u64 + size_of::<[u32; 4]>() as u64 * quads as u64
    }

    pub fn position(&self, vertex: u32) -> Point<3> {
        self.positions[vertex as usize].map(f64::from)
    }

    pub fn triangles(&self) -> impl ExactSizeIterator<Item = [u32; 3]> {
        (0..2 * self.quads.len()).map(|index| {
            let (quad, half) = (&self.quads[index / 2], index % 2);
            [quad[0], quad[1 + half], quad[2 + half]]
        })
    }

    pub fn bounds(&self) -> Bounds<3> {
        Bounds::around(self.positions.iter().map(|position| position.map(f64::from)))
    }

    /// `map` must not mirror.
    pub fn transform(&mut self, map: &Affine3) {
        for position in &mut self.positions {
            *position = map.apply(position.map(f64::from)).map(|value| value as f32);
        }
    }
}

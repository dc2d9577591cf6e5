//! Normals, from the triangles alone.

use std::array::from_fn;

use super::{Mesh, cross, unit};
use crate::geometry::{Point, difference};

/// For a vertex that no triangle with an area touches. Formats insist on length 1.
const ARBITRARY: [f32; 3] = [0.0, 0.0, 1.0];

/// Square to the triangle, and twice as long as its area.
pub(super) fn area_vector([a, b, c]: [Point<3>; 3]) -> Point<3> {
    cross(difference(b, a), difference(c, a))
}

/// The unit normal, or `None` for a triangle that has collapsed to a line or a point.
pub(crate) fn face_normal(corners: [Point<3>; 3]) -> Option<Point<3>> {
    unit(area_vector(corners))
}

fn finished(sum: Point<3>) -> [f32; 3] {
    unit(sum).map_or(ARBITRARY, |normal| normal.map(|value| value as f32))
}

impl Mesh {
    /// One unit normal a position: the mean of its triangles' normals, by area.
    pub fn vertex_normals(&self) -> Vec<[f32; 3]> {
        let mut sums = vec![[0.0; 3]; self.positions.len()];
        for (triangle, vertices) in self.triangles.iter().enumerate() {
            let face = area_vector(self.corners(triangle));
            for &vertex in vertices {
                let sum = &mut sums[vertex as usize];
                *sum = from_fn(|axis| sum[axis] + face[axis]);
            }
        }
        sums.into_iter().map(finished).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::dot;
    use crate::mesh::shapes;

    #[test]
    fn a_sphere_is_smooth_and_faces_outwards() {
        let mesh = shapes::spheres(&[1.0], 32);
        for (position, normal) in mesh.positions.iter().zip(mesh.vertex_normals()) {
            assert!(dot(unit(*position).unwrap(), normal.map(f64::from)) > 0.999);
        }
    }

    #[test]
    fn a_collapsed_triangle_still_gets_unit_normals() {
        let positions = vec![[0.0; 3], [1.0; 3], [2.0; 3]];
        let mesh = Mesh { positions, triangles: vec![[0, 1, 2]], ..Mesh::default() };
        assert_eq!(mesh.vertex_normals(), [ARBITRARY; 3]);
    }
}

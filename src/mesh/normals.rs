//! Normals, from the triangles alone.

use std::array::from_fn;

use super::{Corners, Mesh, cross, unit};
use crate::geometry::{Point, difference, dot, length};

/// Faces that meet at more than 50° keep the edge between them sharp.
const CREASE_COSINE: f64 = 0.643;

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

    /// Unit normals that are smooth across gentle edges and texture seams, and jump at creases.
    pub fn corner_normals(&self) -> Corners<[f32; 3]> {
        const NONE: u32 = u32::MAX;
        // Each place has a linked list of fans: sums of the faces round it that point much the
        // same way. A face joins the first fan that it agrees with, as a collapsed one always does.
        let places = self.places();
        let mut first_fan = vec![NONE; self.positions.len()];
        let (mut sums, mut next_fan) = (Vec::<Point<3>>::new(), Vec::new());
        let mut indices = Vec::with_capacity(self.triangles.len());
        for (triangle, vertices) in self.triangles.iter().enumerate() {
            let face = area_vector(self.corners(triangle));
            let least = CREASE_COSINE * length(face);
            indices.push(vertices.map(|vertex| {
                let first = &mut first_fan[places[vertex as usize] as usize];
                let mut fan = *first;
                while let Some(sum) = sums.get_mut(fan as usize) {
                    if dot(*sum, face) >= least * length(*sum) {
                        *sum = from_fn(|axis| sum[axis] + face[axis]);
                        return fan;
                    }
                    fan = next_fan[fan as usize];
                }
                next_fan.push(std::mem::replace(first, sums.len() as u32));
                sums.push(face);
                *first
            }));
        }
        Corners { values: sums.into_iter().map(finished).collect(), indices }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mesh::{shapes, testing::cube};

    #[test]
    fn a_cube_keeps_its_edges_sharp() {
        let mesh = cube();
        let normals = mesh.corner_normals();
        assert_eq!(normals.values.len(), 24);
        for triangle in 0..12 {
            let face = face_normal(mesh.corners(triangle)).unwrap().map(|value| value as f32);
            assert_eq!(normals.of(triangle), [face; 3]);
        }
    }

    #[test]
    fn a_sphere_is_smooth_and_faces_outwards() {
        let mesh = shapes::spheres(&[1.0], 32);
        assert_eq!(mesh.corner_normals().values.len(), mesh.positions.len());
        for (position, normal) in mesh.positions.iter().zip(mesh.vertex_normals()) {
            assert!(dot(unit(*position).unwrap(), normal.map(f64::from)) > 0.999);
        }
    }

    #[test]
    fn a_collapsed_triangle_still_gets_unit_normals() {
        let positions = vec![[0.0; 3], [1.0; 3], [2.0; 3]];
        let mesh = Mesh { positions, triangles: vec![[0, 1, 2]], ..Mesh::default() };
        assert_eq!(mesh.corner_normals().of(0), [ARBITRARY; 3]);
        assert_eq!(mesh.vertex_normals(), [ARBITRARY; 3]);
    }
}

//! Normals, from the triangles alone.

use std::array::from_fn;

use super::{Mesh, cross, unit};
use crate::geometry::{Point, difference, dot};

/// For a vertex that no triangle with an area touches. Formats insist on length 1.
const ARBITRARY: [f32; 3] = [0.0, 0.0, 1.0];

/// The cosine of 1°. Two normals of one place that differ by more mark a crease.
const SMOOTH: f64 = 0.999_85;

/// The most normals of one place that a further one is compared with.
const MOST_CREASES: usize = 32;

/// Square to the triangle, and twice as long as its area.
pub(super) fn area_vector([a, b, c]: [Point<3>; 3]) -> Point<3> {
    cross(difference(b, a), difference(c, a))
}

/// The unit normal, or `None` for a triangle that has collapsed to a line or a point.
pub(crate) fn face_normal(corners: [Point<3>; 3]) -> Option<Point<3>> {
    unit(area_vector(corners))
}

impl Mesh {
    /// One unit normal a position: the mean of its triangles' normals, by area. Vertices that the file
    /// repeats with one normal, as at a texture's seam, share their triangles. A vertex with no triangles keeps
    /// the file's normal.
    pub fn vertex_normals(&self) -> Vec<[f32; 3]> {
        let mut sums = vec![[0.0; 3]; self.positions.len()];
        for (triangle, vertices) in self.triangles.iter().enumerate() {
            let face = area_vector(self.corners(triangle));
            for &vertex in vertices {
                let sum = &mut sums[vertex as usize];
                *sum = from_fn(|axis| sum[axis] + face[axis]);
            }
        }
        if !self.normals.is_empty() && !self.triangles.is_empty() {
            self.join_seams(&mut sums);
        }
        let finished = |(vertex, sum)| {
            let normal = unit(sum).or_else(|| self.given_normal(vertex));
            normal.map_or(ARBITRARY, |normal| normal.map(|value| value as f32))
        };
        sums.into_iter().enumerate().map(finished).collect()
    }

    fn given_normal(&self, vertex: usize) -> Option<Point<3>> {
        unit(self.normals.get(vertex)?.map(f64::from))
    }

    fn join_seams(&self, sums: &mut [Point<3>]) {
        let mut by_place: Vec<(u32, usize)> = self.places().into_iter().zip(0..).collect();
        by_place.sort_unstable();
        for together in by_place.chunk_by(|a, b| a.0 == b.0).filter(|together| together.len() > 1) {
            let (mut firsts, mut twins) = (Vec::<(usize, Point<3>)>::new(), Vec::new());
            for &(_, vertex) in together {
                let Some(normal) = self.given_normal(vertex) else { continue };
                match firsts.iter().take(MOST_CREASES).find(|first| dot(first.1, normal) > SMOOTH) {
                    Some(&(first, _)) => {
                        sums[first] = from_fn(|axis| sums[first][axis] + sums[vertex][axis]);
                        twins.push((vertex, first));
                    }
                    None => firsts.push((vertex, normal)),
                }
            }
            twins.into_iter().for_each(|(vertex, first)| sums[vertex] = sums[first]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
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

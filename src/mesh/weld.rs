//! Vertex welding: joining the vertices that are one, and keeping apart those that are not.
//!
//! STL has no indices, so its readers take equal positions for one vertex. A surface stays closed
//! there only if vertices that coincided still do, and no others have come to.

use std::array::from_fn;
use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::hash::{DefaultHasher, Hash, Hasher};

use rayon::prelude::*;

use super::normals::area_vector;
use super::{Mesh, reach};
use crate::geometry::{Point, difference, dot};

/// Gives equal positions one index, as they arrive.
#[derive(Default)]
pub(crate) struct Welder {
    indices: HashMap<[u32; 3], u32>,
    pub positions: Vec<Point<3>>,
}

impl Welder {
    pub fn index_of(&mut self, position: [f32; 3]) -> u32 {
        // Adding zero turns −0 into 0.
        *self.indices.entry(position.map(|value| (value + 0.0).to_bits())).or_insert_with(|| {
            self.positions.push(position.map(f64::from));
            self.positions.len() as u32 - 1
        })
    }
}

type WeldKey = [i64; 3];

fn cell_of(position: Point<3>, side: f64) -> WeldKey {
    position.map(|value| (value / side).round() as i64)
}

/// The given vertices in the order of their cells, and within a cell in their own.
fn sorted_by_cell(
    positions: &[Point<3>],
    vertices: impl Iterator<Item = u32>,
    side: f64,
) -> Vec<(WeldKey, u32)> {
    let mut cells: Vec<_> =
        vertices.map(|vertex| (cell_of(positions[vertex as usize], side), vertex)).collect();
    cells.par_sort_unstable();
    cells
}

impl Mesh {
    /// For each vertex, the first that is in the same place, to a billionth of the mesh's size.
    /// Files repeat a vertex at a texture seam or a crease.
    pub fn places(&self) -> Vec<u32> {
        let bounds = self.bounds();
        let side = (1e-9 * bounds.diagonal()).max(f64::EPSILON * reach(&bounds));
        let mut places = vec![0; self.positions.len()];
        let cells = sorted_by_cell(&self.positions, 0..places.len() as u32, side);
        for together in cells.chunk_by(|a, b| a.0 == b.0) {
            together.iter().for_each(|&(_, vertex)| places[vertex as usize] = together[0].1);
        }
        places
    }

    /// After the vertices have moved, makes those and only those coincide that did before, as
    /// `places` recorded. Where several have landed on one point, all but one step aside by the
    /// least that f32 (or with `single` off, a ten-millionth of the size) tells apart, so a
    /// collapsed triangle goes on sealing the surface. Returns how many stepped aside.
    pub fn keep_places(&mut self, places: &[u32], single: bool) -> usize {
        if single {
            self.positions.as_flattened_mut().iter_mut().for_each(|value| *value = f64::from(*value as f32));
        }
        let bounds = self.bounds();
        let scale = if single { reach(&bounds) } else { bounds.diagonal().max(1e-8 * reach(&bounds)) };
        // A power of two, so that its multiples are exact.
        let side = (scale.max(1e-30) * f64::from(f32::EPSILON)).log2().ceil().exp2();
        let firsts = (0..).zip(places).filter(|(vertex, place)| vertex == *place).map(|(vertex, _)| vertex);
        let cells = sorted_by_cell(&self.positions, firsts, side);
        let mut settled = HashMap::new();
        for crowd in cells.chunk_by(|a, b| a.0 == b.0).filter(|crowd| crowd.len() > 1) {
            let mut nearby = cells_round(crowd[0].0);
            for &(_, vertex) in &crowd[1..] {
                for cell in nearby.by_ref() {
                    if let Entry::Vacant(free) = settled.entry(cell)
                        && cells.binary_search_by_key(&cell, |taken| taken.0).is_err()
                    {
                        free.insert(vertex);
                        break;
                    }
                }
            }
        }
        for (cell, &vertex) in &settled {
            self.positions[vertex as usize] = cell.map(|steps| steps as f64 * side);
        }
        for (vertex, &place) in places.iter().enumerate() {
            self.positions[vertex] = self.positions[place as usize];
        }
        settled.len()
    }

    /// The volume inside, negative if the triangles face inwards; `None` if the surface has a rim.
    pub fn enclosed_volume(&self) -> Option<f64> {
        // A closed surface walks each edge as often one way as the other, so the edges' hashes cancel.
        let places = self.places();
        let hash = |edge: [u32; 2]| {
            let mut hasher = DefaultHasher::new();
            edge.map(|vertex| places[vertex as usize]).hash(&mut hasher);
            hasher.finish()
        };
        let edges = self.triangles.par_iter().flat_map_iter(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
        let rim = edges.map(|[a, b]| hash([a, b]).wrapping_sub(hash([b, a]))).reduce(|| 0, u64::wrapping_add);
        let apex = *self.positions.first()?;
        let cone = |triangle| {
            let corners = self.corners(triangle);
            dot(difference(corners[0], apex), area_vector(corners)) / 6.0
        };
        (rim == 0).then(|| (0..self.triangles.len()).map(cone).sum())
    }
}

/// Every other cell, in cubic shells of growing size round `center`.
fn cells_round(center: WeldKey) -> impl Iterator<Item = WeldKey> {
    (1..).flat_map(move |radius: i64| {
        let span = move || -radius..=radius;
        span().flat_map(move |x| span().map(move |y| (x, y))).flat_map(move |(x, y)| {
            let stride = if x.abs().max(y.abs()) == radius { 1 } else { 2 * radius as usize };
            span().step_by(stride).map(move |z| from_fn(|axis| center[axis] + [x, y, z][axis]))
        })
    })
}

#[cfg(test)]
mod tests {
    use crate::geometry::distance;
    use crate::mesh::shapes;
    use crate::mesh::testing::{cube, is_watertight};

    #[test]
    fn a_crushed_sphere_stays_closed_and_hardly_moves() {
        let mut mesh = shapes::spheres(&[1.0], 48);
        let places = mesh.places();
        mesh.positions
            .iter_mut()
            .filter(|position| position[1] > 0.2)
            .for_each(|position| *position = [0.3; 3]);
        assert!(!is_watertight(&mesh));
        let crushed = mesh.positions.clone();
        assert!(mesh.keep_places(&places, true) > 100);
        assert!(is_watertight(&mesh));
        assert!(crushed.iter().zip(&mesh.positions).all(|(&a, &b)| distance(a, b) < 1e-5));
    }

    #[test]
    fn twins_at_a_seam_stay_together() {
        let mut mesh = cube();
        mesh.positions.push([1e-17, 0.0, -0.0]);
        mesh.triangles[0][0] = 8;
        let places = mesh.places();
        assert_eq!(places, [0, 1, 2, 3, 4, 5, 6, 7, 0]);
        mesh.positions[8] = [0.01, 0.0, 0.0];
        assert_eq!(mesh.keep_places(&places, true), 0);
        assert!(is_watertight(&mesh));
    }

    #[test]
    fn only_a_closed_surface_has_a_volume() {
        let mut mesh = cube();
        assert!((mesh.enclosed_volume().unwrap() - 1.0).abs() < 1e-12);
        mesh.triangles.pop();
        assert_eq!(mesh.enclosed_volume(), None);
    }
}

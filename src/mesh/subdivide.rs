//! Longest-edge bisection: splitting triangles until their edges are short.
//!
//! A triangle is halved through its longest edge while that is too long. So whether and where an
//! edge is split depends on its two ends alone, both of its triangles split it alike, and no
//! crack opens, not even along a seam where the file repeats its vertices.

use std::array::from_fn;
use std::collections::HashMap;

use super::normals::area_vector;
use super::{Corners, LooseKind, MAX_ELEMENTS, Mesh, reach};
use crate::base::error::{Error, Result};
use crate::base::memory;
use crate::geometry::{Point, difference, distance, dot, length};

/// What is held for each new triangle besides the mesh: its share of the tables of midpoints.
const SCRATCH_BYTES: f64 = 32.0;

/// The corner at which the longest edge starts, if that edge is longer than `limit`.
fn overlong_edge(corners: [Point<3>; 3], limit: f64) -> Option<usize> {
    let edges = from_fn::<_, 3, _>(|start| difference(corners[start], corners[(start + 1) % 3]));
    let squares = edges.map(|edge| dot(edge, edge));
    (0..3).max_by(|&a, &b| squares[a].total_cmp(&squares[b])).filter(|&start| squares[start] > limit * limit)
}

/// The two triangles on either side of `middle`, which halves the edge from corner `start`.
fn halves<T: Copy>(corners: [T; 3], start: usize, middle: T) -> [[T; 3]; 2] {
    let [from, to, apex] = from_fn(|step| corners[(start + step) % 3]);
    [[from, middle, apex], [middle, to, apex]]
}

fn halfway(a: Point<3>, b: Point<3>) -> Point<3> {
    from_fn(|axis| 0.5 * (a[axis] + b[axis]))
}

fn push_mean<const N: usize>(values: &mut Vec<[f32; N]>, [a, b]: [usize; 2]) {
    if !values.is_empty() {
        values.push(from_fn(|k| 0.5 * (values[a][k] + values[b][k])));
    }
}

/// The indices of the edges' midpoints, made when first asked for.
#[derive(Default)]
struct Midpoints(HashMap<[u32; 2], u32>);

impl Midpoints {
    /// If the midpoint is new, it gets index `next` and `add` is called with the edge's ends.
    fn between(&mut self, [a, b]: [u32; 2], next: usize, add: impl FnOnce([usize; 2])) -> u32 {
        *self.0.entry([a.min(b), a.max(b)]).or_insert_with(|| {
            add([a as usize, b as usize]);
            next as u32
        })
    }

    /// Halves a triangle of indices.
    fn halve(
        &mut self,
        corners: [u32; 3],
        start: usize,
        next: usize,
        add: impl FnOnce([usize; 2]),
    ) -> [[u32; 3]; 2] {
        halves(corners, start, self.between([corners[start], corners[(start + 1) % 3]], next, add))
    }
}

impl Mesh {
    /// Splits triangles and lines until no edge is longer than `limit`, which must be positive. The shape,
    /// the submeshes and all that vertices and faces carry are kept.
    pub fn subdivide(&mut self, limit: f64) -> Result<()> {
        if self.triangles.is_empty() && self.lines().next().is_none() {
            return Ok(());
        }
        let count = self.count_subdivided(limit).ok_or_else(|| {
            let size = self.bounds().diagonal();
            Error::Limit(format!(
                "edges of {limit} would take more than {} million triangles; the mesh is {size:.4} across, \
                 so ask for longer edges",
                MAX_ELEMENTS / 1_000_000
            ))
        })?;
        // A fine mesh has two triangles for each vertex.
        let before = (self.triangles.len() + self.lines().count()).max(2 * self.positions.len());
        let each = self.memory() as f64 / before as f64 + SCRATCH_BYTES;
        memory::check((each * count as f64) as u64, "the subdivided mesh")?;
        let mut midpoints = Midpoints::default();
        if !self.triangles.is_empty() {
            self.split_triangles(limit, count, &mut midpoints);
        }
        self.split_lines(limit, &mut midpoints);
        Ok(())
    }

    fn push_midpoint(&mut self, ends: [usize; 2]) {
        self.positions.push(halfway(self.positions[ends[0]], self.positions[ends[1]]));
        push_mean(&mut self.vertex_colors, ends);
        push_mean(&mut self.normals, ends);
        self.vertex_attributes.iter_mut().for_each(|attribute| attribute.push_midpoint(ends));
        self.texture_coordinates.iter_mut().filter(|uvs| uvs.indices.is_empty()).for_each(|uvs| {
            push_mean(&mut uvs.values, ends);
        });
    }

    fn line_length(&self, ends: [u32; 2]) -> f64 {
        distance(self.positions[ends[0] as usize], self.positions[ends[1] as usize])
    }

    fn split_lines(&mut self, limit: f64, midpoints: &mut Midpoints) {
        let mut loose = std::mem::take(&mut self.loose);
        for lines in loose.iter_mut().filter(|elements| elements.kind == LooseKind::Lines) {
            let mut pending: Vec<[u32; 2]> = lines.vertices.as_chunks().0.iter().rev().copied().collect();
            lines.vertices.clear();
            while let Some(ends) = pending.pop() {
                if self.line_length(ends) <= limit {
                    lines.vertices.extend(ends);
                    continue;
                }
                let middle = midpoints.between(ends, self.positions.len(), |ends| self.push_midpoint(ends));
                pending.extend([[middle, ends[1]], [ends[0], middle]]);
            }
        }
        self.loose = loose;
    }

    fn split_triangles(&mut self, limit: f64, count: usize, midpoints: &mut Midpoints) {
        let coarse = std::mem::replace(&mut self.triangles, Vec::with_capacity(count));
        let coarse_colors = std::mem::take(&mut self.face_colors);
        let Corners { values: mut uvs, indices: coarse_uvs } =
            self.texture_coordinates.take().unwrap_or_default();
        let mut uv_indices = Vec::new();
        let mut uv_midpoints = Midpoints::default();
        let mut starts = Vec::with_capacity(coarse.len() + 1);
        let mut pending = Vec::new();
        for (index, &triangle) in coarse.iter().enumerate() {
            starts.push(self.triangles.len());
            pending.push((triangle, coarse_uvs.get(index).copied()));
            while let Some((vertices, uv)) = pending.pop() {
                let corners = vertices.map(|vertex| self.positions[vertex as usize]);
                let Some(start) = overlong_edge(corners, limit) else {
                    self.triangles.push(vertices);
                    self.face_colors.extend(coarse_colors.get(index));
                    uv_indices.extend(uv);
                    continue;
                };
                let vertices =
                    midpoints.halve(vertices, start, self.positions.len(), |ends| self.push_midpoint(ends));
                let uv =
                    uv.map(|uv| uv_midpoints.halve(uv, start, uvs.len(), |ends| push_mean(&mut uvs, ends)));
                pending.extend([1, 0].map(|half| (vertices[half], uv.map(|uv| uv[half]))));
            }
        }
        starts.push(self.triangles.len());
        self.parts.iter_mut().for_each(|part| part.first = starts[part.first]);
        self.texture_coordinates = (!uvs.is_empty()).then_some(Corners { values: uvs, indices: uv_indices });
        let parents =
            || (0..coarse.len()).flat_map(|at| std::iter::repeat_n(at, starts[at + 1] - starts[at]));
        self.face_attributes.iter_mut().for_each(|attribute| *attribute = attribute.select(parents()));
    }

    /// How many triangles and lines there would be, found before any is made. `None` if too many.
    fn count_subdivided(&self, limit: f64) -> Option<usize> {
        // No triangle with edges within the limit is larger than the equilateral one.
        let doubled_area: f64 = (0..self.triangles.len()).map(|t| length(area_vector(self.corners(t)))).sum();
        let fewest = doubled_area / (0.75f64.sqrt() * limit * limit);
        let pieces = |ends| (self.line_length(ends) / limit).max(1.0).log2().ceil().exp2();
        let lines: f64 = self.lines().map(pieces).sum();
        if fewest + lines > MAX_ELEMENTS as f64 || limit < 1e-12 * reach(&self.bounds()) {
            return None;
        }
        let (mut count, mut pending) = (lines as usize, Vec::new());
        for triangle in 0..self.triangles.len() {
            pending.push(self.corners(triangle));
            while let Some(corners) = pending.pop() {
                match overlong_edge(corners, limit) {
                    Some(start) => {
                        pending.extend(halves(
                            corners,
                            start,
                            halfway(corners[start], corners[(start + 1) % 3]),
                        ));
                    }
                    None if count == MAX_ELEMENTS => return None,
                    None => count += 1,
                }
            }
        }
        Some(count)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::distance;
    use crate::mesh::Submesh;
    use crate::mesh::testing::{area, cube, is_watertight};

    proptest! {
        #![proptest_config(crate::base::testing::seeded(24))]
        #[test]
        fn edges_get_short_and_no_crack_opens(
            shifts in prop::array::uniform24(-0.4..0.4f64), limit in 0.1..2.0f64, loose: bool,
        ) {
            let mut mesh = cube();
            mesh.positions.as_flattened_mut().iter_mut().zip(shifts).for_each(|(value, shift)| *value += shift);
            if loose {
                mesh.positions = (0..12).flat_map(|triangle| mesh.corners(triangle)).collect();
                mesh.triangles = (0..12).map(|triangle| from_fn(|k| 3 * triangle + k as u32)).collect();
            }
            let before = area(&mesh);
            mesh.subdivide(limit).unwrap();
            prop_assert!(is_watertight(&mesh));
            prop_assert!((area(&mesh) - before).abs() < 1e-9);
            for [a, b, c] in (0..mesh.triangles.len()).map(|triangle| mesh.corners(triangle)) {
                prop_assert!(distance(a, b).max(distance(b, c)).max(distance(c, a)) <= limit);
            }
        }
    }

    #[test]
    fn colours_texture_coordinates_and_parts_follow() {
        let mut mesh = cube();
        let uv = |point: &Point<3>| [point[0] as f32, point[2] as f32];
        let color = |point: &Point<3>| [point[0] as f32, point[1] as f32, 0.0, 1.0];
        mesh.vertex_colors = mesh.positions.iter().map(color).collect();
        let values = mesh.positions.iter().map(uv).collect();
        mesh.texture_coordinates = Some(Corners { values, indices: mesh.triangles.clone() });
        mesh.parts = vec![Submesh { first: 10, ..Submesh::default() }];
        mesh.subdivide(0.3).unwrap();
        assert_eq!(mesh.vertex_colors, mesh.positions.iter().map(color).collect::<Vec<_>>());
        for triangle in 0..mesh.triangles.len() {
            let corners = mesh.corners(triangle);
            assert_eq!(mesh.texture_coordinates.as_ref().unwrap().of(triangle), corners.each_ref().map(uv));
            assert_eq!(triangle >= mesh.parts[0].first, corners.iter().all(|corner| corner[0] == 1.0));
        }
    }

    #[test]
    fn an_absurd_length_is_refused() {
        assert!(matches!(cube().subdivide(1e-5), Err(Error::Limit(_))));
    }
}

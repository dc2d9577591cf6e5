//! Triangle meshes. No I/O.

mod normals;
mod placement;
pub(crate) mod shapes;
mod subdivide;
mod triangulate;
mod weld;

use std::ops::Range;
use std::path::PathBuf;

pub(crate) use normals::face_normal;
pub(crate) use placement::{Placement, rotation};
pub(crate) use triangulate::triangulate;
pub(crate) use weld::Welder;

use crate::geometry::{Bounds, Point};

/// The most triangles or vertices of a mesh: 5 GB as STL.
pub(crate) const MAX_ELEMENTS: usize = 100_000_000;

/// Triangles that share vertices, or with no triangles a cloud of points.
///
/// Readers see to it that every position is finite and every index in range.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Mesh {
    /// In the file's own units and place.
    pub positions: Vec<Point<3>>,
    /// Anticlockwise, seen from outside.
    pub triangles: Vec<[u32; 3]>,
    /// One a position, or none.
    pub vertex_colors: Vec<VertexColor>,
    /// One a triangle, or none.
    pub face_colors: Vec<VertexColor>,
    /// With (0, 0) at a texture's bottom left.
    pub texture_coordinates: Option<Corners<[f32; 2]>>,
    /// Runs of triangles, in order. Triangles before the first belong to no submesh.
    pub parts: Vec<Submesh>,
    pub materials: Vec<Material>,
    /// The `.mtl` files that define the materials.
    pub material_libraries: Vec<FileReference>,
}

/// sRGB and alpha, from 0 to 1.
pub(crate) type VertexColor = [f32; 4];

/// A value at each corner of each triangle. It may jump across an edge.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Corners<T> {
    pub values: Vec<T>,
    /// One a triangle.
    pub indices: Vec<[u32; 3]>,
}

impl<T: Copy> Corners<T> {
    pub fn of(&self, triangle: usize) -> [T; 3] {
        self.indices[triangle].map(|index| self.values[index as usize])
    }
}

/// The triangles from `first` up to the next submesh's.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Submesh {
    pub first: usize,
    pub object: String,
    pub group: String,
    /// An index into [`Mesh::materials`].
    pub material: Option<usize>,
}

/// A material's name, and as much of its look as pictures and GLB files show.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Material {
    pub name: String,
    /// Linear light and alpha.
    pub diffuse: Option<[f32; 4]>,
    pub texture: Option<FileReference>,
}

/// A file that a mesh names.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct FileReference {
    /// As the mesh spells it.
    pub written: String,
    /// Where that leads from the working folder. There may be nothing there.
    pub path: PathBuf,
    /// The file is there, and in a place where the mesh is allowed to send us.
    pub is_readable: bool,
}

impl Mesh {
    pub fn bounds(&self) -> Bounds<3> {
        Bounds::around(self.positions.iter().copied())
    }

    pub fn corners(&self, triangle: usize) -> [Point<3>; 3] {
        self.triangles[triangle].map(|vertex| self.positions[vertex as usize])
    }

    /// Every triangle once, in runs that share a submesh. No run is empty.
    pub fn runs(&self) -> Vec<(Range<usize>, Option<&Submesh>)> {
        let starts = || self.parts.iter().map(|part| part.first);
        let ends = starts().chain([self.triangles.len()]);
        let ranges = [0].into_iter().chain(starts()).zip(ends).map(|(start, end)| start..end);
        let parts = [None].into_iter().chain(self.parts.iter().map(Some));
        ranges.zip(parts).filter(|(range, _)| !range.is_empty()).collect()
    }

    /// The colour at a corner of a triangle, if the mesh has colours of either kind.
    pub fn color_at(&self, triangle: usize, corner: usize) -> Option<VertexColor> {
        let vertex = self.triangles[triangle][corner] as usize;
        self.vertex_colors.get(vertex).or(self.face_colors.get(triangle)).copied()
    }

    /// Whether f32 holds every position to a millionth of the mesh's size. It does not for a
    /// survey in map coordinates, a few metres wide and millions from the origin.
    pub fn suits_f32(&self) -> bool {
        let bounds = self.bounds();
        let rounding = reach(&bounds) * f64::from(f32::EPSILON) / 2.0;
        reach(&bounds) < f64::from(f32::MAX) && rounding <= 1e-6 * bounds.diagonal()
    }
}

/// The largest magnitude of any coordinate in the box.
fn reach(bounds: &Bounds<3>) -> f64 {
    bounds.min.iter().chain(&bounds.max).fold(0.0, |most, value| value.abs().max(most))
}

pub(crate) fn cross(a: Point<3>, b: Point<3>) -> Point<3> {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

/// The vector at length 1, or `None` if it has no direction.
pub(crate) fn unit(vector: Point<3>) -> Option<Point<3>> {
    let length = crate::geometry::length(vector);
    length.is_normal().then(|| vector.map(|value| value / length))
}

#[cfg(test)]
pub(crate) mod testing {
    use std::collections::HashMap;

    use super::*;

    /// The unit cube, of twelve triangles.
    pub fn cube() -> Mesh {
        let quads = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
        Mesh {
            positions: Bounds { min: [0.0; 3], max: [1.0; 3] }.corners().collect(),
            triangles: quads.iter().flat_map(|&[a, b, c, d]| [[a, b, c], [a, c, d]]).collect(),
            ..Mesh::default()
        }
    }

    /// Whether, with positions rounded as STL rounds them, each edge is walked once each way.
    pub fn is_watertight(mesh: &Mesh) -> bool {
        let mut walks = HashMap::new();
        for triangle in 0..mesh.triangles.len() {
            let [a, b, c] = mesh.corners(triangle).map(|point| point.map(|x| (x as f32 + 0.0).to_bits()));
            [(a, b), (b, c), (c, a)].into_iter().for_each(|edge| *walks.entry(edge).or_insert(0) += 1);
        }
        walks.iter().all(|(&(a, b), &count)| a != b && count == 1 && walks.get(&(b, a)) == Some(&1))
    }

    pub fn area(mesh: &Mesh) -> f64 {
        let doubled = |triangle| crate::geometry::length(normals::area_vector(mesh.corners(triangle)));
        (0..mesh.triangles.len()).map(doubled).sum::<f64>() / 2.0
    }
}

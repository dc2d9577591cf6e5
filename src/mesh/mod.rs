//! Triangle meshes. No I/O.

mod attribute;
mod document;
mod material;
mod normals;
mod placement;
mod quads;
mod select;
pub(crate) mod shapes;
mod smooth;
mod subdivide;
mod triangulate;
mod weld;

use std::ops::Range;
use std::sync::Arc;

pub(crate) use attribute::{Arity, Attribute, AttributeKind, NumberBits, NumberType};
pub(crate) use document::{GltfDocument, NamedAttributes, PlacedPrimitive, RestPose};
pub(crate) use material::{FileReference, Material, Texture, TextureImage, TextureRole, Tiling};
pub(crate) use normals::face_normal;
pub(crate) use placement::Placement;
pub(crate) use quads::QuadMesh;
pub(crate) use select::renumber;
pub(crate) use triangulate::{strip_triangles, triangulate};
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
    /// Lines, and points that the file names as such.
    pub loose: Vec<LooseElements>,
    /// The file's normals, one a position or none, and zero where it has none. Those of a surface only tell
    /// its creases from its seams.
    pub normals: Vec<[f32; 3]>,
    /// One a position, or none.
    pub vertex_colors: Vec<VertexColor>,
    /// One a triangle, or none.
    pub face_colors: Vec<VertexColor>,
    /// The type of the file's colours, where that is finer than a byte.
    pub color_type: Option<NumberType>,
    /// With (0, 0) at a texture's bottom left. With no triangles there is a value for each position.
    pub texture_coordinates: Option<Corners<[f32; 2]>>,
    /// Each has a row for every position.
    pub vertex_attributes: Vec<Attribute>,
    /// Each has a row for every triangle.
    pub face_attributes: Vec<Attribute>,
    /// Runs of triangles, in order. Triangles before the first belong to no submesh.
    pub parts: Vec<Submesh>,
    pub materials: Vec<Material>,
    /// The `.mtl` files that define the materials.
    pub material_libraries: Vec<FileReference>,
    /// The lines of a PLY header's comments, or a glTF file's copyright.
    pub comments: Vec<String>,
    /// The rest of the glTF file that it came from. Positions are then in the world's space.
    pub document: Option<Arc<GltfDocument>>,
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
    /// An index into [`GltfDocument::primitives`].
    pub primitive: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum LooseKind {
    Points,
    Lines,
}

/// Points or lines that belong together.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct LooseElements {
    pub kind: LooseKind,
    /// One for each point, or two for each line. There are some.
    pub vertices: Vec<u32>,
    /// Its names and material. `first` means nothing here.
    pub part: Submesh,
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

    /// The ends of every line.
    pub fn lines(&self) -> impl Iterator<Item = [u32; 2]> {
        let lines = self.loose.iter().filter(|elements| elements.kind == LooseKind::Lines);
        lines.flat_map(|elements| elements.vertices.as_chunks().0).copied()
    }

    /// The bytes of all that grows with the number of its vertices and triangles.
    pub fn memory(&self) -> u64 {
        let uvs = self.texture_coordinates.iter();
        let lists = [
            size_of_val(&self.positions[..]),
            size_of_val(&self.triangles[..]),
            size_of_val(&self.normals[..]),
            size_of_val(&self.vertex_colors[..]),
            size_of_val(&self.face_colors[..]),
            size_of_val(&self.parts[..]),
            uvs.map(|uvs| size_of_val(&uvs.values[..]) + size_of_val(&uvs.indices[..])).sum(),
            self.loose.iter().map(|elements| size_of_val(&elements.vertices[..])).sum(),
            self.vertex_attributes.iter().chain(&self.face_attributes).map(Attribute::memory).sum(),
        ];
        lists.iter().sum::<usize>() as u64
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

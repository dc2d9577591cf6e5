//! Tangents for normal maps, by MikkTSpace, as glTF prescribes.

use bevy_mikktspace::{Geometry, TangentSpace};

/// A primitive. Each list but `triangles` has an item for each vertex.
pub(super) struct Surface<'a> {
    pub triangles: &'a [[u32; 3]],
    pub positions: &'a [[f32; 3]],
    pub normals: &'a [[f32; 3]],
    /// With v pointing down.
    pub uvs: &'a [[f32; 2]],
    /// They start as the old ones, which stay where a triangle has no area in the texture.
    pub tangents: &'a mut [[f32; 4]],
}

impl Surface<'_> {
    fn vertex(&self, face: usize, corner: usize) -> usize {
        self.triangles[face][corner] as usize
    }

    pub fn renew_tangents(mut self) {
        let is_finite = self
            .positions
            .as_flattened()
            .iter()
            .chain(self.uvs.as_flattened())
            .all(|value| value.is_finite());
        if is_finite {
            // It fails only for want of triangles.
            bevy_mikktspace::generate_tangents(&mut self).ok();
        }
    }
}

impl Geometry for Surface<'_> {
    fn num_faces(&self) -> usize {
        self.triangles.len()
    }

    fn num_vertices_of_face(&self, _: usize) -> usize {
        3
    }

    fn position(&self, face: usize, corner: usize) -> [f32; 3] {
        self.positions[self.vertex(face, corner)]
    }

    fn normal(&self, face: usize, corner: usize) -> [f32; 3] {
        self.normals[self.vertex(face, corner)]
    }

    fn tex_coord(&self, face: usize, corner: usize) -> [f32; 2] {
        let [u, v] = self.uvs[self.vertex(face, corner)];
        [u, 1.0 - v]
    }

    fn set_tangent(&mut self, space: Option<TangentSpace>, face: usize, corner: usize) {
        if let Some(space) = space.filter(|space| space.tangent() != [0.0; 3]) {
            self.tangents[self.vertex(face, corner)] = space.tangent_encoded();
        }
    }
}

//! The part of a mesh that is seen.

use std::borrow::Cow;

use rayon::prelude::*;

use super::{Corners, LooseElements, Mesh, Submesh};

/// The given items of a list that has one for each vertex or triangle, or none.
fn selected<T: Copy>(values: &[T], rows: &[usize]) -> Vec<T> {
    rows.iter().filter_map(|&row| values.get(row).copied()).collect()
}

/// Numbers the vertices that occur from 0, in their order, and returns the old number of each.
pub(crate) fn renumber(indices: &mut [u32]) -> Vec<u32> {
    let mut used = indices.to_vec();
    used.par_sort_unstable();
    used.dedup();
    indices.par_iter_mut().for_each(|index| *index = used.partition_point(|vertex| vertex < index) as u32);
    used
}

impl Mesh {
    /// Without what a glTF file hides, such as its other scenes. If it hides all, all is shown.
    pub fn visible(&self) -> Cow<'_, Self> {
        let primitives = self.document.as_ref().map_or(&[][..], |document| &document.primitives);
        if primitives.iter().all(|primitive| primitive.is_hidden == primitives[0].is_hidden) {
            return Cow::Borrowed(self);
        }
        let is_shown = |part: &Submesh| part.primitive.is_none_or(|index| !primitives[index].is_hidden);
        let (mut faces, mut parts) = (Vec::new(), Vec::new());
        for (triangles, part) in self.runs().into_iter().filter(|(_, part)| part.is_none_or(is_shown)) {
            parts.push(Submesh { first: faces.len(), ..part.cloned().unwrap_or_default() });
            faces.extend(triangles);
        }
        let mut triangles = selected(&self.triangles, &faces);
        let mut loose: Vec<LooseElements> =
            self.loose.iter().filter(|elements| is_shown(&elements.part)).cloned().collect();
        let mut indices = triangles.as_flattened().to_vec();
        indices.extend(loose.iter().flat_map(|elements| &elements.vertices));
        let vertices: Vec<usize> = renumber(&mut indices).into_iter().map(|vertex| vertex as usize).collect();
        let loose_indices = loose.iter_mut().flat_map(|elements| &mut elements.vertices);
        triangles
            .as_flattened_mut()
            .iter_mut()
            .chain(loose_indices)
            .zip(indices)
            .for_each(|(old, new)| *old = new);
        let uvs = self.texture_coordinates.as_ref().filter(|_| !faces.is_empty());
        Cow::Owned(Self {
            positions: selected(&self.positions, &vertices),
            triangles,
            loose,
            normals: selected(&self.normals, &vertices),
            vertex_colors: selected(&self.vertex_colors, &vertices),
            face_colors: selected(&self.face_colors, &faces),
            color_type: self.color_type,
            texture_coordinates: uvs
                .map(|uvs| Corners { values: uvs.values.clone(), indices: selected(&uvs.indices, &faces) }),
            vertex_attributes: (self.vertex_attributes.iter())
                .map(|attribute| attribute.select(vertices.iter().copied()))
                .collect(),
            face_attributes: (self.face_attributes.iter())
                .map(|attribute| attribute.select(faces.iter().copied()))
                .collect(),
            parts,
            materials: self.materials.clone(),
            material_libraries: self.material_libraries.clone(),
            comments: self.comments.clone(),
            document: self.document.clone(),
        })
    }
}

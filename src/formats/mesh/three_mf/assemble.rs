//! The objects of a 3MF file's build, put together as one mesh.

use std::collections::HashMap;
use std::io::{Read, Seek};

use super::model::{ModelPart, Object, Properties, PropertyGroup, ResourceId};
use super::package::Package;
use crate::base::error::{Result, invalid};
use crate::base::memory;
use crate::formats::mesh::{check_count, checked, one_line};
use crate::geometry::Affine3;
use crate::mesh::{Corners, Material, Mesh, Submesh, Texture, TextureImage, TextureRole, VertexColor};
use crate::picture::srgb::to_linear;

const WHITE: VertexColor = [1.0; 4];

/// A material by its part, its group or picture, and its entry in the group.
type MaterialKey = (String, ResourceId, u32);

pub(super) struct Assembly<R> {
    package: Package<R>,
    mesh: Mesh,
    materials: HashMap<MaterialKey, usize>,
    /// For each triangle up to the last that has any.
    corner_colors: Vec<[VertexColor; 3]>,
}

fn entry<T>(list: &[T], group: ResourceId, index: u32) -> Result<&T> {
    list.get(index as usize)
        .ok_or_else(|| invalid!("group {group} has no entry {index}; export the model again"))
}

fn corner_entries<T: Copy>(list: &[T], Properties { group, entries }: Properties) -> Result<[T; 3]> {
    let [a, b, c] = entries.map(|index| entry(list, group, index));
    Ok([*a?, *b?, *c?])
}

impl<R: Read + Seek> Assembly<R> {
    pub fn new(package: Package<R>) -> Self {
        Self { package, mesh: Mesh::default(), materials: HashMap::new(), corner_colors: Vec::new() }
    }

    /// Adds an object's own triangles, and not its components.
    pub fn add(
        &mut self,
        (part_name, part): (&str, &ModelPart),
        object: &Object,
        name: &str,
        transform: &Affine3,
    ) -> Result<()> {
        let first = self.mesh.positions.len();
        check_count(first + object.positions.len(), "vertices")?;
        check_count(self.mesh.triangles.len() + object.triangles.len(), "triangles")?;
        // Lists double as they grow.
        let added = size_of_val(&object.positions[..]) + size_of_val(&object.triangles[..]);
        memory::check(self.mesh.memory() + 2 * added as u64, "the mesh")?;
        for position in &object.positions {
            self.mesh.positions.push(checked(transform.apply(*position))?);
        }
        // A mirror would turn the surface inside out.
        let order = if transform.determinant() < 0.0 { [0, 2, 1] } else { [0, 1, 2] };
        for (vertices, properties) in &object.triangles {
            let properties =
                properties.map(|it| Properties { entries: order.map(|corner| it.entries[corner]), ..it });
            let material =
                properties.map(|properties| self.paint(part_name, part, properties)).transpose()?.flatten();
            let (parts, triangles) = (&mut self.mesh.parts, &mut self.mesh.triangles);
            if parts.last().map_or(("", None), |last| (&last.object[..], last.material)) != (name, material) {
                parts.push(Submesh {
                    first: triangles.len(),
                    object: name.to_owned(),
                    material,
                    ..Submesh::default()
                });
            }
            triangles.push(order.map(|corner| first as u32 + vertices[corner]));
        }
        Ok(())
    }

    /// Gives the next triangle its colours or its texture coordinates, and returns its material.
    fn paint(&mut self, part_name: &str, part: &ModelPart, properties: Properties) -> Result<Option<usize>> {
        let (Properties { group, entries: [first, ..] }, triangle) = (properties, self.mesh.triangles.len());
        match part.groups.get(&group) {
            // It is of a kind that is not read, which a warning names.
            None => Ok(None),
            Some(PropertyGroup::Colors(colors)) => {
                self.corner_colors.resize(triangle, [WHITE; 3]);
                self.corner_colors.push(corner_entries(colors, properties)?);
                Ok(None)
            }
            Some(PropertyGroup::Materials(materials)) => {
                let (name, [r, g, b, alpha]) = entry(materials, group, first)?;
                self.material((part_name.to_owned(), group, first), name, |_| {
                    let diffuse = Some([to_linear(*r), to_linear(*g), to_linear(*b), *alpha]);
                    Ok(Material { diffuse, ..Material::default() })
                })
            }
            Some(PropertyGroup::Coordinates { picture: id, uvs }) => {
                // The first value is that of the triangles with no texture.
                let all = self
                    .mesh
                    .texture_coordinates
                    .get_or_insert_with(|| Corners { values: vec![[0.0; 2]], indices: Vec::new() });
                all.indices.resize(triangle, [0; 3]);
                all.indices.push([0, 1, 2].map(|corner| all.values.len() as u32 + corner));
                all.values.extend(corner_entries(uvs, properties)?);
                let missing =
                    || invalid!("texture {id} is used, and is not in the file; export the model again");
                let picture = part.pictures.get(id).ok_or_else(missing)?;
                self.material((part_name.to_owned(), *id, 0), "texture", |package| {
                    let texture = Texture::new(
                        TextureRole::Color,
                        TextureImage::Embedded(package.bytes(&picture.part)?.into()),
                    );
                    Ok(Material {
                        textures: vec![Texture { is_clamped: picture.is_clamped, ..texture }],
                        ..Material::default()
                    })
                })
            }
        }
    }

    /// The index of a material, which is made when it is first used. No two get one name.
    fn material(
        &mut self,
        key: MaterialKey,
        name: &str,
        make: impl FnOnce(&mut Package<R>) -> Result<Material>,
    ) -> Result<Option<usize>> {
        let materials = &mut self.mesh.materials;
        if !self.materials.contains_key(&key) {
            let mut name = one_line(name);
            while name.is_empty() || materials.iter().any(|known| known.name == name) {
                name += &format!("_{}", materials.len() + 1);
            }
            self.materials.insert(key.clone(), materials.len());
            materials.push(Material { name, ..make(&mut self.package)? });
        }
        Ok(self.materials.get(&key).copied())
    }

    /// The mesh, and whether it has the file's colours exactly. They are its faces' if each face has one, else
    /// its vertices' if each vertex has one, and else each face gets the mean of its own.
    pub fn finish(self) -> (Mesh, bool) {
        let Self { mut mesh, mut corner_colors, .. } = self;
        mesh.texture_coordinates.iter_mut().for_each(|uvs| uvs.indices.resize(mesh.triangles.len(), [0; 3]));
        if corner_colors.is_empty() {
            return (mesh, true);
        }
        corner_colors.resize(mesh.triangles.len(), [WHITE; 3]);
        let are_flat = corner_colors.iter().all(|[a, b, c]| a == b && b == c);
        let mut of_vertices = vec![None; mesh.positions.len()];
        let mut corners = mesh.triangles.as_flattened().iter().zip(corner_colors.as_flattened());
        if !are_flat
            && corners.all(|(&vertex, color)| of_vertices[vertex as usize].get_or_insert(*color) == color)
        {
            mesh.vertex_colors = of_vertices.into_iter().map(|color| color.unwrap_or(WHITE)).collect();
            return (mesh, true);
        }
        let mean =
            |[a, b, c]: &[VertexColor; 3]| std::array::from_fn(|k| a[k] + (b[k] - a[k] + c[k] - a[k]) / 3.0);
        mesh.face_colors = corner_colors.iter().map(mean).collect();
        (mesh, are_flat)
    }
}

//! Reading PLY.

use std::io::{BufRead, Read};

use super::header::{Element, Header, Property, type_name};
use super::values::{PlyValue, PlyValueReader, Row};
use super::{TEXTURE_COMMENT, TEXTURE_NUMBER, full_level};
use crate::base::error::{Result, invalid};
use crate::base::memory;
use crate::base::progress::Progress;
use crate::formats::mesh::references::warn_unless_readable;
use crate::formats::mesh::{PathResolver, check_count, checked, rescale_colors};
use crate::formats::text::excerpt;
use crate::mesh::{
    Arity, Attribute, AttributeKind, Corners, LooseElements, LooseKind, Material, Mesh, NumberType, Submesh,
    VertexColor, strip_triangles, triangulate,
};

const NORMAL: [&[&str]; 3] = [&["nx", "normal_x"], &["ny", "normal_y"], &["nz", "normal_z"]];
const CORNERS: &[&str] = &["vertex_indices", "vertex_index"];

/// An element's properties, from which those that mean something to a mesh are taken.
struct Columns<'a> {
    element: &'a Element,
    is_taken: Vec<bool>,
}

impl<'a> Columns<'a> {
    fn of(element: &'a Element) -> Self {
        Self { element, is_taken: vec![false; element.properties.len()] }
    }

    /// The place of the first of `names` that the element has, as a list or not.
    fn find(&self, names: &[&str], is_list: bool) -> Option<usize> {
        names.iter().find_map(|name| {
            self.element.properties.iter().position(|property| {
                property.name.eq_ignore_ascii_case(name)
                    && matches!(property.arity, Arity::List(_)) == is_list
            })
        })
    }

    fn take_list(&mut self, names: &[&str]) -> Option<usize> {
        self.find(names, true).inspect(|&at| self.is_taken[at] = true)
    }

    /// Takes all of the properties, or none.
    fn take<const N: usize>(&mut self, names: [&[&str]; N]) -> Option<[usize; N]> {
        let found: Vec<usize> = names.iter().map(|names| self.find(names, false)).collect::<Option<_>>()?;
        found.iter().for_each(|&at| self.is_taken[at] = true);
        found.try_into().ok()
    }

    /// What gets a row's colour, if the element has colours. A type finer than bytes is noted in `finest`.
    fn take_color(
        &mut self,
        finest: &mut Option<NumberType>,
    ) -> Option<impl Fn(&Row) -> VertexColor + use<>> {
        let [red, green, blue] = self.take([
            &["red", "diffuse_red", "r"],
            &["green", "diffuse_green", "g"],
            &["blue", "diffuse_blue", "b"],
        ])?;
        let alpha = self.take([&["alpha", "diffuse_alpha", "a"]]).map(|[at]| at);
        let type_of = |at: usize| self.element.properties[at].number_type;
        *finest = finest.or(Some(type_of(red)).filter(|&found| full_level(found) != 255.0));
        let channels =
            [Some(red), Some(green), Some(blue), alpha].map(|at| Some((at?, full_level(type_of(at?)))));
        Some(move |row: &Row| {
            channels.map(|channel| channel.map_or(1.0, |(at, full)| (row[at][0].number / full) as f32))
        })
    }

    fn rest(self) -> Extras {
        let rest = self.element.properties.iter().enumerate().filter(|(at, _)| !self.is_taken[*at]);
        let attributes = rest.map(|(at, property)| {
            (at, Attribute::new(&property.name, AttributeKind::Custom, property.number_type, property.arity))
        });
        Extras(attributes.collect())
    }
}

/// The properties that are only carried, each with its place in a row.
struct Extras(Vec<(usize, Attribute)>);

impl Extras {
    fn push(&mut self, row: &Row) -> Result<()> {
        for (at, attribute) in &mut self.0 {
            let number_type = attribute.number_type;
            let is_changed = |value: &&PlyValue| number_type.decode(value.bits) != value.number;
            if let Some(value) = row[*at].iter().filter(|_| !number_type.is_float()).find(is_changed) {
                let (name, kind) = (excerpt(&attribute.name), type_name(number_type));
                return Err(invalid!(
                    "its `{name}` is {}, which is no {kind}; correct the header",
                    value.number
                ));
            }
            attribute.push_bits(row[*at].iter().map(|value| value.bits));
        }
        Ok(())
    }

    fn finish(self) -> Vec<Attribute> {
        self.0.into_iter().map(|(_, attribute)| attribute).collect()
    }
}

fn floats<const N: usize>(row: &Row, columns: [usize; N]) -> [f32; N] {
    columns.map(|at| row[at][0].number as f32)
}

/// Faces as they are in the file. They may come before the vertices, which triangulation needs.
#[derive(Default)]
struct PlyFaces {
    lengths: Vec<u32>,
    vertices: Vec<u32>,
    /// One a corner, or none.
    uvs: Vec<[f32; 2]>,
    colors: Vec<VertexColor>,
    /// One a face, or none.
    materials: Vec<Option<usize>>,
    attributes: Vec<Attribute>,
}

struct PlyReader<'a, R> {
    values: PlyValueReader<R>,
    header: &'a Header,
    vertex_count: usize,
    mesh: Mesh,
    vertex_uvs: Vec<[f32; 2]>,
    faces: PlyFaces,
}

fn vertex_index(value: PlyValue, count: usize) -> Result<u32> {
    let index = value.number;
    if !(0.0..count as f64).contains(&index) || index.fract() != 0.0 {
        return Err(invalid!(
            "vertex {index} is out of range: there are {count}, counted from 0; export the mesh again"
        ));
    }
    Ok(index as u32)
}

impl<R: Read> PlyReader<'_, R> {
    fn vertices(&mut self, element: &Element) -> Result<()> {
        let (mut columns, mesh) = (Columns::of(element), &mut self.mesh);
        let position = columns.take([&["x"], &["y"], &["z"]]);
        let position = position.ok_or_else(|| invalid!("the vertices lack a property x, y or z"))?;
        let faces = self.header.elements.iter().find(|element| is_surface(element) && element.count > 0);
        let normal = columns.take(NORMAL).filter(|_| faces.is_none());
        let uv = match faces.and_then(|faces| Columns::of(faces).find(&["texcoord"], true)) {
            Some(_) => None,
            None => {
                columns.take([&["s", "u", "texture_u", "texture_s"], &["t", "v", "texture_v", "texture_t"]])
            }
        };
        let (color, mut extras) = (columns.take_color(&mut mesh.color_type), columns.rest());
        self.values.rows(element, |row| {
            mesh.positions.push(checked(position.map(|at| row[at][0].number))?);
            mesh.normals.extend(normal.map(|normal| floats(row, normal)));
            mesh.vertex_colors.extend(color.as_ref().map(|color| color(row)));
            self.vertex_uvs.extend(uv.map(|uv| floats(row, uv)));
            extras.push(row)
        })?;
        mesh.vertex_attributes = extras.finish();
        Ok(())
    }

    fn faces(&mut self, element: &Element) -> Result<()> {
        let (mut columns, faces, textures) =
            (Columns::of(element), &mut self.faces, self.mesh.materials.len());
        let corners =
            columns.take_list(CORNERS).ok_or_else(|| invalid!("the faces lack the list `vertex_indices`"))?;
        let (texcoord, color) =
            (columns.take_list(&["texcoord"]), columns.take_color(&mut self.mesh.color_type));
        let texture = if textures > 0 { columns.take([&[TEXTURE_NUMBER]]) } else { None };
        // A face's normal follows from its corners.
        columns.take(NORMAL);
        let mut extras = columns.rest();
        self.values.rows(element, |row| {
            let corners = &row[corners];
            if corners.len() < 3 {
                return Err(invalid!("it has {} corners and needs 3", corners.len()));
            }
            faces.lengths.push(corners.len() as u32);
            for &corner in corners {
                faces.vertices.push(vertex_index(corner, self.vertex_count)?);
            }
            if let Some(texcoord) = texcoord {
                faces.uvs.extend(
                    row[texcoord].as_chunks::<2>().0.iter().map(|uv| uv.map(|value| value.number as f32)),
                );
                faces.uvs.resize(faces.vertices.len(), [0.0; 2]);
            }
            faces.colors.extend(color.as_ref().map(|color| color(row)));
            let number = texture.map(|[at]| row[at][0].number);
            faces.materials.extend(
                number.map(|number| (0.0..textures as f64).contains(&number).then_some(number as usize)),
            );
            extras.push(row)?;
            check_count(faces.vertices.len() - 2 * faces.lengths.len(), "triangles")
        })?;
        faces.attributes = extras.finish();
        Ok(())
    }

    /// Triangle strips, which −1 parts. Returns the properties that are not read.
    fn strips(&mut self, element: &Element) -> Result<Extras> {
        let (mut columns, faces) = (Columns::of(element), &mut self.faces);
        let list = columns
            .take_list(CORNERS)
            .ok_or_else(|| invalid!("the strips lack the list `vertex_indices`"))?;
        self.values.rows(element, |row| {
            for strip in row[list].split(|value| value.number == -1.0) {
                let strip = strip.iter().map(|&value| vertex_index(value, self.vertex_count));
                for triangle in strip_triangles(&strip.collect::<Result<Vec<_>>>()?) {
                    faces.lengths.push(3);
                    faces.vertices.extend(triangle);
                }
            }
            check_count(faces.lengths.len(), "triangles")
        })?;
        Ok(columns.rest())
    }

    /// Returns the properties that are not read.
    fn edges(&mut self, element: &Element) -> Result<Extras> {
        let (mut columns, mut vertices) = (Columns::of(element), Vec::new());
        let ends = columns.take([&["vertex1"], &["vertex2"]]);
        self.values.rows(element, |row| {
            for &at in ends.iter().flatten() {
                vertices.push(vertex_index(row[at][0], self.vertex_count)?);
            }
            Ok(())
        })?;
        if !vertices.is_empty() {
            self.mesh.loose.push(LooseElements {
                kind: LooseKind::Lines,
                vertices,
                part: Submesh::default(),
            });
        }
        Ok(columns.rest())
    }

    fn finish(self) -> Result<Mesh> {
        let Self { values, mut mesh, vertex_uvs, faces, .. } = self;
        values.finish()?;
        let (mut start, mut uv_indices) = (0, Vec::new());
        let first_material = (!mesh.materials.is_empty()).then_some(0);
        for (face, &length) in faces.lengths.iter().enumerate() {
            let material = faces.materials.get(face).copied().unwrap_or(first_material);
            if mesh.parts.last().and_then(|part| part.material) != material {
                mesh.parts.push(Submesh { first: mesh.triangles.len(), material, ..Submesh::default() });
            }
            let vertices = &faces.vertices[start..][..length as usize];
            triangulate(
                vertices.len(),
                |corner| mesh.positions[vertices[corner] as usize],
                |corners| {
                    mesh.triangles.push(corners.map(|corner| vertices[corner]));
                    mesh.face_colors.extend(faces.colors.get(face));
                    uv_indices.extend(
                        (!faces.uvs.is_empty()).then(|| corners.map(|corner| (start + corner) as u32)),
                    );
                },
            );
            start += vertices.len();
        }
        let parents = || {
            (0..)
                .zip(&faces.lengths)
                .flat_map(|(face, &length)| std::iter::repeat_n(face, length as usize - 2))
        };
        mesh.face_attributes = faces.attributes.iter().map(|attribute| attribute.select(parents())).collect();
        if [&mut mesh.vertex_colors, &mut mesh.face_colors]
            .map(|colors| rescale_colors(colors))
            .contains(&true)
        {
            mesh.color_type = None;
        }
        if !faces.uvs.is_empty() {
            mesh.texture_coordinates = Some(Corners { values: faces.uvs, indices: uv_indices });
        } else if !vertex_uvs.is_empty() {
            mesh.texture_coordinates = Some(Corners { values: vertex_uvs, indices: mesh.triangles.clone() });
        }
        Ok(mesh)
    }
}

fn is_surface(element: &Element) -> bool {
    ["face", "tristrips"].contains(&&element.name[..])
}

/// About what reading takes. Faces are held both as polygons and as triangles.
fn peak_memory(header: &Header) -> u64 {
    let each = |element: &Element| {
        let size = |property: &Property| match property.arity {
            Arity::Fixed(_) => property.number_type.size().max(4),
            Arity::List(_) => 24,
        };
        (12 + element.properties.iter().map(size).sum::<usize>()) as u64
    };
    header.elements.iter().map(|element| element.count as u64 * each(element)).sum()
}

pub(in crate::formats::mesh) fn read(
    input: impl BufRead,
    length: u64,
    resolver: PathResolver,
    progress: Progress,
) -> Result<Mesh> {
    let (header, values) = PlyValueReader::open(input)?;
    header.check_claims(length)?;
    memory::check(peak_memory(&header), "the mesh")?;
    let mut mesh = Mesh::default();
    for comment in &header.comments {
        match comment.split_once(char::is_whitespace) {
            Some((word, name)) if word.eq_ignore_ascii_case(TEXTURE_COMMENT) => {
                let (texture, number) = (resolver.locate(resolver.of, name.trim()), mesh.materials.len() + 1);
                warn_unless_readable(&texture, resolver, progress);
                let name = if number == 1 { "texture".into() } else { format!("texture-{number}") };
                mesh.materials.push(Material::showing(&name, texture));
            }
            _ => mesh.comments.push(comment.clone()),
        }
    }
    let vertex_count = header.element("vertex").map_or(0, |element| element.count);
    let has_faces = header.element("face").is_some_and(|faces| faces.count > 0);
    let mut reader = PlyReader {
        values,
        header: &header,
        vertex_count,
        mesh,
        vertex_uvs: Vec::new(),
        faces: PlyFaces::default(),
    };
    for element in header.elements.iter().filter(|element| element.count > 0) {
        let unread = match &element.name[..] {
            "vertex" => reader.vertices(element).map(|()| Vec::new())?,
            "face" => reader.faces(element).map(|()| Vec::new())?,
            "tristrips" if !has_faces => reader.strips(element)?.finish(),
            "edge" => reader.edges(element)?.finish(),
            _ => reader.values.rows(element, |_| Ok(())).map(|()| Columns::of(element).rest().finish())?,
        };
        if !unread.is_empty() {
            let names: Vec<String> = unread.iter().take(8).map(|property| excerpt(&property.name)).collect();
            let (file, element, names) = (resolver.of.display(), excerpt(&element.name), names.join("`, `"));
            let more = if unread.len() > 8 { " and more" } else { "" };
            progress.warn(&format!("{file}: left out of the element `{element}`: `{names}`{more}"));
        }
    }
    reader.finish()
}

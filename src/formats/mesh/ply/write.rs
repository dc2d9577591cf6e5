//! Writing PLY.

use std::collections::HashSet;
use std::fmt::Display;
use std::io::{self, Write};

use bytemuck::Pod;

use super::header::type_name;
use super::{TEXTURE_COMMENT, TEXTURE_NUMBER, full_level};
use crate::formats::mesh::{MeshEncoding, one_line};
use crate::mesh::{Arity, Attribute, AttributeKind, Mesh, NumberBits, NumberType, Submesh, VertexColor};

struct PlyRowWriter<W> {
    out: W,
    encoding: MeshEncoding,
    color_type: NumberType,
    is_started: bool,
}

impl<W: Write> PlyRowWriter<W> {
    fn put<T: Pod + Display>(&mut self, values: &[T]) -> io::Result<()> {
        if self.encoding == MeshEncoding::Binary {
            return self.out.write_all(bytemuck::cast_slice(values));
        }
        values.iter().try_for_each(|value| self.put_word(value))
    }

    fn put_word(&mut self, word: impl Display) -> io::Result<()> {
        let gap = if std::mem::replace(&mut self.is_started, true) { " " } else { "" };
        write!(self.out, "{gap}{word}")
    }

    fn put_bits(&mut self, number_type: NumberType, bits: NumberBits) -> io::Result<()> {
        match (self.encoding, number_type.size()) {
            (MeshEncoding::Text, _) => self.put_word(number_type.display(bits)),
            (_, 1) => self.put(&[bits as u8]),
            (_, 2) => self.put(&[bits as u16]),
            (_, 4) => self.put(&[bits as u32]),
            _ => self.put(&[bits]),
        }
    }

    /// Ends a row, after its colour if it has one, and its attributes.
    fn end(&mut self, color: Option<&VertexColor>, attributes: &[&Attribute], row: usize) -> io::Result<()> {
        let (color_type, full) = (self.color_type, full_level(self.color_type) as f32);
        for channel in color.into_iter().flatten() {
            self.put_bits(color_type, color_type.encode((full * channel).into()))?;
        }
        for attribute in attributes {
            if let Arity::List(length) = attribute.arity {
                self.put_bits(length, length.encode(attribute.bits(row).len() as f64))?;
            }
            attribute.bits(row).try_for_each(|bits| self.put_bits(attribute.number_type, bits))?;
        }
        self.is_started = false;
        if self.encoding == MeshEncoding::Text { writeln!(self.out) } else { Ok(()) }
    }
}

/// The texture coordinates by vertex, as most readers prefer, unless they jump somewhere.
fn uvs_by_vertex(mesh: &Mesh) -> Option<Vec<[f32; 2]>> {
    let uvs = mesh.texture_coordinates.as_ref()?;
    if mesh.triangles.is_empty() {
        return Some(uvs.values.clone());
    }
    let mut found = vec![None; mesh.positions.len()];
    for (triangle, vertices) in mesh.triangles.iter().enumerate() {
        for (&vertex, uv) in vertices.iter().zip(uvs.of(triangle)) {
            if *found[vertex as usize].get_or_insert(uv) != uv {
                return None;
            }
        }
    }
    Some(found.into_iter().map(Option::unwrap_or_default).collect())
}

/// The header as it is put together.
struct HeaderText {
    text: String,
    /// Those of the present element's properties.
    names: HashSet<String>,
}

impl HeaderText {
    fn element(&mut self, name: &str, count: usize) {
        self.text += &format!("element {name} {count}\n");
        self.names.clear();
    }

    fn properties(&mut self, is_present: bool, kind: &str, names: &[&str]) {
        for &name in names.iter().filter(|_| is_present) {
            let mut name = name.to_owned();
            while !self.names.insert(name.clone()) {
                name.push('_');
            }
            self.text += &format!("property {kind} {name}\n");
        }
    }

    fn attribute(&mut self, attribute: &Attribute) {
        let (kind, name) =
            (type_name(attribute.number_type), one_line(&attribute.name).replace(char::is_whitespace, "_"));
        match attribute.arity {
            Arity::List(length) => {
                self.properties(true, &format!("list {} {kind}", type_name(length)), &[&name])
            }
            Arity::Fixed(1) => self.properties(true, kind, &[&name]),
            Arity::Fixed(count) => {
                (0..count).for_each(|at| self.properties(true, kind, &[&format!("{name}_{at}")]))
            }
        }
    }
}

/// `textures` has the name of each material's picture, or is empty.
pub(in crate::formats::mesh) fn write(
    out: &mut impl Write,
    mesh: &Mesh,
    encoding: MeshEncoding,
    textures: &[Option<String>],
) -> io::Result<()> {
    const COLOR: [&str; 4] = ["red", "green", "blue", "alpha"];
    let (single, has_faces) = (mesh.suits_f32(), !mesh.triangles.is_empty());
    let normals = if has_faces { mesh.vertex_normals() } else { mesh.normals.clone() };
    let runs = mesh.runs();
    let material = |part: Option<&Submesh>| part.and_then(|part| part.material);
    let picks_textures = !textures.is_empty() && runs.iter().any(|(_, part)| material(*part) != Some(0));
    // MeshLab takes a face's texture only with the coordinates of its corners.
    let vertex_uvs = uvs_by_vertex(mesh).filter(|_| !picks_textures).unwrap_or_default();
    let corner_uvs = mesh.texture_coordinates.as_ref().filter(|_| vertex_uvs.is_empty());
    let color_type = mesh.color_type.unwrap_or(NumberType::U8);
    let [vertex_attributes, face_attributes] = [&mesh.vertex_attributes, &mesh.face_attributes].map(|all| {
        all.iter().filter(|attribute| attribute.kind == AttributeKind::Custom).collect::<Vec<_>>()
    });
    let format = match encoding {
        MeshEncoding::Text => "ascii",
        MeshEncoding::Binary if cfg!(target_endian = "big") => "binary_big_endian",
        MeshEncoding::Binary => "binary_little_endian",
    };

    let mut header = HeaderText { text: format!("ply\nformat {format} 1.0\n"), names: HashSet::new() };
    for comment in mesh.comments.iter().map(|comment| comment.replace(char::is_control, " ")) {
        let keyword = if comment.starts_with("obj_info ") { "" } else { "comment " };
        header.text += &format!("{keyword}{comment}\n");
    }
    header.text.extend(textures.iter().flatten().map(|name| format!("comment {TEXTURE_COMMENT} {name}\n")));
    header.element("vertex", mesh.positions.len());
    header.properties(true, if single { "float" } else { "double" }, &["x", "y", "z"]);
    header.properties(!normals.is_empty(), "float", &["nx", "ny", "nz"]);
    header.properties(!vertex_uvs.is_empty(), "float", &["s", "t"]);
    header.properties(!mesh.vertex_colors.is_empty(), type_name(color_type), &COLOR);
    vertex_attributes.iter().for_each(|attribute| header.attribute(attribute));
    if has_faces {
        header.element("face", mesh.triangles.len());
        header.properties(true, "list uchar int", &["vertex_indices"]);
        header.properties(corner_uvs.is_some(), "list uchar float", &["texcoord"]);
        header.properties(picks_textures, "int", &[TEXTURE_NUMBER]);
        header.properties(!mesh.face_colors.is_empty(), type_name(color_type), &COLOR);
        face_attributes.iter().for_each(|attribute| header.attribute(attribute));
    }
    if mesh.lines().next().is_some() {
        header.element("edge", mesh.lines().count());
        header.properties(true, "int", &["vertex1", "vertex2"]);
    }
    writeln!(out, "{}end_header", header.text)?;

    let mut rows = PlyRowWriter { out, encoding, color_type, is_started: false };
    for (vertex, position) in mesh.positions.iter().enumerate() {
        if single { rows.put(&position.map(|value| value as f32)) } else { rows.put(position) }?;
        normals.get(vertex).into_iter().try_for_each(|normal| rows.put(normal))?;
        vertex_uvs.get(vertex).into_iter().try_for_each(|uv| rows.put(uv))?;
        rows.end(mesh.vertex_colors.get(vertex), &vertex_attributes, vertex)?;
    }
    for (triangles, part) in runs {
        for triangle in triangles {
            rows.put(&[3u8])?;
            rows.put(&mesh.triangles[triangle])?;
            if let Some(uvs) = corner_uvs {
                rows.put(&[6u8])?;
                rows.put(uvs.of(triangle).as_flattened())?;
            }
            if picks_textures {
                rows.put(&[material(part).map_or(-1, |index| index as i32)])?;
            }
            rows.end(mesh.face_colors.get(triangle), &face_attributes, triangle)?;
        }
    }
    mesh.lines().try_for_each(|ends| rows.put(&ends).and_then(|()| rows.end(None, &[], 0)))
}

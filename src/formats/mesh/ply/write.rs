//! Writing PLY.

use std::fmt::Display;
use std::io::{self, Write};

use bytemuck::Pod;

use super::TEXTURE_COMMENT;
use crate::formats::mesh::MeshEncoding;
use crate::mesh::{Mesh, VertexColor};

struct PlyRowWriter<W> {
    out: W,
    encoding: MeshEncoding,
    is_started: bool,
}

impl<W: Write> PlyRowWriter<W> {
    fn put<T: Pod + Display>(&mut self, values: &[T]) -> io::Result<()> {
        if self.encoding == MeshEncoding::Binary {
            return self.out.write_all(bytemuck::cast_slice(values));
        }
        values.iter().try_for_each(|value| {
            let gap = if std::mem::replace(&mut self.is_started, true) { " " } else { "" };
            write!(self.out, "{gap}{value}")
        })
    }

    /// Ends a row, after its colour if it has one.
    fn end(&mut self, color: Option<&VertexColor>) -> io::Result<()> {
        if let Some(color) = color {
            self.put(&color.map(|channel| (255.0 * channel).round() as u8))?;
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

pub(in crate::formats::mesh) fn write(
    out: &mut impl Write,
    mesh: &Mesh,
    encoding: MeshEncoding,
    texture: Option<&str>,
) -> io::Result<()> {
    const COLOR: [&str; 4] = ["red", "green", "blue", "alpha"];
    let single = mesh.suits_f32();
    let normals = if mesh.triangles.is_empty() { Vec::new() } else { mesh.vertex_normals() };
    let vertex_uvs = uvs_by_vertex(mesh).unwrap_or_default();
    let corner_uvs = mesh.texture_coordinates.as_ref().filter(|_| vertex_uvs.is_empty());
    let format = match encoding {
        MeshEncoding::Text => "ascii",
        MeshEncoding::Binary if cfg!(target_endian = "big") => "binary_big_endian",
        MeshEncoding::Binary => "binary_little_endian",
    };
    let properties = |is_present: bool, kind: &str, names: &[&str]| -> String {
        names.iter().filter(|_| is_present).map(|name| format!("property {kind} {name}\n")).collect()
    };
    let has_faces = !mesh.triangles.is_empty();
    let header = [
        format!("ply\nformat {format} 1.0\n"),
        texture.map(|name| format!("comment {TEXTURE_COMMENT} {name}\n")).unwrap_or_default(),
        format!("element vertex {}\n", mesh.positions.len()),
        properties(true, if single { "float" } else { "double" }, &["x", "y", "z"]),
        properties(has_faces, "float", &["nx", "ny", "nz"]),
        properties(!vertex_uvs.is_empty(), "float", &["s", "t"]),
        properties(!mesh.vertex_colors.is_empty(), "uchar", &COLOR),
        if has_faces { format!("element face {}\n", mesh.triangles.len()) } else { String::new() },
        properties(has_faces, "list uchar int", &["vertex_indices"]),
        properties(corner_uvs.is_some(), "list uchar float", &["texcoord"]),
        properties(!mesh.face_colors.is_empty(), "uchar", &COLOR),
    ];
    writeln!(out, "{}end_header", header.concat())?;
    let mut rows = PlyRowWriter { out, encoding, is_started: false };
    for (vertex, position) in mesh.positions.iter().enumerate() {
        if single { rows.put(&position.map(|value| value as f32)) } else { rows.put(position) }?;
        normals.get(vertex).into_iter().try_for_each(|normal| rows.put(normal))?;
        vertex_uvs.get(vertex).into_iter().try_for_each(|uv| rows.put(uv))?;
        rows.end(mesh.vertex_colors.get(vertex))?;
    }
    for (triangle, vertices) in mesh.triangles.iter().enumerate() {
        rows.put(&[3u8])?;
        rows.put(vertices)?;
        if let Some(uvs) = corner_uvs {
            rows.put(&[6u8])?;
            rows.put(uvs.of(triangle).as_flattened())?;
        }
        rows.end(mesh.face_colors.get(triangle))?;
    }
    Ok(())
}

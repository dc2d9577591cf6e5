//! Wavefront OBJ.

use std::collections::HashMap;
use std::io::{self, Read, Write};

use super::lines::{LineReader, number};
use super::{PathResolver, check_count, checked, coordinates, materials};
use crate::base::error::{Result, invalid};
use crate::base::progress::Progress;
use crate::formats::text::{self, excerpt};
use crate::mesh::{Corners, Material, Mesh, Submesh, triangulate};

/// Stands for the texture coordinates of a corner that has none.
const NO_UV: u32 = u32::MAX;

#[derive(Default)]
struct ObjParser {
    mesh: Mesh,
    uvs: Corners<[f32; 2]>,
    material_indices: HashMap<String, usize>,
    /// The vertex and texture indices of the face being read.
    face: Vec<[u32; 2]>,
    has_curves: bool,
}

pub(super) fn read(input: impl Read, resolver: PathResolver, progress: Progress) -> Result<Mesh> {
    let (mut lines, mut parser, mut joined) = (LineReader::new(input), ObjParser::default(), String::new());
    while let Some(line) = lines.line()? {
        if let Some(start) = line.strip_suffix('\\').filter(|_| !line.starts_with('#')) {
            joined.extend([start, " "]);
            continue;
        }
        let outcome = if joined.is_empty() {
            parser.statement(line, resolver)
        } else {
            parser.statement(&(std::mem::take(&mut joined) + line), resolver)
        };
        outcome.map_err(|error| lines.locate(error))?;
    }
    if parser.has_curves {
        progress.warn(&format!("{}: its lines and curves are left out", resolver.of.display()));
    }
    let mut mesh = parser.finish();
    materials::look_up(&mut mesh, resolver, progress);
    Ok(mesh)
}

/// The numbers of a statement, and how many of them there are.
fn numbers<const N: usize>(text: &str) -> Result<([f64; N], usize)> {
    let (mut values, mut count) = ([0.0; N], 0);
    for (value, word) in values.iter_mut().zip(words(text)) {
        *value = number(word)?;
        count += 1;
    }
    Ok((values, count))
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split_whitespace().take_while(|word| !word.starts_with('#'))
}

/// Indices count from 1, or backwards from the latest of the `count` so far.
fn index(word: &str, count: usize, what: &str) -> Result<u32> {
    let written: i64 = word
        .parse()
        .or_else(|_| text::plain(word).parse())
        .map_err(|_| invalid!("`{}` is not the number of a {what}", excerpt(word)))?;
    let index = if written < 0 { count as i64 + written } else { written - 1 };
    if !(0..count as i64).contains(&index) {
        return Err(invalid!(
            "{what} {written} is out of range: {count} come before this face, counted from 1; export the mesh again"
        ));
    }
    Ok(index as u32)
}

impl ObjParser {
    fn statement(&mut self, line: &str, resolver: PathResolver) -> Result<()> {
        let (keyword, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let (is, rest) = (|known: &str| keyword.eq_ignore_ascii_case(known), rest.trim_start());
        if is("v") {
            self.vertex(rest)?;
        } else if is("f") {
            self.face(rest)?;
        } else if is("vt") {
            self.uvs.values.push(numbers::<2>(rest)?.0.map(|value| value as f32));
            check_count(self.uvs.values.len(), "texture coordinates")?;
        } else if is("o") {
            self.part().object = rest.to_owned();
        } else if is("g") {
            self.part().group = rest.to_owned();
        } else if is("usemtl") {
            let materials = &mut self.mesh.materials;
            let index = *self.material_indices.entry(rest.to_owned()).or_insert_with(|| {
                materials.push(Material { name: rest.to_owned(), ..Material::default() });
                materials.len() - 1
            });
            self.part().material = Some(index);
        } else if is("mtllib") {
            // Spaces part several names, unless they are within one.
            let are_several = words(rest).all(|name| name.to_lowercase().ends_with(".mtl"));
            let names = if are_several { words(rest).collect() } else { vec![rest] };
            for name in names {
                if self.mesh.material_libraries.iter().all(|known| known.written != name) {
                    self.mesh.material_libraries.push(resolver.find(name));
                }
            }
        } else {
            self.has_curves |= ["l", "curv", "surf"].into_iter().any(is);
        }
        Ok(())
    }

    fn vertex(&mut self, text: &str) -> Result<()> {
        let ([x, y, z, r, g, b], count) = numbers(text)?;
        if count < 3 {
            return Err(invalid!("a vertex has {count} of its 3 coordinates; the file may be cut short"));
        }
        let Mesh { positions, vertex_colors, .. } = &mut self.mesh;
        if count == 6 {
            vertex_colors.resize(positions.len(), [1.0; 4]);
            vertex_colors.push([r, g, b, 1.0].map(|channel| channel as f32));
        }
        positions.push(checked([x, y, z])?);
        check_count(positions.len(), "vertices")
    }

    fn face(&mut self, text: &str) -> Result<()> {
        let Self { mesh: Mesh { positions, triangles, .. }, uvs, face, .. } = self;
        face.clear();
        for corner in words(text) {
            let mut fields = corner.split('/');
            let vertex = index(fields.next().unwrap_or_default(), positions.len(), "vertex")?;
            let uv = fields.next().filter(|field| !field.is_empty());
            face.push([
                vertex,
                uv.map_or(Ok(NO_UV), |uv| index(uv, uvs.values.len(), "texture coordinate"))?,
            ]);
        }
        if face.len() < 3 {
            return Err(invalid!("a face has {} corners and needs 3; the file may be cut short", face.len()));
        }
        let is_textured = face.iter().any(|&[_, uv]| uv != NO_UV);
        triangulate(
            face.len(),
            |corner| positions[face[corner][0] as usize],
            |corners| {
                if is_textured {
                    uvs.indices.resize(triangles.len(), [NO_UV; 3]);
                    uvs.indices.push(corners.map(|corner| face[corner][1]));
                }
                triangles.push(corners.map(|corner| face[corner][0]));
            },
        );
        check_count(triangles.len(), "triangles")
    }

    /// The submesh that starts at the next face, which carries on what is not said again.
    fn part(&mut self) -> &mut Submesh {
        let (first, parts) = (self.mesh.triangles.len(), &mut self.mesh.parts);
        if parts.last().is_none_or(|last| last.first != first) {
            parts.push(Submesh { first, ..parts.last().cloned().unwrap_or_default() });
        }
        let last = parts.len() - 1;
        &mut parts[last]
    }

    fn finish(self) -> Mesh {
        let Self { mut mesh, mut uvs, .. } = self;
        if !mesh.vertex_colors.is_empty() {
            // Some scanners write colours from 0 to 255.
            if mesh.vertex_colors.as_flattened().iter().any(|&channel| channel > 2.0) {
                mesh.vertex_colors
                    .iter_mut()
                    .flat_map(|color| &mut color[..3])
                    .for_each(|channel| *channel /= 255.0);
            }
            mesh.vertex_colors.resize(mesh.positions.len(), [1.0; 4]);
        }
        if !uvs.indices.is_empty() {
            uvs.indices.resize(mesh.triangles.len(), [NO_UV; 3]);
            let origin = uvs.values.len() as u32;
            for index in uvs.indices.as_flattened_mut().iter_mut().filter(|index| **index == NO_UV) {
                uvs.values.resize(origin as usize + 1, [0.0; 2]);
                *index = origin;
            }
            mesh.texture_coordinates = Some(uvs);
        }
        mesh
    }
}

pub(super) fn write(out: &mut impl Write, mesh: &Mesh, libraries: &[String]) -> io::Result<()> {
    libraries.iter().try_for_each(|library| writeln!(out, "mtllib {library}"))?;
    let single = mesh.suits_f32();
    for (vertex, &position) in mesh.positions.iter().enumerate() {
        write!(out, "v {}", coordinates(position, single))?;
        match mesh.vertex_colors.get(vertex) {
            Some([r, g, b, _]) => writeln!(out, " {r} {g} {b}")?,
            None => writeln!(out)?,
        }
    }
    let uvs = mesh.texture_coordinates.as_ref();
    uvs.iter().flat_map(|uvs| &uvs.values).try_for_each(|[u, v]| writeln!(out, "vt {u} {v}"))?;
    // One normal a vertex: many readers would part a surface where its normals jump.
    if !mesh.triangles.is_empty() {
        mesh.vertex_normals().iter().try_for_each(|[x, y, z]| writeln!(out, "vn {x} {y} {z}"))?;
    }
    let mut before = &Submesh::default();
    for (triangles, part) in mesh.runs() {
        if let Some(part) = part {
            if part.object != before.object {
                writeln!(out, "o {}", part.object)?;
            }
            if part.group != before.group {
                writeln!(out, "g {}", part.group)?;
            }
            if let Some(material) = part.material {
                writeln!(out, "usemtl {}", mesh.materials[material].name)?;
            }
            before = part;
        }
        for triangle in triangles {
            let [a, b, c] = mesh.triangles[triangle].map(|vertex| vertex + 1);
            match uvs.map(|uvs| uvs.indices[triangle].map(|uv| uv + 1)) {
                Some([s, t, u]) => writeln!(out, "f {a}/{s}/{a} {b}/{t}/{b} {c}/{u}/{c}")?,
                None => writeln!(out, "f {a}//{a} {b}//{b} {c}//{c}")?,
            }
        }
    }
    Ok(())
}

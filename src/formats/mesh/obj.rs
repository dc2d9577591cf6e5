//! Wavefront OBJ.

use std::collections::HashMap;
use std::io::{self, Read, Write};

use super::lines::{LineReader, number};
use super::{PathResolver, check_count, checked, coordinates, mtl, one_line, rescale_colors};
use crate::base::error::{Result, invalid};
use crate::base::memory;
use crate::base::progress::Progress;
use crate::formats::text::{self, excerpt};
use crate::mesh::{Corners, LooseElements, LooseKind, Material, Mesh, Submesh, VertexColor, triangulate};

/// Stands for the texture coordinates of a corner that has none.
const NO_UV: u32 = u32::MAX;

/// Blender's name for no material.
const NO_MATERIAL: &str = "(null)";

/// How many lines are read between two looks at the memory that the mesh has come to take.
const LINES_UNCHECKED: usize = 1 << 14;

/// The most kinds of statement that a warning names.
const MOST_UNREAD: usize = 8;

#[derive(Default)]
struct ObjParser {
    mesh: Mesh,
    uvs: Corners<[f32; 2]>,
    material_indices: HashMap<String, usize>,
    /// The vertex and texture indices of the face being read.
    face: Vec<[u32; 2]>,
    /// The colours of ZBrush's `#MRGB` comments.
    polypaint: Vec<VertexColor>,
    /// The keywords that were passed over.
    unread: Vec<String>,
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
        if lines.number % LINES_UNCHECKED == 0 {
            let uvs = size_of_val(&parser.uvs.values[..]) + size_of_val(&parser.uvs.indices[..]);
            // Lists double as they grow.
            memory::check(parser.mesh.memory() + uvs as u64, "the mesh so far")?;
        }
    }
    if !parser.unread.is_empty() && !parser.mesh.positions.is_empty() {
        let (file, keywords) = (resolver.of.display(), parser.unread.join("`, `"));
        progress.warn(&format!(
            "{file}: its statements `{keywords}` are left out; frond reads faces, lines and points, and no curves"
        ));
    }
    let mut mesh = parser.finish();
    mtl::look_up(&mut mesh, resolver, progress);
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
        } else if is("vn") {
            // They matter only in a cloud, and exporters leave NaNs among them.
            if self.mesh.triangles.is_empty() {
                self.mesh.normals.push(numbers(rest).unwrap_or_default().0.map(|value| value as f32));
            }
        } else if is("l") {
            self.loose(LooseKind::Lines, rest)?;
        } else if is("p") {
            self.loose(LooseKind::Points, rest)?;
        } else if is("#MRGB") {
            let colors = rest.as_bytes().chunks_exact(8);
            let colors =
                colors.filter_map(|digits| u32::from_str_radix(str::from_utf8(digits).ok()?, 16).ok());
            let opaque = |[_, r, g, b]: [u8; 4]| [r, g, b, 255].map(|level| f32::from(level) / 255.0);
            self.polypaint.extend(colors.map(u32::to_be_bytes).map(opaque));
        } else if is("o") {
            self.part().object = rest.to_owned();
        } else if is("g") {
            self.part().group = rest.to_owned();
        } else if is("usemtl") && rest == NO_MATERIAL {
            self.part().material = None;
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
                    self.mesh.material_libraries.push(resolver.locate(resolver.of, name));
                }
            }
        } else if !(keyword.is_empty() || keyword.starts_with('#') || is("s")) {
            let keyword = excerpt(keyword);
            if self.unread.len() < MOST_UNREAD && !self.unread.contains(&keyword) {
                self.unread.push(keyword);
            }
        }
        Ok(())
    }

    fn vertex(&mut self, text: &str) -> Result<()> {
        // A colour that is unknown may be NaN.
        let is_nan = |word: &str| word.trim_start_matches('-').eq_ignore_ascii_case("nan");
        let ([x, y, z, r, g, b, a], count) =
            numbers(text).or_else(|error| match words(text).skip(3).any(is_nan) {
                true => numbers(&words(text).take(3).collect::<Vec<_>>().join(" ")),
                false => Err(error),
            })?;
        if count < 3 {
            return Err(invalid!("a vertex has {count} of its 3 coordinates; the file may be cut short"));
        }
        let Mesh { positions, vertex_colors, .. } = &mut self.mesh;
        if count >= 6 {
            vertex_colors.resize(positions.len(), [1.0; 4]);
            vertex_colors.push([r, g, b, if count == 7 { a } else { 1.0 }].map(|channel| channel as f32));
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

    fn loose(&mut self, kind: LooseKind, text: &str) -> Result<()> {
        let count = self.mesh.positions.len();
        let vertex = |word: &str| index(word.split('/').next().unwrap_or_default(), count, "vertex");
        let mut vertices = words(text).map(vertex).collect::<Result<Vec<u32>>>()?;
        if kind == LooseKind::Lines {
            vertices = vertices.windows(2).flatten().copied().collect();
        }
        let part = Submesh { first: 0, ..self.mesh.parts.last().cloned().unwrap_or_default() };
        match self.mesh.loose.last_mut().filter(|last| last.kind == kind && last.part == part) {
            Some(last) => last.vertices.extend(vertices),
            None if vertices.is_empty() => {}
            None => self.mesh.loose.push(LooseElements { kind, vertices, part }),
        }
        Ok(())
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
        let Self { mut mesh, mut uvs, polypaint, .. } = self;
        let is_cloud = mesh.triangles.is_empty();
        if !is_cloud || mesh.normals.len() != mesh.positions.len() {
            mesh.normals = Vec::new();
        }
        if mesh.vertex_colors.is_empty() && polypaint.len() == mesh.positions.len() {
            mesh.vertex_colors = polypaint;
        }
        if !mesh.vertex_colors.is_empty() {
            rescale_colors(&mut mesh.vertex_colors);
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
        } else if is_cloud && uvs.values.len() == mesh.positions.len() {
            mesh.texture_coordinates = Some(uvs);
        }
        mesh
    }
}

fn begin_part(out: &mut impl Write, mesh: &Mesh, part: &Submesh, before: &Submesh) -> io::Result<()> {
    if part.object != before.object {
        writeln!(out, "o {}", one_line(&part.object))?;
    }
    if part.group != before.group {
        writeln!(out, "g {}", one_line(&part.group))?;
    }
    match part.material {
        Some(material) => writeln!(out, "usemtl {}", mesh.materials[material].name),
        None if before.material.is_some() => writeln!(out, "usemtl {NO_MATERIAL}"),
        None => Ok(()),
    }
}

pub(super) fn write(out: &mut impl Write, mesh: &Mesh, libraries: &[String]) -> io::Result<()> {
    mesh.comments.iter().try_for_each(|comment| writeln!(out, "# {}", one_line(comment)))?;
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
    if !mesh.triangles.is_empty() || !mesh.normals.is_empty() {
        mesh.vertex_normals().iter().try_for_each(|[x, y, z]| writeln!(out, "vn {x} {y} {z}"))?;
    }
    let mut before = &Submesh::default();
    for (triangles, part) in mesh.runs() {
        if let Some(part) = part {
            begin_part(out, mesh, part, before)?;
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
    for LooseElements { kind, vertices, part } in &mesh.loose {
        begin_part(out, mesh, part, before)?;
        before = part;
        match kind {
            LooseKind::Points => vertices.iter().try_for_each(|vertex| writeln!(out, "p {}", vertex + 1))?,
            LooseKind::Lines => {
                vertices.as_chunks().0.iter().try_for_each(|[a, b]| writeln!(out, "l {} {}", a + 1, b + 1))?
            }
        }
    }
    Ok(())
}

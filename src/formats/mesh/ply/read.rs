//! Reading PLY.

use std::io::{BufRead, Read};

use ply_rs_bw::parser::Parser;
use ply_rs_bw::ply::{DefaultElement, ElementDef, Encoding, Header, PropertyType, ScalarType};

use super::TEXTURE_COMMENT;
use crate::base::error::{Error, Result, invalid};
use crate::base::progress::Progress;
use crate::formats::mesh::lines::{LineReader, number};
use crate::formats::mesh::{PathResolver, check_count, checked, materials};
use crate::formats::text::{self, excerpt};
use crate::mesh::{Corners, Material, Mesh, Submesh, VertexColor, triangulate};

const END: &str = "end_header";

/// The most items of a list, such as the corners of a face.
const LONGEST_LIST: f64 = 1e6;

/// The numbers after the header.
enum PlyValueReader<R> {
    Text(LineReader<R>),
    Binary { input: R, is_big_endian: bool },
}

fn size_of_scalar(scalar: &ScalarType) -> usize {
    match scalar {
        ScalarType::Char | ScalarType::UChar => 1,
        ScalarType::Short | ScalarType::UShort => 2,
        ScalarType::Int | ScalarType::UInt | ScalarType::Float => 4,
        ScalarType::Double => 8,
    }
}

fn cut_short() -> Error {
    invalid!("the file is cut short; copy or export it again")
}

impl<R: Read> PlyValueReader<R> {
    fn next(&mut self, scalar: &ScalarType) -> Result<f64> {
        let (input, is_big_endian) = match self {
            Self::Binary { input, is_big_endian } => (input, *is_big_endian),
            Self::Text(lines) => {
                // Normals, which are passed over, are often NaN.
                let word = lines.word()?.ok_or_else(cut_short)?;
                let value = word.parse().or_else(|_| number(word)).map_err(|error| lines.locate(error))?;
                return Ok(value);
            }
        };
        let mut bytes = [0; 8];
        let used = &mut bytes[..size_of_scalar(scalar)];
        input.read_exact(used).map_err(|_| cut_short())?;
        if is_big_endian {
            used.reverse();
        }
        let bits = u64::from_le_bytes(bytes);
        Ok(match scalar {
            ScalarType::Char => (bits as i8).into(),
            ScalarType::Short => (bits as i16).into(),
            ScalarType::Int => (bits as i32).into(),
            ScalarType::UChar | ScalarType::UShort | ScalarType::UInt => (bits as u32).into(),
            ScalarType::Float => f32::from_bits(bits as u32).into(),
            ScalarType::Double => f64::from_bits(bits),
        })
    }

    /// Reads every row of an element. `take` gets each property's values.
    fn rows(&mut self, element: &ElementDef, mut take: impl FnMut(&[Vec<f64>]) -> Result<()>) -> Result<()> {
        let mut row = vec![Vec::new(); element.properties.len()];
        let mut read_row = || {
            for (values, property) in row.iter_mut().zip(element.properties.values()) {
                let (count, scalar) = match &property.data_type {
                    PropertyType::Scalar(scalar) => (1.0, scalar),
                    PropertyType::List(length, scalar) => (self.next(length)?, scalar),
                };
                if !(0.0..=LONGEST_LIST).contains(&count) || count.fract() != 0.0 {
                    return Err(invalid!("a list claims {count} items; the file is damaged"));
                }
                values.clear();
                for _ in 0..count as usize {
                    values.push(self.next(scalar)?);
                }
            }
            take(&row)
        };
        let (name, count) =
            (excerpt(&element.name), if element.properties.is_empty() { 0 } else { element.count });
        (1..=count).try_for_each(|at| {
            read_row().map_err(|error| error.within(format_args!("{name} {at} of {count}")))
        })
    }
}

fn parse_header(lines: &mut LineReader<impl Read>) -> Result<Header> {
    let mut text = String::new();
    while !text.trim_end().ends_with(END) {
        let line = lines.line()?.filter(|_| text.len() < 1 << 20);
        let line =
            line.ok_or_else(|| invalid!("the header has no `{END}`; the file is cut short, or not PLY"))?;
        // Only comments have text whose case and spacing matter.
        match line.split_at_checked(7).filter(|(start, _)| start.eq_ignore_ascii_case("comment")) {
            Some((_, comment)) => text.extend(["comment ", comment.trim(), "\n"]),
            None if line.is_empty() => {}
            None => text += &(line.to_lowercase().split_whitespace().collect::<Vec<_>>().join(" ") + "\n"),
        }
    }
    Parser::<DefaultElement>::new().read_ply_header(&mut text.as_bytes()).map_err(|cause| {
        let line = cause.line().and_then(|number| text.lines().nth(number.saturating_sub(1)));
        invalid!("the header's line `{}` is not PLY", excerpt(line.unwrap_or(END)))
    })
}

fn open<R: BufRead>(mut input: R) -> Result<(Header, PlyValueReader<R>)> {
    let head = input.fill_buf().map_err(|cause| invalid!("reading failed: {cause}"))?;
    let end = head.windows(END.len()).position(|window| window == END.as_bytes()).map(|at| at + END.len());
    let is_binary = |&end: &usize| text::decode(&head[..end]).contains("format binary");
    let Some(end) = end.filter(is_binary) else {
        let mut lines = LineReader::new(input);
        return Ok((parse_header(&mut lines)?, PlyValueReader::Text(lines)));
    };
    let header = parse_header(&mut LineReader::new(&head[..end]))?;
    let line_end = if head[end..].starts_with(b"\r\n") { 2 } else { 1 };
    input.consume(end + line_end);
    let is_big_endian = header.encoding == Encoding::BinaryBigEndian;
    Ok((header, PlyValueReader::Binary { input, is_big_endian }))
}

/// Holds the header's counts against the file's length, before anything is allocated.
fn check_claims(header: &Header, length: u64) -> Result<()> {
    let mut room = length;
    for element in header.elements.values() {
        let least = |kind: &PropertyType| match (header.encoding, kind) {
            (Encoding::Ascii, _) => 2,
            (_, PropertyType::Scalar(first) | PropertyType::List(first, _)) => size_of_scalar(first) as u64,
        };
        let row: u64 = element.properties.values().map(|property| least(&property.data_type)).sum();
        room = room.checked_sub(row.saturating_mul(element.count as u64)).ok_or_else(|| {
            let (count, name) = (element.count, excerpt(&element.name));
            invalid!("the header claims {count} of `{name}`, more than {length} bytes can hold; the file is cut short")
        })?;
        check_count(element.count, "vertices or faces")?;
    }
    Ok(())
}

/// The place of the first of `names` that the element has, as a list or not.
fn column(element: &ElementDef, names: &[&str], is_list: bool) -> Option<usize> {
    let found = names.iter().filter_map(|name| element.properties.get_full(*name));
    let mut fitting =
        found.filter(|(.., property)| matches!(property.data_type, PropertyType::List(..)) == is_list);
    fitting.next().map(|(index, ..)| index)
}

/// What gets a row's colour, if the element has colours.
fn color_reader(element: &ElementDef) -> Option<impl Fn(&[Vec<f64>]) -> VertexColor + use<>> {
    let channels = ["red", "green", "blue", "alpha"].map(|name| {
        let index = column(element, &[name, &format!("diffuse_{name}"), &name[..1]], false)?;
        let full = match element.properties[index].data_type {
            PropertyType::Scalar(ScalarType::Float | ScalarType::Double) => 1.0,
            PropertyType::Scalar(ScalarType::UShort) => 65535.0,
            _ => 255.0,
        };
        Some((index, full))
    });
    let read = move |row: &[Vec<f64>]| {
        channels.map(|channel| channel.map_or(1.0, |(at, full)| (row[at][0] / full) as f32))
    };
    channels[..3].iter().all(Option::is_some).then_some(read)
}

/// Faces as they are in the file. They may come before the vertices, which triangulation needs.
#[derive(Default)]
struct PlyFaces {
    lengths: Vec<u32>,
    vertices: Vec<u32>,
    /// One a corner, or none.
    uvs: Vec<[f32; 2]>,
    colors: Vec<VertexColor>,
}

fn read_vertices(
    values: &mut PlyValueReader<impl Read>,
    element: &ElementDef,
    mesh: &mut Mesh,
) -> Result<Vec<[f32; 2]>> {
    let [Some(x), Some(y), Some(z)] = ["x", "y", "z"].map(|name| column(element, &[name], false)) else {
        return Err(invalid!("the vertices lack a property x, y or z"));
    };
    let u = column(element, &["s", "u", "texture_u", "texture_s"], false);
    let uv = u.zip(column(element, &["t", "v", "texture_v", "texture_t"], false));
    let (color, mut uvs) = (color_reader(element), Vec::new());
    values.rows(element, |row| {
        mesh.positions.push(checked([x, y, z].map(|at| row[at][0]))?);
        mesh.vertex_colors.extend(color.as_ref().map(|color| color(row)));
        uvs.extend(uv.map(|(u, v)| [row[u][0] as f32, row[v][0] as f32]));
        Ok(())
    })?;
    Ok(uvs)
}

fn read_faces(
    values: &mut PlyValueReader<impl Read>,
    element: &ElementDef,
    vertex_count: usize,
) -> Result<PlyFaces> {
    let corners = column(element, &["vertex_indices", "vertex_index"], true)
        .ok_or_else(|| invalid!("the faces lack the list `vertex_indices`"))?;
    let (texcoord, color) = (column(element, &["texcoord"], true), color_reader(element));
    let mut faces = PlyFaces::default();
    values.rows(element, |row| {
        let corners = &row[corners];
        if corners.len() < 3 {
            return Err(invalid!("it has {} corners and needs 3", corners.len()));
        }
        if let Some(index) = corners.iter().find(|index| !(0.0..vertex_count as f64).contains(index) || index.fract() != 0.0) {
            return Err(invalid!(
                "vertex {index} is out of range: there are {vertex_count}, counted from 0; export the mesh again"
            ));
        }
        faces.lengths.push(corners.len() as u32);
        faces.vertices.extend(corners.iter().map(|&index| index as u32));
        if let Some(texcoord) = texcoord {
            faces.uvs.extend(row[texcoord].as_chunks::<2>().0.iter().map(|uv| uv.map(|value| value as f32)));
            faces.uvs.resize(faces.vertices.len(), [0.0; 2]);
        }
        faces.colors.extend(color.as_ref().map(|color| color(row)));
        check_count(faces.vertices.len() - 2 * faces.lengths.len(), "triangles")
    })?;
    Ok(faces)
}

pub(in crate::formats::mesh) fn read(
    input: impl BufRead,
    length: u64,
    resolver: PathResolver,
    progress: Progress,
) -> Result<Mesh> {
    let (header, mut values) = open(input)?;
    check_claims(&header, length)?;
    let vertex_count = header.elements.get("vertex").map_or(0, |element| element.count);
    let (mut mesh, mut vertex_uvs, mut faces) = (Mesh::default(), Vec::new(), PlyFaces::default());
    for element in header.elements.values().filter(|element| element.count > 0) {
        match &element.name[..] {
            "vertex" => vertex_uvs = read_vertices(&mut values, element, &mut mesh)?,
            "face" => faces = read_faces(&mut values, element, vertex_count)?,
            other => {
                progress.warn(&format!(
                    "{}: the element `{}` is left out",
                    resolver.of.display(),
                    excerpt(other)
                ));
                values.rows(element, |_| Ok(()))?;
            }
        }
    }
    if let PlyValueReader::Text(lines) = &mut values
        && lines.word()?.is_some()
    {
        return Err(
            lines.locate(invalid!("there are more numbers than the header's counts allow; correct them"))
        );
    }
    let (mut start, mut uv_indices) = (0, Vec::new());
    for (face, &length) in faces.lengths.iter().enumerate() {
        let vertices = &faces.vertices[start..][..length as usize];
        triangulate(
            vertices.len(),
            |corner| mesh.positions[vertices[corner] as usize],
            |corners| {
                mesh.triangles.push(corners.map(|corner| vertices[corner]));
                mesh.face_colors.extend(faces.colors.get(face));
                uv_indices
                    .extend((!faces.uvs.is_empty()).then(|| corners.map(|corner| (start + corner) as u32)));
            },
        );
        start += vertices.len();
    }
    if !faces.uvs.is_empty() {
        mesh.texture_coordinates = Some(Corners { values: faces.uvs, indices: uv_indices });
    } else if !vertex_uvs.is_empty() {
        mesh.texture_coordinates = Some(Corners { values: vertex_uvs, indices: mesh.triangles.clone() });
    }
    if let Some(name) = header.comments.iter().find_map(|comment| comment.strip_prefix(TEXTURE_COMMENT)) {
        let texture = resolver.find(name.trim());
        materials::warn_unless_readable(&texture, resolver, progress);
        mesh.materials = vec![Material { name: "texture".into(), diffuse: None, texture: Some(texture) }];
        mesh.parts = vec![Submesh { material: Some(0), ..Submesh::default() }];
    }
    Ok(mesh)
}

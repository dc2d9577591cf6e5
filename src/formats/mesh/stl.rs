//! STL, text and binary. It has no indices, so equal positions are taken for one vertex.

use std::array::from_fn;
use std::io::{self, BufRead, Read, Write};

use super::lines::{LineReader, number};
use super::{MeshEncoding, check_count, checked, coordinates};
use crate::base::error::{Result, invalid};
use crate::base::memory;
use crate::base::progress::Progress;
use crate::formats::text::{self, excerpt};
use crate::geometry::Point;
use crate::mesh::{Mesh, Welder, face_normal};

const HEADER: usize = 84;
const RECORD: usize = 50;

/// About what a triangle of a closed surface takes while it is read: its indices, and half a vertex with its
/// place in the welder's table.
const WELDED_BYTES: u64 = 40;

fn claimed_triangles(head: &[u8]) -> Option<u64> {
    Some(u32::from_le_bytes(*head.get(HEADER - 4..)?.first_chunk()?).into())
}

/// The one sure sign of the binary form, whose header may start with "solid" too.
pub(crate) fn has_binary_length(head: &[u8], length: u64) -> bool {
    claimed_triangles(head).is_some_and(|count| length == HEADER as u64 + count * RECORD as u64)
}

pub(super) fn read(mut input: impl BufRead, length: u64) -> Result<Mesh> {
    let head = input.fill_buf().map_err(|cause| invalid!("reading failed: {cause}"))?;
    let start = text::decode(&head[..head.len().min(1024)]).to_lowercase();
    let is_text = start.trim_start().starts_with("solid") && !start.contains('\0');
    if is_text && !has_binary_length(head, length) {
        let mut lines = LineReader::new(input);
        read_text(&mut lines).map_err(|error| lines.locate(error))
    } else {
        read_binary(input, length)
    }
}

fn read_binary(mut input: impl Read, length: u64) -> Result<Mesh> {
    let cut_short = |_| invalid!("the file is cut short; copy or export it again");
    let mut header = [0; HEADER];
    input.read_exact(&mut header).map_err(cut_short)?;
    let count = claimed_triangles(&header).unwrap_or(0);
    let room = length.saturating_sub(HEADER as u64) / RECORD as u64;
    if count > room {
        return Err(invalid!(
            "the header claims {count} triangles and the file holds {room}; it is cut short, or not STL"
        ));
    }
    check_count(count as usize, "triangles")?;
    memory::check(count * WELDED_BYTES, "the mesh")?;
    let (mut welder, mut triangles) = (Welder::default(), Vec::with_capacity(count as usize));
    for index in 1..=count {
        let mut record = [0; RECORD];
        input.read_exact(&mut record).map_err(cut_short)?;
        let numbers = record.as_chunks::<4>().0;
        let corners: [[f32; 3]; 3] =
            from_fn(|corner| from_fn(|k| f32::from_le_bytes(numbers[3 + 3 * corner + k])));
        for corner in corners {
            checked(corner.map(f64::from)).map_err(|error| error.within(format_args!("triangle {index}")))?;
        }
        triangles.push(corners.map(|corner| welder.index_of(corner)));
        check_count(welder.positions.len(), "vertices")?;
    }
    Ok(Mesh { positions: welder.positions, triangles, ..Mesh::default() })
}

/// Reads every solid of the file. Normals are passed over: exporters leave zeros and NaNs there.
fn read_text(lines: &mut LineReader<impl Read>) -> Result<Mesh> {
    let (mut welder, mut triangles) = (Welder::default(), Vec::new());
    let (mut facet, mut is_open) = (Vec::new(), false);
    let cut_short =
        || invalid!("the file ends before `endsolid`; it is cut short, so copy or export it again");
    while let Some(word) = lines.word()? {
        let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
        if is("vertex") {
            let mut position = [0.0; 3];
            for value in &mut position {
                *value = number(lines.word()?.ok_or_else(cut_short)?)?;
            }
            facet.push(welder.index_of(checked(position)?.map(|value| value as f32)));
            is_open = true;
        } else if is("endloop") {
            let corners = <[u32; 3]>::try_from(&facet[..]);
            triangles
                .push(corners.map_err(|_| invalid!("a facet has {} vertices; STL takes 3", facet.len()))?);
            facet.clear();
            check_count(triangles.len(), "triangles")?;
        } else if is("solid") || is("endsolid") || is("end") {
            is_open = is("solid") || !facet.is_empty();
            lines.line()?;
        } else if is("normal") {
            (0..3).try_for_each(|_| lines.word().map(drop))?;
        } else if !["facet", "outer", "loop", "endfacet"].into_iter().any(is) {
            return Err(invalid!(
                "`{}` is not a word of STL; the file is damaged or cut short",
                excerpt(word)
            ));
        }
    }
    if is_open {
        return Err(cut_short());
    }
    Ok(Mesh { positions: welder.positions, triangles, ..Mesh::default() })
}

/// Says what STL would spoil.
pub(super) fn check(mesh: &Mesh, progress: Progress) -> Result<()> {
    if mesh.triangles.is_empty() {
        return Err(invalid!("STL holds triangles, and this is a cloud of points; write .ply"));
    }
    if !mesh.suits_f32() {
        progress
            .warn("the mesh is so far from the origin that STL rounds it; .ply and .obj keep every digit");
    }
    Ok(())
}

pub(super) fn write(out: &mut impl Write, mesh: &Mesh, encoding: MeshEncoding) -> io::Result<()> {
    write_facets(out, (0..mesh.triangles.len()).map(|triangle| mesh.corners(triangle)), encoding)
}

pub(super) fn write_facets(
    out: &mut impl Write,
    triangles: impl ExactSizeIterator<Item = [Point<3>; 3]>,
    encoding: MeshEncoding,
) -> io::Result<()> {
    let mut facets = triangles.map(|corners| (face_normal(corners).unwrap_or_default(), corners));
    if encoding == MeshEncoding::Binary {
        let vector = |point: [f64; 3]| stl_io::Vector::new(point.map(|value| value as f32));
        let triangle = |(normal, corners): (_, [_; 3])| stl_io::Triangle {
            normal: vector(normal),
            vertices: corners.map(vector),
        };
        return stl_io::write_stl(out, facets.map(triangle));
    }
    writeln!(out, "solid frond")?;
    facets.try_for_each(|(normal, corners)| {
        writeln!(out, "facet normal {}\n outer loop", coordinates(normal, true))?;
        corners.into_iter().try_for_each(|corner| writeln!(out, "  vertex {}", coordinates(corner, true)))?;
        writeln!(out, " endloop\nendfacet")
    })?;
    writeln!(out, "endsolid frond")
}

//! Geomview's OFF, as text, with the prefixes ST, C, N and 4. It is only read.

use std::io::Read;
use std::ops::Range;

use super::lines::{LineReader, number};
use super::{PathResolver, check_count, checked, rescale_colors};
use crate::base::error::{Result, invalid};
use crate::base::memory;
use crate::base::progress::Progress;
use crate::formats::text::excerpt;
use crate::mesh::{Corners, LooseElements, LooseKind, Mesh, Submesh, VertexColor, triangulate};

const KEYWORD: &str = "OFF";

/// Stands for white until the scale of the file's colours is known.
const NO_COLOR: VertexColor = [-1.0; 4];

/// What the keyword's prefix says that a vertex has, after its position and in this order.
#[derive(Default)]
struct VertexLayout {
    is_homogeneous: bool,
    has_normal: bool,
    has_uv: bool,
}

/// The prefix of the keyword that starts a text, and what follows the keyword.
fn split_keyword(text: &str) -> Option<(&str, &str)> {
    text.split_once(KEYWORD).filter(|(prefix, _)| prefix.chars().all(|letter| "STCN4n".contains(letter)))
}

/// Whether a text starts as such a file does.
pub(crate) fn is_off(text: &str) -> bool {
    let mut words = text.lines().flat_map(|line| without_comment(line).split_whitespace());
    // ModelNet's files have no space after the keyword.
    let after = words.next().and_then(split_keyword).map(|(_, rest)| rest);
    let next = after.and_then(|rest| if rest.is_empty() { words.next() } else { Some(rest) });
    next.is_some_and(|word| word == "BINARY" || word.parse::<u32>().is_ok())
}

fn without_comment(line: &str) -> &str {
    line.split('#').next().unwrap_or_default().trim()
}

struct OffParser<R> {
    lines: LineReader<R>,
    /// The numbers of the line that was read last.
    row: Vec<f64>,
    mesh: Mesh,
    has_color_indices: bool,
}

pub(super) fn read(
    input: impl Read,
    length: u64,
    resolver: PathResolver,
    progress: Progress,
) -> Result<Mesh> {
    let lines = LineReader::new(input);
    let mut parser = OffParser { lines, row: Vec::new(), mesh: Mesh::default(), has_color_indices: false };
    let has_more = parser.parse(length).map_err(|error| parser.lines.locate(error))?;
    let (OffParser { mut mesh, has_color_indices, .. }, file) = (parser, resolver.of.display());
    if has_color_indices {
        progress.warn(&format!("{file}: colours that are indices into a colour map are left out"));
    }
    if has_more {
        progress.warn(&format!("{file}: what follows the faces that the header counts is left out"));
    }
    for (colors, count) in
        [(&mut mesh.vertex_colors, mesh.positions.len()), (&mut mesh.face_colors, mesh.triangles.len())]
    {
        colors.resize(if colors.is_empty() { 0 } else { count }, NO_COLOR);
        rescale_colors(colors);
        colors.iter_mut().filter(|color| color[0] < 0.0).for_each(|color| *color = [1.0; 4]);
    }
    mesh.texture_coordinates.iter_mut().for_each(|uvs| uvs.indices.clone_from(&mesh.triangles));
    Ok(mesh)
}

impl<R: Read> OffParser<R> {
    /// Returns whether anything follows the faces.
    fn parse(&mut self, length: u64) -> Result<bool> {
        let layout = self.header()?;
        let [vertices, faces] = match self.row[..] {
            [vertices, faces, ..] => [whole(vertices)?, whole(faces)?],
            _ => {
                return Err(invalid!(
                    "the header lacks the counts of vertices and faces; export the mesh again"
                ));
            }
        };
        if 4 * (vertices + faces) as u64 > length {
            return Err(invalid!(
                "the header claims {vertices} vertices and {faces} faces, and the file is too short for them; copy or export it again"
            ));
        }
        check_count(vertices, "vertices")?;
        // With a colour and a normal for each vertex, and two coloured triangles for each face.
        memory::check(60 * vertices as u64 + 56 * faces as u64, "the mesh")?;
        self.mesh.positions.reserve_exact(vertices);
        (0..vertices).try_for_each(|_| self.next_row().and_then(|()| self.vertex(&layout)))?;
        (0..faces).try_for_each(|_| self.next_row().and_then(|()| self.face()))?;
        Ok(self.next_line()?.is_some())
    }

    /// Leaves the counts in `row`. The keyword may be missing.
    fn header(&mut self) -> Result<VertexLayout> {
        let line = self.next_line()?.unwrap_or_default();
        let (prefix, rest) = split_keyword(&line).unwrap_or(("", &line));
        if prefix.contains('n') || rest.contains("BINARY") {
            return Err(invalid!(
                "`{}` is a kind of OFF that frond does not read; save it as plain OFF or as PLY",
                excerpt(&line)
            ));
        }
        self.row = rest.split_whitespace().map(number).collect::<Result<_>>()?;
        if self.row.is_empty() {
            self.next_row()?;
        }
        Ok(VertexLayout {
            is_homogeneous: prefix.contains('4'),
            has_normal: prefix.contains('N'),
            has_uv: prefix.contains("ST"),
        })
    }

    /// The next line that has more than a comment.
    fn next_line(&mut self) -> Result<Option<String>> {
        while let Some(line) = self.lines.line()?.map(without_comment) {
            if !line.is_empty() {
                return Ok(Some(line.to_owned()));
            }
        }
        Ok(None)
    }

    fn next_row(&mut self) -> Result<()> {
        let cut_short = || {
            invalid!(
                "the file ends before all that its header counts; it is cut short, so copy or export it again"
            )
        };
        let line = self.next_line()?.ok_or_else(cut_short)?;
        self.row.clear();
        line.split_whitespace().try_for_each(|word| number(word).map(|value| self.row.push(value)))
    }

    fn vertex(&mut self, layout: &VertexLayout) -> Result<()> {
        let (Self { mesh, row, has_color_indices, .. }, mut rest) = (self, 0);
        let short = || invalid!("a vertex has only {} numbers; the file may be cut short", row.len());
        let mut take = |count: usize| {
            rest += count;
            row.get(rest - count..rest).ok_or_else(short)
        };
        let (position, weight) = (take(3)?, if layout.is_homogeneous { take(1)?[0] } else { 1.0 });
        let index = mesh.positions.len();
        mesh.positions.push(checked(std::array::from_fn(|axis| position[axis] / weight))?);
        if layout.has_normal {
            let normal = take(3)?;
            mesh.normals.push(std::array::from_fn(|axis| normal[axis] as f32));
        }
        let mut color = &row[rest..];
        if layout.has_uv {
            let (before, uv) = color.split_last_chunk::<2>().ok_or_else(short)?;
            mesh.texture_coordinates
                .get_or_insert_with(Corners::default)
                .values
                .push(uv.map(|value| value as f32));
            color = before;
        }
        *has_color_indices |= color.len() == 1;
        set_color(&mut mesh.vertex_colors, index..index + 1, color_of(color)?);
        Ok(())
    }

    fn face(&mut self) -> Result<()> {
        let Self { mesh, row, has_color_indices, .. } = self;
        let (count, first) = (whole(row[0])?, mesh.triangles.len());
        let (corners, color) = row[1..].split_at_checked(count).ok_or_else(|| {
            invalid!("a face has {} of its {count} corners; the file may be cut short", row.len() - 1)
        })?;
        for &corner in corners {
            if whole(corner)? >= mesh.positions.len() {
                let count = mesh.positions.len();
                return Err(invalid!(
                    "vertex {corner} is out of range: there are {count}, counted from 0; export the mesh again"
                ));
            }
        }
        match count {
            0 => {}
            1 | 2 => {
                let kind = if count == 1 { LooseKind::Points } else { LooseKind::Lines };
                let vertices = corners.iter().map(|&corner| corner as u32);
                match mesh.loose.iter_mut().find(|known| known.kind == kind) {
                    Some(known) => known.vertices.extend(vertices),
                    None => mesh.loose.push(LooseElements {
                        kind,
                        vertices: vertices.collect(),
                        part: Submesh::default(),
                    }),
                }
            }
            _ => triangulate(
                count,
                |corner| mesh.positions[corners[corner] as usize],
                |triangle| mesh.triangles.push(triangle.map(|corner| corners[corner] as u32)),
            ),
        }
        *has_color_indices |= color.len() == 1;
        set_color(&mut mesh.face_colors, first..mesh.triangles.len(), color_of(color)?);
        check_count(mesh.triangles.len(), "triangles")
    }
}

fn whole(value: f64) -> Result<usize> {
    if value.fract() != 0.0 || !(0.0..=f64::from(u32::MAX)).contains(&value) {
        return Err(invalid!("{value} is not a count or an index; the header's counts may be wrong"));
    }
    Ok(value as usize)
}

/// In the file's own scale.
fn color_of(numbers: &[f64]) -> Result<Option<VertexColor>> {
    match *numbers {
        [] | [_] => Ok(None),
        [r, g, b] => Ok(Some([r as f32, g as f32, b as f32, 1.0])),
        [r, g, b, a] => Ok(Some([r, g, b, a].map(|channel| channel as f32))),
        _ => Err(invalid!(
            "the line ends in {} more numbers, which are no colour; the header may be wrong",
            numbers.len()
        )),
    }
}

fn set_color(colors: &mut Vec<VertexColor>, elements: Range<usize>, color: Option<VertexColor>) {
    if let Some(color) = color {
        colors.resize(elements.start, NO_COLOR);
        colors.resize(elements.end, color);
    }
}

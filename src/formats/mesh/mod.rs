//! Mesh files.
//!
//! The readers stream, keep the order of the vertices, and name the line or element at fault.
//! The crates for these formats do not do all three, so they serve for the parts around that.

mod contents;
mod gltf;
pub(crate) mod lines;
mod mtl;
mod obj;
mod off;
mod ply;
mod quads;
mod references;
mod stl;
mod textures;
mod three_mf;
mod xyz;

use std::borrow::Cow;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};

pub(super) use off::is_off;
pub(crate) use quads::write_quads;
pub(crate) use references::{PathResolver, companions};
pub(super) use stl::has_binary_length as has_binary_stl_length;
pub(crate) use textures::{color_textures, open_texture};
pub(super) use three_mf::is_three_mf;

use super::decoder_panic::caught;
use super::detect::{FileKind, content_kind};
use super::filesystem::open_input;
use super::output::{extension, write_file};
use crate::base::error::{Error, Result, invalid};
use crate::base::memory;
use crate::base::progress::Progress;
use crate::base::timing::{self, Phase};
use crate::geometry::Point;
use crate::mesh::{MAX_ELEMENTS, Mesh, VertexColor};

/// What making a vertex's normal takes.
const NORMAL_BYTES: u64 = 36;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MeshFormat {
    Obj,
    Stl,
    Ply,
    Glb,
    /// glTF as JSON. It is written with its buffer inside.
    Gltf,
    /// Only read, as are those below.
    Off,
    Xyz,
    ThreeMf,
}

/// Which of its two forms an STL or PLY file gets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MeshEncoding {
    Binary,
    Text,
}

impl MeshFormat {
    /// The format that an input's name shows.
    pub fn of_input_name(path: &Path) -> Option<Self> {
        match &extension(path)[..] {
            "off" => Some(Self::Off),
            "xyz" | "xyzn" | "xyzrgb" | "pts" => Some(Self::Xyz),
            "3mf" => Some(Self::ThreeMf),
            _ => Self::of_name(path),
        }
    }

    /// The format that is written under a name.
    pub fn of_name(path: &Path) -> Option<Self> {
        match &extension(path)[..] {
            "obj" => Some(Self::Obj),
            "stl" => Some(Self::Stl),
            "ply" => Some(Self::Ply),
            "glb" => Some(Self::Glb),
            "gltf" => Some(Self::Gltf),
            _ => None,
        }
    }

    pub fn is_gltf(self) -> bool {
        matches!(self, Self::Glb | Self::Gltf)
    }

    /// Whether positions are stored as f32. Those that go back into their glTF nodes are rounded only there.
    pub fn is_single(self, mesh: &Mesh) -> bool {
        self == Self::Stl || mesh.suits_f32() && !(self.is_gltf() && mesh.document.is_some())
    }
}

/// Reads a mesh, and says what format it had. Content decides when the extension misleads.
pub(crate) fn read(path: &Path, resolver: PathResolver, progress: Progress) -> Result<(Mesh, MeshFormat)> {
    let _span = timing::span(Phase::Reading);
    let fail = |source| Error::reading(path, source);
    let file = open_input(path).map_err(fail)?;
    let length = file.metadata().map_err(fail)?.len();
    let mut input = BufReader::with_capacity(1 << 16, file);
    let format = match content_kind(input.fill_buf().map_err(fail)?, length) {
        FileKind::Mesh(format) => Some(format),
        _ => MeshFormat::of_input_name(path),
    };
    let read = || {
        let format =
            format.ok_or_else(|| invalid!("this is not a GLB, glTF, OBJ, STL, PLY, OFF or 3MF mesh"))?;
        let mesh = match format {
            MeshFormat::Obj => obj::read(input, resolver, progress)?,
            MeshFormat::Stl => stl::read(input, length)?,
            MeshFormat::Ply => ply::read(input, length, resolver, progress)?,
            MeshFormat::Glb | MeshFormat::Gltf => gltf::read(input, length, resolver, progress)?,
            MeshFormat::Off => off::read(input, length, resolver, progress)?,
            MeshFormat::Xyz => xyz::read(input, resolver, progress)?,
            MeshFormat::ThreeMf => three_mf::read(input, resolver, progress)?,
        };
        if mesh.positions.is_empty() {
            return Err(invalid!("there are no vertices; export the mesh again"));
        }
        Ok((mesh, format))
    };
    caught(path, || read().map_err(|error| error.within(path.display())))
}

/// Writes a mesh with fresh normals, and warns of whatever the format has no place for.
pub(crate) fn write(
    mesh: &Mesh,
    path: &Path,
    format: MeshFormat,
    encoding: MeshEncoding,
    progress: Progress,
) -> Result<()> {
    let _span = timing::span(Phase::Encoding);
    let shown = if format.is_gltf() { Cow::Borrowed(mesh) } else { mesh.visible() };
    let mesh = &*shown;
    if format == MeshFormat::Stl {
        stl::check(mesh, progress).map_err(|error| error.within(path.display()))?;
    } else {
        memory::check(NORMAL_BYTES * mesh.positions.len() as u64, "writing the mesh")?;
    }
    contents::warn_of_losses(mesh, path, format, progress);
    match format {
        MeshFormat::Stl => write_file(path, |out| stl::write(out, mesh, encoding)),
        MeshFormat::Obj => {
            let libraries = mtl::libraries_for(mesh, path, progress)?;
            write_file(path, |out| obj::write(out, mesh, &libraries))
        }
        MeshFormat::Ply => {
            let textures = ply::textures(mesh, path).write(progress)?;
            write_file(path, |out| ply::write(out, mesh, encoding, &textures))
        }
        MeshFormat::Glb | MeshFormat::Gltf => gltf::write(mesh, path, format, progress),
        MeshFormat::Off | MeshFormat::Xyz | MeshFormat::ThreeMf => Err(not_written()),
    }
}

/// The material library and textures that [`write`] would put beside `path`.
pub(crate) fn files_beside(mesh: &Mesh, path: &Path, format: MeshFormat) -> Vec<PathBuf> {
    match format {
        MeshFormat::Obj => mtl::files_for(mesh, path),
        MeshFormat::Ply => ply::textures(mesh, path).new_files().collect(),
        _ => Vec::new(),
    }
}

/// Some scanners write colours as floats from 0 to 255. Scales those to 1, and returns whether they were such.
fn rescale_colors(colors: &mut [VertexColor]) -> bool {
    let are_bytes = colors.as_flattened().iter().any(|&channel| channel > 2.0);
    for color in colors.iter_mut().filter(|_| are_bytes) {
        let channels = if color[3] > 1.0 { 4 } else { 3 };
        color[..channels].iter_mut().for_each(|channel| *channel /= 255.0);
    }
    are_bytes
}

/// A name or a comment that can stand on one line of a text file.
fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ").trim().trim_end_matches('\\').to_owned()
}

fn not_written() -> Error {
    Error::Usage("OFF, XYZ and 3MF are read and not written; write .ply".into())
}

/// Readers ask as their lists grow.
fn check_count(count: usize, what: &str) -> Result<()> {
    if count > MAX_ELEMENTS {
        return Err(Error::Limit(format!(
            "more than the limit of {} million {what}",
            MAX_ELEMENTS / 1_000_000
        )));
    }
    memory::check(0, "the mesh so far")
}

/// Refuses a position whose squares would overflow.
fn checked(position: Point<3>) -> Result<Point<3>> {
    match position.into_iter().find(|value| !(-1e37..=1e37).contains(value)) {
        Some(value) => Err(invalid!("the coordinate {value:e} is not a number between -1e37 and 1e37")),
        None => Ok(position),
    }
}

/// Prints a position with the fewest digits that read back as the same f32, or f64.
fn coordinates(position: Point<3>, single: bool) -> impl std::fmt::Display {
    std::fmt::from_fn(move |f| match (single, position) {
        (true, [x, y, z]) => write!(f, "{} {} {}", x as f32, y as f32, z as f32),
        (false, [x, y, z]) => write!(f, "{x} {y} {z}"),
    })
}

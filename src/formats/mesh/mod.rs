//! Mesh files.
//!
//! The readers stream, keep the order of the vertices, and name the line or element at fault.
//! The crates for these formats do not do all three, so they serve for the parts around that.

mod glb;
pub(crate) mod lines;
mod materials;
mod obj;
mod ply;
mod stl;

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

pub(crate) use materials::{PathResolver, open_texture};
pub(super) use stl::has_binary_length as has_binary_stl_length;

use super::detect::{FileKind, content_kind};
use super::output::{extension, write_file};
use crate::base::error::{Error, Result, invalid};
use crate::base::progress::Progress;
use crate::base::timing::{self, Phase};
use crate::geometry::Point;
use crate::mesh::{MAX_ELEMENTS, Mesh};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MeshFormat {
    Obj,
    Stl,
    Ply,
    /// Written only.
    Glb,
}

/// Which of its two forms an STL or PLY file gets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MeshEncoding {
    Binary,
    Text,
}

impl MeshFormat {
    pub fn of_name(path: &Path) -> Option<Self> {
        match &extension(path)[..] {
            "obj" => Some(Self::Obj),
            "stl" => Some(Self::Stl),
            "ply" => Some(Self::Ply),
            "glb" => Some(Self::Glb),
            _ => None,
        }
    }

    /// Whether positions are stored as f32.
    pub fn is_single(self, mesh: &Mesh) -> bool {
        self == Self::Stl || mesh.suits_f32()
    }
}

/// Reads a mesh, and says what format it had. Content decides when the extension misleads.
pub(crate) fn read(path: &Path, resolver: PathResolver, progress: Progress) -> Result<(Mesh, MeshFormat)> {
    let _span = timing::span(Phase::Reading);
    let fail = |source| Error::reading(path, source);
    let file = File::open(path).map_err(fail)?;
    let length = file.metadata().map_err(fail)?.len();
    let mut input = BufReader::with_capacity(1 << 16, file);
    let format = match content_kind(input.fill_buf().map_err(fail)?, length) {
        FileKind::Mesh(format) => Some(format),
        _ => MeshFormat::of_name(path),
    };
    let read = || {
        let format = format.ok_or_else(|| invalid!("this is not an OBJ, STL or PLY mesh"))?;
        let mesh = match format {
            MeshFormat::Obj => obj::read(input, resolver, progress)?,
            MeshFormat::Stl => stl::read(input, length)?,
            MeshFormat::Ply => ply::read(input, length, resolver, progress)?,
            MeshFormat::Glb => return Err(invalid!("GLB is written but not read; export OBJ, STL or PLY")),
        };
        if mesh.positions.is_empty() {
            return Err(invalid!("there are no vertices; export the mesh again"));
        }
        Ok((mesh, format))
    };
    read().map_err(|error| error.within(path.display()))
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
    let lost = [
        ("colours", !mesh.vertex_colors.is_empty() && format == MeshFormat::Stl),
        ("face colours", !mesh.face_colors.is_empty() && matches!(format, MeshFormat::Stl | MeshFormat::Obj)),
        ("texture coordinates", mesh.texture_coordinates.is_some() && format == MeshFormat::Stl),
        ("materials", !mesh.materials.is_empty() && format == MeshFormat::Stl),
        ("materials", format == MeshFormat::Ply && mesh.materials.len() > ply::texture(mesh).iter().len()),
    ];
    let lost: Vec<_> = lost.iter().filter(|(_, is_lost)| *is_lost).map(|(what, _)| *what).collect();
    if !lost.is_empty() {
        progress.warn(&format!("{} cannot hold the mesh's {}; .glb can", path.display(), lost.join(" or ")));
    }
    match format {
        MeshFormat::Stl => {
            stl::check(mesh, progress).map_err(|error| error.within(path.display()))?;
            write_file(path, |out| stl::write(out, mesh, encoding))
        }
        MeshFormat::Obj => {
            let libraries = materials::libraries_for(mesh, path)?;
            write_file(path, |out| obj::write(out, mesh, &libraries))
        }
        MeshFormat::Ply => {
            let texture = ply::texture(mesh).map(|texture| materials::spelled_for(texture, path));
            write_file(path, |out| ply::write(out, mesh, encoding, texture.as_deref()))
        }
        MeshFormat::Glb => write_file(path, |out| glb::write(out, mesh)),
    }
}

fn check_count(count: usize, what: &str) -> Result<()> {
    if count > MAX_ELEMENTS {
        return Err(Error::Limit(format!(
            "more than the limit of {} million {what}",
            MAX_ELEMENTS / 1_000_000
        )));
    }
    Ok(())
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

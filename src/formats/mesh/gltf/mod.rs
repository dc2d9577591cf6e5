//! glTF 2.0, as JSON and as GLB.
//!
//! Reading puts every primitive of every node into one mesh, in the world's space, and keeps the rest of the
//! file as JSON. Writing such a mesh takes each primitive back into its node, and replaces nothing else. The
//! `gltf` crate's types would drop the extensions that it does not know.

mod accessor;
mod builder;
mod compose;
mod container;
mod document;
mod json;
mod look;
mod material;
mod nodes;
mod read;
mod restore;
mod tangents;

use std::path::Path;

pub(super) use compose::takes_attribute;
pub(super) use container::write as write_container;
pub(super) use read::read;

use super::MeshFormat;
use crate::base::error::Result;
use crate::base::memory;
use crate::base::progress::Progress;
use crate::formats::output::write_file;
use crate::mesh::{LooseKind, Mesh, NumberType};

const COMPONENT_TYPES: [(usize, NumberType); 6] = [
    (5120, NumberType::I8),
    (5121, NumberType::U8),
    (5122, NumberType::I16),
    (5123, NumberType::U16),
    (5125, NumberType::U32),
    (5126, NumberType::F32),
];

/// The types of accessors with one to four components.
const VECTOR_TYPES: [&str; 4] = ["SCALAR", "VEC2", "VEC3", "VEC4"];

/// The name under which all of a primitive's `JOINTS_n` and `WEIGHTS_n` are one attribute.
const INFLUENCES: &str = "JOINTS";

const TEXTURE_TRANSFORM: &str = "KHR_texture_transform";
const CLAMP_TO_EDGE: usize = 33071;

/// The mode of a list of loose elements, or with `None` of triangles.
fn list_mode(kind: Option<LooseKind>) -> usize {
    match kind {
        Some(LooseKind::Points) => 0,
        Some(LooseKind::Lines) => 1,
        None => 4,
    }
}

pub(super) fn write(mesh: &Mesh, path: &Path, format: MeshFormat, progress: Progress) -> Result<()> {
    // The file's buffer is about as large as the mesh, and doubles as it grows.
    memory::check(2 * mesh.memory(), "writing the mesh")?;
    let builder = match &mesh.document {
        Some(document) => restore::restore(mesh, document, path, progress)?,
        None => compose::compose(mesh, progress),
    };
    let (json, buffer) = builder.finish();
    write_file(path, |out| write_container(out, format, json, buffer.len(), |out| out.write_all(&buffer)))
}

//! PLY: text, and binary in either byte order. A file with no faces is a cloud of points.

mod header;
mod read;
mod values;
mod write;

use std::path::Path;

pub(super) use read::read;
pub(super) use write::write;

use super::textures::TextureFiles;
use crate::mesh::{Material, Mesh, NumberType, TextureRole};

/// The comment by which MeshLab, and others after it, name a texture.
const TEXTURE_COMMENT: &str = "TextureFile";

/// The property by which a face picks one of several textures.
const TEXTURE_NUMBER: &str = "texnumber";

/// All that PLY keeps of materials is their colour textures, and only if each has one.
pub(super) fn takes_textures(mesh: &Mesh) -> bool {
    let is_textured = |material: &Material| material.texture(TextureRole::Color).is_some();
    !mesh.materials.is_empty() && mesh.materials.iter().all(is_textured)
}

/// The textures that a file at `output` names: one a material, or none.
pub(super) fn textures<'a>(mesh: &'a Mesh, output: &'a Path) -> TextureFiles<'a> {
    let materials = if takes_textures(mesh) { &mesh.materials[..] } else { &[] };
    TextureFiles::new(materials.iter().filter_map(|material| material.texture(TextureRole::Color)), output)
}

/// The value of a colour's channel at its brightest.
fn full_level(number_type: NumberType) -> f64 {
    match number_type {
        NumberType::F32 | NumberType::F64 => 1.0,
        NumberType::U16 => 65535.0,
        _ => 255.0,
    }
}

//! PLY: text, and binary in either byte order. A file with no faces is a cloud of points.

mod read;
mod write;

pub(super) use read::read;
pub(super) use write::write;

use crate::mesh::{FileReference, Mesh};

/// The comment by which MeshLab, and others after it, name a texture.
const TEXTURE_COMMENT: &str = "TextureFile";

/// All that PLY keeps of materials: the texture of a mesh that has only one.
pub(super) fn texture(mesh: &Mesh) -> Option<&FileReference> {
    match &mesh.materials[..] {
        [only] => only.texture.as_ref(),
        _ => None,
    }
}

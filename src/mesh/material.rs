//! Materials, in the terms that MTL and glTF share.

use std::path::PathBuf;
use std::sync::Arc;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Material {
    pub name: String,
    /// Linear light and alpha.
    pub diffuse: Option<[f32; 4]>,
    /// Linear light.
    pub emission: Option<[f32; 3]>,
    pub roughness: Option<f32>,
    pub metallic: Option<f32>,
    pub refractive_index: Option<f32>,
    /// At most one of each role.
    pub textures: Vec<Texture>,
    /// The names of what else its file says of it, which only that format can hold.
    pub unshared: Vec<String>,
}

impl Material {
    /// A material that is one picture and no more.
    pub fn showing(name: &str, picture: FileReference) -> Self {
        let textures = vec![Texture::new(TextureRole::Color, TextureImage::File(picture))];
        Self { name: name.to_owned(), textures, ..Self::default() }
    }

    pub fn texture(&self, role: TextureRole) -> Option<&Texture> {
        self.textures.iter().find(|texture| texture.role == role)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub(crate) enum TextureRole {
    Color,
    Opacity,
    Normal,
    Emission,
    Roughness,
    Metallic,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Texture {
    pub role: TextureRole,
    pub image: TextureImage,
    /// The channel that holds a single value, with 0 for red. By default it is the grey level, or for
    /// opacity the alpha of a picture that has one.
    pub channel: Option<usize>,
    pub tiling: Tiling,
    /// Its edge goes on for ever, where otherwise it would repeat.
    pub is_clamped: bool,
    /// The factor of a normal map's slopes.
    pub strength: f32,
}

impl Texture {
    pub fn new(role: TextureRole, image: TextureImage) -> Self {
        Self { role, image, channel: None, tiling: Tiling::NONE, is_clamped: false, strength: 1.0 }
    }
}

/// From a mesh's texture coordinates to a texture's own.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tiling {
    pub scale: [f32; 2],
    pub offset: [f32; 2],
}

impl Tiling {
    pub const NONE: Self = Self { scale: [1.0; 2], offset: [0.0; 2] };

    pub fn apply(self, uv: [f32; 2]) -> [f32; 2] {
        [0, 1].map(|axis| self.scale[axis] * uv[axis] + self.offset[axis])
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum TextureImage {
    File(FileReference),
    /// The bytes of a picture's file that lay within the mesh's.
    Embedded(Arc<[u8]>),
}

impl TextureImage {
    pub fn file(&self) -> Option<&FileReference> {
        if let Self::File(file) = self { Some(file) } else { None }
    }

    pub fn is_readable(&self) -> bool {
        self.file().is_none_or(|file| file.is_readable)
    }
}

/// A file that a mesh names.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct FileReference {
    /// As the mesh spells it.
    pub written: String,
    /// Where that leads from the working folder. There may be nothing there.
    pub path: PathBuf,
    /// The file is there, and in a place where the mesh is allowed to send us.
    pub is_readable: bool,
}

//! The pictures of materials: decoding them, and writing those beside a mesh that its format cannot hold.

use std::borrow::Cow;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use image::RgbaImage;

use super::references::spelled_for;
use crate::base::error::{Result, invalid};
use crate::base::memory;
use crate::base::progress::Progress;
use crate::formats::decoder_panic::caught;
use crate::formats::detect::picture_codec;
use crate::formats::output::write_file;
use crate::formats::picture::{PixelLayout, png};
use crate::formats::{photo, text};
use crate::mesh::{Mesh, Texture, TextureImage, TextureRole};
use crate::picture::PixelFormat;

pub(super) const ALPHA: usize = 3;

pub(super) fn file_bytes(image: &TextureImage) -> Result<Cow<'_, [u8]>> {
    Ok(match image {
        TextureImage::File(file) => text::read_bytes(file.readable()?, photo::MAX_FILE_BYTES)?.into(),
        TextureImage::Embedded(bytes) => bytes[..].into(),
    })
}

/// The media type and the usual extension of a picture's file.
pub(super) fn media_type(bytes: &[u8]) -> Option<(&'static str, &'static str)> {
    if bytes.starts_with(b"\xabKTX 20\xbb") {
        return Some(("image/ktx2", "ktx2"));
    }
    let codec = picture_codec(bytes)?;
    Some((codec.to_mime_type(), codec.extensions_str().first()?))
}

/// Whether they are one picture. Embedded ones are not compared byte by byte.
pub(super) fn is_same_image(a: &TextureImage, b: &TextureImage) -> bool {
    match (a, b) {
        (TextureImage::Embedded(a), TextureImage::Embedded(b)) => Arc::ptr_eq(a, b),
        (TextureImage::File(a), TextureImage::File(b)) => a.path == b.path,
        _ => false,
    }
}

/// A texture's pixels, the right way up.
pub(crate) fn open_texture(image: &TextureImage) -> Result<RgbaImage> {
    let photo = match image {
        TextureImage::File(file) => photo::read(file.readable()?, &())?,
        TextureImage::Embedded(bytes) => {
            let name = "an embedded texture";
            caught(Path::new(name), || photo::decode(bytes, &|_| ()).map_err(|error| error.within(name)))?
        }
    };
    memory::check(8 * u64::from(photo.width()) * u64::from(photo.height()), "the texture")?;
    RgbaImage::from_raw(photo.width(), photo.height(), photo.to_rgba8())
        .ok_or_else(|| invalid!("a texture is too large"))
}

/// The pictures that colour a mesh, and for each material the index of its own.
pub(crate) fn color_textures(mesh: &Mesh, progress: Progress) -> (Vec<RgbaImage>, Vec<Option<usize>>) {
    let (mut pictures, mut tried) = (Vec::new(), Vec::<(&TextureImage, Option<usize>)>::new());
    let indices = mesh.materials.iter().map(|material| {
        // Why a texture may not be read was said when the mesh was.
        let image = material
            .texture(TextureRole::Color)
            .map(|color| &color.image)
            .filter(|image| image.is_readable())?;
        if let Some(&(_, index)) = tried.iter().find(|(other, _)| is_same_image(image, other)) {
            return index;
        }
        let picture = open_texture(image).inspect_err(|cause| progress.warn(&cause.to_string())).ok();
        let index = picture.is_some().then_some(pictures.len());
        pictures.extend(picture);
        tried.push((image, index));
        index
    });
    let indices = indices.collect();
    (pictures, indices)
}

/// The single value that a texture holds, in all of red, green and blue.
pub(super) fn open_levels(texture: &Texture) -> Result<RgbaImage> {
    let mut picture = open_texture(&texture.image)?;
    let is_cut_out = texture.role == TextureRole::Opacity && picture.pixels().any(|pixel| pixel[ALPHA] < 255);
    let channel = texture.channel.or(is_cut_out.then_some(ALPHA));
    for pixel in picture.pixels_mut() {
        let level = channel.map_or_else(|| image::Pixel::to_luma(pixel)[0], |channel| pixel[channel]);
        pixel.0 = [level, level, level, 255];
    }
    Ok(picture)
}

pub(super) fn encode_png(picture: &RgbaImage) -> Result<Vec<u8>> {
    let (layout, mut bytes) =
        (PixelLayout::of(picture.dimensions().into(), PixelFormat::Eight, true), Vec::new());
    png::write_untagged(&mut bytes, layout, picture).map_err(|cause| invalid!("a texture: {cause}"))?;
    Ok(bytes)
}

/// Textures as files that a mesh can name. One that is a file already stays where it is. One that was embedded,
/// or is one channel of a picture, gets a file beside the mesh.
pub(super) struct TextureFiles<'a> {
    output: &'a Path,
    /// For each texture, its index in `files`.
    indices: Vec<usize>,
    /// Each file's texture, and its path if it is new.
    files: Vec<(&'a Texture, Option<PathBuf>)>,
}

impl<'a> TextureFiles<'a> {
    pub fn new(textures: impl IntoIterator<Item = &'a Texture>, output: &'a Path) -> Self {
        let (mut indices, mut files) = (Vec::new(), Vec::<(&Texture, _)>::new());
        for texture in textures {
            let is_same = |other: &Texture| {
                other.channel == texture.channel && is_same_image(&other.image, &texture.image)
            };
            indices.push(files.iter().position(|(other, _)| is_same(other)).unwrap_or_else(|| {
                let extension = match (&texture.image, texture.channel) {
                    (image, Some(_)) if image.is_readable() => Some("png"),
                    (TextureImage::Embedded(bytes), _) => {
                        Some(media_type(bytes).map_or("bin", |kind| kind.1))
                    }
                    (TextureImage::File(_), _) => None,
                };
                let stem = output.file_stem().unwrap_or_default().to_string_lossy();
                let role = texture.role;
                let name =
                    extension.map(|extension| format!("{stem}-{role}-{}.{extension}", files.len() + 1));
                files.push((texture, name.map(|name| output.with_file_name(name))));
                files.len() - 1
            }));
        }
        Self { output, indices, files }
    }

    pub fn new_files(&self) -> impl Iterator<Item = PathBuf> {
        self.files.iter().filter_map(|(_, path)| path.clone())
    }

    /// Writes the new files, and returns for each texture the name by which the mesh reaches it. One that
    /// cannot be decoded has none.
    pub fn write(&self, progress: Progress) -> Result<Vec<Option<String>>> {
        let mut names = Vec::new();
        for (texture, path) in &self.files {
            let Some(path) = path else {
                names.push(texture.image.file().map(|file| spelled_for(file, self.output)));
                continue;
            };
            let bytes = match texture.channel {
                Some(_) => open_levels(texture).and_then(|levels| encode_png(&levels)).map(Cow::Owned),
                None => file_bytes(&texture.image),
            };
            let bytes = bytes.inspect_err(|cause| progress.warn(&format!("{cause} (it is left out)"))).ok();
            bytes.iter().try_for_each(|bytes| write_file(path, |out| out.write_all(bytes)))?;
            names.push(bytes.and(path.file_name()).map(|name| name.to_string_lossy().into_owned()));
        }
        Ok(self.indices.iter().map(|&index| names[index].clone()).collect())
    }
}

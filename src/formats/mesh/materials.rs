//! The files that a mesh or a volume's header names: material libraries, textures and data.

use std::io::Write;
use std::path::{Component, Path, PathBuf};

use crate::base::error::{Result, invalid};
use crate::base::progress::Progress;
use crate::formats::detect::picture_reader;
use crate::formats::filesystem::{folder_of, is_same_file};
use crate::formats::output::write_file;
use crate::formats::text::{self, MAX_TEXT_BYTES, excerpt};
use crate::mesh::{FileReference, Material, Mesh};

/// Where the names in a file lead, and how far they may.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PathResolver<'a> {
    /// The file that the user named.
    pub of: &'a Path,
    /// Whether files outside its folder may be read.
    pub anywhere: bool,
}

impl PathResolver<'_> {
    /// What a name written in the user's file stands for.
    pub fn find(self, name: &str) -> FileReference {
        self.find_from(self.of, name)
    }

    fn spelled_here(self, name: &str) -> String {
        let name = name.replace('\\', "/");
        // Even to look for `//host/share`, Windows would sign in to that host.
        if name.starts_with("//") && !self.anywhere { name.trim_start_matches('/').to_owned() } else { name }
    }

    fn find_from(self, file: &Path, name: &str) -> FileReference {
        let path = folder_of(file).join(self.spelled_here(name));
        let is_inside = || {
            let (found, folder) = (path.canonicalize(), folder_of(self.of).canonicalize());
            found.is_ok_and(|found| folder.is_ok_and(|folder| found.starts_with(folder)))
        };
        let is_readable = path.is_file() && (self.anywhere || is_inside());
        FileReference { written: name.to_owned(), path, is_readable }
    }
}

impl FileReference {
    /// The file's path, or why it may not be read.
    pub fn readable(&self) -> Result<&Path> {
        let name = excerpt(&self.written);
        match (self.is_readable, self.path.is_file()) {
            (true, _) => Ok(&self.path),
            (false, true) => {
                Err(invalid!("`{name}` is outside this file's folder; allow that with ‘follow_paths’"))
            }
            (false, false) => Err(invalid!("`{name}` is missing; put it beside this file")),
        }
    }
}

pub(super) fn warn_unless_readable(reference: &FileReference, resolver: PathResolver, progress: Progress) {
    if let Err(cause) = reference.readable() {
        progress.warn(&format!("{}: {cause} (the reference to it is kept)", resolver.of.display()));
    }
}

/// Gives the mesh's materials the colours and textures that its libraries define.
pub(super) fn look_up(mesh: &mut Mesh, resolver: PathResolver, progress: Progress) {
    for library in &mesh.material_libraries {
        warn_unless_readable(library, resolver, progress);
        let Ok(path) = library.readable() else { continue };
        let defined = text::read_bytes(path, MAX_TEXT_BYTES).and_then(|bytes| {
            tobj::load_mtl_buf(&mut text::decode(&bytes).as_bytes()).map_err(|cause| invalid!("{cause}"))
        });
        let Ok((defined, by_name)) = defined.inspect_err(|cause| {
            progress.warn(&format!("{}: {cause}; its materials are shown plain", path.display()));
        }) else {
            continue;
        };
        for material in &mut mesh.materials {
            let Some(found) = by_name.get(&material.name).map(|&index| &defined[index]) else { continue };
            material.diffuse = found.diffuse.map(|[r, g, b]| [r, g, b, found.dissolve.unwrap_or(1.0)]);
            // Options, such as `-s 1 1 1`, come before the file's name.
            let name = found.diffuse_texture.as_deref();
            let name = name
                .and_then(|name| if name.starts_with('-') { name.rsplit(' ').next() } else { Some(name) });
            material.texture = name.map(|name| resolver.find_from(path, name));
            material.texture.iter().for_each(|texture| warn_unless_readable(texture, resolver, progress));
        }
    }
}

/// A texture's pixels, the right way up.
pub(crate) fn open_texture(path: &Path) -> Result<image::RgbaImage> {
    use image::ImageDecoder;
    let open = || -> image::ImageResult<_> {
        let mut decoder = picture_reader(path)?.into_decoder()?;
        image::Limits::default().reserve(decoder.total_bytes())?;
        let orientation = decoder.orientation()?;
        let mut picture = image::DynamicImage::from_decoder(decoder)?;
        picture.apply_orientation(orientation);
        Ok(picture.into_rgba8())
    };
    open().map_err(|cause| invalid!("{}: the texture cannot be read: {cause}", path.display()))
}

/// How a file written at `output` must spell a reference for it to lead to the same place.
pub(super) fn spelled_for(reference: &FileReference, output: &Path) -> String {
    let relative = || {
        let (from, to) = (folder_of(output).canonicalize().ok()?, reference.path.canonicalize().ok()?);
        // Only Windows takes a backslash for a separator, so none is written where it can be helped.
        let written = &reference.written;
        if !written.contains('\\') && !written.starts_with("//") && is_same_file(&from.join(written), &to) {
            return None;
        }
        let shared = from.components().zip(to.components()).take_while(|(a, b)| a == b).count();
        let up = from.components().skip(shared).map(|_| Component::ParentDir);
        // No relative path leads to another drive.
        let path: PathBuf = match shared {
            0 => dunce::simplified(&to).to_owned(),
            _ => up.chain(to.components().skip(shared)).collect(),
        };
        Some(path.to_str()?.replace(std::path::MAIN_SEPARATOR, "/"))
    };
    relative().unwrap_or_else(|| reference.written.clone()).replace(char::is_control, " ")
}

/// The libraries that an OBJ file at `output` should name. Textures that came from no library
/// get one, beside it.
pub(super) fn libraries_for(mesh: &Mesh, output: &Path) -> Result<Vec<String>> {
    if !mesh.material_libraries.is_empty() || mesh.materials.iter().all(|material| material.texture.is_none())
    {
        return Ok(mesh.material_libraries.iter().map(|library| spelled_for(library, output)).collect());
    }
    let library = output.with_extension("mtl");
    write_file(&library, |out| {
        mesh.materials.iter().try_for_each(|Material { name, texture, .. }| {
            writeln!(out, "newmtl {name}\nKd 1 1 1")?;
            texture.iter().try_for_each(|texture| writeln!(out, "map_Kd {}", spelled_for(texture, output)))
        })
    })?;
    Ok(vec![library.file_name().unwrap_or_default().to_string_lossy().into_owned()])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn references_are_read_with_either_separator_and_written_with_slashes() {
        let folder = tempfile::tempdir().unwrap();
        let at = |name: &str| folder.path().join(name);
        for name in ["maps", "out"] {
            std::fs::create_dir(at(name)).unwrap();
        }
        std::fs::write(at("maps/wood.png"), "").unwrap();
        for name in ["maps/wood.png", r"maps\wood.png"] {
            let found = PathResolver { of: &at("a.obj"), anywhere: false }.find(name);
            assert!(found.is_readable);
            assert_eq!(spelled_for(&found, &at("b.obj")), "maps/wood.png");
            assert_eq!(spelled_for(&found, &at("out/b.obj")), "../maps/wood.png");
        }
    }

    #[test]
    fn a_reference_leads_to_no_other_host_unasked() {
        let spelled =
            |anywhere| PathResolver { of: Path::new("a.obj"), anywhere }.spelled_here(r"\\host\a.png");
        assert_eq!([false, true].map(spelled), ["host/a.png", "//host/a.png"]);
    }
}

//! The files that a mesh or a volume's header names: material libraries, textures and data.

use std::collections::HashSet;
use std::path::{Component, Path, PathBuf};

use crate::base::error::{Result, invalid};
use crate::base::progress::Progress;
use crate::formats::filesystem::{folded, folder_of, is_same_file, note_input};
use crate::formats::text::excerpt;
use crate::mesh::{FileReference, Mesh, TextureImage};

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

    /// What the name of a library, a texture or a buffer in `file` stands for. Exporters leave the paths of
    /// another machine there, so a file that is not where the name says is sought in any case of its letters,
    /// and by ever less of its path.
    pub(super) fn locate(self, file: &Path, name: &str) -> FileReference {
        let mut found = self.find_from(file, name);
        if !found.is_readable && !found.path.is_file() {
            let steps: Vec<&str> = name.trim_matches('"').split(['/', '\\']).collect();
            let tails = (0..steps.len()).filter_map(|start| respelled(folder_of(file), &steps[start..]));
            if let Some(other) = tails.map(|tail| self.find_from(file, &tail)).find(|other| other.is_readable)
            {
                found = FileReference { written: found.written, ..other };
            }
        }
        if found.path.is_file() {
            note_input(&found.path);
        }
        found
    }
}

/// The path from `folder` whose names are `steps` but for their case.
fn respelled(folder: &Path, steps: &[&str]) -> Option<String> {
    let mut found = Vec::new();
    for &step in steps.iter().filter(|&&step| step != "." && !step.is_empty()) {
        let names = folder.join(found.join("/")).read_dir().ok()?.flatten();
        let alike = names.filter_map(|entry| entry.file_name().into_string().ok());
        let wanted = folded(step);
        found.push(
            alike.filter(|name| folded(name) == wanted).min_by_key(|name| (name != step, name.clone()))?,
        );
    }
    Some(found.join("/"))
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

/// The other files that a mesh was read from.
pub(crate) fn companions(mesh: &Mesh) -> Vec<PathBuf> {
    let document = mesh.document.as_deref();
    let textures =
        mesh.materials.iter().flat_map(|material| &material.textures).map(|texture| &texture.image);
    let images = textures.chain(document.into_iter().flat_map(|document| document.images.iter().flatten()));
    let files = images.filter_map(TextureImage::file).chain(&mesh.material_libraries).map(|file| &file.path);
    let files = files.chain(document.into_iter().flat_map(|document| &document.buffer_files));
    let mut seen = HashSet::new();
    files.filter(|&path| seen.insert(path)).cloned().collect()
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

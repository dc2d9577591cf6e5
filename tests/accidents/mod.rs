//! Ordinary accidents lose nothing: an output that names an input, an interrupt, a job past its memory.

mod inputs;
#[cfg(unix)]
mod interrupts;
mod memory;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::support::Folder;

/// Every file and folder below `root`, by its path from there, with a file's length.
fn tree(root: &Path) -> BTreeMap<PathBuf, Option<u64>> {
    let (mut folders, mut found) = (vec![root.to_owned()], BTreeMap::new());
    while let Some(folder) = folders.pop() {
        // A running job may take a path away at any moment.
        for path in folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()) {
            let length = path.metadata().ok().filter(|file| file.is_file()).map(|file| file.len());
            found.insert(path.strip_prefix(root).unwrap().to_owned(), length);
            folders.extend(path.is_dir().then_some(path));
        }
    }
    found
}

fn save_picture(folder: &Folder, name: &str, side: u32) {
    let picture = image::RgbImage::from_fn(side, side, |x, y| image::Rgb([(9 * x) as u8, (9 * y) as u8, 0]));
    std::fs::create_dir_all(folder.path(name).parent().unwrap()).unwrap();
    picture.save_with_format(folder.path(name), image::ImageFormat::Png).unwrap();
}

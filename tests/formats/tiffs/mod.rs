//! TIFFs as other programs write them.

mod colors;
mod stacks;
mod storage;
mod writer;

use frond::{Photo, Warnings};

use crate::support::Folder;

/// The picture in a file, or the error's text; and the warnings.
fn try_open(file: &[u8]) -> (Result<Photo, String>, String) {
    let (folder, warnings) = (Folder::new(), Warnings::default());
    folder.write("a.tif", file);
    let photo = Photo::open_with(folder.path("a.tif"), &warnings).map_err(|error| error.to_string());
    (photo, warnings.lines().join("\n"))
}

/// A picture that is read with a warning that has these words, or with none if they are empty.
#[track_caller]
fn open_warned(file: &[u8], words: &str) -> Photo {
    let (photo, warnings) = try_open(file);
    assert!(warnings.contains(words) && warnings.is_empty() == words.is_empty(), "{warnings:?}");
    photo.unwrap()
}

#[track_caller]
fn open(file: &[u8]) -> Photo {
    open_warned(file, "")
}

#[track_caller]
fn assert_refused(file: &[u8], words: &[&str]) {
    let error = try_open(file).0.unwrap_err();
    assert!(error.contains("a.tif") && words.iter().all(|word| error.contains(word)), "{error}");
}

/// The first channel of each pixel, in 8 bits.
fn greys(photo: &Photo) -> Vec<u8> {
    photo.to_rgba8().into_iter().step_by(4).collect()
}

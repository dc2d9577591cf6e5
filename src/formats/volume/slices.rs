//! Stacks of slices: a folder of pictures in the order of their numbers, or the pages of a TIFF.

use std::cell::RefCell;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::VolumeFormat;
use crate::base::error::{Error, Result, invalid, too_little_memory};
use crate::base::memory;
use crate::base::progress::Progress;
use crate::formats::detect::{FileKind, file_kind};
use crate::formats::filesystem::is_hidden;
use crate::formats::output::{create_folder, extension, write_file};
use crate::formats::picture::{ImageFormat, PixelLayout, SampleType, png, tiff};
use crate::formats::{photo, text};
use crate::picture::{Photo, PixelFormat};
use crate::volume::{Scalar, Volume, VolumeMetadata, VoxelLayout};

/// The channels that a picture's file has, as a volume of one slice.
pub(crate) fn slice_of(photo: &Photo) -> Result<(VoxelLayout, Vec<u8>)> {
    fn kept<T: bytemuck::Pod>(rgba: &[T], channels: &[usize]) -> Vec<u8> {
        let samples = rgba.chunks_exact(4).flat_map(|pixel| channels.iter().map(|&at| pixel[at]));
        bytemuck::cast_slice(&samples.collect::<Vec<T>>()).to_vec()
    }
    memory::check(3 * 4 * photo.pixels.words.len() as u64, "a slice")?;
    let channels: Vec<usize> =
        (0..if photo.has_color { 3 } else { 1 }).chain(photo.has_alpha.then_some(3)).collect();
    let (scalar, data) = match photo.pixels.format {
        PixelFormat::Eight => (Scalar::U8, kept(&photo.to_rgba8(), &channels)),
        PixelFormat::Sixteen => (Scalar::U16, kept(&photo.to_rgba16(), &channels)),
        PixelFormat::Linear | PixelFormat::Hits => (Scalar::F32, kept(&photo.pixels.words, &channels)),
    };
    let size = [photo.width() as usize, photo.height() as usize, 1];
    Ok((VoxelLayout::new(size, channels.len(), scalar)?, data))
}

/// A volume that grows by a file at a time.
#[derive(Default)]
struct SliceStack(Option<Volume>);

impl SliceStack {
    /// `files` is how many are still to come, with this one.
    fn push(&mut self, slices: VoxelLayout, bytes: &[u8], files: usize) -> Result<()> {
        let depth = self.0.as_ref().map_or(0, |volume| volume.layout.size[2]);
        let [width, height, more] = slices.size;
        let layout = VoxelLayout::new([width, height, depth + more], slices.channels, slices.scalar)?;
        let volume = self.0.get_or_insert_with(|| Volume {
            layout,
            data: Vec::new(),
            notes: VolumeMetadata::default(),
        });
        volume.layout.check_alike(slices)?;
        if volume.data.spare_capacity_mut().len() < bytes.len() {
            // Each later file has one slice at least.
            let room = bytes.len().saturating_add(slices.slice_bytes().saturating_mul(files - 1));
            memory::check(room as u64, "the volume")?;
            volume.data.try_reserve_exact(room).map_err(|_| too_little_memory("the volume", room as f64))?;
        }
        volume.data.extend_from_slice(bytes);
        volume.layout = layout;
        Ok(())
    }

    fn push_picture(&mut self, path: &Path, files: usize, warn: &dyn Fn(&str)) -> Result<()> {
        if matches!(
            file_kind(path),
            FileKind::Picture(image::ImageFormat::Tiff) | FileKind::Volume(VolumeFormat::Pages)
        ) {
            let pages = tiff::read_volume(path, warn)?;
            return self.push(pages.layout, &pages.data, files);
        }
        let (layout, data) =
            slice_of(&photo::decode(&text::read_bytes(path, photo::MAX_FILE_BYTES)?, warn)?)?;
        self.push(layout, &data, files)
    }

    fn finish(self) -> Result<Volume> {
        self.0.ok_or_else(|| {
            invalid!("there are no slices; put PNG, TIFF, JPEG, BMP or EXR pictures in the folder")
        })
    }
}

/// The pictures of a folder, with `2.png` before `10.png`.
fn pictures_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let paths = folder.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> = paths.map_err(|source| Error::reading(folder, source))?;
    let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_picture = |path: &Path| {
        ImageFormat::of_name(path).is_some_and(ImageFormat::is_readable) || extension(path) == "gif"
    };
    paths.retain(|path| is_picture(path) && !is_hidden(path) && path.is_file());
    paths.sort_by_cached_key(|path| {
        let name = name(path);
        let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
        let padded = |run: &[u8]| {
            [&vec![b'0'; if run[0].is_ascii_digit() { 255 - run.len() } else { 0 }], run].concat()
        };
        (runs.flat_map(padded).collect::<Vec<u8>>(), path.clone())
    });
    Ok(paths)
}

/// Gives each warning once, since what holds for one slice tends to hold for all.
struct SliceWarnings<'a> {
    progress: Progress<'a>,
    said: RefCell<HashSet<String>>,
}

impl<'a> SliceWarnings<'a> {
    fn new(progress: Progress<'a>) -> Self {
        Self { progress, said: RefCell::default() }
    }

    fn warn(&self, path: &Path, text: &str) {
        if self.said.borrow_mut().insert(text.to_owned()) {
            self.progress.warn(&format!("{}: {text}", path.display()));
        }
    }
}

pub(super) fn read_folder(folder: &Path, progress: Progress) -> Result<Volume> {
    let (mut stack, paths, warnings) =
        (SliceStack::default(), pictures_in(folder)?, SliceWarnings::new(progress));
    for (index, path) in paths.iter().enumerate() {
        stack
            .push_picture(path, paths.len() - index, &|said| warnings.warn(path, said))
            .map_err(|error| error.within(path.file_name().unwrap_or_default().display()))?;
        progress.report(0.0)?;
    }
    stack.finish()
}

pub(super) fn read_pages(path: &Path, progress: Progress) -> Result<Volume> {
    let warnings = SliceWarnings::new(progress);
    tiff::read_volume(path, &|said| warnings.warn(path, said))
}

/// A slice as a PNG, if that has its type.
fn png_layout(layout: &VoxelLayout) -> Option<PixelLayout> {
    let VoxelLayout { size: [width, height, _], channels, scalar } = *layout;
    let sample = match scalar {
        Scalar::Bool | Scalar::U8 => SampleType::U8,
        Scalar::U16 => SampleType::U16,
        _ => return None,
    };
    (channels <= 4).then_some(PixelLayout {
        size: [width as u32, height as u32],
        channels: channels as u8,
        sample,
    })
}

pub(super) fn write_pages(mut volume: Volume, path: &Path) -> Result<()> {
    volume.convert_from_endian(false);
    write_file(path, |out| tiff::write_volume(out, volume.layout, &volume.notes, &volume.data))
}

/// Writes `0000.png` and so on, or TIFFs for the types that PNG lacks.
pub(super) fn write_folder(mut volume: Volume, folder: &Path, progress: Progress) -> Result<()> {
    let as_png = png_layout(&volume.layout);
    if as_png.is_none() {
        volume.convert_from_endian(false);
    }
    let name = |z: usize| folder.join(format!("{z:04}.{}", if as_png.is_some() { "png" } else { "tif" }));
    let paths: Vec<PathBuf> = (0..volume.layout.size[2]).map(name).collect();
    create_folder(folder)?;
    if let Some(stray) = pictures_in(folder)?.into_iter().find(|path| !paths.contains(path)) {
        return Err(invalid!(
            "{} would be taken for a slice of this volume; name an empty folder",
            stray.display()
        ));
    }
    for (path, slice) in paths.iter().zip(volume.data.chunks_exact(volume.layout.slice_bytes())) {
        match as_png {
            Some(layout) => write_file(path, |out| png::write_untagged(out, layout, slice))?,
            None => write_file(path, |out| {
                tiff::write_volume(out, volume.layout, &VolumeMetadata::default(), slice)
            })?,
        }
        progress.report(1.0)?;
    }
    Ok(())
}

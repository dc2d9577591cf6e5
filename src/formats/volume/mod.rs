//! Volume files.

mod npy;
mod nrrd;
mod slices;
mod vox;

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

pub(super) use slices::slice_of;

use super::detect::{FileKind, content_kind};
use super::mesh::PathResolver;
use super::output::extension;
use crate::base::error::{Error, Result, invalid};
use crate::base::memory;
use crate::base::progress::Progress;
use crate::base::timing::{self, Phase};
use crate::formats::decoder_panic::caught;
use crate::formats::filesystem::{names_folder, open_input};
use crate::volume::{Volume, VoxelLayout};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum VolumeFormat {
    Nrrd,
    /// A NRRD header, with the data in a file beside it.
    Nhdr,
    Npy,
    Vox,
    /// One TIFF, with a page a slice or a page a channel of one.
    Pages,
    /// A folder, with a picture a slice.
    Slices,
}

/// How the data of a NRRD file is stored.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, strum::EnumMessage, strum::IntoStaticStr, strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Compression {
    /// As it is
    #[default]
    Raw,
    /// Deflated
    Gzip,
    /// Smaller than gzip, and slower
    Bzip2,
}

impl VolumeFormat {
    pub fn of_name(path: &Path) -> Option<Self> {
        if names_folder(path) {
            return Some(Self::Slices);
        }
        match &extension(path)[..] {
            "nrrd" => Some(Self::Nrrd),
            "nhdr" => Some(Self::Nhdr),
            "npy" => Some(Self::Npy),
            "vox" => Some(Self::Vox),
            "tif" | "tiff" => Some(Self::Pages),
            _ => None,
        }
    }

    /// Whether the first row is shown at the top.
    pub fn is_pictures(self) -> bool {
        matches!(self, Self::Pages | Self::Slices)
    }
}

/// A volume as it was found.
pub(crate) struct VolumeFile {
    pub volume: Volume,
    pub format: VolumeFormat,
    pub compression: Compression,
    /// The other files that it was read from.
    pub companions: Vec<std::path::PathBuf>,
}

/// Reads a volume. Content decides the format when the extension misleads.
pub(crate) fn read(path: &Path, resolver: PathResolver, progress: Progress) -> Result<VolumeFile> {
    let _span = timing::span(Phase::Reading);
    let plain = |format: VolumeFormat| {
        move |volume| VolumeFile { volume, format, compression: Compression::Raw, companions: Vec::new() }
    };
    let warn = |text: &str| progress.warn(&format!("{}: {text}", path.display()));
    let read = || {
        if path.is_dir() {
            return slices::read_folder(path, progress).map(plain(VolumeFormat::Slices));
        }
        let (mut input, length) = open(path)?;
        let head = input.fill_buf().map_err(|source| Error::reading(path, source))?;
        let format = match content_kind(head, length) {
            FileKind::Volume(format) => Some(format),
            // A volume was asked for, so even one page is a slice.
            FileKind::Picture(image::ImageFormat::Tiff) => Some(VolumeFormat::Pages),
            _ => VolumeFormat::of_name(path),
        };
        match format {
            Some(VolumeFormat::Nrrd | VolumeFormat::Nhdr) => nrrd::read(input, length, resolver, &warn),
            Some(VolumeFormat::Npy) => npy::read(input, length, &warn).map(plain(VolumeFormat::Npy)),
            Some(VolumeFormat::Vox) => vox::read(path, progress).map(plain(VolumeFormat::Vox)),
            Some(VolumeFormat::Pages) => slices::read_pages(path, progress).map(plain(VolumeFormat::Pages)),
            _ => Err(invalid!("this is not a NRRD, .npy, .vox or TIFF volume")),
        }
    };
    let mut opened = caught(path, || read().map_err(|error| error.within(path.display())))?;
    if opened.format.is_pictures() {
        opened.volume.notes.rows_from_top = true;
        opened.volume.flip_rows();
    }
    Ok(opened)
}

/// The file that holds the data when `path` is written as a detached header.
pub(crate) fn data_file(path: &Path, compression: Compression) -> std::path::PathBuf {
    path.with_extension(match compression {
        Compression::Raw => "raw",
        Compression::Gzip => "raw.gz",
        Compression::Bzip2 => "raw.bz2",
    })
}

pub(crate) fn write(
    mut volume: Volume,
    path: &Path,
    format: VolumeFormat,
    compression: Compression,
    progress: Progress,
) -> Result<()> {
    let _span = timing::span(Phase::Encoding);
    if volume.notes.rows_from_top && format != VolumeFormat::Vox {
        volume.flip_rows();
    }
    let is_nrrd = matches!(format, VolumeFormat::Nrrd | VolumeFormat::Nhdr);
    let mut lost = nrrd::stated(&volume.notes);
    lost.retain(|what| format != VolumeFormat::Pages || *what != "spacing");
    if !is_nrrd && !lost.is_empty() {
        progress.warn(&format!("{} cannot hold the volume's {}; .nrrd can", path.display(), lost.join(", ")));
    }
    if format != VolumeFormat::Vox && volume.notes.palette.is_some() {
        progress.warn(&format!(
            "{} gets the voxels' labels and not their colours; .vox holds both",
            path.display()
        ));
    }
    match format {
        VolumeFormat::Nrrd => nrrd::write(volume, path, None, compression),
        VolumeFormat::Nhdr => nrrd::write(volume, path, Some(&data_file(path, compression)), compression),
        VolumeFormat::Npy => npy::write(volume, path),
        VolumeFormat::Vox => vox::write(&volume, path, progress),
        VolumeFormat::Pages => slices::write_pages(volume, path),
        VolumeFormat::Slices => slices::write_folder(volume, path, progress),
    }
}

fn open(path: &Path) -> Result<(BufReader<File>, u64)> {
    let fail = |source| Error::reading(path, source);
    let file = open_input(path).map_err(fail)?;
    let length = file.metadata().map_err(fail)?.len();
    Ok((BufReader::with_capacity(1 << 16, file), length))
}

fn too_little_data(layout: &VoxelLayout, found: impl std::fmt::Display) -> Error {
    let ([x, y, z], claimed) = (layout.size, layout.bytes());
    invalid!(
        "the header claims {x}x{y}x{z} voxels, or {claimed} bytes, and there are {found}; \
         the file is cut short, or its sizes or type are wrong"
    )
}

/// Appends `count` bytes to `data`, which grows only as they arrive.
fn read_data(input: impl Read, count: usize, layout: &VoxelLayout, data: &mut Vec<u8>) -> Result<()> {
    memory::check(layout.bytes() as u64, "the volume")?;
    match input.take(count as u64).read_to_end(data) {
        Ok(read) if read == count => Ok(()),
        Ok(_) => Err(too_little_data(layout, data.len())),
        Err(cause) if cause.kind() == std::io::ErrorKind::OutOfMemory => {
            Err(Error::Limit(format!("too little memory for the volume ({} MB)", layout.bytes() / 1_000_000)))
        }
        Err(cause) => Err(damaged(cause)),
    }
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    invalid!("the data is damaged or cut short ({cause}); copy or export it again")
}

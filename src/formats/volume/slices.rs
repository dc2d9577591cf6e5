//! Stacks of slices: a folder of pictures in the order of their numbers, or the pages of a TIFF.

use std::io;
use std::path::{Path, PathBuf};

use tiff::decoder::{Decoder, DecodingResult};
use tiff::tags::SampleFormat;

use super::{damaged, open};
use crate::base::error::{Error, Result, invalid};
use crate::base::progress::Progress;
use crate::formats::detect::{picture_input, picture_reader};
use crate::formats::filesystem::is_hidden;
use crate::formats::output::{extension, write_file};
use crate::formats::picture::tiff::{PageLayout, write_pages as write_tiff_pages};
use crate::formats::picture::{ImageFormat, PixelLayout, SampleType, png};
use crate::volume::{Scalar, Volume, VolumeMetadata, VoxelLayout};

/// A volume that grows by a slice at a time.
#[derive(Default)]
struct SliceStack(Option<Volume>);

impl SliceStack {
    fn push(&mut self, (width, height): (u32, u32), scalar: Scalar, bytes: &[u8]) -> Result<()> {
        let (width, height) = (width as usize, height as usize);
        let channels = bytes.len() / (width * height * scalar.bytes()).max(1);
        let depth = self.0.as_ref().map_or(0, |volume| volume.layout.size[2]);
        let layout = VoxelLayout::new([width, height, depth + 1], channels, scalar)?;
        let volume = self.0.get_or_insert_with(|| Volume {
            layout,
            data: Vec::new(),
            notes: VolumeMetadata::default(),
        });
        let describe = |VoxelLayout { size: [x, y, _], channels, scalar }: VoxelLayout| {
            format!("{x}x{y} with {channels} × {scalar:?}")
        };
        let (this, first) = (describe(layout), describe(volume.layout));
        if this != first {
            return Err(invalid!("this slice is {this} and the first is {first}; all must be alike"));
        }
        let exhausted = |_| Error::Limit(format!("too little memory for more than {depth} slices"));
        volume.data.try_reserve(bytes.len()).map_err(exhausted)?;
        volume.data.extend_from_slice(bytes);
        volume.layout = layout;
        Ok(())
    }

    fn push_pages(&mut self, path: &Path) -> Result<()> {
        let mut decoder = Decoder::new(picture_input(open(path)?.0)).map_err(damaged)?;
        for page in 1.. {
            let mut pixels = DecodingResult::U8(Vec::new());
            let is_planar = decoder.read_image_to_buffer(&mut pixels).map_err(damaged)?.planes > 1;
            let scalar = match pixels {
                _ if is_planar => None,
                DecodingResult::U8(_) => Some(Scalar::U8),
                DecodingResult::I8(_) => Some(Scalar::I8),
                DecodingResult::U16(_) => Some(Scalar::U16),
                DecodingResult::I16(_) => Some(Scalar::I16),
                DecodingResult::U32(_) => Some(Scalar::U32),
                DecodingResult::I32(_) => Some(Scalar::I32),
                DecodingResult::U64(_) => Some(Scalar::U64),
                DecodingResult::I64(_) => Some(Scalar::I64),
                DecodingResult::F32(_) => Some(Scalar::F32),
                DecodingResult::F64(_) => Some(Scalar::F64),
                DecodingResult::F16(_) => None,
            };
            let bits = usize::from(decoder.colortype().map_err(damaged)?.bit_depth());
            let scalar = scalar.filter(|scalar| 8 * scalar.bytes() == bits).ok_or_else(|| {
                invalid!("page {page} is planar, packed or half float; save it with interleaved samples of 8 bits or more")
            })?;
            let pushed =
                self.push(decoder.dimensions().map_err(damaged)?, scalar, pixels.as_buffer(0).as_bytes());
            pushed.map_err(|error| error.within(format_args!("page {page}")))?;
            if !decoder.more_images() {
                break;
            }
            decoder.next_image().map_err(damaged)?;
        }
        Ok(())
    }

    fn push_picture(&mut self, path: &Path) -> Result<()> {
        let reader = picture_reader(path).map_err(|source| Error::reading(path, source))?;
        if reader.format() == Some(image::ImageFormat::Tiff) {
            return self.push_pages(path);
        }
        let picture = reader.decode().map_err(damaged)?;
        let scalar = match picture.color().bytes_per_pixel() / picture.color().channel_count() {
            1 => Scalar::U8,
            2 => Scalar::U16,
            _ => Scalar::F32,
        };
        self.push((picture.width(), picture.height()), scalar, picture.as_bytes())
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

pub(super) fn read_folder(folder: &Path, progress: Progress) -> Result<Volume> {
    let mut stack = SliceStack::default();
    for path in pictures_in(folder)? {
        stack
            .push_picture(&path)
            .map_err(|error| error.within(path.file_name().unwrap_or_default().display()))?;
        progress.report(0.0)?;
    }
    stack.finish()
}

pub(super) fn read_pages(path: &Path) -> Result<Volume> {
    let mut stack = SliceStack::default();
    stack.push_pages(path)?;
    stack.finish()
}

/// A slice as a TIFF's page, if it is of a type that programs read.
fn page_layout(layout: &VoxelLayout) -> io::Result<PageLayout> {
    let VoxelLayout { size: [width, height, _], channels, scalar } = *layout;
    if !matches!((channels, scalar), (1, _) | (3 | 4, Scalar::U8 | Scalar::U16 | Scalar::F32)) {
        return Err(io::Error::other(format!("TIFF cannot hold {channels} × {scalar:?}; write .nrrd")));
    }
    let sample_format = match scalar {
        Scalar::Bool | Scalar::U8 | Scalar::U16 | Scalar::U32 | Scalar::U64 => SampleFormat::Uint,
        Scalar::I8 | Scalar::I16 | Scalar::I32 | Scalar::I64 => SampleFormat::Int,
        Scalar::F32 | Scalar::F64 => SampleFormat::IEEEFP,
    };
    let size = [width as u32, height as u32];
    Ok(PageLayout { size, channels, sample_bytes: scalar.bytes(), sample_format, is_premultiplied: false })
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

/// `slices` have their low bytes first.
fn write_tiff(path: &Path, layout: &VoxelLayout, slices: &[u8]) -> Result<()> {
    write_file(path, |out| write_tiff_pages(out, page_layout(layout)?, slices))
}

pub(super) fn write_pages(mut volume: Volume, path: &Path) -> Result<()> {
    volume.convert_from_endian(false);
    write_tiff(path, &volume.layout, &volume.data)
}

/// Writes `0000.png` and so on, or TIFFs for the types that PNG lacks.
pub(super) fn write_folder(mut volume: Volume, folder: &Path, progress: Progress) -> Result<()> {
    let as_png = png_layout(&volume.layout);
    if as_png.is_none() {
        volume.convert_from_endian(false);
    }
    let name = |z: usize| folder.join(format!("{z:04}.{}", if as_png.is_some() { "png" } else { "tif" }));
    let paths: Vec<PathBuf> = (0..volume.layout.size[2]).map(name).collect();
    std::fs::create_dir_all(folder).map_err(|source| Error::writing(folder, source))?;
    if let Some(stray) = pictures_in(folder)?.into_iter().find(|path| !paths.contains(path)) {
        return Err(invalid!(
            "{} would be taken for a slice of this volume; name an empty folder",
            stray.display()
        ));
    }
    for (path, slice) in paths.iter().zip(volume.data.chunks_exact(volume.layout.slice_bytes())) {
        match as_png {
            Some(layout) => write_file(path, |out| png::write_untagged(out, layout, slice))?,
            None => write_tiff(path, &volume.layout, slice)?,
        }
        progress.report(1.0)?;
    }
    Ok(())
}

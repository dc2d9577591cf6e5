//! Stacks of slices: a folder of pictures in the order of their numbers, or the pages of a TIFF.

use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use image::ImageEncoder;
use tiff::decoder::{Decoder, DecodingResult};
use tiff::encoder::{TiffEncoder, TiffKind, colortype};

use super::{damaged, open};
use crate::base::error::{Error, Result, invalid};
use crate::base::progress::Progress;
use crate::formats::detect::picture_reader;
use crate::formats::output::{extension, write_file};
use crate::volume::{Scalar, Volume, VolumeMetadata, VoxelLayout};

/// A volume that grows by a slice at a time.
#[derive(Default)]
struct Stack(Option<Volume>);

impl Stack {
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
        let mut decoder = Decoder::new(open(path)?.0).map_err(damaged)?;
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
    let kinds = ["png", "tif", "tiff", "jpg", "jpeg", "bmp", "exr", "webp", "gif"];
    paths.retain(|path| {
        kinds.contains(&&extension(path)[..]) && !name(path).starts_with('.') && path.is_file()
    });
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
    let mut stack = Stack::default();
    for path in pictures_in(folder)? {
        stack
            .push_picture(&path)
            .map_err(|error| error.within(path.file_name().unwrap_or_default().display()))?;
        progress.report(0.0)?;
    }
    stack.finish()
}

pub(super) fn read_pages(path: &Path) -> Result<Volume> {
    let mut stack = Stack::default();
    stack.push_pages(path)?;
    stack.finish()
}

fn encode_pages<W: Write + Seek, K: TiffKind>(out: W, layout: &VoxelLayout, data: &[u8]) -> io::Result<()> {
    let mut encoder = TiffEncoder::<W, K>::new_generic(out).map_err(io::Error::other)?;
    let [width, height, _] = layout.size.map(|side| side as u32);
    for slice in data.chunks_exact(layout.slice_bytes()) {
        macro_rules! page {
            ($($channels:literal $($scalar:ident)|+ $kind:ident),+) => {
                match (layout.channels, layout.scalar) {
                    $(($channels, $(Scalar::$scalar)|+) => {
                        encoder.write_image::<colortype::$kind>(width, height, &bytemuck::pod_collect_to_vec(slice))
                    })+
                    (channels, scalar) => {
                        return Err(io::Error::other(format!("TIFF cannot hold {channels} × {scalar:?}; write .nrrd")));
                    }
                }
            };
        }
        page!(1 Bool | U8 Gray8, 1 I8 GrayI8, 1 U16 Gray16, 1 I16 GrayI16, 1 U32 Gray32, 1 I32 GrayI32, 1 U64 Gray64,
            1 I64 GrayI64, 1 F32 Gray32Float, 1 F64 Gray64Float, 3 U8 RGB8, 3 U16 RGB16, 3 F32 RGB32Float,
            4 U8 RGBA8, 4 U16 RGBA16, 4 F32 RGBA32Float)
        .map_err(io::Error::other)?;
    }
    Ok(())
}

fn write_tiff(path: &Path, layout: &VoxelLayout, data: &[u8]) -> Result<()> {
    write_file(path, |out| match data.len() {
        ..4_000_000_000 => encode_pages::<_, tiff::encoder::TiffKindStandard>(out, layout, data),
        _ => encode_pages::<_, tiff::encoder::TiffKindBig>(out, layout, data),
    })
}

pub(super) fn write_pages(volume: &Volume, path: &Path) -> Result<()> {
    write_tiff(path, &volume.layout, &volume.data)
}

/// Writes `0000.png` and so on, or TIFFs for the types that PNG lacks.
pub(super) fn write_folder(volume: &Volume, folder: &Path, progress: Progress) -> Result<()> {
    use image::ExtendedColorType::{L8, L16, La8, La16, Rgb8, Rgb16, Rgba8, Rgba16};
    let VoxelLayout { size: [width, height, depth], channels, scalar } = volume.layout;
    let png = match scalar {
        Scalar::Bool | Scalar::U8 => [L8, La8, Rgb8, Rgba8].get(channels - 1).copied(),
        Scalar::U16 => [L16, La16, Rgb16, Rgba16].get(channels - 1).copied(),
        _ => None,
    };
    let name = |z: usize| folder.join(format!("{z:04}.{}", if png.is_some() { "png" } else { "tif" }));
    let paths: Vec<PathBuf> = (0..depth).map(name).collect();
    std::fs::create_dir_all(folder).map_err(|source| Error::writing(folder, source))?;
    if let Some(stray) = pictures_in(folder)?.into_iter().find(|path| !paths.contains(path)) {
        return Err(invalid!(
            "{} would be taken for a slice of this volume; name an empty folder",
            stray.display()
        ));
    }
    for (path, slice) in paths.iter().zip(volume.data.chunks_exact(volume.layout.slice_bytes())) {
        match png {
            Some(kind) => write_file(path, |out| {
                let encoder = image::codecs::png::PngEncoder::new(out);
                encoder.write_image(slice, width as u32, height as u32, kind).map_err(io::Error::other)
            })?,
            None => write_tiff(path, &volume.layout, slice)?,
        }
        progress.report(1.0)?;
    }
    Ok(())
}

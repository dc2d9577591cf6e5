//! What a file is. Content decides, by signatures ("magic numbers"), and the name only where it does not.
//!
//! A command chooses what to do with each [`FileKind`]: `warp` transforms a [`FileKind::ScenePng`] as it
//! would any picture, and `render` draws its scene. Built-in names, such as those of presets, are not files.

use std::io::{BufReader, Read, Seek};
use std::path::Path;

use image::ImageFormat as Codec;

use super::decoder_panic::caught;
use super::filesystem::open_input;
use super::mesh::{MeshFormat, has_binary_stl_length, is_off, is_three_mf};
use super::output::extension;
use super::picture::{genome, png, tiff};
use super::unread::{self, UnreadFormat};
use super::video::{self, FramePattern};
use super::volume::VolumeFormat;
use super::{npy, part, photo, text};
use crate::base::error::Result;

/// How many of a file's first bytes are looked at.
const HEAD_BYTES: u64 = 4096;

/// Several of these containers have no signature that can be relied on.
const VIDEO_EXTENSIONS: [&str; 27] = [
    "mp4", "m4v", "mov", "mkv", "webm", "avi", "mpg", "mpeg", "ts", "mts", "ogv", "flv", "wmv", "y4m", "mxf",
    "m2ts", "m2v", "vob", "dv", "qt", "asf", "ivf", "nut", "rm", "h264", "h265", "hevc",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FileKind {
    /// Any text that is nothing else. [`super::dialect`] tells which.
    SceneText,
    /// A PNG that carries the scene that it shows.
    ScenePng,
    /// A JPEG that carries the flame that it shows.
    FlameJpeg,
    /// One picture. It may be damaged.
    Picture(Codec),
    /// A Deep Zoom pyramid's descriptor.
    DeepZoom,
    /// A NumPy array of two axes, which is a grey picture.
    PlaneArray,
    /// A GIF, an APNG or a WebP of several frames: footage where a film is made, and otherwise its first frame.
    AnimatedPicture(Codec),
    /// A shard or a histogram.
    Part,
    /// What `ffmpeg` decodes.
    Video,
    /// No file, but a pattern such as `frame-%04d.png`.
    NumberedFrames,
    Mesh(MeshFormat),
    /// Any folder is one of slices, although its pictures are footage where a film is made.
    Volume(VolumeFormat),
    /// A format that is known, and not read.
    Unread(UnreadFormat),
    /// Other bytes; or a pipe, standard input or a missing file, whose name tells nothing.
    Unknown,
}

impl FileKind {
    /// Whether it is a picture that carries no scene.
    pub fn is_photo(self) -> bool {
        matches!(self, Self::Picture(_) | Self::AnimatedPicture(_) | Self::DeepZoom | Self::PlaneArray)
    }

    /// Fails for a format that is known and not read, with a way to convert it.
    pub fn refuse_unread(self) -> Result<()> {
        if let Self::Unread(format) = self { Err(format.error()) } else { Ok(()) }
    }

    /// Whether it can be nothing but footage.
    pub fn is_footage(self) -> bool {
        matches!(self, Self::Video | Self::NumberedFrames)
    }
}

/// What `path` names. Only a regular file is opened, since what is read from a pipe is gone.
/// A path that cannot be read goes by its name, so that the reader it was meant for reports why.
pub(crate) fn file_kind(path: &Path) -> FileKind {
    let Some((head, length)) = read_head(path) else {
        return match path.metadata() {
            Ok(found) if found.is_dir() => FileKind::Volume(VolumeFormat::Slices),
            Err(_) if FramePattern::numbered(path).is_some() => FileKind::NumberedFrames,
            _ => kind_by_name(path).unwrap_or(FileKind::Unknown),
        };
    };
    let by_signature = kind_by_signature(&head, length);
    // A decoder that panics here does so again in the reader, which reports it.
    caught(path, || Ok(refined(by_signature, path, &head))).ok().or(by_signature).unwrap_or(FileKind::Unknown)
}

/// What more than its signature tells of a file.
fn refined(by_signature: Option<FileKind>, path: &Path, head: &[u8]) -> FileKind {
    match by_signature {
        Some(FileKind::Picture(Codec::Png)) if png::read_scene(path).is_ok() => FileKind::ScenePng,
        Some(FileKind::Picture(Codec::Jpeg))
            if open_input(path)
                .is_ok_and(|file| matches!(genome::read(BufReader::new(file)), Ok(Some(_)))) =>
        {
            FileKind::FlameJpeg
        }
        Some(FileKind::Picture(codec)) if open_input(path).is_ok_and(video::is_animated) => {
            FileKind::AnimatedPicture(codec)
        }
        Some(FileKind::Picture(Codec::Tiff)) if let Some(raw) = unread::camera_raw(path) => {
            FileKind::Unread(raw)
        }
        // The first parts of its archive need not show what it is.
        Some(FileKind::Unread(_))
            if MeshFormat::of_input_name(path) == Some(MeshFormat::ThreeMf) && head.starts_with(b"PK") =>
        {
            FileKind::Mesh(MeshFormat::ThreeMf)
        }
        None | Some(FileKind::Unread(_)) if let Some(named) = unread::by_name(path, head) => {
            FileKind::Unread(named)
        }
        Some(FileKind::Picture(Codec::Tiff)) if tiff::is_stack(path) => FileKind::Volume(VolumeFormat::Pages),
        found => found.or_else(|| kind_by_name(path)).unwrap_or_else(|| text_or_unknown(head)),
    }
}

/// Fails for a file in a format that is known and not read, with its name and a way to convert it.
pub(crate) fn refuse_unread(path: &Path) -> Result<()> {
    file_kind(path).refuse_unread().map_err(|error| error.within(path.display()))
}

/// [`file_kind`] for an input that is open or in memory: `length` bytes that start with `head`.
/// Every PNG, GIF and TIFF is a [`FileKind::Picture`] here, since its head may not tell more.
pub(crate) fn content_kind(head: &[u8], length: u64) -> FileKind {
    /// More than [`file_kind`] takes, since these bytes are at hand.
    const MOST: usize = 1 << 16;
    let head = &head[..head.len().min(MOST)];
    kind_by_signature(head, length).unwrap_or_else(|| text_or_unknown(head))
}

/// The first bytes of a regular file, and its length.
fn read_head(path: &Path) -> Option<(Vec<u8>, u64)> {
    let (length, mut head) = (path.metadata().ok().filter(|found| found.is_file())?.len(), Vec::new());
    std::fs::File::open(path).and_then(|file| file.take(HEAD_BYTES).read_to_end(&mut head)).ok()?;
    Some((head, length))
}

fn kind_by_signature(head: &[u8], length: u64) -> Option<FileKind> {
    if head.starts_with(part::SIGNATURE) {
        return Some(FileKind::Part);
    } else if is_video(head) {
        return Some(FileKind::Video);
    } else if npy::ArrayHeader::read(&mut &head[..]).is_ok_and(|header| header.shape.len() == 2) {
        return Some(FileKind::PlaneArray);
    } else if super::fractint::starts_with_entry(head) {
        // An entry's name may be any signature.
        return None;
    }
    // A binary STL may start as any picture does, and a picture's pixels may spell an OBJ's lines or the
    // signature of another format. Some of those, in turn, begin as a TIFF does.
    let codec = picture_codec(head);
    (volume_format(head).map(FileKind::Volume))
        .or_else(|| has_binary_stl_length(head, length).then_some(FileKind::Mesh(MeshFormat::Stl)))
        .or_else(|| codec.filter(|&codec| codec != Codec::Tiff).map(FileKind::Picture))
        .or_else(|| is_three_mf(head).then_some(FileKind::Mesh(MeshFormat::ThreeMf)))
        .or_else(|| unread::by_signature(head).map(FileKind::Unread))
        .or_else(|| codec.map(FileKind::Picture))
        .or_else(|| photo::is_deep_zoom(head).then_some(FileKind::DeepZoom))
        .or_else(|| mesh_format(head).map(FileKind::Mesh))
}

fn kind_by_name(path: &Path) -> Option<FileKind> {
    if VIDEO_EXTENSIONS.contains(&&extension(path)[..]) {
        return Some(FileKind::Video);
    }
    // Only its pages make a TIFF a volume.
    let volume = VolumeFormat::of_name(path).filter(|&format| format != VolumeFormat::Pages);
    volume.map(FileKind::Volume).or(MeshFormat::of_input_name(path).map(FileKind::Mesh))
}

fn text_or_unknown(head: &[u8]) -> FileKind {
    if text::decode(head).contains('\0') { FileKind::Unknown } else { FileKind::SceneText }
}

/// MP4 and QuickTime, but not the still pictures in their container; Matroska and WebM; AVI.
fn is_video(head: &[u8]) -> bool {
    let has = |at: usize, word: &[u8]| head.get(at..).is_some_and(|rest| rest.starts_with(word));
    let is_still = unread::is_still_brand(head);
    // These words could stand in a scene's first line, but the lengths beside them have zeros.
    let is_binary = head.contains(&0);
    has(0, b"\x1a\x45\xdf\xa3") || is_binary && (has(4, b"ftyp") && !is_still || has(8, b"AVI "))
}

fn volume_format(head: &[u8]) -> Option<VolumeFormat> {
    match head.strip_prefix(b"\xef\xbb\xbf").unwrap_or(head) {
        [b'N', b'R', b'R', b'D', ..] => Some(VolumeFormat::Nrrd),
        [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => Some(VolumeFormat::Npy),
        [b'V', b'O', b'X', b' ', ..] => Some(VolumeFormat::Vox),
        _ => None,
    }
}

fn mesh_format(head: &[u8]) -> Option<MeshFormat> {
    let start = text::decode(head).to_lowercase();
    match start.split_whitespace().next()? {
        "ply" => Some(MeshFormat::Ply),
        "solid" => Some(MeshFormat::Stl),
        _ if is_off(&text::decode(head)) => Some(MeshFormat::Off),
        _ if head.starts_with(b"glTF") => Some(MeshFormat::Glb),
        first
            if first.starts_with('{')
                && ["\"asset\"", "\"bufferview"].iter().any(|key| start.contains(key)) =>
        {
            Some(MeshFormat::Gltf)
        }
        _ => (start.lines().filter(|line| line.starts_with("v ")).count() >= 3).then_some(MeshFormat::Obj),
    }
}

/// The format of a picture that starts with `head`, for a reader that takes nothing else.
pub(crate) fn picture_codec(head: &[u8]) -> Option<Codec> {
    if tiff::has_signature(head) {
        return Some(Codec::Tiff);
    }
    // A Fractint entry can begin with `BM`. Text has no zeros.
    let is_binary = head.iter().take(HEAD_BYTES as usize).any(|&byte| byte == 0);
    image::guess_format(head)
        .ok()
        .filter(|&codec| codec.reading_enabled() && (is_binary || codec != Codec::Bmp))
}

/// A file, or bytes in memory.
pub(crate) trait Seekable: Read + Seek {}

impl<T: Read + Seek> Seekable for T {}

/// What every decoder of pictures reads from. With one type for all inputs, each is compiled once.
pub(crate) type PictureInput<'a> = BufReader<Box<dyn Seekable + 'a>>;

pub(crate) fn picture_input<'a>(input: impl Seekable + 'a) -> PictureInput<'a> {
    BufReader::with_capacity(1 << 16, Box::new(input))
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use ::tiff::encoder::{TiffEncoder, TiffKind, TiffKindBig, TiffKindStandard, colortype};

    use super::*;

    fn picture(codec: Codec) -> Vec<u8> {
        let (picture, mut bytes) = match codec {
            Codec::OpenExr => (image::DynamicImage::new_rgb32f(3, 2), Vec::new()),
            _ => (image::DynamicImage::new_rgb8(3, 2), Vec::new()),
        };
        picture.write_to(&mut Cursor::new(&mut bytes), codec).unwrap();
        bytes
    }

    fn png_of(frames: u32, keyword: &str) -> Vec<u8> {
        let mut bytes = Vec::new();
        let mut encoder = ::png::Encoder::new(&mut bytes, 1, 1);
        encoder.add_itxt_chunk(keyword.into(), "[[map]]".into()).unwrap();
        if frames > 1 {
            encoder.set_animated(frames, 0).unwrap();
        }
        let mut writer = encoder.write_header().unwrap();
        (0..frames).for_each(|_| writer.write_image_data(&[0]).unwrap());
        writer.finish().unwrap();
        bytes
    }

    fn animated_gif() -> Vec<u8> {
        let mut encoder = gif::Encoder::new(Vec::new(), 1, 1, &[0; 6]).unwrap();
        (0..2).for_each(|_| encoder.write_frame(&gif::Frame::from_indexed_pixels(1, 1, [0], None)).unwrap());
        encoder.into_inner().unwrap()
    }

    fn tiff_of<K: TiffKind>(widths: &[u32]) -> Vec<u8> {
        let mut bytes = Cursor::new(Vec::new());
        let mut encoder = TiffEncoder::<_, K>::new_generic(&mut bytes).unwrap();
        for &width in widths {
            encoder.write_image::<colortype::Gray8>(width, 1, &vec![0; width as usize]).unwrap();
        }
        bytes.into_inner()
    }

    /// One triangle, under a header of free text.
    fn binary_stl(header: &str) -> Vec<u8> {
        [format!("{header:80}").as_bytes(), &1u32.to_le_bytes(), &[0; 50]].concat()
    }

    #[test]
    fn content_decides_whatever_the_name() {
        let codecs =
            [Codec::Png, Codec::Jpeg, Codec::Tiff, Codec::OpenExr, Codec::WebP, Codec::Gif, Codec::Bmp];
        let (mesh, volume) = (FileKind::Mesh, FileKind::Volume);
        let mut cases: Vec<(Vec<u8>, FileKind)> = vec![
            (png_of(1, "frond:scene"), FileKind::ScenePng),
            (png_of(1, "frond:carrier"), FileKind::Picture(Codec::Png)),
            (png_of(1, "frond:scene")[..20].into(), FileKind::Picture(Codec::Png)),
            (png_of(2, "Comment"), FileKind::AnimatedPicture(Codec::Png)),
            (animated_gif(), FileKind::AnimatedPicture(Codec::Gif)),
            (b"BM\0\0\nv \nv \nv ".into(), FileKind::Picture(Codec::Bmp)),
            (tiff_of::<TiffKindBig>(&[4]), FileKind::Picture(Codec::Tiff)),
            // The second page is a thumbnail.
            (tiff_of::<TiffKindStandard>(&[4, 2]), FileKind::Picture(Codec::Tiff)),
            (tiff_of::<TiffKindStandard>(&[4, 4]), volume(VolumeFormat::Pages)),
            (tiff_of::<TiffKindBig>(&[4, 4]), volume(VolumeFormat::Pages)),
            (include_bytes!("../../tests/fixtures/sierpinski.hist").into(), FileKind::Part),
            (b"\0\0\0\x20ftypisom".into(), FileKind::Video),
            (b"\x1a\x45\xdf\xa3".into(), FileKind::Video),
            (b"RIFF\x10\0\0\0AVI LIST".into(), FileKind::Video),
            (b"# cube\nv 0 0 0\nv 1 0 0\nv 0 1 0\n".into(), mesh(MeshFormat::Obj)),
            (b"solid cube\n".into(), mesh(MeshFormat::Stl)),
            (binary_stl(""), mesh(MeshFormat::Stl)),
            (binary_stl("BMW"), mesh(MeshFormat::Stl)),
            (b"ply\nformat ascii 1.0\n".into(), mesh(MeshFormat::Ply)),
            (b"glTF\x02\0\0\0".into(), mesh(MeshFormat::Glb)),
            (b"NRRD0004\n".into(), volume(VolumeFormat::Nrrd)),
            (b"\xef\xbb\xbfNRRD0004\n".into(), volume(VolumeFormat::Nrrd)),
            (b"\x93NUMPY\x01\0".into(), volume(VolumeFormat::Npy)),
            (b"VOX \x96\0\0\0".into(), volume(VolumeFormat::Vox)),
        ];
        cases.extend(codecs.map(|codec| (picture(codec), FileKind::Picture(codec))));
        let folder = tempfile::tempdir().unwrap();
        for (index, (bytes, kind)) in cases.iter().enumerate() {
            for name in ["a", "a.toml", "a.png", "a.tif", "a.obj", "a.nrrd", "a.mp4", "a-%04d.png"] {
                std::fs::write(folder.path().join(name), bytes).unwrap();
                assert_eq!(file_kind(&folder.path().join(name)), *kind, "case {index} as {name}");
            }
        }
    }

    #[test]
    fn without_a_signature_the_name_decides_and_then_whether_it_is_text() {
        let utf16: Vec<u8> = "[[map]]\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
        let contents: [(Option<&[u8]>, FileKind); 9] = [
            (Some(b"[[map]]\n"), FileKind::SceneText),
            (Some(&utf16), FileKind::SceneText),
            (Some(b"P1,.5,0,0,.5,0,0\n"), FileKind::SceneText),
            (Some(b"BMW {\n.5 0 0 .5 0 0\n}\n"), FileKind::SceneText),
            (Some(b"# to an AVI file\n[[map]]\n"), FileKind::SceneText),
            (Some(b""), FileKind::SceneText),
            (Some(b"\x7fELF\x02\x01\x01\0\0\0\0\0"), FileKind::Unknown),
            (Some(b"P1 1 1 0 1 0 0\nP2 1 0 0 1 0 0\n"), FileKind::SceneText),
            (None, FileKind::Unknown),
        ];
        let names = [
            ("a", None),
            ("a.png", None),
            ("a.tif", None),
            ("a.hist", None),
            ("a.OBJ", Some(FileKind::Mesh(MeshFormat::Obj))),
            ("a.nhdr", Some(FileKind::Volume(VolumeFormat::Nhdr))),
            ("a.ts", Some(FileKind::Video)),
        ];
        for (bytes, unnamed) in contents {
            let folder = tempfile::tempdir().unwrap();
            for (name, named) in names {
                let path = folder.path().join(name);
                bytes.into_iter().for_each(|bytes| std::fs::write(&path, bytes).unwrap());
                assert_eq!(file_kind(&path), named.unwrap_or(unnamed), "{bytes:?} as {name}");
            }
            bytes.into_iter().for_each(|bytes| assert_eq!(content_kind(bytes, bytes.len() as u64), unnamed));
        }
    }

    #[test]
    fn folders_are_slices_and_patterns_are_frames() {
        let folder = tempfile::tempdir().unwrap();
        assert_eq!(file_kind(folder.path()), FileKind::Volume(VolumeFormat::Slices));
        assert_eq!(file_kind(&folder.path().join("missing/")), FileKind::Volume(VolumeFormat::Slices));
        for pattern in ["f-%04d.png", "f-####.exr"] {
            assert_eq!(file_kind(&folder.path().join(pattern)), FileKind::NumberedFrames);
        }
    }

    #[cfg(unix)]
    #[test]
    fn nothing_is_taken_from_a_pipe() {
        use std::io::Write;
        use std::os::fd::AsRawFd;

        let ((mut reader, mut writer), mut left) = (std::io::pipe().unwrap(), Vec::new());
        writer.write_all(b"solid cube\n").unwrap();
        drop(writer);
        let path = format!("/dev/fd/{}", reader.as_raw_fd());
        assert!(Path::new(&path).exists());
        assert_eq!(file_kind(Path::new(&path)), FileKind::Unknown);
        reader.read_to_end(&mut left).unwrap();
        assert_eq!(left, b"solid cube\n");
    }
}

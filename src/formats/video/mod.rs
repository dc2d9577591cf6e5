//! Films: numbered frames, GIF and APNG by ourselves, and video through the user's `ffmpeg`.

mod encode;
mod ffmpeg;
mod footage;
mod frames;
mod gif;
mod quantize;

use std::path::{Path, PathBuf};

pub(super) use self::gif::has_several_frames as has_several_gif_frames;
pub(crate) use footage::Footage;
pub(super) use frames::FramePattern;

use self::encode::VideoContainer;
use super::output::{StagedFile, StagedPath, extension};
use super::part::FrameTiming;
use super::picture::png::{Playback, PngWriter};
use super::picture::{ImageFormat, ImageMetadata, PixelLayout, Sink, encoded};
use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::picture::PixelFormat;

/// The most frames a second that browsers play a GIF at.
const GIF_MAX_FPS: f64 = 50.0;

/// How a video is encoded.
#[derive(Clone, Debug, Default)]
pub(crate) struct VideoEncoding {
    /// The encoder's constant rate factor. Lower is better and larger.
    pub crf: Option<u8>,
    /// A file whose sound the video gets.
    pub sound: Option<PathBuf>,
}

/// How a film is stored.
#[derive(Clone, Debug)]
pub(crate) enum VideoFormat {
    Frames(FramePattern, ImageFormat),
    Gif,
    Apng,
    Video(VideoContainer),
}

/// Whether a path can name nothing but a film.
pub(crate) fn is_film(path: &Path) -> bool {
    FramePattern::numbered(path).is_some()
        || matches!(&extension(path)[..], "gif" | "apng")
        || VideoContainer::of(path).is_some()
}

impl VideoFormat {
    /// The format that a path names.
    pub fn of(path: &Path) -> Result<Self> {
        if let Some(pattern) = FramePattern::numbered(path).or_else(|| FramePattern::in_folder(path)) {
            return match ImageFormat::of_name(&pattern.path(1)) {
                Some(format) if format.is_readable() => Ok(Self::Frames(pattern, format)),
                _ => Err(Error::Usage(format!(
                    "numbered frames end in {}",
                    ImageFormat::list(ImageFormat::is_readable)
                ))),
            };
        }
        match (&extension(path)[..], VideoContainer::of(path)) {
            (_, Some(container)) => Ok(Self::Video(container)),
            ("gif", _) => Ok(Self::Gif),
            ("png" | "apng", _) => Ok(Self::Apng),
            _ => Err(Error::Usage(format!(
                "cannot tell a film's format from the name {}; end it in .gif, .png (APNG), .mp4, .webm, .mov or .mkv, \
                 or for numbered frames name a folder/ or a pattern such as frame-%04d.png",
                path.display()
            ))),
        }
    }

    /// The pixels that the format stores, for a source that has `own`.
    pub fn format(&self, own: PixelFormat) -> PixelFormat {
        // Frames are whole numbers wherever their format allows.
        let own = ImageFormat::Png.depth(own);
        match self {
            Self::Frames(_, format) => format.depth(own),
            Self::Gif | Self::Video(_) => PixelFormat::Eight,
            Self::Apng => own,
        }
    }

    /// Fails now if the film could not be written to `path` later.
    pub fn check(&self, path: &Path) -> Result<()> {
        match self {
            Self::Frames(pattern, _) => pattern.check(),
            Self::Video(container) => container.codec().and_then(|_| StagedFile::check(path)),
            Self::Gif | Self::Apng => StagedFile::check(path),
        }
    }

    /// Fails for a film that the format cannot hold, and warns of what it will lose or leave.
    pub fn review(
        &self,
        layout: PixelLayout,
        timing: FrameTiming,
        encoding: &VideoEncoding,
        progress: Progress,
    ) -> Result<()> {
        let warn_if = |is_so: bool, text: &str| is_so.then(|| progress.warn(text));
        let is_mute = encoding.sound.is_some() && !matches!(self, Self::Video(_));
        warn_if(is_mute, "this format has no sound; an .mp4, .webm, .mov or .mkv would keep it");
        match self {
            Self::Gif | Self::Video(_) if layout.size.iter().any(|&side| side > 16_384) => {
                return Err(Error::Usage(
                    "a GIF or a video can have 16,384 pixels a side; write numbered frames".into(),
                ));
            }
            Self::Gif => warn_if(
                timing.fps() > GIF_MAX_FPS,
                "a GIF plays at most 50 frames a second, so this one is slowed",
            ),
            Self::Video(container) => {
                let is_odd = layout.size.iter().any(|side| side % 2 == 1);
                warn_if(is_odd, "video needs an even width and height, so a black line of pixels is added");
                let is_flattened = layout.has_alpha() && *container != VideoContainer::Webm;
                warn_if(is_flattened, "this video cannot be transparent, so it is laid on black; a .webm can")
            }
            Self::Frames(pattern, format) => {
                format.check_layout(layout)?;
                let next = pattern.path(timing.frames + 1);
                warn_if(next.exists(), &format!("older frames from {} on are left in place", next.display()))
            }
            Self::Apng => None,
        };
        Ok(())
    }

    pub fn create(
        &self,
        staged: StagedPath,
        metadata: &ImageMetadata,
        timing: FrameTiming,
        encoding: &VideoEncoding,
    ) -> Result<Box<dyn Sink>> {
        match self {
            Self::Frames(pattern, format) => {
                Ok(Box::new(frames::FrameSequenceWriter::new(pattern.clone(), *format, metadata)))
            }
            Self::Video(container) => Ok(Box::new(encode::VideoWriter::start(
                *container,
                staged,
                metadata.layout,
                timing,
                encoding,
            )?)),
            Self::Gif => encoded(staged, |out| gif::GifWriter::new(out, metadata.layout, timing)),
            Self::Apng => {
                let exact = [timing.rate[1], timing.rate[0]].map(|number| u16::try_from(number).ok());
                let near = [(6000.0 / timing.fps()).round() as u16, 6000];
                let delay = exact[0].zip(exact[1]).map_or(near, Into::into);
                encoded(staged, |out| {
                    PngWriter::new(out, metadata, Some(Playback { frames: timing.frames, delay }))
                })
            }
        }
    }
}

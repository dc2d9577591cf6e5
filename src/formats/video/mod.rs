//! Films: numbered frames, GIF, APNG and WebP by ourselves, and video through the user's `ffmpeg`.

mod animated;
mod color;
mod container;
mod decode;
mod encode;
mod ffmpeg;
mod filters;
mod footage;
mod frames;
mod gather;
mod gif;
mod matroska;
mod probe;
mod process;
mod quantize;
mod schedule;
mod webp;

use std::path::{Path, PathBuf};

pub(super) use animated::{first_gif_frame, is_animated};
pub(crate) use footage::{Footage, conformed};
pub(super) use frames::FramePattern;
pub(super) use process::end_children;
pub(crate) use schedule::{MAX_FRAMES, Pacing, Schedule};

use self::container::VideoContainer;
use self::gather::{FrameGatherer, RepeatedFrames, TimedFrames};
use self::probe::MediaFile;
use super::output::{StagedFile, StagedPath, extension};
use super::picture::png::{Playback, PngWriter};
use super::picture::{ImageFormat, ImageMetadata, PixelLayout, Sink, encoded};
use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::picture::PixelFormat;

/// The most pixels along a side of a GIF, a WebP or a video.
const MAX_SIDE: u32 = 16_384;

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
    Webp,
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
            ("webp", _) => Ok(Self::Webp),
            _ => Err(Error::Usage(format!(
                "cannot tell a film's format from the name {}; end it in .gif, .png (APNG), .webp, .mp4, .webm, .mov or \
                 .mkv, or for numbered frames name a folder/ or a pattern such as frame-%04d.png",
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
            Self::Gif | Self::Webp | Self::Video(_) => PixelFormat::Eight,
            Self::Apng => own,
        }
    }

    /// Fails now if the film could not be written to `path` later.
    pub fn check(&self, path: &Path) -> Result<()> {
        match self {
            Self::Frames(pattern, _) => pattern.check(),
            Self::Video(container) => container.codec(false).and_then(|_| StagedFile::check(path)),
            Self::Gif | Self::Apng | Self::Webp => StagedFile::check(path),
        }
    }

    /// The lengths of the frames in a format that rounds them, in its ticks.
    fn rounded_lengths(&self, schedule: &Schedule) -> Vec<u32> {
        match self {
            Self::Gif => schedule.rounded_lengths(100, gif::MIN_DELAY),
            _ => schedule.rounded_lengths(1000, webp::MIN_DELAY),
        }
    }

    /// Fails for a film that the format cannot hold, and warns of what it will lose or leave.
    pub fn review(
        &self,
        layout: PixelLayout,
        schedule: &Schedule,
        encoding: &VideoEncoding,
        progress: Progress,
    ) -> Result<()> {
        let warn_if = |is_so: bool, text: &str| is_so.then(|| progress.warn(text));
        let is_mute = encoding.sound.is_some() && !matches!(self, Self::Video(_));
        warn_if(is_mute, "this format has no sound; an .mp4, .webm, .mov or .mkv would keep it");
        let is_too_fast = || self.rounded_lengths(schedule).contains(&0);
        match self {
            Self::Gif | Self::Webp | Self::Video(_) if layout.size.iter().any(|&side| side > MAX_SIDE) => {
                return Err(Error::Usage(
                    "a GIF, a WebP or a video can have 16,384 pixels a side; write numbered frames".into(),
                ));
            }
            Self::Gif => {
                let hard =
                    "a GIF has no partial alpha, so each pixel is clear or opaque; a .png or a .webp has";
                warn_if(layout.has_alpha(), hard);
                warn_if(is_too_fast(), "a GIF plays at most 50 frames a second, so some are left out")
            }
            Self::Webp => {
                warn_if(is_too_fast(), "a WebP plays at most 90 frames a second, so some are left out")
            }
            Self::Video(container) => {
                if let Some(path) = &encoding.sound {
                    for codec in container.sound_plan(&MediaFile::probe(path)?)?.left_out {
                        let track = format!("the sound in {codec} of {}", path.display());
                        progress.warn(&format!("{track} is left out, since this ffmpeg cannot convert it"));
                    }
                }
                let codec = container.codec(layout.has_alpha())?;
                let is_odd = layout.size.iter().any(|side| side % 2 == 1);
                let is_padded = is_odd && codec.needs_even_sides(layout.has_alpha());
                warn_if(
                    is_padded,
                    "video needs an even width and height, so a black line of pixels is added",
                );
                let flat = "this video has no alpha and cannot be transparent, so it is laid on black; a .webm or a .mov can";
                warn_if(layout.has_alpha() && codec.with_alpha.is_none(), flat)
            }
            Self::Frames(pattern, format) => {
                format.check_layout(layout)?;
                let mut count = schedule.timing.frames;
                if schedule.is_uneven() {
                    schedule.tell_of_beat(progress.observer())?;
                    count = schedule.on_beat(schedule.timing.rate)?.0.timing.frames;
                }
                let flat = "a JPEG has no alpha, so the frames are laid on black; write PNGs";
                warn_if(layout.has_alpha() && *format == ImageFormat::Jpeg, flat);
                let next = pattern.path(count + 1);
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
        schedule: &Schedule,
        encoding: &VideoEncoding,
    ) -> Result<Box<dyn Sink>> {
        let (layout, gatherer) = (metadata.layout, FrameGatherer::new(metadata.layout.size[1]));
        match self {
            Self::Frames(pattern, format) => {
                let sink = Box::new(frames::FrameSequenceWriter::new(pattern.clone(), *format, metadata));
                if !schedule.is_uneven() {
                    return Ok(sink);
                }
                Ok(Box::new(RepeatedFrames {
                    sink,
                    gatherer,
                    picks: schedule.on_beat(schedule.timing.rate)?.1,
                }))
            }
            Self::Video(container) => {
                Ok(Box::new(encode::VideoWriter::start(*container, staged, layout, schedule, encoding)?))
            }
            Self::Gif => encoded(staged, |out| {
                let encoder = gif::GifWriter::new(out, layout, schedule)?;
                Ok(TimedFrames { encoder, gatherer, lengths: self.rounded_lengths(schedule) })
            }),
            Self::Webp => encoded(staged, |out| {
                let encoder = webp::WebpWriter::new(out, layout, schedule)?;
                Ok(TimedFrames { encoder, gatherer, lengths: self.rounded_lengths(schedule) })
            }),
            Self::Apng => {
                let delays =
                    (0..schedule.timing.frames).map(|frame| schedule.short_fraction(frame)).collect();
                let playback = Playback { delays, plays: schedule.pacing.plays.into() };
                encoded(staged, |out| PngWriter::new(out, metadata, Some(playback)))
            }
        }
    }
}

//! Reading a video, an animated picture or a sequence of pictures, one frame at a time.

use std::path::{Path, PathBuf};

use super::frames::FramePattern;
use super::schedule::Schedule;
use super::{animated, decode};
use crate::base::error::{Error, Result, invalid};
use crate::base::memory;
use crate::base::progress::Observer;
use crate::formats::detect::{FileKind, file_kind};
use crate::formats::filesystem::{is_hidden, note_input};
use crate::formats::part::FrameTiming;
use crate::formats::photo;
use crate::formats::picture::ImageFormat;
use crate::formats::volume::VolumeFormat;
use crate::picture::{Photo, PixelFormat, Tile};

/// The rate of pictures, which have none of their own.
const DEFAULT_FPS: f64 = 30.0;

/// The frames that reading holds at once: a canvas, what is drawn on it, and the result.
const HELD_FRAMES: u64 = 3;

pub(super) trait FrameReader: Send + Sync {
    /// A frame, from 0, that comes after those read before. It is wanted in `format`, and may come in another.
    fn read(&mut self, number: u32, format: PixelFormat, observer: &dyn Observer) -> Result<Photo>;
}

/// What a format's reader makes of its input.
pub(super) struct OpenedFilm {
    pub schedule: Schedule,
    pub template: Photo,
    pub has_sound: bool,
    pub reader: Box<dyn FrameReader>,
}

pub(crate) struct Footage {
    pub schedule: Schedule,
    /// The file that has the sound, if there is any.
    pub sound: Option<PathBuf>,
    /// Every frame's size, depth and channels. It has no pixels.
    pub template: Photo,
    files: Vec<PathBuf>,
    /// It is let go after the last frame, since Windows replaces no file that is open.
    reader: Option<Box<dyn FrameReader>>,
    /// On another beat than the reader's own, which of its frames each is.
    picks: Option<Vec<u32>>,
    /// The reader's last frame and its number, if it shows again.
    held: Option<(u32, Photo)>,
}

/// Fails for frames that are too large to read.
pub(super) fn check_frame_memory(size: [u32; 2], format: PixelFormat) -> Result<()> {
    Photo::check_size(size)?;
    memory::check(HELD_FRAMES * 4 * (Tile::whole(size).pixels() * format.words()) as u64, "a frame")
}

/// A folder's pictures, with `9.png` before `10.png`.
fn pictures_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = folder.read_dir().map_err(|cause| Error::reading(folder, cause))?;
    let mut files: Vec<PathBuf> = entries.filter_map(|entry| Some(entry.ok()?.path())).collect();
    let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    files.retain(|path| ImageFormat::of_name(path).is_some_and(ImageFormat::is_readable) && !is_hidden(path));
    files.sort_by_cached_key(|path| {
        (name(path).replace(|c: char| c.is_ascii_digit(), ""), name(path).len(), name(path))
    });
    Ok(files)
}

struct PictureSequence {
    files: Vec<PathBuf>,
    size: [u32; 2],
}

impl FrameReader for PictureSequence {
    fn read(&mut self, number: u32, _: PixelFormat, observer: &dyn Observer) -> Result<Photo> {
        let (path, [width, height]) = (&self.files[number as usize], self.size);
        let photo = photo::read(path, observer)?;
        if photo.pixels.size != self.size {
            return Err(invalid!(
                "{} is not {width}×{height}, as the first frame is; resize it",
                path.display()
            ));
        }
        Ok(photo)
    }
}

impl Footage {
    /// The footage that some inputs are, or `None` for one still picture. `fps` is the rate of
    /// pictures, and replaces a film's by leaving out or repeating frames.
    pub fn open(inputs: &[PathBuf], fps: Option<f64>, observer: &dyn Observer) -> Result<Option<Self>> {
        let files = match inputs {
            [one] => match (file_kind(one), FramePattern::numbered(one)) {
                (FileKind::Volume(VolumeFormat::Slices), _) if one.exists() => pictures_in(one)?,
                (FileKind::NumberedFrames, Some(pattern)) => pattern.files()?,
                (kind @ (FileKind::Video | FileKind::AnimatedPicture(_)), _) => {
                    let open = if kind == FileKind::Video { decode::open } else { animated::open };
                    let mut footage = Self::of(open(one, observer)?, inputs.to_vec());
                    fps.map_or(Ok(()), |fps| footage.put_on_beat(FrameTiming::rate_of(fps)))?;
                    return Ok(Some(footage));
                }
                _ => return Ok(None),
            },
            _ if let Some(video) = inputs.iter().find(|input| file_kind(input).is_footage()) => {
                return Err(Error::Usage(format!("{} is a film; warp it alone", video.display())));
            }
            _ => inputs.to_vec(),
        };
        let first =
            files.first().ok_or_else(|| invalid!("{} has no frames; check its name", inputs[0].display()))?;
        let mut template = photo::read(first, observer)?;
        template.pixels.words = Vec::new();
        let timing = FrameTiming {
            frames: files.len() as u32,
            rate: FrameTiming::rate_of(fps.unwrap_or(DEFAULT_FPS)),
        };
        let reader = Box::new(PictureSequence { files: files.clone(), size: template.pixels.size });
        Ok(Some(Self::of(OpenedFilm { schedule: timing.into(), template, has_sound: false, reader }, files)))
    }

    fn of(OpenedFilm { schedule, template, has_sound, reader }: OpenedFilm, files: Vec<PathBuf>) -> Self {
        files.iter().for_each(|file| note_input(file));
        let sound = has_sound.then(|| files[0].clone());
        Self { schedule, sound, template, files, reader: Some(reader), picks: None, held: None }
    }

    fn put_on_beat(&mut self, rate: [u32; 2]) -> Result<()> {
        let (schedule, picks) = self.schedule.on_beat(rate)?;
        (self.schedule, self.picks) = (schedule, Some(picks));
        Ok(())
    }

    /// Puts frames of uneven length on an even beat, for work in which time must run on while a frame is held.
    pub fn make_even(&mut self, observer: &dyn Observer) -> Result<()> {
        if self.schedule.is_uneven() {
            self.schedule.tell_of_beat(observer)?;
            self.put_on_beat(self.schedule.timing.rate)?;
        }
        Ok(())
    }

    /// The files that are read.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// A frame, from 0, that comes after those read before; in sRGB, and in `format`.
    pub fn frame(&mut self, number: u32, format: PixelFormat, observer: &dyn Observer) -> Result<Photo> {
        let pick = |number: u32| match &self.picks {
            Some(picks) => picks.get(number as usize).copied(),
            None => (number < self.schedule.timing.frames).then_some(number),
        };
        let (wanted, next) = (pick(number), pick(number + 1));
        let photo = match (self.held.take(), wanted.zip(self.reader.as_mut())) {
            (Some((held, photo)), _) if Some(held) == wanted => photo,
            (_, Some((wanted, reader))) => conformed(reader.read(wanted, format, observer)?, format),
            (_, None) => return Err(invalid!("{} has no frame {}", self.files[0].display(), number + 1)),
        };
        self.held = next.filter(|_| next == wanted).map(|again| (again, photo.clone()));
        self.reader.take_if(|_| next.is_none());
        Ok(photo)
    }
}

/// A frame as films hold it: in sRGB, and at the film's depth.
pub(crate) fn conformed(photo: Photo, format: PixelFormat) -> Photo {
    let photo = photo.in_srgb().unwrap_or(photo);
    if photo.pixels.format == format { photo } else { photo.converted(format) }
}

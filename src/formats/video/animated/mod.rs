//! Reading animated pictures: GIF, APNG and WebP. They need no ffmpeg, and play as they do in browsers.

mod apng;
mod canvas;
mod gif;
mod webp;

use std::io::{BufRead, BufReader, Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

pub(crate) use self::gif::first_frame as first_gif_frame;

use self::canvas::{Canvas, Patch};
use super::footage::{FrameReader, OpenedFilm, check_frame_memory};
use super::schedule::{FrameTimes, Schedule};
use crate::base::error::{Error, Result, invalid};
use crate::base::progress::Observer;
use crate::formats::decoder_panic::caught;
use crate::formats::detect::picture_input;
use crate::formats::filesystem::open_input;
use crate::formats::photo;
use crate::picture::{Photo, PixelFormat, Pixels};

/// Ticks a second. Hundredths, milliseconds and the usual rates of video are whole numbers of them.
const TIMESCALE: u32 = 3_600_000;

/// Browsers show a frame that states no length for a tenth of a second.
const DEFAULT_DELAY: [u32; 2] = [1, 10];

/// What a file says of all its frames.
struct Header {
    size: [u32; 2],
    format: PixelFormat,
    /// 0 is for ever.
    plays: u16,
    /// The seconds by which its writer may have rounded a frame's time.
    rounding: f64,
}

/// The frames of one format.
trait PatchDecoder: Send {
    fn next_patch(&mut self) -> Result<Option<Patch>>;
}

type FileInput = BufReader<std::fs::File>;
type Opened = (Header, Box<dyn PatchDecoder>);

fn damaged(cause: impl std::fmt::Display) -> Error {
    invalid!("{}", cause.to_string().trim())
}

#[derive(Clone, Copy)]
enum AnimationFormat {
    Gif,
    Apng,
    Webp,
}

impl AnimationFormat {
    fn of(input: &mut impl BufRead) -> Option<Self> {
        match input.fill_buf().ok()? {
            [b'G', b'I', b'F', ..] => Some(Self::Gif),
            [0x89, b'P', b'N', b'G', ..] => Some(Self::Apng),
            [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => Some(Self::Webp),
            _ => None,
        }
    }
}

/// Whether a picture has more than one frame. No pixel is decoded.
pub(crate) fn is_animated(input: impl Read + Seek) -> bool {
    let mut input = picture_input(input);
    match AnimationFormat::of(&mut input) {
        Some(AnimationFormat::Gif) => gif::has_several_frames(input),
        Some(AnimationFormat::Apng) => apng::has_several_frames(input),
        Some(AnimationFormat::Webp) => webp::has_several_frames(input),
        None => false,
    }
}

struct AnimationReader {
    path: PathBuf,
    header: Header,
    /// The lock only keeps footage `Sync`, which GIF's decoder is not.
    decoder: Mutex<Box<dyn PatchDecoder>>,
    canvas: Canvas,
    /// Every frame's channels and profile.
    template: Photo,
    /// The frames that have been drawn.
    drawn: u32,
}

impl AnimationReader {
    fn open(path: &Path, template: Photo) -> Result<Self> {
        let mut input = BufReader::new(open_input(path).map_err(|cause| Error::reading(path, cause))?);
        let opened = caught(path, || match AnimationFormat::of(&mut input) {
            Some(AnimationFormat::Gif) => gif::open(input),
            Some(AnimationFormat::Apng) => apng::open(input),
            Some(AnimationFormat::Webp) => webp::open(input),
            None => Err(damaged("it has no signature")),
        });
        let (header, decoder) = opened.map_err(|error| unreadable(path, error))?;
        check_frame_memory(header.size, PixelFormat::Sixteen)
            .map_err(|error| error.within(path.display()))?;
        let decoder = Mutex::new(decoder);
        Ok(Self {
            path: path.to_owned(),
            canvas: Canvas::new(header.size)?,
            header,
            decoder,
            template,
            drawn: 0,
        })
    }

    /// Draws the next frame, and returns its seconds as a fraction.
    fn advance(&mut self) -> Result<Option<[u32; 2]>> {
        let decoder = self.decoder.get_mut().unwrap_or_else(PoisonError::into_inner);
        let Some(patch) = caught(&self.path, || decoder.next_patch())? else { return Ok(None) };
        self.canvas.draw(&patch);
        self.drawn += 1;
        Ok(Some(if patch.delay[0] == 0 { DEFAULT_DELAY } else { patch.delay }))
    }
}

fn unreadable(path: &Path, error: Error) -> Error {
    match error {
        Error::Limit(_) => error.within(path.display()),
        _ => invalid!("{} is damaged or cut short ({error}); copy or save it again", path.display()),
    }
}

impl FrameReader for AnimationReader {
    fn read(&mut self, number: u32, _: PixelFormat, _: &dyn Observer) -> Result<Photo> {
        while self.drawn <= number {
            let delay = self.advance().and_then(|delay| delay.ok_or_else(|| damaged("a frame is missing")));
            delay.map_err(|error| unreadable(&self.path, error))?;
        }
        Ok(self.template.with_pixels(self.canvas.pixels(self.header.format)?))
    }
}

/// Only drawing every frame tells how many are sound, and whether any is transparent.
pub(super) fn open(path: &Path, observer: &dyn Observer) -> Result<OpenedFilm> {
    // The colours are stated as a still picture's are.
    let mut template = photo::read(path, &())?;
    template.pixels.words = Vec::new();
    let (mut survey, mut ends, mut has_alpha) =
        (AnimationReader::open(path, template.clone())?, Vec::<u64>::new(), false);
    loop {
        match survey.advance() {
            _ if observer.is_cancelled() => return Err(Error::Cancelled),
            Ok(Some([above, below])) => {
                let ticks = (f64::from(above) * f64::from(TIMESCALE) / f64::from(below)).round() as u64;
                ends.push(ends.last().unwrap_or(&0) + ticks);
                has_alpha = has_alpha || !survey.canvas.is_opaque();
            }
            Ok(None) if ends.is_empty() => return Err(invalid!("{} has no frames", path.display())),
            Ok(None) => break,
            Err(error) if ends.is_empty() || matches!(error, Error::Limit(_)) => {
                return Err(unreadable(path, error));
            }
            Err(error) => {
                let (name, last) = (path.display(), ends.len());
                observer.warning(&format!(
                    "{name} is damaged or cut short, and is read to frame {last}: {error}"
                ));
                break;
            }
        }
    }
    let Header { size, format, plays, rounding } = survey.header;
    drop(survey);
    let template = Photo { pixels: Pixels { size, format, words: Vec::new() }, has_alpha, ..template };
    let mut schedule = Schedule::of(FrameTimes { timescale: TIMESCALE, ends }, &[], rounding);
    schedule.pacing.plays = plays;
    let reader = Box::new(AnimationReader::open(path, template.clone())?);
    Ok(OpenedFilm { schedule, template, has_sound: false, reader })
}

//! Reading a video or a sequence of pictures, one frame at a time.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::ffmpeg::{self, ChildProcess, MediaStream};
use super::frames::FramePattern;
use crate::base::error::{Error, Result, invalid};
use crate::base::progress::Observer;
use crate::formats::detect::{FileKind, file_kind};
use crate::formats::filesystem::is_hidden;
use crate::formats::part::FrameTiming;
use crate::formats::photo;
use crate::formats::picture::ImageFormat;
use crate::formats::volume::VolumeFormat;
use crate::picture::{Photo, PixelFormat, Pixels};

/// The rate of pictures, which have none of their own.
const DEFAULT_FPS: f64 = 30.0;

enum FrameSource {
    Files(Vec<PathBuf>),
    /// The decoder starts with the first frame that is asked for.
    Video {
        path: PathBuf,
        decoder: Box<Command>,
        process: Option<ChildProcess>,
    },
}

pub(crate) struct Footage {
    pub timing: FrameTiming,
    /// The file that has the sound, if there is any.
    pub sound: Option<PathBuf>,
    /// Every frame's size, depth and channels. It has no pixels.
    pub template: Photo,
    frames: FrameSource,
    next: u32,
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

fn ratio(text: &str) -> Option<[u32; 2]> {
    let (above, below) = text.split_once(['/', ':'])?;
    Some([above.parse().ok()?, below.parse().ok()?]).filter(|ratio| !ratio.contains(&0))
}

fn quotient([above, below]: [u32; 2]) -> f64 {
    f64::from(above) / f64::from(below)
}

impl MediaStream {
    /// The size as it is shown: upright, and in square pixels.
    fn shown_size(&self) -> [u32; 2] {
        let width =
            (f64::from(self.width) * ratio(&self.sample_aspect_ratio).map_or(1.0, quotient)).round() as u32;
        let is_on_its_side =
            self.side_data_list.iter().any(|data| (data.rotation.abs() % 180.0 - 90.0).abs() < 1.0);
        if is_on_its_side { [self.height, width] } else { [width, self.height] }
    }

    /// The nominal rate, unless the frames come so unevenly that their mean rate is another.
    fn rate(&self) -> Option<[u32; 2]> {
        match [&self.r_frame_rate, &self.avg_frame_rate].map(|rate| ratio(rate)) {
            [Some(nominal), Some(mean)] if (quotient(mean) / quotient(nominal) - 1.0).abs() > 0.02 => {
                Some(mean)
            }
            [nominal, mean] => nominal.or(mean),
        }
    }
}

impl Footage {
    /// The footage that some inputs are, or `None` for one still picture. `fps` is the rate of
    /// pictures, and replaces a video's by leaving out or repeating frames.
    pub fn open(inputs: &[PathBuf], fps: Option<f64>, observer: &dyn Observer) -> Result<Option<Self>> {
        let files = match inputs {
            [one] => match (file_kind(one), FramePattern::numbered(one)) {
                (FileKind::Volume(VolumeFormat::Slices), _) if one.exists() => pictures_in(one)?,
                (FileKind::NumberedFrames, Some(pattern)) => pattern.files()?,
                (FileKind::Video | FileKind::AnimatedPicture(_), _) => {
                    return Self::video(one, fps, observer).map(Some);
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
        Ok(Some(Self { timing, sound: None, template, frames: FrameSource::Files(files), next: 0 }))
    }

    fn video(path: &Path, fps: Option<f64>, observer: &dyn Observer) -> Result<Self> {
        let (streams, name) = (ffmpeg::probe(path)?, path.display());
        let stream = streams.iter().find(|stream| stream.codec_type == "video");
        let stream = stream.ok_or_else(|| invalid!("{name} has no pictures in it"))?;
        let (size, rate) = (stream.shown_size(), fps.map(FrameTiming::rate_of).or(stream.rate()));
        let rate = rate.ok_or_else(|| invalid!("{name} states no frame rate; give ‘fps’"))?;
        Photo::check_size(size).map_err(|error| error.within(&name))?;
        // Frames that come unevenly are put on an even beat, which keeps them in step with the sound.
        let decoder = |options: &str| {
            let mut command = ffmpeg::command("ffmpeg");
            ffmpeg::add_input(&mut command, path).args(["-map", "0:v:0", "-vsync", "cfr", "-r"]);
            command.arg(format!("{}/{}", rate[0], rate[1])).args(options.split(' '));
            command
        };
        // Only decoding tells how many frames there are. It finds damage before any work, too.
        let (report, ended) =
            ChildProcess::output(&mut decoder("-f null -progress pipe:1 -stats_period 60 -"))?;
        let complaints = ended.map_err(|cause| invalid!("{name} cannot be decoded ({cause})"))?;
        if !complaints.is_empty() {
            observer.warning(&format!(
                "{name} is damaged or cut short, and is read as far as it can be: {complaints}"
            ));
        }
        let frames = report.lines().rev().find_map(|line| line.strip_prefix("frame=")?.trim().parse().ok());
        let frames = frames.filter(|&frames| frames > 0).ok_or_else(|| invalid!("{name} has no frames"))?;
        let has = |marks: &[&str]| marks.iter().any(|mark| stream.pix_fmt.contains(mark));
        let is_deep = has(&["10le", "10be", "12le", "12be", "16le", "16be", "48", "64"]);
        let (format, raw) =
            if is_deep { (PixelFormat::Sixteen, "rgba64le") } else { (PixelFormat::Eight, "rgba") };
        // Players take unmarked video of this size for high definition.
        let is_unmarked = stream.color_space.as_ref().is_none_or(|space| space == "unknown");
        let matrix = if is_unmarked && stream.height > 576 { "bt709" } else { "auto" };
        let scale = format!(
            "scale={}:{}:in_color_matrix={matrix}:flags=bicubic+accurate_rnd+full_chroma_int",
            size[0], size[1]
        );
        let decoder = Box::new(decoder(&format!("-vf {scale} -pix_fmt {raw} -f rawvideo pipe:1")));
        let has_alpha = has(&["yuva", "rgba", "bgra", "argb", "abgr", "gbrap", "ya8", "ya16"]);
        Ok(Self {
            timing: FrameTiming { frames, rate },
            sound: streams.iter().any(|stream| stream.codec_type == "audio").then(|| path.to_owned()),
            template: Photo {
                pixels: Pixels { size, format, words: Vec::new() },
                has_color: true,
                has_alpha,
                profile: None,
            },
            frames: FrameSource::Video { path: path.to_owned(), decoder, process: None },
            next: 0,
        })
    }

    /// The files that are read.
    pub fn files(&self) -> &[PathBuf] {
        match &self.frames {
            FrameSource::Files(files) => files,
            FrameSource::Video { path, .. } => std::slice::from_ref(path),
        }
    }

    /// A frame, from 0, that comes after those read before.
    pub fn frame(&mut self, number: u32, observer: &dyn Observer) -> Result<Photo> {
        let Pixels { size, format, .. } = self.template.pixels;
        let skipped = number - std::mem::replace(&mut self.next, number + 1);
        match &mut self.frames {
            FrameSource::Files(files) => {
                let (path, [width, height]) = (&files[number as usize], size);
                let photo = photo::read(path, observer)?;
                if photo.pixels.size != size {
                    return Err(invalid!(
                        "{} is not {width}×{height}, as the first frame is; resize it",
                        path.display()
                    ));
                }
                Ok(if photo.pixels.format == format { photo } else { photo.converted(format) })
            }
            FrameSource::Video { path, decoder, process: running } => {
                let mut process = running.take().map_or_else(|| ChildProcess::start(decoder), Ok)?;
                let mut pixels = Pixels::new(size, format)?;
                let mut read =
                    |pipe: &mut dyn Read| pipe.read_exact(bytemuck::cast_slice_mut(&mut pixels.words));
                if !process
                    .child
                    .stdout
                    .as_mut()
                    .is_some_and(|pipe| (0..=skipped).all(|_| read(pipe).is_ok()))
                {
                    let cause = process.finish().unwrap_or_else(|cause| cause);
                    return Err(invalid!("{} ends before frame {} ({cause})", path.display(), number + 1));
                }
                // It ends with the last frame, since Windows replaces no file that ffmpeg has open.
                *running = (self.next < self.timing.frames).then_some(process);
                pixels.words.iter_mut().for_each(|word| *word = u32::from_le(*word));
                Ok(self.template.with_pixels(pixels))
            }
        }
    }
}

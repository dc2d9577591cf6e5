//! Reading video: raw frames through a pipe from `ffmpeg`, each once and with its own time.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::color::ColorConversion;
use super::ffmpeg::{self, Ffmpeg};
use super::footage::{FrameReader, OpenedFilm, check_frame_memory};
use super::probe::{MediaFile, MediaStream, ratio};
use super::process::ChildProcess;
use super::schedule::{FrameTimes, Schedule};
use crate::base::error::{Error, Result, invalid};
use crate::base::progress::Observer;
use crate::picture::{Photo, PixelFormat, Pixels};

/// Matroska rounds times to milliseconds, and what is made from it keeps them so.
const ROUNDING: f64 = 0.001_01;

/// One stream of pictures, and how ffmpeg is to decode it.
struct Track<'a> {
    ffmpeg: Ffmpeg,
    file: &'a MediaFile,
    stream: &'a MediaStream,
    /// Where ffmpeg's own choice will not do.
    decoder: Option<&'static str>,
}

impl<'a> Track<'a> {
    /// The first film in a file. What is left out is named.
    fn choose(ffmpeg: Ffmpeg, file: &'a MediaFile, warn: &dyn Fn(&str)) -> Result<Self> {
        let is_still = |stream: &&MediaStream| stream.nb_frames == "1";
        let stream = file.streams_of("video").min_by_key(is_still);
        let stream = stream.ok_or_else(|| invalid!("{} has no pictures in it", file.path.display()))?;
        if stream.pix_fmt.is_empty() && !ffmpeg.decodes(&stream.codec_name)? {
            let (name, codec) = (file.path.display(), stream.codec());
            return Err(invalid!(
                "{name} is in {codec}, which this ffmpeg cannot decode; install a fuller one"
            ));
        }
        if file.streams_of("video").filter(|stream| !is_still(stream)).count() > 1 {
            warn("has several video tracks, of which only the first is read");
        }
        if file.streams_of("subtitle").next().is_some() {
            warn("has subtitles, which are left out");
        }
        let mut decoder = match &stream.codec_name[..] {
            "vp8" if stream.has_side_alpha() => Some("libvpx"),
            "vp9" if stream.has_side_alpha() => Some("libvpx-vp9"),
            _ => None,
        };
        if let Some(name) = decoder
            && !ffmpeg.has_decoder(name)?
        {
            warn(&format!("has alpha, which is lost, since this ffmpeg lacks {name}; install a fuller one"));
            decoder = None;
        }
        Ok(Self { ffmpeg, file, stream, decoder })
    }

    fn command(&self, filters: &str) -> Command {
        let mut command = ffmpeg::command("ffmpeg");
        command.arg("-noautorotate").args(self.decoder.iter().flat_map(|decoder| ["-c:v", decoder]));
        ffmpeg::add_input(&mut command, &self.file.path).arg("-map").arg(format!("0:{}", self.stream.index));
        command.args(self.ffmpeg.passthrough(self.stream.time_base()[1])).args(["-vf", filters]);
        command
    }

    /// The tick at which each frame starts. Only decoding tells, and it finds damage before any work, too.
    fn starts(&self, observer: &dyn Observer) -> Result<Vec<i64>> {
        let (name, mut starts) = (self.file.path.display(), Vec::<i64>::new());
        let mut command = self.command(self.stream.deinterlacer().unwrap_or("null"));
        command.args(["-c:v", "wrapped_avframe", "-flush_packets", "1", "-f", "framecrc", "pipe:1"]);
        self.file.share_clock(&mut command, 0);
        let millisecond = i64::from(self.stream.time_base()[1].div_ceil(1000));
        let outcome = ChildProcess::each_line(&mut command, |line| {
            // The stream, the time of decoding, and the time of showing. A frame that is out of turn follows at once.
            if let Some(Ok(time)) = line.split(',').nth(2).map(|time| time.trim().parse()) {
                let last = starts.last().filter(|&&last| time <= last);
                starts.push(last.map_or(time, |last| last.saturating_add(millisecond)));
            }
            if observer.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
        })?;
        let complaints = outcome.map_err(|cause| invalid!("{name} cannot be decoded ({cause})"))?;
        if starts.is_empty() {
            return Err(invalid!("{name} has no frames"));
        } else if !complaints.is_empty() {
            observer.warning(&format!(
                "{name} is damaged or cut short, and is read as far as it can be: {complaints}"
            ));
        }
        Ok(starts)
    }

    /// The ticks of the last frame, which starts `start` ticks after the first, if the file states them.
    fn last_length(&self, start: u64, frames: usize) -> Result<Option<u64>> {
        let ticks = |count: u64| count.saturating_mul(self.stream.time_base()[0].into());
        // In MP4 a packet's duration is that of its decoding, and the track's that of its edit list. If not all of
        // its frames are shown, the edit may have cut into the first, or the file is cut short.
        let is_whole = self.file.is_mov() && self.stream.nb_frames.parse() == Ok(frames);
        let duration = self.stream.duration_ts.and_then(|duration| u64::try_from(duration).ok());
        match duration.map(ticks).filter(|&duration| is_whole && duration > start) {
            Some(duration) => Ok(Some(duration - start)),
            None => Ok(self.file.last_duration(self.stream)?.map(ticks)),
        }
    }

    fn schedule(&self, observer: &dyn Observer) -> Result<Schedule> {
        let (starts, timescale) = (self.starts(observer)?, self.stream.time_base()[1]);
        let mut ends: Vec<u64> = starts[1..].iter().map(|start| start.abs_diff(starts[0])).collect();
        let stated = [&self.stream.r_frame_rate, &self.stream.avg_frame_rate];
        let stated: Vec<[u32; 2]> = stated.into_iter().filter_map(|rate| ratio(rate)).collect();
        let last = ends.last().copied().unwrap_or(0);
        let mean = last.checked_div(ends.len() as u64).unwrap_or_else(|| {
            let [frames, seconds] = stated.first().map_or([25, 1], |rate| rate.map(u64::from));
            u64::from(timescale) * seconds / frames
        });
        ends.push(last.saturating_add(self.last_length(last, starts.len())?.unwrap_or(mean).max(1)));
        let mut schedule = Schedule::of(FrameTimes { timescale, ends }, &stated, ROUNDING);
        if self.file.streams_of("audio").next().is_some() {
            schedule.pacing.lead = (starts[0] as f64 * 1e6 / f64::from(timescale)).round() as u64;
        }
        Ok(schedule)
    }
}

struct VideoReader {
    path: PathBuf,
    command: Command,
    /// It starts with the first frame that is asked for.
    process: Option<ChildProcess>,
    /// Of the frames in the pipe.
    template: Photo,
    conversion: Option<ColorConversion>,
    next: u32,
    frames: u32,
}

impl FrameReader for VideoReader {
    fn read(&mut self, number: u32, format: PixelFormat, _: &dyn Observer) -> Result<Photo> {
        let mut process = self.process.take().map_or_else(|| ChildProcess::start(&mut self.command), Ok)?;
        let mut pixels = Pixels::new(self.template.pixels.size, self.template.pixels.format)?;
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut pixels.words);
        let pipe = process.stdout.as_mut();
        if !pipe.is_some_and(|pipe| (self.next..=number).all(|_| pipe.read_exact(bytes).is_ok())) {
            let cause = process.finish().unwrap_or_else(|cause| cause);
            return Err(invalid!("{} ends before frame {} ({cause})", self.path.display(), number + 1));
        }
        self.next = number + 1;
        // It ends with the last frame, since Windows replaces no file that ffmpeg has open.
        self.process = (self.next < self.frames).then_some(process);
        pixels.words.iter_mut().for_each(|word| *word = u32::from_le(*word));
        Ok(self.template.with_pixels(match &self.conversion {
            Some(conversion) => conversion.apply(&pixels, format)?,
            None => pixels,
        }))
    }
}

pub(super) fn open(path: &Path, observer: &dyn Observer) -> Result<OpenedFilm> {
    let warn = |text: &str| observer.warning(&format!("{} {text}", path.display()));
    let (ffmpeg, file) = (Ffmpeg::find()?, MediaFile::probe(path)?);
    let track = Track::choose(ffmpeg, &file, &warn)?;
    let (conversion, is_deep) = (ColorConversion::of(track.stream, &warn), file.is_deep(track.stream));
    let (piped, raw) = match is_deep || conversion.is_some() {
        true => (PixelFormat::Sixteen, "rgba64le"),
        false => (PixelFormat::Eight, "rgba"),
    };
    let (filters, size) = track.stream.filters(raw);
    check_frame_memory(size, piped).map_err(|error| error.within(path.display()))?;
    let (schedule, mut command) = (track.schedule(observer)?, track.command(&filters));
    command.args(["-pix_fmt", raw, "-f", "rawvideo", "pipe:1"]);
    if track.stream.is_interlaced {
        observer.note(&format!("{} is interlaced, so each pair of fields becomes one frame", path.display()));
    }
    let template = |format| Photo {
        pixels: Pixels { size, format, words: Vec::new() },
        has_color: true,
        has_alpha: track.decoder.is_some() || file.has_alpha(track.stream),
        profile: None,
    };
    Ok(OpenedFilm {
        template: template(if is_deep { PixelFormat::Sixteen } else { PixelFormat::Eight }),
        has_sound: file.streams_of("audio").next().is_some(),
        reader: Box::new(VideoReader {
            path: path.to_owned(),
            command,
            process: None,
            template: template(piped),
            conversion,
            next: 0,
            frames: schedule.timing.frames,
        }),
        schedule,
    })
}

//! Writing video: raw frames through a pipe to `ffmpeg`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::Stdio;

use super::container::VideoContainer;
use super::ffmpeg::{self, Ffmpeg};
use super::gather::FrameGatherer;
use super::probe::MediaFile;
use super::process::ChildProcess;
use super::schedule::Schedule;
use super::{VideoEncoding, matroska};
use crate::base::error::{Error, Result};
use crate::formats::output::{StagedFile, StagedPath};
use crate::formats::picture::{PixelLayout, SampleType, Sink, Strip};

const EVEN_SIDES: &str = "pad=ceil(iw/2)*2:ceil(ih/2)*2,";

/// The pixels are converted as high-definition video's are, and tagged so. New versions of ffmpeg take the tags
/// from the frames, and old ones from the options.
const TO_BT709: &str = "scale=out_color_matrix=bt709:out_range=tv:flags=accurate_rnd";
const FRAME_TAGS: &str = "setparams=colorspace=bt709:color_primaries=bt709:color_trc=bt709:range=tv";
const COLOR_TAGS: &str = "-colorspace bt709 -color_primaries bt709 -color_trc bt709 -color_range tv";

/// Ticks a second of uneven frames, which MPEG-4 holds in 16 bits.
const TIMESCALE: u32 = 60_000;

/// When the frames start, where a rate cannot say so.
struct Timestamps {
    schedule: Schedule,
    /// The seconds that ffmpeg takes the last frame to last, since old versions carry no lengths through an encoder.
    last_length: f64,
    /// For a last frame that is held for longer, when a copy of it starts.
    closing: Option<f64>,
}

impl Timestamps {
    fn of(schedule: &Schedule) -> Self {
        let (usual, end) = (schedule.usual_length(), schedule.seconds());
        let last = end - schedule.start(schedule.timing.frames - 1);
        let closing = (last > 1.5 * usual).then_some(end - usual);
        Self {
            schedule: schedule.clone(),
            last_length: if closing.is_some() { usual } else { last },
            closing,
        }
    }

    /// Even frames are whole numbers of ticks.
    fn timescale(&self) -> u32 {
        let own = self.schedule.timescale();
        if self.schedule.is_uneven() || own > TIMESCALE { TIMESCALE } else { TIMESCALE / own * own }
    }
}

pub(super) struct VideoWriter {
    /// It is ended before its temporary file is removed.
    ffmpeg: ChildProcess,
    output: StagedFile,
    target: PathBuf,
    /// Of the frames in the pipe.
    layout: PixelLayout,
    timestamps: Option<(Timestamps, FrameGatherer)>,
}

impl VideoWriter {
    pub fn start(
        container: VideoContainer,
        staged: StagedPath,
        layout: PixelLayout,
        schedule: &Schedule,
        encoding: &VideoEncoding,
    ) -> Result<Self> {
        let (output, codec) = (StagedFile::of(staged)?, container.codec(layout.has_alpha())?);
        let has_alpha = layout.has_alpha() && codec.with_alpha.is_some();
        let layout =
            PixelLayout { size: layout.size, channels: 3 + u8::from(has_alpha), sample: SampleType::U8 };
        let sound = encoding.sound.as_deref().map(MediaFile::probe).transpose()?;
        let lead = sound.as_ref().map_or(0, |_| schedule.pacing.lead);
        let timestamps = (schedule.is_uneven() || lead > 0).then(|| Timestamps::of(schedule));

        let mut command = ffmpeg::command("ffmpeg");
        let ([width, height], [frames, seconds]) = (layout.size, schedule.timing.rate);
        let raw = if has_alpha { "rgba" } else { "rgb24" };
        let input = match timestamps {
            Some(_) => format!("-itsoffset {lead}us -probesize 32 -f matroska"),
            None => format!("-f rawvideo -pix_fmt {raw} -s {width}x{height} -r {frames}/{seconds}"),
        };
        command.arg("-y").args(input.split(' ')).args(["-i", "pipe:0"]);
        if let Some(sound) = &sound {
            ffmpeg::add_input(&mut command, &sound.path).args(["-map", "0:v"]);
            command.args(container.sound_plan(sound)?.options);
        }
        if let Some(timestamps) = &timestamps {
            command.args(Ffmpeg::find()?.passthrough(timestamps.timescale()));
        }
        // With frames stored out of order, an MP4 of uneven ones states a wrong length, and old versions move
        // Matroska's clock in the middle of the first frames.
        let is_moved = container == VideoContainer::Mkv && sound.is_some() && Ffmpeg::find()?.is_before_5_1();
        if schedule.is_uneven() || is_moved {
            command.args(["-bf", "0"]);
        }
        let (pad, stored) =
            (if codec.needs_even_sides(has_alpha) { EVEN_SIDES } else { "" }, codec.pixels(has_alpha));
        command.arg("-vf").arg(format!("{pad}{TO_BT709},format={stored},{FRAME_TAGS}"));
        command.args(COLOR_TAGS.split(' ')).args(["-c:v", codec.encoder]).args(codec.options.split(' '));
        if let Some(crf) = codec.crf {
            command.arg("-crf").arg(encoding.crf.unwrap_or(crf).to_string());
        }
        // With no date or random identifier in it, the same frames give the same file.
        command.args(["-fflags", "+bitexact"]).args(container.options().split(' '));
        command.arg(ffmpeg::file_argument(output.path())).stdin(Stdio::piped()).stdout(Stdio::null());
        sound.inspect(|sound| sound.share_clock(&mut command, 1));
        Ok(Self {
            ffmpeg: ChildProcess::start(&mut command)?,
            output,
            target: staged.target.to_owned(),
            layout,
            timestamps: timestamps.map(|timestamps| (timestamps, FrameGatherer::new(height))),
        })
    }

    fn failure(&self, cause: String) -> Error {
        Error::writing(&self.target, io::Error::other(cause))
    }

    fn write(&mut self, strips: Vec<Strip>) -> io::Result<()> {
        let (pipe, layout) = (self.ffmpeg.stdin.as_mut().ok_or(io::ErrorKind::BrokenPipe)?, self.layout);
        let Some((Timestamps { schedule, last_length, closing }, gatherer)) = &mut self.timestamps else {
            return write_pixels(pipe, &strips, layout);
        };
        for (number, frame) in gatherer.add(strips) {
            if number == 0 {
                pipe.write_all(&matroska::header(layout.size, layout.has_alpha(), *last_length))?;
            }
            let again = closing.filter(|_| number + 1 == schedule.timing.frames);
            for start in [schedule.start(number)].into_iter().chain(again) {
                pipe.write_all(&matroska::frame_header(start, layout.bytes()))?;
                write_pixels(pipe, &frame, layout)?;
            }
        }
        Ok(())
    }
}

fn write_pixels(pipe: &mut impl Write, strips: &[Strip], layout: PixelLayout) -> io::Result<()> {
    let on_black = |[red, green, blue, alpha]: [u8; 4]| {
        [red, green, blue].map(|level| ((u16::from(level) * u16::from(alpha) + 127) / 255) as u8)
    };
    strips.iter().try_for_each(|strip| match (strip.layout.channels, strip.layout.sample) {
        own if own == (layout.channels, layout.sample) => pipe.write_all(strip.bytes()),
        _ if layout.has_alpha() => pipe.write_all(strip.rgba8().collect::<Vec<_>>().as_flattened()),
        _ => pipe.write_all(strip.rgba8().map(on_black).collect::<Vec<_>>().as_flattened()),
    })
}

impl Sink for VideoWriter {
    fn put(&mut self, strips: Vec<Strip>) -> Result<()> {
        self.write(strips).map_err(|cause| {
            // A broken pipe says less than ffmpeg does.
            let cause = self.ffmpeg.finish().err().unwrap_or(cause.to_string());
            self.failure(cause)
        })
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        // Some versions end well although the disk filled up.
        match self.ffmpeg.finish() {
            Ok(said) if said.contains("Error writing") || said.contains("No space") => {
                Err(self.failure(said))
            }
            Ok(_) => self.output.finish(),
            Err(cause) => Err(self.failure(cause)),
        }
    }
}

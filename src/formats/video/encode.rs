//! Writing video: raw frames through a pipe to `ffmpeg`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::Stdio;

use super::VideoEncoding;
use super::ffmpeg::{self, ChildProcess};
use crate::base::error::{Error, Result};
use crate::formats::output::{StagedFile, StagedPath, extension};
use crate::formats::part::FrameTiming;
use crate::formats::picture::{PixelLayout, SampleType, Sink, Strip};

/// An encoder of ffmpeg's, its options, and its default rate factor if it takes one.
#[derive(Clone, Copy)]
pub(super) struct VideoCodec(&'static str, &'static str, Option<u8>);

/// The best first, since some builds of ffmpeg lack it.
const H264: [VideoCodec; 3] = [
    VideoCodec("libx264", "-preset medium", Some(16)),
    VideoCodec("libopenh264", "-b:v 20M", None),
    VideoCodec("mpeg4", "-q:v 2", None),
];
const VPX: [VideoCodec; 2] = [
    VideoCodec("libvpx-vp9", "-b:v 0 -row-mt 1 -cpu-used 4", Some(24)),
    VideoCodec("libvpx", "-b:v 20M -auto-alt-ref 0", Some(8)),
];

/// The pixels are converted as high-definition video's are, and tagged so.
const FILTERS: &str =
    "pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709:out_range=tv:flags=accurate_rnd";
const COLOR_TAGS: &str = "-colorspace bt709 -color_primaries bt709 -color_trc bt709 -color_range tv";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum VideoContainer {
    Mp4,
    Mov,
    Mkv,
    Webm,
}

impl VideoContainer {
    pub(super) fn of(path: &Path) -> Option<Self> {
        match &extension(path)[..] {
            "mp4" | "m4v" => Some(Self::Mp4),
            "mov" => Some(Self::Mov),
            "mkv" => Some(Self::Mkv),
            "webm" => Some(Self::Webm),
            _ => None,
        }
    }

    /// The best encoder that the user's ffmpeg has.
    pub(super) fn codec(self) -> Result<VideoCodec> {
        let codecs = if self == Self::Webm { &VPX[..] } else { &H264 };
        let (listed, _) = ChildProcess::output(ffmpeg::command("ffmpeg").arg("-encoders"))?;
        let found = codecs.iter().find(|codec| listed.split_whitespace().any(|word| word == codec.0));
        found.copied().ok_or_else(|| {
            let cause = format!(
                "it has no encoder {}; install a fuller ffmpeg, or write another format",
                codecs[0].0
            );
            Error::Io { action: "run", path: "ffmpeg".into(), source: io::Error::other(cause) }
        })
    }

    /// Sound is copied as it is where the container can hold it.
    fn sound_options(self, sound: &Path) -> Result<&'static str> {
        let (holds, encoder): (&[&str], _) = match self {
            Self::Mkv => return Ok("-c:a copy"),
            Self::Webm => (&["opus", "vorbis"], "-c:a libopus -b:a 192k"),
            Self::Mp4 | Self::Mov => (&["aac", "mp3", "ac3", "eac3", "alac"], "-c:a aac -b:a 256k"),
        };
        let streams = ffmpeg::probe(sound)?;
        let mut sounds = streams.iter().filter(|stream| stream.codec_type == "audio");
        Ok(if sounds.all(|stream| holds.contains(&&stream.codec_name[..])) { "-c:a copy" } else { encoder })
    }

    fn options(self) -> &'static str {
        match self {
            Self::Mp4 => "-movflags +faststart -f mp4",
            Self::Mov => "-movflags +faststart -f mov",
            Self::Mkv => "-f matroska",
            Self::Webm => "-f webm",
        }
    }
}

pub(super) struct VideoWriter {
    /// It is ended before its temporary file is removed.
    ffmpeg: ChildProcess,
    output: StagedFile,
    target: PathBuf,
    keeps_alpha: bool,
}

impl VideoWriter {
    pub fn start(
        container: VideoContainer,
        staged: StagedPath,
        layout: PixelLayout,
        timing: FrameTiming,
        encoding: &VideoEncoding,
    ) -> Result<Self> {
        let (output, VideoCodec(codec, tuning, crf)) = (StagedFile::of(staged)?, container.codec()?);
        let keeps_alpha = layout.has_alpha() && container == VideoContainer::Webm;
        let (raw, stored) = if keeps_alpha { ("rgba", "yuva420p") } else { ("rgb24", "yuv420p") };
        let ([width, height], [frames, seconds]) = (layout.size, timing.rate);
        let mut command = ffmpeg::command("ffmpeg");
        command.args(
            format!("-y -f rawvideo -pix_fmt {raw} -s {width}x{height} -r {frames}/{seconds} -i pipe:0")
                .split(' '),
        );
        if let Some(sound) = &encoding.sound {
            ffmpeg::add_input(&mut command, sound).args(["-map", "0:v", "-map", "1:a?"]);
            command.args(container.sound_options(sound)?.split(' '));
        }
        command
            .args(format!("-vf {FILTERS} -pix_fmt {stored} {COLOR_TAGS} -c:v {codec} {tuning}").split(' '));
        if let Some(crf) = crf {
            command.arg("-crf").arg(encoding.crf.unwrap_or(crf).to_string());
        }
        // With no date or random identifier in it, the same frames give the same file.
        command.args(["-fflags", "+bitexact"]).args(container.options().split(' '));
        command.arg(ffmpeg::file_argument(output.path())).stdin(Stdio::piped()).stdout(Stdio::null());
        Ok(Self {
            ffmpeg: ChildProcess::start(&mut command)?,
            output,
            target: staged.target.to_owned(),
            keeps_alpha,
        })
    }

    fn failure(&self, cause: String) -> Error {
        Error::writing(&self.target, io::Error::other(cause))
    }

    fn write(&mut self, strip: &Strip) -> io::Result<()> {
        let pipe = self.ffmpeg.child.stdin.as_mut().ok_or(io::ErrorKind::BrokenPipe)?;
        let on_black = |[red, green, blue, alpha]: [u8; 4]| {
            [red, green, blue].map(|level| ((u16::from(level) * u16::from(alpha) + 127) / 255) as u8)
        };
        match (strip.layout.channels, strip.layout.sample) {
            (3, SampleType::U8) => pipe.write_all(strip.bytes()),
            _ if self.keeps_alpha => pipe.write_all(strip.rgba8().collect::<Vec<_>>().as_flattened()),
            _ => pipe.write_all(strip.rgba8().map(on_black).collect::<Vec<_>>().as_flattened()),
        }
    }
}

impl Sink for VideoWriter {
    fn put(&mut self, strips: Vec<Strip>) -> Result<()> {
        strips.iter().try_for_each(|strip| self.write(strip)).map_err(|cause| {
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

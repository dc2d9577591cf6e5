//! The containers that video is written in, and the codecs for each that the user's ffmpeg has.

use std::path::Path;

use super::ffmpeg::{self, Ffmpeg};
use super::probe::{MediaFile, MediaStream};
use crate::base::error::Result;
use crate::formats::output::extension;

#[derive(Clone, Copy)]
pub(super) struct VideoCodec {
    pub encoder: &'static str,
    pub options: &'static str,
    /// Its default rate factor, if it takes one.
    pub crf: Option<u8>,
    /// ffmpeg's format of its pixels with alpha, if it holds alpha.
    pub with_alpha: Option<&'static str>,
}

impl VideoCodec {
    /// ffmpeg's format of the pixels that it stores.
    pub fn pixels(self, has_alpha: bool) -> &'static str {
        self.with_alpha.filter(|_| has_alpha).unwrap_or("yuv420p")
    }

    pub fn needs_even_sides(self, has_alpha: bool) -> bool {
        self.pixels(has_alpha).contains("420")
    }
}

/// The best first, since some builds of ffmpeg lack it.
const H264: [VideoCodec; 3] = [
    VideoCodec { encoder: "libx264", options: "-preset medium", crf: Some(16), with_alpha: None },
    VideoCodec { encoder: "libopenh264", options: "-b:v 20M", crf: None, with_alpha: None },
    VideoCodec { encoder: "mpeg4", options: "-q:v 2", crf: None, with_alpha: None },
];
const VPX: [VideoCodec; 2] = [
    VideoCodec {
        encoder: "libvpx-vp9",
        options: "-b:v 0 -row-mt 1 -cpu-used 4",
        crf: Some(24),
        with_alpha: Some("yuva420p"),
    },
    VideoCodec {
        encoder: "libvpx",
        options: "-b:v 20M -auto-alt-ref 0",
        crf: Some(8),
        with_alpha: Some("yuva420p"),
    },
];
const PRORES: VideoCodec = VideoCodec {
    encoder: "prores_ks",
    options: "-profile:v 4444",
    crf: None,
    with_alpha: Some("yuva444p10le"),
};
const FFV1: VideoCodec =
    VideoCodec { encoder: "ffv1", options: "-g 1", crf: None, with_alpha: Some("yuva444p") };

/// An encoder of sound, the channel layouts that it takes if not all, and its other options.
type SoundCodec = (&'static str, Option<&'static str>, &'static [[&'static str; 2]]);

const AAC: [SoundCodec; 1] = [("aac", None, &[["-b", "256k"]])];
const FLAC: [SoundCodec; 1] = [("flac", None, &[])];
const OPUS: [SoundCodec; 3] = [
    ("libopus", Some("mono|stereo|quad|5.0|5.1|7.1"), &[["-b", "192k"]]),
    ("libvorbis", None, &[["-q", "6"]]),
    ("opus", Some("mono|stereo"), &[["-b", "192k"], ["-strict", "experimental"]]),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum VideoContainer {
    Mp4,
    Mov,
    Mkv,
    Webm,
}

/// The first of some codecs whose encoder ffmpeg has.
fn first_offered<T: Copy>(codecs: &[T], encoder: impl Fn(T) -> &'static str) -> Result<Option<T>> {
    for &codec in codecs {
        if Ffmpeg::find()?.has_encoder(encoder(codec))? {
            return Ok(Some(codec));
        }
    }
    Ok(None)
}

/// How the sound of a file goes into a container.
#[derive(Default)]
pub(super) struct SoundPlan {
    /// For a command whose second input is the file.
    pub options: Vec<String>,
    /// The codecs of the tracks that this ffmpeg cannot bring along.
    pub left_out: Vec<String>,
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

    /// The best codec that the user's ffmpeg has.
    pub(super) fn codec(self, has_alpha: bool) -> Result<VideoCodec> {
        let codecs = match self {
            Self::Webm => VPX.to_vec(),
            Self::Mov if has_alpha => [&[PRORES][..], &H264].concat(),
            Self::Mkv if has_alpha => [&[FFV1][..], &H264].concat(),
            _ => H264.to_vec(),
        };
        first_offered(&codecs, |codec| codec.encoder)?.ok_or_else(|| {
            let best = codecs[0].encoder;
            ffmpeg::unfit(format!(
                "it has no encoder {best}; install a fuller ffmpeg, or write another format"
            ))
        })
    }

    fn holds(self, sound: &MediaStream) -> bool {
        let codec = &sound.codec_name[..];
        let is_mpeg = ["aac", "mp3", "ac3", "eac3", "alac"].contains(&codec);
        let is_xiph = ["opus", "vorbis"].contains(&codec);
        let is_pcm =
            ["pcm_s16le", "pcm_s16be", "pcm_s24le", "pcm_s24be", "pcm_s32le", "pcm_f32le"].contains(&codec);
        match self {
            Self::Mp4 => is_mpeg,
            Self::Mov => is_mpeg || is_pcm,
            Self::Mkv => is_mpeg || is_xiph || is_pcm || ["flac", "mp2", "dts", "truehd"].contains(&codec),
            Self::Webm => is_xiph,
        }
    }

    /// Each track is copied as it is where the container can hold it.
    pub(super) fn sound_plan(self, file: &MediaFile) -> Result<SoundPlan> {
        let codecs = match self {
            Self::Mp4 | Self::Mov => &AAC[..],
            Self::Mkv => &FLAC,
            Self::Webm => &OPUS,
        };
        let (mut plan, mut track) = (SoundPlan::default(), 0);
        for sound in file.streams_of("audio") {
            // Matroska has no edit list, and would play what one has cut off.
            let is_trimmed = matches!(self, Self::Mkv | Self::Webm) && file.has_trimmed_start(sound)?;
            let codec = match self.holds(sound) && !is_trimmed {
                true => Some(("copy", None, &[][..])),
                false if Ffmpeg::find()?.decodes(&sound.codec_name)? => {
                    first_offered(codecs, |codec| codec.0)?
                }
                false => None,
            };
            let Some((encoder, layouts, options)) = codec else {
                plan.left_out.push(sound.codec().to_owned());
                continue;
            };
            plan.options.extend(["-map".into(), format!("1:{}", sound.index)]);
            let filter = layouts.map(|layouts| format!("aformat=channel_layouts={layouts}"));
            let filter = filter.as_deref().map(|filter| ["-filter", filter]);
            for [name, value] in [["-c", encoder]].iter().chain(options).chain(&filter) {
                plan.options.extend([format!("{name}:a:{track}"), (*value).to_owned()]);
            }
            track += 1;
        }
        Ok(plan)
    }

    pub(super) fn options(self) -> &'static str {
        match self {
            Self::Mp4 => "-movflags +faststart+write_colr -f mp4",
            Self::Mov => "-movflags +faststart+write_colr -f mov",
            Self::Mkv => "-f matroska",
            Self::Webm => "-f webm",
        }
    }
}

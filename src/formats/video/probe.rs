//! What `ffprobe` says of a file.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde::Deserialize;

use super::ffmpeg;
use super::process::ChildProcess;
use crate::base::error::{Error, Result, invalid};
use crate::formats::filesystem::open_input;

/// The most seconds of silence that an encoder of sound puts before its start.
const MAX_PRIMING: f64 = 0.06;

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub(super) struct MediaFile {
    #[serde(skip)]
    pub path: PathBuf,
    pub streams: Vec<MediaStream>,
    format: Container,
    pixel_formats: Vec<PixelDescriptor>,
    /// The first few, of any stream.
    frames: Vec<DecodedFrame>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
struct DecodedFrame {
    stream_index: u32,
    interlaced_frame: u8,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
struct Container {
    format_name: String,
    duration: String,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
struct PixelDescriptor {
    name: String,
    flags: BTreeMap<String, u8>,
    components: Vec<Component>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
struct Component {
    bit_depth: u8,
}

/// What is not stated is empty, or `unknown`.
#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub(super) struct MediaStream {
    pub index: u32,
    pub codec_type: String,
    pub codec_name: String,
    pub codec_tag_string: String,
    pub width: u32,
    pub height: u32,
    pub pix_fmt: String,
    pub color_space: String,
    pub color_transfer: String,
    pub color_primaries: String,
    field_order: String,
    /// Whether the container says so, or the first frames do.
    #[serde(skip)]
    pub is_interlaced: bool,
    pub sample_aspect_ratio: String,
    pub r_frame_rate: String,
    pub avg_frame_rate: String,
    time_base: String,
    pub duration_ts: Option<i64>,
    pub nb_frames: String,
    pub side_data_list: Vec<SideData>,
    disposition: BTreeMap<String, u8>,
    tags: BTreeMap<String, String>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub(super) struct SideData {
    /// Three lines, each an offset, a colon and three numbers.
    pub displaymatrix: String,
    pub dv_profile: u8,
    pub crop_left: u32,
    pub crop_right: u32,
    pub crop_top: u32,
    pub crop_bottom: u32,
}

/// From `30000/1001` or `4:3`. Zeros mean that it is not known.
pub(super) fn ratio(text: &str) -> Option<[u32; 2]> {
    let (above, below) = text.split_once(['/', ':'])?;
    Some([above.parse().ok()?, below.parse().ok()?]).filter(|ratio| !ratio.contains(&0))
}

fn is_set(flags: &BTreeMap<String, u8>, name: &str) -> bool {
    flags.get(name) == Some(&1)
}

impl MediaStream {
    /// Whether it is cover art, or the thumbnails of chapters.
    pub fn is_attached(&self) -> bool {
        is_set(&self.disposition, "attached_pic") || is_set(&self.disposition, "timed_thumbnails")
    }

    /// Whether its alpha lies beside its pictures, as in WebM.
    pub fn has_side_alpha(&self) -> bool {
        self.tags.iter().any(|(name, value)| name.eq_ignore_ascii_case("alpha_mode") && value == "1")
    }

    /// The seconds of a tick, as a fraction.
    pub fn time_base(&self) -> [u32; 2] {
        ratio(&self.time_base).unwrap_or([1, 90_000])
    }

    fn tick(&self) -> f64 {
        let [above, below] = self.time_base().map(f64::from);
        above / below
    }

    /// Its codec, for messages.
    pub fn codec(&self) -> &str {
        if self.codec_name.is_empty() { &self.codec_tag_string } else { &self.codec_name }
    }
}

impl MediaFile {
    pub fn probe(path: &Path) -> Result<Self> {
        open_input(path).map_err(|cause| Error::reading(path, cause))?;
        let mut command = ffmpeg::command("ffprobe");
        command.args(["-show_streams", "-show_format", "-show_pixel_formats", "-of", "json=compact=1"]);
        command.args(["-show_entries", "frame=stream_index,interlaced_frame", "-read_intervals", "%+#6"]);
        let (printed, outcome) = ChildProcess::output(ffmpeg::add_input(&mut command, path))?;
        let file = outcome.and_then(|_| serde_json::from_str(&printed).map_err(|cause| cause.to_string()));
        let mut file: Self =
            file.map_err(|cause| invalid!("{} is damaged, or is no video ({cause})", path.display()))?;
        for stream in &mut file.streams {
            stream.is_interlaced = matches!(&stream.field_order[..], "tt" | "bb" | "tb" | "bt")
                || file
                    .frames
                    .iter()
                    .any(|frame| frame.stream_index == stream.index && frame.interlaced_frame == 1);
        }
        Ok(Self { path: path.to_owned(), ..file })
    }

    /// Its streams of `video`, `audio` or `subtitle`.
    pub fn streams_of(&self, kind: &str) -> impl Iterator<Item = &MediaStream> {
        self.streams.iter().filter(move |stream| stream.codec_type == kind && !stream.is_attached())
    }

    /// Whether it is MP4 or QuickTime.
    pub fn is_mov(&self) -> bool {
        self.format.format_name.starts_with("mov")
    }

    fn descriptor(&self, stream: &MediaStream) -> Option<&PixelDescriptor> {
        self.pixel_formats.iter().find(|format| format.name == stream.pix_fmt)
    }

    pub fn has_alpha(&self, stream: &MediaStream) -> bool {
        self.descriptor(stream).is_some_and(|format| is_set(&format.flags, "alpha"))
    }

    /// Whether a stream has more than 8 bits a channel.
    pub fn is_deep(&self, stream: &MediaStream) -> bool {
        self.descriptor(stream).is_some_and(|format| format.components.iter().any(|one| one.bit_depth > 8))
    }

    /// Ends a command, of which this file is input number `input`, so that its pictures and its sound count time
    /// from one start. In broadcasts' containers ffmpeg counts from the start of those streams that it uses.
    pub fn share_clock(&self, command: &mut Command, input: u32) {
        let is_broadcast = matches!(&self.format.format_name[..], "mpegts" | "mpeg" | "ogg");
        let firsts = ["video", "audio"].map(|kind| self.streams_of(kind).next());
        if is_broadcast && let [Some(pictures), Some(sound)] = firsts {
            for stream in [pictures, sound] {
                command.arg("-map").arg(format!("{input}:{}", stream.index));
            }
            command.args(["-c", "copy", "-f", "null", "-"]);
        }
    }

    /// Gives `take` the time and the duration of a stream's packets, in its time base, as far as they are known.
    /// `interval` is as `ffprobe` takes it.
    fn each_packet(
        &self,
        stream: &MediaStream,
        interval: Option<&str>,
        mut take: impl FnMut(Option<i64>, Option<u64>),
    ) -> Result<()> {
        let mut command = ffmpeg::command("ffprobe");
        command.arg("-select_streams").arg(stream.index.to_string());
        command.args(interval.iter().flat_map(|interval| ["-read_intervals", interval]));
        command.args(["-show_entries", "packet=pts,duration", "-of", "csv=print_section=0"]);
        let outcome = ChildProcess::each_line(ffmpeg::add_input(&mut command, &self.path), |line| {
            if let [time, duration, ..] = line.split(',').collect::<Vec<_>>()[..] {
                take(time.parse().ok(), duration.parse().ok());
            }
            Ok(())
        });
        // Whatever is wrong with the file, decoding it tells.
        outcome.map(drop)
    }

    /// How long the last frame of a stream lasts, in its time base, if its packet says.
    pub fn last_duration(&self, stream: &MediaStream) -> Result<Option<u64>> {
        let (mut latest, mut length) = (None, None);
        self.each_packet(stream, None, |time, duration| {
            if time.is_none() || time >= latest {
                (latest, length) = (time.or(latest), duration);
            }
        })?;
        // Matroska may state only the mean length, which can reach past the file's end.
        let end = self
            .format
            .duration
            .parse::<f64>()
            .ok()
            .filter(|_| self.format.format_name.starts_with("matroska"));
        let left = end.zip(latest).map(|(end, latest)| (end / stream.tick() - latest as f64).round() as u64);
        Ok(length
            .filter(|&length| length > 0)
            .map(|length| left.filter(|&left| left > 0).map_or(length, |left| left.min(length))))
    }

    /// Whether a stream begins with a part that an edit list has cut off.
    pub fn has_trimmed_start(&self, stream: &MediaStream) -> Result<bool> {
        let mut first = None;
        if self.is_mov() {
            self.each_packet(stream, Some("%+#1"), |time, _| first = first.or(time))?;
        }
        Ok(first.is_some_and(|first| first as f64 * stream.tick() < -MAX_PRIMING))
    }
}

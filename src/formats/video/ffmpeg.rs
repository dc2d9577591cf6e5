//! The user's `ffmpeg` and `ffprobe`: their commands, and what this build of them offers. No shell is
//! involved, and no name is taken for an option or an address.

use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::OnceLock;

use super::process::ChildProcess;
use crate::base::error::{Error, Result};
use crate::formats::filesystem::note_input;

/// The containers that are read. Playlists are not among them, since those name other files.
const CONTAINERS: &str = "mov,matroska,avi,mpegts,mpeg,ogg,flv,gif,apng,yuv4mpegpipe,asf,mxf,ivf,nut,dv,rm,\
                          h264,hevc,m4v,mpegvideo,wav,mp3,flac,aac";

/// Versions of libavformat, which every build states alike, whatever it calls itself.
const FFMPEG_4_4: [u32; 2] = [58, 76];
const FFMPEG_5_1: [u32; 2] = [59, 27];

/// A path as ffmpeg takes it, whatever its name starts with or has in it.
pub(super) fn file_argument(path: &Path) -> OsString {
    OsString::from_iter(["file:".as_ref(), path.as_os_str()])
}

pub(super) fn command(program: &str) -> Command {
    let mut command = Command::new(program);
    command.args(["-hide_banner", "-loglevel", "error"]).stdin(Stdio::null()).stdout(Stdio::piped());
    command
}

/// Adds a file as an input that can name no other.
pub(super) fn add_input<'a>(command: &'a mut Command, path: &Path) -> &'a mut Command {
    note_input(path);
    command
        .args(["-protocol_whitelist", "file", "-format_whitelist", CONTAINERS, "-i"])
        .arg(file_argument(path))
}

/// The error for an ffmpeg that cannot do what is asked.
pub(super) fn unfit(cause: String) -> Error {
    Error::Io { action: "run", path: "ffmpeg".into(), source: io::Error::other(cause) }
}

/// From the line `libavformat    58. 76.100 / 58. 76.100`.
fn library_version(report: &str) -> Option<[u32; 2]> {
    let numbers = report.lines().find_map(|line| line.trim_start().strip_prefix("libavformat"))?;
    let mut numbers = numbers.split('.').map(|number| number.trim().parse().ok());
    Some([numbers.next()??, numbers.next()??])
}

/// What ffmpeg prints for an option. It is asked once.
fn report(option: &str, kept: &'static OnceLock<String>) -> Result<&'static str> {
    if let Some(report) = kept.get() {
        return Ok(report);
    }
    let (report, outcome) = ChildProcess::output(command("ffmpeg").arg(option))?;
    outcome.map_err(|cause| unfit(format!("{cause}; install it again")))?;
    Ok(kept.get_or_init(|| report))
}

fn lists(report: &str, codec: &str) -> bool {
    report.lines().any(|line| line.split_whitespace().nth(1) == Some(codec))
}

/// The ffmpeg on the PATH, which is new enough.
#[derive(Clone, Copy)]
pub(super) struct Ffmpeg {
    /// A build that states none is taken for a new one.
    version: Option<[u32; 2]>,
}

impl Ffmpeg {
    pub fn find() -> Result<Self> {
        static VERSION: OnceLock<String> = OnceLock::new();
        let report = report("-version", &VERSION)?;
        let version = library_version(report);
        if version.is_some_and(|version| version < FFMPEG_4_4) {
            let name = report.split_whitespace().nth(2).unwrap_or_default();
            return Err(unfit(format!("version {name} is too old; install ffmpeg 4.4 or later")));
        }
        Ok(Self { version })
    }

    pub fn is_before_5_1(self) -> bool {
        self.version.is_some_and(|version| version < FFMPEG_5_1)
    }

    /// The options by which no frame is repeated or left out, and time is counted in `1 / timescale` seconds.
    pub fn passthrough(self, timescale: u32) -> [String; 4] {
        let option = if self.is_before_5_1() { "-vsync" } else { "-fps_mode" };
        [option, "passthrough", "-enc_time_base:v", &format!("1/{timescale}")].map(String::from)
    }

    pub fn has_encoder(self, name: &str) -> Result<bool> {
        static ENCODERS: OnceLock<String> = OnceLock::new();
        Ok(lists(report("-encoders", &ENCODERS)?, name))
    }

    pub fn has_decoder(self, name: &str) -> Result<bool> {
        static DECODERS: OnceLock<String> = OnceLock::new();
        Ok(lists(report("-decoders", &DECODERS)?, name))
    }

    /// Whether any decoder reads a codec, as `ffprobe` names it.
    pub fn decodes(self, codec: &str) -> Result<bool> {
        static CODECS: OnceLock<String> = OnceLock::new();
        let is_decoded = |line: &str| line.trim_start().starts_with('D') && lists(line, codec);
        Ok(report("-codecs", &CODECS)?.lines().any(is_decoded))
    }
}

//! Running the user's `ffmpeg` and `ffprobe`. No shell is involved, and no name is taken for an
//! option or an address.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use serde::Deserialize;

use crate::base::error::{Error, Result, invalid};

/// The containers that are read. Playlists are not among them, since those name other files.
const CONTAINERS: &str =
    "mov,matroska,avi,mpegts,mpeg,ogg,flv,gif,apng,yuv4mpegpipe,asf,mxf,ivf,nut,wav,mp3,flac,aac";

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
    command
        .args(["-protocol_whitelist", "file", "-format_whitelist", CONTAINERS, "-i"])
        .arg(file_argument(path))
}

/// A running program. Dropped, it is ended.
pub(super) struct ChildProcess {
    pub child: Child,
    /// Its complaints go to a file, which unlike a pipe cannot fill up and stall it.
    log: File,
}

impl ChildProcess {
    pub fn start(command: &mut Command) -> Result<Self> {
        let program = command.get_program().to_string_lossy().into_owned();
        let fail = |cause: io::Error| {
            let missing = "it is not on the PATH, and video needs it; install ffmpeg, or use a .gif, a .png or numbered frames";
            let source =
                if cause.kind() == io::ErrorKind::NotFound { io::Error::other(missing) } else { cause };
            Error::Io { action: "run", path: program.into(), source }
        };
        let log = tempfile::tempfile().map_err(|cause| Error::writing(&std::env::temp_dir(), cause))?;
        let child = log.try_clone().and_then(|log| command.stderr(log).spawn()).map_err(fail)?;
        Ok(Self { child, log })
    }

    /// Closes its input and waits. Returns its first complaints, as an error if it failed.
    pub fn finish(&mut self) -> Result<String, String> {
        drop(self.child.stdin.take());
        let status = self.child.wait().map_err(|cause| cause.to_string())?;
        let mut said = Vec::new();
        (self.log.rewind().and_then(|()| (&self.log).take(4096).read_to_end(&mut said)))
            .map_err(|cause| cause.to_string())?;
        let said = String::from_utf8_lossy(&said).lines().take(3).collect::<Vec<_>>().join("; ");
        match status.success() {
            true => Ok(said),
            false if said.is_empty() => Err(format!("ffmpeg ended with {status}")),
            false => Err(format!("ffmpeg says: {said}")),
        }
    }

    /// Runs a command to its end. Returns what it printed, and what [`ChildProcess::finish`] does.
    pub fn output(command: &mut Command) -> Result<(String, Result<String, String>)> {
        let (mut process, mut printed) = (Self::start(command)?, Vec::new());
        let read = process.child.stdout.take().map_or(Ok(0), |mut out| out.read_to_end(&mut printed));
        let ended = read.map_err(|cause| cause.to_string()).and_then(|_| process.finish());
        Ok((String::from_utf8_lossy(&printed).into_owned(), ended))
    }
}

impl Drop for ChildProcess {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// What `ffprobe` says of a stream.
#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub(super) struct MediaStream {
    pub codec_type: String,
    pub codec_name: String,
    pub width: u32,
    pub height: u32,
    pub pix_fmt: String,
    pub color_space: Option<String>,
    pub sample_aspect_ratio: String,
    pub r_frame_rate: String,
    pub avg_frame_rate: String,
    pub side_data_list: Vec<SideData>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub(super) struct SideData {
    pub rotation: f64,
}

pub(super) fn probe(path: &Path) -> Result<Vec<MediaStream>> {
    #[derive(Deserialize)]
    struct ProbeOutput {
        streams: Vec<MediaStream>,
    }
    File::open(path).map_err(|cause| Error::reading(path, cause))?;
    let (printed, ended) =
        ChildProcess::output(add_input(command("ffprobe").args(["-show_streams", "-of", "json"]), path))?;
    let report =
        ended.and_then(|_| serde_json::from_str::<ProbeOutput>(&printed).map_err(|cause| cause.to_string()));
    report
        .map(|report| report.streams)
        .map_err(|cause| invalid!("{} is damaged, or is no video ({cause})", path.display()))
}

//! A virtual display with one window on it.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use image::RgbImage;

use crate::support::Folder;

/// Generous, since the machine may be busy. Nothing waits this long unless it fails.
const TIMEOUT: Duration = Duration::from_secs(60);

/// Asks again and again until there is an answer.
#[track_caller]
pub fn eventually<T>(what: &str, mut answer: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(found) = answer() {
            return found;
        }
        assert!(started.elapsed() < TIMEOUT, "waited in vain for {what}");
        std::thread::sleep(Duration::from_millis(100));
    }
}

/// Ends when it is dropped.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        // Asked politely, Xvfb removes its socket.
        if matches!(self.0.try_wait(), Ok(None)) {
            drop(Command::new("sh").args(["-c", &format!("kill {}", self.0.id())]).status());
            drop(self.0.wait());
        }
    }
}

pub struct Desktop {
    viewer: Option<Process>,
    window: String,
    _server: Process,
    display: String,
    pub folder: Folder,
}

impl Desktop {
    pub fn new([width, height]: [u32; 2]) -> Self {
        let folder = Folder::new();
        let mut server = Command::new("Xvfb")
            .args([
                "-displayfd",
                "1",
                "-nolisten",
                "tcp",
                "-noreset",
                "-nocursor",
                "-screen",
                "0",
                &format!("{width}x{height}x24"),
                "-fbdir",
            ])
            .arg(folder.path(""))
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .expect("no Xvfb: tests/run installs it");
        let number = BufReader::new(server.stdout.take().unwrap())
            .lines()
            .next()
            .expect("Xvfb did not start")
            .unwrap();
        Self {
            viewer: None,
            window: String::new(),
            _server: Process(server),
            display: format!(":{number}"),
            folder,
        }
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.folder.command(arguments);
        command
            .env("DISPLAY", &self.display)
            .env("WINIT_X11_SCALE_FACTOR", "1")
            .env_remove("WAYLAND_DISPLAY");
        command
    }

    pub fn start(&mut self, arguments: &str) {
        self.viewer = Some(Process(self.command(arguments).arg("--quiet").spawn().unwrap()));
        let found =
            || Some(self.try_xdotool("search --onlyvisible --name frond")?.lines().next()?.to_owned());
        self.window = eventually("the window", found);
        self.on_window("windowfocus", "");
    }

    fn try_xdotool(&self, words: &str) -> Option<String> {
        let mut command = Command::new("xdotool");
        let output = command.args(words.split_whitespace()).env("DISPLAY", &self.display).output();
        let output = output.expect("no xdotool: tests/run installs it");
        output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
    }

    #[track_caller]
    pub fn xdotool(&self, words: &str) {
        assert!(self.try_xdotool(words).is_some(), "xdotool {words} failed");
    }

    pub fn on_window(&self, action: &str, arguments: &str) {
        self.xdotool(&format!("{action} --sync {} {arguments}", self.window));
    }

    pub fn drag(&self, [x, y]: [i32; 2], [right, down]: [i32; 2]) {
        self.xdotool(&format!(
            "mousemove {x} {y} mousedown 1 mousemove {} {} mouseup 1",
            x + right,
            y + down
        ));
    }

    #[track_caller]
    pub fn wait_for_title(&self, start: &str) {
        eventually(start, || {
            self.try_xdotool(&format!("getwindowname {}", self.window))
                .filter(|title| title.starts_with(start))
        });
    }

    /// The server keeps the screen in a file of the XWD format.
    pub fn screenshot(&self) -> RgbImage {
        let bytes = self.folder.read("Xvfb_screen0");
        let field = |index: usize| u32::from_be_bytes(bytes.as_chunks().0[index]);
        let (start, width, height, stride) = (field(0) + 12 * field(19), field(4), field(5), field(12));
        RgbImage::from_fn(width, height, |x, y| {
            let at = (start + y * stride + 4 * x) as usize;
            [bytes[at + 2], bytes[at + 1], bytes[at]].into()
        })
    }

    /// Waits until the screen holds just the picture that `frond render` draws of a scene.
    #[track_caller]
    pub fn wait_for_picture(&self, arguments: &str) -> RgbImage {
        let (width, height) = self.screenshot().dimensions();
        self.folder.ok(&format!("render {arguments} --size {width}x{height} --backend gpu -o expected.png"));
        let expected = self.folder.image("expected.png").into_rgb8();
        eventually(&format!("the picture of {arguments}"), || (self.screenshot() == expected).then_some(()));
        expected
    }

    /// Waits until the viewer's threads have all but stopped for half a second.
    #[track_caller]
    pub fn wait_until_idle(&self) {
        let tasks = format!("/proc/{}/task", self.viewer.as_ref().unwrap().0.id());
        let run_time = |task: std::io::Result<std::fs::DirEntry>| -> Option<u64> {
            std::fs::read_to_string(task.ok()?.path().join("schedstat")).ok()?.split(' ').next()?.parse().ok()
        };
        let nanoseconds = || std::fs::read_dir(&tasks).unwrap().filter_map(run_time).sum::<u64>();
        eventually("the viewer to sleep", || {
            let before = nanoseconds();
            std::thread::sleep(Duration::from_millis(500));
            (before > 0 && nanoseconds().abs_diff(before) < 1_000_000).then_some(())
        });
    }

    pub fn exit_status(&mut self) -> Option<ExitStatus> {
        self.viewer.as_mut().unwrap().0.try_wait().unwrap()
    }

    /// Presses keys, after which the viewer must end well.
    #[track_caller]
    pub fn quit_with(&mut self, keys: &str) {
        self.xdotool(&format!("key {keys}"));
        assert!(eventually("the viewer to end", || self.exit_status()).success());
    }
}

/// Sierpinski's triangle. In a window 400 wide, a pixel is 0.005 and the origin lies at (100, 250).
pub const TRIANGLE: &str = "# A triangle\nformat = 1\n\
    [[map]]\naffine = [0.5, 0, 0, 0.5, 0, 0]\n\
    [[map]]\naffine = [0.5, 0, 0, 0.5, 0.5, 0]\n\
    [[map]]\naffine = [0.5, 0, 0, 0.5, 0, 0.5]\n\
    [view]\ncenter = [0.5, 0.5]\nspan = 2\n[render]\nsamples = 4\n";

/// A desktop whose window shows [`TRIANGLE`] from `scene.toml`, with no controls and no handles.
pub fn showing_triangle() -> Desktop {
    let mut desktop = Desktop::new([400, 300]);
    desktop.folder.write("scene.toml", TRIANGLE);
    desktop.start("view scene.toml --window 400x300");
    desktop.wait_for_title("scene.toml");
    desktop.xdotool("key p h");
    desktop.wait_for_picture("scene.toml");
    desktop
}

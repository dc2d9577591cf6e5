//! What the tests of the binary share.

pub mod histogram;
pub mod scene;
pub mod statistics;
pub mod system;

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use image::{ImageBuffer, Pixel};

/// `gpu` fails where there is no adapter, so no test passes by falling back.
pub const BACKENDS: [&str; 2] = ["gpu", "cpu"];

/// In the warning that the CPU draws a GPU's points. No run may say it unless its test expects that.
pub const F64_WARNING: &str = "the GPU's f32 cannot draw this scene";

/// The presets whose maps are affine in the plane.
pub const AFFINE_PRESETS: [&str; 11] = [
    "fern",
    "sierpinski",
    "carpet",
    "koch",
    "dragon",
    "levy",
    "tree",
    "leaf",
    "vz-rectangle",
    "vz-dragon",
    "vz-three",
];

/// A scratch folder in which the binary runs.
pub struct Folder(tempfile::TempDir);

/// How a run of the binary ended.
#[derive(Debug)]
pub struct Run {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let stderr = text(&output.stderr);
        assert!(!stderr.contains(F64_WARNING), "the run fell back to the CPU:\n{stderr}");
        Self { status: output.status.code(), stdout: text(&output.stdout), stderr }
    }
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap_or_else(|cause| panic!("{name}: {cause}"))
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    /// The binary with arguments that are split as a shell would split them.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_frond"));
        command.args(shlex::split(arguments).unwrap()).current_dir(self.0.path());
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        self.command(arguments).output().unwrap().into()
    }

    /// Runs a command that must succeed, and say once that it draws in f64.
    #[track_caller]
    pub fn ok_in_f64(&self, arguments: &str) -> String {
        let output = self.command(arguments).output().unwrap();
        let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
        assert!(
            output.status.success() && stderr.matches(F64_WARNING).count() == 1,
            "frond {arguments}\n{stderr}"
        );
        stderr
    }

    /// Runs a command that must succeed.
    #[track_caller]
    pub fn ok(&self, arguments: &str) -> Run {
        let run = self.run(arguments);
        assert_eq!(run.status, Some(0), "frond {arguments}\n{}", run.stderr);
        run
    }

    /// Runs a command that must end with `status`, and say each of `words` on stderr.
    #[track_caller]
    pub fn fails(&self, arguments: &str, status: i32, words: &[&str]) -> Run {
        let run = self.run(arguments);
        assert_eq!(run.status, Some(status), "frond {arguments}\n{}", run.stderr);
        for word in words {
            assert!(run.stderr.contains(word), "frond {arguments} does not say `{word}`:\n{}", run.stderr);
        }
        run
    }

    /// What a command prints as JSON.
    #[track_caller]
    pub fn json(&self, arguments: &str) -> serde_json::Value {
        serde_json::from_str(&self.ok(arguments).stdout).unwrap()
    }

    pub fn image(&self, name: &str) -> image::DynamicImage {
        image::open(self.path(name)).unwrap_or_else(|cause| panic!("{name}: {cause}"))
    }

    pub fn array(&self, name: &str) -> Array {
        Array::from_npy(&self.read(name))
    }

    /// Runs `render` with these arguments into an array.
    #[track_caller]
    pub fn render_array(&self, arguments: &str) -> Array {
        self.ok(&format!("render {arguments} -o rendered.npy"));
        self.array("rendered.npy")
    }
}

/// A row-major array of float32.
#[derive(Clone, Debug, PartialEq)]
pub struct Array {
    pub shape: Vec<usize>,
    pub values: Vec<f32>,
}

impl Array {
    pub fn from_npy(bytes: &[u8]) -> Self {
        let start = 10 + usize::from(u16::from_le_bytes([bytes[8], bytes[9]]));
        let header = String::from_utf8_lossy(&bytes[10..start]);
        assert!(bytes.starts_with(b"\x93NUMPY") && header.contains("'<f4'"), "{header}");
        let shape = header.split(['(', ')']).nth(1).unwrap().split(',');
        let shape: Vec<usize> = shape.filter_map(|length| length.trim().parse().ok()).collect();
        let values: Vec<f32> =
            bytes[start..].as_chunks().0.iter().map(|word| f32::from_le_bytes(*word)).collect();
        assert_eq!(values.len(), shape.iter().product::<usize>());
        Self { shape, values }
    }

    /// The column, row and value of each element of an array with two axes.
    pub fn cells(&self) -> impl Iterator<Item = (usize, usize, f64)> + '_ {
        let width = self.shape[1];
        self.values
            .iter()
            .enumerate()
            .map(move |(index, &value)| (index % width, index / width, value.into()))
    }
}

/// The files in a folder of other people's samples, under the one that `FROND_SAMPLES` names. A test that
/// calls this is marked `#[ignore = "needs FROND_SAMPLES"]`, so that a run without them reports it as skipped.
#[track_caller]
pub fn samples(folder: &str) -> Vec<PathBuf> {
    let root = std::env::var_os("FROND_SAMPLES").filter(|root| !root.is_empty());
    let root = root.expect("this test needs FROND_SAMPLES to name a folder of samples");
    let folder = Path::new(&root).join(folder).canonicalize().expect("FROND_SAMPLES names no samples");
    let mut files: Vec<PathBuf> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(!files.is_empty(), "{} is empty", folder.display());
    files.sort();
    files
}

/// A file that users stored with an earlier release. Every later one must open it, so it is never made again.
pub fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)
}

/// The mean distance between two pictures' levels.
#[track_caller]
pub fn difference<P: Pixel<Subpixel = u8>>(
    one: &ImageBuffer<P, Vec<u8>>,
    other: &ImageBuffer<P, Vec<u8>>,
) -> f64 {
    assert_eq!(one.dimensions(), other.dimensions());
    one.iter().zip(other.iter()).map(|(one, other)| f64::from(one.abs_diff(*other))).sum::<f64>()
        / one.len() as f64
}

/// A path as one argument for [`Folder::run`].
pub fn quoted(path: &Path) -> String {
    shlex::try_quote(path.to_str().unwrap()).unwrap().into_owned()
}

/// Settings under which a property test tries the same `cases` every time, and shrinks little.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(0xF20D);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        max_shrink_iters: 8,
        ..Default::default()
    }
}

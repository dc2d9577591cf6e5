//! Holding a picture against flam3's.

use std::process::Command;

use image::RgbImage;

use crate::support::{BACKENDS, Folder};

/// Runs one of flam3's programs in a folder, and gives what it printed on stdout and on stderr.
pub fn run_flam3(folder: &Folder, program: &str, variables: &[(&str, &str)]) -> Option<[String; 2]> {
    let mut command = Command::new(program);
    command
        .current_dir(folder.path(""))
        .env("verbose", "0")
        .env("nthreads", "1")
        .envs(variables.iter().copied());
    let output = command.output().unwrap_or_else(|cause| panic!("{program}: {cause}; tests/run installs it"));
    output
        .status
        .success()
        .then(|| [output.stdout, output.stderr].map(|text| String::from_utf8_lossy(&text).into_owned()))
}

/// The mean absolute difference in levels, of both pictures reduced 4×4.
pub fn block_difference(first: &RgbImage, second: &RgbImage) -> f64 {
    assert_eq!(first.dimensions(), second.dimensions());
    let across = first.width() / 4;
    let mut sums = vec![[0i32; 3]; (across * (first.height() / 4)) as usize];
    for ((x, y, a), b) in first.enumerate_pixels().zip(second.pixels()) {
        (0..3).for_each(|c| sums[(y / 4 * across + x / 4) as usize][c] += i32::from(a[c]) - i32::from(b[c]));
    }
    sums.as_flattened().iter().map(|sum| f64::from(sum.abs())).sum::<f64>() / (48 * sums.len()) as f64
}

/// flam3's picture of a flame, with two seeds.
pub struct Flam3Render {
    pub folder: Folder,
    pub pictures: [RgbImage; 2],
    /// What flam3 said as it read the flame.
    pub warnings: String,
}

impl Flam3Render {
    /// `None` if flam3 refuses the flame.
    pub fn of(flame: &str) -> Option<Self> {
        let (folder, mut warnings) = (Folder::new(), String::new());
        folder.write("in.flame", flame);
        for seed in ["1", "2"] {
            let variables = [("in", "in.flame"), ("out", &format!("{seed}.png")), ("isaac_seed", seed)];
            [_, warnings] = run_flam3(&folder, "flam3-render", &variables)?;
        }
        let pictures = ["1.png", "2.png"].map(|name| folder.image(name).into_rgb8());
        Some(Self { folder, pictures, warnings })
    }

    pub fn draw(&self, arguments: &str) -> RgbImage {
        self.folder.ok(&format!("render {arguments} -o ours.png"));
        self.folder.image("ours.png").into_rgb8()
    }

    /// A picture's difference from flam3's over the most that parity allows, in what `part` cuts out.
    pub fn excess_in(&self, picture: &RgbImage, part: impl Fn(&RgbImage) -> RgbImage) -> f64 {
        let [first, second] = self.pictures.each_ref().map(&part);
        block_difference(&first, &part(picture)) / (1.5 * block_difference(&first, &second) + 1.0)
    }

    pub fn excess(&self, picture: &RgbImage) -> f64 {
        self.excess_in(picture, RgbImage::clone)
    }

    /// A line for each backend that misses parity.
    pub fn misses(&self, label: &str) -> Vec<String> {
        let miss = |backend: &&str| {
            let excess = self.excess(&self.draw(&format!("in.flame --dialect flam3 --backend {backend}")));
            (excess > 1.0)
                .then(|| format!("{label} on the {backend}: {excess:.2} times the allowed difference"))
        };
        BACKENDS.iter().filter_map(miss).collect()
    }
}

/// Both backends match flam3 on every one of the labelled flames.
#[track_caller]
pub fn assert_parity<'a>(flames: impl IntoIterator<Item = (&'a str, String)>) {
    let misses = |(label, flame): (&str, String)| {
        Flam3Render::of(&flame).unwrap_or_else(|| panic!("flam3 refuses {label}")).misses(label)
    };
    let misses: Vec<String> = flames.into_iter().flat_map(misses).collect();
    assert!(misses.is_empty(), "{misses:#?}");
}

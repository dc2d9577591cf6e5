//! Artists' flames against the pictures that their own programs draw, when `FROND_SAMPLES` names them.
//!
//! A seeded part is drawn, or with `FROND_PARITY=all` every one. `FROND_SHEETS` may name a folder for
//! contact sheets, in which frond's picture lies under the program's and a miss has a red bar.

use std::path::{Path, PathBuf};

use image::imageops::{crop_imm, replace};
use image::{Rgb, RgbImage};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use super::flam3::block_difference;
use super::samples::wants_all;
use crate::support::{BACKENDS, Folder, quoted, samples, seeded};

/// Each program, with the share of its flames that must match.
const PROGRAMS: [(&str, f64); 3] = [("apophysis", 0.95), ("fractorium", 0.9), ("jwildfire", 0.8)];

/// The flames of each program in the seeded part.
const PART: usize = 10;

/// The width of every picture, and the most height that a sheet shows.
const SIDE: u32 = 128;

#[derive(Clone, Debug)]
struct Flame {
    path: PathBuf,
    /// The difference between two seeds of its program.
    noise: f64,
}

impl Flame {
    fn all_of(program: &str) -> Vec<Self> {
        let index = samples("corpus").into_iter().find(|path| path.ends_with("INDEX.tsv")).unwrap();
        let flame = |line: &str| {
            let (file, noise) = (line.split('\t').next()?, line.rsplit('\t').next()?.parse().ok()?);
            file.starts_with(program).then(|| Self { path: index.with_file_name(file), noise })
        };
        std::fs::read_to_string(&index).unwrap().lines().filter_map(flame).collect()
    }

    fn picture(&self) -> RgbImage {
        image::open(self.path.with_extension("png")).unwrap().into_rgb8()
    }

    /// `None` if frond refuses it.
    fn draw(&self, backend: &str) -> Option<RgbImage> {
        let text = String::from_utf8_lossy(&std::fs::read(&self.path).unwrap()).into_owned();
        let zoom = text.split_once(" zoom=\"").and_then(|(_, rest)| rest.split('"').next()?.parse().ok());
        let (folder, (width, height)) = (Folder::new(), self.picture().dimensions());
        let (path, samples) = (quoted(&self.path), 200.0 / 4f64.powf(zoom.unwrap_or(0.0)));
        let command =
            format!("render {path} --size {width}x{height} --samples {samples} --backend {backend} -o a.png");
        let status = folder.command(&command).output().unwrap().status;
        assert!(matches!(status.code(), Some(0 | 1)), "{command}: {status}");
        status.success().then(|| folder.image("a.png").into_rgb8())
    }

    fn matches(&self, ours: &RgbImage) -> bool {
        let whole_blocks =
            |picture: &RgbImage| crop_imm(picture, 0, 0, SIDE, picture.height() / 4 * 4).to_image();
        block_difference(&whole_blocks(&self.picture()), &whole_blocks(ours)) <= 1.5 * self.noise + 3.0
    }
}

fn save_sheet(path: &Path, flames: &[Flame], drawn: &[Option<RgbImage>]) {
    const COLUMNS: u32 = 16;
    const GAP: u32 = 6;
    let (width, height) = (SIDE + GAP, 2 * SIDE + 2 * GAP);
    let mut sheet =
        RgbImage::from_pixel(COLUMNS * width, (flames.len() as u32).div_ceil(COLUMNS) * height, Rgb([48; 3]));
    for (index, (flame, ours)) in (0..).zip(flames.iter().zip(drawn)) {
        let (left, top) = (index % COLUMNS * width, index / COLUMNS * height);
        let mut place = |picture: &RgbImage, down: u32| {
            replace(&mut sheet, &*crop_imm(picture, 0, 0, SIDE, SIDE), left.into(), (top + down).into());
        };
        place(&flame.picture(), GAP);
        ours.iter().for_each(|ours| place(ours, GAP + 1 + ours.height().min(SIDE)));
        if !ours.as_ref().is_some_and(|ours| flame.matches(ours)) {
            place(&RgbImage::from_pixel(SIDE, GAP, Rgb([255, 0, 0])), 0);
        }
    }
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    sheet.save(path).unwrap();
}

#[test]
#[ignore = "needs FROND_SAMPLES"]
fn artists_flames_look_as_they_do_in_their_own_programs() {
    let (mut runner, mut shortfalls) = (TestRunner::new(seeded(1)), Vec::new());
    for (program, share) in PROGRAMS {
        let mut flames = Flame::all_of(program);
        assert!(flames.len() > 100, "{program}");
        if !wants_all() {
            flames = prop::sample::subsequence(flames, PART).new_tree(&mut runner).unwrap().current();
        }
        for backend in BACKENDS {
            let drawn: Vec<Option<RgbImage>> = flames.iter().map(|flame| flame.draw(backend)).collect();
            if let Some(folder) = std::env::var_os("FROND_SHEETS") {
                save_sheet(&Path::new(&folder).join(format!("{program}-{backend}.png")), &flames, &drawn);
            }
            let misses = flames
                .iter()
                .zip(&drawn)
                .filter(|(flame, ours)| !ours.as_ref().is_some_and(|ours| flame.matches(ours)));
            let misses: Vec<_> = misses.filter_map(|(flame, _)| flame.path.file_stem()).collect();
            let (count, matched) = (flames.len(), flames.len() - misses.len());
            let summary =
                format!("{program} on the {backend}: {matched} of {count} match, but not {misses:?}");
            println!("{summary}");
            shortfalls.extend(((matched as f64) < share * count as f64).then_some(summary));
        }
    }
    assert!(shortfalls.is_empty(), "{shortfalls:#?}");
}

#[test]
#[ignore = "needs FROND_SAMPLES"]
fn a_mirrored_picture_does_not_match() {
    let flames = Flame::all_of("jwildfire");
    let fooled =
        flames.iter().filter(|flame| flame.matches(&image::imageops::flip_vertical(&flame.picture())));
    assert!(fooled.count() < flames.len() / 2);
}

#[test]
#[ignore = "needs FROND_SAMPLES"]
fn every_flame_is_written_again_as_it_was_typed() {
    let flames = PROGRAMS.iter().flat_map(|(program, _)| Flame::all_of(program));
    let mut count = 0;
    for (index, flame) in flames.enumerate() {
        let Ok(scene) = frond::SceneFile::open(&flame.path).unwrap().scene(0, &()) else { continue };
        let text = frond::SceneFormat::Flame.write(&scene, &()).unwrap();
        let typed = String::from_utf8_lossy(&std::fs::read(&flame.path).unwrap()).replace("\r\n", "\n");
        assert!(typed.contains(text.trim_end()), "{}", flame.path.display());
        if wants_all() || index % 8 == 0 {
            let changed = frond::SceneFormat::Flame.write(&scene.with_size(320, 200), &()).unwrap();
            assert!(
                changed.matches("=\"").count() >= text.matches("=\"").count(),
                "{}",
                flame.path.display()
            );
        }
        count += 1;
    }
    assert!(count > 400, "{count}");
}

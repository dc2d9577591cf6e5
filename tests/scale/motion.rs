//! Loops, flights, turntables, motion blur and exposure.

use image::RgbImage;

use super::{difference, frames, mean_level, still};
use crate::support::Folder;

#[test]
fn a_loop_has_no_seam_and_no_repeated_frame() {
    let folder = Folder::new();
    for motion in
        ["dragon --spin", "tetrahedron", "levy dragon --loop --ease linear", "levy --key rotate=0:50 --loop"]
    {
        let film = frames(&folder, &format!("animate {motion} --frames 16 --size 24 --backend cpu"));
        let steps: Vec<f64> = film.windows(2).map(|pair| difference(&pair[0], &pair[1])).collect();
        let seam = difference(&film[15], &film[0]);
        let (least, most) =
            steps.iter().fold((f64::MAX, 0f64), |(least, most), &step| (least.min(step), most.max(step)));
        assert!(seam > 0.5 * least && seam < 1.2 * most, "{motion}: {seam} among {steps:?}");
    }
    let film = frames(&folder, "animate levy --key rotate=0:50 --frames 16 --size 24 --backend cpu");
    assert!(
        difference(&film[15], &film[0]) > 2.0 * difference(&film[7], &film[8]),
        "what is no loop has a seam"
    );
}

#[test]
fn a_turntable_takes_the_camera_round() {
    let folder = Folder::new();
    let flags = "--size 32 --samples 100 --backend cpu";
    let film = frames(&folder, &format!("animate fern-3d --turntable --yaw 10 --frames 4 {flags}"));
    let [same, other] = [100, 190]
        .map(|yaw| difference(&film[1], &still(&folder, &format!("render fern-3d --yaw {yaw} {flags}"))));
    assert!(same < 0.2 * other, "{same} {other}");
}

#[test]
fn a_flight_has_a_constant_speed_at_any_depth() {
    let folder = Folder::new();
    let flags = "--size 32 --method escape --backend cpu";
    let film = frames(
        &folder,
        &format!(
            "animate sierpinski --center 0,0 --span 1 --zoom-to 1e-400 --towards 0,0 --frames 5 {flags}"
        ),
    );
    for (frame, span) in film.iter().zip(["1", "1e-100", "1e-200", "1e-300", "1e-400"]) {
        assert!(
            *frame == still(&folder, &format!("render sierpinski --center 0,0 --span {span} {flags}")),
            "{span}"
        );
    }
    assert!(film[1] != film[2]);
}

#[test]
fn a_flight_finds_a_point_of_the_attractor_and_keeps_it_in_view() {
    let folder = Folder::new();
    for preset in ["fern", "koch"] {
        let film = frames(
            &folder,
            &format!("animate {preset} --zoom-to 1e-60 --frames 7 --size 32 --samples 8 --backend cpu"),
        );
        let lit = |frame: &RgbImage| frame.pixels().filter(|pixel| pixel.0 != [0; 3]).count();
        assert!(
            film.iter().all(|frame| lit(frame) > 30),
            "{preset}: {:?}",
            film.iter().map(lit).collect::<Vec<_>>()
        );
        assert_ne!(film[6].get_pixel(16, 16).0, [0; 3], "{preset}");
    }
}

#[test]
fn a_flight_into_a_solid_attractor_stays_on_its_edge() {
    let folder = Folder::new();
    for preset in ["dragon", "levy"] {
        let job = format!("animate {preset} --zoom-to 1e-40 --frames 5 --size 32 --samples 8 --backend cpu");
        for frame in frames(&folder, &job) {
            let lit = frame.pixels().filter(|pixel| pixel.0 != [0; 3]).count();
            assert!((30..800).contains(&lit), "{preset}: {lit}");
        }
    }
}

#[test]
fn motion_blur_smears_along_the_motion_alone() {
    let folder = Folder::new();
    folder.write("dot.txt", "0.5 0 0 0.5 0 0\n0.5 0 0 0.5 0.5 0\n0.5 0 0 0.5 0 0.5\n0.5 0 0 0.5 0.5 0.5\n");
    for method in ["stratified", "chaos", "escape"] {
        // A square of 4 pixels moves 16 pixels a frame.
        let job = format!(
            "animate dot.txt --size 64x16 --span 16 --key center=4.5,0.5:-3.5,0.5 --frames 3 --method {method}"
        );
        let extent = |blur: &str| {
            let frame = &frames(&folder, &format!("{job} --samples 4 --backend cpu {blur}"))[1];
            let lit =
                || frame.enumerate_pixels().filter(|(_, _, pixel)| pixel.0.iter().any(|&level| level > 8));
            [
                lit().map(|(x, ..)| x).max().unwrap() - lit().map(|(x, ..)| x).min().unwrap(),
                lit().map(|(_, y, _)| y).max().unwrap(),
            ]
        };
        let (sharp, blurred) = (extent(""), extent("--motion-blur 0.5 --blur-steps 4"));
        // Four moments over half a frame lie 6 pixels from the first to the last.
        assert_eq!(blurred, [sharp[0] + 6, sharp[1]], "{method}");
    }
}

#[test]
fn exposure_is_steadier_than_that_of_still_pictures() {
    let folder = Folder::new();
    let flags = "fern --size 48 --samples 100 --center 0,5 --span 12 --backend cpu";
    let film = frames(&folder, &format!("animate {flags} --key map.2.weight=0.84:0.855 --frames 16"));
    let weights = (0..16).map(|frame| 0.84 + 0.001 * f64::from(frame));
    let stills: Vec<RgbImage> = weights
        .map(|weight| {
            frames(&folder, &format!("animate {flags} --key map.2.weight={weight}:{weight} --frames 1"))
                .remove(0)
        })
        .collect();
    let flicker = |film: &[RgbImage]| -> f64 {
        let levels: Vec<f64> = film.iter().map(mean_level).collect();
        levels.windows(3).map(|three| (three[0] - 2.0 * three[1] + three[2]).abs()).sum()
    };
    assert!(flicker(&film) < 0.5 * flicker(&stills), "{} against {}", flicker(&film), flicker(&stills));
}

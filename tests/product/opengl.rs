//! The kernels under a second shader compiler. `WGPU_BACKEND=gl tests/run` tries all of them so.

use image::RgbImage;

use crate::support::{Folder, Run, difference};

/// What draws a picture.
#[derive(Clone, Copy, Debug)]
enum Device {
    OpenGl,
    Vulkan,
    Cpu,
}

#[track_caller]
fn draw(job: &str, device: Device) -> RgbImage {
    let folder = Folder::new();
    super::write_photos(&folder);
    let (backend, api, announced) = match device {
        Device::OpenGl => ("gpu", "gl", "(Gl, "),
        Device::Vulkan => ("gpu", "vulkan", "(Vulkan, "),
        Device::Cpu => ("cpu", "", "the CPU"),
    };
    let mut command = folder.command(&format!("{job} --size 64 --backend {backend} -o out.png"));
    let run: Run = command.env("WGPU_BACKEND", api).output().unwrap().into();
    assert!(run.status == Some(0) && run.stderr.contains(announced), "{job}: {run:?}");
    folder.image("out.png").into_rgb8()
}

/// OpenGL's picture is `other`'s but for rounding, and not the one that `other` draws with the flags `wrong`.
///
/// Rounding moves a channel by `levels` at most. A channel moves only if it lies within the error of a
/// boundary, so 2% of them allow an error of a fiftieth of a level.
#[track_caller]
fn assert_equal_but_for_rounding(job: &str, other: Device, levels: u8, wrong: &str) {
    let opengl = draw(job, Device::OpenGl);
    for (flags, is_right) in [("", true), (wrong, false)] {
        let picture = draw(&format!("{job} {flags}"), other);
        let errors = opengl.iter().zip(picture.iter()).map(|(one, other)| one.abs_diff(*other));
        let share = errors.clone().filter(|&error| error > 0).count() as f64 / opengl.len() as f64;
        let largest = errors.max().unwrap();
        let agrees = largest <= levels && share <= 0.02;
        assert_eq!(agrees, is_right, "{job} {flags}: {share} of the channels, by up to {largest} levels");
    }
}

#[test]
fn methods_without_chance_draw_the_cpus_points() {
    for method in ["stratified", "debruijn"] {
        let job = format!("render dragon --samples 500 --method {method}");
        assert_equal_but_for_rounding(&job, Device::Cpu, 1, "--exposure 0.02");
    }
}

#[test]
fn searches_find_the_cpus_pixels_and_addresses() {
    for method in ["escape", "lookahead"] {
        // A colour can round to the next entry of the palette, which is up to 4 levels away.
        let job = format!("render dragon --method {method}");
        assert_equal_but_for_rounding(&job, Device::Cpu, 4, "--rotate 0.1");
    }
}

/// Of the points that meet in a cell, these methods keep one at random, and the CPU has other random numbers.
/// The same kernel under Vulkan has the same ones. In one colour, any pixel gained or lost is over the bound.
#[test]
fn copies_keep_the_points_that_vulkan_keeps() {
    for method in ["fixed-point", "photocopy"] {
        let job = format!("render dragon --method {method} --coloring set");
        assert_equal_but_for_rounding(&job, Device::Vulkan, 1, "--rotate 0.1");
    }
}

#[test]
fn transformations_draw_the_cpus_pictures() {
    for job in ["warp photo.jpg --preset bilinear", "warp sphere --detail 32 --split 0.4,0.6,0.5"] {
        assert_equal_but_for_rounding(job, Device::Cpu, 1, "--strength 0.99");
    }
}

/// The backends' random numbers differ, so their pictures differ as those of two seeds do.
#[test]
fn the_chaos_game_differs_from_the_cpus_by_its_noise() {
    // A mean difference over a thousand lit pixels is known to about 4%, and a ratio of two to 6%.
    const LIMIT: f64 = 1.25;
    for job in ["render dragon --samples 500 --method chaos", "render flame --samples 500"] {
        let opengl = draw(job, Device::OpenGl);
        let [cpu, reseeded, brighter] =
            ["", "--seed 1", "--exposure 0.1"].map(|flags| draw(&format!("{job} {flags}"), Device::Cpu));
        let noise = difference(&cpu, &reseeded);
        let [error, control] = [&cpu, &brighter].map(|picture| difference(&opengl, picture) / noise);
        assert!(error < LIMIT && control > LIMIT, "{job}: {error} and {control} times the noise");
    }
}

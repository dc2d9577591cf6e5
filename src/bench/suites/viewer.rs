//! The frames of the window, drawn into a texture: all of their work but showing them on a display.

use std::f32::consts::TAU;
use std::path::Path;
use std::time::Duration;

use egui::vec2;

use crate::base::error::{Result, invalid};
use crate::bench::{Bench, Device, Goal, ResultRow, RunTimes};
use crate::gpu::Gpu;
use crate::viewer::offscreen::Offscreen;
use crate::viewer::{LoadOptions, LoadedScene};

/// What is done, to which preset, and the point of its picture that is dragged.
const DRAGS: [(&str, &str, [f64; 2]); 4] = [
    ("panning the fern", "fern", [-3.5, 7.0]),
    ("moving a map of the fern", "fern", [0.4, 5.84]),
    ("dragging a photograph's split", "strong", [0.36, 0.62]),
    ("dragging a photograph's node", "bilinear", [0.56, 0.45]),
];

pub(super) fn run(bench: &mut Bench) -> Result<()> {
    for device in bench.machine.backends() {
        if let Some(gpu) = device.open()?.gpu() {
            DRAGS.into_iter().try_for_each(|drag| measure(bench, &device, gpu, drag))?;
        }
    }
    Ok(())
}

fn timing(frames: &[Duration]) -> RunTimes {
    RunTimes::of(frames.iter().map(Duration::as_secs_f64).collect())
}

fn measure(
    bench: &mut Bench,
    device: &Device,
    gpu: &Gpu,
    (work, preset, point): (&str, &str, [f64; 2]),
) -> Result<()> {
    let (size, count) = ([1280, 720].map(|side| bench.scaled(side)), 12 * bench.options.repeats as usize);
    let mut window =
        Offscreen::new(gpu, Some(LoadedScene::read(Path::new(preset), &LoadOptions::default())?), size)?;
    window.finish()?;
    let redraws = timing(&(0..count).map(|_| window.frame(Vec::new())).collect::<Result<Vec<_>>>()?);
    let start = window.place(point).ok_or_else(|| invalid!("the window shows no picture of {preset}"))?;
    // Round and round a small circle, to a new place in every frame.
    let place = |step: usize| {
        let (sine, cosine) = (step as f32 * TAU / 24.0).sin_cos();
        start + size[1] as f32 / 36.0 * vec2(sine, 1.0 - cosine)
    };
    let drag = window.drag(&(0..=count).map(place).collect::<Vec<_>>())?;
    let frames = timing(&drag.frames);
    bench.keep(ResultRow::new(format!("a redraw of {preset}, finished"), device, redraws));
    bench.keep(ResultRow::new(format!("a frame while {work}"), device, frames));
    bench.figure(
        format!("{work}, a frame over a redraw"),
        device,
        frames.median / redraws.median,
        "×",
        Some(Goal::AtMost(3.0)),
    );
    bench.figure(format!("{work}, frames"), device, frames.median.recip(), " /s", Some(Goal::AtLeast(30.0)));
    let fresh = 100.0 * drag.fresh as f64 / count as f64;
    bench.figure(format!("{work}, frames with a new picture"), device, fresh, "%", None);
    Ok(())
}

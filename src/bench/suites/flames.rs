//! Artists' flames beside flam3: 960 pixels wide, quality 100, with density estimation.

use std::path::{Path, PathBuf};

use crate::base::error::{Error, Result, invalid};
use crate::base::progress::Progress;
use crate::bench::{Bench, BenchJob, Device, Goal};
use crate::formats::filesystem::is_hidden;
use crate::formats::flame;
use crate::formats::source::SceneFile;
use crate::formula::variations::{Dialect, Variation};
use crate::plan::Plan;
use crate::render::engine::{Backend, F64_WARNING};
use crate::scene::nonlinear::Nonlinearity;
use crate::scene::{Map, Scene, Shape};

/// The files, with each folder's in place of it.
fn files(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in paths {
        if !path.is_dir() {
            files.push(path.clone());
            continue;
        }
        let inside = path.read_dir().map_err(|cause| Error::reading(path, cause))?;
        let is_flame =
            |file: &PathBuf| ["flame", "flam3"].contains(&&*crate::formats::output::extension(file));
        files.extend(
            inside.flatten().map(|entry| entry.path()).filter(|file| is_flame(file) && !is_hidden(file)),
        );
    }
    files.sort();
    Ok(files)
}

fn flam3_knows(map: &Map) -> bool {
    let is_known = |variation: &Variation| Variation::names_in_flam3().any(|name| name == variation.name());
    match &map.shape {
        Shape::Nonlinear(shape) if let Nonlinearity::Variations(all) = &shape.nonlinearity => {
            all.iter().all(|(variation, _)| is_known(variation))
        }
        _ => true,
    }
}

/// The first flame of a file that has a camera and only flam3's variations, as flam3 reads it.
fn first_usable(file: &Path) -> Result<Scene> {
    let is_usable = |scene: &Scene| {
        scene.view.span.is_some() && scene.maps.iter().chain(&scene.final_map).all(flam3_knows)
    };
    let options = flame::ReadOptions { dialect: Some(Dialect::Flam3), ..flame::ReadOptions::default() };
    let mut scenes =
        SceneFile::open_as(file, options)?.entries.into_iter().filter_map(|entry| entry.scene.ok());
    scenes
        .find(is_usable)
        .ok_or_else(|| invalid!("it has no flame with a camera and only flam3's variations"))
}

fn resized(mut scene: Scene, width: u32) -> Scene {
    let [across, down] = scene.render.size().map(f64::from);
    let height = (f64::from(width) * down / across).round().max(1.0) as u32;
    scene.render.samples_factor = None;
    scene.render.estimator_radius =
        scene.render.estimator_radius.filter(|&radius| radius > 0.0).or(Some(9.0));
    scene.with_size(width, height).with_samples(100.0)
}

pub(super) fn run(bench: &mut Bench) -> Result<()> {
    let name = |file: &Path| file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let mut flames = Vec::new();
    for file in files(&bench.options.flames)? {
        match first_usable(&file) {
            Ok(scene) => flames.push((name(&file), scene)),
            Err(cause) => (bench.tell)(&format!("{} is left out: {cause}", file.display())),
        }
    }
    if bench.options.flames.is_empty() {
        bench.prepare("convert flame -o preset.flame")?;
        flames.push(("the preset".into(), Scene::open(bench.path("preset.flame"))?));
    } else if flames.is_empty() {
        return Err(invalid!("--flames names no flame that has only flam3's variations"));
    }
    let mut devices = bench.machine.backends();
    devices.retain(|device| match bench.options.backend {
        None => true,
        Some(Backend::Auto) => *device == bench.machine.default_device(),
        Some(backend) => matches!(device, Device::Cpu(_)) == (backend == Backend::Cpu),
    });
    if devices.is_empty() {
        return Err(Error::Gpu("no graphics adapter was found; install a graphics driver".into()));
    }
    let mut speeds = vec![Vec::new(); devices.len()];
    for (name, scene) in flames {
        bench.write("timed.flame", flame::write(&resized(scene, bench.scaled(960)), &())?)?;
        let plan = Plan::of(&Scene::open(bench.path("timed.flame"))?, Progress::new(&()))?;
        if devices.iter().any(|device| matches!(device, Device::Gpu(..))) && plan.imprecision().is_some() {
            (bench.tell)(&format!("{name} is left out: {F64_WARNING}"));
            continue;
        }
        let job = BenchJob::new(name, "render timed.flame").beside_flam3("timed.flame");
        let rows = bench.compare(&job, &devices)?;
        let Some(flam3) = rows.get(devices.len()) else { continue };
        speeds
            .iter_mut()
            .zip(&rows)
            .for_each(|(speeds, ours)| speeds.push(flam3.time.median / ours.time.median));
    }
    for (device, speeds) in devices.iter().zip(speeds) {
        let Some(least) = speeds.iter().copied().reduce(f64::min) else { continue };
        let mean = (speeds.iter().map(|speed| speed.ln()).sum::<f64>() / speeds.len() as f64).exp();
        let goals = if matches!(device, Device::Cpu(_)) { [4.0, 1.0] } else { [3.0, 1.5] }.map(Goal::AtLeast);
        let name = format!("speed over flam3, geometric mean of {}", speeds.len());
        bench.figure(name, device, mean, "×", Some(goals[0]));
        bench.figure("speed over flam3, at the least", device, least, "×", Some(goals[1]));
    }
    Ok(())
}

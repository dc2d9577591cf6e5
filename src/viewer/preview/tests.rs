//! Drafts, drawn on the test's own thread.

use std::path::Path;

use super::worker::PreviewWorker;
use super::{AttractorPreview, PhotoPreview, PreviewRenderer, PreviewRequest, SharedMailbox, SolidPreview};
use crate::gpu::Gpu;
use crate::gpu::check::fresh_gpu;
use crate::scene::{Background, Method, Scene, View};
use crate::viewer::files::{InputData, LoadOptions, LoadedScene};
use crate::viewer::screen::Screen;

/// A worker for what the window would open, and its first request.
fn open(gpu: &Gpu, input: &str) -> (PreviewWorker, PreviewRequest) {
    let screen = Screen::new(gpu.clone(), wgpu::TextureFormat::Rgba8Unorm).unwrap();
    let loaded = LoadedScene::read(Path::new(input), &LoadOptions::default()).unwrap();
    let renderer: Box<dyn PreviewRenderer> = match loaded.warp_input.map(|input| input.data) {
        None => Box::new(AttractorPreview::new(&screen.renderer)),
        Some(InputData::Photo(photo)) => Box::new(PhotoPreview::new(&screen.renderer, &photo, None)),
        Some(InputData::Solid(solid)) => Box::new(SolidPreview::new(&screen.renderer, &solid, None)),
    };
    let request =
        PreviewRequest { scene: loaded.scene, size: [96, 64], photo_view: View::default(), passes: None };
    (PreviewWorker::new(screen, renderer, SharedMailbox::default()), request)
}

#[test]
fn a_draft_costs_at_most_two_waits_however_slow_the_device_is() {
    use Method::{Chaos, Debruijn, Escape, FixedPoint, Lookahead, Photocopy, Stratified};
    let gpu = fresh_gpu();
    gpu.stall();
    let check = |worker: &mut PreviewWorker, request: &PreviewRequest| {
        // The first draft knows no kernel's pace, and the second finds buffers to use again.
        for _ in 0..2 {
            let before = gpu.waits();
            worker.draft(request, 1).unwrap();
            let waits = gpu.waits() - before;
            assert!((1..=2).contains(&waits), "{waits} waits for {request:?}");
        }
    };
    for input in ["flame", "fern-3d", "strong", "bilinear", "sheet", "spheres"] {
        let (mut worker, request) = open(&gpu, input);
        check(&mut worker, &request);
    }
    let (mut worker, request) = open(&gpu, "bilinear");
    check(&mut worker, &PreviewRequest { passes: Some(5), ..request.clone() });
    // Its pixels are found by the coupled chaos game.
    check(&mut worker, &PreviewRequest { scene: Scene::preset("rao-cubic").unwrap(), ..request });

    let (mut worker, mut request) = open(&gpu, "sierpinski");
    for method in [Stratified, Chaos, Debruijn, Lookahead, Escape, FixedPoint, Photocopy] {
        request.scene.render.method = Some(method);
        check(&mut worker, &request);
    }
}

#[test]
fn a_draft_that_lost_work_is_not_shown_and_the_next_one_is() {
    let (gpu, folder) = (fresh_gpu(), tempfile::tempdir().unwrap());
    let [photo, mesh] = ["photo.png", "mesh.obj"].map(|name| folder.path().join(name));
    image::RgbaImage::new(8, 8).save(&photo).unwrap();
    std::fs::write(&mesh, "v 0 0 0\nv 1 0 0.5\nv 0 1 1\nf 1 2 3\n").unwrap();
    for input in ["sierpinski", photo.to_str().unwrap(), mesh.to_str().unwrap()] {
        let (mut worker, mut request) = open(&gpu, input);
        // It is laid on a chequerboard, by a render pass.
        request.scene.color.background = Some(Background::Transparent);
        (request.size, request.scene.render.samples) = ([16, 16], Some(1.0));
        request.scene.render.method = (input == "sierpinski").then_some(Method::Chaos);
        gpu.assert_faults_are_noticed(input, || worker.draft(&request, 1));
    }
}

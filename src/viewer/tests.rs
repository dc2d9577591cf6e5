//! The whole program, with no window.

use std::path::Path;

use egui::{Event, Key, Modifiers, Pos2, pos2, vec2};

use super::app::Action;
use super::files::{InputData, LoadOptions, LoadedScene};
use super::offscreen::Offscreen;
use super::session::Session;
use super::trace::{self, MaskedSystem};
use crate::base::random::Random;
use crate::geometry::{Affine2, distance};
use crate::gpu::check::gpu;
use crate::render::Renderer;
use crate::render::warp::Warp;
use crate::scene::{Background, Method, Scene, Shape};

fn open(input: &str, size: [u32; 2]) -> Offscreen {
    let mut window = Offscreen::new(
        &gpu(),
        Some(LoadedScene::read(Path::new(input), &LoadOptions::default()).unwrap()),
        size,
    )
    .unwrap();
    window.finish().unwrap();
    window
}

/// A small window that shows nothing but the picture.
fn bare(input: &str) -> Offscreen {
    let mut window = open(input, [256, 192]);
    window.app.tools.shows_handles = false;
    window
}

fn renderer() -> Renderer {
    Renderer::on_device(gpu().device, gpu().queue)
}

impl Offscreen {
    fn session(&mut self) -> &mut Session {
        self.app.session.as_mut().unwrap()
    }

    fn scene(&mut self) -> &mut Scene {
        &mut self.session().document.scene
    }

    /// All of the window once its picture is finished. Its width must be a multiple of 64.
    fn screenshot(&mut self) -> Vec<u8> {
        self.finish().unwrap();
        let (gpu, size) = (gpu(), self.target.size());
        let length = (4 * size.width * size.height) as usize;
        let buffer = gpu.zeroed::<u8>(length).unwrap();
        let layout =
            wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * size.width), ..Default::default() };
        let copy = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout };
        gpu.submit(|encoder| encoder.copy_texture_to_buffer(self.target.as_image_copy(), copy, size))
            .unwrap();
        gpu.read(&buffer, length).unwrap()
    }

    fn press(&mut self, key: Key, modifiers: Modifiers) {
        let event = |pressed| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers };
        self.frame(vec![event(true), event(false)]).unwrap();
    }

    fn assert_shows_what_render_draws(&mut self) {
        let shown = self.screenshot();
        let drawn = renderer().render(&self.session().as_shown()).unwrap();
        assert!(shown == drawn.to_rgba8());
    }
}

fn mean_difference(a: &[u8], b: &[u8]) -> f64 {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).map(|(a, b)| f64::from(a.abs_diff(*b))).sum::<f64>() / a.len() as f64
}

#[test]
fn the_finished_picture_is_that_of_render_bit_for_bit() {
    let mut window = bare("fern");
    // Enough samples for several shares.
    window.scene().render.samples = Some(200.0);
    window.assert_shows_what_render_draws();
    window.drag(&[pos2(20.0, 20.0), pos2(50.0, 30.0)]).unwrap();
    window.scene().render.samples = Some(10.0);
    for method in [Method::Chaos, Method::Escape] {
        window.scene().render.method = Some(method);
        window.assert_shows_what_render_draws();
    }
    bare("fern-3d").assert_shows_what_render_draws();
}

#[test]
fn exposure_and_gamma_take_no_new_samples() {
    let mut window = bare("dragon");
    // The rate is that of the last sampling, to the nanosecond.
    let (before, rate) = (window.screenshot(), window.session().preview.samples_a_second);
    (window.scene().tone.exposure, window.scene().tone.gamma) = (Some(-1.5), Some(3.0));
    window.assert_shows_what_render_draws();
    assert!(window.screenshot() != before && window.session().preview.samples_a_second == rate);
    window.scene().render.seed = Some(1);
    window.finish().unwrap();
    assert_ne!(window.session().preview.samples_a_second, rate);
}

#[test]
fn a_transparent_picture_lies_on_a_chequerboard() {
    let mut window = bare("dragon");
    window.scene().color.background = Some(Background::Transparent);
    let shown = window.screenshot();
    let drawn = renderer().render(&window.session().as_shown()).unwrap().to_rgba8();
    assert!(drawn.chunks(4).any(|pixel| (50..200).contains(&pixel[3])));
    for (index, (shown, drawn)) in shown.chunks(4).zip(drawn.chunks(4)).enumerate() {
        let under = 255.0 * [0.22, 0.16][(index % 256 / 12 + index / 256 / 12) % 2];
        let over = |level: u8| under + (f64::from(level) - under) * f64::from(drawn[3]) / 255.0;
        // A driver may round both terms of the blend, and the square's grey.
        assert!((0..3).all(|at| (f64::from(shown[at]) - over(drawn[at])).abs() <= 1.5), "pixel {index}");
    }
}

#[test]
fn zooming_goes_past_the_range_of_doubles_and_comes_back() {
    let mut window = bare("sierpinski");
    *window.scene() = window.scene().clone().with_view("0", "0", "1e-400").unwrap();
    let first = window.screenshot();
    window.drag(&[pos2(100.0, 100.0), pos2(60.0, 130.0)]).unwrap();
    window.press(Key::Plus, Modifiers::NONE);
    window.assert_shows_what_render_draws();
    assert!(mean_difference(&window.screenshot(), &first) > 2.0);
    window.press(Key::Minus, Modifiers::NONE);
    window.drag(&[pos2(60.0, 130.0), pos2(100.0, 100.0)]).unwrap();
    assert!(mean_difference(&window.screenshot(), &first) < 0.5);
}

#[test]
fn a_diverging_edit_keeps_the_last_picture_and_says_why() {
    let mut window = bare("sierpinski");
    let (before, image) = (window.screenshot(), window.session().preview.snapshot.clone().unwrap());
    window.scene().maps.iter_mut().for_each(|map| map.shape = Shape::Affine(Affine2::scale([3.0; 2])));
    window.finish().unwrap();
    let preview = &window.session().preview;
    assert!(
        preview.error.as_ref().unwrap().contains("map")
            && std::sync::Arc::ptr_eq(preview.snapshot.as_ref().unwrap(), &image)
    );
    window.press(Key::Z, Modifiers::COMMAND);
    window.finish().unwrap();
    assert!(window.screenshot() == before);
}

#[test]
fn a_mac_removes_a_map_with_backspace_and_undoes_with_command() {
    let mut window = bare("fern");
    window.press(Key::Backspace, Modifiers::NONE);
    assert_eq!(window.scene().maps.len(), 3);
    window.press(Key::Z, Modifiers::CTRL);
    assert_eq!(window.scene().maps.len(), 3);
    window.press(Key::Z, Modifiers::MAC_CMD | Modifiers::COMMAND);
    assert_eq!(window.scene().maps.len(), 4);
}

#[test]
fn any_size_and_scale_of_window_gets_a_picture() {
    let mut window = open("fern", [1, 1]);
    window.scene().render.samples = Some(0.05);
    for (size, scale, picture) in [
        ([5120, 2880], 2.0, [4488, 2748]),
        ([900, 600], 1.0, [584, 534]),
        ([900, 600], 1.25, [505, 517]),
        ([1, 1], 3.0, [1, 1]),
    ] {
        window.resize(size, scale);
        window.finish().unwrap();
        window.finish().unwrap();
        let Session { size, preview, .. } = window.session();
        assert!((0..2).all(|axis| size[axis].abs_diff(picture[axis]) <= 1), "{size:?}");
        assert!(preview.is_current && preview.done == 1.0, "{:?}", preview.error);
    }
}

#[test]
fn a_dragged_photograph_is_that_of_warp() {
    for (preset, handle) in [("strong", [0.36, 0.62]), ("bilinear", [0.56, 0.45])] {
        let mut window = open(preset, [192, 128]);
        window.session().photo_view = Scene::default().with_view("0.75", "0.5", "1.5").unwrap().view;
        window.finish().unwrap();
        let (start, before) = (window.place(handle).unwrap(), window.scene().clone());
        window.drag(&[start, start + vec2(-15.0, 10.0)]).unwrap();
        window.app.tools.shows_handles = false;
        let shown = window.screenshot();
        let InputData::Photo(loaded) = window.session().warp_input.clone().unwrap().data else {
            panic!("no photograph")
        };
        let miss = |scene: Scene| {
            let warped = renderer().warp(&loaded.original, &Warp::onto(scene).with_size(192, 128)).unwrap();
            mean_difference(&warped.to_rgba8(), &shown)
        };
        assert!(miss(window.scene().clone()) < 0.01 && miss(before) > 2.0);
        window.session().passes = Some(12);
        assert!(mean_difference(&window.screenshot(), &shown) < 1.5);
        window.session().passes = Some(0);
        assert!(mean_difference(&window.screenshot(), &shown) > 1.5);
    }
}

#[test]
fn a_mesh_can_be_gone_round_cut_and_split() {
    let mut window = bare("sheet");
    let mut last = window.screenshot();
    let changes: [fn(&mut Offscreen); 3] = [
        |window| drop(window.drag(&[pos2(100.0, 100.0), pos2(160.0, 110.0)]).unwrap()),
        |window| window.scene().warp.split = Some(vec![0.6, 0.35, 0.6]),
        |window| window.scene().camera.cut = Some([1.0, 0.0, 0.0]),
    ];
    for change in changes {
        change(&mut window);
        let next = window.screenshot();
        assert!(mean_difference(&next, &std::mem::replace(&mut last, next.clone())) > 1.0);
    }
}

#[test]
fn a_drag_turns_a_flame_with_depth_and_pans_a_flat_one() {
    for (variation, has_depth) in [("bubble", true), ("sinusoidal", false)] {
        let mut window = bare("fern");
        let flame = format!(
            r#"<flame version="EMBER-WIN-1.0.0.19" size="64 48" scale="16" quality="2" estimator_radius="0">
            <xform weight="1" pre_blur="1" {variation}="1" coefs="0 0 0 0 0 0"/></flame>"#
        );
        *window.scene() = Scene::parse(flame).unwrap();
        let (before, view) = (window.screenshot(), window.scene().view.clone());
        window.drag(&[pos2(100.0, 100.0), pos2(200.0, 150.0)]).unwrap();
        let scene = window.scene().clone();
        assert_eq!(scene.yaw_and_pitch(), if has_depth { [-40.0, 20.0] } else { [0.0; 2] });
        assert_eq!(scene.view == view, has_depth);
        assert!(window.screenshot() != before);
    }
}

/// The command that the window copies, and the scene that it shows.
fn copy(window: &mut Offscreen) -> (String, Scene) {
    window.app.screen.context.set_os(egui::os::OperatingSystem::Nix);
    window.frame(vec![Event::Copy]).unwrap();
    (window.clipboard.take().unwrap(), window.session().as_shown())
}

/// The same after changes that flags can say. The command line's own test parses it.
pub(crate) fn copied_after_small_changes() -> (String, Scene) {
    let mut window = bare("fern");
    window.press(Key::Plus, Modifiers::NONE);
    (window.scene().tone.exposure, window.scene().render.method) = (Some(-0.5), Some(Method::FixedPoint));
    window.scene().color.background = Some("#102030".parse().unwrap());
    copy(&mut window)
}

#[test]
fn the_copied_command_gives_the_scene_that_is_shown() {
    let mut window = bare("fern");
    window.press(Key::A, Modifiers::NONE);
    let (line, shown) = copy(&mut window);
    let (command, scene) = line.strip_suffix("END_OF_SCENE\n").unwrap().split_once('\n').unwrap();
    assert_eq!(
        (command, Scene::parse(scene).unwrap()),
        ("frond render - -o fern.png <<'END_OF_SCENE'", shown)
    );

    let mut window = bare("rings");
    assert_eq!(copy(&mut window).0, "frond warp rings --grid 3x3 --jitter 0.5 --seed 2 -o rings-warped.png");
}

#[test]
fn entries_are_stepped_through_and_edits_are_asked_about() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("three.ifs");
    let sound = "{\n.5 0 0 .5 0 0 .5\n.5 .1 0 .5 1 1 .5\n}\n";
    std::fs::write(&path, format!("first {sound}broken {{\n.5 0 x\n}}\nlast {sound}")).unwrap();
    let mut window = bare(path.to_str().unwrap());
    window.press(Key::PageDown, Modifiers::NONE);
    assert!(window.session().file_error.as_ref().unwrap().contains("broken"));
    window.press(Key::PageDown, Modifiers::NONE);
    window.press(Key::A, Modifiers::NONE);
    window.press(Key::PageDown, Modifiers::NONE);
    assert!(
        window.app.dialog.is_some()
            && window.scene().name() == Some("last")
            && window.scene().maps.len() == 3
    );
    // The file is no scene file, so saving must not replace it.
    assert_eq!(window.session().own_file(), None);
}

#[test]
fn a_dropped_png_opens_as_its_scene_and_any_other_as_a_photograph() {
    #[derive(Debug)]
    struct Dropped(std::path::PathBuf);
    impl egui::DroppedFile for Dropped {
        fn path(&self) -> &Path {
            &self.0
        }

        fn bytes(&self) -> Result<Vec<u8>, String> {
            std::fs::read(&self.0).map_err(|cause| cause.to_string())
        }
    }
    let folder = tempfile::tempdir().unwrap();
    let (drawn, plain) = (folder.path().join("drawn.png"), folder.path().join("plain.png"));
    renderer().render_to_file(&Scene::preset("dragon").unwrap().with_size(32, 32), &drawn, &()).unwrap();
    image::open(&drawn).unwrap().save(&plain).unwrap();
    let mut window = bare("fern");
    for (path, is_photo) in [(drawn, false), (plain, true)] {
        window.dropped = vec![std::sync::Arc::new(Dropped(path))];
        window.finish().unwrap();
        assert_eq!(
            (window.session().warp_input.is_some(), window.scene().name() == Some("dragon")),
            (is_photo, !is_photo)
        );
    }
}

#[test]
fn a_cancelled_export_leaves_no_file() {
    let (folder, mut window) = (tempfile::tempdir().unwrap(), bare("fern"));
    let job = super::files::ExportJob::new(
        window.session(),
        folder.path().join("large.png"),
        [2000, 2000],
        Some(1e5),
    )
    .unwrap();
    window.app.export = Some(super::files::Export::start(&window.app.screen.context, job));
    window.app.act(Action::Quit);
    assert!(window.app.dialog.take().is_some() && !window.app.has_quit);
    window.app.export.as_ref().unwrap().cancel();
    window.finish().unwrap();
    assert!(window.app.notice.as_ref().unwrap().text.contains("cancelled"));
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn every_item_of_the_gallery_gets_a_picture() {
    let mut window = Offscreen::new(&gpu(), None, [64, 64]).unwrap();
    window.frame(Vec::new()).unwrap();
    assert_eq!(window.app.gallery.wait_for_failures(), Vec::<&str>::new());
}

#[test]
fn an_orbit_is_undone_by_the_maps_of_its_address() {
    for (name, point, tolerance) in [("sierpinski", [0.25, 0.0], 1e-3), ("rao-quadratic", [0.0, 300.0], 10.0)]
    {
        let scene = Scene::preset(name).unwrap();
        let trace = trace::on_attractor(&scene, point, tolerance).unwrap();
        assert!(trace.symbols.len() >= 8 && distance(trace.orbit[0], point) <= 2.0 * tolerance);
        for (symbol, step) in trace.symbols.iter().zip(trace.orbit.windows(2)) {
            let program = scene.maps[*symbol].shape.program(&scene.parameters).unwrap();
            assert!(distance(program.evaluate(&step[1], &mut Random::new(0, 0)), step[0]) < 1e-9);
        }
        assert_eq!(trace::on_attractor(&scene, [-100.0, -100.0], tolerance), None);
    }
    // The paper's order goes round the square, and 1/3 is 0.0101… in base 2.
    let pairs = Warp::split(0.5, 0.5).warp_chain.pairs([1.0; 2], [1.0; 2]).unwrap();
    assert_eq!(
        MaskedSystem::of(&pairs[0]).unwrap().trace([1.0 / 3.0; 2], Some(4)).unwrap().symbols,
        [0, 2, 0, 2]
    );
}

#[test]
fn random_clicks_drags_and_keys_break_nothing() {
    use Key::*;
    let keys = [A, Delete, N, M, F, H, I, X, K, D, B, Plus, Minus, ArrowLeft, Escape, Escape];
    for (seed, input) in (0..).zip(["sierpinski", "masked"]) {
        let (mut window, mut random) = (open(input, [704, 640]), Random::new(seed, 0));
        for _ in 0..60 {
            // The top bar is left alone: its buttons write files and open the desktop's dialogs.
            let mut place =
                || -> Pos2 { pos2(704.0 * random.unit() as f32, 45.0 + 560.0 * random.unit() as f32) };
            let (from, to) = (place(), place());
            match random.bits() % 4 {
                0 => window.press(keys[random.bits() as usize % keys.len()], Modifiers::NONE),
                1 => drop(window.drag(&[from, to]).unwrap()),
                _ => drop(window.drag(&[pos2(400.0 + from.x * 0.4, from.y)]).unwrap()),
            }
        }
        while window.session().document.can_undo() {
            window.app.act(Action::Undo);
        }
        assert!(!window.app.has_unsaved_edits());
    }
}

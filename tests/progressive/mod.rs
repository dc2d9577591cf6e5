//! Refining a picture into a texture, on a device with default limits and no features.

use std::sync::{LazyLock, Mutex};
use std::time::Duration;

use frond::wgpu::{self, TextureDescriptor, TextureFormat, TextureUsages};
use frond::{Backend, Background, Error, Method, Observer, Progressive, Renderer, Rgb, Scene};

/// No format's rows are aligned for a copy at this width.
const SIZE: [u32; 2] = [75, 96];

/// A device whose errors panic, as they do in a program that has set no callback.
struct Host {
    adapter: wgpu::Adapter,
    device: wgpu::Device,
    queue: wgpu::Queue,
    renderer: Renderer,
}

static HOST: LazyLock<Host> = LazyLock::new(|| {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    Host::on(pollster::block_on(instance.request_adapter(&Default::default())).expect("no adapter"))
});

impl Host {
    fn on(adapter: wgpu::Adapter) -> Self {
        let (device, queue) = pollster::block_on(adapter.request_device(&Default::default())).unwrap();
        Self { renderer: Renderer::on_device(device.clone(), queue.clone()), adapter, device, queue }
    }
}

fn descriptor([width, height]: [u32; 2], format: TextureFormat) -> TextureDescriptor<'static> {
    TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: TextureUsages::COPY_DST | TextureUsages::COPY_SRC,
        view_formats: &[],
    }
}

/// The bytes that a texture of this format gets.
fn texels(progressive: &mut Progressive, format: TextureFormat) -> Vec<u8> {
    let Host { device, queue, .. } = &*HOST;
    let texture = device.create_texture(&descriptor([progressive.width(), progressive.height()], format));
    progressive.write_to(&texture).unwrap();
    let length = texture.width() * format.block_copy_size(None).unwrap();
    let stride = length.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
    let buffer = &device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: u64::from(stride * texture.height()),
        usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
        mapped_at_creation: false,
    });
    let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(stride), ..Default::default() };
    let mut encoder = device.create_command_encoder(&Default::default());
    let copy = wgpu::TexelCopyBufferInfo { buffer, layout };
    encoder.copy_texture_to_buffer(texture.as_image_copy(), copy, texture.size());
    let (sender, mapped) = std::sync::mpsc::channel();
    encoder.map_buffer_on_submit(buffer, wgpu::MapMode::Read, .., move |result| sender.send(result).unwrap());
    queue.submit([encoder.finish()]);
    device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
    mapped.recv().unwrap().unwrap();
    let rows = buffer.get_mapped_range(..).unwrap();
    rows.chunks(stride as usize).flat_map(|row| &row[..length as usize]).copied().collect()
}

fn rgba8(progressive: &mut Progressive) -> Vec<u8> {
    texels(progressive, TextureFormat::Rgba8Unorm)
}

fn preset(name: &str) -> Scene {
    Scene::preset(name).unwrap().with_size(SIZE[0], SIZE[1]).with_samples(20.0)
}

/// Enough samples for several steps of either sampling method.
fn slow_fern(method: Method) -> Scene {
    preset("fern").with_method(method).with_samples(1200.0)
}

fn changed(scene: &Scene, change: impl FnOnce(&mut Scene)) -> Scene {
    let mut scene = scene.clone();
    change(&mut scene);
    scene
}

fn exposed(scene: &Scene, stops: f64) -> Scene {
    changed(scene, |scene| scene.tone_mut().exposure = Some(stops))
}

const BLUE: Background = Background::Solid(Rgb([0x20, 0x40, 0x60]));

fn rendered(scene: &Scene) -> Vec<u8> {
    HOST.renderer.render(scene).unwrap().to_rgba8()
}

fn finished(scene: &Scene) -> Progressive {
    let mut progressive = HOST.renderer.progressive(scene).unwrap();
    progressive.refine(Duration::MAX).unwrap();
    assert!(progressive.is_finished());
    progressive
}

/// After the first step that plots a point. A new renderer knows no kernel's pace, so its steps are small.
fn begun(scene: &Scene) -> Progressive {
    let renderer = Renderer::on_device(HOST.device.clone(), HOST.queue.clone());
    let mut progressive = renderer.progressive(scene).unwrap();
    while progressive.done() == 0.0 {
        progressive.refine(Duration::ZERO).unwrap();
    }
    assert!(progressive.done() <= 0.25, "{progressive:?}");
    progressive
}

#[derive(Default)]
struct Listener {
    cancels: bool,
    progress: Mutex<Vec<f64>>,
    warnings: Mutex<Vec<String>>,
}

impl Observer for Listener {
    fn progress(&self, done: f64) {
        self.progress.lock().unwrap().push(done);
    }

    fn warning(&self, text: &str) {
        self.warnings.lock().unwrap().push(text.into());
    }

    fn is_cancelled(&self) -> bool {
        self.cancels
    }
}

#[test]
fn the_finished_texture_is_the_picture_of_render() {
    let sampled = [Method::Stratified, Method::Chaos].map(slow_fern);
    let filtered = changed(&preset("dragon"), |scene| {
        let settings = scene.settings_mut();
        (settings.oversample, settings.estimator_radius) = (Some(2), Some(3.0));
    });
    let others = [filtered, preset("sierpinski").with_method(Method::Escape), preset("fern-3d")];
    for (index, scene) in sampled.iter().chain(&others).enumerate() {
        let mut progressive = HOST.renderer.progressive(scene).unwrap();
        while !progressive.is_finished() {
            rgba8(&mut progressive);
            progressive.refine(Duration::ZERO).unwrap();
        }
        let picture = HOST.renderer.render(scene).unwrap();
        assert!(rgba8(&mut progressive) == picture.to_rgba8(), "scene {index}");
        assert_eq!(progressive.scene(), picture.scene());
    }
    // The control: so much as other samples of the same scene are told apart.
    assert!(rgba8(&mut finished(&preset("fern"))) != rendered(&preset("fern").with_seed(1)));
}

#[test]
fn polling_alone_finishes_the_same_picture_and_warns_once() {
    let blank = preset("fern").with_view("100", "100", "1").unwrap();
    let sampled = [Method::Stratified, Method::Chaos].map(slow_fern);
    let sets = [Method::Escape, Method::Photocopy].map(|method| preset("sierpinski").with_method(method));
    let texture = HOST.device.create_texture(&descriptor(SIZE, TextureFormat::Rgba8Unorm));
    for scene in sampled.iter().chain(&sets).chain([&blank]) {
        let (mut progressive, listener) = (HOST.renderer.progressive(scene).unwrap(), Listener::default());
        while !progressive.is_finished() {
            assert!(progressive.done() < 1.0);
            progressive.submit_write_to(&texture).unwrap();
            // As a frame does, which is shown when the device gets to it.
            HOST.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
            progressive.poll_with(&listener).unwrap();
        }
        progressive.poll_with(&listener).unwrap();
        assert!(rgba8(&mut progressive) == rendered(scene));
        assert_eq!(listener.warnings.into_inner().unwrap().len(), usize::from(*scene == blank));
    }
}

#[test]
fn an_early_texture_is_as_bright_but_noisier() {
    let brightness = |bytes: &[u8]| bytes.chunks(4).map(|pixel| f64::from(pixel[1])).sum::<f64>();
    for method in [Method::Stratified, Method::Chaos] {
        let scene = slow_fern(method);
        let (mut progressive, truth) = (begun(&scene), rendered(&scene.clone().with_seed(1)));
        let noise = |bytes: &[u8]| {
            bytes.iter().zip(&truth).map(|(a, b)| f64::from(a.abs_diff(*b)).powi(2)).sum::<f64>().sqrt()
        };
        let early = rgba8(&mut progressive);
        // The control: what is seen if the missing samples are not made up for.
        let dim = rendered(&exposed(&scene, progressive.done().log2()));
        let [ratio, control] = [&early, &dim].map(|bytes| brightness(bytes) / brightness(&truth));
        assert!((ratio - 1.0).abs() < 0.02 && control < 0.8, "{method:?}: {ratio} {control}");
        progressive.refine(Duration::MAX).unwrap();
        // A quarter of the samples gives √(5/2) = 1.58 times the distance from another finished picture.
        let [early, late] = [noise(&early), noise(&rgba8(&mut progressive))];
        assert!(early > 1.3 * late, "{method:?}: {early} {late}");
    }
}

#[test]
fn before_any_sample_the_texture_shows_the_background() {
    let scene = preset("fern").with_samples(1e-6).with_background(BLUE);
    let mut progressive = HOST.renderer.progressive(&scene).unwrap();
    assert!(rgba8(&mut progressive).chunks(4).all(|pixel| pixel == [0x20, 0x40, 0x60, 0xff]));
}

#[test]
fn every_format_holds_the_same_picture() {
    let scene = preset("dragon").with_background(Background::Transparent);
    let (progressive, expected) = (&mut finished(&scene), rendered(&scene));
    assert!(expected.chunks(4).any(|pixel| (20..235).contains(&pixel[3]) && pixel[0] != pixel[2]));
    let swapped: Vec<u8> = expected.chunks(4).flat_map(|pixel| [2, 1, 0, 3].map(|at| pixel[at])).collect();
    for (format, expected) in [(TextureFormat::Rgba8Unorm, &expected), (TextureFormat::Bgra8Unorm, &swapped)]
    {
        assert!(texels(progressive, format) == *expected, "{format:?}");
        assert!(texels(progressive, format.add_srgb_suffix()) == *expected, "{format:?}");
    }

    let floats: Vec<f32> = bytemuck::pod_collect_to_vec(&texels(progressive, TextureFormat::Rgba32Float));
    for (linear, levels) in floats.chunks(4).zip(expected.chunks(4)) {
        let encoded = |value: f32| match value / linear[3].max(1e-30) {
            value @ ..0.003_130_8 => 12.92 * value,
            value => 1.055 * value.powf(1.0 / 2.4) - 0.055,
        };
        let values = [encoded(linear[0]), encoded(linear[1]), encoded(linear[2]), linear[3]];
        let is_near = |(value, level): (&f32, &u8)| (255.0 * value.min(1.0) - f32::from(*level)).abs() < 0.55;
        assert!(values.iter().zip(levels).all(is_near), "{linear:?} {levels:?}");
    }

    let halves: Vec<u16> = bytemuck::pod_collect_to_vec(&texels(progressive, TextureFormat::Rgba16Float));
    assert_eq!(halves.len(), floats.len());
    for (half, float) in halves.into_iter().zip(floats) {
        // Half a unit in the last place, of normal and of subnormal numbers.
        let error = (exr::prelude::f16::from_bits(half).to_f32() - float).abs();
        assert!(error <= (float / 2048.0).max(2f32.powi(-25)), "{half:#x} {float}");
    }
}

#[test]
fn tone_and_background_keep_the_samples_and_other_changes_do_not() {
    let scene = slow_fern(Method::Stratified);
    let mut progressive = begun(&scene);
    let (done, before) = (progressive.done(), rgba8(&mut progressive));
    let brighter = exposed(&scene, 1.5);
    let settled = progressive.scene().clone().with_background(BLUE);
    for toned in [&brighter, &settled] {
        progressive.set_scene(toned).unwrap();
        assert!(progressive.done() == done && rgba8(&mut progressive) != before);
    }
    progressive.refine(Duration::MAX).unwrap();
    assert!(rgba8(&mut progressive) == rendered(&settled) && *progressive.scene() == settled);

    // In the same buffers, and in larger ones.
    for other in [preset("fern"), preset("dragon"), preset("dragon").with_size(128, 70)] {
        assert!(!progressive.keeps_samples_for(&other));
        progressive.set_scene(&other).unwrap();
        assert_eq!(progressive.done(), 0.0);
        progressive.refine(Duration::MAX).unwrap();
        assert!(rgba8(&mut progressive) == rendered(&other));
    }
}

#[test]
fn cancelling_loses_no_sample_and_draws_none_twice() {
    let (scene, listener) =
        (slow_fern(Method::Stratified), Listener { cancels: true, ..Listener::default() });
    let mut progressive = HOST.renderer.progressive(&scene).unwrap();
    while let Err(error) = progressive.refine_with(Duration::MAX, &listener) {
        assert!(matches!(error, Error::Cancelled));
    }
    let heard = listener.progress.into_inner().unwrap();
    assert!(heard.len() > 2 && heard.is_sorted() && heard.last() == Some(&1.0), "{heard:?}");
    assert!(rgba8(&mut progressive) == rendered(&scene));
}

#[test]
fn the_warnings_are_those_of_render() {
    let scene = changed(&preset("fern").with_view("100", "100", "1").unwrap(), |scene| {
        scene.settings_mut().tau = Some(2)
    });
    let [whole, stepwise, later] = [(); 3].map(|()| Listener::default());
    HOST.renderer.render_with(&scene, &whole).unwrap();
    let mut progressive = HOST.renderer.progressive_with(&scene, &stepwise).unwrap();
    (0..2).for_each(|_| progressive.refine_with(Duration::MAX, &stepwise).unwrap());
    progressive.set_scene(&preset("fern")).unwrap();
    progressive.set_scene_with(&scene, &later).unwrap();
    progressive.refine_with(Duration::MAX, &later).unwrap();
    let [whole, stepwise, later] = [whole, stepwise, later].map(|it| it.warnings.into_inner().unwrap());
    assert!(
        matches!(&whole[..], [first, last] if first.contains("tau") && last.contains("blank")),
        "{whole:?}"
    );
    assert_eq!([&stepwise, &later], [&whole; 2]);
}

#[test]
fn a_scene_that_f32_cannot_draw_is_refined_in_f64() {
    // The corner (1, 1) of a triangle, which has much of the mass.
    let text = "[[map]]\naffine = [0.5, 0, 0, 0.5, 0.5, 0.5]\nweight = 18
        [[map]]\naffine = [0.5, 0, 0, 0.5, 0.5, 0]\nweight = 1
        [[map]]\naffine = [0.5, 0, 0, 0.5, 0, 0.5]\nweight = 1";
    let corner = Scene::parse(text).unwrap().with_view("0.9999997", "0.9999997", "1e-6").unwrap();
    // Two steps, however many threads there are.
    let samples = 1050.0 * std::thread::available_parallelism().unwrap().get() as f64;
    let scene = corner.with_method(Method::Chaos).with_size(32, 32).with_samples(samples);
    let (mut progressive, listener) = (begun(&slow_fern(Method::Chaos)), Listener::default());
    progressive.set_scene_with(&scene, &listener).unwrap();
    progressive.refine(Duration::ZERO).unwrap();
    assert!((0.2..0.8).contains(&progressive.done()), "{progressive:?}");
    let early = rgba8(&mut progressive);
    progressive.refine_with(Duration::MAX, &listener).unwrap();
    let warnings = listener.warnings.into_inner().unwrap();
    assert!(matches!(&warnings[..], [only] if only.contains(crate::support::F64_WARNING)), "{warnings:?}");
    let late = rgba8(&mut progressive);
    assert!(late == rendered(&scene));
    let by_cpu = Renderer::new(Backend::Cpu).unwrap().render(&scene).unwrap().to_rgba8();
    let distance = |one: &[u8]| one.iter().zip(&by_cpu).map(|(a, b)| a.abs_diff(*b)).max().unwrap();
    assert!(distance(&late) <= 1 && distance(&early) > 1);
}

#[test]
fn a_wrong_texture_is_refused_and_harms_nothing() {
    let (mut progressive, right) = (finished(&preset("fern")), descriptor(SIZE, TextureFormat::Rgba8Unorm));
    let layered = wgpu::Extent3d { depth_or_array_layers: 2, ..right.size };
    let drawn_into = right.usage | TextureUsages::RENDER_ATTACHMENT;
    for (wrong, word) in [
        (descriptor([76, 96], right.format), "76×96"),
        (descriptor([75, 95], right.format), "75×95"),
        (descriptor(SIZE, TextureFormat::Rgba8Uint), "Rgba8Uint"),
        (TextureDescriptor { usage: TextureUsages::TEXTURE_BINDING, ..right }, "COPY_DST"),
        (TextureDescriptor { size: layered, ..right }, "one layer"),
        (TextureDescriptor { dimension: wgpu::TextureDimension::D3, ..right }, "2D"),
        (TextureDescriptor { sample_count: 4, usage: drawn_into, ..right }, "multisampling"),
    ] {
        let error = progressive.write_to(&HOST.device.create_texture(&wrong)).unwrap_err();
        assert!(matches!(&error, Error::Usage(text) if text.contains(word)), "{error}");
    }
    let (destroyed, other) = (HOST.device.create_texture(&right), Host::on(HOST.adapter.clone()));
    destroyed.destroy();
    for texture in [destroyed, other.device.create_texture(&right)] {
        assert!(matches!(progressive.write_to(&texture), Err(Error::Gpu(_))));
    }
    assert!(rgba8(&mut progressive) == rendered(&preset("fern")));
}

#[test]
fn a_scene_past_the_limits_or_at_fault_is_refused_and_the_picture_stays() {
    let fern = preset("fern");
    let mut progressive = finished(&fern);
    for (scene, word) in [
        (fern.clone().with_size(8193, 4), "8192 pixels a side"),
        (fern.clone().with_size(4096, 4096), "histogram"),
        (
            changed(&fern, |scene| scene.settings_mut().oversample = Some(3)).with_size(1920, 1080),
            "oversample",
        ),
    ] {
        for error in
            [HOST.renderer.progressive(&scene).unwrap_err(), progressive.set_scene(&scene).unwrap_err()]
        {
            assert!(matches!(&error, Error::Limit(text) if text.contains(word)), "{error}");
        }
    }
    assert!(matches!(progressive.set_scene(&fern.clone().with_size(0, 0)), Err(Error::Invalid(_))));
    assert!(progressive.is_finished() && rgba8(&mut progressive) == rendered(&fern));
    HOST.renderer.progressive(&fern.with_size(3840, 2160)).unwrap();
}

#[test]
fn only_a_renderer_on_the_callers_device_draws_into_textures() {
    for backend in [Backend::Cpu, Backend::Gpu] {
        let error = Renderer::new(backend).unwrap().progressive(&preset("fern")).unwrap_err();
        assert!(matches!(&error, Error::Usage(text) if text.contains("on_device")), "{error}");
    }
}

#[test]
fn a_lost_device_is_an_error_and_stays_one() {
    let (host, scene) = (Host::on(HOST.adapter.clone()), preset("fern"));
    let mut progressive = host.renderer.progressive(&scene).unwrap();
    let texture = host.device.create_texture(&descriptor(SIZE, TextureFormat::Rgba8Unorm));
    host.device.destroy();
    assert!(matches!(progressive.refine(Duration::MAX), Err(Error::Gpu(_))));
    assert!(matches!(progressive.write_to(&texture), Err(Error::Gpu(_))));
    assert!(!progressive.is_finished() && !progressive.keeps_samples_for(&scene));
}

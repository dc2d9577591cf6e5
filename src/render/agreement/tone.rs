//! Density estimation and filtering, on histograms of noise.

use strum::VariantArray;

use crate::base::random::Random;
use crate::cpu;
use crate::gpu::histogram::DeviceHistogram;
use crate::gpu::tone::OutputBuffer;
use crate::gpu::{Gpu, Tuning, check};
use crate::picture::{BinWindow, HostHistogram, PixelFormat, Pixels, Tile};
use crate::plan::{FULL_WEIGHT, PackedPalette, ToneCurve};
use crate::scene::{Palette, Scene};

/// A curve with no gamma and no clipping, for the `[render]` table of a scene.
fn curve(settings: &str, size: [u32; 2]) -> ToneCurve {
    let mut scene = Scene::new([crate::scene::Map::affine([0.5, 0.0, 0.0, 0.5, 0.0, 0.0])]).unwrap();
    scene.render = toml::from_str(&settings.replace("; ", "\n")).unwrap();
    let scene = scene.with_size(size[0], size[1]);
    scene.validate().unwrap();
    let estimator = crate::plan::Estimator::of(&scene.render);
    ToneCurve { estimator, brightness: 0.1, gamma: 1.0, ..ToneCurve::for_set(&scene) }
}

/// Hits that depend on a bin's place in the picture alone: stripes of lone ones, of a few and of hundreds.
fn noise(tile: Tile, curve: &ToneCurve) -> HostHistogram {
    let window = BinWindow::around(tile, curve.oversample, curve.margin());
    let histogram = HostHistogram::new(window).unwrap();
    for bin in 0..window.bins() {
        let [x, y] = [bin as u32 % window.size[0], bin as u32 / window.size[0]];
        let [x, y] = [window.origin[0] + x as i32, window.origin[1] + y as i32];
        let mut random = Random::new(x as u64, y as u64);
        let most = [1.03, 1.5, 6.0, 600.0][(x + 2 * y).div_euclid(23).rem_euclid(4) as usize];
        let hits = (random.unit() * most) as u64;
        let [red, green, blue] = [(); 3].map(|()| hits * (random.bits() % 256));
        histogram.add(bin, [red, green, blue, hits * FULL_WEIGHT]);
    }
    histogram
}

fn on_gpu(gpu: &Gpu, output: &mut OutputBuffer, sums: &HostHistogram, curve: &ToneCurve) -> Pixels {
    let histogram = DeviceHistogram::new(gpu, sums.window, &PackedPalette::of(&Palette::default())).unwrap();
    histogram.write(gpu, sums).unwrap();
    output.tonemap(gpu, &histogram, curve).unwrap();
    output.read(gpu).unwrap()
}

fn tuned_gpus() -> impl Iterator<Item = Gpu> {
    Tuning::VARIANTS.iter().map(|&tuning| {
        let mut gpu = check::gpu();
        gpu.tuning = tuning;
        gpu
    })
}

/// The largest difference of a channel, as a share of the picture's mean.
fn gap(ours: &Pixels, theirs: &Pixels) -> f32 {
    let [ours, theirs] = [ours, theirs].map(|pixels| -> Vec<f32> {
        let colors = pixels.words.chunks(4).flat_map(|pixel| &pixel[..3]);
        colors.map(|word| f32::from_bits(*word)).collect()
    });
    let mean = theirs.iter().sum::<f32>() / theirs.len() as f32;
    assert!(mean > 1e-4, "the picture is black");
    let gaps = ours.iter().zip(theirs).map(|(ours, theirs)| (ours - theirs).abs() / (theirs + mean));
    gaps.max_by(f32::total_cmp).unwrap()
}

/// Rounding in sums of thousands of terms, and a GPU's logarithm and powers.
const TOLERANCE: f32 = 2e-4;

/// So wide that a block's sources take several dispatches.
const WIDEST: &str = "estimator_radius = 100; estimator_minimum = 97";

#[test]
fn both_backends_spread_and_filter_light_alike() {
    let small = [
        "filter = 1",
        "oversample = 3; filter = 2; filter_shape = 'lanczos3'",
        "oversample = 2; filter = 1; filter_shape = 'sinepow10'; filter_radial = true; wrap = true",
        "estimator_radius = 4; filter = 2; filter_shape = 'mitchell'; filter_radial = true; density_filter = 3",
        "oversample = 2; estimator_radius = 3; filter_shape = 'corner'",
        "estimator_radius = 3; filter = 1.2; filter_shape = 'half-catrom'",
        "estimator_radius = 9",
        "estimator_radius = 0.3; filter = 0.5",
        "estimator_radius = 5; filter = 3; filter_shape = 'mitchell'",
        "oversample = 3; estimator_radius = 11; estimator_curve = 0.6; filter = 1",
        "oversample = 3; estimator_radius = 4; filter = 1; filter_shape = 'catrom'; wrap = true",
        "oversample = 4; estimator_radius = 3; estimator_minimum = 1",
    ];
    // The last two are cut into patches.
    let others = [(WIDEST, [9, 3]), ("estimator_radius = 3", [2100, 2]), ("estimator_radius = 3", [3, 2100])];
    for gpu in tuned_gpus() {
        // One buffer serves all of a size, so that tables which were wrongly kept would show.
        let mut output = OutputBuffer::new(&gpu, [21, 19], PixelFormat::Linear).unwrap();
        for (settings, size) in small.map(|settings| (settings, [21, 19])).into_iter().chain(others) {
            if output.size != size {
                output = OutputBuffer::new(&gpu, size, PixelFormat::Linear).unwrap();
            }
            let curve = curve(settings, size);
            let sums = noise(Tile::whole(size), &curve);
            let theirs = cpu::tone::tonemap(&sums, &curve, size, PixelFormat::Linear).unwrap();
            let ours = on_gpu(&gpu, &mut output, &sums, &curve);
            assert!(gap(&ours, &theirs) < TOLERANCE, "{settings}, {:?}: {}", gpu.tuning, gap(&ours, &theirs));
            assert!(on_gpu(&gpu, &mut output, &sums, &curve).words == ours.words, "{settings}, again");
        }
    }
}

#[test]
fn a_slightly_wider_splat_is_found_out() {
    let (gpu, size) = (check::gpu(), [21, 19]);
    let [right, wrong] = ["8.9", "9"].map(|radius| curve(&format!("estimator_radius = {radius}"), size));
    let sums = noise(Tile::whole(size), &right);
    let ours = on_gpu(&gpu, &mut OutputBuffer::new(&gpu, size, PixelFormat::Linear).unwrap(), &sums, &wrong);
    assert!(
        gap(&ours, &cpu::tone::tonemap(&sums, &right, size, PixelFormat::Linear).unwrap()) > 10.0 * TOLERANCE
    );
}

#[test]
fn tiles_give_the_very_floats_of_one_piece() {
    let whole = Tile::whole([19, 11]);
    for gpu in tuned_gpus() {
        for settings in
            ["oversample = 3; estimator_radius = 6; filter = 1", "estimator_radius = 5; filter = 3", WIDEST]
        {
            let curve = curve(settings, whole.size);
            let draw = |tile: Tile| {
                let mut output = OutputBuffer::new(&gpu, tile.size, PixelFormat::Linear).unwrap();
                on_gpu(&gpu, &mut output, &noise(tile, &curve), &curve)
            };
            let mut tiled = Pixels::new(whole.size, PixelFormat::Linear).unwrap();
            whole.split([8, 7]).into_iter().for_each(|tile| tiled.paste(tile.origin, &draw(tile)));
            assert!(tiled.words == draw(whole).words, "{settings}, {:?}", gpu.tuning);
        }
    }
}

//! Both backends make of their histogram the picture that the reference makes of it. The histogram is the
//! same on both sides, so there is no noise to allow for.

use crate::reference::Color;
use crate::reference::histogram::Histogram;
use crate::reference::tone_mapping::{Tone, WeightedBin, gradient};
use crate::reference::view::View;
use crate::support::system::view_flags;
use crate::support::{BACKENDS, Folder, histogram};

/// In levels of 16 bits. Rounding takes a half. One more is 2⁻¹⁶, or 128 times f32's precision, for a
/// logarithm and two powers in a row.
const TOLERANCE: f64 = 1.5;

/// A Sierpinski triangle with sides of 3. Its weights are uneven, so that bins have from one hit to thousands.
const SCENE: &str = "\
    [[map]]\naffine = [0.5, 0, 0, 0.5, 0, 0]\nweight = 0.6\n\
    [[map]]\naffine = [0.5, 0, 0, 0.5, 1.5, 0]\nweight = 0.3\n\
    [[map]]\naffine = [0.5, 0, 0, 0.5, 0, 1.5]\nweight = 0.1\n";

/// The lower half of the triangle: the pieces of the first two maps.
const VIEW: View = View { center: [1.5, 0.75], span: 3.0, rotate: 0.0, size: [32, 16] };
const MASS_IN_VIEW: f64 = 0.6 + 0.3;

const SAMPLES: usize = 200;

/// What docs/scenes.md gives, with a brightness.
const DEFAULTS: Tone = Tone {
    brightness: 0.5,
    exposure: 0.0,
    gamma: 2.2,
    gamma_threshold: 0.004,
    vibrancy: 1.0,
    highlight_power: 0.5,
    contrast: 1.0,
    glow: 0.0,
    white_level: 1.0,
    balance: [1.0; 3],
    coverage: 1.0,
    saturation: 0.0,
    curves: [&[]; 4],
    background: Some([0.0; 3]),
};

/// A negative control: its name, and what it changes in the reference.
type Fault = (&'static str, fn(&mut Tone));

/// Faults that show under any settings.
const FAULTS: [Fault; 4] = [
    ("a brightness that is 0.1% more", |tone| tone.brightness *= 1.001),
    ("a gamma that is 0.1% more", |tone| tone.gamma *= 1.001),
    ("a threshold that is 1% more", |tone| tone.gamma_threshold *= 1.01),
    ("a highlight power that is 1% more", |tone| tone.highlight_power *= 1.01),
];

/// One run's histogram and picture.
struct Rendering {
    histogram: Histogram,
    oversample: usize,
    density_per_hit: f64,
    levels: Vec<u16>,
    /// A radial filter's weights on colour and on density, at a distance in pixels. It reaches one pixel along an
    /// axis past a pixel's own bins, so the pixels at the edge are not checked.
    filter: Option<fn(f64) -> [f64; 2]>,
    gradient: Option<[Color; 5]>,
}

impl Rendering {
    /// `keys` are those of the `[tone]` table, which other tables may follow.
    fn new(keys: &str, method: &str, oversample: usize, flags: &str) -> Self {
        let folder = Folder::new();
        folder.write("scene.toml", format!("{SCENE}[tone]\n{keys}"));
        folder.ok(&format!(
            "render scene.toml {} --samples {SAMPLES} --method {method} --oversample {oversample} {flags} \
             --depth 16 --keep out.hist -o out.png",
            view_flags(&VIEW)
        ));
        let histogram = histogram::decode(&folder.read("out.hist"), VIEW.size.map(|side| side * oversample));
        // The chaos game's points share the whole measure, and stratified ones what is in view.
        let mass_per_hit = match method {
            "chaos" => 1.0 / (SAMPLES * VIEW.size[0] * VIEW.size[1]) as f64,
            _ => MASS_IN_VIEW / histogram.iter().map(|bin| bin.hits).sum::<f64>(),
        };
        let bin_area = (VIEW.pixel_size() / oversample as f64).powi(2);
        let levels = folder.image("out.png").into_rgba16().into_raw();
        Self {
            histogram,
            oversample,
            density_per_hit: mass_per_hit / bin_area,
            levels,
            filter: None,
            gradient: None,
        }
    }

    /// The most levels by which any channel differs from the reference's.
    fn largest_error(&self, tone: &Tone) -> f64 {
        let ([width, height], n) = (VIEW.size, self.oversample);
        let rim = usize::from(self.filter.is_some());
        let (side, middle) = (n * (1 + 2 * rim), (n * (1 + 2 * rim) - 1) as f64 / 2.0);
        let pixel_errors = |[x, y]: [usize; 2]| {
            let bin = |k: usize| {
                let distance = f64::hypot((k % side) as f64 - middle, (k / side) as f64 - middle) / n as f64;
                let bin = self.histogram[((y - rim) * n + k / side) * width * n + (x - rim) * n + k % side];
                (bin, self.filter.map_or([1.0; 2], |filter| filter(distance)))
            };
            let place = [x as f64 / (width - 1) as f64, y as f64 / (height - 1) as f64];
            let background = self.gradient.map(|colors| gradient(colors, place)).or(tone.background);
            let bins: Vec<WeightedBin> = (0..side * side).map(bin).collect();
            let expected = Tone { background, ..*tone }.pixel(&bins, self.density_per_hit);
            let levels = &self.levels[4 * (y * width + x)..];
            expected.into_iter().zip(levels).map(|(value, &level)| (65535.0 * value - f64::from(level)).abs())
        };
        let pixels = (rim..height - rim).flat_map(|y| (rim..width - rim).map(move |x| [x, y]));
        let errors = pixels.flat_map(pixel_errors);
        errors.max_by(f64::total_cmp).unwrap()
    }
}

/// On each backend, the picture agrees with `tone`, and with none that has a fault.
#[track_caller]
fn assert_agreement(render: impl Fn(&str) -> Rendering, tone: Tone, more_faults: &[Fault]) {
    for backend in BACKENDS {
        let rendering = render(backend);
        let error = rendering.largest_error(&tone);
        assert!(error <= TOLERANCE, "{backend}: {error} levels");
        for (name, fault) in FAULTS.iter().chain(more_faults) {
            let mut wrong = tone;
            fault(&mut wrong);
            let error = rendering.largest_error(&wrong);
            assert!(error > TOLERANCE, "{backend}: {name} passes, at {error} levels");
        }
    }
}

#[test]
fn the_defaults_are_the_manuals() {
    let render =
        |backend: &str| Rendering::new("brightness = 0.5", "chaos", 1, &format!("--backend {backend}"));
    assert_agreement(render, DEFAULTS, &[("a vibrancy that is 1% less", |tone| tone.vibrancy *= 0.99)]);
}

#[test]
fn every_setting_at_once_with_supersampling() {
    let keys = "brightness = 0.6\nexposure = 1.5\ngamma = 3\ngamma_threshold = 0.2\nvibrancy = 0.8\nhighlight_power = 1.5";
    let tone = Tone {
        brightness: 0.6,
        exposure: 1.5,
        gamma: 3.0,
        gamma_threshold: 0.2,
        vibrancy: 0.8,
        highlight_power: 1.5,
        background: Some([0.2, 0.4, 0.8]),
        ..DEFAULTS
    };
    assert_agreement(
        |backend| Rendering::new(keys, "chaos", 2, &format!("--background 3366cc --backend {backend}")),
        tone,
        &[
            ("an exposure that is 0.01 stops more", |tone| tone.exposure += 0.01),
            ("a vibrancy that is 1% less", |tone| tone.vibrancy *= 0.99),
            ("a background with a level more of red", |tone| {
                tone.background.as_mut().unwrap()[0] += 1.0 / 255.0
            }),
        ],
    );
}

#[test]
fn stratified_samples_stand_for_the_mass_in_view_and_highlights_can_clip() {
    let keys = "brightness = 0.8\ngamma_threshold = 0.05\nhighlight_power = -0.4";
    assert_agreement(
        |backend| Rendering::new(keys, "stratified", 1, &format!("--backend {backend}")),
        Tone { brightness: 0.8, gamma_threshold: 0.05, highlight_power: -0.4, ..DEFAULTS },
        &[],
    );
}

#[test]
fn a_transparent_picture_has_straight_alpha() {
    let keys = "brightness = 0.8\ngamma_threshold = 0.05";
    assert_agreement(
        |backend| Rendering::new(keys, "chaos", 1, &format!("--background transparent --backend {backend}")),
        Tone { brightness: 0.8, gamma_threshold: 0.05, background: None, ..DEFAULTS },
        &[("a black background", |tone| tone.background = Some([0.0; 3]))],
    );
}

#[test]
fn light_is_adjusted_and_filtered_by_distance() {
    let keys = "brightness = 1.8\ngamma_threshold = 0.05\ncontrast = 0.6\nglow = -8\noverscan = 2\nwhite_level = 1.1\n\
                balance = [1.4, 1, 0.7]\ncoverage = 1.5\n\
                [render]\nfilter = 0.75\nfilter_shape = 'mitchell-smooth'\nfilter_radial = true\ndensity_filter = 0.7";
    let tone = Tone {
        brightness: 1.8,
        gamma_threshold: 0.05,
        contrast: 0.6,
        glow: -8.0 / SAMPLES as f64,
        white_level: 1.1,
        balance: [1.4, 1.0, 0.7],
        coverage: 1.5,
        background: Some([0.2, 0.4, 0.8]),
        ..DEFAULTS
    };
    // Mitchell and Netravali's equation 8, and a Gaussian.
    let filter = |distance: f64| {
        let (x, b, c) = (distance / 0.75, 0.42, 0.29);
        let coefficients = match x < 1.0 {
            true => [12.0 - 9.0 * b - 6.0 * c, -18.0 + 12.0 * b + 6.0 * c, 0.0, 6.0 - 2.0 * b],
            false => [-b - 6.0 * c, 6.0 * b + 30.0 * c, -12.0 * b - 48.0 * c, 8.0 * b + 24.0 * c],
        };
        [
            coefficients.into_iter().fold(0.0, |sum, term| sum * x + term),
            (-2.0 * (distance / 0.7).powi(2)).exp(),
        ]
    };
    let render = |backend: &str| {
        let plain = Rendering::new(keys, "chaos", 1, &format!("--background 3366cc --backend {backend}"));
        let density_per_hit = plain.density_per_hit * (36.0 * 20.0) / (32.0 * 16.0);
        Rendering { filter: Some(filter), density_per_hit, ..plain }
    };
    assert_agreement(
        render,
        tone,
        &[
            ("a contrast that is 1% more", |tone| tone.contrast *= 1.01),
            ("a glow that is 1% more", |tone| tone.glow *= 1.01),
            ("a white level that is 0.1% more", |tone| tone.white_level *= 1.001),
            ("0.1% more blue", |tone| tone.balance[2] *= 1.001),
            ("a coverage that is 1% more", |tone| tone.coverage *= 1.01),
        ],
    );
}

#[test]
fn pixels_are_graded_over_a_gradient() {
    let keys = "brightness = 0.8\ngamma_threshold = 0.05\nsaturation = -0.2\n\
                curve = [[0, 0.05], [0.25, 0.2], [0.5, 0.5], [1, 1]]\nblue_curve = [[0, 0], [0.5, 0.55], [1, 0.9]]\n\
                [color]\nbackground_gradient = ['#600', '#063', '#339', '#660', '#306']";
    let curves: [&[[f64; 2]]; 4] = [
        &[[0.0, 0.05], [0.25, 0.2], [0.5, 0.5], [1.0, 1.0]],
        &[],
        &[],
        &[[0.0, 0.0], [0.5, 0.55], [1.0, 0.9]],
    ];
    let colors = [[0.4, 0.0, 0.0], [0.0, 0.4, 0.2], [0.2, 0.2, 0.6], [0.4, 0.4, 0.0], [0.2, 0.0, 0.4]];
    assert_agreement(
        |backend| Rendering {
            gradient: Some(colors),
            ..Rendering::new(keys, "chaos", 2, &format!("--backend {backend}"))
        },
        Tone { brightness: 0.8, gamma_threshold: 0.05, saturation: -0.2, curves, ..DEFAULTS },
        &[
            ("1% more of the change in saturation", |tone| tone.saturation *= 1.01),
            ("the curves in the other order", |tone| tone.curves.swap(0, 3)),
        ],
    );
}

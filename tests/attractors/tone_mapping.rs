//! Both backends make of their histogram the picture that the reference makes of it. The histogram is the
//! same on both sides, so there is no noise to allow for.

use crate::reference::histogram::{Bin, Histogram};
use crate::reference::tone_mapping::Tone;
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
}

impl Rendering {
    /// `keys` are those of the `[tone]` table.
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
        Self { histogram, oversample, density_per_hit: mass_per_hit / bin_area, levels }
    }

    /// The most levels by which any channel differs from the reference's.
    fn largest_error(&self, tone: &Tone) -> f64 {
        let ([width, height], n) = (VIEW.size, self.oversample);
        let pixel = |index: usize| {
            let [left, top] = [index % width * n, index / width * n];
            let bin = |k: usize| self.histogram[(top + k / n) * width * n + left + k % n];
            tone.pixel(&(0..n * n).map(bin).collect::<Vec<Bin>>(), self.density_per_hit)
        };
        let expected = (0..width * height).flat_map(pixel);
        let errors =
            expected.zip(&self.levels).map(|(value, &level)| (65535.0 * value - f64::from(level)).abs());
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

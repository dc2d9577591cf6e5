//! Both backends draw, pixel for pixel, what the reference's escape time algorithms draw.

use crate::reference::Point;
use crate::reference::affine::{Affine, contractivity};
use crate::reference::escape_time::{Lookahead, ShiftSystem};
use crate::reference::view::View;
use crate::support::system::{table, view_flags};
use crate::support::{BACKENDS, Folder};

/// Two turns and a mirror, of unequal ratios.
const SIMILARITIES: [Affine; 3] = [
    [0.55, -0.2, 0.2, 0.55, 0.3, 0.1],
    [0.4, 0.15, -0.15, 0.4, -0.5, 0.2],
    [0.1, 0.33, 0.33, -0.1, 0.1, -0.5],
];

/// Maps whose local factors depend on the direction.
const SHEARS: [Affine; 3] =
    [[0.65, 0.1, 0.0, 0.45, 0.3, 0.1], [0.4, 0.0, -0.15, 0.55, -0.5, 0.2], [0.45, 0.1, 0.1, 0.35, 0.1, -0.5]];

/// Turned, and not square.
const VIEW: View = View { center: [0.03, -0.06], span: 2.3, rotate: 20.0, size: [72, 56] };

/// Every map above takes the ball of this radius about the view's centre into itself.
const RADIUS: f64 = 2.0;

/// What the reference says of each pixel, or `None` where a correct program may draw either way.
type Expected<T> = Vec<Option<T>>;

fn shift_system(maps: [Affine; 3]) -> ShiftSystem {
    ShiftSystem { maps: maps.to_vec(), center: VIEW.center, radius: RADIUS }
}

fn folder_with(maps: [Affine; 3]) -> Folder {
    let folder = Folder::new();
    folder.write("maps.txt", table(&maps, &[]));
    folder
}

fn is_drawn(folder: &Folder, flags: &str) -> Vec<bool> {
    let array = folder.render_array(&format!("maps.txt {} {flags}", view_flags(&VIEW)));
    array.values.iter().map(|&value| value > 0.0).collect()
}

/// What each backend draws has no pixel that differs from `expected`, and some that differ from each control.
#[track_caller]
fn assert_agreement<T: PartialEq>(
    draw: impl Fn(&str) -> Vec<T>,
    expected: &Expected<T>,
    controls: &[(&str, Expected<T>)],
) {
    for backend in BACKENDS {
        let drawn = draw(backend);
        assert_eq!(drawn.len(), expected.len());
        let differing = |expected: &Expected<T>| {
            expected
                .iter()
                .zip(&drawn)
                .filter(|(due, drawn)| due.as_ref().is_some_and(|due| due != *drawn))
                .count()
        };
        assert_eq!(differing(expected), 0, "{backend}");
        for (name, wrong) in controls {
            assert!(differing(wrong) > 0, "{backend}: {name} passes");
        }
    }
}

fn undecided_share<T>(expected: &Expected<T>) -> f64 {
    expected.iter().filter(|pixel| pixel.is_none()).count() as f64 / expected.len() as f64
}

/// A step's rounding is as if the orbit had started elsewhere, by less the later the step is. In f32 all
/// together come to a few 2⁻²⁴ of the radius. A pixel is undecided if 16 of those change the answer.
fn by_lookahead(system: &ShiftSystem, settings: Lookahead) -> Expected<bool> {
    const ROUNDING: f64 = RADIUS / (1 << 20) as f64;
    let pixel = |[x, y]: Point| {
        let corners = [[-1.0, -1.0], [-1.0, 1.0], [1.0, -1.0], [1.0, 1.0]];
        let stays =
            corners.map(|[right, up]| system.stays([x + right * ROUNDING, y + up * ROUNDING], settings));
        (stays == [stays[0]; 4]).then_some(stays[0])
    };
    VIEW.pixel_centers().map(pixel).collect()
}

#[track_caller]
fn assert_lookahead_agrees(maps: [Affine; 3], flags: &str, settings: Lookahead) {
    let (folder, system) = (folder_with(maps), shift_system(maps));
    let expected = by_lookahead(&system, settings);
    assert!(undecided_share(&expected) < 0.001);
    let Lookahead { tau, delta, is_variable } = settings;
    assert_agreement(
        |backend| {
            is_drawn(&folder, &format!("--method lookahead --radius {RADIUS} {flags} --backend {backend}"))
        },
        &expected,
        &[
            ("a step less ahead", by_lookahead(&system, Lookahead { tau: tau - 1, ..settings })),
            ("half the delta", by_lookahead(&system, Lookahead { delta: delta / 2.0, ..settings })),
            (
                "the other escape time",
                by_lookahead(&system, Lookahead { is_variable: !is_variable, ..settings }),
            ),
            (
                "a ball that is 5% larger",
                by_lookahead(&ShiftSystem { radius: 1.05 * RADIUS, ..system }, settings),
            ),
        ],
    );
}

#[test]
fn lookahead_by_default_takes_two_steps_and_a_variable_time_down_to_a_pixel() {
    let settings = Lookahead { tau: 2, delta: VIEW.pixel_size(), is_variable: true };
    assert_lookahead_agrees(SIMILARITIES, "", settings);
    assert_lookahead_agrees(SHEARS, "", settings);
}

#[test]
fn lookahead_takes_its_steps_its_delta_and_a_fixed_time() {
    let settings = Lookahead { tau: 3, delta: 0.1, is_variable: false };
    assert_lookahead_agrees(SHEARS, "--tau 3 --delta 0.1 --escape-time fixed", settings);
}

/// The error of the reference's distances, in pixels.
const EPSILON: f64 = 0.05;

/// The manual's promise: a pixel is drawn if it holds a point of the attractor, as it does if one is within
/// half a pixel of its middle, and not if its middle is over 2 pixels from all.
fn by_distance(system: &ShiftSystem, view: &View) -> Expected<bool> {
    let pixel = |center: Point| {
        let pixels = system.distance_to_attractor(center, EPSILON * view.pixel_size()) / view.pixel_size();
        (!(0.5 - EPSILON..=2.0 + EPSILON).contains(&pixels)).then_some(pixels < 0.5)
    };
    view.pixel_centers().map(pixel).collect()
}

#[test]
fn escape_draws_the_pixels_that_the_exact_criterion_finds() {
    let (folder, system) = (folder_with(SIMILARITIES), shift_system(SIMILARITIES));
    let mut shifted = system.clone();
    shifted.maps[1][4] += VIEW.pixel_size();
    assert_agreement(
        |backend| is_drawn(&folder, &format!("--method escape --backend {backend}")),
        &by_distance(&system, &VIEW),
        &[
            ("a map that is shifted by a pixel", by_distance(&shifted, &VIEW)),
            ("a turn of two more degrees", by_distance(&system, &View { rotate: VIEW.rotate + 2.0, ..VIEW })),
        ],
    );
}

/// The map with the least of each pixel's distances. frond's are right to 2%, and to the 0.7 pixel at which it
/// stops splitting pieces, which the smallest ratio, 0.34, makes 2 pixels. A nearer rival leaves it undecided.
fn by_least(distances: &[[f64; 3]]) -> Expected<usize> {
    let is_least =
        |of: &[f64; 3], i: usize| (0..3).all(|j| j == i || of[i] + 2.0 * EPSILON + 0.7 / 0.34 < 0.98 * of[j]);
    distances.iter().map(|of| (0..3).find(|&i| is_least(of, i))).collect()
}

#[test]
fn domains_are_those_of_criterion_2() {
    let (folder, system, pixel) = (folder_with(SIMILARITIES), shift_system(SIMILARITIES), VIEW.pixel_size());
    let in_pixels = |center: Point| {
        let distances = system.scaled_distances_to_pieces(center, EPSILON * pixel);
        [0, 1, 2].map(|i| distances[i] / pixel)
    };
    let scaled: Vec<[f64; 3]> = VIEW.pixel_centers().map(in_pixels).collect();
    let ratios = SIMILARITIES.each_ref().map(contractivity);
    let plain: Vec<[f64; 3]> = scaled.iter().map(|of| [0, 1, 2].map(|i| of[i] * ratios[i])).collect();
    let expected = by_least(&scaled);
    assert!(undecided_share(&expected) < 0.1);
    // Each map's place in this palette is nearest to a channel of its own.
    let strongest_channels = |backend: &str| {
        let flags =
            format!("{} --coloring domains --palette f00,0f0,00f --backend {backend}", view_flags(&VIEW));
        folder.ok(&format!("render maps.txt {flags} -o domains.png"));
        let picture = folder.image("domains.png").into_rgb8();
        picture.pixels().map(|pixel| (0..3).max_by_key(|&channel| pixel[channel]).unwrap()).collect()
    };
    assert_agreement(strongest_channels, &expected, &[("distances with no factors", by_least(&plain))]);
}

//! Systems made up or changed at random. Several are tried, and the first that looks good is taken.

use std::array::from_fn;
use std::f64::consts::TAU;

use super::maps::with_variations;
use super::tidy;
use crate::base::random::Random;
use crate::geometry::{Affine, Affine2, Bounds};
use crate::plan::ChaosGame;
use crate::scene::nonlinear::{Formulas, Nonlinearity};
use crate::scene::{Map, Palette, Scene, Shape};

const ATTEMPTS: usize = 40;

/// Variations that give shapes, not fog, with their default parameters.
const VARIATIONS: [&str; 14] = [
    "spherical",
    "julia",
    "swirl",
    "sinusoidal",
    "horseshoe",
    "polar",
    "disc",
    "heart",
    "eyefish",
    "bubble",
    "spiral",
    "diamond",
    "handkerchief",
    "cylinder",
];

/// Cells along each side of the grid on which an attractor is judged.
const GRID: usize = 64;

fn between(random: &mut Random, low: f64, high: f64) -> f64 {
    low + (high - low) * random.unit()
}

fn one_of<T: Copy>(random: &mut Random, choices: &[T]) -> T {
    choices[(random.unit() * choices.len() as f64) as usize]
}

fn rounded<const D: usize>(map: Affine<D>, size: f64) -> Affine<D> {
    Affine {
        linear: map.linear.map(|row| row.map(|value| tidy(value, 1e-4))),
        offset: map.offset.map(|value| tidy(value, 1e-4 * size)),
    }
}

/// A turn and a scale, a little squashed, about a point near the origin.
fn spiral(random: &mut Random, ratio: f64, squash: f64) -> Affine2 {
    let fixed: [f64; 2] = from_fn(|_| between(random, -1.0, 1.0));
    let shrink = Affine2::scale([ratio, ratio * (1.0 - squash * random.unit())]);
    let about_origin = shrink.then(&Affine2::rotation(between(random, 0.0, TAU)));
    let moved = Affine2::translation(fixed.map(|value| -value)).then(&about_origin);
    rounded(moved.then(&Affine2::translation(fixed)), 1.0)
}

/// One large map, which makes fronds and spirals, and small ones that share most of the area left.
fn affine_maps(random: &mut Random) -> Vec<Map> {
    let (large, others) = (between(random, 0.7, 0.94), one_of(random, &[1, 2, 2, 3]));
    let small = ((1.0 - large * large) * between(random, 0.55, 0.95) / f64::from(others)).sqrt();
    let squash = one_of(random, &[0.0, 0.0, 0.35]);
    let mut maps = vec![spiral(random, large, squash / 4.0)];
    maps.extend((0..others).map(|_| spiral(random, small, squash)));
    maps.into_iter().map(|map| Map::new(Shape::Affine(map))).collect()
}

fn flame_maps(random: &mut Random) -> Vec<Map> {
    let ratio = between(random, 0.75, 0.95);
    let swirl = with_variations(spiral(random, ratio, 0.1), &[("linear", 1.0)]);
    let mut maps = vec![Map { weight: Some(3.0), color_speed: Some(0.12), ..Map::new(swirl) }];
    for _ in 0..one_of(random, &[1, 2, 2, 3]) {
        let (ratio, weight) = (between(random, 0.5, 1.3), tidy(between(random, 0.3, 0.9), 0.01));
        let shape = with_variations(spiral(random, ratio, 0.3), &[(one_of(random, &VARIATIONS), weight)]);
        maps.push(Map { weight: Some(0.5), color_speed: Some(0.6), ..Map::new(shape) });
    }
    maps
}

/// The share of its bounding square that an attractor touches; `None` if it cannot be drawn.
pub(super) fn coverage(scene: &Scene) -> Option<f64> {
    scene.validate().ok()?;
    let game = ChaosGame::of(scene).ok()?;
    let bounds = Bounds::around(game.outline(false));
    let side = bounds.size().into_iter().fold(1e-300, f64::max);
    let mut is_hit = vec![false; GRID * GRID];
    for point in game.survey().into_iter().filter(|point| bounds.contains(*point)) {
        let [x, y] =
            from_fn(|axis| (((point[axis] - bounds.min[axis]) / side * GRID as f64) as usize).min(GRID - 1));
        is_hit[y * GRID + x] = true;
    }
    Some(is_hit.iter().filter(|&&is_hit| is_hit).count() as f64 / (GRID * GRID) as f64)
}

/// The first candidate whose coverage is within a quarter of `ideal`, or else the nearest.
fn best(ideal: f64, mut candidate: impl FnMut() -> Scene) -> Option<Scene> {
    let mut best: Option<(f64, Scene)> = None;
    for scene in (0..ATTEMPTS).map(|_| candidate()) {
        let Some(miss) = coverage(&scene).map(|coverage| (coverage / ideal).ln().abs()) else { continue };
        if miss < 0.25 {
            return Some(scene);
        } else if best.as_ref().is_none_or(|(least, _)| miss < *least) {
            best = Some((miss, scene));
        }
    }
    best.map(|(_, scene)| scene)
}

/// A new system: a flame, or else an affine one.
pub(in crate::viewer) fn generated(random: &mut Random, is_flame: bool) -> Option<Scene> {
    let palettes = ["aurora", "ember", "ocean", "sunset", "autumn", "ice"];
    let (maps, ideal): (fn(&mut Random) -> Vec<Map>, _) =
        if is_flame { (flame_maps, 0.45) } else { (affine_maps, 0.3) };
    let mut scene = best(ideal, || Scene::of(maps(random)))?;
    scene.name = Some("random".into());
    scene.color.palette = Palette::named(one_of(random, &palettes)).ok();
    Some(scene)
}

/// The map followed by a slight turn, scale and shift about the place where it takes `center`.
fn nudged<const D: usize>(map: &Affine<D>, center: [f64; D], size: f64, random: &mut Random) -> Affine<D> {
    let mut nudge = Affine::<D>::scale([between(random, 0.96, 1.04); D]);
    for (row, column) in (0..D).flat_map(|row| (0..row).map(move |column| (row, column))) {
        let angle = between(random, -0.12, 0.12);
        (nudge.linear[row][column], nudge.linear[column][row]) = (angle, -angle);
    }
    let pivot = map.apply(center);
    nudge.offset = pivot.map(|value| value + size * between(random, -0.015, 0.015));
    rounded(map.then(&Affine::translation(pivot.map(|value| -value))).then(&nudge), size)
}

/// A relative of a scene whose attractor lies in `bounds`.
pub(in crate::viewer) fn mutated(scene: &Scene, bounds: Bounds<2>, random: &mut Random) -> Option<Scene> {
    let size = bounds.diagonal();
    let shaken =
        |value: f64, random: &mut Random| tidy(value + size * between(random, -0.04, 0.04), 1e-4 * size);
    best(coverage(scene).unwrap_or(0.3).max(1e-3), || {
        let mut child = scene.clone();
        for map in &mut child.maps {
            match &mut map.shape {
                Shape::Affine(map) => *map = nudged(map, bounds.center(), size, random),
                Shape::Affine3(map) => *map = nudged(map, [0.0; 3], size, random),
                Shape::Corners(corners) => {
                    *corners = corners.map(|corner| corner.map(|value| shaken(value, random)))
                }
                Shape::Corners3(_) => {}
                Shape::Nonlinear(map) => match &mut map.nonlinearity {
                    Nonlinearity::Formulas(Formulas { anchor: Some(anchor), .. }) => {
                        *anchor = anchor.map(|value| shaken(value, random));
                    }
                    _ => {
                        map.affine = Some(nudged(
                            &map.affine.unwrap_or_else(Affine2::identity),
                            [0.0; 2],
                            size.min(4.0),
                            random,
                        ))
                    }
                },
            }
        }
        child
    })
}

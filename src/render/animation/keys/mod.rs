//! A film through scenes that are its keys, with the frames between them interpolated as flam3 does it.

mod align;
mod maps;
mod palette;
mod settings;

use super::flight::fitted;
use super::matching::match_looks;
use super::pairing::as_variations;
use super::spin::{oscillate, spin};
use super::tree;
use crate::base::canonical::canonical;
use crate::base::error::Result;
use crate::geometry::catmull_rom;
use crate::scene::animation::Ease;
use crate::scene::interpolation::{Interpolation, KeyCurve};
use crate::scene::{Map, Scene, View};

/// Fewer keys than this whose times leave no frame between them are only numbered by those.
const FEWEST_FRAMES: f64 = 24.0;

/// A moment that is this near to a key, as a part of the way to the next, is the key.
const AT_KEY: f64 = 1e-9;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct KeyScenes {
    /// At least two, each with its view.
    scenes: Vec<Scene>,
    /// Rising from 0 to 1.
    phases: Vec<f64>,
    /// The frames from the first key to the last, if their times say so.
    pub frames: Option<f64>,
}

canonical!(KeyScenes { scenes, phases, frames } => "Keys { scenes: %, phases: %, frames: % }");

fn rules(scene: &Scene) -> Interpolation {
    scene.animation.interpolation.unwrap_or_default()
}

/// How much each key counts at one moment. The shares sum to 1, and a spline has negative ones.
#[derive(Clone, Debug)]
struct Shares(Vec<f64>);

impl Shares {
    fn linear(part: f64) -> Self {
        Self(vec![1.0 - part, part])
    }

    /// Of four keys, between the middle two.
    fn catmull_rom(part: f64) -> Self {
        Self(catmull_rom(part).into())
    }

    /// Of one value for each key. What all have alike is kept to the last digit.
    fn mix(&self, values: impl IntoIterator<Item = f64>) -> f64 {
        let values: Vec<f64> = values.into_iter().collect();
        match values.iter().all(|value| *value == values[0]) {
            true => values[0],
            false => values.iter().zip(&self.0).map(|(value, share)| value * share).sum(),
        }
    }
}

/// The keys' times, if each is later than the one before. The first may have none, and is then at 0.
pub(super) fn rising_times<'a>(scenes: impl IntoIterator<Item = &'a Scene>) -> Option<Vec<f64>> {
    let times: Vec<f64> = scenes.into_iter().map(|scene| rules(scene).time.unwrap_or(0.0)).collect();
    times.is_sorted_by(|earlier, later| earlier < later).then_some(times)
}

impl KeyScenes {
    /// Whether there are several scenes, and all ask for this and are made as flames are.
    pub fn suit(scenes: &[Scene]) -> bool {
        let suits = |scene: &Scene| {
            let is_xform = |map: &Map| as_variations(&map.shape).is_some();
            scene.animation.interpolation.is_some()
                && !scene.maps.is_empty()
                && scene.every_map().all(is_xform)
        };
        scenes.len() > 1 && scenes.iter().all(suits)
    }

    /// With `returns`, the first key comes again, after the mean time from key to key.
    pub fn new(scenes: &[Scene], returns: bool) -> Result<Self> {
        let timed = rising_times(scenes);
        let mut times =
            timed.clone().unwrap_or_else(|| (0..scenes.len()).map(|index| index as f64).collect());
        let (first, last) = (times[0], times[times.len() - 1]);
        let step = (last - first) / (times.len() - 1) as f64;
        times.extend(returns.then_some(last + step));
        let length = times[times.len() - 1] - first;
        let has_brightness = scenes.iter().all(|scene| scene.tone.brightness.is_some());
        let settled = |scene: &Scene| {
            let mut scene = Scene { keyframes: Vec::new(), ..scene.clone() };
            if scene.view.center.is_none() || scene.view.span.is_none() {
                scene.view = View { rotate: scene.view.rotate, ..fitted(&scene)?.view() };
            }
            scene.tone.brightness = scene.tone.brightness.filter(|_| has_brightness);
            Ok(scene)
        };
        Ok(Self {
            scenes: scenes.iter().cycle().take(times.len()).map(settled).collect::<Result<_>>()?,
            phases: times.iter().map(|time| (time - first) / length).collect(),
            frames: timed.and(Some(length)).filter(|length| step > 1.0 || *length >= FEWEST_FRAMES),
        })
    }

    /// The scene at a phase of a film in which the maps spin so many `turns`. Only then do they oscillate.
    pub fn at(&self, phase: f64, ease: Ease, turns: f64) -> Result<Scene> {
        let next = self.phases.partition_point(|key| *key <= phase).clamp(1, self.scenes.len() - 1);
        let [start, end] = [self.phases[next - 1], self.phases[next]];
        let part = if end > start { ((phase - start) / (end - start)).clamp(0.0, 1.0) } else { 1.0 };
        let moved = |index: usize, spun_until: f64| -> Result<Scene> {
            let mut scene = self.scenes[index].clone();
            if turns != 0.0 {
                oscillate(&mut scene, turns * phase)?;
                // The sum of some parts of a turn is seldom exactly whole.
                let turned = turns * spun_until;
                if (turned - turned.round()).abs() > AT_KEY {
                    spin(&mut scene, turned);
                }
            }
            Ok(scene)
        };
        let between = |keys: std::ops::Range<usize>, shares: Shares| -> Result<Scene> {
            let mut keys: Vec<Scene> =
                keys.map(|index| Ok(tree::with_defaults(&moved(index, start)?))).collect::<Result<_>>()?;
            match_looks(&mut keys);
            let (maps, final_map) = maps::between(&keys, &shares, turns * (phase - start));
            Ok(Scene { maps, final_map, ..settings::between(&keys, &shares)? })
        };
        let straight = || between(next - 1..next + 1, Shares::linear(ease.apply(part)));
        if !(AT_KEY..1.0 - AT_KEY).contains(&part) {
            // What stands in for a missing part may differ a little from none. Maps of no weight keep their
            // places, for the tracks that name them.
            let mut key = moved(next - usize::from(part < 0.5), phase)?;
            key.maps
                .extend(straight()?.maps.into_iter().skip(key.maps.len()).map(|map| map.with_weight(0.0)));
            return Ok(key);
        }
        let is_inner = next > 1 && next + 1 < self.scenes.len();
        let is_spline = rules(&self.scenes[next - 1]).curve == KeyCurve::Spline && is_inner && turns == 0.0;
        // A spline can overshoot what a setting allows.
        let curved = is_spline.then(|| between(next - 2..next + 2, Shares::catmull_rom(ease.apply(part))));
        curved.and_then(Result::ok).filter(|scene| scene.validate().is_ok()).map_or_else(straight, Ok)
    }
}

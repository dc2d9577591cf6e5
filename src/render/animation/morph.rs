//! The way from one scene to another.

use std::f64::consts::PI;

use toml::Value;

use super::flight::fitted;
use super::matching::match_looks;
use super::pairing::{self, MapPair};
use super::{blend, tree};
use crate::base::error::{Result, invalid};
use crate::geometry::Affine;
use crate::plan::Framing;
use crate::scene::analysis::Attractor;
use crate::scene::{Scene, Shape, View};

/// The moments at which the attractor's reach is measured.
const PROBES: u32 = 16;

/// The most by which the view widens on the way.
const MAX_SWELL: f64 = 3.0;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Morph {
    pub(super) map_pairs: Vec<MapPair>,
    pub(super) last: Option<MapPair>,
    /// The trees of both scenes without their maps and views.
    pub(super) rest: [Value; 2],
    pub(super) views: [View; 2],
    /// Halfway, the view is this much of its span further right and up, and this much wider.
    pub(super) drift: [f64; 2],
    pub(super) swell: f64,
}

/// An affine scene in coordinates in which its attractor is of size 2 about the origin, so that
/// neither end of a morph outweighs the other for its units alone.
fn in_unit_coordinates<const D: usize>(scene: &Scene, shape: fn(Affine<D>) -> Shape) -> Option<Scene> {
    let (from_unit, to_unit) = Attractor::of(scene.affine_system::<D>().ok()?).ok()?.unit_coordinates();
    let mut moved = scene.clone();
    for (index, map) in moved.maps.iter_mut().enumerate() {
        map.shape = shape(from_unit.then(&scene.plain_shape(index).affine()?).then(&to_unit));
    }
    Some(moved)
}

/// A scene's tree enters a film's identity, where format 1 has no other empty tables than its own.
fn without_later_tables(mut tree: Value) -> Value {
    const OF_FORMAT_1: [&str; 10] =
        ["parameters", "map", "view", "camera", "color", "tone", "render", "warp", "animation", "keyframe"];
    let is_empty = |value: &Value| {
        value.as_table().is_some_and(toml::Table::is_empty) || value.as_array().is_some_and(Vec::is_empty)
    };
    if let Value::Table(tables) = &mut tree {
        tables.retain(|name, value| OF_FORMAT_1.contains(&name) || !is_empty(value));
    }
    tree
}

fn is_framed(scene: &Scene) -> bool {
    scene.view.center.is_some() || scene.view.span.is_some() || scene.camera.target.is_some()
}

impl Morph {
    pub fn new(ends: [&Scene; 2]) -> Result<Self> {
        ends.iter().try_for_each(|scene| scene.require_maps())?;
        if ends[0].dimensions() != ends[1].dimensions() {
            return Err(invalid!("a 2D system cannot become a 3D one; give inputs of one dimension"));
        }
        let mut ends = ends.map(|scene| {
            let mut full = tree::with_defaults(scene);
            full.animation.interpolation = None;
            full.maps
                .iter_mut()
                .zip(scene.probabilities())
                .for_each(|(map, chance)| map.weight = Some(chance));
            full
        });
        match_looks(&mut ends);
        let is_flight =
            ends[0].maps.iter().map(|map| &map.shape).eq(ends[1].maps.iter().map(|map| &map.shape));
        let unit = |scene: &Scene| {
            let is_free = !is_flight && !is_framed(scene) && scene.tone.brightness.is_none();
            is_free.then(|| {
                in_unit_coordinates(scene, Shape::Affine)
                    .or_else(|| in_unit_coordinates(scene, Shape::Affine3))
            })?
        };
        if let [Some(from), Some(to)] = ends.each_ref().map(unit) {
            ends = [from, to];
        }
        if ends.iter().any(|scene| scene.tone.brightness.is_none()) {
            ends.iter_mut().for_each(|scene| scene.tone.brightness = None);
        }
        let shared = ends.iter().flat_map(|scene| scene.parameters.clone()).collect();
        let rest = |scene: &Scene| {
            let (maps, keyframes) = (Vec::new(), Vec::new());
            tree::of(&Scene { maps, final_map: None, view: View::default(), keyframes, ..scene.clone() })
                .map(without_later_tables)
        };
        let mut morph = Self {
            map_pairs: pairing::map_pairs(ends.each_ref(), &shared),
            last: pairing::final_pair(ends.each_ref(), &shared),
            rest: [rest(&ends[0])?, rest(&ends[1])?],
            views: [fitted(&ends[0])?.view(), fitted(&ends[1])?.view()],
            drift: [0.0; 2],
            swell: 0.0,
        };
        if !ends.iter().any(is_framed) {
            morph.make_room()?;
        }
        Ok(morph)
    }

    /// Moves and widens the view on the way, so that it shows all of the attractor.
    fn make_room(&mut self) -> Result<()> {
        let frames = |morph: &Self, part: f64, keeps_center: bool| -> Result<Option<[Framing; 2]>> {
            let mut scene = morph.at(part)?;
            let shown = Framing::fit(&scene, &[]);
            scene.view =
                View { center: scene.view.center.filter(|_| keeps_center), span: None, ..scene.view };
            // A moment with no attractor is reported when its frame is drawn.
            Ok(fitted(&scene).ok().map(|needed| [shown, needed]))
        };
        if let Some([shown, needed]) = frames(self, 0.5, false)? {
            self.drift = [0, 1].map(|axis| {
                needed.center[axis].minus(&shown.center[axis]).over(&shown.span).clamp(-1.0, 1.0)
            });
        }
        let mut swell: f64 = 0.0;
        for part in (1..PROBES).map(|probe| f64::from(probe) / f64::from(PROBES)) {
            if let Some([shown, needed]) = frames(self, part, true)? {
                // Half of a fit's margin may be used up.
                swell = swell.max((0.95 * needed.span.over(&shown.span) - 1.0) / (PI * part).sin());
            }
        }
        self.swell = swell.min(MAX_SWELL);
        Ok(())
    }

    /// The scene that is `part` of the way, from 0 to 1.
    pub fn at(&self, part: f64) -> Result<Scene> {
        // Each end takes on what only the other has, so that every moment has the same parts.
        let rest = blend::value("", self.rest.each_ref(), part.clamp(f64::MIN_POSITIVE, 1.0 - f64::EPSILON));
        let mut view = blend::view(&self.views, part);
        if let (Some(center), Some(span), true) = (&mut view.center, &mut view.span, part > 0.0 && part < 1.0)
        {
            let bump = (PI * part).sin();
            center
                .iter_mut()
                .zip(self.drift)
                .for_each(|(value, drift)| *value = value.plus(&span.times(drift * bump)));
            *span = span.times(1.0 + self.swell * bump);
        }
        Ok(Scene {
            maps: self.map_pairs.iter().map(|map_pair| pairing::between(map_pair, part)).collect(),
            final_map: self.last.as_ref().map(|map_pair| pairing::between(map_pair, part)),
            view,
            ..tree::scene(rest.as_ref().unwrap_or(&self.rest[0]))?
        })
    }
}

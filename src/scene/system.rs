//! The maps of an affine scene that are switched on, with every default filled in.

use super::Scene;
use crate::base::error::{Result, invalid};
use crate::geometry::Affine;

/// What a map does to a point's place in the palette: c ↦ `keep`·c + `add`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tint {
    pub keep: f64,
    pub add: f64,
}

impl Tint {
    pub const NONE: Self = Self { keep: 1.0, add: 0.0 };

    pub fn towards(color: f64, speed: f64) -> Self {
        Self { keep: 1.0 - speed, add: speed * color }
    }

    #[inline(always)]
    pub fn apply(self, color: f64) -> f64 {
        self.keep * color + self.add
    }

    /// This tint first, and `next` after it.
    pub fn then(self, next: Self) -> Self {
        Self { keep: next.keep * self.keep, add: next.apply(self.add) }
    }
}

/// At least one affine map. The vectors run in step.
#[derive(Clone, Debug)]
pub(crate) struct AffineSystem<const D: usize> {
    pub maps: Vec<Affine<D>>,
    /// Positive, and summing to 1.
    pub probabilities: Vec<f64>,
    pub tints: Vec<Tint>,
    /// Each map's number in the scene, from 1.
    pub numbers: Vec<usize>,
}

impl Scene {
    /// What the scene has, besides its maps' shapes, that a plain affine system lacks.
    pub(crate) fn feature_of_orbits(&self) -> Option<&'static str> {
        let any = |has: fn(&super::Map) -> bool| self.maps.iter().any(has);
        [
            (self.final_map.is_some(), "a final map"),
            (any(|map| !map.transitions.is_empty()), "transitions"),
            (any(|map| map.opacity.is_some()), "a map with an opacity"),
            (!self.layers.is_empty() || self.orbit.share.is_some(), "layers"),
            (self.orbit.density.or(self.orbit.intensity).is_some(), "a `density` or an `intensity`"),
            (self.has_z(), "points with a z"),
            (self.camera.has_lens(), "a 3D camera"),
            (self.symmetry.is_some(), "`[symmetry]`"),
            (
                any(|map| {
                    [map.color, map.color_speed].iter().flatten().any(|value| !(0.0..=1.0).contains(value))
                }),
                "a colour or a colour speed outside 0 to 1",
            ),
            (self.render.wrap == Some(true), "`wrap`"),
        ]
        .into_iter()
        .find_map(|(has, feature)| has.then_some(feature))
    }

    /// The scene as an affine system, or which map keeps it from being one.
    pub(crate) fn affine_system<const D: usize>(&self) -> Result<AffineSystem<D>> {
        self.require_maps()?;
        if let Some(feature) = self.feature_of_orbits() {
            return Err(invalid!("the scene has {feature}, which only the chaos game in 2D can draw"));
        }
        let (probabilities, tints) = (self.probabilities(), self.tints());
        let on = || (0..self.maps.len()).filter(|&index| probabilities[index] > 0.0);
        let affine = |index: usize| {
            self.plain_shape(index)
                .affine()
                .ok_or_else(|| invalid!("map {} is not an affine map in {D}D", index + 1))
        };
        Ok(AffineSystem {
            maps: on().map(affine).collect::<Result<_>>()?,
            probabilities: on().map(|index| probabilities[index]).collect(),
            tints: on().map(|index| tints[index]).collect(),
            numbers: on().map(|index| index + 1).collect(),
        })
    }
}

impl<const D: usize> AffineSystem<D> {
    /// The same system in other coordinates; `from_new` undoes `to_new`.
    pub fn conjugated(&self, from_new: &Affine<D>, to_new: &Affine<D>) -> Self {
        Self { maps: self.maps.iter().map(|map| from_new.then(map).then(to_new)).collect(), ..self.clone() }
    }

    /// The index of the map that contracts least.
    pub fn slowest(&self) -> usize {
        let factor = |index: &usize| self.maps[*index].contraction();
        // Of equals, the first.
        (0..self.maps.len()).rev().max_by(|a, b| factor(a).total_cmp(&factor(b))).unwrap_or(0)
    }

    /// The mean of `value` over the maps, by their probabilities.
    pub fn expect(&self, value: impl Fn(usize) -> f64) -> f64 {
        self.probabilities.iter().enumerate().map(|(index, probability)| probability * value(index)).sum()
    }

    /// The mean place in the palette over the attractor.
    pub fn mean_color(&self) -> f64 {
        let speed = self.expect(|index| 1.0 - self.tints[index].keep);
        if speed > 0.0 { self.expect(|index| self.tints[index].add) / speed } else { 0.5 }
    }
}

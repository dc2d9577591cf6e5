//! One validated description of what to draw, and what follows from it.

pub(crate) mod analysis;
mod anchor;
pub(crate) mod animation;
mod builder;
pub(crate) mod camera;
mod canonical;
mod color;
mod formulas;
pub(crate) mod general;
pub(crate) mod interpolation;
pub(crate) mod lanes;
pub(crate) mod layer;
mod map;
mod map_builder;
pub(crate) mod motion;
pub(crate) mod nonlinear;
pub(crate) mod orbit;
mod origin;
mod palette;
pub(crate) mod projection;
mod settings;
mod system;
mod tone;
mod view;
pub(crate) mod warp;
mod z_terms;

pub(crate) use anchor::{CoefficientRule, Form};
pub use color::{Background, Rgb};
pub(crate) use color::{ColorSettings, PaletteMode};
pub(crate) use general::GeneralSystem;
pub use map::Map;
pub(crate) use map::{MAX_COLOR, MAX_LATER_FINALS, Shape};
pub(crate) use origin::Origin;
pub use palette::Palette;
pub use settings::{Coloring, EscapeTime, FilterShape, Method, RenderSettings};
pub(crate) use settings::{MAX_SIDE, MAX_START_SIDE};
pub(crate) use system::{AffineSystem, Tint};
pub(crate) use tone::FLAM3_GAIN;
pub use tone::Tone;
pub(crate) use view::View;

use std::borrow::Cow;

use crate::base::error::{Error, Result, invalid};
use crate::formula::Parameters;

/// The most maps of a scene.
pub(crate) const MAX_MAPS: usize = 4096;

/// An iterated function system, with how it is to be seen and drawn. It comes from a preset, a file or code:
///
/// ```
/// use frond::{Map, Palette, Scene};
///
/// let half = |x, y| Map::affine([0.5, 0.0, 0.0, 0.5, x, y]);
/// let mut scene = Scene::new([half(0.0, 0.0), half(1.0, 0.0), half(0.0, 1.0).with_weight(0.5)])?
///     .with_palette(Palette::named("ember")?);
/// scene.tone_mut().gamma = Some(3.0);
/// assert_eq!(Scene::parse(scene.to_toml()?)?, scene);
/// # Ok::<(), frond::Error>(())
/// ```
///
/// A value that is out of range is reported when the scene is used.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scene {
    pub(crate) name: Option<String>,
    pub(crate) origin: Origin,
    /// Named numbers for every formula and mask.
    pub(crate) parameters: Parameters,
    pub(crate) maps: Vec<Map>,
    /// Changes what is plotted, and is not fed back.
    pub(crate) final_map: Option<Map>,
    pub(crate) orbit: orbit::OrbitSettings,
    pub(crate) symmetry: Option<projection::Symmetry>,
    pub(crate) layers: Vec<layer::Layer>,
    pub(crate) view: View,
    pub(crate) camera: camera::Camera,
    pub(crate) color: ColorSettings,
    pub(crate) tone: Tone,
    pub(crate) render: RenderSettings,
    pub(crate) warp: warp::WarpSettings,
    pub(crate) animation: animation::Animation,
    /// Each has a `time`, and values under the paths that they have in the scene's file.
    pub(crate) keyframes: Vec<toml::Table>,
}

impl Scene {
    /// A scene of these maps with every default.
    pub(crate) fn of(maps: Vec<Map>) -> Self {
        Self { maps, ..Self::default() }
    }

    /// 2 or 3.
    pub fn dimensions(&self) -> usize {
        if self.maps.first().is_some_and(|map| map.shape.dimensions() == 3) && !self.has_z() { 3 } else { 2 }
    }

    /// A map's shape, with coefficients in place of formulas or variations that are affine.
    pub(crate) fn plain_shape(&self, index: usize) -> Cow<'_, Shape> {
        let shape = &self.maps[index].shape;
        shape.simplified(&self.parameters).filter(|_| !self.has_z()).map_or(Cow::Borrowed(shape), Cow::Owned)
    }

    /// The factor by which a map changes areas, or volumes in a 3D scene.
    fn area(&self, index: usize, dimensions: usize) -> Option<f64> {
        let shape = &self.maps[index].shape;
        let size = shape.simplified(&self.parameters).as_ref().unwrap_or(shape).area(&self.parameters)?;
        Some(if shape.is_spatial() && dimensions == 2 { size.powf(2.0 / 3.0) } else { size })
    }

    /// Each map's chance of being picked. They sum to 1.
    ///
    /// A map with no weight of its own gets its share of the maps' areas. One that has next to no
    /// area, such as the fern's stem, still gets a twenty-fifth of the average. One whose area is
    /// not known gets the average.
    pub fn probabilities(&self) -> Vec<f64> {
        if let Some(weights) = self.maps.iter().map(|map| map.weight).collect() {
            return normalized(weights);
        }
        let dimensions = self.dimensions();
        let areas: Vec<Option<f64>> =
            (0..self.maps.len()).map(|index| self.area(index, dimensions)).collect();
        let known = areas.iter().flatten();
        let average = known.clone().sum::<f64>() / known.count().max(1) as f64;
        let areas: Vec<f64> = areas.iter().map(|area| area.unwrap_or(average)).collect();
        let floor = (average / 25.0).max(1e-300);
        let shares = normalized(areas.iter().map(|area| area.max(floor)).collect());
        normalized(self.maps.iter().zip(shares).map(|(map, share)| map.weight.unwrap_or(share)).collect())
    }

    /// How each map changes the colour of a point. By default the maps' colours are spread evenly
    /// over the palette, and a map that moves points little also changes their colour little.
    pub(crate) fn tints(&self) -> Vec<Tint> {
        let (last, dimensions) = ((self.maps.len() - 1) as f64, self.dimensions());
        let scale =
            |index| self.area(index, dimensions).map_or(0.5, |area| area.powf(1.0 / dimensions as f64));
        let tint = |(index, map): (usize, &Map)| {
            Tint::towards(
                map.color.unwrap_or(if last > 0.0 { index as f64 / last } else { 0.5 }),
                map.color_speed.unwrap_or_else(|| (1.0 - scale(index)).clamp(0.08, 0.6)),
            )
        };
        self.maps.iter().enumerate().map(tint).collect()
    }

    /// Checks everything that does not depend on what the scene is used for. Every job does this first.
    pub fn validate(&self) -> Result<()> {
        if self.maps.len() > MAX_MAPS {
            return Err(Error::Limit(format!("{} maps are past the limit of {MAX_MAPS}", self.maps.len())));
        }
        let has_z = self.has_z();
        for (index, map) in self.maps.iter().enumerate() {
            self.validate_map(map).map_err(|error| error.within(format_args!("map {}", index + 1)))?;
            if map.then.is_some() {
                return Err(invalid!(
                    "map {} has `then`, which only a final map can have; remove it",
                    index + 1
                ));
            }
            if !has_z && map.shape.dimensions() != self.maps[0].shape.dimensions() {
                return Err(invalid!(
                    "maps 1 and {} differ in dimension; make all 2D or all 3D, or set `z = true` in [orbit]",
                    index + 1
                ));
            }
        }
        if !self.maps.is_empty() && self.maps.iter().all(|map| map.weight == Some(0.0)) {
            return Err(invalid!("every map has weight 0; give some a weight, or leave the weights out"));
        }
        for (index, map) in self.final_map.iter().flat_map(Map::chain).enumerate() {
            if index > MAX_LATER_FINALS {
                return Err(Error::Limit(format!(
                    "at most {MAX_LATER_FINALS} maps can follow the final map"
                )));
            }
            self.validate_final(map).map_err(|error| error.within("the final map"))?;
        }
        if has_z && self.every_map().any(|map| matches!(map.shape, Shape::Corners3(_))) {
            return Err(invalid!("a scene whose points have a z cannot have 3D `corners`; use formulas"));
        }
        self.orbit.validate()?;
        nonlinear::validate_parameters(&self.parameters)?;
        self.validate_projection()?;
        self.view.validate()?;
        self.camera.validate()?;
        self.color.validate()?;
        self.tone.validate()?;
        self.render.validate()?;
        self.animation.validate()?;
        self.warp.validate()?;
        self.validate_layers()
    }

    fn validate_map(&self, map: &Map) -> Result<()> {
        map.validate()?;
        if let Shape::Nonlinear(shape) = &map.shape
            && let Some(diagnostic) = shape.diagnostic(&self.parameters)
        {
            return Err(nonlinear::into_error(diagnostic));
        }
        let (given, count) = (map.transitions.len(), self.maps.len());
        if given > count {
            return Err(invalid!(
                "`transitions` has {given} numbers; it takes one for each of the {count} maps"
            ));
        }
        let can_follow = |(index, next): (usize, &Map)| {
            next.weight != Some(0.0) && map.transitions.get(index) != Some(&0.0)
        };
        if given > 0 && map.weight != Some(0.0) && !self.maps.iter().enumerate().any(can_follow) {
            return Err(invalid!("its transitions let no map follow it; raise one of them above 0"));
        }
        Ok(())
    }

    fn validate_final(&self, map: &Map) -> Result<()> {
        if map.weight.is_some() || !map.transitions.is_empty() || map.mask.is_some() {
            return Err(invalid!("it acts on every point, so remove `weight`, `transitions` and `mask`"));
        }
        if !self.has_z() && (map.shape.dimensions() != 2 || self.dimensions() != 2) {
            return Err(invalid!("only 2D scenes can have one; remove it, or set `z = true` in [orbit]"));
        }
        self.validate_map(map)
    }

    /// Fails for a scene that has no attractor to draw or describe.
    pub(crate) fn require_maps(&self) -> Result<()> {
        if self.maps.is_empty() {
            Err(invalid!("there are no maps; add a [[map]] table for each"))
        } else {
            Ok(())
        }
    }
}

fn normalized(mut weights: Vec<f64>) -> Vec<f64> {
    // Dividing by the largest first keeps the sum finite.
    let largest = weights.iter().copied().fold(0.0, f64::max);
    let total: f64 = weights.iter().map(|weight| weight / largest).sum();
    weights.iter_mut().for_each(|weight| *weight = *weight / largest / total);
    weights
}

/// Fails, naming `key`, when a value is given and lies outside `range`.
pub(crate) fn check_range(
    key: &str,
    value: Option<impl Into<f64>>,
    range: std::ops::RangeInclusive<f64>,
) -> Result<()> {
    match value.map(Into::into) {
        Some(value) if !range.contains(&value) => {
            let [value, low, high] = [value, *range.start(), *range.end()].map(brief);
            Err(invalid!("`{key}` is {value}; it must be from {low} to {high}"))
        }
        _ => Ok(()),
    }
}

/// A number to six significant digits, for people.
pub(crate) fn brief(value: f64) -> String {
    format!("{value:.5e}")
        .parse::<crate::geometry::Decimal>()
        .map_or(value.to_string(), |short| short.to_string())
}

/// A number of any length that a caller of the library gives as text.
pub(crate) fn decimal(text: &str) -> Result<crate::geometry::Decimal> {
    text.parse().map_err(|cause| Error::Usage(format!("`{text}`: {cause}")))
}

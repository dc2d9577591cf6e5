//! Further systems that are drawn into the same histogram as the scene's own: its `[[layer]]` tables.

use super::map::Shape;
use super::nonlinear::Nonlinearity;
use super::orbit::OrbitSettings;
use super::{ColorSettings, Map, Palette, Scene};
use crate::base::error::{Error, Result, invalid};

/// The most layers besides the scene's own maps.
pub(crate) const MAX_LAYERS: usize = 63;

/// All else, such as the view, the camera and the tone, is the scene's.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Layer {
    pub maps: Vec<Map>,
    pub final_map: Option<Map>,
    pub orbit: OrbitSettings,
    /// By default the scene's.
    pub palette: Option<Palette>,
}

impl From<Scene> for Layer {
    fn from(scene: Scene) -> Self {
        Self {
            maps: scene.maps,
            final_map: scene.final_map,
            orbit: scene.orbit,
            palette: scene.color.palette,
        }
    }
}

/// The greatest gain that a variation of these maps has for its paints, and at least 1.
fn paint_gain(maps: &[Map], final_map: Option<&Map>) -> f64 {
    let terms = maps.iter().chain(final_map).flat_map(Map::chain).flat_map(|map| match &map.shape {
        Shape::Nonlinear(map) if let Nonlinearity::Variations(terms) = &map.nonlinearity => terms.as_slice(),
        _ => &[],
    });
    terms.map(|(variation, _)| variation.paint_gain()).fold(1.0, f64::max)
}

impl Scene {
    /// Adds the maps, the final map and the palette of another scene as a layer. Each layer has walkers of its
    /// own, and an equal share of the samples. Its formulas use this scene's parameters.
    #[must_use]
    pub fn with_layer(mut self, mut other: Self) -> Self {
        let later = std::mem::take(&mut other.layers);
        self.layers.extend([other.into()].into_iter().chain(later));
        self
    }

    /// The scene with a layer's parts in place of its own, and no layers.
    pub(crate) fn of_layer(&self, layer: &Layer) -> Self {
        let Layer { maps, final_map, orbit, palette } = layer.clone();
        let color = match palette {
            Some(_) => ColorSettings { palette, palette_alpha: None, ..self.color.clone() },
            None => self.color.clone(),
        };
        Self { maps, final_map, orbit, color, layers: Vec::new(), keyframes: Vec::new(), ..self.clone() }
    }

    /// Each layer as it is drawn, with its intensity over the [peak](Self::peak_intensity).
    pub(crate) fn drawn_layers(&self) -> impl Iterator<Item = Self> {
        // All are seen through the camera that suits the scene's own maps, whose game reports any fault in it.
        let settled = (!self.layers.is_empty()).then(|| {
            let mut settled = self.clone();
            settled.settle_camera().map(|()| settled.camera).unwrap_or_else(|_| self.camera.clone())
        });
        self.layers.iter().map(move |layer| {
            let mut scene = Self { camera: settled.clone().unwrap_or_default(), ..self.of_layer(layer) };
            scene.orbit.intensity = Some(layer.orbit.intensity.unwrap_or(1.0) / self.peak_intensity());
            scene
        })
    }

    /// The settings of its own orbits, and of each layer's.
    pub(crate) fn orbits_of_layers(&self) -> impl Iterator<Item = &OrbitSettings> {
        [&self.orbit].into_iter().chain(self.layers.iter().map(|layer| &layer.orbit))
    }

    /// At least 1. A hit's colour cannot pass its weight, so colours are plotted over this, and the tone makes
    /// up for it.
    pub(crate) fn peak_intensity(&self) -> f64 {
        let others = self.layers.iter().map(|layer| (&layer.orbit, &layer.maps, &layer.final_map));
        std::iter::once((&self.orbit, &self.maps, &self.final_map))
            .chain(others)
            .map(|(orbit, maps, last)| orbit.intensity.unwrap_or(1.0) * paint_gain(maps, last.as_ref()))
            .fold(1.0, f64::max)
    }

    /// The factor with which the colours of its own maps are plotted.
    pub(crate) fn plotted_intensity(&self) -> f64 {
        self.orbit.intensity.unwrap_or(1.0) / self.peak_intensity()
    }

    /// As [`Self::plotted_intensity`], for their paints.
    pub(super) fn plotted_paint_intensity(&self) -> f64 {
        let gain = paint_gain(&self.maps, self.final_map.as_ref());
        self.orbit.intensity.unwrap_or(1.0) * gain / self.peak_intensity()
    }

    pub(super) fn validate_layers(&self) -> Result<()> {
        if self.layers.is_empty() {
            return Ok(());
        } else if self.layers.len() > MAX_LAYERS {
            return Err(Error::Limit(format!(
                "{} layers are past the limit of {MAX_LAYERS}",
                self.layers.len()
            )));
        } else if self.dimensions() == 3 {
            return Err(invalid!("a 3D scene can have layers only with `z = true` in [orbit]"));
        }
        for (number, layer) in (1..).zip(&self.layers) {
            let scene = self.of_layer(layer);
            let checked = match scene.dimensions() {
                _ if layer.maps.is_empty() => {
                    Err(invalid!("it has no maps; add a [[layer.map]] table for each"))
                }
                3 => Err(invalid!("its maps are 3D; give it orbit = {{ z = true }}")),
                _ => scene.validate(),
            };
            checked.map_err(|error| error.within(format_args!("layer {number}")))?;
        }
        if self.orbits_of_layers().all(|orbit| orbit.share == Some(0.0)) {
            return Err(invalid!("every layer has a `share` of 0; raise one"));
        }
        Ok(())
    }
}

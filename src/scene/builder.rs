//! Building and inspecting a scene in code.

use super::camera::Camera;
use super::warp::WarpSettings;
use super::{Background, Map, Method, Palette, RenderSettings, Scene, Tone, decimal};
use crate::base::error::Result;

impl Scene {
    /// A scene of these maps, with every default. Fails, naming the map, for one that is malformed.
    ///
    /// Formulas can use their own map's parameters. For shared ones, start from [`Scene::default`], and add
    /// them by [`Self::with_parameter`].
    pub fn new(maps: impl IntoIterator<Item = Map>) -> Result<Self> {
        let scene = Self::of(maps.into_iter().collect());
        scene.validate().map(|()| scene)
    }

    /// The name that the scene was given.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Sets the picture's size in pixels.
    #[must_use]
    pub fn with_size(mut self, width: u32, height: u32) -> Self {
        self.render.size = Some([width, height]);
        self
    }

    /// Sets how many orbit points are drawn for each pixel of the picture.
    #[must_use]
    pub fn with_samples(mut self, samples: f64) -> Self {
        self.render.samples = Some(samples);
        self
    }

    /// Sets the seed of the random numbers.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.render.seed = Some(seed);
        self
    }

    /// Sets how the attractor is drawn.
    #[must_use]
    pub fn with_method(mut self, method: Method) -> Self {
        self.render.method = Some(method);
        self
    }

    /// Sets the view's centre and its width, from decimals with any number of digits.
    pub fn with_view(mut self, x: &str, y: &str, span: &str) -> Result<Self> {
        self.view.center = Some([decimal(x)?, decimal(y)?]);
        self.view.span = Some(decimal(span)?);
        Ok(self)
    }

    /// The view's centre and its width, as decimals, unless either is left to be fitted to the attractor.
    pub fn view(&self) -> Option<[String; 3]> {
        let ([x, y], span) = self.view.center.as_ref().zip(self.view.span.as_ref())?;
        Some([x, y, span].map(ToString::to_string))
    }

    /// Turns the attractor anticlockwise about the view's centre.
    #[must_use]
    pub fn with_rotation(mut self, degrees: f64) -> Self {
        self.view.rotate = Some(degrees);
        self
    }

    /// Sets the name.
    #[must_use]
    pub fn with_name(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// The colours that the maps' `color` picks from, unless they are the default ones.
    pub fn palette(&self) -> Option<&Palette> {
        self.color.palette.as_ref()
    }

    /// Sets the palette.
    #[must_use]
    pub fn with_palette(mut self, palette: Palette) -> Self {
        self.color.palette = Some(palette);
        self
    }

    /// What shows where the attractor is not.
    pub fn background(&self) -> Background {
        self.color.background.unwrap_or_default()
    }

    /// Sets the background.
    #[must_use]
    pub fn with_background(mut self, background: Background) -> Self {
        self.color.background = Some(background);
        self
    }

    /// The named numbers that every formula and mask can use.
    pub fn parameters(&self) -> impl Iterator<Item = (&str, f64)> {
        self.parameters.iter().map(|(name, value)| (name.as_str(), *value))
    }

    /// Changes a named number wherever the scene or a map gives it, or else adds it for every formula.
    #[must_use]
    pub fn with_parameter(mut self, name: &str, value: f64) -> Self {
        if self.set_parameter(name, value).is_err() {
            self.parameters.insert(name.to_owned(), value);
        }
        self
    }

    /// The map that changes what is plotted, and is not fed back.
    pub fn final_map(&self) -> Option<&Map> {
        self.final_map.as_ref()
    }

    /// Sets the final map, or removes it.
    #[must_use]
    pub fn with_final_map(self, map: impl Into<Option<Map>>) -> Self {
        Self { final_map: map.into(), ..self }
    }

    /// The maps.
    pub fn maps(&self) -> &[Map] {
        &self.maps
    }

    /// The same, to be changed.
    pub fn maps_mut(&mut self) -> &mut Vec<Map> {
        &mut self.maps
    }

    /// How density becomes brightness.
    pub fn tone(&self) -> &Tone {
        &self.tone
    }

    /// The same, to be changed.
    pub fn tone_mut(&mut self) -> &mut Tone {
        &mut self.tone
    }

    /// How the picture is computed.
    pub fn settings(&self) -> &RenderSettings {
        &self.render
    }

    /// The same, to be changed.
    pub fn settings_mut(&mut self) -> &mut RenderSettings {
        &mut self.render
    }

    /// How a 3D attractor is seen.
    pub fn camera(&self) -> &Camera {
        &self.camera
    }

    /// The same, to be changed.
    pub fn camera_mut(&mut self) -> &mut Camera {
        &mut self.camera
    }

    /// The transformation that the scene describes, if any.
    pub fn warp(&self) -> &WarpSettings {
        &self.warp
    }

    /// The same, to be changed.
    pub fn warp_mut(&mut self) -> &mut WarpSettings {
        &mut self.warp
    }
}

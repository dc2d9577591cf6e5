//! Building and inspecting a map in code.

use super::nonlinear::{Formulas, Nonlinear, Nonlinearity};
use super::{Map, Shape};
use crate::base::error::{Error, Result, invalid, suggestion};
use crate::formula::variations::Variation;
use crate::geometry::{Affine2, Affine3};

impl Map {
    /// `[a, b, c, d, e, f]` is x′ = a·x + b·y + e, y′ = c·x + d·y + f.
    pub fn affine(coefficients: [f64; 6]) -> Self {
        Self::new(Shape::Affine(Affine2::new(coefficients)))
    }

    /// A 3×3 matrix by rows, and then the translation.
    pub fn affine_3d(coefficients: [f64; 12]) -> Self {
        Self::new(Shape::Affine3(Affine3::from_coefficients(&coefficients)))
    }

    /// The bilinear map that takes (0, 0), (1, 0), (1, 1) and (0, 1) to these corners.
    pub fn bilinear(corners: [[f64; 2]; 4]) -> Self {
        Self::new(Shape::Corners(corners))
    }

    /// Formulas for x′ and y′ in `x`, `y` and named parameters, such as `"0.5*x + k*sin(y)"`. The scene checks
    /// them, since it may give parameters too.
    pub fn formulas(x: &str, y: &str) -> Self {
        Self::nonlinear(Nonlinearity::Formulas(Formulas { x: x.into(), y: y.into(), ..Formulas::default() }))
    }

    /// The weighted sum of flame variations, such as `[("spherical", 0.8), ("linear", 0.2)]`.
    pub fn variations<'a>(weights: impl IntoIterator<Item = (&'a str, f64)>) -> Result<Self> {
        let mut variations: Vec<(Variation, f64)> = Vec::new();
        for (name, weight) in weights {
            let variation = Variation::named(name).ok_or_else(|| {
                invalid!("there is no variation `{name}`; {}", suggestion(name, Variation::names()))
            })?;
            if variations.iter().any(|(earlier, _)| *earlier == variation) {
                return Err(invalid!("the variation `{name}` is given twice; give it one weight"));
            }
            variations.push((variation, weight));
        }
        Ok(Self::nonlinear(Nonlinearity::Variations(variations)))
    }

    /// The variations that frond knows. Any can take `pre_` or `post_` before its name.
    pub fn variation_names() -> impl Iterator<Item = &'static str> {
        Variation::names()
    }

    /// Sets the weight, relative to the other maps'.
    #[must_use]
    pub fn with_weight(self, weight: f64) -> Self {
        Self { weight: Some(weight), ..self }
    }

    /// Sets the place in the palette, from 0 to 1, that points move towards.
    #[must_use]
    pub fn with_color(self, color: f64) -> Self {
        Self { color: Some(color), ..self }
    }

    /// Sets the affine map before the formulas or variations, or an affine map's own coefficients.
    pub fn with_affine(mut self, coefficients: [f64; 6]) -> Result<Self> {
        match &mut self.shape {
            Shape::Affine(map) => *map = Affine2::new(coefficients),
            _ => self.nonlinear_mut("an affine part")?.affine = Some(Affine2::new(coefficients)),
        }
        Ok(self)
    }

    /// Sets the affine map after the formulas or variations.
    pub fn with_post(mut self, coefficients: [f64; 6]) -> Result<Self> {
        self.nonlinear_mut("a post map")?.post = Some(Affine2::new(coefficients));
        Ok(self)
    }

    /// Sets a named number of the formulas, or a variation's parameter such as `julian_power`.
    pub fn with_parameter(mut self, name: &str, value: f64) -> Result<Self> {
        self.nonlinear_mut("parameters")?.parameters.insert(name.to_owned(), value);
        Ok(self)
    }

    /// The 6 or 12 coefficients of an affine map, or those of the one before the formulas or variations.
    pub fn coefficients(&self) -> Option<Vec<f64>> {
        match &self.shape {
            Shape::Affine(map) => Some(map.coefficients()),
            Shape::Affine3(map) => Some(map.coefficients()),
            _ => self.as_nonlinear()?.affine.as_ref().map(Affine2::coefficients),
        }
    }

    /// The coefficients of the affine map after the formulas or variations.
    pub fn post(&self) -> Option<Vec<f64>> {
        self.as_nonlinear()?.post.as_ref().map(Affine2::coefficients)
    }

    /// The formulas for x′ and y′ as they were typed, if the map has any.
    pub fn formula_texts(&self) -> Option<[&str; 2]> {
        match &self.as_nonlinear()?.nonlinearity {
            Nonlinearity::Formulas(formulas) => Some([&formulas.x, &formulas.y]),
            Nonlinearity::Variations(_) => None,
        }
    }

    /// Each of the map's variations, with its weight.
    pub fn variation_weights(&self) -> Vec<(&str, f64)> {
        match self.as_nonlinear().map(|map| &map.nonlinearity) {
            Some(Nonlinearity::Variations(all)) => {
                all.iter().map(|(variation, weight)| (variation.name(), *weight)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The named numbers that the map gives its formulas or variations.
    pub fn parameters(&self) -> impl Iterator<Item = (&str, f64)> {
        self.as_nonlinear()
            .into_iter()
            .flat_map(|map| &map.parameters)
            .map(|(name, value)| (name.as_str(), *value))
    }

    fn nonlinear(nonlinearity: Nonlinearity) -> Self {
        Self::new(Shape::Nonlinear(Box::new(Nonlinear::new(nonlinearity))))
    }

    fn as_nonlinear(&self) -> Option<&Nonlinear> {
        if let Shape::Nonlinear(map) = &self.shape { Some(map) } else { None }
    }

    fn nonlinear_mut(&mut self, wanted: &str) -> Result<&mut Nonlinear> {
        match &mut self.shape {
            Shape::Nonlinear(map) => Ok(map),
            _ => Err(Error::Usage(format!("only a map of formulas or of variations can have {wanted}"))),
        }
    }
}

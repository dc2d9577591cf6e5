//! Building and inspecting a map in code.

use super::nonlinear::{Formulas, Nonlinear, Nonlinearity, ZTerms};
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

    /// Formulas for x′, y′ and z′, which can also read `z`. They give the scene's points a z.
    pub fn formulas_3d(x: &str, y: &str, z: &str) -> Self {
        let formulas = Formulas { x: x.into(), y: y.into(), z: Some(z.into()), ..Formulas::default() };
        Self::nonlinear(Nonlinearity::Formulas(formulas))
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

    /// The name and the default of each parameter of a variation, or `None` if there is no such variation.
    pub fn variation_parameters(name: &str) -> Option<Vec<(String, f64)>> {
        Some(Variation::named(name)?.parameters().collect())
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
            _ => {
                let map = self.nonlinear_mut("an affine part")?;
                (map.affine, map.affine_z) = (Some(Affine2::new(coefficients)), None);
            }
        }
        Ok(self)
    }

    /// Sets the affine map after the formulas or variations.
    pub fn with_post(mut self, coefficients: [f64; 6]) -> Result<Self> {
        let map = self.nonlinear_mut("a post map")?;
        (map.post, map.post_z) = (Some(Affine2::new(coefficients)), None);
        Ok(self)
    }

    /// As [`Self::with_affine`] for formulas or variations, with the coefficients of [`Self::affine_3d`].
    pub fn with_affine_3d(mut self, coefficients: [f64; 12]) -> Result<Self> {
        let (planar, terms) = ZTerms::split(&Affine3::from_coefficients(&coefficients));
        let map = self.nonlinear_mut("an affine part")?;
        (map.affine, map.affine_z) = (Some(planar), Some(terms));
        Ok(self)
    }

    /// As [`Self::with_post`], with the coefficients of [`Self::affine_3d`].
    pub fn with_post_3d(mut self, coefficients: [f64; 12]) -> Result<Self> {
        let (planar, terms) = ZTerms::split(&Affine3::from_coefficients(&coefficients));
        let map = self.nonlinear_mut("a post map")?;
        (map.post, map.post_z) = (Some(planar), Some(terms));
        Ok(self)
    }

    /// Sets whether variations of the plane hand z on, times their weight, or add nothing to it.
    pub fn with_preserve_z(mut self, preserves: bool) -> Result<Self> {
        self.nonlinear_mut("`preserve_z`")?.preserve_z = Some(preserves);
        Ok(self)
    }

    /// Sets the point, of two or three numbers, to which `p`, `q` and `r` lead in the formulas.
    pub fn with_anchor(mut self, anchor: &[f64]) -> Result<Self> {
        let &([x, y] | [x, y, _]) = anchor else {
            return Err(Error::Usage(format!("an anchor has 2 or 3 numbers, and this has {}", anchor.len())));
        };
        let formulas = self.formulas_mut("an anchor")?;
        (formulas.anchor, formulas.anchor_z) = (Some([x, y]), anchor.get(2).copied());
        Ok(self)
    }

    /// Sets a formula for the point's place in the palette. It can also read `color`, and where the point
    /// lands: `new_x`, `new_y` and `new_z`.
    pub fn with_color_formula(mut self, formula: &str) -> Result<Self> {
        self.formulas_mut("a formula for the colour")?.new_color = Some(formula.into());
        Ok(self)
    }

    /// Sets a condition under which the point is not plotted. It can read what [`Self::with_color_formula`] can.
    pub fn with_hide_formula(mut self, formula: &str) -> Result<Self> {
        self.formulas_mut("a formula for hiding")?.hide = Some(formula.into());
        Ok(self)
    }

    /// For a final map: adds one that acts after it, and after those that follow it already.
    #[must_use]
    pub fn followed_by(mut self, next: Self) -> Self {
        let mut end = &mut self.then;
        while let Some(map) = end {
            end = &mut map.then;
        }
        *end = Some(Box::new(next));
        self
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
            _ => {
                let [affine, _] = self.as_nonlinear()?.coefficients();
                affine
            }
        }
    }

    /// The coefficients of the affine map after the formulas or variations.
    pub fn post(&self) -> Option<Vec<f64>> {
        let [_, post] = self.as_nonlinear()?.coefficients();
        post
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

    fn formulas_mut(&mut self, wanted: &str) -> Result<&mut Formulas> {
        match self.nonlinear_mut(wanted).map(|map| &mut map.nonlinearity) {
            Ok(Nonlinearity::Formulas(formulas)) => Ok(formulas),
            _ => Err(Error::Usage(format!("only a map of formulas can have {wanted}"))),
        }
    }

    fn nonlinear_mut(&mut self, wanted: &str) -> Result<&mut Nonlinear> {
        match &mut self.shape {
            Shape::Nonlinear(map) => Ok(map),
            _ => Err(Error::Usage(format!("only a map of formulas or of variations can have {wanted}"))),
        }
    }
}

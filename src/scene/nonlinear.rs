//! Maps of the plane that are given by formulas or by flame variations.

use std::collections::BTreeSet;

use super::{Scene, Shape};
use crate::base::error::{Result, invalid, suggestion};
use crate::formula::variations::{Variation, VariationSum, ZRule};
use crate::formula::{Builder, Diagnostic, Formula, Numbers, Parameters, Program, Value, is_name};
use crate::geometry::{Affine2, Point};

/// The most parameters of a scene or of a map, and the most variations of a map.
const MAX_PARAMETERS: usize = 1000;

/// `affine`, then `nonlinearity`, then `post`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Nonlinear {
    pub affine: Option<Affine2>,
    pub nonlinearity: Nonlinearity,
    /// Those of the variations; or for formulas, ones that add to the scene's and hide them.
    pub parameters: Parameters,
    pub post: Option<Affine2>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Nonlinearity {
    Formulas(Formulas),
    /// Each with its weight.
    Variations(Vec<(Variation, f64)>),
}

/// Formulas as they were typed.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Formulas {
    /// With it, `p` and `q` lead from the point to the anchor.
    pub anchor: Option<Point<2>>,
    /// Intermediate values for both `x` and `y`. May be empty.
    pub define: String,
    pub x: String,
    pub y: String,
}

/// A mistake, with the key of the formula that holds it.
pub(crate) type KeyedDiagnostic = (&'static str, Diagnostic);

impl Formulas {
    /// `define`, `x` and `y`.
    fn parse<'a>(
        &self,
        parameters: impl Iterator<Item = &'a String>,
    ) -> Result<[Formula; 3], KeyedDiagnostic> {
        let mut names = if self.anchor.is_some() { vec!["x", "y", "p", "q"] } else { vec!["x", "y"] };
        names.extend(parameters.map(String::as_str));
        let define =
            Formula::parse_results(&self.define, &names, 0).map_err(|diagnostic| ("define", diagnostic))?;
        let x = define.parse_next(&self.x, &names, 1..=1).map_err(|diagnostic| ("x", diagnostic))?;
        let y = define.parse_next(&self.y, &names, 1..=1).map_err(|diagnostic| ("y", diagnostic))?;
        Ok([define, x, y])
    }
}

/// The same map where y points the other way, as it does in flame files.
pub(crate) fn mirrored(map: &Affine2) -> Affine2 {
    let Affine2 { linear: [[a, b], [c, d]], offset: [e, f] } = *map;
    Affine2::new([a, 0.0 - b, 0.0 - c, d, e, 0.0 - f])
}

fn coefficients(builder: &mut Builder, map: &Affine2) -> [Value; 6] {
    let Affine2 { linear: [[a, b], [c, d]], offset: [e, f] } = *map;
    [a, b, c, d, e, f].map(|number| builder.parameter(number))
}

fn through(builder: &mut Builder, map: Option<&Affine2>, point: [Value; 2]) -> [Value; 2] {
    let Some(map) = map else { return point };
    let map = coefficients(builder, map);
    builder.affine(map, point)
}

impl Nonlinear {
    pub fn new(nonlinearity: Nonlinearity) -> Self {
        Self { affine: None, nonlinearity, parameters: Parameters::new(), post: None }
    }

    /// The first mistake in the formulas, given the scene's parameters.
    pub fn diagnostic(&self, shared: &Parameters) -> Option<KeyedDiagnostic> {
        match &self.nonlinearity {
            Nonlinearity::Formulas(formulas) => {
                formulas.parse(shared.keys().chain(self.parameters.keys())).err()
            }
            Nonlinearity::Variations(_) => None,
        }
    }

    pub(super) fn numbers(&self) -> Vec<f64> {
        let mut numbers: Vec<f64> =
            self.affine.iter().chain(&self.post).flat_map(Affine2::coefficients).collect();
        match &self.nonlinearity {
            Nonlinearity::Formulas(formulas) => numbers.extend(formulas.anchor.iter().flatten()),
            Nonlinearity::Variations(variations) => {
                numbers.extend(variations.iter().map(|(_, weight)| weight))
            }
        }
        numbers
    }

    /// Checks all but the formulas, which depend on the scene's parameters.
    pub(super) fn validate(&self) -> Result<()> {
        validate_parameters(&self.parameters)?;
        let Nonlinearity::Variations(variations) = &self.nonlinearity else { return Ok(()) };
        if variations.len() > MAX_PARAMETERS {
            return Err(crate::base::error::Error::Limit(format!(
                "a map can have at most {MAX_PARAMETERS} variations"
            )));
        }
        let known: Vec<String> = variations
            .iter()
            .flat_map(|(variation, _)| variation.parameters())
            .map(|(name, _)| name)
            .collect();
        match self.parameters.keys().find(|name| !known.contains(name)) {
            None => Ok(()),
            Some(name) if known.is_empty() => {
                Err(invalid!("its variations take no parameters; remove `{name}`"))
            }
            Some(name) => Err(invalid!(
                "its variations have no parameter `{name}`; {}",
                suggestion(name, known.iter().map(String::as_str))
            )),
        }
    }

    fn lower(&self, builder: &mut Builder, shared: &Parameters, point: [Value; 2]) -> Result<[Value; 2]> {
        match &self.nonlinearity {
            Nonlinearity::Formulas(formulas) => {
                let parameters = || shared.iter().chain(&self.parameters);
                let [define, x, y] =
                    formulas.parse(parameters().map(|(name, _)| name)).map_err(into_error)?;
                let point = through(builder, self.affine.as_ref(), point);
                let mut scope = builder.scope(parameters());
                scope.extend(["x", "y"].into_iter().zip(point));
                for (axis, place) in formulas.anchor.into_iter().flatten().enumerate() {
                    let place = builder.parameter(place);
                    scope.push((["p", "q"][axis], builder.difference(place, point[axis])));
                }
                builder.lower(&define, &mut scope);
                let image = [&x, &y].map(|formula| builder.lower(formula, &mut scope.clone())[0]);
                Ok(through(builder, self.post.as_ref(), image))
            }
            Nonlinearity::Variations(variations) => {
                // Variations take y to point down. The two mirrors join the affine maps beside them.
                let [a, b, c, d, e, f] =
                    coefficients(builder, &mirrored(&self.affine.unwrap_or_else(Affine2::identity)));
                let entry = [a, builder.negative(b), c, builder.negative(d), e, f];
                let point = builder.affine(entry, point);
                let sum = VariationSum {
                    terms: variations,
                    parameters: &self.parameters,
                    affine: [a, b, c, d, e, f],
                    z_rule: ZRule::Planar,
                };
                let state = builder.planar_state(point);
                let [x, y, _] = builder.variations(&sum, state).position;
                Ok(match self.post {
                    Some(post) => through(builder, Some(&Affine2::scale([1.0, -1.0]).then(&post)), [x, y]),
                    None => [x, builder.negative(y)],
                })
            }
        }
    }

    /// The map, if the way it is written makes it affine whatever its numbers are.
    fn as_affine(&self, shared: &Parameters) -> Option<Affine2> {
        if let Nonlinearity::Variations(variations) = &self.nonlinearity
            && variations.iter().any(|(variation, _)| variation.name() != "linear")
        {
            return None;
        }
        let mut builder = Builder::new(Numbers::Inline);
        let point = [builder.input(), builder.input()];
        let image = self.lower(&mut builder, shared, point).ok()?;
        let polynomials =
            builder.finish(&image).polynomials().filter(|all| all.iter().all(|one| one.degree() <= 1))?;
        let term = |axis: usize, powers| polynomials[axis].coefficient(powers) + 0.0;
        Some(Affine2 {
            linear: [0, 1].map(|axis| [term(axis, [1, 0]), term(axis, [0, 1])]),
            offset: [0, 1].map(|axis| term(axis, [0, 0])),
        })
    }
}

pub(crate) fn into_error((key, diagnostic): KeyedDiagnostic) -> crate::base::error::Error {
    crate::base::error::Error::from(diagnostic).within(format_args!("`{key}`"))
}

pub(crate) fn validate_parameters(parameters: &Parameters) -> Result<()> {
    if parameters.len() > MAX_PARAMETERS {
        return Err(crate::base::error::Error::Limit(format!(
            "more parameters than the limit of {MAX_PARAMETERS}"
        )));
    }
    parameters.iter().try_for_each(|(name, value)| match name.as_str() {
        "x" | "y" | "z" | "p" | "q" => {
            Err(invalid!("`{name}` is a coordinate; give the parameter another name"))
        }
        _ if !is_name(name) => Err(invalid!(
            "`{}` cannot name a parameter; use letters, digits and `_`, with no digit first",
            name.escape_debug()
        )),
        _ => super::check_range(name, Some(*value), -1e30..=1e30),
    })
}

impl Scene {
    /// Changes a parameter wherever the scene or one of its maps gives it.
    pub(crate) fn set_parameter(&mut self, name: &str, value: f64) -> Result<()> {
        let of_maps =
            self.maps.iter_mut().chain(&mut self.final_map).filter_map(|map| match &mut map.shape {
                Shape::Nonlinear(map) => Some(&mut map.parameters),
                _ => None,
            });
        let mut names = BTreeSet::new();
        for (known, number) in of_maps.chain([&mut self.parameters]).flatten() {
            *number = if known == name { value } else { *number };
            names.insert(known.as_str());
        }
        let advice = match names.first() {
            _ if names.contains(name) => return Ok(()),
            Some(_) => suggestion(name, names),
            None => "add it to a [parameters] table".into(),
        };
        Err(crate::base::error::Error::Usage(format!("the scene has no parameter `{name}`; {advice}")))
    }
}

impl Shape {
    pub fn anchor(&self) -> Option<Point<2>> {
        match self {
            Self::Nonlinear(map) if let Nonlinearity::Formulas(formulas) = &map.nonlinearity => {
                formulas.anchor
            }
            _ => None,
        }
    }

    /// The shape with coefficients in place of formulas or variations, if those are affine.
    pub fn simplified(&self, shared: &Parameters) -> Option<Self> {
        match self {
            Self::Nonlinear(map) => map.as_affine(shared).map(Self::Affine),
            _ => None,
        }
    }

    /// Adds the image of a point of the plane to a program. `shared` are the scene's parameters.
    pub fn lower(&self, builder: &mut Builder, shared: &Parameters, point: [Value; 2]) -> Result<[Value; 2]> {
        match self {
            Self::Affine(map) => Ok(through(builder, Some(map), point)),
            Self::Nonlinear(map) => map.lower(builder, shared, point),
            Self::Corners([origin, right, far, up]) => {
                let edge = |to: &Point<2>, axis: usize| to[axis] - origin[axis];
                let plane = Affine2 {
                    linear: [0, 1].map(|axis| [edge(right, axis), edge(up, axis)]),
                    offset: *origin,
                };
                let (flat, both) =
                    (through(builder, Some(&plane), point), builder.product(point[0], point[1]));
                Ok([0, 1].map(|axis| {
                    let twist = builder.parameter(edge(far, axis) - edge(right, axis) - edge(up, axis));
                    let twist = builder.product(twist, both);
                    builder.sum(flat[axis], twist)
                }))
            }
            Self::Affine3(_) | Self::Corners3(_) => {
                Err(invalid!("this needs maps of the plane, and these are 3D"))
            }
        }
    }

    /// From x and y to their image, for the CPU.
    pub fn program(&self, shared: &Parameters) -> Result<Program> {
        let mut builder = Builder::new(Numbers::Inline);
        let point = [builder.input(), builder.input()];
        let image = self.lower(&mut builder, shared, point)?;
        Ok(builder.finish(&image))
    }
}

//! Maps that are given by formulas or by flame variations.

use std::collections::BTreeSet;

pub(crate) use super::formulas::{Formulas, KeyedDiagnostic};
use super::lanes::{Flow, Lane, LaneProgram, Lanes};
pub(crate) use super::z_terms::ZTerms;
use super::{Map, Scene, Shape};
use crate::base::error::{Result, invalid, suggestion};
use crate::base::random::Random;
use crate::formula::variations::{PointState, Variation, VariationSum, ZRule};
use crate::formula::{Builder, Numbers, Parameters, Program, Value, is_name};
use crate::geometry::{Affine2, Affine3, Point, difference, length};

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
    /// What `affine` and `post` have more, if they are maps of space.
    pub affine_z: Option<ZTerms>,
    pub post_z: Option<ZTerms>,
    /// Whether flat variations hand z on, times their weight. Without it each has its own rule.
    pub preserve_z: Option<bool>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Nonlinearity {
    Formulas(Formulas),
    /// Each with its weight.
    Variations(Vec<(Variation, f64)>),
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

/// A point in space, given the image of its x and y. Without `terms`, its z stays.
fn raised(builder: &mut Builder, terms: Option<ZTerms>, point: [Value; 3], [x, y]: [Value; 2]) -> [Value; 3] {
    terms.map_or([x, y, point[2]], |terms| terms.lower(builder, point, [x, y]))
}

fn through_space(
    builder: &mut Builder,
    map: Option<&Affine2>,
    terms: Option<ZTerms>,
    point: [Value; 3],
) -> [Value; 3] {
    let planar = through(builder, map, [point[0], point[1]]);
    raised(builder, terms, point, planar)
}

impl Nonlinear {
    pub fn new(nonlinearity: Nonlinearity) -> Self {
        Self {
            affine: None,
            nonlinearity,
            parameters: Parameters::new(),
            post: None,
            affine_z: None,
            post_z: None,
            preserve_z: None,
        }
    }

    /// Whether it is written as a map of space.
    pub fn is_spatial(&self) -> bool {
        let has_formula = matches!(&self.nonlinearity, Nonlinearity::Formulas(Formulas { z: Some(_), .. }));
        has_formula || self.affine_z.is_some() || self.post_z.is_some()
    }

    /// The 6 or 12 coefficients of `affine` and of `post`.
    pub fn coefficients(&self) -> [Option<Vec<f64>>; 2] {
        [(self.affine, self.affine_z), (self.post, self.post_z)].map(|(planar, terms)| match terms {
            Some(terms) => Some(terms.joined(&planar.unwrap_or_else(Affine2::identity)).coefficients()),
            None => planar.as_ref().map(Affine2::coefficients),
        })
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
        let mut numbers: Vec<f64> = self.coefficients().into_iter().flatten().flatten().collect();
        match &self.nonlinearity {
            Nonlinearity::Formulas(formulas) => {
                numbers.extend(formulas.anchor.iter().flatten().chain(&formulas.anchor_z))
            }
            Nonlinearity::Variations(variations) => {
                numbers.extend(variations.iter().map(|(_, weight)| weight))
            }
        }
        numbers
    }

    /// Checks all but the formulas, which depend on the scene's parameters.
    pub(super) fn validate(&self) -> Result<()> {
        validate_parameters(&self.parameters)?;
        let variations = match &self.nonlinearity {
            Nonlinearity::Variations(variations) => variations,
            Nonlinearity::Formulas(_) if self.preserve_z.is_some() => {
                return Err(invalid!(
                    "`preserve_z` is for variations; remove it, and give a formula for `z`"
                ));
            }
            Nonlinearity::Formulas(Formulas { anchor_z: Some(_), z: None, .. }) => {
                return Err(invalid!(
                    "an `anchor` of three numbers needs a formula for `z`, such as \"z + r/2\""
                ));
            }
            Nonlinearity::Formulas(_) => return Ok(()),
        };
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

    fn lower(
        &self,
        builder: &mut Builder,
        shared: &Parameters,
        has_z: bool,
        state: PointState,
    ) -> Result<PointState> {
        match &self.nonlinearity {
            Nonlinearity::Formulas(formulas) => self.lower_formulas(builder, formulas, shared, state),
            Nonlinearity::Variations(terms) => Ok(self.lower_variations(builder, terms, has_z, state)),
        }
    }

    fn lower_formulas(
        &self,
        builder: &mut Builder,
        formulas: &Formulas,
        shared: &Parameters,
        state: PointState,
    ) -> Result<PointState> {
        let parameters = || shared.iter().chain(&self.parameters);
        let parsed = formulas.parse(parameters().map(|(name, _)| name)).map_err(into_error)?;
        let point = through_space(builder, self.affine.as_ref(), self.affine_z, state.position);
        let mut scope = formulas.given(builder, point, state.color);
        scope.extend(builder.scope(parameters()));
        let image = parsed.lower_position(builder, &mut scope, point);
        let position = through_space(builder, self.post.as_ref(), self.post_z, image);
        let [color, hide] = parsed.lower_look(builder, &scope, position);
        let [shown, hidden] = [0.0, 1.0].map(|number| builder.constant(number));
        let hidden = hide.map_or(state.hidden, |holds| builder.choice(holds, hidden, shown));
        Ok(PointState { position, color: color.unwrap_or(state.color), hidden, ..state })
    }

    /// Variations take y to point down. The two mirrors join the affine maps beside them.
    fn lower_variations(
        &self,
        builder: &mut Builder,
        terms: &[(Variation, f64)],
        has_z: bool,
        state: PointState,
    ) -> PointState {
        let [a, b, c, d, e, f] =
            coefficients(builder, &mirrored(&self.affine.unwrap_or_else(Affine2::identity)));
        let entry = [a, builder.negative(b), c, builder.negative(d), e, f];
        let planar = builder.affine(entry, [state.position[0], state.position[1]]);
        let entry_z = self.affine_z.map(|terms| terms.with_signs_of_y(1.0, -1.0));
        let position = raised(builder, entry_z, state.position, planar);
        let z_rule = if has_z { self.preserve_z.map_or(ZRule::Own, ZRule::Preserve) } else { ZRule::Planar };
        let sum = VariationSum { terms, parameters: &self.parameters, affine: [a, b, c, d, e, f], z_rule };
        let after = builder.variations(&sum, PointState { position, ..state });
        let [x, y, _] = after.position;
        let planar = match self.post {
            Some(post) => through(builder, Some(&Affine2::scale([1.0, -1.0]).then(&post)), [x, y]),
            None => [x, builder.negative(y)],
        };
        let exit_z = self.post_z.map(|terms| terms.with_signs_of_y(-1.0, 1.0));
        PointState { position: raised(builder, exit_z, after.position, planar), ..after }
    }

    /// The map of the plane, if the way it is written makes it affine whatever its numbers are, and it does
    /// nothing else.
    fn as_affine(&self, shared: &Parameters) -> Option<Affine2> {
        let is_plain = match &self.nonlinearity {
            Nonlinearity::Formulas(formulas) => !formulas.has_extras(),
            Nonlinearity::Variations(terms) => {
                terms.iter().all(|(variation, _)| matches!(variation.name(), "linear" | "linear3D"))
            }
        };
        if !is_plain || self.is_spatial() {
            return None;
        }
        let mut builder = Builder::new(Numbers::Inline);
        let state = Lanes::PLACE.inputs(&mut builder);
        let image = Lanes::PLACE.values(self.lower(&mut builder, shared, false, state).ok()?);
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
        let of_layers =
            self.layers.iter_mut().flat_map(|layer| layer.maps.iter_mut().chain(&mut layer.final_map));
        let shapes =
            self.maps.iter_mut().chain(&mut self.final_map).chain(of_layers).flat_map(Map::shapes_mut);
        let of_maps = shapes.filter_map(|shape| match shape {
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

    pub fn anchor_z(&self) -> Option<f64> {
        match self {
            Self::Nonlinear(map) if let Nonlinearity::Formulas(formulas) = &map.nonlinearity => {
                formulas.anchor_z
            }
            _ => None,
        }
    }

    /// The shape with coefficients in place of formulas or variations, if those are affine. That is so of
    /// x and y, and may not be of a z.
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
            Self::Nonlinear(map) => {
                let state = builder.planar_state(point);
                let [x, y, _] = map.lower(builder, shared, false, state)?.position;
                Ok([x, y])
            }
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

    /// As [`Self::lower`], for all that a point has. A map of the plane keeps its z.
    pub(super) fn lower_state(
        &self,
        builder: &mut Builder,
        shared: &Parameters,
        has_z: bool,
        state: PointState,
    ) -> Result<PointState> {
        let position = match self {
            Self::Nonlinear(map) => return map.lower(builder, shared, has_z, state),
            Self::Affine3(map) => {
                let (planar, terms) = ZTerms::split(map);
                through_space(builder, Some(&planar), Some(terms), state.position)
            }
            _ => {
                let [x, y] = self.lower(builder, shared, [state.position[0], state.position[1]])?;
                [x, y, state.position[2]]
            }
        };
        Ok(PointState { position, ..state })
    }

    /// Whether it does otherwise to a point of the plane z = 0 if points have a z.
    pub fn leaves_plane(&self, shared: &Parameters) -> Result<bool> {
        let lower =
            |has_z| move |builder: &mut Builder, state| self.lower_state(builder, shared, has_z, state);
        let planar = |has_z| {
            LaneProgram::new(Numbers::Inline, Lanes::PLAIN, Lanes::ALL.without(Lane::Z), lower(has_z))
        };
        Ok(Flow::of(lower(true))?.stirred(Lanes::PLAIN).has(Lane::Z) || planar(true)? != planar(false)?)
    }

    /// The factor by which formulas of space change volumes at their anchor, by central differences.
    pub(super) fn volume_at_anchor(&self, shared: &Parameters) -> Option<f64> {
        let ([x, y], z) = (self.anchor()?, self.anchor_z()?);
        let space = Lanes::PLACE.with(Lane::Z);
        let stage = |builder: &mut Builder, state| self.lower_state(builder, shared, true, state);
        let program = LaneProgram::new(Numbers::Inline, space, space, stage).ok()?.program;
        let gap = 1e-6 * length([x, y, z]).max(1.0);
        let slopes = [0, 1, 2].map(|axis| {
            let [ahead, behind]: [Point<3>; 2] = [gap, -gap].map(|step| {
                let mut point = [x, y, z];
                point[axis] += step;
                program.evaluate(&point, &mut Random::new(0, 0))
            });
            difference(ahead, behind).map(|change| change / (2.0 * gap))
        });
        Some(Affine3 { linear: slopes, offset: [0.0; 3] }.determinant())
    }

    /// From x and y to their image, for the CPU.
    pub fn program(&self, shared: &Parameters) -> Result<Program> {
        let mut builder = Builder::new(Numbers::Inline);
        let point = [builder.input(), builder.input()];
        let image = self.lower(&mut builder, shared, point)?;
        Ok(builder.finish(&image))
    }
}

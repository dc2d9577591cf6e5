//! A `[[map]]` table, or the `[final]` one.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use toml::Spanned;

use super::line_of;
use super::values::Number;
use crate::base::error::{Result, invalid, suggestion};
use crate::formats::text::excerpt;
use crate::formula::variations::Variation;
use crate::formula::{Formula, Parameters};
use crate::geometry::{Affine, Affine2, Point};
use crate::scene::motion::{MapMotion, Oscillation, Spin};
use crate::scene::nonlinear::{Formulas, Nonlinear, Nonlinearity, ZTerms, into_error};
use crate::scene::{Map, Shape};

pub(super) type ParameterTable = BTreeMap<String, Number>;

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct MapTable {
    affine: Option<Vec<Number>>,
    corners: Option<Vec<Vec<Number>>>,
    anchor: Option<Vec<Number>>,
    define: Option<Spanned<String>>,
    x: Option<Spanned<String>>,
    y: Option<Spanned<String>>,
    z: Option<Spanned<String>>,
    #[serde(alias = "new_colour")]
    new_color: Option<Spanned<String>>,
    hide: Option<Spanned<String>>,
    /// Their order matters to those that act before or after the sum.
    variations: Option<toml::Table>,
    parameters: Option<ParameterTable>,
    post: Option<Vec<Number>>,
    preserve_z: Option<bool>,
    weight: Option<Number>,
    #[serde(alias = "colour")]
    color: Option<Number>,
    #[serde(alias = "colour_speed")]
    color_speed: Option<Number>,
    #[serde(alias = "direct_colour")]
    direct_color: Option<Number>,
    opacity: Option<Number>,
    transitions: Option<Vec<Number>>,
    mask: Option<Spanned<String>>,
    then: Option<Box<Spanned<MapTable>>>,
    spin: Option<Spin>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    oscillations: Vec<Oscillation>,
    #[serde(skip_serializing_if = "Parameters::is_empty")]
    resting_parameters: Parameters,
}

fn values(numbers: &[Number]) -> Vec<f64> {
    numbers.iter().map(|number| number.0).collect()
}

fn numbers(values: &[f64]) -> Vec<Number> {
    values.iter().copied().map(Number).collect()
}

pub(super) fn read_parameters(table: &ParameterTable) -> Parameters {
    table.iter().map(|(name, number)| (name.clone(), number.0)).collect()
}

pub(super) fn write_parameters(parameters: &Parameters) -> ParameterTable {
    parameters.iter().map(|(name, value)| (name.clone(), Number(*value))).collect()
}

fn points<const D: usize, const N: usize>(rows: &[Vec<Number>]) -> Option<[Point<D>; N]> {
    rows.iter().map(|row| values(row).try_into().ok()).collect::<Option<Vec<_>>>()?.try_into().ok()
}

/// `affine` or `post` of a non-linear map.
fn affine_part(key: &str, given: Option<&Vec<Number>>) -> Result<(Option<Affine2>, Option<ZTerms>)> {
    let Some(given) = given else { return Ok((None, None)) };
    match given.len() {
        6 => Ok((Some(Affine::from_coefficients(&values(given))), None)),
        12 => {
            let (planar, terms) = ZTerms::split(&Affine::from_coefficients(&values(given)));
            Ok((Some(planar), Some(terms)))
        }
        count => Err(invalid!("`{key}` has {count} numbers; it takes 6 (a b c d e f), or 12 in 3D")),
    }
}

fn weighted_variation((name, weight): (&String, &toml::Value)) -> Result<(Variation, f64)> {
    let variation = Variation::named(name).ok_or_else(|| {
        let advice = match Variation::owner_of(name) {
            Some(owner) => format!("it is a parameter of `{}`, so move it to `parameters`", owner.name()),
            None => suggestion(name, Variation::names()),
        };
        invalid!("unknown variation `{}`; {advice}", excerpt(name))
    })?;
    let weight = Number::deserialize(weight.clone())
        .map_err(|_| invalid!("`{name}` takes its weight, a number; its other numbers go in `parameters`"))?;
    Ok((variation, weight.0))
}

fn text_of(formula: &Option<Spanned<String>>) -> Option<String> {
    formula.as_ref().map(|formula| formula.get_ref().clone())
}

impl MapTable {
    fn nonlinearity(&self) -> Result<Option<Nonlinearity>> {
        let has_formula_keys = self.anchor.is_some() || self.define.is_some();
        match (text_of(&self.x), text_of(&self.y), &self.variations) {
            (Some(x), Some(y), None) => {
                let (anchor, anchor_z) = match self.anchor.as_deref().map(values).as_deref() {
                    None => (None, None),
                    Some(all @ &([x, y] | [x, y, _])) => (Some([x, y]), all.get(2).copied()),
                    Some(all) => {
                        return Err(invalid!(
                            "`anchor` has {} numbers; it takes 2 (x and y), or 3 in 3D",
                            all.len()
                        ));
                    }
                };
                Ok(Some(Nonlinearity::Formulas(Formulas {
                    anchor,
                    anchor_z,
                    define: text_of(&self.define).unwrap_or_default(),
                    x,
                    y,
                    z: text_of(&self.z),
                    new_color: text_of(&self.new_color),
                    hide: text_of(&self.hide),
                })))
            }
            (None, None, _) if has_formula_keys => {
                Err(invalid!("`anchor` and `define` need formulas; add `x` and `y`"))
            }
            (None, None, _) if self.z.is_some() || self.new_color.is_some() || self.hide.is_some() => {
                Err(invalid!("`z`, `new_color` and `hide` stand beside formulas; add `x` and `y`"))
            }
            (None, None, Some(table)) => Ok(Some(Nonlinearity::Variations(
                table.iter().map(weighted_variation).collect::<Result<_>>()?,
            ))),
            (None, None, None) => Ok(None),
            (_, _, Some(_)) => Err(invalid!("a map takes formulas or `variations`, not both; remove one")),
            (x, ..) => Err(invalid!(
                "there is no formula for `{0}`; add one, such as {0} = \"{0}/2\"",
                if x.is_some() { 'y' } else { 'x' }
            )),
        }
    }

    fn shape(&self) -> Result<Shape> {
        match (self.nonlinearity()?, &self.affine, &self.corners) {
            (Some(nonlinearity), _, None) => {
                let (affine, affine_z) = affine_part("affine", self.affine.as_ref())?;
                let (post, post_z) = affine_part("post", self.post.as_ref())?;
                let parameters = self.parameters.as_ref().map(read_parameters).unwrap_or_default();
                let preserve_z = self.preserve_z;
                Ok(Shape::Nonlinear(Box::new(Nonlinear {
                    affine,
                    nonlinearity,
                    parameters,
                    post,
                    affine_z,
                    post_z,
                    preserve_z,
                })))
            }
            (None, ..) if self.preserve_z.is_some() => {
                Err(invalid!("`preserve_z` needs variations; add variations = {{ linear = 1 }}"))
            }
            (None, ..) if self.post.is_some() || self.parameters.is_some() => Err(invalid!(
                "`post` and `parameters` need formulas or variations; add variations = {{ linear = 1 }}"
            )),
            (None, Some(affine), None) => match affine.len() {
                6 => Ok(Shape::Affine(Affine::from_coefficients(&values(affine)))),
                12 => Ok(Shape::Affine3(Affine::from_coefficients(&values(affine)))),
                count => Err(invalid!("`affine` has {count} numbers; it takes 6 (a b c d e f), or 12 in 3D")),
            },
            (None, None, Some(corners)) => (points(corners).map(Shape::Corners))
                .or_else(|| points(corners).map(Shape::Corners3))
                .ok_or_else(|| {
                    invalid!("`corners` takes four points [x, y], or in 3D eight points [x, y, z]")
                }),
            (None, None, None) => {
                Err(invalid!("a map needs `affine`, `corners`, `variations`, or formulas `x` and `y`"))
            }
            (.., Some(_)) => Err(invalid!("`corners` is a whole map; remove it, or the map's other shape")),
        }
    }

    fn map(&self) -> Result<Map> {
        let [weight, color, color_speed, opacity] =
            [self.weight, self.color, self.color_speed, self.opacity].map(|given| Some(given?.0));
        let transitions = self.transitions.as_deref().map(values).unwrap_or_default();
        let map = Map {
            shape: self.shape()?,
            motion: MapMotion {
                spin: self.spin,
                oscillations: self.oscillations.clone(),
                resting_parameters: self.resting_parameters.clone(),
            },
            weight,
            color,
            color_speed,
            opacity,
            transitions,
            mask: text_of(&self.mask),
            direct_color: self.direct_color.map(|given| given.0),
            then: None,
        };
        map.validate()?;
        Ok(map)
    }

    /// The map that a table of `text` gives. Errors name it by `label`, and give their line.
    pub fn read(table: &Spanned<Self>, text: &str, shared: &Parameters, label: &str) -> Result<Map> {
        let (start, table) = (table.span().start, table.get_ref());
        let map = table
            .map()
            .map_err(|error| error.within(format_args!("line {}, {label}", line_of(text, start))))?;
        let in_shape = if let Shape::Nonlinear(map) = &map.shape { map.diagnostic(shared) } else { None };
        let in_mask = || {
            let inputs = ["x", "y", "z"].into_iter().take(map.shape.dimensions());
            let names: Vec<&str> = inputs.chain(shared.keys().map(String::as_str)).collect();
            Some(("mask", Formula::parse(map.mask.as_ref()?, &names).err()?))
        };
        let Some((key, diagnostic)) = in_shape.or_else(in_mask) else {
            let then = table.then.as_ref().map(|next| Self::read(next, text, shared, label).map(Box::new));
            return Ok(Map { then: then.transpose()?, ..map });
        };
        let formula = match key {
            "define" => &table.define,
            "x" => &table.x,
            "y" => &table.y,
            "z" => &table.z,
            "new_color" => &table.new_color,
            "hide" => &table.hide,
            _ => &table.mask,
        };
        let span = formula.as_ref().map_or(start..start, Spanned::span);
        // TOML drops a line break that follows the opening quotes, and `\n` takes no line of the file.
        let typed = &text[span.clone()];
        let skipped = usize::from(typed.get(3..4) == Some("\n"));
        let line =
            line_of(text, span.start) + (skipped + diagnostic.lines_before).min(typed.matches('\n').count());
        Err(into_error((key, diagnostic)).within(format_args!("line {line}, {label}")))
    }
}

impl From<&Map> for MapTable {
    fn from(map: &Map) -> Self {
        let [weight, color, color_speed, opacity] =
            [map.weight, map.color, map.color_speed, map.opacity].map(|given| given.map(Number));
        let formula = |text: &String| Spanned::new(0..0, text.clone());
        let mut table = Self { weight, color, color_speed, opacity, ..Self::default() };
        MapMotion {
            spin: table.spin,
            oscillations: table.oscillations,
            resting_parameters: table.resting_parameters,
        } = map.motion.clone();
        table.direct_color = map.direct_color.map(Number);
        table.then = map.then.as_deref().map(|next| Box::new(Spanned::new(0..0, next.into())));
        table.mask = map.mask.as_ref().map(formula);
        table.transitions = (!map.transitions.is_empty()).then(|| numbers(&map.transitions));
        match &map.shape {
            Shape::Affine(affine) => table.affine = Some(numbers(&affine.coefficients())),
            Shape::Affine3(affine) => table.affine = Some(numbers(&affine.coefficients())),
            Shape::Corners(corners) => {
                table.corners = Some(corners.iter().map(|point| numbers(point)).collect())
            }
            Shape::Corners3(corners) => {
                table.corners = Some(corners.iter().map(|point| numbers(point)).collect())
            }
            Shape::Nonlinear(map) => {
                [table.affine, table.post] = map.coefficients().map(|part| Some(numbers(&part?)));
                table.preserve_z = map.preserve_z;
                table.parameters = (!map.parameters.is_empty()).then(|| write_parameters(&map.parameters));
                match &map.nonlinearity {
                    Nonlinearity::Formulas(Formulas {
                        anchor,
                        anchor_z,
                        define,
                        x,
                        y,
                        z,
                        new_color,
                        hide,
                    }) => {
                        [table.z, table.new_color, table.hide] =
                            [z, new_color, hide].map(|text| text.as_ref().map(formula));
                        table.anchor =
                            anchor.map(|anchor| anchor.into_iter().chain(*anchor_z).map(Number).collect());
                        table.define = (!define.is_empty()).then(|| formula(define));
                        [table.x, table.y] = [x, y].map(|text| Some(formula(text)));
                    }
                    Nonlinearity::Variations(variations) => {
                        let entry = |(variation, weight): &(Variation, f64)| {
                            (variation.name().to_owned(), (*weight).into())
                        };
                        table.variations = Some(variations.iter().map(entry).collect());
                    }
                }
            }
        }
        table
    }
}

//! The anchor form of Rao, Rao and Niranjan: a map as a step towards its fixed point.

use super::nonlinear::{Formulas, Nonlinear, Nonlinearity};
use super::{Scene, Shape};
use crate::base::error::{Result, invalid};
use crate::formula::{Builder, Numbers};
use crate::geometry::{Affine2, Bounds, Decimal, Point};

/// How affine maps are written.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, strum::EnumMessage, strum::IntoStaticStr, strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Form {
    /// Six coefficients
    Affine,
    /// An anchor, and formulas in p and q
    Anchor,
}

/// Without the noise that a subtraction leaves in the last digits.
fn tidy(number: f64) -> f64 {
    format!("{number:.14e}").parse::<f64>().unwrap_or(number) + 0.0
}

/// With M the linear part and P the fixed point, x′ = x + (1 − M)·(P − x).
fn anchored(map: &Affine2) -> Option<Shape> {
    let anchor = map.fixed_point()?.map(tidy);
    let formula = |axis: usize| {
        let mut text = ["x", "y"][axis].to_owned();
        for (column, name) in ["p", "q"].into_iter().enumerate() {
            let factor = tidy(f64::from(column == axis) - map.linear[axis][column]);
            if factor != 0.0 {
                text += &format!(
                    " {} {}*{name}",
                    if factor < 0.0 { '-' } else { '+' },
                    Decimal::from_f64(factor.abs())
                );
            }
        }
        text
    };
    let formulas = Formulas { anchor: Some(anchor), x: formula(0), y: formula(1), ..Formulas::default() };
    Some(Shape::Nonlinear(Box::new(Nonlinear::new(Nonlinearity::Formulas(formulas)))))
}

impl Scene {
    /// The same scene with every map written in one form, or which map has no such form.
    pub(crate) fn in_form(&self, form: Form) -> Result<Self> {
        let mut scene = self.clone();
        for (number, map) in (1..).zip(&mut scene.maps) {
            let has_anchor = map.shape.anchor().is_some();
            map.shape = match (form, self.plain_shape(number - 1).into_owned()) {
                (Form::Anchor, _) if has_anchor => continue,
                (Form::Affine, shape @ (Shape::Affine(_) | Shape::Affine3(_))) => shape,
                (Form::Anchor, Shape::Affine(affine)) => anchored(&affine).ok_or_else(|| {
                    invalid!("map {number} has no single fixed point to be its anchor; leave ‘form’ out")
                })?,
                _ => {
                    return Err(invalid!("map {number} is not an affine map of the plane; leave ‘form’ out"));
                }
            };
        }
        Ok(scene)
    }
}

/// The paper's test of convergence for one axis of a map x′ = x + a·p + b·p²/L + c·p³/L² + … + d:
/// a + b + c + … < 1. It is not sufficient.
#[derive(Clone, Debug)]
pub(crate) struct CoefficientRule {
    /// a, b, c, …
    pub coefficients: Vec<f64>,
    /// L: what the formula divides p by, if that is as long as the largest distance between
    /// anchors; and otherwise that distance.
    pub length: f64,
}

impl CoefficientRule {
    pub fn sum(&self) -> f64 {
        tidy(self.coefficients.iter().sum())
    }
}

impl Scene {
    pub(crate) fn anchors(&self) -> impl Iterator<Item = Point<2>> {
        self.maps.iter().filter_map(|map| map.shape.anchor())
    }

    /// The rule for each axis, if the map has an anchor and each axis is a polynomial in its own.
    pub(crate) fn coefficient_rule(&self, index: usize) -> Option<[CoefficientRule; 2]> {
        let shape = &self.maps[index].shape;
        let anchor = shape.anchor().filter(|_| !shape.is_spatial())?;
        let mut builder = Builder::new(Numbers::Inline);
        let point = anchor.map(|place| {
            let (place, towards) = (builder.constant(place), builder.input());
            builder.difference(place, towards)
        });
        let image = shape.lower(&mut builder, &self.parameters, point).ok()?;
        let steps = [0, 1].map(|axis| builder.difference(image[axis], point[axis]));
        let program = builder.finish(&steps);
        let polynomials = program.polynomials()?;
        let rule = |axis: usize| {
            let polynomial =
                Some(&polynomials[axis]).filter(|polynomial| polynomial.is_of_one_input(axis))?;
            let apart = Bounds::around(self.anchors()).size()[axis];
            let typed = program
                .divisors()
                .filter(|divisor| *divisor >= apart && polynomial.degree() > 1)
                .reduce(f64::min);
            let length = typed.unwrap_or(apart);
            let coefficient = |power: u32| {
                let powers = if axis == 0 { [power, 0] } else { [0, power] };
                tidy(polynomial.coefficient(powers) * length.powi(power as i32 - 1))
            };
            Some(CoefficientRule {
                coefficients: (1..=polynomial.degree()).map(coefficient).collect(),
                length,
            })
        };
        Some([rule(0)?, rule(1)?])
    }
}

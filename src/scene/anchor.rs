//! The anchor form of Rao, Rao and Niranjan: a map as a step towards its fixed point.

use super::nonlinear::{Bend, Formulas, Nonlinear};
use super::{Scene, Shape};
use crate::error::{Result, invalid};
use crate::geometry::{Affine2, Decimal};

/// How affine maps are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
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
    Some(Shape::Nonlinear(Box::new(Nonlinear::new(Bend::Formulas(formulas)))))
}

impl Scene {
    /// The same scene with every map written in one form, or which map has no such form.
    pub(crate) fn in_form(&self, form: Form) -> Result<Self> {
        let mut scene = self.clone();
        for (number, map) in (1..).zip(&mut scene.maps) {
            let has_anchor = matches!(&map.shape, Shape::Nonlinear(map) if map.anchor().is_some());
            map.shape = match (form, self.plain_shape(number - 1).into_owned()) {
                (Form::Anchor, _) if has_anchor => continue,
                (Form::Affine, shape @ (Shape::Affine(_) | Shape::Affine3(_))) => shape,
                (Form::Anchor, Shape::Affine(affine)) => anchored(&affine).ok_or_else(|| {
                    invalid!("map {number} has no single fixed point to be its anchor; leave --form out")
                })?,
                _ => {
                    return Err(invalid!("map {number} is not an affine map of the plane; leave --form out"));
                }
            };
        }
        Ok(scene)
    }
}

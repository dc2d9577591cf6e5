//! A `[[map]]` table.

use serde::{Deserialize, Serialize};

use super::values::Number;
use crate::error::{Result, invalid};
use crate::geometry::{Affine, Point};
use crate::scene::{Map, Shape};

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct MapTable {
    affine: Option<Vec<Number>>,
    corners: Option<Vec<Vec<Number>>>,
    weight: Option<Number>,
    #[serde(alias = "colour")]
    color: Option<Number>,
    #[serde(alias = "colour_speed")]
    color_speed: Option<Number>,
    mask: Option<String>,
}

fn values(numbers: &[Number]) -> Vec<f64> {
    numbers.iter().map(|number| number.0).collect()
}

fn numbers(values: &[f64]) -> Vec<Number> {
    values.iter().copied().map(Number).collect()
}

fn points<const D: usize, const N: usize>(rows: &[Vec<Number>]) -> Option<[Point<D>; N]> {
    rows.iter().map(|row| values(row).try_into().ok()).collect::<Option<Vec<_>>>()?.try_into().ok()
}

impl MapTable {
    fn shape(&self) -> Result<Shape> {
        match (&self.affine, &self.corners) {
            (Some(affine), None) => match affine.len() {
                6 => Ok(Shape::Affine(Affine::from_coefficients(&values(affine)))),
                12 => Ok(Shape::Affine3(Affine::from_coefficients(&values(affine)))),
                count => Err(invalid!("`affine` has {count} numbers; it takes 6 (a b c d e f), or 12 in 3D")),
            },
            (None, Some(corners)) => (points(corners).map(Shape::Corners))
                .or_else(|| points(corners).map(Shape::Corners3))
                .ok_or_else(|| {
                    invalid!("`corners` takes four points [x, y], or in 3D eight points [x, y, z]")
                }),
            _ => Err(invalid!("a map needs exactly one of `affine` and `corners`")),
        }
    }

    pub fn into_map(self) -> Result<Map> {
        let [weight, color, color_speed] =
            [self.weight, self.color, self.color_speed].map(|given| Some(given?.0));
        let map = Map { shape: self.shape()?, weight, color, color_speed, mask: self.mask };
        map.validate()?;
        Ok(map)
    }
}

impl From<&Map> for MapTable {
    fn from(map: &Map) -> Self {
        let [weight, color, color_speed] =
            [map.weight, map.color, map.color_speed].map(|given| given.map(Number));
        let mut table = Self { weight, color, color_speed, mask: map.mask.clone(), ..Self::default() };
        match &map.shape {
            Shape::Affine(affine) => table.affine = Some(numbers(&affine.coefficients())),
            Shape::Affine3(affine) => table.affine = Some(numbers(&affine.coefficients())),
            Shape::Corners(corners) => {
                table.corners = Some(corners.iter().map(|point| numbers(point)).collect())
            }
            Shape::Corners3(corners) => {
                table.corners = Some(corners.iter().map(|point| numbers(point)).collect())
            }
        }
        table
    }
}

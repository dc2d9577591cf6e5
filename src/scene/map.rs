//! One map of a system.

use super::check_range;
use super::motion::MapMotion;
use super::nonlinear::Nonlinear;
use crate::base::error::{Result, invalid};
use crate::formula::{Interval, Parameters};
use crate::geometry::{Affine, Affine2, Affine3, Point};

/// The largest coefficient. Products of a few such numbers are still finite.
const LARGEST: f64 = 1e30;

/// Where a map sends points.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Shape {
    Affine(Affine2),
    Affine3(Affine3),
    /// Bilinear: where (0,0), (1,0), (1,1) and (0,1) go.
    Corners([Point<2>; 4]),
    /// Trilinear: the same four corners at z = 0, and then at z = 1.
    Corners3([Point<3>; 8]),
    Nonlinear(Box<Nonlinear>),
}

impl Shape {
    pub fn dimensions(&self) -> usize {
        match self {
            Self::Affine3(_) | Self::Corners3(_) => 3,
            _ => 2,
        }
    }

    /// The map, if it is given by its coefficients in `D` dimensions. Formulas that are affine
    /// become coefficients in [`Scene::plain_shape`](super::Scene::plain_shape).
    pub fn affine<const D: usize>(&self) -> Option<Affine<D>> {
        match self {
            Self::Affine(map) if D == 2 => Some(Affine::from_coefficients(&map.coefficients())),
            Self::Affine3(map) if D == 3 => Some(Affine::from_coefficients(&map.coefficients())),
            _ => None,
        }
    }

    /// The factor by which the map changes area or volume: for corners at the cell's middle, and
    /// for formulas at their anchor. Other non-linear maps have no place to measure it.
    pub fn area(&self, shared: &Parameters) -> Option<f64> {
        let determinant = match self {
            Self::Affine(map) => map.determinant(),
            Self::Affine3(map) => map.determinant(),
            Self::Corners(corners) => mean_edges(corners).determinant(),
            Self::Corners3(corners) => mean_edges(corners).determinant(),
            Self::Nonlinear(_) => {
                let anchor = self.anchor()?.map(Interval::point);
                let rows = self.program(shared).ok()?.enclose(anchor);
                Affine2 { linear: rows.map(|row| row.slopes.map(Interval::middle)), offset: [0.0; 2] }
                    .determinant()
            }
        };
        determinant.is_finite().then_some(determinant.abs())
    }

    fn numbers(&self) -> Vec<f64> {
        match self {
            Self::Affine(map) => map.coefficients(),
            Self::Affine3(map) => map.coefficients(),
            Self::Corners(corners) => corners.as_flattened().to_vec(),
            Self::Corners3(corners) => corners.as_flattened().to_vec(),
            Self::Nonlinear(map) => map.numbers(),
        }
    }
}

/// The linear map whose columns are a cell's mean edges along each axis.
fn mean_edges<const D: usize>(corners: &[Point<D>]) -> Affine<D> {
    let is_high = |index: usize, axis: usize| [matches!(index % 4, 1 | 2), index % 4 >= 2, index >= 4][axis];
    let edge = |row: usize, axis: usize| -> f64 {
        let signed = corners
            .iter()
            .enumerate()
            .map(|(i, corner)| if is_high(i, axis) { corner[row] } else { -corner[row] });
        2.0 * signed.sum::<f64>() / corners.len() as f64
    };
    Affine {
        linear: std::array::from_fn(|row| std::array::from_fn(|axis| edge(row, axis))),
        offset: [0.0; D],
    }
}

/// One map of a system. What is `None` gets a default from the whole scene.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Map {
    pub(crate) shape: Shape,
    pub(crate) motion: MapMotion,
    /// Relative to the other maps' weights. A map of weight 0 is switched off.
    pub weight: Option<f64>,
    /// A place in the palette, from 0 to 1.
    pub color: Option<f64>,
    /// How far a point's colour moves towards `color`, from 0 to 1.
    pub color_speed: Option<f64>,
    /// How much the points that this map places count, from 0 to 1. For a final map, the chance that it acts.
    pub opacity: Option<f64>,
    /// Xaos: factors on the maps' weights for the step after this map. Those left out are 1.
    pub transitions: Vec<f64>,
    /// A formula that holds where this map gives a point's next address symbol.
    pub mask: Option<String>,
}

impl Map {
    pub(crate) fn new(shape: Shape) -> Self {
        Self {
            shape,
            motion: MapMotion::default(),
            weight: None,
            color: None,
            color_speed: None,
            opacity: None,
            transitions: Vec::new(),
            mask: None,
        }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        if let Some(number) =
            self.shape.numbers().iter().find(|number| !(-LARGEST..=LARGEST).contains(number))
        {
            return Err(invalid!("the coefficient {number:e} is not a number between -1e30 and 1e30"));
        }
        if let Shape::Nonlinear(map) = &self.shape {
            map.validate()?;
        }
        self.motion.validate()?;
        self.transitions
            .iter()
            .try_for_each(|factor| check_range("transitions", Some(*factor), 0.0..=LARGEST))?;
        check_range("opacity", self.opacity, 0.0..=1.0)?;
        check_range("weight", self.weight, 0.0..=LARGEST)?;
        check_range("color", self.color, 0.0..=1.0)?;
        check_range("color_speed", self.color_speed, 0.0..=1.0)
    }
}

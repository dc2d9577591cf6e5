//! One map of a system.

use super::check_range;
use super::motion::MapMotion;
use super::nonlinear::Nonlinear;
use crate::base::error::{Result, invalid};
use crate::formula::{Interval, Parameters};
use crate::geometry::{Affine, Affine2, Affine3, Point};

/// The largest coefficient. Products of a few such numbers are still finite.
const LARGEST: f64 = 1e30;

/// The most maps that follow a final map.
pub(crate) const MAX_LATER_FINALS: usize = 30;

/// How far past the palette's ends a colour or a colour speed can be.
pub(crate) const MAX_COLOR: f64 = 1e6;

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

    /// Whether it is written as a map of space, linear or not.
    pub fn is_spatial(&self) -> bool {
        if let Self::Nonlinear(map) = self { map.is_spatial() } else { self.dimensions() == 3 }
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
            Self::Nonlinear(map) if map.is_spatial() => self.volume_at_anchor(shared)?,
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
    /// A place in the palette, which runs from 0 to 1.
    pub color: Option<f64>,
    /// How far a point's colour moves towards `color`: 0 not at all, and 1 all the way.
    pub color_speed: Option<f64>,
    /// How much the points that this map places count, from 0 to 1. For a final map, the chance that it acts.
    pub opacity: Option<f64>,
    /// Xaos: factors on the maps' weights for the step after this map. Those left out are 1.
    pub transitions: Vec<f64>,
    /// A formula that holds where this map gives a point's next address symbol.
    pub mask: Option<String>,
    /// How much of the colour that its variations or its formula give a point counts. By default all of it.
    pub direct_color: Option<f64>,
    /// For a final map: the one that acts after it.
    pub(crate) then: Option<Box<Map>>,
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
            direct_color: None,
            then: None,
        }
    }

    /// This map, and those that act after it.
    pub(crate) fn chain(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |map| map.then.as_deref())
    }

    /// The shapes of [`Self::chain`].
    pub(crate) fn shapes_mut(&mut self) -> impl Iterator<Item = &mut Shape> {
        let mut next = Some(self);
        std::iter::from_fn(move || {
            let map = next.take()?;
            next = map.then.as_deref_mut();
            Some(&mut map.shape)
        })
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
        [("color", self.color), ("color_speed", self.color_speed), ("direct_color", self.direct_color)]
            .into_iter()
            .try_for_each(|(key, value)| check_range(key, value, -MAX_COLOR..=MAX_COLOR))
    }
}

//! One side of a transformation: maps, masks, and where the picture lies among them.

use std::array::from_fn;

use super::grid::for_axes;
use super::{ControlGrid, Mask, unit_cube};
use crate::base::error::{Result, invalid};
use crate::base::random::Random;
use crate::formula::Program;
use crate::geometry::multilinear::Multilinear;
use crate::geometry::{Affine, Bounds, Point};
use crate::scene::View;
use crate::scene::analysis::Decay;
use crate::scene::warp::WarpSettings;

/// How far images may miss the unit cube's border, or each other, and still count as filling it.
pub(super) const SLACK: f64 = 1e-3;

/// How far a point lies outside the unit cube, along the axis where that is most; 0 inside it.
#[inline(always)]
pub(super) fn excess<const D: usize>(point: Point<D>) -> f64 {
    point.iter().fold(0.0, |most, value| {
        let beyond = (value - 0.5).abs() - 0.5;
        if beyond > most { beyond } else { most }
    })
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct WarpSystem<const D: usize> {
    /// At least two.
    pub maps: Vec<Multilinear<D>>,
    /// Empty, or what stands in the place of each map. Only the chaos game can use these.
    pub formulas: Vec<Program>,
    /// Each map's chance in the chaos game: its share of the volume.
    pub probabilities: Vec<f64>,
    /// A point of the attractor.
    pub anchor: Point<D>,
    /// Empty, or one for each map. A map with none takes all of its image that is left.
    pub masks: Vec<Option<Mask>>,
    /// Whether the attractor is the whole unit cube.
    pub fills: bool,
    /// Holds the attractor.
    pub bounds: Bounds<D>,
    /// From the picture's unit cube to the system's own coordinates.
    pub to_system: Affine<D>,
    /// For each map, a factor such that a word's product of them, times `overshoot`, bounds how
    /// much the word scales lengths.
    pub factors: Vec<f64>,
    pub overshoot: f64,
    /// The grid that the maps make, if they make one.
    pub grid: Option<ControlGrid<D>>,
}

impl<const D: usize> From<ControlGrid<D>> for WarpSystem<D> {
    fn from(grid: ControlGrid<D>) -> Self {
        Self { grid: Some(grid.clone()), ..Self::filling(grid.maps()) }
    }
}

impl<const D: usize> WarpSystem<D> {
    /// Maps that fill the cube.
    pub(super) fn filling(maps: Vec<Multilinear<D>>) -> Self {
        // A flat map, such as the fern's stem, still gets a twenty-fifth of the average.
        let floor = maps.iter().map(Multilinear::volume).sum::<f64>() / maps.len() as f64 / 25.0;
        let volume =
            |map: &Multilinear<D>| if map.is_folded() { map.volume().max(floor) } else { map.volume() };
        let total: f64 = maps.iter().map(|map| volume(map) + 1e-300).sum();
        Self {
            probabilities: maps.iter().map(|map| (volume(map) + 1e-300) / total).collect(),
            factors: maps.iter().map(Multilinear::contraction).collect(),
            anchor: (0..200).fold([0.5; D], |point, _| maps[0].apply(point)),
            maps,
            formulas: Vec::new(),
            masks: Vec::new(),
            fills: true,
            bounds: unit_cube(),
            to_system: Affine::identity(),
            overshoot: 1.0,
            grid: None,
        }
    }

    /// A map of one `ratio` in each corner, with masks that meet at `lines`.
    pub fn overlapping(ratio: f64, lines: Point<D>) -> Result<Self> {
        let cells = ControlGrid::<D>::regular([2; D]).cells().to_vec();
        let map = |cell: &[usize; D]| Affine {
            offset: cell.map(|index| index as f64 * (1.0 - ratio)),
            ..Affine::scale([ratio; D])
        };
        let masks = cells.iter().map(|&cell| Mask::corner(cell, lines).map(Some)).collect::<Result<_>>()?;
        Ok(Self { masks, ..Self::filling(cells.iter().map(|cell| map(cell).into()).collect()) })
    }

    /// Strips side by side, of widths that sum to 1. Each map also passes the axes round, so that
    /// every direction shrinks in turn. It tiles the cube with any number of maps.
    pub fn strips(widths: &[f64]) -> Self {
        let mut left = 0.0;
        let strip = |&width: &f64| {
            let entry = |row: usize, column: usize| f64::from((column + 1) % D == row);
            let turn =
                Affine { linear: from_fn(|row| from_fn(|column| entry(row, column))), offset: [0.0; D] };
            let mut map = turn.then(&Affine::scale(from_fn(|axis| if axis == 0 { width } else { 1.0 })));
            (map.offset[0], left) = (left, left + width);
            map.into()
        };
        // Any D maps in a row shrink every axis once.
        let rate = widths.iter().copied().fold(0.0, f64::max).powf(1.0 / D as f64);
        Self::filling(widths.iter().map(strip).collect())
            .with_decay(Decay { rate, overshoot: rate.powi(1 - D as i32) })
    }

    pub(super) fn with_decay(self, Decay { rate, overshoot }: Decay) -> Self {
        Self { factors: vec![rate; self.maps.len()], overshoot, ..self }
    }

    /// The system of a `[warp]` table that [has a grid](WarpSettings::has_grid).
    pub fn of_settings(settings: &WarpSettings) -> Result<Self> {
        match settings.overlap {
            Some(ratio) => {
                Self::overlapping(ratio, for_axes("split", settings.split.as_deref().unwrap_or(&[0.5]), 0.5)?)
            }
            None => Ok(ControlGrid::of(settings)?.into()),
        }
    }

    pub fn is_affine(&self) -> bool {
        self.formulas.is_empty() && self.maps.iter().all(Multilinear::is_affine)
    }

    /// The sum of the images' areas or volumes, which is over 1 where those of a filling overlap.
    pub fn volume(&self) -> f64 {
        self.maps.iter().map(Multilinear::volume).sum()
    }

    /// Whether images that fill the cube do more than touch.
    pub fn overlaps(&self) -> bool {
        self.fills && self.volume() > 1.0 + SLACK
    }

    /// The largest of the [factors](Self::factors).
    pub fn slowest(&self) -> f64 {
        self.factors.iter().copied().fold(0.0, f64::max)
    }

    /// Applies a map of any kind. What a formula leaves undefined is NaN.
    #[inline(always)]
    pub fn apply(&self, symbol: usize, point: Point<D>, random: &mut Random) -> Point<D> {
        match self.formulas.get(symbol) {
            Some(formula) => formula.evaluate(&point, random),
            None => self.maps[symbol].apply(point),
        }
    }

    /// The grid, if the picture lies on it as it is.
    pub fn plain_grid(&self) -> Option<&ControlGrid<D>> {
        self.grid.as_ref().filter(|_| self.to_system == Affine::identity())
    }

    /// Whether the attractor lies in the unit cube.
    pub fn is_in_cube(&self) -> bool {
        self.bounds.corners().all(|corner| unit_cube().grown(SLACK).contains(corner))
    }

    /// Lays a picture with sides in the proportions of `shape` over the view, with square pixels.
    /// What the view leaves open is fitted to the attractor.
    pub fn framed(self, view: &View, shape: [f64; D]) -> Self {
        const MARGIN: f64 = 1.08;
        let (sin, cos) = (-view.rotate.unwrap_or(0.0)).to_radians().sin_cos();
        let mut turn = Affine::<D>::identity();
        turn.linear[0][..2].copy_from_slice(&[cos, -sin]);
        turn.linear[1][..2].copy_from_slice(&[sin, cos]);
        let size = self.bounds.mapped(&turn).size();
        let fitted = (0..D).map(|axis| MARGIN * size[axis] / shape[axis]).fold(1e-12, f64::max);
        let scale = view.span.as_ref().map_or(fitted, |span| span.to_f64() / shape[0]);
        let mut center = self.bounds.center();
        center
            .iter_mut()
            .zip(view.center.iter().flatten())
            .for_each(|(value, given)| *value = given.to_f64());
        let centered = Affine::translation([-0.5; D]).then(&Affine::scale(shape.map(|side| side * scale)));
        Self { to_system: centered.then(&turn).then(&Affine::translation(center)), ..self }
    }

    /// The inverse of [`Self::to_system`].
    pub fn to_picture(&self) -> Result<Affine<D>> {
        self.to_system
            .inverse()
            .ok_or_else(|| invalid!("the view is too small or too large; change its span"))
    }
}

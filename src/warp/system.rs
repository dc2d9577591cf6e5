//! One side of a transformation: maps, masks, and where the picture lies among them.

use std::array::from_fn;

use super::grid::for_axes;
use super::{Bins, Grid, Mask, probe_point, show, unit_cube};
use crate::error::{Result, invalid};
use crate::geometry::multilinear::Multilinear;
use crate::geometry::{Affine, Bounds, Point};
use crate::scene::analysis::{Attractor, Contraction, Decay};
use crate::scene::warp::Settings;
use crate::scene::{AffineSystem, Scene, Shape, Tint, View};

/// How far images may miss the unit cube's border, or each other, and still count as filling it.
const SLACK: f64 = 1e-3;

/// Points at which masks and coverage are tried.
const PROBES: usize = 1 << 14;

/// How far a point lies outside the unit cube, along the axis where that is most; 0 inside it.
#[inline(always)]
pub(super) fn excess<const D: usize>(point: Point<D>) -> f64 {
    point.iter().fold(0.0, |most, value| {
        let beyond = (value - 0.5).abs() - 0.5;
        if beyond > most { beyond } else { most }
    })
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct System<const D: usize> {
    /// At least two.
    pub maps: Vec<Multilinear<D>>,
    /// Empty, or one for each map. A map with none takes all of its image that is left.
    pub masks: Vec<Option<Mask>>,
    /// Whether the attractor is the whole unit cube.
    pub fills: bool,
    /// Holds the attractor.
    pub bounds: Bounds<D>,
    /// From the picture's unit cube to the system's own coordinates.
    pub frame: Affine<D>,
    /// For each map, a factor such that a word's product of them, times `overshoot`, bounds how
    /// much the word scales lengths.
    pub factors: Vec<f64>,
    pub overshoot: f64,
    /// The grid that the maps make, if they make one.
    pub grid: Option<Grid<D>>,
}

impl<const D: usize> From<Grid<D>> for System<D> {
    fn from(grid: Grid<D>) -> Self {
        Self { grid: Some(grid.clone()), ..Self::filling(grid.maps()) }
    }
}

impl<const D: usize> System<D> {
    fn filling(maps: Vec<Multilinear<D>>) -> Self {
        let factors = maps.iter().map(Multilinear::contraction).collect();
        let (masks, bounds, frame) = (Vec::new(), unit_cube(), Affine::identity());
        Self { maps, masks, fills: true, bounds, frame, factors, overshoot: 1.0, grid: None }
    }

    /// A map of one `ratio` in each corner, with masks that meet at `lines`.
    pub fn overlapping(ratio: f64, lines: Point<D>) -> Result<Self> {
        let cells = Grid::<D>::regular([2; D]).cells().to_vec();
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

    fn with_decay(self, Decay { rate, overshoot }: Decay) -> Self {
        Self { factors: vec![rate; self.maps.len()], overshoot, ..self }
    }

    /// The system of a `[warp]` table that [has a grid](Settings::has_grid).
    pub fn of_settings(settings: &Settings) -> Result<Self> {
        match settings.overlap {
            Some(ratio) => {
                Self::overlapping(ratio, for_axes("split", settings.split.as_deref().unwrap_or(&[0.5]), 0.5)?)
            }
            None => Ok(Grid::of(settings)?.into()),
        }
    }

    /// The grid of the scene's `[warp]` table, or else its maps. Fails for masks that are wrong.
    pub fn of_scene(scene: &Scene) -> Result<Self> {
        if scene.warp.has_grid() {
            return Self::of_settings(&scene.warp);
        }
        if scene.maps.len() < 2 {
            return Err(invalid!("a transformation needs at least two maps, or a grid in its [warp] table"));
        }
        if scene.dimensions() != D {
            return Err(invalid!("its maps are {}D, and what is transformed is {D}D", scene.dimensions()));
        }
        let (mut maps, mut masks) = (Vec::new(), Vec::new());
        for (number, map) in (1..).zip(&scene.maps) {
            maps.push(match &map.shape {
                Shape::Corners(corners) => Multilinear::from_ring(corners),
                Shape::Corners3(corners) => Multilinear::from_ring(corners),
                shape => shape.affine().ok_or_else(|| invalid!("map {number} is not affine"))?.into(),
            });
            let mask = map.mask.as_ref().map(|text| Mask::new(text, D, &Default::default())).transpose();
            masks.push(mask.map_err(|error| error.within(format_args!("the mask of map {number}")))?);
        }
        if masks.iter().all(Option::is_none) {
            masks.clear();
        }
        let system = Self { masks, grid: Grid::recognize(&maps), ..Self::filling(maps) }.measured()?;
        system.check_masks()?;
        Ok(system)
    }

    /// Finds out whether the maps fill the cube, and how they contract.
    fn measured(mut self) -> Result<Self> {
        if self.grid.is_some() {
            return Ok(self);
        }
        let cube = unit_cube().grown(SLACK);
        let stray = |map: &Multilinear<D>| (0..1 << D).any(|index| !cube.contains(map.corner(index)));
        let strays = self.maps.iter().position(stray);
        let is_sound = strays.is_none() && !self.maps.iter().any(Multilinear::is_folded);
        self.fills = is_sound && self.volume() > 1.0 - 4.0 * SLACK && {
            let bins = Bins::new(&self.maps);
            let holds = |point, symbol: &u32| excess(self.maps[*symbol as usize].invert(point)) < 4.0 * SLACK;
            (0..PROBES).map(probe_point).all(|point| bins.candidates(point).iter().any(|s| holds(point, s)))
        };
        if !self.is_affine() {
            return match strays {
                Some(index) => Err(invalid!(
                    "map {} leaves the unit square; where any map has `corners`, all must stay in it",
                    index + 1
                )),
                None => Ok(self),
            };
        }
        let attractor = Attractor::of(self.affine_system())?;
        if !self.fills {
            self.bounds = attractor.bounds;
        }
        match attractor.contraction {
            Contraction::Each(_) => Ok(self),
            Contraction::Eventually(decay) => Ok(self.with_decay(decay)),
            Contraction::OnAverage(_) => Err(invalid!(
                "map {} does not contract, so some addresses name no point; make it smaller",
                attractor.system.slowest() + 1
            )),
        }
    }

    /// The maps' affine parts, with weights by area.
    pub fn affine_system(&self) -> AffineSystem<D> {
        let count = self.maps.len();
        AffineSystem {
            maps: self.maps.iter().map(|map| map.affine).collect(),
            probabilities: self.probabilities(),
            tints: vec![Tint::towards(0.0, 1.0); count],
            numbers: (1..=count).collect(),
        }
    }

    /// Reports a point of the attractor that no mask takes, or that a mask takes although its map
    /// cannot reach it.
    fn check_masks(&self) -> Result<()> {
        if self.masks.is_empty() {
            return Ok(());
        }
        // Each point comes with a map whose image is known to hold it, if the attractor is thin.
        let mut point = self.anchor();
        let mut random = crate::random::Random::new(0, 0);
        for index in 0..PROBES {
            let last = (random.bits() % self.maps.len() as u64) as usize;
            point = if self.fills { probe_point(index) } else { self.maps[last].apply(point) };
            let reach = self.bounds.grown(4.0 * SLACK * self.bounds.diagonal());
            let in_image = |symbol: usize| match &self.maps[symbol] {
                _ if symbol == last && !self.fills => true,
                map if map.is_folded() => map.image_of(reach).contains(point),
                map if map.is_affine() => {
                    map.affine.inverse().is_some_and(|undo| reach.contains(undo.apply(point)))
                }
                map => reach.contains(map.invert(point)),
            };
            let takes = |symbol: &usize| {
                self.masks[*symbol].as_ref().map_or_else(|| in_image(*symbol), |mask| mask.holds(point))
            };
            match (0..self.maps.len()).find(takes) {
                None => {
                    return Err(invalid!("the masks leave a gap: none holds at {}; widen one", show(point)));
                }
                Some(symbol) if !in_image(symbol) => {
                    return Err(invalid!(
                        "the mask of map {} holds at {}, which is outside that map's image; narrow it",
                        symbol + 1,
                        show(point)
                    ));
                }
                Some(_) => {}
            }
        }
        Ok(())
    }

    pub fn is_affine(&self) -> bool {
        self.maps.iter().all(Multilinear::is_affine)
    }

    /// The sum of the images' areas or volumes, which is over 1 where those of a filling overlap.
    pub fn volume(&self) -> f64 {
        self.maps.iter().map(Multilinear::volume).sum()
    }

    /// Each map's share of the volume. A flat map still gets a twenty-fifth of the average.
    pub fn probabilities(&self) -> Vec<f64> {
        let floor =
            if self.fills { 0.0 } else { (self.volume() / self.maps.len() as f64 / 25.0).max(1e-300) };
        let volumes: Vec<f64> = self.maps.iter().map(|map| map.volume().max(floor)).collect();
        let total: f64 = volumes.iter().sum();
        volumes.iter().map(|volume| volume / total).collect()
    }

    /// A point of the attractor.
    pub fn anchor(&self) -> Point<D> {
        let fixed = self.maps[0].affine.fixed_point().filter(|_| self.maps[0].is_affine());
        fixed.unwrap_or_else(|| (0..2000).fold([0.5; D], |point, _| self.maps[0].apply(point)))
    }

    /// The grid, if the picture lies on it as it is.
    pub fn plain_grid(&self) -> Option<&Grid<D>> {
        self.grid.as_ref().filter(|_| self.frame == Affine::identity())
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
        Self { frame: centered.then(&turn).then(&Affine::translation(center)), ..self }
    }

    /// The inverse of [`Self::frame`].
    pub fn unframe(&self) -> Result<Affine<D>> {
        self.frame.inverse().ok_or_else(|| invalid!("the view is too small or too large; change its span"))
    }
}

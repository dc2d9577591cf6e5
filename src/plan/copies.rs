//! The methods that apply every map to a whole set of points, again and again: the photocopy
//! algorithm, and Zhang and Yang's growth from a fixed point.
//!
//! A set is a grid with at most one point a cell, so no point is ever computed twice. A cell keeps
//! where in it its point lies, so rounding does not build up. The maps that are still to come shrink
//! what is lost, so early grids are coarse.
//!
//! Zhang and Yang keep B = w^k(C), where w is the slowest map and k the steps left, and add to B its
//! images under w^(k−1)∘wᵢ∘w^(−k). That is C ← ⋃ wᵢ(C). Where w is no similarity their conjugates
//! can stretch a cell into a hole, so C is what is kept here, and w^k is applied to show a stage.

use super::{Framing, SetColoring};
use crate::base::error::{Error, Result, invalid};
use crate::base::random::{Random, scramble_word};
use crate::formula::{Parameters, Program};
use crate::geometry::{Affine2, Bounds, Point};
use crate::picture::BinWindow;
use crate::scene::analysis::{Attractor, Decay, Orbits, convex_hull};
use crate::scene::{Method, RenderSettings, Scene, Shape, Tint};

/// The most cells of a grid: the 128 MiB that every GPU can bind.
const MAX_CELLS: f64 = (1u32 << 25) as f64;

/// Cells along a side of a bin in the last grid: as many as fit, between these.
const FINENESS: [f64; 2] = [1.5, 2.5];

/// The most cells, of all steps together, times maps.
const MAX_WORK: f64 = 1e11;

/// A cell's point. The highest word wins the cell, in whatever order they come, and 0 is no point.
/// From the top: a set bit, 5 random bits, 10 of colour, and 8 each of x and y within the cell.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Dot(pub u32);

impl Dot {
    /// The random bits of the dot that comes from a cell, the same on both backends, so that the same dots win.
    /// `salt` is from [`Copies::salts`].
    #[inline(always)]
    pub fn rank(source_cell: usize, salt: u32) -> u32 {
        scramble_word(source_cell as u32 ^ salt)
    }

    /// `within` is from 0 up to 1.
    #[inline(always)]
    pub fn new(within: Point<2>, color: f64, random: u32) -> Self {
        let [x, y] = within.map(|part| u32::from((part * 256.0) as u8));
        Self(1 << 31 | random >> 27 << 26 | ((color * 1023.0 + 0.5) as u32).min(1023) << 16 | x << 8 | y)
    }

    #[inline(always)]
    pub fn within(self) -> Point<2> {
        [self.0 >> 8, self.0].map(|part| (f64::from(part & 255) + 0.5) / 256.0)
    }

    #[inline(always)]
    pub fn color(self) -> f64 {
        f64::from(self.0 >> 16 & 1023) / 1023.0
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct PointGrid {
    pub to_cells: Affine2,
    pub from_cells: Affine2,
    pub size: [u32; 2],
}

impl PointGrid {
    /// Square cells, `per_unit` to a unit of length, with a spare one on every side.
    fn over(bounds: &Bounds<2>, per_unit: f64) -> Self {
        let corner = bounds.min.map(|low| low - 1.0 / per_unit);
        Self {
            to_cells: Affine2::translation(corner.map(|low| -low)).then(&Affine2::scale([per_unit; 2])),
            from_cells: Affine2::scale([1.0 / per_unit; 2]).then(&Affine2::translation(corner)),
            size: bounds.size().map(|side| (side * per_unit + 2.0).ceil() as u32),
        }
    }

    pub fn cells(&self) -> usize {
        self.size[0] as usize * self.size[1] as usize
    }
}

/// A map that is applied to every point.
#[derive(Clone, Debug)]
pub(crate) struct CopyMap {
    pub shape: Shape,
    pub program: Program,
    pub tint: Tint,
}

/// The maps of a system, and what is known of where they lead.
pub(crate) struct CopySystem {
    pub shapes: Vec<(Shape, Tint)>,
    pub parameters: Parameters,
    /// From the coordinates in which the maps are given to the scene's.
    pub to_scene: Affine2,
    /// Of the attractor.
    pub bounds: Bounds<2>,
    pub decay: Decay,
}

impl CopySystem {
    pub fn affine(attractor: &Attractor<2>, decay: Decay) -> Self {
        let (from_unit, to_unit) = attractor.unit_coordinates();
        let system = attractor.system.conjugated(&from_unit, &to_unit);
        let shapes = system.maps.into_iter().map(Shape::Affine).zip(system.tints).collect();
        Self {
            shapes,
            parameters: Parameters::new(),
            to_scene: from_unit,
            bounds: attractor.bounds.mapped(&to_unit),
            decay,
        }
    }

    /// Nothing is proved of non-linear maps, so they get the steps of a slow system.
    pub fn general(scene: &Scene, orbits: &Orbits) -> Result<Self> {
        if let Some(feature) = scene.feature_of_orbits().or(orbits.system.beyond_tints()) {
            return Err(invalid!("photocopy cannot draw a scene that has {feature}; use ‘method = chaos’"));
        }
        Ok(Self {
            shapes: orbits.system.active().map(|(_, map)| (map.rule.shape.clone(), map.rule.tint)).collect(),
            parameters: scene.parameters.clone(),
            to_scene: Affine2::identity(),
            bounds: orbits.bounds(),
            decay: Decay { rate: 0.86, overshoot: 1.0 },
        })
    }

    fn affine_maps(&self) -> Option<Vec<Affine2>> {
        self.shapes.iter().map(|(shape, _)| shape.affine()).collect()
    }

    /// Zhang and Yang's w₁: the map that contracts least, of those with an inverse if there are any.
    fn slowest(&self) -> Affine2 {
        let rank =
            |map: &Affine2| (map.contraction() < 1.0, map.inverse().is_some(), map.contraction().to_bits());
        self.affine_maps().into_iter().flatten().rev().max_by_key(rank).unwrap_or(Affine2::scale([0.0; 2]))
    }

    /// Bounds of each of `count` sets, the first of which lies in `start`. Points that non-linear maps
    /// take far from the attractor are dropped.
    fn regions(&self, start: Bounds<2>, count: usize) -> Vec<Bounds<2>> {
        let slack = 1e-3 * start.diagonal();
        let Some(maps) = self.affine_maps() else { return vec![start.grown(50.0 * slack); count] };
        let next = |hull: &Vec<Point<2>>| {
            Some(convex_hull(
                maps.iter().flat_map(|map| hull.iter().map(|p| map.apply(*p))).collect(),
                slack / 16.0,
            ))
        };
        let hulls = std::iter::successors(Some(start.corners().collect()), next);
        let with_attractor =
            |hull: Vec<Point<2>>| Bounds::around(hull.into_iter().chain(self.bounds.corners()));
        hulls.take(count).map(|hull| with_attractor(hull).grown(slack)).collect()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Copies {
    pub maps: Vec<CopyMap>,
    pub parameters: Parameters,
    /// At least one. The maps take each grid's points to the next, and the last one's to the picture.
    pub grids: Vec<PointGrid>,
    /// The dots of the first grid.
    pub start: Vec<u32>,
    pub to_bins: Affine2,
    pub set_coloring: SetColoring,
}

impl Copies {
    /// `method` is `FixedPoint`, which needs affine maps, or `Photocopy`.
    pub fn new(
        system: CopySystem,
        method: Method,
        framing: &Framing,
        settings: &RenderSettings,
        set_coloring: SetColoring,
    ) -> Result<Self> {
        let to_bins = system.to_scene.then(&framing.to_bins());
        let bins_a_unit = to_bins.contraction();
        let start_image = StartImage::of(&system, method, settings);
        let region = if method == Method::FixedPoint { system.bounds } else { start_image.bounds };
        let whole =
            system.decay.steps_to(1.0 / (FINENESS[1] * bins_a_unit * region.diagonal()).max(2.0)).max(1);
        let steps = settings.stage.map_or(whole, |stage| whole.min(stage.into())) as usize;
        let too_large = || {
            Error::Limit(format!(
                "{method} holds the whole attractor, which at this size and zoom needs more than {MAX_CELLS} cells \
                 a step or {MAX_WORK:e} in all; use ‘method = escape’ or chaos, or a smaller ‘size’"
            ))
        };
        if steps > 100_000 || !bins_a_unit.is_normal() {
            return Err(too_large());
        }
        let regions = match method {
            Method::FixedPoint => vec![region; steps.max(1)],
            _ => system.regions(region, steps.max(1)),
        };
        let mut grids = Vec::new();
        for (index, region) in regions.iter().enumerate() {
            // The square root makes the steps' losses, and their costs, both add up as geometric series.
            let shrinkage = system.decay.overshoot * system.decay.rate.powi((steps - index) as i32);
            let wanted = bins_a_unit * (2.0 * shrinkage.sqrt()).min(1.0);
            let cells = |fineness: f64| {
                region.size().map(|side| side * wanted * fineness + 3.0).iter().product::<f64>()
            };
            let fineness = FINENESS[1] * (0.99 * MAX_CELLS / cells(FINENESS[1])).sqrt().min(1.0);
            if fineness < FINENESS[0] || cells(fineness) > MAX_CELLS {
                return Err(too_large());
            }
            grids.push(PointGrid::over(region, (wanted * fineness).max(16.0 / region.diagonal().max(1.0))));
        }
        if grids.iter().map(|grid| grid.cells() as f64).sum::<f64>() * system.shapes.len() as f64 > MAX_WORK {
            return Err(too_large());
        }
        let mut shown = to_bins;
        if method == Method::FixedPoint {
            let slowest = system.slowest();
            shown = (steps as u64..whole).fold(to_bins, |shown, _| slowest.then(&shown));
        }
        let shapes =
            if steps == 0 { vec![(Shape::Affine(Affine2::identity()), Tint::NONE)] } else { system.shapes };
        let compile = |(shape, tint): (Shape, Tint)| {
            Ok(CopyMap { program: shape.program(&system.parameters)?, shape, tint })
        };
        Ok(Self {
            maps: shapes.into_iter().map(compile).collect::<Result<_>>()?,
            start: start_image.dots(&grids[0], set_coloring.mean_color),
            parameters: system.parameters,
            to_bins: shown,
            grids,
            set_coloring,
        })
    }

    /// A number for each map in turn, by which it ranks the dots that it makes in a step.
    pub fn salts(step: usize) -> impl Iterator<Item = u32> {
        let mut random = Random::new(step as u64, 0);
        std::iter::repeat_with(move || random.bits() as u32)
    }

    /// The map to the cells that a step writes, and those cells. The last step writes `window`.
    pub fn target(&self, step: usize, window: BinWindow) -> (Affine2, BinWindow) {
        let next = self.grids.get(step + 1);
        next.map_or((self.to_bins, window), |grid| {
            (grid.to_cells, BinWindow { origin: [0; 2], size: grid.size })
        })
    }
}

/// What the maps are first applied to.
struct StartImage<'a> {
    bounds: Bounds<2>,
    /// From the top. `None` for a filled box.
    rows: Option<&'a [String]>,
}

impl<'a> StartImage<'a> {
    /// A fixed point; or the scene's picture, as large as the attractor; or the attractor's box.
    fn of(system: &CopySystem, method: Method, settings: &'a RenderSettings) -> Self {
        if method == Method::FixedPoint {
            return Self {
                bounds: Bounds::around([system.slowest().fixed_point().unwrap_or_default()]),
                rows: None,
            };
        }
        let Some(rows) = settings.start.as_deref() else {
            return Self { bounds: system.bounds, rows: None };
        };
        let size = [rows.iter().map(String::len).max().unwrap_or(1), rows.len()].map(|side| side as f64);
        let (center, room) = (system.bounds.center(), system.bounds.size());
        let half = size.map(|side| 0.5 * side * room[0].max(room[1]) / size[0].max(size[1]));
        let bounds =
            Bounds::around([-1.0, 1.0].map(|sign| [0, 1].map(|axis| center[axis] + sign * half[axis])));
        Self { bounds, rows: Some(rows) }
    }

    /// For each cell that meets the picture, the point of the picture that is nearest to its middle.
    fn dots(&self, grid: &PointGrid, color: f64) -> Vec<u32> {
        let area = self.bounds.mapped(&grid.to_cells);
        let columns = self.rows.and_then(|rows| rows.iter().map(String::len).max()).unwrap_or(1);
        let is_filled = |point: Point<2>| {
            let Some(rows) = self.rows else { return true };
            let [right, up] = [0, 1].map(|axis| (point[axis] - area.min[axis]) / area.size()[axis]);
            let row = &rows[(((1.0 - up) * rows.len() as f64) as usize).min(rows.len() - 1)];
            row.as_bytes().get(((right * columns as f64) as usize).min(columns - 1)) == Some(&b'#')
        };
        let mut dots = vec![0; grid.cells()];
        let range = |axis: usize| {
            area.min[axis] as usize..=(area.max[axis] as usize).min(grid.size[axis] as usize - 1)
        };
        let mut is_empty = true;
        for cell in range(1).flat_map(|y| range(0).map(move |x| [x, y])) {
            let point = [0, 1].map(|axis| (cell[axis] as f64 + 0.5).clamp(area.min[axis], area.max[axis]));
            if is_filled(point) {
                dots[cell[1] * grid.size[0] as usize + cell[0]] = Dot::new(point.map(f64::fract), color, 0).0;
                is_empty = false;
            }
        }
        // Fine lines can slip through a coarse grid. By then the picture is far under a bin anyway.
        if is_empty && self.rows.is_some() { Self { rows: None, ..*self }.dots(grid, color) } else { dots }
    }
}

//! Making a system of a scene: what its maps cover, how they contract, and whether its masks are sound.

use std::array::from_fn;

use super::system::{SLACK, excess};
use super::{ControlGrid, MapBins, Mask, WarpSystem, probe_point, show, unit_cube};
use crate::base::error::{Result, invalid};
use crate::base::random::Random;
use crate::formula::Program;
use crate::geometry::multilinear::Multilinear;
use crate::geometry::{Affine, Point};
use crate::scene::analysis::{AliasTable, Attractor, Contraction, likely_bounds};
use crate::scene::{AffineSystem, Scene, Shape, Tint};

/// Points at which masks and coverage are tried, and of an orbit that is measured.
const PROBES: usize = 1 << 14;

/// Stands for the factor of a map whose contraction is not known.
const UNKNOWN_FACTOR: f64 = 0.9;

fn multilinear<const D: usize>(shape: &Shape) -> Option<Multilinear<D>> {
    match shape {
        Shape::Corners(corners) => Some(Multilinear::from_ring(corners)),
        Shape::Corners3(corners) => Some(Multilinear::from_ring(corners)),
        _ => shape.affine().map(Multilinear::from),
    }
}

impl<const D: usize> WarpSystem<D> {
    /// The grid of the scene's `[warp]` table, or else its maps. Fails for masks that are wrong.
    pub fn of_scene(scene: &Scene) -> Result<Self> {
        if scene.warp.has_grid() {
            return Self::of_settings(&scene.warp);
        }
        if scene.maps.len() < 2 {
            return Err(invalid!("a transformation needs at least two maps, or a grid in its [warp] table"));
        }
        scene.require_plane("a transformation")?;
        if scene.dimensions() != D {
            return Err(invalid!("its maps are {}D, and what is transformed is {D}D", scene.dimensions()));
        }
        let maps: Option<Vec<_>> =
            (0..scene.maps.len()).map(|index| multilinear(&scene.plain_shape(index))).collect();
        let mut system = match maps.map(Self::of_maps).transpose()?.flatten() {
            Some(system) => system,
            None => Self::of_formulas(scene)?,
        };
        if scene.maps.iter().any(|map| map.mask.is_some()) {
            for (number, map) in (1..).zip(&scene.maps) {
                let mask = map.mask.as_ref().map(|text| Mask::new(text, D, &scene.parameters)).transpose();
                system
                    .masks
                    .push(mask.map_err(|error| error.within(format_args!("the mask of map {number}")))?);
            }
            system.check_masks()?;
        }
        Ok(system)
    }

    /// `None` when nothing proves that every address names a point.
    fn of_maps(maps: Vec<Multilinear<D>>) -> Result<Option<Self>> {
        let mut system = Self { grid: ControlGrid::recognize(&maps), ..Self::filling(maps) };
        if system.grid.is_some() {
            return Ok(Some(system));
        }
        let (maps, cube) = (&system.maps, unit_cube().grown(SLACK));
        let stays = maps.iter().all(|map| (0..1 << D).all(|index| cube.contains(map.corner(index))));
        system.fills =
            stays && system.volume() > 1.0 - 4.0 * SLACK && !maps.iter().any(Multilinear::is_folded) && {
                let bins = MapBins::new(maps);
                let holds = |point, symbol: &u32| excess(maps[*symbol as usize].invert(point)) < 4.0 * SLACK;
                (0..PROBES)
                    .map(probe_point)
                    .all(|point| bins.candidates(point).iter().any(|s| holds(point, s)))
            };
        if !system.is_affine() {
            return Ok(stays.then_some(system));
        }
        let count = system.maps.len();
        let attractor = Attractor::of(AffineSystem {
            maps: system.maps.iter().map(|map| map.affine).collect(),
            probabilities: system.probabilities.clone(),
            tints: vec![Tint::towards(0.0, 1.0); count],
            numbers: (1..=count).collect(),
        })?;
        if !system.fills {
            (system.bounds, system.anchor) = (attractor.bounds, attractor.start());
        }
        Ok(match attractor.contraction {
            Contraction::Each(..) => Some(system),
            Contraction::Eventually(decay) => Some(system.with_decay(decay)),
            Contraction::OnAverage(_) => None,
        })
    }

    /// A system that only orbits can measure, with the scene's own weights.
    fn of_formulas(scene: &Scene) -> Result<Self> {
        if D != 2 {
            return Err(invalid!(
                "the maps must all contract, and trilinear ones must stay in the unit cube"
            ));
        }
        let program = |map: &crate::scene::Map| map.shape.program(&scene.parameters);
        let formulas: Vec<Program> = scene.maps.iter().map(program).collect::<Result<_>>()?;
        let mut system = Self {
            fills: false,
            probabilities: scene.probabilities(),
            factors: vec![UNKNOWN_FACTOR; formulas.len()],
            anchor: probe_point(0),
            ..Self::filling(vec![Affine::scale([0.0; D]).into(); formulas.len()])
        };
        system.formulas = formulas;
        let orbit = system.orbit();
        (system.bounds, system.anchor) = match orbit.last() {
            Some(last) if orbit.len() > PROBES / 100 => (likely_bounds(&orbit), *last),
            _ => {
                return Err(invalid!(
                    "its orbits run off to infinity or become undefined; make its maps contract"
                ));
            }
        };
        Ok(system)
    }

    /// Settled points of the chaos game.
    fn orbit(&self) -> Vec<Point<D>> {
        const SETTLED: usize = 60;
        let (alias_table, mut random) = (AliasTable::new(&self.probabilities), Random::new(0, 0));
        let (mut point, mut age) = (self.anchor, 0);
        let step = |index: usize| {
            let symbol = alias_table.pick(random.bits() as u32);
            (point, age) = (self.apply(symbol, point, &mut random), age + 1);
            if !point.iter().all(|value| value.abs() < 1e20) {
                let fresh: Point<D> = probe_point(index);
                (point, age) = (from_fn(|axis| 2.0 * fresh[axis] - 1.0), 0);
            }
            (age > SETTLED).then_some(point)
        };
        (0..PROBES).filter_map(step).collect()
    }

    /// Reports a point of the attractor that no mask takes, or that a mask takes although its map
    /// cannot reach it.
    fn check_masks(&self) -> Result<()> {
        let reach = self.bounds.grown(SLACK * self.bounds.diagonal());
        let may_reach = |symbol: usize, point: Point<D>| match &self.maps[symbol] {
            _ if !self.formulas.is_empty() => true,
            map if map.is_folded() => map.image_of(reach).grown(SLACK * reach.diagonal()).contains(point),
            map if map.is_affine() => {
                map.affine.inverse().is_some_and(|undo| reach.contains(undo.apply(point)))
            }
            map => reach.contains(map.invert(point)),
        };
        let points: Vec<Point<D>> = match self.fills {
            true => (0..PROBES).map(probe_point).collect(),
            false => self.orbit(),
        };
        for point in points {
            let takes = |symbol: &usize| {
                self.masks[*symbol]
                    .as_ref()
                    .map_or_else(|| may_reach(*symbol, point), |mask| mask.holds(point))
            };
            let Some(symbol) = (0..self.maps.len()).find(takes) else {
                return Err(invalid!("the masks leave a gap: none holds at {}; widen one", show(point)));
            };
            if !may_reach(symbol, point) {
                let (number, point) = (symbol + 1, show(point));
                return Err(invalid!(
                    "the mask of map {number} holds at {point}, which is outside that map's image; narrow it"
                ));
            }
        }
        Ok(())
    }
}

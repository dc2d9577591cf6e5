//! Transformations as scenes describe them, before a dimension or a picture is known.

use std::array::from_fn;

use super::{ControlGrid, SystemPair, WarpSystem};
use crate::base::error::{Error, Result, invalid};
use crate::geometry::Bounds;
use crate::scene::warp::{MAX_STEPS, WarpSettings};
use crate::scene::{Scene, View};

/// One transformation. The `[warp]` table of `to` says the rest.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct WarpStep {
    /// By default the `from` of that table, or else a plain tiling with as many maps.
    pub from: Option<Scene>,
    pub to: Scene,
}

/// Transformations in the order in which content passes through them.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct WarpChain {
    pub steps: Vec<WarpStep>,
    /// Undoes the whole: the last step comes first, and each has its systems exchanged.
    pub inverse: bool,
    /// Multiplies the strength of every step.
    pub strength: Option<f64>,
    /// Replaces the region of every step.
    pub region: Option<Vec<f64>>,
}

fn scene_of(warp: WarpSettings) -> Scene {
    Scene { warp, ..Scene::default() }
}

impl From<WarpSettings> for WarpStep {
    fn from(warp: WarpSettings) -> Self {
        Self { from: None, to: scene_of(warp) }
    }
}

impl WarpChain {
    pub fn of(step: WarpStep) -> Self {
        Self { steps: vec![step], ..Self::default() }
    }

    /// 3 if any system or list of numbers is for three dimensions, and otherwise 2.
    pub fn dimensions(&self) -> usize {
        let of_scene = |scene: &Scene| {
            let WarpSettings { split, grid, nodes, .. } = &scene.warp;
            let nodes = nodes.iter().flatten().map(|node| node.len() / 2);
            nodes
                .chain(split.as_ref().map(Vec::len))
                .chain(grid.as_ref().map(Vec::len))
                .fold(scene.dimensions(), usize::max)
        };
        self.plain_steps()
            .iter()
            .flat_map(|step| step.from.iter().chain([&step.to]))
            .map(of_scene)
            .max()
            .unwrap_or(2)
    }

    /// These transformations, and then those of `next`.
    pub fn then(&self, next: Self) -> Self {
        Self { steps: [self.plain_steps(), next.plain_steps()].concat(), ..Self::default() }
    }

    /// The same transformations as steps that have no `then`, and say all in their own tables.
    fn plain_steps(&self) -> Vec<WarpStep> {
        let mut steps = Vec::new();
        for mut step in self.steps.iter().cloned() {
            let later = step.to.warp.then.take().unwrap_or_default();
            steps.extend(std::iter::once(step).chain(later.into_iter().map(WarpStep::from)));
        }
        for warp in steps.iter_mut().map(|step| &mut step.to.warp) {
            warp.inverse = Some(warp.inverse.unwrap_or(false) != self.inverse);
            warp.strength = Some(warp.strength.unwrap_or(1.0) * self.strength.unwrap_or(1.0));
            warp.region = self.region.clone().or(warp.region.take());
        }
        if self.inverse {
            steps.reverse();
        }
        steps
    }

    /// At least one pair, in the order in which content passes through them. The shapes are the
    /// proportions of the source's and the target's sides, to which attractors are fitted.
    pub fn pairs<const D: usize>(&self, source: [f64; D], target: [f64; D]) -> Result<Vec<SystemPair<D>>> {
        let steps = self.plain_steps();
        if !(1..=MAX_STEPS).contains(&steps.len()) {
            let count = steps.len();
            return Err(Error::Limit(format!(
                "there are {count} transformations; give from 1 to {MAX_STEPS}"
            )));
        }
        let shapes = |index: usize| [if index == 0 { source } else { target }, target];
        steps.iter().enumerate().map(|(index, step)| step.pair(shapes(index))).collect()
    }
}

impl WarpStep {
    fn pair<const D: usize>(&self, mut shapes: [[f64; D]; 2]) -> Result<SystemPair<D>> {
        let settings = &self.to.warp;
        settings.validate()?;
        let inverse = settings.inverse.unwrap_or(false);
        if inverse {
            shapes.reverse();
        }
        let given = self.from.clone().or_else(|| settings.from.clone().map(|from| scene_of(*from)));
        // Two systems that were both made for the unit square keep their places in it.
        let system = |scene: &Scene, shape: [f64; D], role: &str| -> Result<WarpSystem<D>> {
            let named = scene.name().map_or(String::new(), |name| format!(" `{name}`"));
            let within = |error: Error| error.within(format_args!("the {role} system{named}"));
            let system = WarpSystem::of_scene(scene).map_err(within)?;
            let has_view = scene.view != View::default();
            let stays = system.fills || (given.is_some() && system.is_in_cube());
            Ok(if stays && !has_view { system } else { system.framed(&scene.view, shape) })
        };
        let to = system(&self.to, shapes[1], "target")?;
        let from =
            given.as_ref().map_or_else(|| Ok(tiling_like(&to)), |from| system(from, shapes[0], "source"))?;
        let region = settings.region.as_deref().map(region).transpose()?;
        let pair =
            SystemPair { region, ..SystemPair::new(from, to)? }.weakened(settings.strength.unwrap_or(1.0));
        Ok(if inverse { pair.inverse() } else { pair })
    }
}

/// A rectangle given for a solid runs through its whole depth.
fn region<const D: usize>(ends: &[f64]) -> Result<Bounds<D>> {
    let (low, high) = ends.split_at(ends.len() / 2);
    if low.len() > D {
        return Err(invalid!("`region` has {} numbers, and a picture takes 4", ends.len()));
    }
    let corner = |given: &[f64], rest: f64| from_fn(|axis| given.get(axis).copied().unwrap_or(rest));
    Ok(Bounds { min: corner(low, 0.0), max: corner(high, 1.0) })
}

/// The source system that goes with a target when none is given. It tiles the cube.
fn tiling_like<const D: usize>(target: &WarpSystem<D>) -> WarpSystem<D> {
    let count = target.maps.len();
    let side = (count as f64).powf(1.0 / D as f64).round() as usize;
    match &target.grid {
        Some(grid) => grid.made_regular().into(),
        // Areas in proportion to the maps' spread the whole picture evenly over a thin attractor.
        None if !target.fills => WarpSystem::strips(
            &target.probabilities.iter().map(|share| 0.85 * share + 0.15 / count as f64).collect::<Vec<_>>(),
        ),
        None if side.pow(D as u32) == count => ControlGrid::regular([side; D]).into(),
        None => WarpSystem::strips(&vec![1.0 / count as f64; count]),
    }
}

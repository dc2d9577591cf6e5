//! Grids with movable nodes: the systems between which a transformation is a homeomorphism.

use std::array::from_fn;

use super::show;
use crate::base::error::{Error, Result, invalid};
use crate::base::random::Random;
use crate::geometry::multilinear::Multilinear;
use crate::geometry::{Point, distance};
use crate::scene::MAX_MAPS;
use crate::scene::warp::WarpSettings;

/// Corners this near are one node. It allows for thirds typed to a few digits.
const SAME_NODE: f64 = 2e-4;

/// The unit cube cut into cells, each the image of one multilinear map.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ControlGrid<const D: usize> {
    /// Cells along each axis.
    pub counts: [usize; D],
    /// x runs fastest.
    pub nodes: Vec<Point<D>>,
    /// The cell of each map.
    cells: Vec<[usize; D]>,
}

/// Every index of a box of `counts`, x fastest.
pub(super) fn indices<const D: usize>(counts: [usize; D]) -> impl Iterator<Item = [usize; D]> {
    (0..counts.iter().product()).map(move |mut rest: usize| {
        counts.map(|count| {
            let index = rest % count;
            rest /= count;
            index
        })
    })
}

/// One value for each axis. A single value serves for all, and two are followed by `third`.
pub(super) fn for_axes<T: Copy, const D: usize>(key: &str, values: &[T], third: T) -> Result<[T; D]> {
    match values {
        [value] => Ok([*value; D]),
        _ if values.len() > D => {
            Err(invalid!("`{key}` has {} numbers, and a picture has 2 axes", values.len()))
        }
        _ => Ok(from_fn(|axis| values.get(axis).copied().unwrap_or(third))),
    }
}

impl<const D: usize> ControlGrid<D> {
    /// Equal cells. Maps run along the rows, to and fro, which for 2×2 is the paper's order.
    pub fn regular(counts: [usize; D]) -> Self {
        let turn = |mut cell: [usize; D]| {
            cell[0] = if cell[1] % 2 == 1 { counts[0] - 1 - cell[0] } else { cell[0] };
            cell
        };
        Self { counts, nodes: Vec::new(), cells: indices(counts).map(turn).collect() }.made_regular()
    }

    /// The same cells in the same order, all of one size.
    pub fn made_regular(&self) -> Self {
        let place = |node: [usize; D]| from_fn(|axis| node[axis] as f64 / self.counts[axis] as f64);
        Self { nodes: self.node_indices().map(place).collect(), ..self.clone() }
    }

    /// Two cells a side, cut at `center`: the paper's equations 2 and 3.
    pub fn split(center: Point<D>) -> Self {
        let mut grid = Self::regular([2; D]);
        let place = |node: [usize; D]| from_fn(|axis| [0.0, center[axis], 1.0][node[axis]]);
        grid.nodes = grid.node_indices().map(place).collect();
        grid
    }

    /// The grid of a `[warp]` table.
    pub fn of(settings: &WarpSettings) -> Result<Self> {
        let counts = settings.grid.as_deref().unwrap_or(&[2]);
        let counts: [u32; D] = for_axes("grid", counts, counts[0])?;
        let cells: u64 = counts.iter().map(|&count| u64::from(count)).product();
        if cells > MAX_MAPS as u64 {
            return Err(Error::Limit(format!("a grid of {cells} cells is past the limit of {MAX_MAPS}")));
        }
        let mut grid = match &settings.split {
            Some(split) => Self::split(for_axes("split", split, 0.5)?),
            None => Self::regular(counts.map(|count| count as usize)),
        };
        grid.jitter(settings.jitter.unwrap_or(0.0), settings.seed.unwrap_or(0));
        for node in settings.nodes.iter().flatten() {
            if node.len() != 2 * D {
                return Err(invalid!("a node in {D}D takes {D} indices and then {D} coordinates"));
            }
            grid.move_node(from_fn(|axis| node[axis] as usize), from_fn(|axis| node[D + axis]))?;
        }
        Ok(grid)
    }

    /// The indices of the nodes, in the order of [`Self::nodes`].
    pub fn node_indices(&self) -> impl Iterator<Item = [usize; D]> + use<D> {
        indices(self.counts.map(|count| count + 1))
    }

    fn slot(&self, node: [usize; D]) -> usize {
        (0..D).rev().fold(0, |slot, axis| slot * (self.counts[axis] + 1) + node[axis])
    }

    pub fn node(&self, node: [usize; D]) -> Point<D> {
        self.nodes[self.slot(node)]
    }

    /// The place nearest to `place` that a node may take: one on the border slides along it.
    pub fn allowed(&self, node: [usize; D], place: Point<D>) -> Point<D> {
        from_fn(|axis| match node[axis] {
            0 => 0.0,
            index if index == self.counts[axis] => 1.0,
            _ => place[axis].clamp(0.0, 1.0),
        })
    }

    /// The node that stands for this one and for those opposite it on the border.
    fn twin(&self, node: [usize; D]) -> [usize; D] {
        from_fn(|axis| node[axis] % self.counts[axis])
    }

    /// Whether opposite borders are cut alike. A cell's side is cut as the border is, so only then
    /// do the small copies in neighbouring cells fit together.
    pub fn borders_match(&self) -> bool {
        let opposite = |node: [usize; D]| self.allowed(node, self.node(self.twin(node)));
        self.node_indices().all(|node| distance(self.node(node), opposite(node)) < SAME_NODE)
    }

    /// A node on the border takes those opposite it along, so that the [borders
    /// match](Self::borders_match).
    pub fn move_node(&mut self, node: [usize; D], place: Point<D>) -> Result<()> {
        let name = |node: [usize; D]| node.map(|index| index.to_string()).join(",");
        if (0..D).any(|axis| node[axis] > self.counts[axis]) {
            return Err(invalid!("there is no node {}; the last is {}", name(node), name(self.counts)));
        }
        let allowed = self.allowed(node, place);
        if allowed != place {
            let (node, allowed) = (name(node), show(allowed));
            return Err(invalid!("node {node} is on the border and must stay there; try {allowed}"));
        }
        for (slot, other) in self.node_indices().enumerate() {
            if self.twin(other) == self.twin(node) {
                self.nodes[slot] = self.allowed(other, place);
            }
        }
        Ok(())
    }

    /// Moves every node at random. At `amount` 1 no cell can fold yet.
    fn jitter(&mut self, amount: f64, seed: u64) {
        let reach = amount * 0.48 / D as f64;
        let narrowest: Point<D> = from_fn(|axis| {
            let first = self.node([1; D])[axis];
            first.min(1.0 - first)
        });
        let mut random = Random::new(seed, 0);
        for (slot, node) in self.node_indices().enumerate() {
            let shift: Point<D> = narrowest.map(|width| width * reach * (2.0 * random.unit() - 1.0));
            // A twin comes before the nodes that it stands for.
            let (twin, own) = (self.twin(node), self.nodes[slot]);
            let place = if twin == node { from_fn(|axis| own[axis] + shift[axis]) } else { self.node(twin) };
            self.nodes[slot] = self.allowed(node, place);
        }
    }

    pub fn maps(&self) -> Vec<Multilinear<D>> {
        let corner = |cell: &[usize; D], index: usize| self.node(from_fn(|k| cell[k] + (index >> k & 1)));
        self.cells.iter().map(|cell| Multilinear::from_corners(|index| corner(cell, index))).collect()
    }

    /// The cell of each map.
    pub fn cells(&self) -> &[[usize; D]] {
        &self.cells
    }

    /// Whether each map has the same cell in both grids.
    pub fn matches(&self, other: &Self) -> bool {
        self.cells == other.cells
    }

    /// The grid that is `share` of the way from this one to another that [matches](Self::matches).
    pub fn towards(&self, other: &Self, share: f64) -> Self {
        let between = |(a, b): (&Point<D>, &Point<D>)| from_fn(|k| a[k] + share * (b[k] - a[k]));
        Self { nodes: self.nodes.iter().zip(&other.nodes).map(between).collect(), ..self.clone() }
    }

    /// The grid that these maps make, in whatever order they come, if they make one.
    pub fn recognize(maps: &[Multilinear<D>]) -> Option<Self> {
        let origins: Vec<Point<D>> = maps.iter().map(|map| map.corner(0)).collect();
        let starting_at = |point: Point<D>| origins.iter().position(|&at| distance(at, point) < SAME_NODE);
        let next = |map: usize, axis: usize| starting_at(maps[map].corner(1 << axis));
        let first = starting_at([0.0; D])?;
        let run = |axis: usize| std::iter::successors(Some(first), move |&map| next(map, axis));
        let counts: [usize; D] = from_fn(|axis| run(axis).take(maps.len() + 1).count());
        if counts.iter().product::<usize>() != maps.len() || counts.contains(&1) {
            return None;
        }
        let mut grid = Self::regular(counts);
        let mut found: Vec<usize> = Vec::new();
        for (slot, cell) in indices(counts).enumerate() {
            let map = match cell.iter().position(|&index| index > 0) {
                Some(axis) => next(found[slot - counts[..axis].iter().product::<usize>()], axis)?,
                None => first,
            };
            found.push(map);
            grid.cells[map] = cell;
            for index in 0..1 << D {
                let node = from_fn(|axis| cell[axis] + (index >> axis & 1));
                let slot = grid.slot(node);
                grid.nodes[slot] = grid.allowed(node, maps[map].corner(index));
            }
        }
        found.sort_unstable();
        let agrees = |(ours, theirs): (&Multilinear<D>, &Multilinear<D>)| {
            (0..1 << D).all(|index| distance(ours.corner(index), theirs.corner(index)) < SAME_NODE)
        };
        (found.into_iter().eq(0..maps.len()) && grid.maps().iter().zip(maps).all(agrees)).then_some(grid)
    }

    /// Where each axis is cut, from 0 to 1, if every cell is a box.
    pub fn cuts(&self) -> Option<[Vec<f64>; D]> {
        let cut = |axis: usize, index: usize| self.node(from_fn(|k| if k == axis { index } else { 0 }))[axis];
        let cuts: [Vec<f64>; D] = from_fn(|axis| (0..=self.counts[axis]).map(|i| cut(axis, i)).collect());
        let is_on_cuts = |node: [usize; D]| distance(self.node(node), from_fn(|k| cuts[k][node[k]])) < 1e-12;
        let is_rising = |cuts: &Vec<f64>| cuts.is_sorted_by(|a, b| a < b);
        (self.node_indices().all(is_on_cuts) && cuts.iter().all(is_rising)).then_some(cuts)
    }
}

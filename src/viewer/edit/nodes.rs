//! The nodes and lines of a transformation's grid, and what dragging each one does.

use super::tidy;
use crate::geometry::Point;
use crate::plan::warp::ControlGrid;
use crate::scene::warp::WarpSettings;

/// No cut comes nearer to the border than this, where addresses would grow very long.
const BORDER: f64 = 0.05;

/// The usual ratio of overlapping maps: the paper's.
const OVERLAP: f64 = 0.6;

/// Something of a `[warp]` table that can be dragged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::viewer) enum GridHandle {
    /// Where the lines of `split` cross.
    Split,
    /// The line of `split` that crosses an axis.
    Line(usize),
    Node([usize; 2]),
}

/// The kinds of table that the window offers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::viewer) enum Family {
    Split,
    Grid,
    Masks,
}

impl Family {
    /// `None` where the scene's own maps are the target system.
    pub fn of(warp: &WarpSettings) -> Option<Self> {
        match warp {
            WarpSettings { overlap: Some(_), .. } => Some(Self::Masks),
            WarpSettings { split: Some(_), nodes: None, jitter: None, .. } => Some(Self::Split),
            _ => warp.has_grid().then_some(Self::Grid),
        }
    }

    /// Makes a table one of this family. What it says besides its grid stays.
    pub fn impose(self, warp: &mut WarpSettings, dimensions: usize) {
        let (inverse, strength, region, then) =
            (warp.inverse, warp.strength, warp.region.take(), warp.then.take());
        *warp = WarpSettings { inverse, strength, region, then, ..WarpSettings::default() };
        match self {
            Self::Split => warp.split = Some([0.42, 0.58, 0.46][..dimensions].to_vec()),
            Self::Grid => (warp.grid, warp.jitter) = (Some(vec![3; dimensions]), Some(0.4)),
            Self::Masks => (warp.overlap, warp.split) = (Some(OVERLAP), Some(vec![0.5; dimensions])),
        }
    }
}

/// Where `split` cuts each axis.
pub(in crate::viewer) fn split<const D: usize>(warp: &WarpSettings) -> Point<D> {
    std::array::from_fn(|axis| match warp.split.as_deref().unwrap_or_default() {
        [all] => *all,
        each => each.get(axis).copied().unwrap_or(0.5),
    })
}

/// Where a cut may lie. A mask's line must stay where the maps on its two sides overlap.
pub(in crate::viewer) fn split_range(warp: &WarpSettings) -> std::ops::RangeInclusive<f64> {
    warp.overlap.map_or(BORDER..=1.0 - BORDER, |ratio| tidy(1.0 - ratio, 1e-13)..=ratio)
}

pub(in crate::viewer) fn set_split<const D: usize>(warp: &mut WarpSettings, cuts: Point<D>) {
    let range = split_range(warp);
    warp.split =
        Some(cuts.map(|cut| tidy(cut, 1e-4).clamp(*range.start(), range.end().max(*range.start()))).to_vec());
}

/// The points that can be dragged, in the unit square.
pub(in crate::viewer) fn grid_handles(warp: &WarpSettings) -> Vec<(GridHandle, Point<2>)> {
    match (Family::of(warp), ControlGrid::<2>::of(warp)) {
        (Some(Family::Split | Family::Masks), _) => vec![(GridHandle::Split, split(warp))],
        (Some(Family::Grid), Ok(grid)) => {
            let can_move =
                |node: &[usize; 2]| (0..2).any(|axis| (1..grid.counts[axis]).contains(&node[axis]));
            grid.node_indices()
                .filter(can_move)
                .map(|node| (GridHandle::Node(node), grid.node(node)))
                .collect()
        }
        _ => Vec::new(),
    }
}

/// Whether every cell has an inverse, and shrinks.
fn is_sound(grid: &ControlGrid<2>) -> bool {
    grid.maps().iter().all(|map| !map.is_folded() && map.volume() > 0.02 / grid.cells().len() as f64)
}

/// Moves a handle towards a place, as far as no cell folds.
pub(in crate::viewer) fn drag(warp: &mut WarpSettings, handle: GridHandle, place: Point<2>) {
    match handle {
        GridHandle::Split => set_split(warp, place),
        GridHandle::Line(axis) => {
            let mut cuts = split::<2>(warp);
            cuts[axis] = place[axis];
            set_split(warp, cuts);
        }
        GridHandle::Node(node) => {
            let Ok(mut grid) = ControlGrid::<2>::of(warp) else { return };
            let start = grid.node(node);
            let reached = (1..=16).rev().find_map(|sixteenths| {
                let between =
                    |axis: usize| start[axis] + (place[axis] - start[axis]) * f64::from(sixteenths) / 16.0;
                let place = grid.allowed(node, [0, 1].map(|axis| tidy(between(axis), 1e-4)));
                (grid.move_node(node, place).is_ok() && is_sound(&grid)).then_some(place)
            });
            if let Some(place) = reached {
                let (indices, nodes) = (node.map(|index| index as f64), warp.nodes.get_or_insert_default());
                nodes.retain(|entry| !entry.starts_with(&indices));
                nodes.push([indices, place].concat());
            }
        }
    }
}

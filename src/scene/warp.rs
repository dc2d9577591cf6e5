//! A fractal transformation: the scene's `[warp]` table.

use serde::{Deserialize, Serialize};

use super::{MAX_MAPS, check_range};
use crate::base::error::{Result, invalid};

/// The most transformations in a row.
pub(crate) const MAX_STEPS: usize = 16;

/// A fractal transformation, for [`Warp::onto`](crate::Warp::onto).
///
/// The first six fields describe a grid, which is the target system. Without them the scene's own
/// maps are. A list that is short of an axis is filled up, so one table serves in 2D and in 3D.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct WarpSettings {
    /// Where a grid of two cells a side is cut on each axis.
    pub split: Option<Vec<f64>>,
    /// Cells along each axis.
    pub grid: Option<Vec<u32>>,
    /// Moved nodes: each is its indices, from 0, and then its place.
    pub nodes: Option<Vec<Vec<f64>>>,
    /// How far every node is moved at random, from 0 to 1, where cells would begin to fold.
    pub jitter: Option<f64>,
    /// The seed of `jitter`.
    pub seed: Option<u64>,
    /// The ratio of overlapping maps, one in each corner. `split` then places the masks' lines.
    pub overlap: Option<f64>,
    /// The source system, as a grid. By default it is the target's, made regular.
    pub from: Option<Box<WarpSettings>>,
    /// Whether the systems are exchanged.
    pub inverse: Option<bool>,
    /// From 0, which changes nothing, to 1.
    pub strength: Option<f64>,
    /// The part of the unit square that is transformed: its lowest corner, and then its highest.
    pub region: Option<Vec<f64>>,
    /// Transformations that follow this one.
    pub then: Option<Vec<WarpSettings>>,
}

impl WarpSettings {
    /// Whether the table describes a grid.
    pub(crate) fn has_grid(&self) -> bool {
        self.split.is_some()
            || self.grid.is_some()
            || self.nodes.is_some()
            || self.jitter.is_some()
            || self.overlap.is_some()
    }

    pub(crate) fn validate(&self) -> Result<()> {
        self.validate_grid()?;
        check_range("strength", self.strength, 0.0..=1.0)?;
        if let Some(region) = &self.region {
            region.iter().try_for_each(|&end| check_range("region", Some(end), 0.0..=1.0))?;
            let (low, high) = region.split_at(region.len() / 2);
            if ![4, 6].contains(&region.len()) || low.iter().zip(high).any(|(low, high)| high - low < 1e-6) {
                return Err(invalid!(
                    "`region` takes left, bottom, right and top, in that order, from 0 to 1"
                ));
            }
        }
        if let Some(from) = &self.from {
            let rest = (&from.from, from.inverse, from.strength, &from.region, &from.then);
            if !matches!(rest, (None, None, None, None, None)) || !from.has_grid() {
                return Err(invalid!("`from` takes a grid: split, grid, nodes, jitter, seed and overlap"));
            }
            from.validate_grid().map_err(|error| error.within("from"))?;
        }
        let then = self.then.as_deref().unwrap_or_default();
        check_range("the length of then", Some(then.len() as f64), 0.0..=(MAX_STEPS - 1) as f64)?;
        for step in then {
            if step.then.is_some() || !step.has_grid() {
                return Err(invalid!("each table of `then` needs a grid, and has no `then` of its own"));
            }
            step.validate().map_err(|error| error.within("then"))?;
        }
        Ok(())
    }

    fn validate_grid(&self) -> Result<()> {
        let (split, grid) = (self.split.as_deref(), self.grid.as_deref());
        for (key, length) in [("split", split.map(<[f64]>::len)), ("grid", grid.map(<[u32]>::len))] {
            if length.is_some_and(|length| !(1..=3).contains(&length)) {
                return Err(invalid!("`{key}` takes one number for each axis"));
            }
        }
        check_range("overlap", self.overlap, 0.5..=0.95)?;
        check_range("jitter", self.jitter, 0.0..=1.0)?;
        if let Some(seed) = self.seed.filter(|&seed| i64::try_from(seed).is_err()) {
            return Err(invalid!("`seed` is {seed}; it must be at most {}", i64::MAX));
        }
        // A mask's line must lie where the maps on its two sides overlap.
        let cuts = self.overlap.map_or(0.01..=0.99, |ratio| 1.0 - ratio - 1e-12..=ratio + 1e-12);
        split.into_iter().flatten().try_for_each(|&cut| check_range("split", Some(cut), cuts.clone()))?;
        let counts = 2.0..=(MAX_MAPS / 2) as f64;
        grid.into_iter().flatten().try_for_each(|&count| check_range("grid", Some(count), counts.clone()))?;
        if split.is_some() && grid.is_some_and(|grid| grid.iter().any(|&count| count != 2)) {
            return Err(invalid!(
                "`split` cuts a grid of two cells a side; move a larger grid's nodes instead"
            ));
        }
        if self.overlap.is_some() && (grid.is_some() || self.nodes.is_some() || self.jitter.is_some()) {
            return Err(invalid!("`overlap` goes with `split` alone, not with grid, nodes or jitter"));
        }
        for node in self.nodes.iter().flatten() {
            let (indices, place) = node.split_at(node.len() / 2);
            let is_whole = |index: &f64| *index >= 0.0 && index.fract() == 0.0;
            if ![4, 6].contains(&node.len()) || !indices.iter().all(is_whole) {
                return Err(invalid!("a node is its column and row, counted from 0, and then its x and y"));
            }
            place.iter().try_for_each(|&value| check_range("a node's place", Some(value), 0.0..=1.0))?;
        }
        Ok(())
    }
}

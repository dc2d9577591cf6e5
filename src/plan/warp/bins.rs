//! A uniform grid of the maps whose images can hold a point, so that many maps cost no more than a few.

use std::array::from_fn;

use super::grid::indices;
use crate::geometry::multilinear::Multilinear;
use crate::geometry::{Bounds, Point};

/// The unit cube cut into equal bins, each with the maps whose images may meet it, in order.
#[derive(Clone, Debug)]
pub(crate) struct MapBins {
    /// Bins along each axis.
    pub side: usize,
    /// For each bin, and one more, where in this vector its list starts; and then the lists.
    pub table: Vec<u32>,
}

impl MapBins {
    pub fn new<const D: usize>(maps: &[Multilinear<D>]) -> Self {
        let across = (maps.len() as f64).powf(1.0 / D as f64).round() as usize;
        let side = if D == 2 { (12 * across).clamp(64, 256) } else { (6 * across).clamp(16, 48) };
        // A slanted cell's box is loose, so each is cut into parts of about a bin's size.
        let parts = (side / across.max(1)).max(1);
        let mut lists: Vec<Vec<u32>> = vec![Vec::new(); side.pow(D as u32)];
        for (symbol, map) in (0..).zip(maps) {
            for part in indices([parts; D]) {
                let corner = |end: usize| part.map(|index| (index + end) as f64 / parts as f64);
                let image = map.image_of(Bounds { min: corner(0), max: corner(1) }).grown(-1e-12);
                let bin = |point: Point<D>| point.map(|value| ((value * side as f64) as usize).min(side - 1));
                let (low, high) = (bin(image.min), bin(image.max));
                for step in indices::<D>(from_fn(|axis| high[axis].saturating_sub(low[axis]) + 1)) {
                    let list = &mut lists[(0..D).rev().fold(0, |bin, k| bin * side + low[k] + step[k])];
                    if list.last() != Some(&symbol) {
                        list.push(symbol);
                    }
                }
            }
        }
        let mut table = vec![lists.len() as u32 + 1];
        lists.iter().for_each(|list| table.push(table[table.len() - 1] + list.len() as u32));
        table.extend(lists.concat());
        Self { side, table }
    }

    #[inline(always)]
    pub fn candidates<const D: usize>(&self, point: Point<D>) -> &[u32] {
        let index = |axis: usize| ((point[axis] * self.side as f64) as i32).clamp(0, self.side as i32 - 1);
        let bin = (0..D).rev().fold(0, |bin, axis| bin * self.side + index(axis) as usize);
        &self.table[self.table[bin] as usize..self.table[bin + 1] as usize]
    }
}

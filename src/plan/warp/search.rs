//! What the search for a top address needs, where the attractor does not fill the cube.
//!
//! An orbit of inverse maps drifts off such an attractor (section 2.5 of the paper). So words are
//! tried depth first in tops order, and one is dropped as soon as its piece misses the point. The
//! pieces are boxes carried forwards, so a map needs no inverse.

use std::array::from_fn;

use super::SystemPair;
use crate::base::error::{Error, Result};
use crate::geometry::{Affine, Point};

/// The longest word that is tried. A search keeps a map for each of its symbols.
const MAX_DEPTH: usize = 512;

/// The search's geometry. The attractor lies in the box from −1 to 1 of `maps`, and a sample's cell
/// is one unit wide after `view`.
#[derive(Clone, Debug)]
pub(crate) struct AddressSearch<const D: usize> {
    pub maps: Vec<Affine<D>>,
    /// From that box to cells of the picture.
    pub view: Affine<D>,
    /// From that box to the system's own coordinates, in which masks are written.
    pub unbox: Affine<D>,
    /// Cells along each axis of the picture.
    pub cells: Point<D>,
    /// No word is longer.
    pub depth: usize,
}

impl<const D: usize> AddressSearch<D> {
    /// How far a piece may be from a cell's centre, and how far it may reach from its own, for the
    /// cell to be on the attractor. They are not round, so that no symmetry makes ties.
    pub const CELL: [f64; 2] = [0.5013, 0.2471];
    /// The same for the centre itself to be on the attractor.
    pub const CENTER: [f64; 2] = [0.0021, 0.2471];
    /// The most pieces that one search tries.
    pub const BUDGET: usize = 12_000;

    /// The target is affine. `length` is how many symbols the source system may need.
    pub fn new(pair: &SystemPair<D>, cells: Point<D>, length: usize) -> Result<Self> {
        let system = &pair.to;
        let size = system.bounds.size();
        let least = (1e-3 * system.bounds.diagonal()).max(1e-12);
        let half = size.map(|side| 0.5 * side.max(least));
        let unbox = Affine { offset: system.bounds.center(), ..Affine::scale(half) };
        let into_box =
            Affine::translation(unbox.offset.map(|value| -value)).then(&Affine::scale(half.map(f64::recip)));
        let view = unbox.then(&system.to_picture()?).then(&pair.placement()).then(&Affine::scale(cells));
        let across =
            view.contraction() * (size.iter().copied().fold(least, f64::max) / least).min(4.0) * D as f64;
        let rate = system.slowest().max(1e-3);
        let needed = ((Self::CELL[1] / across / system.overshoot).ln() / rate.ln()).ceil() as usize;
        if needed > MAX_DEPTH || across > 1e13 {
            return Err(Error::Limit(format!(
                "addresses would need {needed} symbols at this size, or more digits than there are; use ‘method = chaos’, \
                 or a wider view"
            )));
        }
        let maps = system.maps.iter().map(|map| unbox.then(&map.affine).then(&into_box)).collect();
        Ok(Self {
            maps,
            view,
            unbox,
            cells,
            depth: needed.max(length).next_multiple_of(16).clamp(16, MAX_DEPTH),
        })
    }

    /// The whole box, seen from a point of the picture.
    pub fn root(&self, point: Point<D>) -> Affine<D> {
        Affine { offset: from_fn(|k| self.view.offset[k] - point[k] * self.cells[k]), ..self.view }
    }
}

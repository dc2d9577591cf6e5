//! A pair made ready to take points of the target to points of the source.

use std::array::from_fn;

use serde::{Deserialize, Serialize};

use super::{AddressSearch, MapBins, SystemPair, TargetCell};
use crate::base::error::{Error, Result, invalid};
use crate::geometry::{Affine, Point, difference};
use crate::scene::brief;

/// The most symbols of an address.
const MAX_LENGTH: usize = 2048;

/// How many symbols of each pixel's address are found.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    strum::EnumMessage,
    strum::IntoStaticStr,
    strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum AddressLength {
    /// Until the factors of the maps that were used leave under half a pixel
    #[default]
    PerPixel,
    /// The same for all, as the slowest map needs: the paper's rule
    Paper,
}

/// How closely a walk follows the transformation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Accuracy<const D: usize> {
    /// The error allowed in a position, where the source is the unit cube.
    pub tolerance: f64,
    /// Samples along each axis of the target. A point within half a sample of a thin attractor is on it.
    pub cells: Point<D>,
    pub length: AddressLength,
}

impl<const D: usize> Accuracy<D> {
    /// For loose points, such as vertices.
    pub fn within(tolerance: f64) -> Self {
        Self { tolerance, cells: [tolerance.recip(); D], length: AddressLength::PerPixel }
    }

    /// Well within half an element of a source or of a target of these sizes.
    pub fn for_sizes(source: [u32; D], target: [u32; D]) -> Self {
        let side = source.into_iter().chain(target).max().unwrap_or(1);
        Self { cells: target.map(f64::from), ..Self::within(0.45 / f64::from(side)) }
    }
}

/// How the next symbol of a point is found.
#[derive(Clone, Debug)]
pub(crate) enum Addressing<const D: usize> {
    /// The masked dynamical system, for an attractor that fills the cube.
    Orbit(MapBins),
    Search(AddressSearch<D>),
    /// For the chaos game on an attractor that does not fill the cube. It asks for no address.
    Blind,
}

#[derive(Clone, Debug)]
pub(crate) struct Walk<const D: usize> {
    pub pair: SystemPair<D>,
    pub addressing: Addressing<D>,
    /// One for each target map.
    pub cells: Vec<TargetCell<D>>,
    /// From the picture's unit cube to the target system's coordinates.
    pub entry: Affine<D>,
    /// From the source system's coordinates to the picture's unit cube.
    pub exit: Affine<D>,
    /// The inverses of those two.
    pub entry_back: Affine<D>,
    pub exit_back: Affine<D>,
    /// From where an orbit ends to the source's point that the address is applied to. That the two
    /// correspond makes equal systems give the identity, whatever the length.
    pub seed: Affine<D>,
    /// An address ends when the product of the source maps' factors is under this.
    pub threshold: f64,
    /// Or when it has this many symbols.
    pub length: usize,
}

/// The paper's address length: the least M with c^(M+1) / (1 − c) < ε / 2.
pub(crate) fn paper_length(contraction: f64, spacing: f64) -> usize {
    let bound = (0.5 * spacing * (1.0 - contraction)).ln() / contraction.max(1e-9).ln();
    (bound.floor() as usize).max(1)
}

impl<const D: usize> Walk<D> {
    pub fn new(pair: &SystemPair<D>, accuracy: Accuracy<D>) -> Result<Self> {
        if !pair.has_addresses() {
            return Err(invalid!(
                "a point's address cannot be followed, since a system has formulas or does not contract, or the \
                 target has corners and does not fill the square; use ‘method = chaos’"
            ));
        }
        let mut walk = Self::for_chaos_game(pair, accuracy)?;
        if !pair.to.fills {
            let middle = if pair.from.fills { [0.5; D] } else { pair.from.anchor };
            walk.seed = Affine { offset: middle, ..Affine::scale([0.0; D]) };
            walk.addressing = Addressing::Search(AddressSearch::new(pair, accuracy.cells, walk.length)?);
        }
        Ok(walk)
    }

    /// All that the chaos game needs, which any pair has.
    pub fn for_chaos_game(pair: &SystemPair<D>, accuracy: Accuracy<D>) -> Result<Self> {
        let SystemPair { from, to, .. } = pair;
        if let Some(index) = to.maps.iter().position(|map| to.fills && map.is_folded()) {
            return Err(invalid!(
                "cell {} of the grid, at {}, is folded and has no inverse; move its nodes until it is convex",
                index + 1,
                super::show(to.maps[index].apply([0.5; D]))
            ));
        }
        let (entry, exit) = (pair.entry(), pair.exit()?);
        let diameter = exit.contraction() * from.bounds.diagonal().max(1e-12) * from.overshoot;
        let threshold = accuracy.tolerance / diameter;
        let slowest = from.slowest();
        // A strongly bent cell stretches at one corner, which other cells' corners map to.
        let slowest = if from.is_affine() { slowest } else { slowest.min(0.97) };
        let (threshold, length) = match accuracy.length {
            AddressLength::PerPixel => (threshold, (threshold.ln() / slowest.max(1e-9).ln()).ceil() as usize),
            AddressLength::Paper => (0.0, paper_length(slowest, 2.0 * threshold)),
        };
        if length > MAX_LENGTH || slowest >= 1.0 {
            return Err(Error::Limit(format!(
                "a source map scales lengths by {}, so addresses would be over {MAX_LENGTH} symbols long; make it smaller",
                brief(slowest)
            )));
        }
        Ok(Self {
            pair: pair.clone(),
            addressing: if to.fills { Addressing::Orbit(MapBins::new(&to.maps)) } else { Addressing::Blind },
            cells: to.maps.iter().map(TargetCell::new).collect(),
            entry,
            exit,
            entry_back: to.to_picture()?.then(&pair.placement()),
            exit_back: exit.inverse().unwrap_or_else(Affine::identity),
            seed: Affine { offset: from.bounds.min, ..Affine::scale(from.bounds.size()) },
            threshold,
            length: length.max(1),
        })
    }

    /// Walks for several pairs, in the order in which a point of the target takes them. All but the
    /// last are as exact as f32 allows, since the next can magnify an error.
    pub fn chain(pairs: &[SystemPair<D>], accuracy: Accuracy<D>) -> Result<Vec<Self>> {
        let fine = Accuracy { tolerance: accuracy.tolerance.min(1e-7), ..accuracy };
        let walk = |(index, pair)| Self::new(pair, if index == 0 { accuracy } else { fine });
        pairs.iter().enumerate().rev().map(walk).collect()
    }

    /// Whether both systems are the same, so that a point that has a position keeps it.
    pub fn is_identity(&self) -> bool {
        self.pair.from == self.pair.to
    }

    /// A point's next symbol. Of the maps whose masks hold, that is the first whose image holds the
    /// point, or failing that, as happens by rounding, the one whose image is nearest.
    #[inline(always)]
    pub fn symbol(&self, bins: &MapBins, point: Point<D>, holds: impl Fn(usize) -> bool) -> usize {
        let candidates = bins.candidates(point);
        let Some((&first, _)) = candidates.split_first() else { return 0 };
        let (mut least, mut best) = (f64::INFINITY, first as usize);
        for symbol in candidates.iter().map(|&symbol| symbol as usize).filter(|_| candidates.len() > 1) {
            let miss = self.cells[symbol].miss(point) + if holds(symbol) { 0.0 } else { 1.0 };
            if miss == 0.0 {
                return symbol;
            } else if miss < least {
                (least, best) = (miss, symbol);
            }
        }
        best
    }

    /// [`Self::symbol`] for a single point, with the masks worked out as they are needed.
    #[inline(always)]
    pub fn symbol_alone(&self, bins: &MapBins, point: Point<D>) -> usize {
        let masks = &self.pair.to.masks;
        self.symbol(bins, point, |symbol| {
            masks.get(symbol).and_then(Option::as_ref).is_none_or(|mask| mask.holds(point))
        })
    }

    /// One step of the masked dynamical system: a point's symbol, and where that map's inverse takes it.
    #[inline(always)]
    pub fn step_alone(&self, bins: &MapBins, point: Point<D>) -> (usize, Point<D>) {
        let symbol = self.symbol_alone(bins, point);
        (symbol, self.cells[symbol].undo(point))
    }

    /// Whether the walk leaves a point of the picture where it is, since it is outside the region.
    #[inline(always)]
    pub fn spares(&self, point: Point<D>) -> bool {
        self.pair.region.is_some_and(|region| !region.contains(point))
    }

    /// The position for a point of the picture, from its place in the source system.
    #[inline(always)]
    pub fn leave(&self, point: Point<D>, source: Point<D>) -> Point<D> {
        self.blended(point, self.exit.apply(source))
    }

    /// A point of the picture, moved its share of the way to a position.
    #[inline(always)]
    pub fn blended(&self, point: Point<D>, position: Point<D>) -> Point<D> {
        let way = difference(position, point);
        if self.pair.blend == 1.0 { position } else { from_fn(|k| point[k] + self.pair.blend * way[k]) }
    }
}

//! The cover: the words w whose piece f_w(A) of an affine attractor meets the view, each composed
//! with the camera in as many digits as the zoom needs. Kernels then see only well-scaled maps.

mod address;
mod budget;
mod exact;
mod frontier;
mod needle;

pub(crate) use exact::exact_image;
pub(crate) use frontier::{Frontier, MAX_PIECES, Overflow};

use crate::base::random::Random;
use crate::geometry::{Affine2, Bounds, Point};
use crate::scene::analysis::Attractor;
use crate::scene::{AffineSystem, Tint};

/// A system in coordinates in which its attractor lies in the box from (−1, −1) to (1, 1). A piece
/// then lies in the parallelogram that is the box's image.
#[derive(Clone, Debug)]
pub(crate) struct BoxedSystem {
    pub system: AffineSystem<2>,
    /// To the scene's units.
    pub from_box: Affine2,
    /// A point of the attractor, near the middle of the box.
    pub anchor: Point<2>,
}

impl BoxedSystem {
    /// The attractor's bounds must be proved.
    pub fn of(attractor: &Attractor<2>) -> Self {
        let (center, size) = (attractor.bounds.center(), attractor.bounds.size());
        let reach = size[0].max(size[1]).max(1e-12 * crate::geometry::length(center)).max(1e-30) / 2.0;
        // A flat attractor gets some width, and every one some room for rounding.
        let half = size.map(|side| (side / 2.0).max(1e-6 * reach) + 1e-9 * reach);
        let from_box = Affine2::scale(half).then(&Affine2::translation(center));
        let to_box =
            Affine2::translation(center.map(|value| -value)).then(&Affine2::scale(half.map(f64::recip)));
        let points = attractor.orbit(64).into_iter().map(|point| to_box.apply(point));
        let anchor =
            points.min_by(|a, b| crate::geometry::length(*a).total_cmp(&crate::geometry::length(*b)));
        Self {
            system: attractor.system.conjugated(&from_box, &to_box),
            from_box,
            anchor: anchor.unwrap_or_default(),
        }
    }

    /// The pieces of a piece, in the order of their addresses.
    #[inline]
    pub fn children(&self, piece: Piece) -> impl DoubleEndedIterator<Item = Piece> + '_ {
        (0..self.system.maps.len()).map(move |index| self.child(&piece, index))
    }

    #[inline]
    pub fn child(&self, piece: &Piece, index: usize) -> Piece {
        Piece {
            map: self.system.maps[index].then(&piece.map),
            mass: piece.mass * self.system.probabilities[index],
            tint: self.system.tints[index].then(piece.tint),
            key: Random::new(piece.key, index as u64).bits(),
            first: piece.first.or(Some(index as u16)),
        }
    }
}

/// The image of the attractor under a word of maps.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    /// From the box to bins.
    pub map: Affine2,
    /// In proportion to the piece's share of the invariant measure.
    pub mass: f64,
    pub tint: Tint,
    /// A hash of the word, which gives the piece its own random numbers in whatever tile it is met.
    pub key: u64,
    /// The index of the word's outermost map; `None` for the whole attractor.
    pub first: Option<u16>,
}

impl Piece {
    /// The whole attractor.
    pub fn whole(map: Affine2) -> Self {
        Self { map, mass: 1.0, tint: Tint::NONE, key: 0, first: None }
    }

    /// The longer side of the upright rectangle around the piece's parallelogram.
    #[inline]
    pub fn size(&self) -> f64 {
        size(&self.map)
    }

    #[inline]
    pub fn meets(&self, bounds: &Bounds<2>) -> bool {
        touches(&self.map, bounds.center(), bounds.size().map(|side| side / 2.0))
    }
}

/// The longer side of the upright rectangle around the box's image.
#[inline(always)]
pub(crate) fn size(map: &Affine2) -> f64 {
    let [[a, b], [c, d]] = map.linear;
    2.0 * (a.abs() + b.abs()).max(c.abs() + d.abs())
}

/// Whether the box's image meets an upright rectangle. Two convex polygons are apart just when the
/// line of some side parts them. No inverse is needed, so a flattened box is served too.
#[inline(always)]
pub(crate) fn touches(map: &Affine2, center: Point<2>, [wide, high]: [f64; 2]) -> bool {
    let ([[a, b], [c, d]], x, y) = (map.linear, map.offset[0] - center[0], map.offset[1] - center[1]);
    let area = (a * d - b * c).abs();
    (x.abs() <= a.abs() + b.abs() + wide)
        & (y.abs() <= c.abs() + d.abs() + high)
        & ((a * y - c * x).abs() <= area + c.abs() * wide + a.abs() * high)
        & ((b * y - d * x).abs() <= area + d.abs() * wide + b.abs() * high)
}

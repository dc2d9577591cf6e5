//! Zoom flights, and a point of the attractor for them to aim at.

use super::TrackSpec;
use crate::base::error::{Result, invalid};
use crate::base::random::Random;
use crate::geometry::{Affine2, Decimal, Point, distance, dot};
use crate::plan::cover::exact_image;
use crate::plan::{ChaosGame, Framing};
use crate::scene::Scene;
use crate::scene::analysis::{AliasTable, Attractor};

/// The points among which the one nearest to the view's centre is taken.
const CANDIDATES: u64 = 2000;
const RIM_CANDIDATES: u64 = 16;

/// The most maps in the address of the point.
const MAX_SYMBOLS: usize = 1 << 22;

/// The end of a flight.
#[derive(Clone, Debug)]
pub(crate) struct Flight {
    pub span: Decimal,
    /// By default a point of the attractor near the first view's centre.
    pub center: Option<[Decimal; 2]>,
}

/// The frame that `render` gives a scene.
pub(super) fn fitted(scene: &Scene) -> Result<Framing> {
    let is_settled = scene.view.center.is_some() && scene.view.span.is_some();
    let is_turned = scene.view.rotate.is_some_and(|angle| angle != 0.0);
    Ok(Framing::fit(scene, &if is_settled { Vec::new() } else { ChaosGame::of(scene)?.outline(is_turned) }))
}

/// An address from its outermost map on, until its piece has shrunk by 10^`decades`. `next` picks each
/// map, given the shape of the piece so far.
fn address(maps: &[Affine2], decades: f64, mut next: impl FnMut(&Affine2) -> usize) -> Vec<usize> {
    let (mut piece, mut shrunk, mut word) = (Affine2::identity(), 0.0, Vec::new());
    while shrunk < decades && word.len() < MAX_SYMBOLS {
        let map = next(&piece);
        word.push(map);
        piece = Affine2 { offset: [0.0; 2], ..maps[map].then(&piece) };
        let factor = piece.contraction();
        shrunk -= factor.log10();
        piece = piece.then(&Affine2::scale([1.0 / factor; 2]));
    }
    word
}

/// Of the point that lies furthest in some direction, and so is on the attractor's edge at every scale.
fn rim_address(maps: &[Affine2], hull: &[Point<2>], candidate: u64, decades: f64) -> Vec<usize> {
    let direction = Affine2::rotation(1.0 + candidate as f64).column(0);
    address(maps, decades, |piece| {
        let reach = |map: &Affine2| {
            let part = map.then(piece);
            hull.iter().map(|corner| dot(direction, part.apply(*corner))).fold(f64::MIN, f64::max)
        };
        let furthest = maps.iter().map(reach).enumerate().max_by(|one, other| one.1.total_cmp(&other.1));
        furthest.map_or(0, |(map, _)| map)
    })
}

/// Of a random point. Where the piece grows thin, it prefers maps that round it again: a flight into a
/// piece that only gets thinner ends on a bare line.
fn random_address(attractor: &Attractor<2>, candidate: u64, decades: f64) -> Vec<usize> {
    let (maps, alias_table) = (&attractor.system.maps, AliasTable::new(&attractor.system.probabilities));
    let roundness =
        |piece: &Affine2| piece.determinant().abs() / piece.contraction().powi(2).max(f64::MIN_POSITIVE);
    let mut random = Random::new(0, candidate);
    address(maps, decades, |piece| {
        let mut tries = [(); 4].map(|()| alias_table.pick(random.bits() as u32));
        if roundness(&maps[tries[0]].then(piece)) < 0.7 {
            tries.sort_by(|&one, &other| {
                roundness(&maps[other].then(piece)).total_cmp(&roundness(&maps[one].then(piece)))
            });
        }
        tries[0]
    })
}

/// A point of the attractor near `wanted`, to far less than `span`.
fn aim(scene: &Scene, wanted: Point<2>, span: &Decimal) -> Result<[Decimal; 2]> {
    let game = ChaosGame::of(scene)?;
    let Some(attractor) = game.planar().filter(|attractor| attractor.contraction.decay().is_some()) else {
        let nearest = game
            .survey()
            .into_iter()
            .min_by(|one, other| distance(*one, wanted).total_cmp(&distance(*other, wanted)));
        return nearest
            .map(|point| point.map(Decimal::from_f64))
            .ok_or_else(|| invalid!("there is no point to fly to"));
    };
    let (maps, start) = (&attractor.system.maps, attractor.start());
    // Maps that lose no area can fill the plane, and a flight into the inside would show one flat colour.
    let is_solid = maps.iter().map(|map| map.determinant().abs()).sum::<f64>() > 0.99;
    let hull = is_solid.then(|| attractor.hull());
    let address = |candidate: u64, decades: f64| match &hull {
        Some(hull) => rim_address(maps, hull, candidate, decades),
        None => random_address(attractor, candidate, decades),
    };
    let miss = |candidate: u64| {
        distance(
            address(candidate, 3.0).iter().rev().fold(start, |point, &map| maps[map].apply(point)),
            wanted,
        )
    };
    let best = (0..if is_solid { RIM_CANDIDATES } else { CANDIDATES })
        .map(|candidate| (miss(candidate), candidate))
        .min_by(|one, other| one.0.total_cmp(&other.0));
    let (last_digit, reach) =
        (span.magnitude() - 9, attractor.bounds.diagonal() + crate::geometry::length(start));
    let word = address(best.map_or(0, |best| best.1), (reach.log10() - f64::from(last_digit)).max(3.0));
    Ok(exact_image(maps, &word, last_digit))
}

impl Flight {
    /// The keys of the flight's end, for a scene that starts in `frame`.
    pub(super) fn keys(&self, scene: &Scene, frame: &Framing) -> Result<[TrackSpec; 2]> {
        if !self.span.is_positive() {
            return Err(crate::base::error::Error::Usage(format!(
                "‘zoom_to’ is {}; it must be above 0",
                self.span
            )));
        }
        let center = match &self.center {
            Some(center) => center.clone(),
            None if self.span.over(&frame.span) >= 1.0 => frame.center.clone(),
            None => aim(scene, frame.center.each_ref().map(Decimal::to_f64), &self.span)?,
        };
        let center: Vec<String> = center.iter().map(Decimal::to_string).collect();
        Ok([
            TrackSpec { path: "view.span".into(), values: vec![self.span.to_string().into()] },
            TrackSpec { path: "view.center".into(), values: vec![center.into()] },
        ])
    }
}

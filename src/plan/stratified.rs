//! Stratified sampling of the invariant measure.
//!
//! Pieces of the cover are split until each is due a few thousand points. Those come from one table
//! of the attractor's points in the order of their addresses, read at even, jittered intervals. So
//! every piece, down to those that are due a single point, gets next to exactly its share.

use std::sync::Arc;

use super::cover::{BoxedSystem, Frontier, MAX_PIECES, Overflow, Piece};
use super::{DensityStats, Framing, Share};
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::base::random::Random;
use crate::geometry::{Affine2, Bounds, Point};
use crate::scene::Tint;
use crate::scene::analysis::{AliasTable, Attractor};

/// The most points of one piece: 256 for each invocation of a workgroup.
pub(crate) const MAX_RUN: u32 = 1 << 14;

/// Entries of the table for each point of the longest run.
const ENTRIES_A_POINT: u32 = 4;

/// In bins. A smaller piece is as good as a point.
const SPECK: f64 = 1e-6;

/// Points that find how much of the measure is in view, and how it is spread.
const SURVEY_POINTS: f64 = 32_768.0;

/// A point of the attractor in box coordinates, and its place in the palette.
pub(crate) type TablePoint = [f64; 3];

#[derive(Clone, Debug)]
pub(crate) struct Strata {
    boxed: BoxedSystem,
    /// Their masses are the numbers of points that they are due.
    pub roots: Vec<Piece>,
    /// Its length is a power of 2.
    pub table: Arc<[TablePoint]>,
    seed: u64,
}

/// The points of one piece that one share draws.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StrataRun {
    pub map: Affine2,
    pub tint: Tint,
    /// The piece's strata.
    pub strata: u32,
    /// This share has `count` of them: the multiples of `step`, from the `first`-th on, wrapped round.
    pub first: u32,
    pub step: u32,
    pub count: u32,
    pub jitter: u32,
}

impl StrataRun {
    /// Which of `entries` the run's `index`-th point reads. `stratified.wgsl` does the same.
    ///
    /// A stratum's jitter is a golden ratio ahead of the one before. Each is uniform, so nothing is
    /// biased; but neighbours make up for each other, and no lattice forms to beat against the pixels.
    #[inline(always)]
    pub fn entry(&self, index: u32, entries: u32) -> u32 {
        let mut stratum = index.wrapping_add(self.first);
        if self.step != 1 {
            stratum = stratum.wrapping_mul(self.step) % self.strata;
        }
        let jitter = stratum.wrapping_mul(0x9e37_79b9).wrapping_add(self.jitter);
        let place = f64::from((stratum << 16 | jitter >> 16) as i32) + 0.5;
        let entry = (place * (f64::from(entries) / 65_536.0 / f64::from(self.strata))).floor();
        // Adding 2⁵² leaves a small whole number in the low bits.
        (entry + (1u64 << 52) as f64).to_bits() as u32
    }
}

impl Strata {
    /// Plans `samples` points for the framing and `margin` bins around it.
    pub fn new(
        attractor: &Attractor<2>,
        framing: &Framing,
        margin: u32,
        samples: f64,
        seed: u64,
        progress: Progress,
    ) -> Result<(Self, DensityStats)> {
        let boxed = BoxedSystem::of(attractor);
        let side = f64::from(framing.bins()[0].max(framing.bins()[1]));
        let mut frontier = Frontier::new(attractor, &boxed, framing, margin.into(), Overflow::Thin { seed });
        frontier.refine(2.0 * side, progress)?;
        if frontier.is_thinned() {
            progress.warn(&format!(
                "the maps overlap so heavily that more than {MAX_PIECES} pieces of the attractor meet this view; \
                 a fair sample of them is drawn, so the picture is approximate"
            ));
        }
        let (roots, gain) = (frontier.pieces(), frontier.log2_gain.exp2());
        let longest = (samples / 4.0).clamp(256.0, MAX_RUN.into()) as u32;
        let entries = longest.next_power_of_two() * ENTRIES_A_POINT;
        let table = table(attractor, &boxed, entries, seed);
        let mut strata = Self { boxed: boxed.clone(), roots, table, seed };
        let Some((mass, points)) =
            strata.survey(frontier, &framing.bounds().grown(margin.into()), side, progress)?
        else {
            strata.roots.clear();
            return Ok((strata, DensityStats::of(&[], framing.bins())));
        };
        strata.roots.iter_mut().for_each(|root| root.mass *= samples / mass);
        Ok((strata, DensityStats { mass: mass / gain, ..DensityStats::of(&points, framing.bins()) }))
    }

    /// The mass in `view`, and points that show how it lies there. Where most of the pieces' mass is
    /// just outside, they are split further and tried again.
    fn survey(
        &self,
        mut frontier: Frontier,
        view: &Bounds<2>,
        side: f64,
        progress: Progress,
    ) -> Result<Option<(f64, Vec<Point<2>>)>> {
        let (gain, mut best) = (frontier.log2_gain, None);
        for finer in [1.0, 8.0, 64.0, 4096.0] {
            frontier.refine(2.0 * side / finer, progress)?;
            let mut pieces = frontier.pieces();
            let total: f64 = pieces.iter().map(|piece| piece.mass).sum();
            pieces.iter_mut().for_each(|piece| piece.mass *= SURVEY_POINTS / total);
            let mut points = Vec::new();
            for run in self.runs(pieces, *view, Share::WHOLE) {
                let samples = (0..run.count)
                    .map(|index| self.table[run.entry(index, self.table.len() as u32) as usize]);
                points.extend(
                    samples.map(|[x, y, _]| run.map.apply([x, y])).filter(|point| view.contains(*point)),
                );
            }
            let share = points.len() as f64 / SURVEY_POINTS;
            if share > 0.0 {
                // Rounding gives or takes a few points even when all are in view.
                let share = if share > 0.999 { 1.0 } else { share };
                best = Some((share * total * (gain - frontier.log2_gain).exp2(), points));
            }
            if share > 0.4 {
                break;
            }
        }
        Ok(best)
    }

    /// Splits `pieces` until each is due at most `points`, and leaves out those that miss `window`.
    /// How a piece is split does not depend on the window, so every tiling draws the same points.
    pub fn split(
        &self,
        mut pieces: Vec<Piece>,
        window: Bounds<2>,
        points: f64,
    ) -> impl Iterator<Item = Piece> + Send + use<> {
        // Kernels round, so a piece that comes near may still land inside.
        let (boxed, window) = (self.boxed.clone(), window.grown(0.25));
        pieces.reverse();
        // Pieces that are being split, each with the index of its next child and the number of `pieces` that
        // come after it. A list of all their children would be as long as the depth times the maps.
        let mut open: Vec<(Piece, usize, usize)> = Vec::new();
        std::iter::from_fn(move || {
            loop {
                let piece = match open.last_mut() {
                    Some((_, next, _)) if *next == boxed.system.maps.len() => {
                        open.pop();
                        continue;
                    }
                    Some((parent, next, waiting)) if *waiting == pieces.len() => {
                        *next += 1;
                        boxed.child(parent, *next - 1)
                    }
                    _ => pieces.pop()?,
                };
                match piece.meets(&window) {
                    true if piece.mass <= points => return Some(piece),
                    true if piece.map.contraction() > SPECK => open.push((piece, 0, pieces.len())),
                    // Where one map has next to all the weight, no splitting would divide the mass.
                    true => pieces.extend([0, 1].map(|half| Piece {
                        mass: piece.mass / 2.0,
                        key: Random::new(piece.key, half).bits(),
                        ..piece
                    })),
                    false => {}
                }
            }
        })
    }

    /// The runs of `pieces` that can land in `window`.
    pub fn runs(
        &self,
        pieces: Vec<Piece>,
        window: Bounds<2>,
        share: Share,
    ) -> impl Iterator<Item = StrataRun> + Send + use<> {
        let (longest, seed) = (self.table.len() as u32 / ENTRIES_A_POINT, self.seed);
        self.split(pieces, window, longest.into()).filter_map(move |piece| {
            let mut random = Random::new(seed, piece.key);
            // Rounding at random keeps the mean.
            let strata = ((piece.mass + random.unit()) as u32).min(longest);
            let bits = random.bits();
            // Shares take ranges of an order that leaps about, so that each is spread over the piece.
            let edge = |index: u32| {
                let exact = (u128::from(strata) * u128::from(index)) << 32;
                ((exact / u128::from(share.count) + u128::from(bits >> 32)) >> 32) as u32
            };
            let (first, count) = (edge(share.index), edge(share.index + 1) - edge(share.index));
            let step = if count == strata { 1 } else { leap(strata) };
            let Piece { map, tint, .. } = piece;
            (count > 0).then_some(StrataRun { map, tint, strata, first, step, count, jitter: bits as u32 })
        })
    }
}

/// A number near `count` over the golden ratio, whose multiples reach every remainder.
fn leap(count: u32) -> u32 {
    let is_coprime = |leap: &u32| dashu_int::ops::Gcd::gcd(*leap, count) == 1;
    (((f64::from(count) * 0.618) as u32).max(1)..count).find(is_coprime).unwrap_or(1)
}

/// `entries` points of equal mass, in the order of their addresses. Words are split until they are
/// due at most one; a word that gets one applies itself to the next point of a random orbit.
fn table(attractor: &Attractor<2>, boxed: &BoxedSystem, entries: u32, seed: u64) -> Arc<[TablePoint]> {
    let system = &boxed.system;
    let (alias_table, mut random) = (AliasTable::new(&system.probabilities), Random::new(seed, u64::MAX - 1));
    let mut due = random.unit();
    let mut walker = [boxed.anchor[0], boxed.anchor[1], system.mean_color()];
    let mut step = || {
        let index = alias_table.pick(random.bits() as u32);
        let [x, y] = system.maps[index].apply([walker[0], walker[1]]);
        walker = [x, y, system.tints[index].apply(walker[2])];
        walker
    };
    (0..attractor.warm_up(1e-6)).for_each(|_| _ = step());
    let mut table: Vec<TablePoint> = Vec::with_capacity(entries as usize + 1);
    // Each word that is being split, and the index of its next child.
    let mut open = vec![(Affine2::identity(), Tint::NONE, f64::from(entries), 0)];
    while let Some((map, tint, mass, index)) = open.pop() {
        if index == system.maps.len() {
            continue;
        }
        open.push((map, tint, mass, index + 1));
        let (map, tint) = (system.maps[index].then(&map), system.tints[index].then(tint));
        let mass = mass * system.probabilities[index];
        // Where one map has nearly all the weight, no affordable word is light enough.
        if mass > 1.0 + 1e-9 && open.len() < 4096 {
            open.push((map, tint, mass, 0));
            continue;
        }
        due += mass;
        while due >= 1.0 {
            let [x, y, color] = step();
            let [x, y] = map.apply([x, y]);
            table.push([x, y, tint.apply(color)]);
            due -= 1.0;
        }
    }
    // Rounding can leave one too few or too many.
    table.resize(entries as usize, table[table.len() - 1]);
    table.into()
}

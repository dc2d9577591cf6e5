//! Descending from the whole attractor to the pieces that meet a view.

use std::cell::OnceCell;

use super::budget::{DescentBudget, Remaining};
use super::exact::{ExactMap, RationalMap};
use super::needle::GaplessHull;
use super::{BoxedSystem, Piece, touches};
use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::base::random::Random;
use crate::geometry::{Affine2, length};
use crate::plan::Framing;
use crate::scene::analysis::Attractor;

/// The most pieces of a cover. Pieces that merely touch stay far under it at any zoom.
pub(crate) const MAX_PIECES: usize = 2048;

/// The most pieces of a cover of the measure once none needs more digits than a double has.
const MAX_PLAIN_PIECES: usize = 32_768;

/// The most that the children of one round take before they are thinned. It does not follow the job's
/// memory, on which no picture may depend.
const MAX_ROUND_BYTES: usize = 4 * MAX_PLAIN_PIECES * size_of::<FrontierNode>();

/// Doubles take over from whole numbers once rounding moves a piece by less than this, in bins.
const PRECISE_ENOUGH: f64 = 1e-5;

/// A piece that is narrower than 2 to this power, in bins, is a needle.
const LOG2_NEEDLE: f64 = -6.0;

/// What happens when more than [`MAX_PIECES`] overlap.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Overflow {
    /// Pieces are dropped at random, and the others gain their mass, which leaves the measure unbiased.
    Thin { seed: u64 },
    /// The set is wanted, so no piece may be lost.
    Fail,
}

#[derive(Clone)]
struct FrontierNode {
    /// Its map gives offsets from the picture's centre, divided by 2^`shift`.
    piece: Piece,
    shift: i32,
    exact: Option<Box<ExactMap>>,
    log2_area: f64,
    log2_size: f64,
}

impl FrontierNode {
    fn bytes(&self) -> usize {
        size_of::<Self>() + self.exact.as_ref().map_or(0, |exact| exact.bytes())
    }
}

/// Pieces that hold all of an attractor that lies in a view, in the order of their addresses.
#[derive(Clone)]
pub(crate) struct Frontier<'a> {
    attractor: &'a Attractor<2>,
    boxed: &'a BoxedSystem,
    rationals: Vec<RationalMap>,
    log2_areas: Vec<f64>,
    hull: OnceCell<Option<GaplessHull>>,
    /// The view's turn and flip, and its centre.
    orientation: Affine2,
    /// Half the width and height of the view, with its margin.
    half: [f64; 2],
    /// How far rounding can move a piece, as a share of its size.
    rounding: f64,
    overflow: Overflow,
    nodes: Vec<FrontierNode>,
    /// What masses have been multiplied by, as a power of 2, to keep them in range.
    pub log2_gain: f64,
    /// How often the pieces were halved in number, by dropping some at random.
    log2_thinning: f64,
}

impl<'a> Frontier<'a> {
    /// The whole attractor, for a view that reaches `margin` bins past the framing.
    pub fn new(
        attractor: &'a Attractor<2>,
        boxed: &'a BoxedSystem,
        framing: &Framing,
        margin: f64,
        overflow: Overflow,
    ) -> Self {
        let rationals: Vec<RationalMap> = attractor.system.maps.iter().map(RationalMap::of).collect();
        let reach = boxed.from_box.contraction();
        let mut frontier = Self {
            attractor,
            boxed,
            log2_areas: rationals.iter().map(RationalMap::log2_area).collect(),
            rationals,
            hull: OnceCell::new(),
            orientation: framing.orientation(),
            half: [0, 1].map(|axis| {
                let pixels = f64::from(framing.size[axis]) / 2.0 + framing.offset[axis].abs();
                pixels * f64::from(framing.oversample) + margin
            }),
            rounding: 1e-13 * (1.0 + length(boxed.from_box.offset) / reach),
            overflow,
            nodes: Vec::new(),
            log2_gain: 0.0,
            log2_thinning: 0.0,
        };
        let mut root = frontier.settle(Piece::whole(Affine2::identity()), ExactMap::camera(framing), 0.0);
        root.log2_area = root.piece.map.determinant().abs().log2() + 2.0 * f64::from(root.shift);
        frontier.nodes.push(root);
        frontier
    }

    /// The pieces, with maps that give bins from the picture's top left.
    pub fn pieces(&self) -> Vec<Piece> {
        let corner = Affine2::translation(self.orientation.offset);
        self.nodes.iter().map(|node| Piece { map: node.piece.map.then(&corner), ..node.piece }).collect()
    }

    /// Splits pieces, the largest first, until none is more than `size` bins across.
    pub fn refine(&mut self, size: f64, progress: Progress) -> Result<()> {
        let (goal, mut budget) = (size.log2(), DescentBudget::default());
        let always_kept = MAX_PIECES.max(2 * self.rationals.len());
        let mut random =
            Random::new(if let Overflow::Thin { seed } = self.overflow { seed } else { 0 }, u64::MAX);
        loop {
            // The whole attractor is always split, so that each piece has a first map.
            let urgency =
                |node: &FrontierNode| if node.piece.first.is_some() { node.log2_size } else { f64::INFINITY };
            let largest = self.nodes.iter().map(urgency).fold(f64::NEG_INFINITY, f64::max);
            if largest <= goal {
                return Ok(());
            }
            let (mut next, mut bytes) = (Vec::with_capacity(2 * self.nodes.len()), 0);
            for node in std::mem::take(&mut self.nodes) {
                let before = next.len();
                if urgency(&node) > goal && urgency(&node) >= largest - 0.5 {
                    self.split(&node, &mut next);
                    budget.spend(self.rationals.len());
                } else {
                    next.push(node);
                }
                bytes += next[before..].iter().map(FrontierNode::bytes).sum::<usize>();
                if bytes > MAX_ROUND_BYTES && next.len() > always_kept {
                    let kept = next.len() / 2;
                    self.thin(&mut next, kept, &mut random)?;
                    bytes = next.iter().map(FrontierNode::bytes).sum();
                    progress.report(0.0)?;
                }
            }
            self.nodes = next;
            self.keep_masses_in_range();
            let is_plain = self.nodes.iter().all(|node| node.exact.is_none());
            let most = match self.overflow {
                Overflow::Thin { .. } if is_plain => MAX_PLAIN_PIECES,
                _ => MAX_PIECES,
            };
            if self.nodes.len() > most.max(2 * self.rationals.len()) {
                let mut nodes = std::mem::take(&mut self.nodes);
                self.thin(&mut nodes, most / 2, &mut random)?;
                self.nodes = nodes;
            }
            if !budget.can_finish(self.log2_thinning, || self.remaining(goal)) {
                let number = self.attractor.system.numbers[self.attractor.system.slowest()];
                return Err(Error::Limit(format!(
                    "map {number} contracts too slowly to reach this zoom in {} steps; widen ‘span’",
                    DescentBudget::MAX_TRIED
                )));
            }
            progress.report(0.0)?;
        }
    }

    /// Whether pieces were dropped at random.
    pub fn is_thinned(&self) -> bool {
        self.log2_thinning > 0.0
    }

    /// From the mean size, by mass, of the pieces that are larger than a point.
    fn remaining(&self, goal: f64) -> Remaining {
        let nodes = self.nodes.iter().filter(|node| node.log2_size.is_finite());
        let weighted: f64 = nodes.clone().map(|node| node.piece.mass * node.log2_size).sum();
        let size = weighted / nodes.map(|node| node.piece.mass).sum::<f64>();
        let plain = (size.min((PRECISE_ENOUGH / self.rounding).log2()) - goal).max(0.0);
        let halvings = size - goal;
        Remaining { halvings, work: (halvings - plain) * MAX_PIECES as f64 + plain * MAX_PLAIN_PIECES as f64 }
    }

    fn settle(&self, piece: Piece, exact: ExactMap, log2_area: f64) -> FrontierNode {
        let (shadow, shift) = exact.shadow();
        let turn = Affine2 { offset: [0.0; 2], ..self.orientation };
        let piece = Piece { map: self.boxed.from_box.then(&shadow).then(&turn), ..piece };
        let needs_digits = shift > 0 || piece.size() * self.rounding > PRECISE_ENOUGH;
        let log2_size = piece.size().log2() + f64::from(shift);
        FrontierNode { piece, shift, exact: needs_digits.then(|| Box::new(exact)), log2_area, log2_size }
    }

    /// Children are tried in doubles, with room for rounding, and only those that pass get digits.
    fn split(&self, node: &FrontierNode, next: &mut Vec<FrontierNode>) {
        let scale = f64::from(-node.shift).exp2();
        let half = self.half.map(|half| half * scale + self.rounding * node.piece.size());
        let mut children: Vec<(usize, Piece)> = self
            .boxed
            .children(node.piece)
            .enumerate()
            .filter(|(_, child)| touches(&child.map, [0.0; 2], half))
            .collect();
        if matches!(self.overflow, Overflow::Fail)
            && node.log2_area - node.log2_size < LOG2_NEEDLE
            && let Some(hull) =
                self.hull.get_or_init(|| GaplessHull::of(self.attractor, &self.boxed.from_box))
            && let Some(through) =
                children.iter().find(|(_, child)| hull.runs_through(&child.map, 2.0 * length(half)))
        {
            children = vec![*through];
        }
        next.extend(children.into_iter().map(|(index, piece)| {
            let log2_area = node.log2_area + self.log2_areas[index];
            match &node.exact {
                Some(exact) => self.settle(piece, exact.after(&self.rationals[index]), log2_area),
                None => {
                    FrontierNode { piece, shift: 0, exact: None, log2_area, log2_size: piece.size().log2() }
                }
            }
        }));
    }

    fn keep_masses_in_range(&mut self) {
        let heaviest = self.nodes.iter().map(|node| node.piece.mass).fold(0.0, f64::max);
        if heaviest > 0.0 && heaviest < 1e-20 {
            self.log2_gain -= heaviest.log2();
            self.nodes.iter_mut().for_each(|node| node.piece.mass /= heaviest);
        }
    }

    /// Systematic resampling: a light piece stays with a chance in proportion to its mass.
    fn thin(&mut self, nodes: &mut Vec<FrontierNode>, kept: usize, random: &mut Random) -> Result<()> {
        if matches!(self.overflow, Overflow::Fail) {
            return Err(Error::Limit(format!(
                "the maps overlap so heavily that more than {MAX_PIECES} pieces of the attractor meet this \
                 view; widen ‘span’, or use ‘method = stratified’"
            )));
        }
        let quantum = nodes.iter().map(|node| node.piece.mass).sum::<f64>() / kept as f64;
        let (mut credit, before) = (random.unit() * quantum, nodes.len());
        nodes.retain_mut(|node| {
            if node.piece.mass >= quantum {
                return true;
            }
            credit += std::mem::replace(&mut node.piece.mass, quantum);
            let stays = credit >= quantum;
            credit -= if stays { quantum } else { 0.0 };
            stays
        });
        self.log2_thinning += (before as f64 / nodes.len().max(1) as f64).log2();
        Ok(())
    }
}

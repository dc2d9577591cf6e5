//! Addresses by the masked dynamical system, for a target attractor that fills the cube. Many points
//! take each step together, in SIMD.

use std::array::from_fn;
use std::hint::select_unpredictable;

use multiversion::multiversion;

use crate::base::random::Random;
use crate::formula::BatchEvaluator;
use crate::geometry::{NOWHERE, Point, is_nowhere};
use crate::plan::warp::{MapBins, TargetCell, Walk};

/// Points that are followed side by side, so that none waits for its own last step.
pub(super) const LANES: usize = 128;

/// Up to this many maps, trying all costs less than looking up which can hold a point.
const FEW: usize = 9;

/// Working memory for [`follow`].
#[derive(Default)]
pub(super) struct OrbitBuffers {
    /// Each step's symbol for each lane.
    addresses: Vec<[u16; LANES]>,
    /// For each map, where its mask holds.
    holds: Vec<[f64; LANES]>,
    evaluator: BatchEvaluator,
}

impl OrbitBuffers {
    fn evaluate_masks<const D: usize>(&mut self, walk: &Walk<D>, orbit: &LanePoints<D>) {
        let inputs = orbit.each_ref().map(|values| &values[..]);
        self.holds.resize(walk.pair.to.masks.len(), [0.0; LANES]);
        for (mask, holds) in walk.pair.to.masks.iter().zip(&mut self.holds) {
            match mask {
                Some(mask) => {
                    self.evaluator.run(&mask.program, &inputs, &mut [holds], &mut Random::new(0, 0))
                }
                None => holds.fill(1.0),
            }
        }
    }
}

/// Each coordinate of every lane's point.
type LanePoints<const D: usize> = [[f64; LANES]; D];

#[inline(always)]
fn load<const D: usize>(rows: &LanePoints<D>, lane: usize) -> Point<D> {
    from_fn(|axis| rows[axis][lane])
}

#[inline(always)]
fn store<const D: usize>(rows: &mut LanePoints<D>, lane: usize, point: Point<D>) {
    for axis in 0..D {
        rows[axis][lane] = point[axis];
    }
}

/// [`Walk::symbol`] for all lanes, by trying every map in vector instructions. Their faces are flat.
#[inline(always)]
fn try_every_map<const D: usize>(
    walk: &Walk<D>,
    orbit: &LanePoints<D>,
    holds: &[[f64; LANES]],
    symbols: &mut [u16; LANES],
) {
    let (mut least, mut best) = ([f64::INFINITY; LANES], [0u64; LANES]);
    for (symbol, faces) in (0..).zip(walk.cells.iter().filter_map(|cell| cell.faces)) {
        let holds = holds.get(symbol as usize).unwrap_or(&[1.0; LANES]);
        for lane in 0..LANES {
            let miss = TargetCell::beyond(&faces, load(orbit, lane))
                + select_unpredictable(holds[lane] > 0.0, 0.0, 1.0);
            let is_better = miss < least[lane];
            best[lane] = select_unpredictable(is_better, symbol, best[lane]);
            least[lane] = select_unpredictable(is_better, miss, least[lane]);
        }
    }
    for lane in 0..LANES {
        symbols[lane] = best[lane] as u16;
    }
}

/// Replaces each of at most [`LANES`] points of the target with its position in the source.
#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl", "x86_64+avx2"))]
pub(super) fn follow<const D: usize>(
    buffers: &mut OrbitBuffers,
    walk: &Walk<D>,
    bins: &MapBins,
    points: &mut [Point<D>],
) {
    let source = &walk.pair.from;
    let has_few = walk.cells.len() <= FEW && walk.cells.iter().all(|cell| cell.faces.is_some());
    let (mut orbit, mut scales, mut lengths) = ([[0.5; LANES]; D], [1.0; LANES], [0; LANES]);
    // The lanes whose addresses are not long enough yet.
    let (mut open, mut count) = ([0u8; LANES], 0);
    for (lane, point) in points.iter_mut().enumerate() {
        if is_nowhere(*point) || walk.spares(*point) {
            continue;
        }
        let start = walk.entry.apply(*point);
        if start.iter().all(|value| (value - 0.5).abs() < 0.5 + 1e-6) {
            store(&mut orbit, lane, start);
            (open[count], count) = (lane as u8, count + 1);
        } else {
            *point = [NOWHERE; D];
        }
    }
    buffers.addresses.resize(buffers.addresses.len().max(walk.length), [0; LANES]);
    let mut steps = 0;
    while count > 0 && steps < walk.length {
        buffers.evaluate_masks(walk, &orbit);
        let (symbols, holds) = (&mut buffers.addresses[steps], &buffers.holds);
        steps += 1;
        if has_few {
            try_every_map(walk, &orbit, holds, symbols);
        } else {
            for lane in open[..count].iter().map(|&lane| usize::from(lane) % LANES) {
                let holds = |symbol: usize| holds.get(symbol).is_none_or(|holds| holds[lane] > 0.0);
                symbols[lane] = walk.symbol(bins, load(&orbit, lane), holds) as u16;
            }
        }
        for index in 0..std::mem::take(&mut count) {
            let lane = usize::from(open[index % LANES]) % LANES;
            let symbol = usize::from(symbols[lane]);
            let before = walk.cells[symbol].undo(load(&orbit, lane));
            store(&mut orbit, lane, before);
            (scales[lane], lengths[lane]) = (scales[lane] * source.factors[symbol], steps);
            open[count % LANES] = lane as u8;
            count = count % LANES + usize::from(scales[lane] > walk.threshold);
        }
    }
    let mut found: [Point<D>; LANES] = from_fn(|lane| walk.seed.apply(load(&orbit, lane)));
    for step in (0..steps).rev() {
        let symbols = &buffers.addresses[step];
        for lane in 0..LANES {
            if step < lengths[lane] {
                found[lane] = source.maps[usize::from(symbols[lane])].apply(found[lane]);
            }
        }
    }
    for (lane, point) in points.iter_mut().enumerate().filter(|(lane, _)| lengths[*lane] > 0) {
        *point = walk.leave(*point, found[lane]);
    }
}

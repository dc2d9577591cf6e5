//! The per-pixel algorithm: from a point of the target, by its address, to a point of the source.

use std::array::from_fn;

use multiversion::multiversion;

use super::search::Searcher;
use super::{in_parts, narrow};
use crate::error::{Result, zeroed};
use crate::formula::Batch;
use crate::geometry::Point;
use crate::progress::Progress;
use crate::random::Random;
use crate::warp::{Addressing, Bins, NOWHERE, Raster, Walk, is_nowhere};

/// Points that are followed side by side, so that none waits for its own last step.
const LANES: usize = 128;

/// Working memory for walks. Keep one for each thread, and use it for any walk.
#[derive(Default)]
pub(crate) struct Walker<const D: usize> {
    /// Each step's symbol for each lane.
    addresses: Vec<[u16; LANES]>,
    /// For each map, where its mask holds.
    holds: Vec<[f64; LANES]>,
    batch: Batch,
    searcher: Searcher<D>,
}

impl<const D: usize> Walker<D> {
    /// Replaces each point of the target with its position in the source, or with [`NOWHERE`].
    pub fn walk(&mut self, walk: &Walk<D>, points: &mut [Point<D>]) {
        match &walk.addressing {
            Addressing::Orbit(bins) => {
                points.chunks_mut(LANES).for_each(|part| follow(self, walk, bins, part))
            }
            Addressing::Blind => points.fill([NOWHERE; D]),
            Addressing::Search(search) => {
                for point in points.iter_mut().filter(|point| !is_nowhere(**point) && !walk.spares(**point)) {
                    *point = match self.searcher.find(walk, search, *point) {
                        Some(_) if walk.is_identity() => *point,
                        Some(source) => walk.leave(*point, source),
                        None => [NOWHERE; D],
                    };
                }
            }
        }
    }

    /// Takes points through each of a [chain](Walk::chain) of walks.
    pub fn walk_all(&mut self, walks: &[Walk<D>], points: &mut [Point<D>]) {
        walks.iter().for_each(|walk| self.walk(walk, points));
    }

    fn evaluate_masks(&mut self, walk: &Walk<D>, orbit: &[Point<D>; LANES]) {
        let coordinates: [[f64; LANES]; D] = from_fn(|axis| from_fn(|lane| orbit[lane][axis]));
        let inputs = coordinates.each_ref().map(|values| &values[..]);
        self.holds.resize(walk.pair.to.masks.len(), [0.0; LANES]);
        for (mask, holds) in walk.pair.to.masks.iter().zip(&mut self.holds) {
            match mask {
                Some(mask) => self.batch.run(&mask.program, &inputs, &mut [holds], &mut Random::new(0, 0)),
                None => holds.fill(1.0),
            }
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn follow<const D: usize>(walker: &mut Walker<D>, walk: &Walk<D>, bins: &Bins, points: &mut [Point<D>]) {
    let source = &walk.pair.from;
    let has_masks = !walk.pair.to.masks.is_empty();
    let (mut orbit, mut scales, mut lengths) = ([[0.5; D]; LANES], [1.0; LANES], [0; LANES]);
    // The lanes whose addresses are not long enough yet.
    let (mut open, mut count) = ([0u8; LANES], 0);
    for (lane, point) in points.iter_mut().enumerate() {
        if is_nowhere(*point) || walk.spares(*point) {
            continue;
        }
        orbit[lane] = walk.entry.apply(*point);
        if orbit[lane].iter().all(|value| (value - 0.5).abs() < 0.5 + 1e-6) {
            (open[count], count) = (lane as u8, count + 1);
        } else {
            *point = [NOWHERE; D];
        }
    }
    walker.addresses.resize(walker.addresses.len().max(walk.length), [0; LANES]);
    let mut steps = 0;
    while count > 0 && steps < walk.length {
        if has_masks {
            walker.evaluate_masks(walk, &orbit);
        }
        let (symbols, holds) = (&mut walker.addresses[steps], &walker.holds);
        steps += 1;
        for index in 0..std::mem::take(&mut count) {
            let lane = usize::from(open[index]) % LANES;
            let (symbol, before) =
                walk.step(bins, orbit[lane], |symbol| !has_masks || holds[symbol][lane] > 0.0);
            (symbols[lane], orbit[lane], lengths[lane]) = (symbol as u16, before, steps);
            scales[lane] *= source.factors[symbol];
            open[count % LANES] = lane as u8;
            count += usize::from(scales[lane] > walk.threshold);
        }
    }
    orbit.iter_mut().for_each(|point| *point = walk.seed.apply(*point));
    for (step, symbols) in walker.addresses[..steps].iter().enumerate().rev() {
        for lane in (0..LANES).filter(|&lane| step < lengths[lane]) {
            orbit[lane] = source.maps[usize::from(symbols[lane])].apply(orbit[lane]);
        }
    }
    for (lane, point) in points.iter_mut().enumerate().filter(|(lane, _)| lengths[*lane] > 0) {
        *point = walk.leave(*point, orbit[lane]);
    }
}

/// Points that a thread takes at a time.
const PART: usize = 32 * LANES;

/// The position of each centre of a raster, through a chain of walks.
pub(crate) fn walk_raster<const D: usize>(
    walks: &[Walk<D>],
    raster: &Raster<D>,
    progress: Progress,
) -> Result<Vec<[f32; D]>> {
    let mut positions = zeroed(raster.count(), "the positions")?;
    in_parts(&mut positions, PART, progress, |walker: &mut Walker<D>, first, part| {
        let mut points: Vec<Point<D>> = raster.centers(first).take(part.len()).collect();
        walker.walk_all(walks, &mut points);
        part.iter_mut().zip(points).for_each(|(position, point)| *position = narrow(point));
    })?;
    Ok(positions)
}

/// Replaces points with their positions, through a chain of walks.
pub(crate) fn walk_points<const D: usize>(
    walks: &[Walk<D>],
    points: &mut [[f32; D]],
    progress: Progress,
) -> Result<()> {
    in_parts(points, PART, progress, |walker: &mut Walker<D>, _, part| {
        let mut points: Vec<Point<D>> = part.iter().map(|point| point.map(f64::from)).collect();
        walker.walk_all(walks, &mut points);
        part.iter_mut().zip(points).for_each(|(position, point)| *position = narrow(point));
    })
}

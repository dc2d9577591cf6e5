//! The per-pixel algorithm: from a point of the target, by its address, to a point of the source.

use super::orbit::{LANES, OrbitBuffers, follow};
use super::search::SearchStack;
use super::{in_parts, narrow};
use crate::base::error::{Result, zeroed};
use crate::base::progress::Progress;
use crate::geometry::{NOWHERE, Point, is_nowhere};
use crate::plan::warp::{Addressing, Raster, Walk};

/// Working memory for walks. Keep one for each thread, and use it for any walk.
#[derive(Default)]
pub(crate) struct AddressWalker<const D: usize> {
    orbit: OrbitBuffers,
    stack: SearchStack<D>,
}

impl<const D: usize> AddressWalker<D> {
    /// Replaces each point of the target with its position in the source, or with [`NOWHERE`].
    pub fn walk(&mut self, walk: &Walk<D>, points: &mut [Point<D>]) {
        match &walk.addressing {
            Addressing::Orbit(bins) => {
                points.chunks_mut(LANES).for_each(|part| follow(&mut self.orbit, walk, bins, part))
            }
            Addressing::Blind => points.fill([NOWHERE; D]),
            Addressing::Search(search) => {
                for point in points.iter_mut().filter(|point| !is_nowhere(**point) && !walk.spares(**point)) {
                    *point = match self.stack.find(walk, search, *point) {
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
    in_parts(&mut positions, PART, progress, |walker: &mut AddressWalker<D>, first, part| {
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
    in_parts(points, PART, progress, |walker: &mut AddressWalker<D>, _, part| {
        let mut points: Vec<Point<D>> = part.iter().map(|point| point.map(f64::from)).collect();
        walker.walk_all(walks, &mut points);
        part.iter_mut().zip(points).for_each(|(position, point)| *position = narrow(point));
    })
}

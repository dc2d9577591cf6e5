//! Pixel chaining. The paper advises one thread, since chains run into each other.

use std::array::from_fn;

use super::narrow;
use crate::base::error::{Result, zeroed};
use crate::base::progress::Progress;
use crate::geometry::Point;
use crate::plan::warp::{Addressing, Raster, Walk};

/// The position of each cell of a raster, and the number of chains. The walk follows orbits.
///
/// An orbit from an empty pixel gives an address to each empty pixel that it lands in. It ends one
/// address length after the last of those, and the source maps then run back along it.
pub(crate) fn chain<const D: usize>(
    walk: &Walk<D>,
    raster: &Raster<D>,
    progress: Progress,
) -> Result<(Vec<[f32; D]>, usize)> {
    /// Keeps a chain's memory small. Few are as long.
    const LONGEST: usize = 1 << 16;
    let Addressing::Orbit(bins) = &walk.addressing else {
        unreachable!("chaining is for attractors that fill the cube")
    };
    let source = &walk.pair.from;
    let mut positions = zeroed::<[f32; D]>(raster.count(), "the positions")?;
    let mut taken = zeroed::<u64>(raster.count().div_ceil(64), "the positions")?;
    let mut take = |pixel: usize| {
        let (word, bit) = (&mut taken[pixel / 64], 1 << (pixel % 64));
        std::mem::replace(word, *word | bit) & bit == 0
    };
    // Each symbol, with the pixel whose address starts there and that pixel's centre.
    let mut links: Vec<(usize, Option<(usize, Point<D>)>)> = Vec::new();
    let mut chains = 0;
    for (start, center) in raster.centers(0).take(raster.count()).enumerate() {
        if start % 4096 == 0 {
            progress.report(start as f64 / raster.count() as f64)?;
        }
        if !take(start) {
            continue;
        } else if walk.spares(center) {
            positions[start] = narrow(center);
            continue;
        }
        chains += 1;
        let (mut point, mut owner) = (walk.entry.apply(center), Some((start, center)));
        let (mut scale, mut length) = (1.0, 0);
        while owner.is_some() || (scale > walk.threshold && length < walk.length) {
            let (symbol, before) = walk.step_alone(bins, point);
            (scale, length) = if owner.is_some() { (1.0, 0) } else { (scale, length) };
            (scale, length, point) = (scale * source.factors[symbol], length + 1, before);
            links.push((symbol, owner));
            let place = walk.entry_back.apply(point);
            let (pixel, offset) = raster.nearest(place);
            let center = from_fn(|axis| place[axis] - offset[axis] / f64::from(raster.whole[axis]));
            owner = (links.len() < LONGEST
                && pixel != Raster::<D>::OUTSIDE
                && !walk.spares(center)
                && take(pixel))
            .then_some((pixel, center));
        }
        point = walk.seed.apply(point);
        for (symbol, owner) in links.drain(..).rev() {
            point = source.maps[symbol].apply(point);
            if let Some((pixel, center)) = owner {
                positions[pixel] = narrow(walk.leave(center, point));
            }
        }
    }
    Ok((positions, chains))
}

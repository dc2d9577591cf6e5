//! Transforming a volume: each voxel of the result reads the source where its address leads.
//!
//! The backend finds those places, a slab at a time, and the host reads the source there. So no
//! buffer bounds a volume's size, and types that shaders lack keep every bit.

use std::array::from_fn;

use rayon::prelude::*;

use crate::cpu::warp::Walker;
use crate::engine::Engine;
use crate::error::Result;
use crate::geometry::Point;
use crate::gpu::warp::{PairOnGpu, Positions};
use crate::progress::Progress;
use crate::volume::{Layout, Sample, Volume, with_sample};
use crate::warp::{Accuracy, Pair, Raster, Walk, is_nowhere};

/// Voxels of a slab: 32 MiB of positions on the device.
const SLAB: usize = 1 << 21;

/// How exactly addresses are followed, in voxels.
const TOLERANCE: f64 = 0.002;

/// How the source is read between its voxels' centres.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reading {
    Nearest,
    Trilinear,
}

/// Where to read along one axis: two offsets, in values, and the share of the second.
#[derive(Clone, Copy)]
struct Tap {
    low: usize,
    high: usize,
    share: f64,
}

/// An infinity with no share makes no NaN.
#[inline(always)]
fn mix([low, high]: [f64; 2], share: f64) -> f64 {
    std::hint::select_unpredictable(share == 0.0, low, low * (1.0 - share) + high * share)
}

struct Gatherer<'a> {
    source: &'a Volume,
    reading: Reading,
    /// Values from one voxel to the next along each axis.
    strides: [usize; 3],
}

impl<'a> Gatherer<'a> {
    fn new(source: &'a Volume, reading: Reading) -> Self {
        let Layout { size: [width, height, _], channels, .. } = source.layout;
        Self { source, reading, strides: [channels, channels * width, channels * width * height] }
    }

    /// A place that is on a centre, to within the walk's accuracy, reads that voxel alone. So an
    /// axis that the transformation leaves alone is not blurred, and a NaN does not spread along it.
    #[inline(always)]
    fn tap(&self, axis: usize, coordinate: f64) -> Tap {
        let side = self.source.layout.size[axis] as f64;
        let place = (coordinate * side - 0.5).clamp(0.0, side - 1.0);
        let nearest = (place + 0.5) as u32;
        let is_alone = self.reading == Reading::Nearest || (place - f64::from(nearest)).abs() < TOLERANCE;
        let cell = if is_alone { nearest } else { place as u32 };
        let low = cell as usize * self.strides[axis];
        match is_alone {
            true => Tap { low, high: low, share: 0.0 },
            false => Tap { low, high: low + self.strides[axis], share: place - f64::from(cell) },
        }
    }

    #[inline(always)]
    fn taps(&self, position: Point<3>) -> Option<[Tap; 3]> {
        (!is_nowhere(position)).then(|| from_fn(|axis| self.tap(axis, position[axis])))
    }

    /// Fills a run of voxels. Those with no taps stay 0.
    #[inline(always)]
    fn fill(&self, voxels: &mut [u8], taps: impl Fn(usize) -> Option<[Tap; 3]>) {
        with_sample!(self.source.layout.scalar, T => self.fill_as::<T>(voxels, &taps));
    }

    fn fill_as<T: Sample>(&self, voxels: &mut [u8], taps: &impl Fn(usize) -> Option<[Tap; 3]>) {
        let (data, channels) = (&self.source.data[..], self.strides[0]);
        for (index, voxel) in voxels.chunks_exact_mut(channels * size_of::<T>()).enumerate() {
            let Some([x, y, z]) = taps(index) else { continue };
            let rows = [y.low + z.low, y.high + z.low, y.low + z.high, y.high + z.high];
            // Not blended, a NaN keeps its bits.
            if self.reading == Reading::Nearest || x.share + y.share + z.share == 0.0 {
                (0..channels)
                    .for_each(|channel| T::load(data, rows[0] + x.low + channel).store(voxel, channel));
                continue;
            }
            for channel in 0..channels {
                let (mut corners, mut is_even) = ([[0.0; 2]; 4], true);
                let first = T::load(data, rows[0] + x.low + channel);
                for (corners, row) in corners.iter_mut().zip(rows) {
                    let (low, high) =
                        (T::load(data, row + x.low + channel), T::load(data, row + x.high + channel));
                    is_even &= (low == first) & (high == first);
                    *corners = [low.to_f64(), high.to_f64()];
                }
                // f64 cannot hold every 64-bit integer.
                if is_even {
                    first.store(voxel, channel);
                    continue;
                }
                let [a, b, c, d] = corners;
                let near = mix([mix(a, x.share), mix(b, x.share)], y.share);
                let far = mix([mix(c, x.share), mix(d, x.share)], y.share);
                T::from_f64(mix([near, far], z.share)).store(voxel, channel);
            }
        }
    }

    /// Fills voxels from their positions in the source, on all threads.
    fn fill_from(&self, voxels: &mut [u8], positions: &[[f32; 3]]) {
        const RUN: usize = 4096;
        let runs =
            voxels.par_chunks_mut(RUN * self.source.layout.voxel_bytes()).zip(positions.par_chunks(RUN));
        runs.for_each(|(voxels, positions)| {
            self.fill(voxels, |index| self.taps(positions[index].map(f64::from)))
        });
    }
}

/// Boxes of whole slices, or of rows of one slice, that follow each other in memory.
pub(crate) fn slabs(whole: [u32; 3], most: usize) -> Vec<Raster<3>> {
    let [width, height, depth] = whole;
    let rows = (most as u32 / width).clamp(1, height);
    let slices = if rows == height { (most as u32 / width / height).max(1) } else { 1 };
    let slab = |y: u32, z: u32| Raster {
        first: [0, y, z],
        size: [width, rows.min(height - y), slices.min(depth - z)],
        ..Raster::whole(whole, false)
    };
    (0..depth)
        .step_by(slices as usize)
        .flat_map(|z| (0..height).step_by(rows as usize).map(move |y| slab(y, z)))
        .collect()
}

/// Fills each slab of a new volume in turn.
fn by_slabs(
    source: &Volume,
    most: usize,
    progress: Progress,
    mut fill: impl FnMut(&Raster<3>, &mut [u8]) -> Result<()>,
) -> Result<Volume> {
    let mut target = Volume::zeroed(source.layout, source.notes.clone())?;
    let (slabs, mut rest) = (slabs(source.layout.size.map(|side| side as u32), most), &mut target.data[..]);
    for (index, slab) in slabs.iter().enumerate() {
        let voxels;
        (voxels, rest) = rest.split_at_mut(slab.count() * source.layout.voxel_bytes());
        fill(slab, voxels)?;
        progress.report((index + 1) as f64 / slabs.len() as f64)?;
    }
    Ok(target)
}

fn per_voxel(
    engine: &Engine,
    pairs: &[Pair<3>],
    gatherer: &Gatherer,
    most: usize,
    progress: Progress,
) -> Result<Volume> {
    let source = gatherer.source;
    let size = source.layout.size.map(|side| side as u32);
    let tolerance = TOLERANCE / f64::from(size.into_iter().max().unwrap_or(1));
    let walks = Walk::chain(pairs, Accuracy { tolerance, ..Accuracy::for_sizes(size, size) })?;
    let Engine::Gpu(gpu) = engine else {
        const RUN: usize = 1024;
        return by_slabs(source, most, progress, |slab, voxels| {
            let runs = voxels.par_chunks_mut(RUN * source.layout.voxel_bytes()).enumerate();
            runs.for_each_init(Walker::default, |walker, (run, voxels)| {
                let mut points: Vec<_> =
                    (run * RUN..slab.count()).take(RUN).map(|index| slab.center(index)).collect();
                walker.walk_all(&walks, &mut points);
                gatherer.fill(voxels, |index| gatherer.taps(points[index]));
            });
            Ok(())
        });
    };
    let pairs = walks.iter().map(|walk| PairOnGpu::new(gpu, walk)).collect::<Result<Vec<_>>>()?;
    let mut positions = Positions::zeroed(gpu, most.max(size[0] as usize).min(source.layout.voxels()))?;
    by_slabs(source, most, progress, |slab, voxels| {
        positions.walk_raster(gpu, &pairs, slab, Progress::new(&()))?;
        gatherer.fill_from(voxels, &positions.read(gpu)?);
        Ok(())
    })
}

/// For the axis-aligned family, whose transformation is three tables.
fn by_axes(pairs: &[Pair<3>], gatherer: &Gatherer, progress: Progress) -> Option<Result<Volume>> {
    let (maps, layout) = (pairs.iter().map(Pair::axes).collect::<Option<Vec<_>>>()?, gatherer.source.layout);
    let [xs, ys, zs]: [Vec<Tap>; 3] = from_fn(|axis| {
        let center = |cell: usize| (cell as f64 + 0.5) / layout.size[axis] as f64;
        let source = |cell| maps.iter().rev().fold(center(cell), |place, map| map[axis].source(place));
        (0..layout.size[axis]).map(|cell| gatherer.tap(axis, source(cell))).collect()
    });
    Some(by_slabs(gatherer.source, SLAB, progress, |slab, voxels| {
        voxels.par_chunks_mut(xs.len() * layout.voxel_bytes()).enumerate().for_each(|(row, voxels)| {
            let [_, y, z] = slab.first.map(|first| first as usize);
            let (y, z) = (ys[y + row % slab.size[1] as usize], zs[z + row / slab.size[1] as usize]);
            gatherer.fill(voxels, |x| Some([xs[x], y, z]));
        });
        Ok(())
    }))
}

/// The volume after `pairs`, in the same grid. Voxels off the target's attractor are 0.
pub(crate) fn warp_volume(
    engine: &Engine,
    pairs: &[Pair<3>],
    source: &Volume,
    reading: Reading,
    progress: Progress,
) -> Result<Volume> {
    let gatherer = Gatherer::new(source, reading);
    let quick = matches!(engine, Engine::Cpu).then(|| by_axes(pairs, &gatherer, progress)).flatten();
    quick.unwrap_or_else(|| per_voxel(engine, pairs, &gatherer, SLAB, progress))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::warp::Settings;
    use crate::volume::{Notes, Scalar};
    use crate::warp::Recipe;

    #[test]
    fn the_size_of_the_slabs_changes_nothing() {
        let layout = Layout::new([13, 11, 7], 2, Scalar::U8).unwrap();
        let data = (0..layout.bytes()).map(|index| (index * 37 % 251) as u8).collect();
        let source = Volume { layout, data, notes: Notes::default() };
        let settings = Settings { grid: Some(vec![2; 3]), jitter: Some(0.6), ..Settings::default() };
        let pairs = Recipe::of(settings.into()).pairs([1.0; 3], [1.0; 3]).unwrap();
        let gatherer = Gatherer::new(&source, Reading::Trilinear);
        for engine in [Engine::Cpu, Engine::Gpu(crate::gpu::check::gpu())] {
            let warped = |most| per_voxel(&engine, &pairs, &gatherer, most, Progress::new(&())).unwrap();
            let whole = warped(SLAB);
            assert_ne!(whole, source);
            [5, 40, 300].into_iter().for_each(|most| assert_eq!(warped(most), whole));
        }
    }
}

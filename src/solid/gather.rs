//! Transforming a volume: each voxel of the result reads the source where its address leads.
//!
//! The backend finds those places, a slab at a time, and the host reads the source there. So no
//! buffer bounds a volume's size, and types that shaders lack keep every bit.

use std::array::from_fn;

use rayon::prelude::*;

use crate::engine::Engine;
use crate::error::Result;
use crate::geometry::Point;
use crate::progress::Progress;
use crate::volume::{Layout, Sample, Volume, with_sample};
use crate::warp::{Accuracy, Options, Pair, Raster, Walk, Walks, WarpMethod, is_nowhere, positions};

/// Voxels of a slab: 32 MiB of positions on the device.
const SLAB: usize = 1 << 21;

/// The same where orbits are played again for each slab: as many as fit the smallest limit on a buffer.
const ORBIT_SLAB: usize = 1 << 23;

/// How exactly addresses are followed, in voxels.
const TOLERANCE: f64 = 0.02;

/// How near to a voxel's centre a place is taken to be on it, in voxels. It is more than f32's rounding.
const SNAP: f64 = 0.001;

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

    /// A place that is on a centre reads that voxel alone. So an
    /// axis that the transformation leaves alone is not blurred, and a NaN does not spread along it.
    #[inline(always)]
    fn tap(&self, axis: usize, coordinate: f64) -> Tap {
        let side = self.source.layout.size[axis] as f64;
        let place = (coordinate * side - 0.5).clamp(0.0, side - 1.0);
        let nearest = (place + 0.5) as u32;
        let is_alone = self.reading == Reading::Nearest || (place - f64::from(nearest)).abs() < SNAP;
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
    fill: impl Fn(&Raster<3>, &mut [u8], Progress) -> Result<()>,
) -> Result<Volume> {
    let mut target = Volume::zeroed(source.layout, source.notes.clone())?;
    let (slabs, mut rest) = (slabs(source.layout.size.map(|side| side as u32), most), &mut target.data[..]);
    for (index, slab) in slabs.iter().enumerate() {
        let (voxels, progress) =
            (slab.count() * source.layout.voxel_bytes(), progress.part(index, slabs.len()));
        fill(slab, rest.split_off_mut(..voxels).unwrap_or_default(), progress)?;
        progress.report(1.0)?;
    }
    Ok(target)
}

impl Gatherer<'_> {
    fn whole(&self) -> Raster<3> {
        Raster::whole(self.source.layout.size.map(|side| side as u32), false)
    }

    /// Walks that are right to within `voxels`.
    fn walks(&self, engine: &Engine, pairs: &[Pair<3>], voxels: f64, progress: Progress) -> Result<Walks<3>> {
        let raster @ Raster { size, .. } = self.whole();
        let tolerance = voxels / f64::from(size.into_iter().max().unwrap_or(1));
        let walks = Walk::chain(pairs, Accuracy { tolerance, ..Accuracy::for_sizes(size, size) })?;
        Walks::new(engine, walks, size, &raster, progress.between(0.0, 0.0))
    }

    fn per_voxel(&self, walks: &Walks<3>, most: usize, progress: Progress) -> Result<Volume> {
        by_slabs(self.source, most, progress, |slab, voxels, progress| {
            walks.raster(slab, progress).map(|positions| self.fill_from(voxels, &positions))
        })
    }

    /// For the axis-aligned family, where one line of voxels along each axis tells all.
    fn by_axes(&self, walks: &Walks<3>, progress: Progress) -> Result<Volume> {
        let table = |axis: usize| -> Result<Vec<Tap>> {
            let line = Raster {
                size: from_fn(|k| if k == axis { self.whole().size[k] } else { 1 }),
                ..self.whole()
            };
            let positions = walks.raster(&line, progress.between(0.0, 0.0))?;
            Ok(positions.iter().map(|position| self.tap(axis, position[axis].into())).collect())
        };
        let (xs, ys, zs) = (table(0)?, table(1)?, table(2)?);
        by_slabs(self.source, SLAB, progress, |slab, voxels, _| {
            let ([_, y, z], rows) = (slab.first.map(|first| first as usize), slab.size[1] as usize);
            voxels.par_chunks_mut(xs.len() * self.source.layout.voxel_bytes()).enumerate().for_each(
                |(row, voxels)| {
                    let (y, z) = (ys[y + row % rows], zs[z + row / rows]);
                    self.fill(voxels, |x| Some([xs[x], y, z]));
                },
            );
            Ok(())
        })
    }
}

/// The volume after `pairs`, in the same grid. Voxels off the target's attractor are 0.
pub(crate) fn warp_volume(
    engine: &Engine,
    pairs: &[Pair<3>],
    source: &Volume,
    reading: Reading,
    options: &Options,
    progress: Progress,
) -> Result<Volume> {
    let gatherer = Gatherer::new(source, reading);
    if pairs.iter().all(|pair| pair.from == pair.to && pair.to.fills) {
        let mut same = Volume::zeroed(source.layout, source.notes.clone())?;
        same.data.copy_from_slice(&source.data);
        Ok(same)
    } else if options.method == WarpMethod::Auto && pairs.iter().all(|pair| pair.axes().is_some()) {
        gatherer.by_axes(&gatherer.walks(engine, pairs, 0.1 * SNAP, progress)?, progress)
    } else if options.method_for(pairs) == WarpMethod::PerPixel {
        gatherer.per_voxel(&gatherer.walks(engine, pairs, TOLERANCE, progress)?, SLAB, progress)
    } else {
        by_slabs(source, ORBIT_SLAB, progress, |slab, voxels, progress| {
            let (found, _) = positions(engine, pairs, slab.whole, slab, options, progress)?;
            gatherer.fill_from(voxels, &found);
            Ok(())
        })
    }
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
            let walks = gatherer.walks(&engine, &pairs, TOLERANCE, Progress::new(&())).unwrap();
            let warped = |most| gatherer.per_voxel(&walks, most, Progress::new(&())).unwrap();
            let whole = warped(SLAB);
            assert_ne!(whole, source);
            [5, 40, 300].into_iter().for_each(|most| assert_eq!(warped(most), whole));
        }
    }
}

//! Resampling a volume, at the nearest voxel or by trilinear interpolation.

use std::array::from_fn;

use rayon::prelude::*;

use crate::geometry::{Point, is_nowhere};
use crate::volume::{Volume, VoxelLayout, VoxelValue, with_sample};

/// How near to a voxel's centre a place is taken to be on it, in voxels. It is more than f32's rounding.
pub(crate) const SNAP: f64 = 0.001;

/// How the source is read between its voxels' centres.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum VoxelFilter {
    Nearest,
    Trilinear,
}

/// Where to read along one axis: two offsets, in values, and the share of the second.
#[derive(Clone, Copy)]
pub(crate) struct Tap {
    low: usize,
    high: usize,
    share: f64,
}

/// An infinity with no share makes no NaN.
#[inline(always)]
fn mix([low, high]: [f64; 2], share: f64) -> f64 {
    std::hint::select_unpredictable(share == 0.0, low, low * (1.0 - share) + high * share)
}

pub(crate) struct Gatherer<'a> {
    pub source: &'a Volume,
    filter: VoxelFilter,
    /// Values from one voxel to the next along each axis.
    strides: [usize; 3],
}

impl<'a> Gatherer<'a> {
    pub fn new(source: &'a Volume, filter: VoxelFilter) -> Self {
        let VoxelLayout { size: [width, height, _], channels, .. } = source.layout;
        Self { source, filter, strides: [channels, channels * width, channels * width * height] }
    }

    /// A place that is on a centre reads that voxel alone. So an axis that the transformation leaves
    /// alone is not blurred, and a NaN does not spread along it.
    #[inline(always)]
    pub fn tap(&self, axis: usize, coordinate: f64) -> Tap {
        let side = self.source.layout.size[axis] as f64;
        let place = (coordinate * side - 0.5).clamp(0.0, side - 1.0);
        let nearest = (place + 0.5) as u32;
        let is_alone = self.filter == VoxelFilter::Nearest || (place - f64::from(nearest)).abs() < SNAP;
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
    pub fn fill(&self, voxels: &mut [u8], taps: impl Fn(usize) -> Option<[Tap; 3]>) {
        with_sample!(self.source.layout.scalar, T => self.fill_as::<T>(voxels, &taps));
    }

    fn fill_as<T: VoxelValue>(&self, voxels: &mut [u8], taps: &impl Fn(usize) -> Option<[Tap; 3]>) {
        let (data, channels) = (&self.source.data[..], self.strides[0]);
        for (index, voxel) in voxels.chunks_exact_mut(channels * size_of::<T>()).enumerate() {
            let Some([x, y, z]) = taps(index) else { continue };
            let rows = [y.low + z.low, y.high + z.low, y.low + z.high, y.high + z.high];
            // Not blended, a NaN keeps its bits.
            if self.filter == VoxelFilter::Nearest || x.share + y.share + z.share == 0.0 {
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
    pub fn fill_from(&self, voxels: &mut [u8], positions: &[[f32; 3]]) {
        const RUN: usize = 4096;
        let runs =
            voxels.par_chunks_mut(RUN * self.source.layout.voxel_bytes()).zip(positions.par_chunks(RUN));
        runs.for_each(|(voxels, positions)| {
            self.fill(voxels, |index| self.taps(positions[index].map(f64::from)))
        });
    }
}

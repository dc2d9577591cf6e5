//! The order of an array's axes in a file, and transposing between it and a volume's.

use rayon::prelude::*;

use super::{Scalar, VoxelLayout};
use crate::base::error::{Result, invalid, zeroed};
use crate::base::memory;

/// The most channels that an axis is taken for, where a file does not say which it is.
const LIKELY_CHANNELS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Axis {
    pub size: usize,
    /// Whether it runs through space. Colours, vectors, times and all else are a voxel's channels.
    pub is_spatial: bool,
}

/// A file's axes, from the fastest. The spatial ones are x, y and z.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct StoredAxes(pub Vec<Axis>);

impl StoredAxes {
    /// For a file that does not say which axes are spatial. The channels are the fastest of four axes,
    /// unless it is long and the slowest is shorter. Further axes are the slowest.
    pub fn guess(sizes: &[usize]) -> Self {
        let is_planar = |slowest: usize| sizes[0] > LIKELY_CHANNELS && slowest < sizes[0];
        let first = usize::from(sizes.get(3).is_some_and(|&slowest| !is_planar(slowest)));
        Self::spatial_from(sizes, first)
    }

    /// The three axes from `first` on are spatial.
    pub fn spatial_from(sizes: &[usize], first: usize) -> Self {
        Self(
            (0..)
                .zip(sizes)
                .map(|(at, &size)| Axis { size, is_spatial: (first..first + 3).contains(&at) })
                .collect(),
        )
    }

    /// A volume's own order.
    pub fn of(layout: &VoxelLayout) -> Self {
        let ([x, y, z], has_channels) = (layout.size, layout.channels > 1);
        Self::spatial_from(&[layout.channels, x, y, z][usize::from(!has_channels)..], has_channels.into())
    }

    pub fn sizes(&self) -> Vec<usize> {
        self.0.iter().map(|axis| axis.size).collect()
    }

    /// Fewer than three spatial axes make a volume of one slice.
    pub fn layout(&self, scalar: Scalar) -> Result<VoxelLayout> {
        let sizes = |is_spatial| {
            self.0.iter().filter(move |axis| axis.is_spatial == is_spatial).map(|axis| axis.size)
        };
        let channels = sizes(false).fold(1, usize::saturating_mul);
        match sizes(true).collect::<Vec<_>>()[..] {
            [x, y] => VoxelLayout::new([x, y, 1], channels, scalar),
            [x, y, z] => VoxelLayout::new([x, y, z], channels, scalar),
            ref others => Err(invalid!("a volume takes x, y and z, and this has {} of them", others.len())),
        }
    }

    /// The file's axes in a volume's order: channels first.
    fn order(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.0.len()).collect();
        order.sort_by_key(|&axis| self.0[axis].is_spatial);
        order
    }

    /// Brings a file's values to a volume's order.
    pub fn arrange(&self, values: &mut Vec<u8>) -> Result<()> {
        transpose(values, &self.sizes(), &self.order())
    }

    /// Brings a volume's values to the file's order.
    pub fn restore(&self, values: &mut Vec<u8>) -> Result<()> {
        let order = self.order();
        let sizes: Vec<usize> = order.iter().map(|&axis| self.0[axis].size).collect();
        let mut inverse: Vec<usize> = (0..order.len()).collect();
        inverse.sort_by_key(|&place| order[place]);
        transpose(values, &sizes, &inverse)
    }
}

/// Makes axis `order[k]` of an array its axis `k`. Axes count from the fastest, and the array is not empty.
pub(crate) fn transpose(values: &mut Vec<u8>, sizes: &[usize], order: &[usize]) -> Result<()> {
    let order: Vec<usize> = order.iter().copied().filter(|&axis| sizes[axis] > 1).collect();
    if order.is_sorted() {
        return Ok(());
    }
    memory::check(2 * values.len() as u64, "reordering the array's axes")?;
    let width = values.len() / sizes.iter().product::<usize>();
    let steps: Vec<(usize, usize)> =
        order.iter().map(|&axis| (sizes[axis], width * sizes[..axis].iter().product::<usize>())).collect();
    let (mut result, (length, stride)) = (zeroed::<u8>(values.len(), "the array")?, steps[0]);
    result.par_chunks_exact_mut(length * width).enumerate().for_each(|(number, line)| {
        let advance =
            |(rest, start), &(size, stride): &(usize, usize)| (rest / size, start + rest % size * stride);
        let (_, start) = steps[1..].iter().fold((number, 0), advance);
        for (value, at) in line.chunks_exact_mut(width).zip((start..).step_by(stride)) {
            value.copy_from_slice(&values[at..at + width]);
        }
    });
    *values = result;
    Ok(())
}

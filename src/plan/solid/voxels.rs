//! A volume as ray marching takes it.

use std::array::from_fn;

use rayon::prelude::*;

use crate::base::error::Result;
use crate::geometry::Point;
use crate::scene::Palette;
use crate::volume::{Scalar, ValueRange, Volume, VolumeMetadata, VoxelLayout};

/// The side of the blocks of voxels that rays skip when nothing is there.
pub(crate) const BRICK: usize = 8;

/// The most voxels, at 4 bytes each, that fit the smallest limit on a buffer.
const MAX_VOXELS: usize = 1 << 25;

/// The most voxels a side, which bounds the steps of a ray.
const MAX_SIDE: usize = 2048;

pub(crate) struct RenderVolume {
    /// Four bytes a voxel: sRGB, and a density that passes one half at the surface.
    pub volume: Volume,
    /// Each voxel is drawn as a cube, as labels are.
    pub is_blocky: bool,
}

impl RenderVolume {
    /// Values are solid above `threshold`, and take their colour from `palette`. A volume too large
    /// for one buffer is reduced by a whole factor.
    pub fn new(source: &Volume, threshold: Option<f64>, palette: &Palette) -> Result<Self> {
        let full = source.layout.size;
        let reduced = |factor: usize| full.map(|side| side.div_ceil(factor));
        let fits = |size: [usize; 3]| {
            size.iter().product::<usize>() <= MAX_VOXELS && size.iter().all(|&side| side <= MAX_SIDE)
        };
        let factor = (1..).find(|&factor| fits(reduced(factor))).unwrap_or(1);
        let size = reduced(factor);
        let spacing = Some(from_fn(|axis| source.extent()[axis] / size[axis] as f64));
        if factor == 1 && (source.layout.channels, source.layout.scalar) == (4, Scalar::U8) {
            return Ok(Self { volume: source.clone(), is_blocky: false });
        }
        let mut volume = Volume::zeroed(
            VoxelLayout::new(size, 4, Scalar::U8)?,
            VolumeMetadata { spacing, ..VolumeMetadata::default() },
        )?;

        let range = source.color(0).is_none().then(|| source.spread());
        let table = palette.table().map(|color| color.to_unit());
        let look = |voxel: usize| match range {
            None => source.color(voxel).unwrap_or_default(),
            Some(ValueRange { low, high, threshold: usual }) => {
                let level = threshold.unwrap_or(usual);
                let above = source.value(voxel * source.layout.channels) - level;
                // Colours stop short of the palette's ends, which are often harsh.
                let [r, g, b] = table[(24.0 + 200.0 * (above / (high - level)).clamp(0.0, 1.0)) as usize];
                let density = 0.5 + 0.5 * above / (level - low).min(high - level).max(f64::MIN_POSITIVE);
                [
                    r,
                    g,
                    b,
                    if density.is_nan() {
                        0.0
                    } else {
                        density.clamp(0.0, if above > 0.0 { 1.0 } else { 0.499 })
                    },
                ]
            }
        };
        volume.data.par_chunks_mut(4 * size[0]).enumerate().for_each(|(row, cells)| {
            for (x, cell) in cells.as_chunks_mut::<4>().0.iter_mut().enumerate() {
                let at = [x, row % size[1], row / size[1]];
                let span = |axis: usize| at[axis] * factor..full[axis].min((at[axis] + 1) * factor);
                let (mut sum, mut weight, mut count) = ([0.0; 4], 0.0, 0.0);
                for (z, y) in span(2).flat_map(|z| span(1).map(move |y| (z, y))) {
                    for [r, g, b, density] in span(0).map(|x| look(x + full[0] * (y + full[1] * z))) {
                        let share = density + 1e-6;
                        sum = [sum[0] + share * r, sum[1] + share * g, sum[2] + share * b, sum[3] + density];
                        (weight, count) = (weight + share, count + 1.0);
                    }
                }
                *cell = from_fn(|channel| {
                    (255.0 * sum[channel] / if channel < 3 { weight } else { count } + 0.5) as u8
                });
            }
        });
        Ok(Self { volume, is_blocky: source.notes.palette.is_some() })
    }

    pub fn cells(&self) -> &[[u8; 4]] {
        self.volume.data.as_chunks().0
    }

    /// Bricks along each axis.
    pub fn bricks(&self) -> [usize; 3] {
        self.volume.layout.size.map(|side| side.div_ceil(BRICK))
    }

    /// Points of the grid at the two ends of what is solid in each row. None if nothing is.
    pub fn rim(&self) -> Vec<Point<3>> {
        let [width, height, _] = self.volume.layout.size;
        let ends = |(row, cells): (usize, &[[u8; 4]])| {
            let is_solid = |cell: &[u8; 4]| cell[3] >= 128;
            let (first, last) = (cells.iter().position(is_solid)?, cells.iter().rposition(is_solid)?);
            let (y, z) = (row % height, row / height);
            Some([[first, y, z], [first, y + 1, z + 1], [last + 1, y + 1, z], [last + 1, y, z + 1]])
        };
        let corners = self.cells().chunks_exact(width).enumerate().filter_map(ends).flatten();
        corners.map(|corner| corner.map(|index| index as f64)).collect()
    }
}

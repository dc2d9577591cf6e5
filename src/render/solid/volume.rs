//! Transforming a volume: each voxel of the result reads the source where its address leads.
//!
//! The backend finds those places, a slab at a time, and the host reads the source there. So no
//! buffer bounds a volume's size, and types that shaders lack keep every bit.

use std::array::from_fn;

use rayon::prelude::*;

use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::cpu::solid::gather::{Gatherer, SNAP, Tap, VoxelFilter};
use crate::plan::warp::{Accuracy, Raster, SystemPair, Walk, WarpMethod, WarpOptions, slabs};
use crate::render::engine::Engine;
use crate::render::warp::{Walks, positions};
use crate::volume::Volume;

/// Voxels of a slab: 32 MiB of positions on the device.
const SLAB: usize = 1 << 21;

/// The same where orbits are played again for each slab: as many as fit the smallest limit on a buffer.
const ORBIT_SLAB: usize = 1 << 23;

/// How exactly addresses are followed, in voxels.
const TOLERANCE: f64 = 0.02;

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
    fn walks(
        &self,
        engine: &Engine,
        pairs: &[SystemPair<3>],
        voxels: f64,
        progress: Progress,
    ) -> Result<Walks<3>> {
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
    pairs: &[SystemPair<3>],
    source: &Volume,
    filter: VoxelFilter,
    options: &WarpOptions,
    progress: Progress,
) -> Result<Volume> {
    let gatherer = Gatherer::new(source, filter);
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
    use crate::plan::warp::WarpChain;
    use crate::scene::warp::WarpSettings;
    use crate::volume::{Scalar, VolumeMetadata, VoxelLayout};

    #[test]
    fn the_size_of_the_slabs_changes_nothing() {
        let layout = VoxelLayout::new([13, 11, 7], 2, Scalar::U8).unwrap();
        let data = (0..layout.bytes()).map(|index| (index * 37 % 251) as u8).collect();
        let source = Volume { layout, data, notes: VolumeMetadata::default() };
        let settings = WarpSettings { grid: Some(vec![2; 3]), jitter: Some(0.6), ..WarpSettings::default() };
        let pairs = WarpChain::of(settings.into()).pairs([1.0; 3], [1.0; 3]).unwrap();
        let gatherer = Gatherer::new(&source, VoxelFilter::Trilinear);
        for engine in [Engine::Cpu, Engine::Gpu(crate::gpu::check::gpu())] {
            let walks = gatherer.walks(&engine, &pairs, TOLERANCE, Progress::new(&())).unwrap();
            let warped = |most| gatherer.per_voxel(&walks, most, Progress::new(&())).unwrap();
            let whole = warped(SLAB);
            assert_ne!(whole, source);
            [5, 40, 300].into_iter().for_each(|most| assert_eq!(warped(most), whole));
        }
    }
}

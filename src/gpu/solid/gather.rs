//! Resampling a volume that stays on the device, at the nearest voxel or by trilinear interpolation.

use wgpu::Buffer;

use super::march::ResidentVolume;
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::gpu::warp::{PairOnGpu, Positions};
use crate::gpu::{Gpu, shader};
use crate::plan::warp::slabs;

const SOURCE: &str = shader!("shared/batch", "solid/shared/voxels", "solid/gather");

/// The most voxels of a slab.
pub(super) const SLAB: usize = 1 << 21;

/// Fills the volume from its `original` cells through `pairs`. `positions` has room for one slab.
pub(super) fn gather(
    gpu: &Gpu,
    pairs: &[PairOnGpu],
    original: &Buffer,
    positions: &mut Positions<3>,
    volume: &ResidentVolume,
    progress: Progress,
) -> Result<()> {
    let (slabs, mut first) = (slabs(volume.size.map(|side| side as u32), SLAB), 0);
    for (index, slab) in slabs.iter().enumerate() {
        positions.walk_raster(gpu, pairs, slab, progress.part(index, slabs.len()))?;
        let bindings = [
            ("first_voxel", &gpu.uniform(&(first as u32))?),
            ("positions", &positions.buffer),
            ("voxel_grid", &volume.grid),
            ("cells", original),
            ("gathered", &volume.cells),
        ];
        gpu.for_each(&gpu.kernel(SOURCE, "gather")?, &bindings, slab.count(), Progress::new(&()))?;
        first += slab.count();
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_shader_is_portable() {
        crate::gpu::check::assert_portable(super::SOURCE);
    }
}

//! A point cloud of a 3D attractor, with its colours.

use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::base::random::seed_words;
use crate::gpu::shared::tinted_map3::{map_buffers, start_of};
use crate::gpu::{Gpu, shader};
use crate::plan::solid::cloud::{PointCloud, RUN};

const SOURCE: &str = shader!(
    "shared/batch",
    "shared/opaque",
    "shared/random",
    "shared/projection",
    "shared/tinted_map3",
    "solid/cloud"
);

/// The longest warm-up that fits one invocation on every driver.
const MAX_WARM_UP: u64 = 60_000;

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct CloudUniform {
    start: [f32; 4],
    seed: [u32; 2],
    map_count: u32,
    warm_up: u32,
    run: u32,
    padding: [u32; 3],
}

/// `count` points of the attractor, each with its colour.
pub(crate) fn scatter(gpu: &Gpu, cloud: &PointCloud, seed: u64, count: usize) -> Result<Vec<[f32; 4]>> {
    if cloud.warm_up > MAX_WARM_UP {
        return Err(Error::Limit(
            "these maps contract too slowly to export on the GPU; use ‘backend = cpu’".into(),
        ));
    }
    let parameters = gpu.uniform(&CloudUniform {
        start: start_of(&cloud.system, cloud.start),
        seed: seed_words(seed),
        map_count: cloud.system.maps.len() as u32,
        warm_up: cloud.warm_up as u32,
        run: RUN as u32,
        padding: [0; 3],
    })?;
    let (points, steps) =
        (gpu.zeroed::<[f32; 4]>(count.next_multiple_of(RUN))?, map_buffers(gpu, &cloud.system)?);
    let mut bindings = vec![("parameters", &parameters), ("points", &points)];
    bindings.extend(steps.iter().map(|(name, buffer)| (*name, buffer)));
    gpu.for_each(&gpu.kernel(SOURCE, "scatter")?, &bindings, count.div_ceil(RUN), Progress::new(&()))?;
    gpu.read(&points, count)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::check::{assert_layout, assert_portable};

    #[test]
    fn the_shader_is_portable_and_laid_out_as_the_host_is() {
        assert_portable(SOURCE);
        assert_layout!(SOURCE, CloudUniform { start, seed, map_count, warm_up, run });
    }
}

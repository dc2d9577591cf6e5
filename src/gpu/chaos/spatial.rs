//! The rules for affine maps of space.

use super::WalkerRules;
use crate::base::error::Result;
use crate::geometry::Affine2;
use crate::gpu::shared::projection::ProjectionUniform;
use crate::gpu::shared::tinted_map3::{map_buffers, start_of};
use crate::gpu::{Gpu, shader};
use crate::plan::solid::SpatialAttractor;

const RULES: &str = shader!("shared/projection", "shared/tinted_map3", "chaos/spatial");
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct SpatialUniform {
    projection: ProjectionUniform,
    eye: ProjectionUniform,
    sun: ProjectionUniform,
    to_bins: [[f32; 4]; 2],
    start: [f32; 4],
    fading: f32,
    ambient: f32,
    map_count: u32,
    padding: u32,
}

pub(super) fn rules(
    gpu: &Gpu,
    spatial: &SpatialAttractor,
    to_bins: &Affine2,
    samples: u64,
) -> Result<WalkerRules> {
    let SpatialAttractor { system, eye, sun, .. } = spatial;
    let Affine2 { linear, offset } = Affine2::scale([1.0, -1.0]).then(to_bins);
    let row = |axis: usize| {
        [linear[axis][0], linear[axis][1], offset[axis], 0.0].map(|value| value.clamp(-1e18, 1e18) as f32)
    };
    let rules = SpatialUniform {
        projection: ProjectionUniform::from(&spatial.projection),
        eye: ProjectionUniform::from(&eye.projection),
        sun: ProjectionUniform::from(&sun.projection),
        to_bins: [row(0), row(1)],
        start: start_of(system, spatial.start),
        fading: spatial.fading as f32,
        padding: 0,
        ambient: spatial.ambient as f32,
        map_count: system.maps.len() as u32,
    };
    let mut buffers = map_buffers(gpu, system)?;
    buffers.extend([
        ("rules", gpu.uniform(&rules)?),
        ("depths", gpu.storage(&[&eye.depths[..], &sun.depths].concat())?),
    ]);
    Ok(WalkerRules::independent(gpu, RULES, buffers, samples, spatial.warm_up, None))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::chaos::{INDEPENDENT, SOURCE};
    use crate::gpu::check::assert_layout;

    #[test]
    fn the_shader_is_portable_and_laid_out_as_the_host_is() {
        let source = [SOURCE, INDEPENDENT, RULES].concat();
        let source = crate::gpu::histogram::portable_writer(&source);

        assert_layout!(
            &source,
            SpatialUniform { projection, eye, sun, to_bins, start, fading, ambient, map_count }
        );
    }
}

//! The rules for affine maps of space.

use super::Rules;
use crate::base::error::Result;
use crate::geometry::Affine2;
use crate::gpu::shared::projection::Shot;
use crate::gpu::shared::tinted_map3::{start_of, step_buffers};
pub(crate) use crate::gpu::solid::scatter;
use crate::gpu::{Gpu, shader};
use crate::plan::solid::SpatialAttractor;

const RULES: &str = shader!("shared/projection", "shared/tinted_map3", "chaos/spatial");
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct SpaceRules {
    shot: Shot,
    eye: Shot,
    sun: Shot,
    to_bins: [[f32; 4]; 2],
    start: [f32; 4],
    fading: f32,
    ambient: f32,
    maps: u32,
    padding: u32,
}

pub(super) fn rules(gpu: &Gpu, spatial: &SpatialAttractor, to_bins: &Affine2) -> Result<Rules> {
    let SpatialAttractor { system, eye, sun, .. } = spatial;
    let Affine2 { linear, offset } = Affine2::scale([1.0, -1.0]).then(to_bins);
    let row = |axis: usize| {
        [linear[axis][0], linear[axis][1], offset[axis], 0.0].map(|value| value.clamp(-1e18, 1e18) as f32)
    };
    let rules = SpaceRules {
        shot: Shot::from(&spatial.shot),
        eye: Shot::from(&eye.shot),
        sun: Shot::from(&sun.shot),
        to_bins: [row(0), row(1)],
        start: start_of(system, spatial.start),
        fading: spatial.fading as f32,
        padding: 0,
        ambient: spatial.ambient as f32,
        maps: system.maps.len() as u32,
    };
    let mut buffers = step_buffers(gpu, system)?;
    buffers.extend([
        ("rules", gpu.uniform(&rules)?),
        ("fronts", gpu.storage(&[&eye.fronts[..], &sun.fronts].concat())?),
    ]);
    Ok(Rules { source: RULES.to_owned(), buffers, warm_up: spatial.warm_up })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::chaos::WALK;
    use crate::gpu::check::{assert_layout, assert_portable};

    #[test]
    fn the_shader_is_portable_and_laid_out_as_the_host_is() {
        let source = [WALK, RULES].concat();
        assert_portable(&source);

        assert_layout!(&source, SpaceRules { shot, eye, sun, to_bins, start, fading, ambient, maps });
    }
}

//! The rules for affine maps of space.

use wgpu::Buffer;

use super::Rules;
use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::base::random::seed_words;
use crate::geometry::{Affine2, Point};
use crate::gpu::solid::shot::{Rows, Shot, rows};
use crate::gpu::{Gpu, shader};
use crate::plan::solid::SpatialAttractor;
use crate::plan::solid::cloud::{PointCloud, RUN};
use crate::scene::AffineSystem;
use crate::scene::analysis::AliasTable;

const RULES: &str = shader!("solid/shot", "solid/step", "solid/attractor");
const CLOUD: &str = shader!("batch", "opaque", "random", "solid/shot", "solid/step", "solid/cloud");

/// The longest warm-up that fits one invocation on every driver.
const MAX_WARM_UP: u64 = 60_000;

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct SpaceStep {
    map: Rows,
    keep: f32,
    add: f32,
    padding: [f32; 2],
}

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

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct Scatter {
    start: [f32; 4],
    seed: [u32; 2],
    maps: u32,
    warm_up: u32,
    run: u32,
    padding: [u32; 3],
}

/// The buffers of `solid/step.wgsl`.
fn step_buffers(gpu: &Gpu, system: &AffineSystem<3>) -> Result<Vec<(&'static str, Buffer)>> {
    let steps: Vec<_> = (system.maps.iter().zip(&system.tints))
        .map(|(map, tint)| SpaceStep {
            map: rows(map),
            keep: tint.keep as f32,
            add: tint.add as f32,
            padding: [0.0; 2],
        })
        .collect();
    Ok(vec![
        ("steps", gpu.storage(&steps)?),
        ("columns", gpu.storage(&AliasTable::new(&system.probabilities).columns)?),
    ])
}

fn start_of(system: &AffineSystem<3>, [x, y, z]: Point<3>) -> [f32; 4] {
    [x, y, z, system.mean_color()].map(|value| value as f32)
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

/// `count` points of the attractor, each with its colour.
pub(crate) fn scatter(gpu: &Gpu, cloud: &PointCloud, seed: u64, count: usize) -> Result<Vec<[f32; 4]>> {
    if cloud.warm_up > MAX_WARM_UP {
        return Err(Error::Limit(
            "these maps contract too slowly to export on the GPU; use ‘backend = cpu’".into(),
        ));
    }
    let job = gpu.uniform(&Scatter {
        start: start_of(&cloud.system, cloud.start),
        seed: seed_words(seed),
        maps: cloud.system.maps.len() as u32,
        warm_up: cloud.warm_up as u32,
        run: RUN as u32,
        padding: [0; 3],
    })?;
    let (points, steps) =
        (gpu.zeroed::<[f32; 4]>(count.next_multiple_of(RUN))?, step_buffers(gpu, &cloud.system)?);
    let mut bindings = vec![("job", &job), ("points", &points)];
    bindings.extend(steps.iter().map(|(name, buffer)| (*name, buffer)));
    gpu.for_each(&gpu.kernel(CLOUD, "scatter")?, &bindings, count.div_ceil(RUN), Progress::new(&()))?;
    gpu.read(&points, count)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::chaos::WALK;
    use crate::gpu::check::{assert_layout, assert_portable};

    #[test]
    fn the_shaders_are_portable_and_laid_out_as_the_host_is() {
        let source = [WALK, RULES].concat();
        assert_portable(&source);
        assert_portable(CLOUD);
        assert_layout!(&source, SpaceRules { shot, eye, sun, to_bins, start, fading, ambient, maps });
        assert_layout!(CLOUD, SpaceStep { map, keep, add });
        assert_layout!(CLOUD, Scatter { start, seed, maps, warm_up, run });
    }
}

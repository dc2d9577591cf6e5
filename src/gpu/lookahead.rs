//! The escape time algorithm of Valantinas and Žumbakis.

use wgpu::Buffer;

use super::shared::sweep::{BlockKernel, SweptMethod, items};
use crate::base::error::Result;
use crate::gpu::{Gpu, TintedMap, shader};
use crate::picture::BinWindow;
use crate::plan::lookahead;
use crate::scene::Tint;

const SOURCE: &str = shader!(
    "shared/batch",
    "shared/tinted_map",
    "histogram/mod",
    "shared/opaque",
    "shared/receipt",
    "shared/sweep",
    "lookahead"
);

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct PackedShift {
    inverse: TintedMap,
    fixed_point: [f32; 2],
    log_factor: f32,
    label: f32,
}

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct LookaheadUniform {
    from_bins: TintedMap,
    words: u32,
    words_a_map: u32,
    time: f32,
    is_local: u32,
}

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct OrbitState {
    point: [f32; 2],
    tint: [f32; 2],
    passed: f32,
    label: f32,
}

pub(crate) struct LookaheadKernels {
    buffers: Vec<(&'static str, Buffer)>,
    block_side: u32,
}

impl LookaheadKernels {
    pub fn new(gpu: &Gpu, plan: &lookahead::Lookahead) -> Result<Self> {
        let shift = |(index, shift): (usize, &lookahead::Shift)| PackedShift {
            inverse: TintedMap::new(&shift.inverse, shift.tint),
            fixed_point: shift.fixed_point.map(|value| value as f32),
            log_factor: shift.log_factor as f32,
            label: plan.set_coloring.label(index) as f32,
        };
        let moves: Vec<TintedMap> = plan.moves.iter().map(|word| TintedMap::new(word, Tint::NONE)).collect();
        let lookahead = LookaheadUniform {
            from_bins: TintedMap::new(&plan.from_bins, Tint::NONE),
            words: moves.len() as u32,
            words_a_map: (moves.len() / plan.shifts.len()) as u32,
            time: plan.time as f32,
            is_local: plan.is_local.into(),
        };
        // A sweep takes at least one step, which tries every word.
        let block_side = if moves.len() <= 256 { 512 } else { 128 };
        let buffers = vec![
            ("lookahead", gpu.uniform(&lookahead)?),
            ("shifts", gpu.storage(&plan.shifts.iter().enumerate().map(shift).collect::<Vec<_>>())?),
            ("moves", gpu.storage(&moves)?),
            ("orbits", gpu.zeroed::<OrbitState>(items([block_side; 2]))?),
        ];
        Ok(Self { buffers, block_side })
    }
}

impl SweptMethod for LookaheadKernels {
    fn block_side(&self) -> u32 {
        self.block_side
    }

    fn kernels(&self, gpu: &Gpu, _block: BinWindow) -> Result<Vec<BlockKernel>> {
        Ok(vec![BlockKernel {
            kernel: gpu.kernel(&super::histogram::writer(gpu, SOURCE), "follow")?,
            buffers: self.buffers.clone(),
        }])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::check::assert_layout;
    use crate::gpu::histogram::portable_writer;

    #[test]
    fn the_shader_is_portable_and_laid_out_as_the_host_is() {
        let source = &portable_writer(SOURCE);
        assert_layout!(source, PackedShift { inverse, fixed_point, log_factor, label });
        assert_layout!(source, LookaheadUniform { from_bins, words, words_a_map, time, is_local });
        assert_layout!(source, OrbitState { point, tint, passed, label });
    }
}

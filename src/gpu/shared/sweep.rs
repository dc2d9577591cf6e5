//! Methods with one invocation a bin, whose work has no bound that is known beforehand.

use wgpu::Buffer;

use crate::base::error::Result;
use crate::gpu::histogram::DeviceHistogram;
use crate::gpu::method::Pass;
use crate::gpu::{Gpu, Kernel, Pacer, WORKGROUP};
use crate::picture::{BinWindow, SampleCounts};
use crate::plan::SetColoring;
use crate::plan::escape::{MAX_TRIES, too_much_overlap};

/// The most turns of an invocation's loops in one sweep. Mesa's software driver ends all loops after
/// 65,535, and counts together those of up to 16 invocations that take turns.
const MAX_BUDGET: u32 = 1536;

#[repr(C)]
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
struct SweepUniform {
    origin: [i32; 2],
    size: [u32; 2],
    round: u32,
    budget: u32,
    coloring: u32,
    mean_color: f32,
}

/// A kernel with the buffers of one block.
pub(crate) struct BlockKernel {
    pub kernel: Kernel,
    pub buffers: Vec<(&'static str, Buffer)>,
}

/// What is done to each block.
pub(crate) trait SweptMethod: Send {
    /// Bins along a side of a block.
    fn block_side(&self) -> u32;

    /// The kernels of a block, which run one after the other.
    fn kernels(&self, gpu: &Gpu, block: BinWindow) -> Result<Vec<BlockKernel>>;
}

/// Sweeps each block of a window until every bin has finished.
pub(crate) struct SweepPass<M> {
    gpu: Gpu,
    method: M,
    /// Those yet to begin, the last first.
    blocks: Vec<BinWindow>,
    block_count: usize,
    /// Those of the present block, the last first.
    kernels: Vec<BlockKernel>,
    sweep: SweepUniform,
    uniform: Buffer,
    counters: Buffer,
    /// The budgets of the present kernel's sweeps.
    spent: u64,
    pacer: Pacer,
    counts: SampleCounts,
}

/// Invocations for a block. Each workgroup takes a square of 8 × 8.
pub(crate) fn items(size: [u32; 2]) -> usize {
    size.iter().map(|side| side.next_multiple_of(8) as usize).product()
}

impl<M: SweptMethod> SweepPass<M> {
    pub fn new(gpu: &Gpu, method: M, set_coloring: &SetColoring, window: BinWindow) -> Result<Self> {
        let blocks: Vec<BinWindow> = window.split(method.block_side()).into_iter().rev().collect();
        let sweep = SweepUniform {
            coloring: set_coloring.coloring as u32,
            mean_color: set_coloring.mean_color as f32,
            ..SweepUniform::default()
        };
        Ok(Self {
            gpu: gpu.clone(),
            method,
            block_count: blocks.len(),
            blocks,
            kernels: Vec::new(),
            uniform: gpu.uniform(&sweep)?,
            counters: gpu.zeroed::<u32>(2)?,
            sweep,
            spent: 0,
            pacer: Pacer::new(gpu.tuning.pick(256, MAX_BUDGET), MAX_BUDGET),
            counts: SampleCounts::default(),
        })
    }

    /// Returns whether all bins have finished.
    fn sweep(&mut self, histogram: &DeviceHistogram) -> Result<bool> {
        let Some(current) = self.kernels.last() else { return Ok(true) };
        if self.sweep.round == 0 {
            self.gpu.clear(&self.counters)?;
        }
        // No system resets a software driver, and each sweep costs it a visit to every bin.
        self.sweep.budget = self.gpu.tuning.pick(self.pacer.size().max(32), MAX_BUDGET);
        self.gpu.write(&self.uniform, &[self.sweep])?;
        let mut bindings = vec![("sweep", &self.uniform), ("counts", &self.counters)];
        bindings.extend(histogram.bindings());
        bindings.extend(current.buffers.iter().map(|(name, buffer)| (*name, buffer)));
        let counters: Vec<u32> = self.pacer.time(|| {
            self.gpu.dispatch(&current.kernel, &bindings, [items(self.sweep.size) as u32 / WORKGROUP, 1])?;
            self.gpu.read(&self.counters, 2)
        })?;
        (self.sweep.round, self.spent) = (self.sweep.round + 1, self.spent + u64::from(self.sweep.budget));
        if counters[0] != self.sweep.size[0] * self.sweep.size[1] {
            return if self.spent > MAX_TRIES { Err(too_much_overlap()) } else { Ok(false) };
        }
        self.counts.plotted += u64::from(counters[1]);
        Ok(true)
    }
}

impl<M: SweptMethod> Pass for SweepPass<M> {
    fn advance(&mut self, histogram: &DeviceHistogram) -> Result<f64> {
        if self.kernels.is_empty()
            && let Some(block) = self.blocks.pop()
        {
            (self.sweep.origin, self.sweep.size) = (block.origin, block.size);
            self.kernels = self.method.kernels(&self.gpu, block)?;
            self.kernels.reverse();
        }
        if self.sweep(histogram)? {
            self.kernels.pop();
            (self.sweep.round, self.spent) = (0, 0);
        }
        let left = self.blocks.len() + usize::from(!self.kernels.is_empty());
        Ok((self.block_count - left) as f64 / self.block_count as f64)
    }

    fn counts(&self) -> SampleCounts {
        self.counts
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::check::assert_layout;
    use crate::gpu::shader;

    #[test]
    fn the_uniform_is_laid_out_as_the_host_is() {
        let source = shader!("histogram/mod", "shared/sweep");
        assert_layout!(source, SweepUniform { origin, size, round, budget, coloring, mean_color });
    }
}

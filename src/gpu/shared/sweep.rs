//! Methods with one invocation a bin, whose work has no bound that is known beforehand.

use wgpu::Buffer;

use crate::base::error::Result;
use crate::gpu::histogram::DeviceHistogram;
use crate::gpu::method::Pass;
use crate::gpu::{Counters, Gpu, Kernel, WORKGROUP};
use crate::picture::{BinWindow, SampleCounts};
use crate::plan::SetColoring;
use crate::plan::escape::{MAX_TRIES, too_much_overlap};

/// The most turns of an invocation's loops in one sweep. Mesa's software driver ends all loops after
/// 65,535, and counts together those of up to 16 invocations that take turns.
const MAX_BUDGET: u32 = 1536;

/// The turns that a bin of a rough picture gets. Few bins need more, and those stay empty.
const ROUGH_BUDGET: u64 = 4 * MAX_BUDGET as u64;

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

/// Sweeps each block of a window until every bin has finished. A sweep that comes after that does nothing,
/// so the next one can be submitted before the last has been heard from.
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
    /// The counters of the present kernel's sweeps, and their budgets.
    counters: Counters,
    spent: u64,
    /// The counters of the kernels before it.
    earlier: Vec<Counters>,
    is_rough: bool,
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
            counters: Counters::default(),
            sweep,
            spent: 0,
            earlier: Vec::new(),
            is_rough: false,
        })
    }

    /// Whether the present kernel needs no more sweeps.
    fn has_finished(&self) -> bool {
        let ([finished], [width, height]) = (self.counters.sums(), self.sweep.size);
        finished == u64::from(width * height) || (self.is_rough && self.spent >= ROUGH_BUDGET)
    }

    fn sweep(&mut self, histogram: &DeviceHistogram) -> Result<()> {
        let Some(current) = self.kernels.last() else { return Ok(()) };
        if self.spent > MAX_TRIES {
            return Err(too_much_overlap());
        }
        let workgroups = items(self.sweep.size) as u32 / WORKGROUP;
        let portion = current.kernel.portion(workgroups, 256, MAX_BUDGET);
        // No system resets a software driver, and each sweep costs it a visit to every bin.
        self.sweep.budget = self.gpu.tuning.pick(portion.size().max(32), MAX_BUDGET);
        self.gpu.write(&self.uniform, &[self.sweep])?;
        let mut bindings = vec![("sweep", &self.uniform)];
        bindings.extend(histogram.bindings());
        bindings.extend(current.buffers.iter().map(|(name, buffer)| (*name, buffer)));
        // Only in a block's first sweep are all bins at work, so the speed of later ones says nothing of it.
        let portion = portion.with_size(self.sweep.budget);
        let portion = if self.sweep.round == 0 { portion } else { portion.unmeasured() };
        self.gpu.dispatch_paced(&current.kernel, &bindings, workgroups, portion, &self.counters)?;
        (self.sweep.round, self.spent) = (self.sweep.round + 1, self.spent + u64::from(self.sweep.budget));
        Ok(())
    }
}

impl<M: SweptMethod> Pass for SweepPass<M> {
    fn advance(&mut self, histogram: &DeviceHistogram) -> Result<f64> {
        if !self.kernels.is_empty() && self.has_finished() {
            self.kernels.pop();
            self.earlier.push(std::mem::take(&mut self.counters));
            (self.sweep.round, self.spent) = (0, 0);
        }
        if self.kernels.is_empty()
            && let Some(block) = self.blocks.pop()
        {
            (self.sweep.origin, self.sweep.size) = (block.origin, block.size);
            self.kernels = self.method.kernels(&self.gpu, block)?;
            self.kernels.reverse();
        }
        self.sweep(histogram)?;
        let left = self.blocks.len() + usize::from(!self.kernels.is_empty());
        Ok((self.block_count - left) as f64 / self.block_count as f64)
    }

    fn is_ready(&self) -> bool {
        // One sweep ahead keeps a GPU busy. A software driver has no time to spare for one that is in vain.
        let ahead = if self.spent > MAX_TRIES { 0 } else { self.gpu.tuning.pick(1, 0) };
        self.is_rough || self.has_finished() || self.counters.pending() <= ahead
    }

    #[cfg(feature = "viewer")]
    fn make_rough(&mut self) {
        self.is_rough = true;
    }

    fn counts(&self) -> Result<SampleCounts> {
        let plotted = self.earlier.iter().map(|counters| counters.sums::<2>()[1]).sum();
        Ok(SampleCounts { plotted, ..SampleCounts::default() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::check::assert_layout;
    use crate::gpu::shader;

    #[test]
    fn the_uniform_is_laid_out_as_the_host_is() {
        let source = shader!(
            "histogram/mod",
            "histogram/packed",
            "histogram/packed32",
            "shared/receipt",
            "shared/sweep"
        );
        assert_layout!(source, SweepUniform { origin, size, round, budget, coloring, mean_color });
    }
}

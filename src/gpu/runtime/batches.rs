//! Running a kernel once for each of many items, in batches that each make a short submission.

use wgpu::Buffer;

use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::gpu::{Bindings, Counters, Gpu, Kernel};

/// Invocations in a workgroup of every kernel that runs in batches.
pub(crate) const WORKGROUP: u32 = 64;

/// The run of items that one dispatch covers.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
pub(super) struct BatchUniform {
    pub first: u32,
    pub count: u32,
}

/// The items that a kernel has yet to be given. It includes `shared/batch.wgsl`, which gives each
/// invocation its item.
pub(crate) struct Batches {
    kernel: Kernel,
    uniform: Buffer,
    next: u32,
    count: u32,
    /// Workgroups in the kernel's first batch ever, and at most.
    pub first_workgroups: u32,
    pub most_workgroups: u32,
    pub counters: Counters,
}

impl Batches {
    pub fn new(gpu: &Gpu, kernel: &Kernel, count: usize) -> Result<Self> {
        let count = u32::try_from(count).map_err(|_| {
            Error::Limit(format!("{count} items are too many for one pass; try a smaller size"))
        })?;
        // Neighbouring batches can differ much in cost, so the largest stays modest.
        let (first_workgroups, most_workgroups) = gpu.tuning.pick((2048, 32_768), (1024, 8192));
        let uniform = gpu.uniform(&BatchUniform { first: 0, count: 0 })?;
        let (kernel, counters) = (kernel.clone(), Counters::default());
        Ok(Self { kernel, uniform, next: 0, count, first_workgroups, most_workgroups, counters })
    }

    /// The share of the items that has been submitted. It is exactly 1 at the end.
    pub fn done(&self) -> f64 {
        if self.next == self.count { 1.0 } else { f64::from(self.next) / f64::from(self.count) }
    }

    /// Submits the next batch, without waiting.
    pub fn submit(&mut self, gpu: &Gpu, bindings: &Bindings) -> Result<()> {
        let portion = self.kernel.portion(1, self.first_workgroups, self.most_workgroups);
        let items = (self.count - self.next).min(portion.size() * WORKGROUP);
        gpu.write(&self.uniform, &[BatchUniform { first: self.next, count: items }])?;
        let (bindings, workgroups) =
            ([bindings, &[("batch", &self.uniform)]].concat(), items.div_ceil(WORKGROUP));
        gpu.dispatch_paced(
            &self.kernel,
            &bindings,
            workgroups,
            portion.with_size(workgroups),
            &self.counters,
        )?;
        self.next += items;
        Ok(())
    }

    /// Submits all that are left, each as the queue has room. The last may still be running afterwards.
    pub fn submit_all(&mut self, gpu: &Gpu, bindings: &Bindings, progress: Progress) -> Result<()> {
        while self.next < self.count {
            gpu.make_room()?;
            self.submit(gpu, bindings)?;
            progress.report(self.done())?;
        }
        Ok(())
    }
}

impl Gpu {
    /// Submits one invocation for each of `count` items, as [`Batches::submit_all`] does.
    pub fn for_each(
        &self,
        kernel: &Kernel,
        bindings: &Bindings,
        count: usize,
        progress: Progress,
    ) -> Result<()> {
        Batches::new(self, kernel, count)?.submit_all(self, bindings, progress)
    }
}

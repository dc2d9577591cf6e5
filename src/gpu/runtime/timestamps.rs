//! Timing dispatches with timestamp queries, by the device's own clock.

use std::time::Duration;

use wgpu::BufferUsages;

use crate::base::error::Result;
use crate::base::timing::{self, Phase};
use crate::gpu::Gpu;

/// Timestamps for the start and the end of one pass.
pub(super) struct TimestampQuery(wgpu::QuerySet);

impl TimestampQuery {
    /// The features to open a device with.
    pub fn features(adapter: &wgpu::Adapter) -> wgpu::Features {
        if timing::is_on() {
            adapter.features() & wgpu::Features::TIMESTAMP_QUERY
        } else {
            wgpu::Features::empty()
        }
    }

    /// `None` unless timings were asked for, and the device has timestamps.
    pub fn new(gpu: &Gpu) -> Result<Option<Self>> {
        if !timing::is_on() || !gpu.device.features().contains(wgpu::Features::TIMESTAMP_QUERY) {
            return Ok(None);
        }
        let descriptor = wgpu::QuerySetDescriptor { label: None, ty: wgpu::QueryType::Timestamp, count: 2 };
        gpu.guard(|| Some(Self(gpu.device.create_query_set(&descriptor))))
    }

    pub fn writes(&self) -> wgpu::ComputePassTimestampWrites<'_> {
        wgpu::ComputePassTimestampWrites {
            query_set: &self.0,
            beginning_of_pass_write_index: Some(0),
            end_of_pass_write_index: Some(1),
        }
    }

    /// Waits for the pass, and adds its time to the account.
    pub fn stop(self, gpu: &Gpu) -> Result<()> {
        gpu.wait()?;
        let resolved = gpu.buffer(16, BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC)?;
        gpu.submit(|encoder| encoder.resolve_query_set(&self.0, 0..2, &resolved, 0))?;
        let ticks: Vec<u64> = gpu.read(&resolved, 2)?;
        let nanoseconds =
            ticks[1].saturating_sub(ticks[0]) as f64 * f64::from(gpu.queue.get_timestamp_period());
        timing::add(Phase::Device, Duration::from_nanos(nanoseconds as u64));
        Ok(())
    }
}

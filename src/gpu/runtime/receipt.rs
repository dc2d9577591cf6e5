//! What every submission brings back: proof that the device did its work, its counters and its time.
//!
//! A device can drop work and report success. So an upload puts a serial number into a small buffer, the
//! kernel's invocations sign there as they end, and the submission's last command copies it out. Without
//! the serial number, the uploads or the transfers were lost; with too few signatures, a pass was.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use wgpu::{Buffer, BufferUsages};

use super::lock;
use super::readback::Mapping;
use crate::base::error::Result;
use crate::base::timing::{self, Phase};
use crate::gpu::Gpu;

/// The layout of `shared/receipt.wgsl`: rows of counters, signatures, and in the first a serial number.
type Rows = [[u32; 16]; 16];
const COUNTERS: usize = 14;
const SIGNATURES: usize = 14;
const SERIAL: usize = 15;
const BINDING: u32 = 63;

/// Two timestamps follow the rows.
const ROWS_BYTES: u64 = size_of::<Rows>() as u64;
const BYTES: u64 = ROWS_BYTES + 16;

/// The sums of what some dispatches gave to `add_to_counter`. They arrive as [`Gpu::poll`] finds the
/// dispatches done, and cost no submission and no wait. Clones share them.
#[derive(Clone, Default)]
pub(crate) struct Counters(Arc<Mutex<Sums>>);

#[derive(Default)]
struct Sums {
    values: [u64; COUNTERS],
    pending: usize,
}

impl Counters {
    /// The first `N` counters, over the dispatches that are known to be done.
    pub fn sums<const N: usize>(&self) -> [u64; N] {
        let sums = lock(&self.0);
        std::array::from_fn(|counter| sums.values[counter])
    }

    /// How many dispatches are yet to be heard from.
    pub fn pending(&self) -> usize {
        lock(&self.0).pending
    }

    pub(super) fn expect(&self) {
        lock(&self.0).pending += 1;
    }

    pub(super) fn add(&self, values: [u64; COUNTERS]) {
        let mut sums = lock(&self.0);
        sums.values.iter_mut().zip(values).for_each(|(sum, value)| *sum += value);
        sums.pending -= 1;
    }
}

/// The buffers of one submission's receipt. They are used again.
pub(super) struct Receipt {
    buffer: Buffer,
    staging: Buffer,
    /// If timings were asked for, and the device has timestamps.
    timestamps: Option<wgpu::QuerySet>,
}

/// What a receipt said.
pub(super) struct Entries {
    pub serial: u32,
    pub signatures: u64,
    pub counters: [u64; COUNTERS],
}

impl Receipt {
    /// The features to open a device with.
    pub fn features(adapter: &wgpu::Adapter) -> wgpu::Features {
        if timing::is_on() {
            adapter.features() & wgpu::Features::TIMESTAMP_QUERY
        } else {
            wgpu::Features::empty()
        }
    }

    pub fn new(gpu: &Gpu) -> Result<Self> {
        let is_timed = timing::is_on() && gpu.device.features().contains(wgpu::Features::TIMESTAMP_QUERY);
        let queries = wgpu::QuerySetDescriptor { label: None, ty: wgpu::QueryType::Timestamp, count: 2 };
        let usage = BufferUsages::STORAGE | BufferUsages::COPY_SRC | BufferUsages::COPY_DST;
        Ok(Self {
            buffer: gpu.buffer(BYTES, usage | BufferUsages::QUERY_RESOLVE)?,
            staging: gpu.buffer(BYTES, BufferUsages::MAP_READ | BufferUsages::COPY_DST)?,
            timestamps: gpu.guard(|| is_timed.then(|| gpu.device.create_query_set(&queries)))?,
        })
    }

    pub fn binding(&self) -> wgpu::BindGroupEntry<'_> {
        wgpu::BindGroupEntry { binding: BINDING, resource: self.buffer.as_entire_binding() }
    }

    /// Blanks it and numbers it, after all other uploads of the submission.
    pub fn issue(&self, queue: &wgpu::Queue, serial: u32) {
        let mut words = [0; BYTES as usize / 4];
        words[SERIAL] = serial;
        queue.write_buffer(&self.buffer, 0, bytemuck::cast_slice(&words));
    }

    pub fn timestamp_writes(&self) -> Option<wgpu::ComputePassTimestampWrites<'_>> {
        self.timestamps.as_ref().map(|query_set| wgpu::ComputePassTimestampWrites {
            query_set,
            beginning_of_pass_write_index: Some(0),
            end_of_pass_write_index: Some(1),
        })
    }

    /// Follows a pass that had the [`Self::timestamp_writes`].
    pub fn resolve_timestamps(&self, encoder: &mut wgpu::CommandEncoder) {
        if let Some(timestamps) = &self.timestamps {
            encoder.resolve_query_set(timestamps, 0..2, &self.buffer, ROWS_BYTES);
        }
    }

    /// Records a submission's last command.
    pub fn copy_out(&self, encoder: &mut wgpu::CommandEncoder) {
        encoder.copy_buffer_to_buffer(&self.buffer, 0, &self.staging, 0, BYTES);
    }

    /// Asks for it, once it is submitted.
    pub fn map(&self) -> Mapping {
        Mapping::request(&self.staging)
    }

    /// Reads it once it is mapped, and adds its time to the account.
    pub fn read(&self, gpu: &Gpu, mapping: &Mapping) -> Result<Entries> {
        let (rows, [start, end]): (Rows, [u64; 2]) = mapping.read(gpu, &self.staging, |bytes| {
            let (rows, ticks) = bytes.split_at(ROWS_BYTES as usize);
            (bytemuck::pod_read_unaligned(rows), bytemuck::pod_read_unaligned(ticks))
        })?;
        if 0 < start && start < end {
            let nanoseconds = (end - start) as f64 * f64::from(gpu.queue.get_timestamp_period());
            timing::add(Phase::Device, Duration::from_nanos(nanoseconds as u64));
        }
        let sum = |column: usize| rows.iter().map(|row| u64::from(row[column])).sum();
        Ok(Entries {
            serial: rows[0][SERIAL],
            signatures: sum(SIGNATURES),
            counters: std::array::from_fn(sum),
        })
    }
}

//! Uploading and reading back.

use bytemuck::Pod;
use wgpu::{Buffer, BufferUsages};

use crate::base::error::{Error, Result, zeroed};
use crate::base::timing::{self, Phase};
use crate::gpu::Gpu;

impl Gpu {
    /// The most bytes that one storage binding can hold.
    pub fn binding_limit(&self) -> u64 {
        let limits = self.device.limits();
        // Shaders compute byte offsets in 32 bits.
        limits.max_storage_buffer_binding_size.min(limits.max_buffer_size).min(1 << 31)
    }

    pub(super) fn buffer(&self, bytes: u64, usage: BufferUsages) -> Result<Buffer> {
        if bytes > self.binding_limit() {
            return Err(Error::Limit(format!(
                "this job needs a buffer of {} MiB and the GPU allows {} MiB; try a smaller size, or ‘backend = cpu’",
                bytes.div_ceil(1 << 20),
                self.binding_limit() >> 20
            )));
        }
        // A binding must hold at least one element, even when it is never read.
        let size = bytes.max(256).next_multiple_of(4);
        let descriptor = wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false };
        self.guard(|| self.device.create_buffer(&descriptor))
    }

    /// A storage buffer of `length` zeroed elements. Short ones are padded, so shaders take
    /// lengths from their parameters and never from `arrayLength`.
    pub fn zeroed<T: Pod>(&self, length: usize) -> Result<Buffer> {
        let usage = BufferUsages::STORAGE | BufferUsages::COPY_SRC | BufferUsages::COPY_DST;
        self.buffer(length as u64 * size_of::<T>() as u64, usage)
    }

    /// A storage buffer that holds `values`.
    pub fn storage<T: Pod>(&self, values: &[T]) -> Result<Buffer> {
        let buffer = self.zeroed::<T>(values.len())?;
        self.write(&buffer, values)?;
        Ok(buffer)
    }

    /// A uniform buffer that holds `value`.
    pub fn uniform<T: Pod>(&self, value: &T) -> Result<Buffer> {
        let buffer = self.buffer(size_of::<T>() as u64, BufferUsages::UNIFORM | BufferUsages::COPY_DST)?;
        self.write(&buffer, std::slice::from_ref(value))?;
        Ok(buffer)
    }

    /// Overwrites the start of a buffer, before the next dispatch.
    pub fn write<T: Pod>(&self, buffer: &Buffer, values: &[T]) -> Result<()> {
        let bytes: &[u8] = bytemuck::cast_slice(values);
        let (words, rest) = bytes.split_at(bytes.len() / 4 * 4);
        self.guard(|| {
            self.queue.write_buffer(buffer, 0, words);
            if !rest.is_empty() {
                let mut last = [0; 4];
                last[..rest.len()].copy_from_slice(rest);
                self.queue.write_buffer(buffer, words.len() as u64, &last);
            }
        })
    }

    /// Records commands and submits them, without waiting.
    pub fn submit(&self, record: impl FnOnce(&mut wgpu::CommandEncoder)) -> Result<()> {
        self.guard(|| {
            let mut encoder = self.device.create_command_encoder(&Default::default());
            record(&mut encoder);
            self.queue.submit([encoder.finish()]);
        })
    }

    pub fn clear(&self, buffer: &Buffer) -> Result<()> {
        self.submit(|encoder| encoder.clear_buffer(buffer, 0, None))
    }

    /// The first `length` elements of a storage buffer, once all submitted work is done.
    pub fn read<T: Pod>(&self, buffer: &Buffer, length: usize) -> Result<Vec<T>> {
        let mut values = zeroed(length, "the GPU's results")?;
        self.read_into(buffer, &mut values)?;
        Ok(values)
    }

    /// Fills `values` from the start of a storage buffer, through a small staging buffer.
    pub fn read_into<T: Pod>(&self, buffer: &Buffer, values: &mut [T]) -> Result<()> {
        let _span = timing::span(Phase::Readback);
        const STAGING_BYTES: usize = 8 << 20;
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(values);
        let usage = BufferUsages::MAP_READ | BufferUsages::COPY_DST;
        let staging = self.buffer(bytes.len().min(STAGING_BYTES) as u64, usage)?;
        for (index, part) in bytes.chunks_mut(STAGING_BYTES).enumerate() {
            let (start, length) = ((index * STAGING_BYTES) as u64, part.len().next_multiple_of(4) as u64);
            self.submit(|encoder| encoder.copy_buffer_to_buffer(buffer, start, &staging, 0, length))?;
            let (sender, mapped) = std::sync::mpsc::channel();
            self.guard(|| {
                staging.map_async(wgpu::MapMode::Read, .., move |result| drop(sender.send(result)))
            })?;
            self.wait()?;
            let unreadable = || self.failure("its results could not be read");
            mapped.recv().ok().and_then(Result::ok).ok_or_else(unreadable)?;
            let view = staging.get_mapped_range(..).map_err(|_| unreadable())?;
            part.copy_from_slice(&view[..part.len()]);
            drop(view);
            self.guard(|| staging.unmap())?;
        }
        Ok(())
    }
}

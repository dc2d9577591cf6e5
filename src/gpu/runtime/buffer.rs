//! Making buffers and uploading to them.

use bytemuck::Pod;
use wgpu::{Buffer, BufferUsages};

use crate::base::error::{Error, Result};
use crate::base::memory;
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
        memory::check_on_device(bytes)?;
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

    pub fn clear(&self, buffer: &Buffer) -> Result<()> {
        self.submit(|encoder| encoder.clear_buffer(buffer, 0, None))
    }
}

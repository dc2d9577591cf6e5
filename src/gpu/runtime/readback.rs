//! Reading buffers back: a copy is requested, and collected later.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use bytemuck::Pod;
use wgpu::{Buffer, BufferUsages};

use super::stream::Ticket;
use crate::base::error::{Result, zeroed};
use crate::base::timing::{self, Phase};
use crate::gpu::Gpu;

/// A long buffer is read in bands of this size: the device copies one while the host takes another.
const BAND_BYTES: usize = 4 << 20;

/// A request to map a buffer for reading. It holds when that was answered, and whether it was granted.
#[derive(Clone, Default)]
pub(super) struct Mapping(Arc<OnceLock<(Instant, bool)>>);

/// Answers a [`Mapping`] when wgpu calls back, or at the latest when wgpu drops the callback.
///
/// Configuring a surface maps the buffers that are ready, and if it then fails it drops their callbacks
/// uncalled. Such a request counts as granted: reading the buffer fails if it was not.
struct Answerer(Mapping);

impl Answerer {
    fn answer(&self, is_granted: bool) {
        self.0.0.get_or_init(|| (Instant::now(), is_granted));
    }
}

impl Drop for Answerer {
    fn drop(&mut self) {
        self.answer(true);
    }
}

impl Mapping {
    pub fn request(staging: &Buffer) -> Self {
        let mapping = Self::default();
        let answerer = Answerer(mapping.clone());
        staging.map_async(wgpu::MapMode::Read, .., move |result| answerer.answer(result.is_ok()));
        mapping
    }

    pub fn answered(&self) -> Option<Instant> {
        self.0.get().map(|&(when, _)| when)
    }

    /// For a buffer whose submission is done. Another thread's poll may still be delivering the answer.
    pub fn await_answer(&self) {
        self.0.wait();
    }

    /// Shows `read` the mapped bytes, and unmaps them.
    pub fn read<T>(&self, gpu: &Gpu, staging: &Buffer, read: impl FnOnce(&[u8]) -> T) -> Result<T> {
        let view = self.0.get().filter(|(_, is_granted)| *is_granted).map(|_| staging.get_mapped_range(..));
        let value = match view {
            Some(Ok(bytes)) => read(&bytes),
            _ => return Err(gpu.failure("its results could not be read")),
        };
        gpu.guard(|| staging.unmap()).map(|()| value)
    }
}

/// Bytes of a buffer on their way to the host.
struct Readback {
    staging: Buffer,
    mapping: Mapping,
    ticket: Ticket,
}

impl Readback {
    /// Submits the copy, which sees all earlier work. It does not wait.
    fn request(gpu: &Gpu, buffer: &Buffer, bytes: Range<usize>) -> Result<Self> {
        let (start, length) = (bytes.start as u64, bytes.len().next_multiple_of(4) as u64);
        let staging = gpu.buffer(length, BufferUsages::MAP_READ | BufferUsages::COPY_DST)?;
        let ticket =
            gpu.transfer(|encoder| encoder.copy_buffer_to_buffer(buffer, start, &staging, 0, length))?;
        Ok(Self { mapping: gpu.guard(|| Mapping::request(&staging))?, staging, ticket })
    }

    /// Fills `bytes` if they have arrived, and the copy and all work before it proved to be done.
    fn collect(&self, gpu: &Gpu, bytes: &mut [u8]) -> Result<bool> {
        let has_arrived = gpu.is_done(self.ticket)? && self.mapping.answered().is_some();
        if has_arrived {
            let _span = timing::span(Phase::Readback);
            self.mapping.read(gpu, &self.staging, |staged| bytes.copy_from_slice(&staged[..bytes.len()]))?;
        }
        Ok(has_arrived)
    }
}

impl Gpu {
    /// The first `length` elements of a storage buffer, once all submitted work is done. It blocks.
    pub fn read<T: Pod>(&self, buffer: &Buffer, length: usize) -> Result<Vec<T>> {
        let mut values = zeroed(length, "the GPU's results")?;
        self.read_into(buffer, &mut values)?;
        Ok(values)
    }

    /// Fills `values` from the start of a storage buffer. It blocks.
    pub fn read_into<T: Pod>(&self, buffer: &Buffer, values: &mut [T]) -> Result<()> {
        // Short work is read in one go, so that it costs one wait.
        let most_in_flight = if self.waits_for_room { 3 } else { usize::MAX };
        let mut bands = bytemuck::cast_slice_mut::<T, u8>(values).chunks_mut(BAND_BYTES).enumerate();
        let mut requested = VecDeque::new();
        loop {
            for (index, band) in bands.by_ref().take(most_in_flight - requested.len()) {
                let start = index * BAND_BYTES;
                requested.push_back((Readback::request(self, buffer, start..start + band.len())?, band));
            }
            let Some((readback, band)) = requested.pop_front() else { return Ok(()) };
            while !readback.collect(self, band)? {
                self.wait_for(if self.waits_for_room { readback.ticket } else { self.last_ticket() })?;
                readback.mapping.await_answer();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_callback_that_is_dropped_answers_too_but_overrules_no_refusal() {
        let is_granted = |mapping: &Mapping| mapping.0.get().map(|&(_, is_granted)| is_granted);
        let [dropped, refused] = [(); 2].map(|()| Mapping::default());
        let answerers = [Answerer(dropped.clone()), Answerer(refused.clone())];
        answerers[1].answer(false);
        assert_eq!(is_granted(&dropped), None);
        drop(answerers);
        assert_eq!([&dropped, &refused].map(is_granted), [Some(true), Some(false)]);
    }
}

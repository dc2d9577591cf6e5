//! What runs any pass: the device, its buffers, compiled kernels, and the pacing of submissions.

mod buffer;
#[cfg(test)]
pub(crate) mod check;
pub(super) mod device;
mod dump;
pub(super) mod kernel;
pub(super) mod pacer;
mod timestamps;
pub(super) mod tuning;

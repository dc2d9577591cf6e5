//! What every layer uses: errors, progress, timing, random numbers and hashing. No I/O.

pub(crate) mod canonical;
pub(crate) mod error;
pub(crate) mod memory;
pub(crate) mod progress;
pub(crate) mod random;
pub(crate) mod setting;
#[cfg(test)]
pub(crate) mod testing;
pub(crate) mod timing;
pub(crate) mod words;

//! The histogram in the host's memory.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::BinWindow;
use crate::base::error::{Result, zeroed};

/// Sums of red, green, blue and weight for each bin of a window, row by row.
/// Whole numbers add up alike in any order, so no picture depends on threads or batches.
pub(crate) struct HostHistogram {
    pub window: BinWindow,
    bins: Vec<[AtomicU64; 4]>,
}

impl HostHistogram {
    pub fn new(window: BinWindow) -> Result<Self> {
        Ok(Self { window, bins: zeroed(window.bins(), "the histogram")? })
    }

    #[inline]
    pub fn get(&self, bin: usize) -> [u64; 4] {
        self.bins[bin].each_ref().map(|sum| sum.load(Relaxed))
    }

    /// Adds to a bin that other threads may be adding to.
    #[inline]
    pub fn add(&self, bin: usize, sums: [u64; 4]) {
        for (total, sum) in self.bins[bin].iter().zip(sums) {
            total.fetch_add(sum, Relaxed);
        }
    }

    /// Adds to a bin that no other thread is adding to, which is far quicker.
    #[inline]
    pub fn add_alone(&self, bin: usize, sums: [u64; 4]) {
        for (total, sum) in self.bins[bin].iter().zip(sums) {
            total.store(total.load(Relaxed) + sum, Relaxed);
        }
    }
}

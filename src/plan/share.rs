//! Cutting a picture's samples into parts.

use std::ops::Range;

/// One of `count` parts of a picture's samples. The parts' histograms add up to exactly the whole's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Share {
    /// From 0.
    pub index: u32,
    pub count: u32,
}

impl Share {
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    /// This part of `total` units of work.
    pub fn of(self, total: u64) -> Range<u64> {
        let edge = |index: u32| (u128::from(total) * u128::from(index) / u128::from(self.count)) as u64;
        edge(self.index)..edge(self.index + 1)
    }
}

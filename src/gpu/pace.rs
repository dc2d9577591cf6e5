//! Sizing submissions so that each is short.

use std::time::{Duration, Instant};

/// Windows resets a GPU that is busy for 2 s, and Metal can end work after a few hundred ms.
const TARGET: Duration = Duration::from_millis(30);

/// Steers an amount of work towards what takes [`TARGET`]. Results must not depend on the amount.
#[derive(Clone, Debug)]
pub(crate) struct Pacer {
    size: u32,
    largest: u32,
}

impl Pacer {
    pub fn new(initial: u32, largest: u32) -> Self {
        Self { size: initial.min(largest), largest }
    }

    /// How much to submit next; at least 1.
    pub fn size(&self) -> u32 {
        self.size
    }

    /// Runs work of the present size, and learns from how long it took.
    pub fn time<T>(&mut self, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let value = work();
        let factor = TARGET.div_duration_f64(start.elapsed()).clamp(0.25, 2.0);
        self.size = ((f64::from(self.size) * factor).round() as u32).clamp(1, self.largest);
        value
    }
}

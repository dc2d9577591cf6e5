//! Sizing submissions so that each is short, and none trips the system's watchdog (TDR on Windows).

use std::time::{Duration, Instant};

/// Windows resets a GPU that is busy for 2 s, and Metal can end work after a few hundred ms.
const TARGET: Duration = Duration::from_millis(30);

/// The most time for work in a submission, beside its overhead. If the least work takes twice this, it
/// may really be work, and no more is risked.
const LONGEST: Duration = Duration::from_millis(200);

/// Steers an amount of work towards what takes [`TARGET`]. Results must not depend on the amount.
#[derive(Clone, Debug)]
pub(crate) struct Pacer {
    size: u32,
    largest: u32,
    /// What the least work was seen to take, as on a busy device. Less work would not shorten that,
    /// and would only make a job crawl.
    overhead: Duration,
}

impl Pacer {
    pub fn new(initial: u32, largest: u32) -> Self {
        Self { size: initial.min(largest), largest, overhead: Duration::ZERO }
    }

    /// How much to submit next; at least 1.
    pub fn size(&self) -> u32 {
        self.size
    }

    /// Runs work of the present size, and learns from how long it took.
    pub fn time<T>(&mut self, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let value = work();
        self.learn(start.elapsed());
        value
    }

    fn learn(&mut self, elapsed: Duration) {
        // The estimate fades, so that a cost that has gone is forgotten, and one that stays is seen again.
        self.overhead = if self.size == 1 { elapsed } else { self.overhead.min(elapsed).mul_f64(0.99) };
        let target = self.overhead + (2 * self.overhead).clamp(TARGET, LONGEST);
        let size = f64::from(self.size) * target.div_duration_f64(elapsed).clamp(0.25, 2.0);
        self.size = (size.round() as u32).clamp(1, self.largest);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The mean milliseconds of work in a submission, once the pacer has had time to settle on a device.
    fn settle(pacer: &mut Pacer, overhead: f64, each: f64) -> f64 {
        let mut submit = || {
            let work = each * f64::from(pacer.size());
            pacer.learn(Duration::from_secs_f64((overhead + work) / 1e3));
            work
        };
        std::iter::repeat_with(&mut submit).skip(1000).take(1000).sum::<f64>() / 1000.0
    }

    #[test]
    fn submissions_are_short_on_a_quick_device() {
        for each in [0.001, 0.1, 3.0] {
            let work = settle(&mut Pacer::new(128, 1 << 20), 0.2, each);
            assert!((25.0..35.0).contains(&work), "{each}: {work}");
        }
    }

    #[test]
    fn a_cost_for_each_submission_does_not_crowd_out_the_work_nor_outlast_itself() {
        for overhead in [40.0, 100.0, 300.0] {
            let mut pacer = Pacer::new(128, 1 << 20);
            let (during, after) = (settle(&mut pacer, overhead, 0.1), settle(&mut pacer, 0.2, 0.1));
            assert!((overhead / 10.0..200.0).contains(&during), "{overhead}: {during}");
            assert!((25.0..35.0).contains(&after), "{overhead}: {after}");
        }
    }
}

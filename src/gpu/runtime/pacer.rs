//! Sizing submissions so that each is short, and none trips the system's watchdog (TDR on Windows).

use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::lock;

/// Windows resets a GPU that is busy for 2 s, and Metal can end work after a few hundred ms. A frame may
/// have to wait for two submissions.
const TARGET: Duration = Duration::from_millis(20);

/// The most time for work in a submission, beside its overhead. If the least work takes twice this, it
/// may really be work, and no more is risked.
const LONGEST: Duration = Duration::from_millis(200);

/// The most by which one submission changes the estimate, either way.
const LARGEST_CHANGE: f64 = 4.0;

/// Learns how much work of one kernel takes [`TARGET`]. Results must not depend on the amount.
#[derive(Clone, Default)]
pub(super) struct Pacer(Arc<Mutex<Estimate>>);

#[derive(Default)]
struct Estimate {
    /// Size times weight.
    work: Option<f64>,
    /// What the least work was seen to take, as on a busy device. Less work would not shorten that,
    /// and would only make a job crawl.
    overhead: Duration,
}

/// How much one dispatch should do.
#[derive(Clone)]
pub(crate) struct Portion {
    pacer: Pacer,
    size: u32,
    weight: f64,
    /// The size that would take the aim.
    ideal: f64,
}

impl Pacer {
    pub fn portion(&self, weight: u32, first: u32, most: u32) -> Portion {
        let weight = f64::from(weight.max(1));
        let ideal = *lock(&self.0).work.get_or_insert(f64::from(first.max(1)) * weight) / weight;
        Portion { pacer: self.clone(), size: (ideal.round() as u32).min(most).max(1), weight, ideal }
    }
}

impl Portion {
    /// At least 1.
    pub fn size(&self) -> u32 {
        self.size
    }

    /// For a dispatch that does another amount, as when less is left.
    #[must_use]
    pub fn with_size(self, size: u32) -> Self {
        Self { size: size.max(1), ..self }
    }

    /// For a dispatch whose time should teach the kernel's pacer nothing.
    #[must_use]
    pub fn unmeasured(self) -> Self {
        Self { pacer: Pacer::default(), ..self }
    }

    /// Its share of the aim.
    pub(super) fn load(&self) -> f64 {
        (f64::from(self.size) / self.ideal).min(1.0)
    }

    /// Learns from the bounds on its time. Only what is surely slow or surely quick changes anything, so a
    /// busy host does not, nor the fixed cost of a small dispatch.
    pub(super) fn took(&self, time: RangeInclusive<Duration>) {
        let (mut estimate, (least, most)) = (lock(&self.pacer.0), time.into_inner());
        // The estimate fades, so that a cost that has gone is forgotten, and one that stays is seen again.
        estimate.overhead = if self.ideal < 1.5 { least } else { estimate.overhead.min(most).mul_f64(0.99) };
        let target = estimate.overhead + (2 * estimate.overhead).clamp(TARGET, LONGEST);
        let done = f64::from(self.size) * self.weight;
        let Some(work) = &mut estimate.work else { return };
        if least > target {
            *work = (done * target.div_duration_f64(least)).clamp(*work / LARGEST_CHANGE, *work).max(1.0);
        } else if most < target {
            *work = work.max(done * target.div_duration_f64(most).min(LARGEST_CHANGE));
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::VecDeque;

    use super::*;

    fn milliseconds(count: f64) -> Duration {
        Duration::from_secs_f64(count / 1e3)
    }

    /// The mean milliseconds of work in a submission, once the pacer has had time to settle on a device.
    /// It hears of each submission only after it has sized the next.
    fn settle(pacer: &Pacer, overhead: f64, each: f64) -> f64 {
        let mut in_flight = VecDeque::from([pacer.portion(1, 128, 1 << 20)]);
        let mut submit = || {
            in_flight.push_back(pacer.portion(1, 128, 1 << 20));
            let portion = in_flight.pop_front().unwrap();
            let work = each * f64::from(portion.size());
            portion.took(milliseconds(overhead + work)..=milliseconds(overhead + work));
            work
        };
        std::iter::repeat_with(&mut submit).skip(1000).take(1000).sum::<f64>() / 1000.0
    }

    #[test]
    fn submissions_are_short_on_a_quick_device() {
        for each in [0.001, 0.1, 3.0] {
            let work = settle(&Pacer::default(), 0.2, each);
            assert!((17.0..23.0).contains(&work), "{each}: {work}");
        }
    }

    #[test]
    fn a_cost_for_each_submission_does_not_crowd_out_the_work_nor_outlast_itself() {
        for overhead in [40.0, 100.0, 300.0] {
            let pacer = Pacer::default();
            let (during, after) = (settle(&pacer, overhead, 0.1), settle(&pacer, 0.2, 0.1));
            assert!((overhead / 10.0..200.0).contains(&during), "{overhead}: {during}");
            assert!((17.0..23.0).contains(&after), "{overhead}: {after}");
        }
    }

    #[test]
    fn the_pace_is_kept_for_another_weight_and_through_what_says_nothing() {
        let pacer = Pacer::default();
        settle(&pacer, 0.0, 0.01);
        // A small remainder, and a dispatch that the host noticed late.
        pacer.portion(1, 1, u32::MAX).with_size(1).took(milliseconds(1.0)..=milliseconds(1.0));
        pacer.portion(1, 1, u32::MAX).took(Duration::ZERO..=milliseconds(900.0));
        assert_eq!([1, 10, 1 << 20].map(|weight| pacer.portion(weight, 1, u32::MAX).size()), [2000, 200, 1]);
    }
}

//! Dividing a picture's samples among walkers. It depends on the job and the tuning, and never on timing.

use std::ops::Range;

use crate::gpu::{Tuning, WORKGROUP};

/// The points that a walker plots before a fresh one takes its place, unless warming up is slow.
const LIFE: u64 = 10_000;

/// The fewest orbits of a picture.
const FEWEST: u64 = 64;

/// The invocations that keep a GPU busy, and those that the largest ones hold.
const FULL: u64 = 1 << 16;
const WIDEST: u64 = 1 << 18;

/// A GPU's walkers plot at least this many points each.
const SHORTEST: u64 = 30;

/// The most walkers of a software driver's wave, if they are independent, and otherwise its most pools.
const SOFTWARE_WALKERS: u64 = 1 << 12;
const SOFTWARE_POOLS: u64 = 64;

/// How the walkers of an orbit's later segments come to be as old as those.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::gpu::chaos) enum Aging {
    /// They take up to this many steps first, after which the system has forgotten its start.
    Settled(u64),
    /// Pilots follow the whole orbits first, and leave a walker at the start of each segment.
    Piloted,
}

/// Walkers come in pools, and pools run in waves.
#[derive(Clone, Copy, Debug)]
pub(in crate::gpu::chaos) struct OrbitSchedule {
    pub samples: u64,
    /// 1 for independent walkers, and otherwise a prime.
    pub pool_size: u64,
    pub pools: u64,
    /// The pools of a wave.
    pub width: u64,
    /// The walkers that draw one orbit between them. If there are several, there is one wave.
    pub segments: u64,
    pub aging: Aging,
}

/// How many walkers a GPU should have, if each invocation has `each` and each first takes `warm_up` steps.
fn hardware_walkers(samples: u64, warm_up: u64, each: u64) -> u64 {
    // Lanes that would be idle can warm up for nothing, but a small GPU has few of those.
    let affordable = (6 * samples).clamp(1 << 24, 1 << 28) / warm_up.max(1);
    let filling = (each * FULL).min(samples / SHORTEST).min(affordable);
    filling.max(samples / (8 * warm_up).max(1)).clamp(FEWEST, each * WIDEST)
}

fn prime_nearest(number: u64) -> u64 {
    let is_prime = |number: &u64| (2..=number.isqrt()).all(|factor| !number.is_multiple_of(factor));
    (0..number).flat_map(|gap| [number - gap, number + gap]).find(is_prime).unwrap_or(2)
}

impl OrbitSchedule {
    /// For walkers that each have an invocation. Orbits are never cut up, so if the scene says how long they
    /// are there may be too few to fill a GPU.
    pub fn independent(samples: u64, warm_up: u64, orbit_length: Option<u64>, tuning: Tuning) -> Self {
        let width = match tuning {
            Tuning::Hardware => hardware_walkers(samples, warm_up, 1),
            Tuning::Software => (samples / (8 * warm_up).max(1)).clamp(FEWEST, SOFTWARE_WALKERS),
        };
        let width = width.next_multiple_of(WORKGROUP.into());
        let pools = match orbit_length {
            Some(length) => (samples / length).max(FEWEST),
            None => width * samples.div_ceil(width * LIFE.max(32 * warm_up)),
        };
        Self { samples, pool_size: 1, pools, width, segments: 1, aging: Aging::Settled(0) }
    }

    /// For walkers in pools of at most `capacity`. If the scene says how long its orbits are, the picture
    /// holds every age of an orbit alike, as flam3's does. `mixing_time` is asked only if they are cut up.
    pub fn pooled(
        samples: u64,
        warm_up: u64,
        orbit_length: Option<u64>,
        capacity: u64,
        tuning: Tuning,
        mixing_time: impl FnOnce(u64) -> Option<u64>,
    ) -> Self {
        let filling = |warm_up: u64| hardware_walkers(samples, warm_up, 2).next_multiple_of(capacity);
        let orbits = match orbit_length {
            Some(length) => (samples / length).max(FEWEST),
            None => {
                let wave =
                    tuning.pick(filling(warm_up), (samples / (8 * warm_up).max(1)).min(SOFTWARE_WALKERS));
                wave.max(FEWEST).max(samples / LIFE.max(32 * warm_up))
            }
        };
        let whole = |pool_size: u64, pools: u64, widest: u64| {
            let width = pools.div_ceil(pools.div_ceil(widest));
            Self { samples, pool_size, pools, width, segments: 1, aging: Aging::Settled(0) }
        };
        if tuning == Tuning::Software {
            // Pools are what cores share out, so they come in even numbers.
            let pools = orbits.div_ceil(capacity).next_multiple_of(if orbits < capacity { 2 } else { 4 });
            return whole(prime_nearest(orbits / pools), pools, SOFTWARE_POOLS);
        }
        match orbit_length {
            Some(length) if orbits < filling(warm_up).min(FULL) => {
                let settling = mixing_time(length);
                let segments = filling(warm_up + settling.unwrap_or(0)).div_ceil(orbits);
                let pools = (orbits * segments + capacity / 2) / capacity;
                let aging = settling.map_or(Aging::Piloted, Aging::Settled);
                Self { segments, aging, ..whole(capacity, pools, pools) }
            }
            _ => whole(capacity, orbits.div_ceil(capacity), 2 * WIDEST / capacity),
        }
    }

    pub fn walkers(&self) -> u64 {
        self.pools * self.pool_size
    }

    /// The points that every walker plots. Those before [`Self::longer`] plot one more.
    pub fn length(&self) -> u64 {
        self.samples / self.walkers()
    }

    pub fn longer(&self) -> u64 {
        self.samples % self.walkers()
    }

    /// The pools of pilots that some pools of walkers follow.
    pub fn pilot_pools(&self, pools: Range<u64>) -> Range<u64> {
        match self.aging {
            Aging::Piloted => pools.start / self.segments..pools.end.div_ceil(self.segments),
            Aging::Settled(_) => 0..0,
        }
    }

    /// The points of all walkers before one.
    pub fn points_before(&self, walker: u64) -> u64 {
        walker * self.length() + walker.min(self.longer())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::base::testing::seeded(2000))]

        #[test]
        fn a_flame_fills_a_gpu_and_keeps_the_length_of_its_orbits(
            power in 6.3..12f64,
            capacity in prop::sample::select(&[509u64, 761, 1021][..]),
            settling in prop::option::of(1..480u64),
        ) {
            let samples = 10f64.powf(power) as u64;
            let [hardware, software] = [(Tuning::Hardware, capacity), (Tuning::Software, 509)].map(|(tuning, capacity)| {
                OrbitSchedule::pooled(samples, 15, Some(10_000), capacity, tuning, |_| settling)
            });
            let least = if samples >= 8_000_000 { FULL } else { FULL / 2 };
            prop_assert!(hardware.width * hardware.pool_size >= least, "{hardware:?}");
            prop_assert!(software.pool_size <= 509 && software.pool_size == prime_nearest(software.pool_size));
            for (schedule, tolerance) in [(hardware, 0.02), (software, 0.1)] {
                let length = (schedule.samples * schedule.segments) as f64 / schedule.walkers() as f64;
                prop_assert!((length / 1e4 - 1.0).abs() < tolerance, "{schedule:?}");
                prop_assert_eq!(schedule.points_before(schedule.walkers()), samples);
            }
        }

        #[test]
        fn thirty_million_samples_fill_a_gpu_however_slow_the_system(
            samples in 30_000_000..1u64 << 40,
            warm_up in 1..=2500u64,
        ) {
            let pooled = OrbitSchedule::pooled(samples, warm_up, None, 509, Tuning::Hardware, |_| None);
            prop_assert!(pooled.width * pooled.pool_size >= FULL, "{pooled:?}");
            prop_assert!(OrbitSchedule::independent(samples, warm_up, None, Tuning::Hardware).width >= FULL);
        }
    }
}

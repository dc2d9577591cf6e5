//! The chaos game.

mod affine;
mod general;
mod shared;
mod spatial;

use std::ops::Range;

use wgpu::Buffer;

use self::general::KeptWalker;
pub(crate) use self::shared::layers::begin;
use self::shared::schedule::{Aging, OrbitSchedule};
use super::histogram::{self, DeviceHistogram};
use super::method::{Pass, counts_of_points};
use super::{Counters, Gpu, Kernel, WORKGROUP, shader};
use crate::base::error::Result;
use crate::base::random::{Random, seed_words};
use crate::base::timing;
use crate::picture::{SampleCounts, Tile};
use crate::plan::{AffineWalk, ChaosGame, GeneralWalk, Plan, Share};

/// What every file of rules is joined to.
const SOURCE: &str =
    shader!("shared/random", "shared/receipt", "histogram/mod", "shared/opaque", "chaos/mod");

const INDEPENDENT: &str = shader!("chaos/shared/independent");

/// The most steps of a dispatch.
const MAX_STEPS: u32 = 4096;

/// Mesa's software driver ends all of a workgroup's loops after 65,535 turns, and a pool's step takes up
/// to six for every 8 of its slots. This many slots times steps stay under that.
const MAX_SLOT_STEPS_ON_CPU: u32 = 80_000;

/// The values of `StepRange::role`.
const SETTLING: u32 = 0;
const PILOTING: u32 = 1;
const FOLLOWING: u32 = 2;

/// What moves the walkers: WGSL that is joined to [`SOURCE`], and its buffers.
struct WalkerRules {
    source: String,
    buffers: Vec<(&'static str, Buffer)>,
    warm_up: u64,
    schedule: OrbitSchedule,
    walkers: Walkers,
}

enum Walkers {
    Independent,
    /// `starts` lie before them in their buffer.
    Pooled {
        starts: Vec<KeptWalker>,
        /// How many of those one walker takes.
        records: usize,
    },
}

impl WalkerRules {
    /// From a source with the functions that `chaos/shared/independent.wgsl` calls.
    fn independent(
        gpu: &Gpu,
        source: &str,
        buffers: Vec<(&'static str, Buffer)>,
        samples: u64,
        warm_up: u64,
        orbit_length: Option<u64>,
    ) -> Self {
        let schedule = OrbitSchedule::independent(samples, warm_up, orbit_length, gpu.tuning);
        Self {
            source: [INDEPENDENT, source].concat(),
            buffers,
            warm_up,
            schedule,
            walkers: Walkers::Independent,
        }
    }

    fn of(gpu: &Gpu, plan: &Plan, census: &str) -> Result<Self> {
        let (to_bins, samples) = (plan.framing.to_bins(), plan.samples);
        match &plan.chaos_game {
            ChaosGame::General(orbits) => {
                // The shader takes the window's origin from the histogram.
                let walk = GeneralWalk::new(orbits, plan, plan.window(Tile::whole(plan.framing.size)));
                general::rules(gpu, &walk, samples, census)
            }
            ChaosGame::Spatial(attractor) => spatial::rules(gpu, attractor, &to_bins, samples),
            ChaosGame::Affine(attractor) => {
                affine::rules(gpu, &AffineWalk::new(attractor, &to_bins), samples)
            }
        }
    }
}

/// An independent walker.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct Walker {
    random: [u32; 4],
    point: [f32; 3],
    color: f32,
    memory: u32,
    padding: [u32; 3],
}

#[repr(C)]
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
struct StepRange {
    seed: [u32; 2],
    share: [u32; 2],
    first: u32,
    count: u32,
    pool_size: u32,
    begin: u32,
    end: u32,
    warm_up: u32,
    length: u32,
    longer: u32,
    kept_at: u32,
    role: u32,
    segments: u32,
    last_visit: u32,
    segment_length: u32,
    padding: u32,
}

pub(crate) struct ChaosPass {
    gpu: Gpu,
    kernel: Kernel,
    rules: WalkerRules,
    walkers: Buffer,
    step_range: Buffer,
    seed: u64,
    /// The walkers that plot. Shares are even whatever the pools, so those of different devices add up.
    share: Range<u64>,
    /// The pools that hold them, and the first whose steps have not all been submitted.
    pools: Range<u64>,
    next: u64,
    /// The steps that are left of the wave under way, or of its pilots.
    wave: Option<StepRange>,
    counters: Counters,
}

impl ChaosPass {
    pub fn new(gpu: &Gpu, plan: &Plan, share: Share) -> Result<Self> {
        Self::with_rules(gpu, WalkerRules::of(gpu, plan, general::NO_CENSUS)?, plan.seed, share)
    }

    fn with_rules(gpu: &Gpu, rules: WalkerRules, seed: u64, share: Share) -> Result<Self> {
        let schedule = rules.schedule;
        let (entry, walkers) = match &rules.walkers {
            Walkers::Independent => ("play", gpu.zeroed::<Walker>(schedule.width as usize)?),
            Walkers::Pooled { starts, records } => {
                let pilots = schedule.pilot_pools(0..schedule.pools).end * schedule.pool_size;
                let kept = (schedule.width * schedule.pool_size).max(pilots * (schedule.segments + 1));
                let walkers = gpu.zeroed::<KeptWalker>(starts.len() + records * kept as usize)?;
                gpu.write(&walkers, starts)?;
                ("play_pool", walkers)
            }
        };
        let share = share.of(schedule.walkers());
        let first = share.start / schedule.pool_size;
        let pools = first..if share.is_empty() { first } else { share.end.div_ceil(schedule.pool_size) };
        let mut pass = Self {
            gpu: gpu.clone(),
            kernel: gpu.kernel(&histogram::writer(gpu, &[SOURCE, &rules.source].concat()), entry)?,
            step_range: gpu.uniform(&StepRange::default())?,
            next: pools.start,
            wave: None,
            counters: Counters::default(),
            walkers,
            rules,
            seed,
            share,
            pools,
        };
        pass.wave = pass.next_wave().map(|wave| pass.pilots_of(wave).unwrap_or(wave));
        Ok(pass)
    }

    /// All steps of the share's pools in the wave of `self.next`.
    fn next_wave(&self) -> Option<StepRange> {
        let schedule = self.rules.schedule;
        let (first_of_wave, length) = (self.next / schedule.width * schedule.width, schedule.length() as u32);
        let (role, settling) = match schedule.aging {
            Aging::Settled(steps) => {
                (SETTLING, steps.min((schedule.segments - 1) * schedule.length()) as u32)
            }
            Aging::Piloted => (FOLLOWING, 0),
        };
        let warm_up = self.rules.warm_up as u32 + settling;
        let in_wave = |walker: u64| {
            walker.saturating_sub(first_of_wave * schedule.pool_size).min(u32::MAX.into()) as u32
        };
        (self.next < self.pools.end).then(|| StepRange {
            seed: seed_words(Random::new(self.seed, self.next / schedule.width).bits()),
            first: (self.next - first_of_wave) as u32,
            count: (self.pools.end.min(first_of_wave + schedule.width) - self.next) as u32,
            pool_size: schedule.pool_size as u32,
            begin: 0,
            end: warm_up + length + 1,
            warm_up,
            length,
            longer: in_wave(schedule.longer()),
            share: [self.share.start, self.share.end].map(in_wave),
            kept_at: match &self.rules.walkers {
                Walkers::Independent => 0,
                Walkers::Pooled { starts, records } => (starts.len() / records) as u32,
            },
            role,
            segments: schedule.segments as u32,
            last_visit: settling,
            segment_length: length.max(1),
            padding: 0,
        })
    }

    /// All steps of the pilots that a wave follows, if it has any. They are kept past their copies.
    fn pilots_of(&self, wave: StepRange) -> Option<StepRange> {
        let schedule = self.rules.schedule;
        let (own, all) = (schedule.pilot_pools(self.pools.clone()), schedule.pilot_pools(0..schedule.pools));
        let last_visit = (wave.segments - 1) * wave.segment_length;
        (wave.role == FOLLOWING).then(|| StepRange {
            seed: seed_words(Random::new(self.seed, u64::MAX).bits()),
            first: own.start as u32,
            count: (own.end - own.start) as u32,
            end: last_visit + 1,
            warm_up: last_visit + 1,
            kept_at: wave.kept_at + all.end as u32 * wave.pool_size * wave.segments,
            role: PILOTING,
            last_visit,
            ..wave
        })
    }

    /// Submits some of a wave's steps, and says up to which.
    fn submit(&self, wave: StepRange, histogram: &DeviceHistogram) -> Result<u32> {
        let (workgroups, most) = match self.rules.walkers {
            Walkers::Independent => (wave.count.div_ceil(WORKGROUP), MAX_STEPS),
            Walkers::Pooled { .. } if self.gpu.is_software() => {
                (wave.count, MAX_SLOT_STEPS_ON_CPU / wave.pool_size.max(self.gpu.tuning.pick(1024, 64)))
            }
            Walkers::Pooled { .. } => (wave.count, MAX_STEPS),
        };
        let walkers = wave.count * wave.pool_size;
        let portion = self.kernel.portion(walkers, self.gpu.tuning.pick(16, 128), most);
        let end = wave.end.min(wave.begin + portion.size());
        self.gpu.write(&self.step_range, &[StepRange { end, ..wave }])?;
        let mut bindings = vec![("step_range", &self.step_range), ("walkers", &self.walkers)];
        // A layer brings its own palette.
        let is_own = |name: &str| self.rules.buffers.iter().any(|(own, _)| *own == name);
        bindings.extend(histogram.bindings().into_iter().filter(|(name, _)| !is_own(name)));
        bindings.extend(self.rules.buffers.iter().map(|(name, buffer)| (*name, buffer)));
        let portion = portion.with_size(end - wave.begin);
        self.gpu.dispatch_paced(&self.kernel, &bindings, workgroups, portion, &self.counters)?;
        timing::note_walkers(walkers.into());
        Ok(end)
    }
}

impl Pass for ChaosPass {
    /// The points so far are a fair sample of all, and the result says what share of them they are.
    fn advance(&mut self, histogram: &DeviceHistogram) -> Result<f64> {
        let Some(wave) = self.wave else { return Ok(1.0) };
        let (end, mut under_way) = (self.submit(wave, histogram)?, 0.0);
        if end < wave.end {
            self.wave = Some(StepRange { begin: end, ..wave });
            under_way = f64::from(wave.count) * f64::from(end.saturating_sub(wave.warm_up))
                / f64::from(wave.length + 1);
        } else {
            self.next += if wave.role == PILOTING { 0 } else { u64::from(wave.count) };
            self.wave = self.next_wave();
        }
        Ok(((self.next - self.pools.start) as f64 + under_way) / (self.pools.end - self.pools.start) as f64)
    }

    /// Pilots take thousands of steps one after another, which is too long for a draft.
    #[cfg(feature = "viewer")]
    fn make_rough(&mut self) {
        const ROUGHLY_SETTLED: u64 = 200;
        if self.rules.schedule.aging == Aging::Piloted {
            self.rules.schedule.aging = Aging::Settled(ROUGHLY_SETTLED);
            self.wave = self.next_wave();
        }
    }

    fn counts(&self) -> Result<SampleCounts> {
        let [first, last] =
            [self.share.start, self.share.end].map(|walker| self.rules.schedule.points_before(walker));
        let [_, _, restarted] = self.counters.sums();
        Ok(SampleCounts { restarted, ..counts_of_points(&self.gpu, &self.counters, last - first)? })
    }
}

/// Plays a plan's general chaos game, and counts on the device how many different map functions 32
/// neighbouring lanes run in a step, on average.
pub(crate) fn functions_a_step(gpu: &Gpu, plan: &Plan) -> Result<f64> {
    let histogram =
        DeviceHistogram::new(gpu, plan.window(Tile::whole(plan.framing.size)), &plan.packed_palette)?;
    let rules = WalkerRules::of(gpu, plan, shader!("chaos/general/census"))?;
    let mut pass = ChaosPass::with_rules(gpu, rules, plan.seed, Share::WHOLE)?;
    while pass.advance(&histogram)? < 1.0 {
        gpu.make_room()?;
    }
    gpu.wait()?;
    let [_, _, _, functions, runs] = pass.counters.sums();
    Ok(functions as f64 / runs as f64)
}

#[cfg(test)]
mod tests;

//! The chaos game.

mod affine;
mod general;
mod spatial;

use std::ops::Range;

use wgpu::Buffer;

use super::histogram::DeviceHistogram;
use super::method::Pass;
use super::{Counters, Gpu, Kernel, WORKGROUP, shader};
use crate::base::error::Result;
use crate::base::random::{Random, seed_words};
use crate::picture::{SampleCounts, Tile};
use crate::plan::{AffineWalk, ChaosGame, GeneralWalk, Plan, Share};

/// What every file of rules is joined to.
pub(super) const SOURCE: &str = shader!("shared/random", "histogram/mod", "shared/opaque", "chaos/mod");

/// The most steps of a dispatch. With the turns that count carries, and a few of the
/// rules' own, it stays under the 65,535 turns after which Mesa's software driver ends all loops.
const MAX_STEPS: u32 = 4096;

/// The points that a walker plots before a fresh one takes its place, unless warming up is slow.
const LIFE: u64 = 10_000;

/// What moves the walkers: WGSL with the functions that `chaos/mod.wgsl` calls, and its buffers.
pub(crate) struct WalkerRules {
    pub source: String,
    pub buffers: Vec<(&'static str, Buffer)>,
    pub warm_up: u64,
}

fn rules(gpu: &Gpu, plan: &Plan) -> Result<WalkerRules> {
    match &plan.chaos_game {
        // The shader takes the window's origin from the histogram.
        ChaosGame::General(orbits) => {
            general::rules(gpu, &GeneralWalk::new(orbits, plan, plan.window(Tile::whole(plan.framing.size))))
        }
        ChaosGame::Spatial(attractor) => spatial::rules(gpu, attractor, &plan.framing.to_bins()),
        ChaosGame::Affine(attractor) => {
            affine::rules(gpu, &AffineWalk::new(attractor, &plan.framing.to_bins()))
        }
    }
}

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct Walker {
    random: [u32; 4],
    point: [f32; 3],
    color: f32,
    memory: u32,
    plotted: u32,
    outside: u32,
    restarted: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
struct StepRange {
    seed: [u32; 2],
    first: u32,
    count: u32,
    begin: u32,
    end: u32,
    warm_up: u32,
    length: u32,
    longer: u32,
    padding: u32,
}

/// How the samples are divided: among `orbits` orbits, which run in waves of `width`. It depends on
/// the job and the kind of device alone, and never on timing.
struct OrbitSchedule {
    samples: u64,
    orbits: u64,
    width: u64,
}

impl OrbitSchedule {
    fn new(samples: u64, warm_up: u64, is_software: bool) -> Self {
        let widest = Self::widest(is_software);
        let width = (samples / (8 * warm_up).max(1)).next_multiple_of(WORKGROUP.into()).clamp(64, widest);
        let waves = samples.div_ceil(width * LIFE.max(32 * warm_up));
        Self { samples, orbits: waves * width, width }
    }

    /// For a scene that says how long its orbits are.
    fn with_length(samples: u64, length: u64, is_software: bool) -> Self {
        let orbits = (samples / length).max(WORKGROUP.into());
        Self {
            samples,
            orbits,
            width: orbits.next_multiple_of(WORKGROUP.into()).min(Self::widest(is_software)),
        }
    }

    fn widest(is_software: bool) -> u64 {
        if is_software { 1 << 12 } else { 1 << 18 }
    }

    /// The points of all orbits before one.
    fn points_before(&self, orbit: u64) -> u64 {
        orbit * (self.samples / self.orbits) + orbit.min(self.samples % self.orbits)
    }
}

pub(crate) struct ChaosPass {
    gpu: Gpu,
    kernel: Kernel,
    rules: WalkerRules,
    walkers: Buffer,
    step_range: Buffer,
    seed: u64,
    schedule: OrbitSchedule,
    orbits: Range<u64>,
    /// The first orbit of the wave that is under way, and the steps that its walkers have taken.
    next: u64,
    steps: u32,
    counts: SampleCounts,
}

impl ChaosPass {
    pub fn new(gpu: &Gpu, plan: &Plan, share: Share) -> Result<Self> {
        let rules = rules(gpu, plan)?;
        let schedule = match plan.chaos_game.orbits().and_then(|orbits| orbits.orbit_length) {
            Some(length) => {
                OrbitSchedule::with_length(plan.samples, length, gpu.tuning == super::Tuning::Software)
            }
            None => OrbitSchedule::new(plan.samples, rules.warm_up, gpu.tuning == super::Tuning::Software),
        };
        let orbits = share.of(schedule.orbits);
        Ok(Self {
            gpu: gpu.clone(),
            kernel: gpu.kernel(&super::histogram::writer(gpu, &[SOURCE, &rules.source].concat()), "play")?,
            walkers: gpu.zeroed::<Walker>(schedule.width as usize)?,
            step_range: gpu.uniform(&StepRange::default())?,
            seed: plan.seed,
            next: orbits.start,
            steps: 0,
            counts: SampleCounts::default(),
            rules,
            schedule,
            orbits,
        })
    }

    /// Adds up what the walkers counted, and so finds work that the device dropped without a word.
    fn finish_wave(&mut self, wave: Range<u64>) -> Result<()> {
        let walkers: Vec<Walker> = self.gpu.read(&self.walkers, (wave.end - wave.start) as usize)?;
        let counts = walkers.iter().fold(SampleCounts::default(), |sum, walker| {
            let [plotted, outside, restarted] =
                [walker.plotted, walker.outside, walker.restarted].map(u64::from);
            sum + SampleCounts { plotted, outside, restarted }
        });
        if counts.plotted + counts.outside
            != self.schedule.points_before(wave.end) - self.schedule.points_before(wave.start)
        {
            return Err(self.gpu.failure("it left work unfinished"));
        }
        (self.counts, self.next, self.steps) = (self.counts + counts, wave.end, 0);
        Ok(())
    }
}

impl Pass for ChaosPass {
    /// The points so far are a fair sample of all, and the result says what share of them they are.
    fn advance(&mut self, histogram: &DeviceHistogram) -> Result<f64> {
        if self.next == self.orbits.end {
            return Ok(1.0);
        }
        let OrbitSchedule { samples, orbits, width } = self.schedule;
        let first_of_wave = self.next / width * width;
        let wave = self.next..self.orbits.end.min(first_of_wave + width);
        let (warm_up, length) = (self.rules.warm_up as u32, (samples / orbits) as u32);
        let last = warm_up + length + 1;
        let workgroups = ((wave.end - wave.start) as u32).div_ceil(WORKGROUP);
        let portion = self.kernel.portion(workgroups, self.gpu.tuning.pick(16, 128), MAX_STEPS);
        let step_range = StepRange {
            seed: seed_words(Random::new(self.seed, self.next / width).bits()),
            first: (wave.start - first_of_wave) as u32,
            count: (wave.end - wave.start) as u32,
            begin: self.steps,
            end: last.min(self.steps + portion.size()),
            warm_up,
            length,
            longer: (samples % orbits).saturating_sub(first_of_wave).min(width) as u32,
            padding: 0,
        };
        self.gpu.write(&self.step_range, &[step_range])?;
        let mut bindings = vec![("step_range", &self.step_range), ("walkers", &self.walkers)];
        bindings.extend(histogram.bindings());
        bindings.extend(self.rules.buffers.iter().map(|(name, buffer)| (*name, buffer)));
        let portion = portion.with_size(step_range.end - step_range.begin);
        self.gpu.dispatch_paced(&self.kernel, &bindings, workgroups, portion, &Counters::default())?;
        crate::base::timing::note_walkers(step_range.count.into());
        self.steps = step_range.end;
        if self.steps == last {
            self.finish_wave(wave)?;
        }
        let under_way = f64::from(step_range.count) * f64::from(self.steps.saturating_sub(warm_up))
            / f64::from(length + 1);
        Ok(((self.next - self.orbits.start) as f64 + under_way)
            / (self.orbits.end - self.orbits.start) as f64)
    }

    fn counts(&self) -> Result<SampleCounts> {
        Ok(self.counts)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::check::assert_layout;
    use crate::gpu::histogram::BinWindowUniform;

    #[test]
    fn the_shader_is_portable_and_laid_out_as_the_host_is() {
        let source = [SOURCE, &affine::source(4)].concat();
        let source = crate::gpu::histogram::portable_writer(&source);
        assert_layout!(&source, BinWindowUniform { origin, size });
        assert_layout!(&source, Walker { random, point, color, memory, plotted, outside, restarted });
        assert_layout!(&source, StepRange { seed, first, count, begin, end, warm_up, length, longer });
    }
}

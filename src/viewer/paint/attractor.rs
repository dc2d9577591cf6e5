//! Attractors, by the passes of `frond render`.

use std::time::{Duration, Instant};

use super::{Draft, Facts, Job, PreviewRenderer};
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::base::progress::Warnings as Notes;
use crate::geometry::Bounds;
use crate::gpu::Gpu;
use crate::gpu::canvas::{self, Pass};
use crate::gpu::histogram::DeviceHistogram;
use crate::gpu::tone::OutputBuffer;
use crate::picture::{PixelFormat, SampleCounts, Tile};
use crate::plan::{MethodPlan, Plan, Share};
use crate::render::engine::Engine;
use crate::render::{Accumulator, review};
use crate::scene::Scene;

pub(in crate::viewer) struct AttractorEasel {
    gpu: Gpu,
    work: Option<Work>,
}

struct Work {
    plan: Plan,
    sampler: Sampler,
    counts: SampleCounts,
    histogram: DeviceHistogram,
    print: OutputBuffer,
    /// What planning had to say.
    notes: Notes,
}

/// How the work is cut into pieces, after each of which the points so far are a fair sample of all.
enum Sampler {
    Steps(Box<dyn Pass>),
    /// The next share. A pass of stratified sampling goes from place to place, but its shares do not.
    Shares(Share),
}

/// About how many points the first share has.
const FIRST_SHARE: u64 = 1 << 21;

/// Shares grow while they take less than this.
const SHORT_SHARE: Duration = Duration::from_millis(40);

impl AttractorEasel {
    pub fn new(gpu: &Gpu) -> Self {
        Self { gpu: gpu.clone(), work: None }
    }
}

/// The scene at a size. A draft has few samples, and none of the filters that cost time.
fn sized(scene: &Scene, size: [u32; 2], draft: Option<Draft>) -> Scene {
    let mut scene = scene.clone();
    let render = &mut scene.render;
    render.size = Some(size);
    if let Some(draft) = draft {
        (render.samples, render.samples_factor) = (Some(draft.samples.min(render.samples()).max(1e-6)), None);
        (render.oversample, render.filter, render.estimator_radius) = (None, None, None);
    }
    scene
}

impl PreviewRenderer for AttractorEasel {
    fn begin(&mut self, job: &Job, size: [u32; 2], draft: Option<Draft>) -> Result<Facts> {
        let (gpu, notes) = (&self.gpu, Notes::default());
        // A draft must not hide a mistake in the settings that it leaves out.
        job.scene.validate()?;
        let plan = Plan::of(&sized(&job.scene, size, draft), Progress::new(&notes))?;
        let window = plan.window(Tile::whole(size));
        let reusable =
            self.work.take().filter(|work| work.histogram.window == window && work.print.size == size);
        let (histogram, print) = match reusable {
            Some(Work { histogram, print, .. }) => {
                histogram.reset(gpu, &plan.packed_palette)?;
                (histogram, print)
            }
            None => (
                DeviceHistogram::new(gpu, window, &plan.packed_palette)?,
                OutputBuffer::new(gpu, size, PixelFormat::Eight)?,
            ),
        };
        let facts = Facts {
            size,
            frame: Some(plan.frame.clone()),
            fitted: Some(plan.frame.clone()),
            pairs: Vec::new(),
            bounds: Some(Bounds::around(plan.game.outline(false))),
            method: plan.scene.render.method,
            samples: if plan.spread.is_some() { plan.samples } else { plan.frame.pixels() },
            is_sampled: plan.spread.is_some(),
        };
        let sampler = match plan.method_plan {
            MethodPlan::Stratified(_) => {
                let count =
                    if draft.is_some() { 1 } else { (plan.samples / FIRST_SHARE).min(1 << 30) as u32 };
                Sampler::Shares(Share { index: 0, count: count.next_power_of_two() })
            }
            _ => Sampler::Steps(canvas::begin(gpu, &plan, Share::WHOLE, &histogram)?),
        };
        self.work = Some(Work { plan, sampler, counts: SampleCounts::default(), histogram, print, notes });
        Ok(facts)
    }

    fn advance(&mut self, progress: Progress) -> Result<f64> {
        let Work { plan, sampler, counts, histogram, .. } =
            self.work.as_mut().ok_or(crate::base::error::Error::Cancelled)?;
        match sampler {
            Sampler::Steps(pass) => pass.advance(histogram).inspect(|_| *counts = pass.counts()),
            Sampler::Shares(share) => {
                let started = Instant::now();
                *counts = *counts + canvas::draw(&self.gpu, plan, *share, histogram, progress)?;
                share.index += 1;
                // Two neighbouring shares are exactly one of half as many.
                if started.elapsed() < SHORT_SHARE && share.index % 2 == 0 {
                    *share = Share { index: share.index / 2, count: share.count / 2 };
                }
                Ok(f64::from(share.index) / f64::from(share.count))
            }
        }
    }

    fn tonemap(&mut self, done: f64) -> Result<wgpu::Buffer> {
        let Work { plan, histogram, print, .. } =
            self.work.as_ref().ok_or(crate::base::error::Error::Cancelled)?;
        print.tonemap(&self.gpu, histogram, &plan.curve.partly(done))?;
        Ok(print.pixels.clone())
    }

    fn retone(&mut self, old: &Job, new: &Job) -> bool {
        let mut toned = old.clone();
        (toned.scene.tone, toned.scene.color.background) =
            (new.scene.tone.clone(), new.scene.color.background);
        let Some(Work { plan, .. }) = &mut self.work else { return false };
        let can_retone = toned == *new && new.scene.validate().is_ok();
        if can_retone {
            plan.curve = plan.curve_for(&sized(&new.scene, plan.frame.size, None));
        }
        can_retone
    }

    fn review(&self) -> Vec<String> {
        let Some(Work { plan, counts, notes, .. }) = &self.work else { return Vec::new() };
        match review(plan, *counts, Progress::new(notes)) {
            _ if counts.plotted == 0 => {
                vec![format!("Nothing to see here: {}. Press F to fit the view.", plan.why_blank())]
            }
            Ok(()) => notes.lines(),
            Err(error) => vec![error.to_string()],
        }
    }

    fn capacity(&self, job: &Job) -> u64 {
        let render = &job.scene.render;
        let oversample = f64::from(render.oversample.unwrap_or(1));
        // Filters reach past the picture on every side.
        let margin = 8.0 * render.filter.unwrap_or(0.0) + 2.0 * render.estimator_radius.unwrap_or(0.0) + 4.0;
        let shorter = f64::from(job.size[0].min(job.size[1]).max(1000));
        let bins_a_pixel = (oversample * (1.0 + 2.0 * margin / shorter)).powi(2);
        (Accumulator::capacity(&Engine::Gpu(self.gpu.clone())) as f64 / bins_a_pixel) as u64
    }
}

//! The frames of an attractor's film.

use rayon::prelude::*;

use super::Timeline;
use super::exposure::SteadyExposure;
use super::output::{VideoSpec, at_frame};
use crate::base::canonical::Digest;
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::formats::part::WorkDone;
use crate::formats::picture::mean::FrameAverage;
use crate::formats::picture::{ImageFormat, ImageMetadata};
use crate::picture::Tile;
use crate::plan::{ChaosGame, Imprecision, Plan};
use crate::render::Destination;
use crate::render::engine::Engine;
use crate::render::tiled::{Band, HistogramJob, JobContext, TileOutput, Tiling};
use crate::scene::Scene;
use crate::scene::analysis::RARE;

/// The moments that are tried before the first frame is drawn.
const TRIALS: u32 = 24;

/// A frame's own plan, which has its exposure, and those of the moments that are drawn.
struct FramePlan {
    plan: Plan,
    /// Empty without motion blur.
    moments: Vec<Plan>,
}

impl FramePlan {
    fn new(timeline: &Timeline, frame: u32, steady: &mut SteadyExposure, progress: Progress) -> Result<Self> {
        let scenes = timeline.moments(frame)?;
        let count = scenes.len();
        let own =
            if let [own] = &scenes[..] { own.clone() } else { timeline.at(timeline.phase(frame.into()))? };
        let mut plan = Plan::of(&own, progress)?;
        steady.apply(frame, &mut plan);
        // The moments of a sampling method share out the frame's points.
        let moment = |(step, mut scene): (usize, Scene)| {
            scene.render = plan.scene.render.clone();
            scene.render.method = own.render.method;
            if plan.density.is_some() {
                scene.render.samples_factor = Some(scene.render.samples_factor.unwrap_or(1.0) / count as f64);
                scene.render.seed = Some((plan.seed + step as u64) & i64::MAX as u64);
            }
            Plan::of(&scene, progress)
        };
        let moments: Vec<Plan> =
            scenes.into_par_iter().enumerate().filter(|_| count > 1).map(moment).collect::<Result<_>>()?;
        if count > 1 && plan.density.is_some() {
            plan.tone_curve = plan.tone_curve.partly(
                moments.iter().map(|moment| moment.samples as f64).sum::<f64>() / plan.samples as f64,
            );
        }
        Ok(Self { plan, moments })
    }

    /// The plans whose points are drawn.
    fn drawn(&mut self) -> &mut [Plan] {
        if self.moments.is_empty() { std::slice::from_mut(&mut self.plan) } else { &mut self.moments }
    }

    /// Points of all moments fall in one histogram. Sets are tone mapped apart, and their light is averaged.
    fn jobs(&self) -> Vec<HistogramJob<'_>> {
        match (&self.moments[..], self.plan.density) {
            ([], _) => vec![HistogramJob::of(&self.plan)],
            (fresh, Some(_)) => vec![HistogramJob { fresh, ..HistogramJob::of(&self.plan) }],
            (moments, None) => moments.iter().map(HistogramJob::of).collect(),
        }
    }
}

/// Finds a moment with no attractor before hours are spent on the frames before it. If some moment
/// needs f64 on this backend, says why. Then all frames have it, so that none flickers between the two.
fn try_out(timeline: &Timeline, engine: &Engine) -> Result<Option<Imprecision>> {
    let last = u64::from(timeline.timing.frames - 1);
    let mut frames: Vec<u32> =
        (0..=TRIALS).map(|trial| (last * u64::from(trial) / u64::from(TRIALS)) as u32).collect();
    frames.dedup();
    let trial = |frame: u32| {
        let scene = timeline.at(timeline.phase(frame.into()))?;
        let game = ChaosGame::of(&scene)?;
        if engine.gpu().is_none() || !Imprecision::can_befall(&scene, &game) {
            return Ok(None);
        }
        Ok(Plan::with_game(&scene, game, Progress::new(&()))?.imprecision())
    };
    let named = |frame: u32| trial(frame).map_err(|error| at_frame(error, frame, &timeline.timing.into()));
    let trials: Vec<Result<_>> = frames.into_par_iter().map(named).collect();
    trials.into_iter().try_fold(None, |found, trial| Ok(found.or(trial?)))
}

pub(super) fn animate_attractor(
    timeline: &Timeline,
    destination: &Destination,
    context: JobContext,
) -> Result<ImageMetadata> {
    let imprecision = try_out(timeline, context.engine)?;
    let first = timeline.at(0.0)?;
    let format = destination.format(ImageFormat::Png.format(&first))?;
    let video_spec = VideoSpec {
        metadata: ImageMetadata::for_scene(&first, format),
        schedule: timeline.timing.into(),
        origin: Digest::of("%", &[timeline]),
    };
    let (layout, mut steady, mut blank) =
        (video_spec.metadata.layout, SteadyExposure::new(timeline), Vec::new());
    let (product, height) = (TileOutput::Pixels(format, layout), layout.size[1]);
    let mut has_warned = false;
    let total =
        destination.write_frames(&video_spec, context, |frame, first_row, band_writer, context| {
            let mut frame_plan =
                FramePlan::new(timeline, frame, &mut steady, context.progress.between(0.0, 0.0))?;
            if let Some(imprecision) = imprecision {
                frame_plan.drawn().iter_mut().for_each(|plan| plan.require_f64(imprecision));
            }
            if !has_warned {
                has_warned = context.engine.warn_of_imprecision(frame_plan.drawn(), context.progress);
            }
            let (jobs, before) = (frame_plan.jobs(), band_writer.mark.work.counts.plotted);
            let tiling = Tiling::choose(
                &jobs[0].costs(context.engine, product, layout.bytes()),
                height,
                &context.limits,
            )?;
            let bands: Vec<Tile> = tiling.bands(first_row..height);
            for (index, &band) in bands.iter().enumerate() {
                let (progress, row) = (
                    context.progress.part(index, bands.len()),
                    u64::from(frame) * u64::from(height) + u64::from(band.origin[1]),
                );
                let (contents, work) = if let [job] = &jobs[..] {
                    job.draw_band(
                        band,
                        &tiling,
                        product,
                        Some((band_writer.checkpoints, row)),
                        JobContext { progress, ..context },
                    )?
                } else {
                    let (mut mean, mut total) =
                        (FrameAverage::new(layout.with_rows(band.size[1]))?, WorkDone::default());
                    for (step, job) in jobs.iter().enumerate() {
                        let context = JobContext { progress: progress.part(step, jobs.len()), ..context };
                        if let (Band::Strips(strips), work) =
                            job.draw_band(band, &tiling, product, None, context)?
                        {
                            mean.add(&strips);
                            total = total + work;
                        }
                    }
                    (Band::Strips(mean.into_strips()?), total)
                };
                band_writer.send(row..row + u64::from(band.size[1]), contents, work)?;
            }
            if first_row == 0 && band_writer.mark.work.counts.plotted == before {
                blank.push((frame + 1, frame_plan.plan.why_blank()));
            }
            Ok(())
        })?;
    if let Some((frame, why)) = blank.first() {
        context.progress.warn(&match blank.len() {
            1 => format!("frame {frame} is blank: {why}"),
            many => format!("{many} frames are blank, the first of them frame {frame}: {why}"),
        });
    }
    let counts = total.counts;
    if counts.restarted as f64 > RARE * (counts.plotted + counts.outside) as f64 {
        context.progress.warn("orbits diverge in some frames, and their walkers began again");
    }
    Ok(video_spec.metadata)
}

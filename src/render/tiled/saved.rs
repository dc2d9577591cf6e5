//! Saved histograms: toning them again, and adding samples.

use std::path::Path;

use super::{HistogramJob, JobContext, OutputKind};
use crate::base::error::{Error, Result, invalid};
use crate::base::random::Random;
use crate::formats::part::{PartFile, WorkDone};
use crate::formats::picture::ImageFormat;
use crate::formats::toml;
use crate::plan::Plan;
use crate::scene::{Coloring, RenderSettings, Scene, Tone, brief};

/// The sums of a whole picture: one histogram, or all the shards of one.
pub(crate) struct SavedHistogram {
    pub files: Vec<PartFile>,
    /// The scene that was drawn.
    pub scene: Scene,
}

/// The part of a scene that decides what is in its histogram, but for the number of samples.
fn baked(scene: &Scene) -> Scene {
    let mut scene = scene.clone();
    (scene.tone, scene.color.background, scene.color.background_gradient) = (Tone::default(), None, None);
    scene.render = RenderSettings {
        samples: None,
        filter: None,
        filter_shape: None,
        filter_radial: None,
        density_filter: None,
        estimator_radius: None,
        estimator_minimum: None,
        estimator_curve: None,
        depth: None,
        dpi: None,
        ..scene.render
    };
    scene
}

impl SavedHistogram {
    pub fn open(path: &Path) -> Result<Self> {
        let file = PartFile::open(path)?;
        if let Some((shard, _)) = file.header.shard {
            return Err(invalid!(
                "{} is shard {shard} of a job; give all its shards to `frond merge`",
                path.display()
            ));
        }
        Self::of(vec![file])
    }

    /// From at least one file.
    pub(super) fn of(files: Vec<PartFile>) -> Result<Self> {
        let name = files[0].path.display();
        let scene = toml::read(files[0].scene()?, &|_| Err(invalid!("it names a palette's file")));
        Ok(Self { scene: scene.map_err(|error| error.within(format_args!("the scene in {name}")))?, files })
    }

    /// Writes the picture or the histogram of `scene`, which is the saved one with another tone, or
    /// with more samples. Those that are missing are drawn.
    pub fn write(
        &self,
        scene: &Scene,
        target: OutputKind,
        path: &Path,
        context: JobContext,
    ) -> Result<(Plan, WorkDone)> {
        let usage = |cause: &str| Err(Error::Usage(cause.to_owned()));
        if baked(scene) != baked(&self.scene) {
            return usage(
                "a histogram's view, size, method, seed and colours are fixed; its tone, background, filter and \
                 samples can change; for more, `frond convert` it into a scene, and render that",
            );
        } else if matches!(target, OutputKind::Shard(..)) {
            return usage("a kept histogram cannot be drawn in shards; leave out ‘shard’");
        }
        target.check(scene, path)?;
        let quietly = context.progress.between(0.0, 0.0);
        let plan = Plan::of(scene, quietly)?;
        let is_painted_around =
            matches!(scene.render.coloring, Some(Coloring::EscapeTime | Coloring::Domains));
        if target == OutputKind::Picture(ImageFormat::Npy) && plan.density.is_none() && is_painted_around {
            return usage(
                "an array holds the set alone, and these sums are coloured around it too; render with ‘coloring = set’",
            );
        }
        let job = HistogramJob { saved: &self.files, fresh: &[], ..HistogramJob::of(&plan) };
        let (wanted, had) = (scene.render.samples(), self.scene.render.samples());
        let mut fresh = Vec::new();
        if wanted < had {
            let had = brief(had / scene.render.samples_factor.unwrap_or(1.0));
            return usage(&format!(
                "the histogram has {had} samples a pixel already; ‘samples’ is the new total"
            ));
        } else if wanted > had && plan.density.is_none() {
            return usage("the histogram is of a set, which more samples do not change; leave out ‘samples’");
        } else if wanted > had {
            // Each round has its own random numbers.
            let seed = Random::new(plan.seed, job.rounds().into()).bits() >> 1;
            let missing = (wanted - had) / scene.render.samples_factor.unwrap_or(1.0);
            fresh.push(Plan::of(&plan.scene.clone().with_samples(missing).with_seed(seed), quietly)?);
        }
        let work = HistogramJob { fresh: &fresh, ..job }.write(target, path, context)?;
        Ok((plan, work))
    }
}

//! Writing the picture to a file while the window goes on. It is what the command line would do.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

use super::{InputData, WarpInput};
use crate::base::error::{Error, Result};
use crate::base::progress::{Observer, Warnings};
use crate::formats::filesystem::is_same_file;
use crate::formats::output::StagedFile;
use crate::formats::{photo, picture};
use crate::plan::warp::{WarpMethod, WarpOptions};
use crate::render::engine::Backend;
use crate::render::solid::{Model, ModelOptions, ModelOutput, Shading};
use crate::render::warp::Warp;
use crate::render::{Destination, Renderer};
use crate::scene::Scene;
use crate::viewer::session::Session;
use crate::viewer::task::Task;

/// A file to be written, checked as far as it can be beforehand.
pub(in crate::viewer) struct ExportJob {
    path: PathBuf,
    scene: Scene,
    size: [u32; 2],
    warp_input: Option<WarpInput>,
    passes: Option<u32>,
}

fn is_open(path: &Path) -> Error {
    Error::Usage(format!("{} is open in this window; choose another name", path.display()))
}

impl ExportJob {
    /// A photograph's own size, or the scene's, or else the window's.
    pub fn usual_size(session: &Session) -> [u32; 2] {
        match session.warp_input.as_ref().map(|input| &input.data) {
            Some(InputData::Photo(loaded)) => loaded.original.pixels.size,
            Some(InputData::Solid(_)) => session.size,
            None => session.scene().render.size.unwrap_or(session.size),
        }
    }

    pub fn new(session: &Session, path: PathBuf, size: [u32; 2], samples: Option<f64>) -> Result<Self> {
        let mut scene = session.as_shown().with_size(size[0], size[1]);
        scene.render.samples = samples.or(scene.render.samples);
        scene.validate()?;
        if session.reads(&path) {
            return Err(is_open(&path));
        }
        match session.warp_input.as_ref().map(|input| &input.data) {
            None => picture::ImageFormat::of(&path)?.check(&scene)?,
            Some(InputData::Photo(_)) => picture::ImageFormat::of(&path)?.check_size(size)?,
            Some(InputData::Solid(_)) => {}
        }
        StagedFile::check(&path)?;
        Ok(Self { path, scene, size, warp_input: session.warp_input.clone(), passes: session.passes })
    }

    fn run(&self, observer: &dyn Observer) -> Result<()> {
        let Self { path, scene, size, passes, .. } = self;
        let renderer = Renderer::new(Backend::Auto)?;
        let Some(warp_input) = &self.warp_input else {
            return renderer.render_to_file(scene, path, observer);
        };
        let warp_chain = warp_input.warp_chain(scene);
        match &warp_input.data {
            InputData::Photo(loaded) => {
                let method = if passes.is_some() { WarpMethod::Refine } else { WarpMethod::Auto };
                let options = WarpOptions { method, passes: *passes, ..WarpOptions::default() };
                let warp = Warp { options, size: Some(*size), ..Warp::of(warp_chain) };
                photo::write(path, &renderer.warp_with(&loaded.original, &warp, observer)?, None, observer)
            }
            InputData::Solid(_) => {
                let (file, destination) =
                    (warp_input.path.as_deref().unwrap_or(path), Destination::new(path));
                let options = ModelOptions { output: Some(path.clone()), ..warp_input.model_options() };
                let model = Model::open_with(file, &options, observer)?;
                for written in model.files_written(&destination) {
                    if model.companions().iter().any(|companion| is_same_file(companion, &written)) {
                        return Err(is_open(&written));
                    }
                }
                let size = matches!(destination.model_output()?, ModelOutput::Picture(_)).then_some(*size);
                let warp = Warp { size, background: scene.color.background, ..Warp::of(warp_chain) };
                renderer.warp_model_to(model, &warp, &Shading::default(), &destination, observer).map(drop)
            }
        }
    }
}

#[derive(Default)]
struct ExportObserver {
    /// The bits of an f32.
    done: AtomicU32,
    is_cancelled: AtomicBool,
    warnings: Warnings,
}

impl Observer for ExportObserver {
    fn progress(&self, done: f64) {
        self.done.store((done as f32).to_bits(), Ordering::Relaxed);
    }

    fn warning(&self, text: &str) {
        self.warnings.warning(text);
    }

    fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Ordering::Relaxed)
    }
}

/// An export that is under way. Dropping it cancels it, and leaves no part of a file behind.
pub(in crate::viewer) struct Export {
    pub name: String,
    observer: Arc<ExportObserver>,
    task: Option<Task<Result<()>>>,
}

impl Export {
    pub fn start(context: &egui::Context, job: ExportJob) -> Self {
        let (name, observer) = (job.path.display().to_string(), Arc::<ExportObserver>::default());
        let shared = Arc::clone(&observer);
        Self { name, observer, task: Some(Task::spawn(context, move || job.run(&*shared))) }
    }

    /// From 0 to 1.
    pub fn done(&self) -> f32 {
        f32::from_bits(self.observer.done.load(Ordering::Relaxed))
    }

    pub fn cancel(&self) {
        self.observer.is_cancelled.store(true, Ordering::Relaxed);
    }

    /// Once it has ended, a line that says what was written.
    pub fn outcome(&mut self) -> Option<Result<String>> {
        let outcome = Task::finished(&mut self.task)?;
        Some(outcome.map(|()| {
            [vec![format!("Wrote {}", self.name)], self.observer.warnings.lines()].concat().join("; ")
        }))
    }
}

impl Drop for Export {
    fn drop(&mut self) {
        self.cancel();
        self.task.take().and_then(Task::wait);
    }
}

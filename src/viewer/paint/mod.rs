//! Drawing pictures on a thread of their own, so that no plan and no compiler holds up the controls.
//!
//! Each new job gets a rough draft at once. If no other follows, it is drawn in full, one short
//! submission at a time, and then the thread sleeps.

mod attractor;
mod photo;
mod resolution;
mod solid;
mod worker;

use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;

pub(super) use attractor::AttractorEasel;
pub(super) use photo::PhotoEasel;
use resolution::Draft;
pub(super) use solid::SolidEasel;

use super::image::Image;
use super::screen::{Screen, lock};
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::geometry::Bounds;
use crate::plan::Framing;
use crate::plan::warp::SystemPair;
use crate::scene::{Method, Scene, View};

/// How long a frame waits for the draft of its own job, which keeps a picture in step with its handles.
const PATIENCE: Duration = Duration::from_millis(32);

/// A picture that is wanted.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Job {
    pub scene: Scene,
    /// Pixels of the window.
    pub size: [u32; 2],
    /// For a photograph: the part that is looked at, and how many passes of `refine` transform it.
    pub lens: View,
    pub passes: Option<u32>,
}

impl Job {
    /// Whether both show the same thing, though perhaps another part of it.
    fn has_content_of(&self, other: &Self) -> bool {
        let scene = Scene { view: other.scene.view.clone(), ..self.scene.clone() };
        scene == other.scene && self.passes == other.passes
    }
}

/// What is known about a picture besides its pixels.
#[derive(Clone, Debug, Default)]
pub(super) struct Facts {
    pub size: [u32; 2],
    /// The part of the plane that it shows, if it shows a plane.
    pub frame: Option<Framing>,
    /// The job's view, with what that left open filled in.
    pub fitted: Option<Framing>,
    /// Of a transformed photograph, in the order in which content passes through them.
    pub pairs: Vec<SystemPair<2>>,
    /// The attractor's, in that plane.
    pub bounds: Option<Bounds<2>>,
    /// What `auto` stood for.
    pub method: Option<Method>,
    /// Of the whole picture. Where pixels take no samples, each counts as one.
    pub samples: u64,
    /// If so, the picture is worth showing before it is finished.
    pub is_sampled: bool,
}

impl Facts {
    /// For a picture of which each pixel is worked out once.
    fn of_pixels(size: [u32; 2]) -> Self {
        Self { size, samples: u64::from(size[0]) * u64::from(size[1]), ..Self::default() }
    }
}

/// One kind of picture, drawn by the passes that the command line uses.
pub(super) trait PreviewRenderer: Send {
    /// Does the host's work for a picture of `size` pixels, which is rough if there is a `draft`.
    fn begin(&mut self, job: &Job, size: [u32; 2], draft: Option<Draft>) -> Result<Facts>;

    /// Does a piece of work, and returns how much of all is done: exactly 1 at the end. A piece of
    /// several submissions reports between them, and if that fails the picture is given up.
    fn advance(&mut self, progress: Progress) -> Result<f64>;

    /// The picture so far, in 8-bit sRGB with straight alpha.
    fn tonemap(&mut self, done: f64) -> Result<wgpu::Buffer>;

    /// Takes up a job that needs no new samples, if this is one.
    fn retone(&mut self, _old: &Job, _new: &Job) -> bool {
        false
    }

    /// What the user should know about the finished picture.
    fn review(&self) -> Vec<String> {
        Vec::new()
    }

    /// The most pixels of a picture.
    fn capacity(&self, job: &Job) -> u64;
}

/// A picture as it stood at one moment.
pub(super) struct Snapshot {
    pub image: Image,
    pub facts: Facts,
}

/// What the painter has to show.
#[derive(Clone, Default)]
pub(super) struct PreviewStatus {
    /// The last good picture.
    pub shot: Option<Arc<Snapshot>>,
    /// While that is a draft, a full picture of another part of the same thing.
    pub earlier: Option<Arc<Snapshot>>,
    /// Of the full picture, from 0 to 1.
    pub done: f64,
    pub samples_a_second: Option<f64>,
    /// Why the latest job has no picture.
    pub error: Option<String>,
    pub warnings: Vec<String>,
    /// How many jobs have had a first picture, have failed, or were passed over.
    answered: u64,
    /// Whether `shot` is of the latest job.
    pub is_current: bool,
    /// Whether the thread has nothing more to do.
    pub is_idle: bool,
    last_draft: Duration,
}

#[derive(Default)]
struct Desk {
    /// The newest job, until the thread takes it.
    waiting: Option<Arc<Job>>,
    asked: u64,
    is_closed: bool,
    report: PreviewStatus,
}

type Shared = Arc<(Mutex<Desk>, Condvar)>;

/// The window's end of the thread.
pub(super) struct Painter {
    shared: Shared,
    latest: Option<Arc<Job>>,
    thread: Option<JoinHandle<()>>,
}

impl Painter {
    pub fn new(screen: &Screen, easel: impl PreviewRenderer + 'static) -> Self {
        let shared = Shared::default();
        let worker = worker::Worker::new(screen.clone(), Box::new(easel), Arc::clone(&shared));
        Self { shared, latest: None, thread: Some(std::thread::spawn(move || worker.run())) }
    }

    /// Makes this the picture that is wanted, and says what there is so far.
    pub fn show(&mut self, job: Job) -> PreviewStatus {
        let (desk, changed) = &*self.shared;
        let mut desk = lock(desk);
        if self.latest.as_deref() != Some(&job) {
            self.latest = Some(Arc::new(job));
            (desk.waiting, desk.asked) = (self.latest.clone(), desk.asked + 1);
            (desk.report.is_idle, desk.report.done) = (false, 0.0);
            changed.notify_all();
            if desk.report.last_draft < PATIENCE {
                let waited =
                    changed.wait_timeout_while(desk, PATIENCE, |desk| desk.report.answered < desk.asked);
                desk = waited.unwrap_or_else(PoisonError::into_inner).0;
            }
        }
        PreviewStatus {
            is_current: desk.report.answered == desk.asked && desk.report.error.is_none(),
            ..desk.report.clone()
        }
    }
}

impl Drop for Painter {
    /// Waits for the piece of work that is under way, since a driver must not be left in mid-call at exit.
    fn drop(&mut self) {
        lock(&self.shared.0).is_closed = true;
        self.shared.1.notify_all();
        self.thread.take().map(JoinHandle::join);
    }
}

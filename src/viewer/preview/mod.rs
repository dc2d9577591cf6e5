//! Drawing pictures on a thread of their own, so that no plan and no compiler holds up the controls.
//!
//! Each new request gets a rough draft at once: all of its work is submitted, and then waited for. If no
//! other request follows, it is drawn in full, in short submissions, and then the thread sleeps.

mod attractor;
mod photo;
mod resolution;
mod solid;
#[cfg(test)]
mod tests;
mod worker;

use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;

pub(super) use attractor::AttractorPreview;
pub(super) use photo::PhotoPreview;
use resolution::DraftQuality;
pub(super) use solid::SolidPreview;
use worker::PreviewWorker;

use super::image::Image;
use super::screen::{Screen, lock};
use crate::base::error::Result;
use crate::base::progress::Observer;
use crate::geometry::Bounds;
use crate::gpu::Gpu;
use crate::plan::Framing;
use crate::plan::warp::SystemPair;
use crate::scene::{Method, Scene, View};

/// How long a frame waits for the draft of its own request, which keeps a picture in step with its handles.
const DRAFT_WAIT: Duration = Duration::from_millis(32);

/// A picture that is wanted.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct PreviewRequest {
    pub scene: Scene,
    /// Pixels of the window.
    pub size: [u32; 2],
    /// For a photograph: the part that is looked at, and how many passes of `refine` transform it.
    pub photo_view: View,
    pub passes: Option<u32>,
}

impl PreviewRequest {
    /// Whether both show the same thing, though perhaps another part of it.
    fn has_content_of(&self, other: &Self) -> bool {
        let scene = Scene { view: other.scene.view.clone(), ..self.scene.clone() };
        scene == other.scene && self.passes == other.passes
    }
}

/// What is known about a picture besides its pixels.
#[derive(Clone, Debug, Default)]
pub(super) struct PreviewInfo {
    pub size: [u32; 2],
    /// The part of the plane that it shows, if it shows a plane.
    pub frame: Option<Framing>,
    /// The request's view, with what that left open filled in.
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
    /// Whether the attractor's points leave the plane z = 0.
    pub has_depth: bool,
}

impl PreviewInfo {
    /// For a picture of which each pixel is worked out once.
    fn of_pixels(size: [u32; 2]) -> Self {
        Self { size, samples: u64::from(size[0]) * u64::from(size[1]), ..Self::default() }
    }
}

/// Turns requests for one kind of picture into calls of [`crate::render::progressive`].
pub(super) trait PreviewRenderer: Send {
    /// Does the host's work for a picture of `size` pixels, which is rough if there is a `draft`.
    fn begin(
        &mut self,
        request: &PreviewRequest,
        size: [u32; 2],
        draft: Option<DraftQuality>,
    ) -> Result<PreviewInfo>;

    /// Takes a step, and returns how much of all has been submitted: exactly 1 at the end. The observer is
    /// called between submissions, and can cancel the picture.
    fn advance(&mut self, observer: &dyn Observer) -> Result<f64>;

    /// Submits the writing of the picture so far, in 8-bit sRGB with straight alpha, and returns the
    /// stream to wait on for it.
    fn write_to(&mut self, texture: &wgpu::Texture) -> Result<Gpu>;

    /// Takes up a request that needs no new samples, if this is one.
    fn retone(&mut self, _old: &PreviewRequest, _new: &PreviewRequest) -> bool {
        false
    }

    /// What the user should know about the finished picture.
    fn warnings(&self) -> Vec<String> {
        Vec::new()
    }

    /// Whether it is known that no pixel of the picture is transparent.
    fn is_opaque(&self) -> bool;

    /// The most pixels of a picture.
    fn capacity(&self, request: &PreviewRequest) -> Result<u64>;
}

/// A picture as it stood at one moment.
pub(super) struct Snapshot {
    pub image: Image,
    pub info: PreviewInfo,
}

/// What the thread has to show.
#[derive(Clone, Default)]
pub(super) struct PreviewStatus {
    /// The last good picture.
    pub snapshot: Option<Arc<Snapshot>>,
    /// While that is a draft, a full picture of another part of the same thing.
    pub earlier: Option<Arc<Snapshot>>,
    /// Of the full picture, from 0 to 1.
    pub done: f64,
    pub samples_a_second: Option<f64>,
    /// Why the latest request has no picture.
    pub error: Option<String>,
    pub warnings: Vec<String>,
    /// How many requests have had a first picture, have failed, or were passed over.
    answered: u64,
    /// Whether `snapshot` is of the latest request.
    pub is_current: bool,
    /// Whether the thread has nothing more to do.
    pub is_idle: bool,
    last_draft: Duration,
}

/// What the window and the thread tell each other. A new request replaces one that still waits.
#[derive(Default)]
struct Mailbox {
    waiting: Option<Arc<PreviewRequest>>,
    /// How many requests there have been.
    asked: u64,
    is_closed: bool,
    status: PreviewStatus,
}

type SharedMailbox = Arc<(Mutex<Mailbox>, Condvar)>;

/// The window's end of the thread.
pub(super) struct PreviewThread {
    shared: SharedMailbox,
    latest: Option<Arc<PreviewRequest>>,
    thread: Option<JoinHandle<()>>,
}

impl PreviewThread {
    pub fn new(screen: &Screen, renderer: impl PreviewRenderer + 'static) -> Self {
        let shared = SharedMailbox::default();
        let worker = PreviewWorker::new(screen.clone(), Box::new(renderer), Arc::clone(&shared));
        Self { shared, latest: None, thread: Some(std::thread::spawn(move || worker.run())) }
    }

    /// Makes this the picture that is wanted, and says what there is so far.
    pub fn show(&mut self, request: PreviewRequest) -> PreviewStatus {
        let (mailbox, changed) = &*self.shared;
        let mut mailbox = lock(mailbox);
        if self.latest.as_deref() != Some(&request) {
            self.latest = Some(Arc::new(request));
            (mailbox.waiting, mailbox.asked) = (self.latest.clone(), mailbox.asked + 1);
            (mailbox.status.is_idle, mailbox.status.done) = (false, 0.0);
            changed.notify_all();
            if mailbox.status.last_draft < DRAFT_WAIT {
                let waited = changed.wait_timeout_while(mailbox, DRAFT_WAIT, |mailbox| {
                    mailbox.status.answered < mailbox.asked
                });
                mailbox = waited.unwrap_or_else(PoisonError::into_inner).0;
            }
        }
        PreviewStatus {
            is_current: mailbox.status.answered == mailbox.asked && mailbox.status.error.is_none(),
            ..mailbox.status.clone()
        }
    }
}

impl Drop for PreviewThread {
    /// Waits for the piece of work that is under way, since a driver must not be left in mid-call at exit.
    fn drop(&mut self) {
        lock(&self.shared.0).is_closed = true;
        self.shared.1.notify_all();
        self.thread.take().map(JoinHandle::join);
    }
}

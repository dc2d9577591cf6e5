//! The preview's thread: a draft for each request, and after a debounce the full picture.

use std::sync::{Arc, PoisonError};
use std::time::{Duration, Instant};

use super::resolution::{DynamicResolution, reduced};
use super::{Mailbox, PreviewInfo, PreviewRenderer, PreviewRequest, PreviewStatus, SharedMailbox, Snapshot};
use crate::base::error::{Error, Result};
use crate::base::progress::{Observer, Progress};
use crate::viewer::image::Image;
use crate::viewer::screen::{Screen, lock, wake};

/// How long a request must be the newest before its full picture is begun.
const DEBOUNCE: Duration = Duration::from_millis(90);

/// A draft that takes longer than this is shown unfinished, or else gives way to a newer request.
const LONGEST_DRAFT: Duration = Duration::from_millis(400);

/// The first and the longest wait between two snapshots of an unfinished picture.
const SNAPSHOT_INTERVALS: [Duration; 2] = [Duration::from_millis(60), Duration::from_millis(1000)];

/// How often the window hears of progress when there is no new picture to show.
const HEARTBEAT: Duration = Duration::from_millis(250);

pub(super) struct PreviewWorker {
    screen: Screen,
    renderer: Box<dyn PreviewRenderer>,
    shared: SharedMailbox,
    resolution: DynamicResolution,
    /// The full picture that the renderer holds.
    full: Option<FullPicture>,
    /// The latest full picture that was shown, and its request.
    last_full: Option<(Arc<PreviewRequest>, Arc<Snapshot>)>,
}

struct FullPicture {
    request: Arc<PreviewRequest>,
    info: PreviewInfo,
    size: [u32; 2],
    done: f64,
    /// Time spent on samples, and what that must reach before the next snapshot.
    spent: Duration,
    next_snapshot: Duration,
    last_update: Instant,
}

/// Is called between the submissions of a step, to pause or to end it.
struct Preemption<'a> {
    screen: &'a Screen,
    shared: &'a SharedMailbox,
    /// Whether the work stands aside for frames, and ends when another request comes.
    yields: bool,
}

impl Observer for Preemption<'_> {
    fn progress(&self, _done: f64) {
        if self.yields {
            self.screen.yield_to_frame();
        }
    }

    fn is_cancelled(&self) -> bool {
        let mailbox = lock(&self.shared.0);
        mailbox.is_closed || (self.yields && mailbox.waiting.is_some())
    }
}

impl PreviewWorker {
    pub fn new(screen: Screen, renderer: Box<dyn PreviewRenderer>, shared: SharedMailbox) -> Self {
        let resolution = DynamicResolution::new(screen.gpu.tuning);
        Self { screen, renderer, shared, resolution, full: None, last_full: None }
    }

    pub fn run(mut self) {
        while let Some((request, number)) = self.next_request() {
            match self.serve(&request, number) {
                Ok(()) | Err(Error::Cancelled) => {}
                Err(error) => self.update_status(|status| {
                    (status.error, status.answered) = (Some(error.to_string()), number);
                    (status.warnings, status.last_draft) = (Vec::new(), Duration::ZERO);
                }),
            }
        }
    }

    /// Sleeps until there is a request, or the window has no more use for the thread.
    fn next_request(&self) -> Option<(Arc<PreviewRequest>, u64)> {
        let (mailbox, changed) = &*self.shared;
        let is_quiet = |mailbox: &mut Mailbox| {
            mailbox.status.is_idle = mailbox.waiting.is_none();
            mailbox.waiting.is_none() && !mailbox.is_closed
        };
        if is_quiet(&mut lock(mailbox)) {
            wake(&self.screen.context);
        }
        let mut mailbox = changed.wait_while(lock(mailbox), is_quiet).unwrap_or_else(PoisonError::into_inner);
        Some((mailbox.waiting.take().filter(|_| !mailbox.is_closed)?, mailbox.asked))
    }

    /// Whether another request comes, or the end, within `time`.
    fn is_interrupted(&self, time: Duration) -> bool {
        let (mailbox, changed) = &*self.shared;
        let waited = changed.wait_timeout_while(lock(mailbox), time, |mailbox| {
            mailbox.waiting.is_none() && !mailbox.is_closed
        });
        !waited.unwrap_or_else(PoisonError::into_inner).1.timed_out()
    }

    fn update_status(&self, change: impl FnOnce(&mut PreviewStatus)) {
        change(&mut lock(&self.shared.0).status);
        self.shared.1.notify_all();
        wake(&self.screen.context);
    }

    fn serve(&mut self, request: &Arc<PreviewRequest>, number: u64) -> Result<()> {
        let kept = self
            .full
            .take()
            .filter(|full| full.can_be_shown() && self.renderer.retone(&full.request, request));
        let mut full = match kept {
            Some(full) => {
                let full = FullPicture { request: Arc::clone(request), ..full };
                self.publish(&full)?;
                self.update_status(|status| status.answered = number);
                full
            }
            None => {
                self.draft(request, number)?;
                if self.is_interrupted(DEBOUNCE) {
                    return Ok(());
                }
                self.begin(request)?
            }
        };
        while full.done < 1.0 && !self.is_interrupted(Duration::ZERO) {
            self.advance(&mut full)?;
        }
        self.full = Some(full);
        Ok(())
    }

    fn step(&mut self, yields: bool) -> Result<f64> {
        let preemption = Preemption { screen: &self.screen, shared: &self.shared, yields };
        Progress::new(&preemption).report(0.0)?;
        self.renderer.advance(&preemption)
    }

    /// `size` is what the renderer was asked for.
    fn take_snapshot(
        &mut self,
        request: &PreviewRequest,
        info: &PreviewInfo,
        size: [u32; 2],
    ) -> Result<Arc<Snapshot>> {
        let image = Image::new(&self.screen.image_pipelines, info.size)?;
        let stream = self.renderer.write_to(image.texture())?;
        if !self.renderer.is_opaque() {
            image.lay_on_chequerboard(&stream, f64::from(request.size[0]) / f64::from(size[0]))?;
        }
        stream.wait()?;
        Ok(Arc::new(Snapshot { image, info: info.clone() }))
    }

    pub fn draft(&mut self, request: &PreviewRequest, number: u64) -> Result<()> {
        let (draft, started) = (self.resolution.draft(request.size), Instant::now());
        let size = reduced(request.size, draft.downscale.max(self.least_downscale(request)?));
        let info = self.renderer.begin(request, size, Some(draft))?;
        let planning = started.elapsed();
        let mut done = 0.0;
        while done < 1.0 && !(started.elapsed() > LONGEST_DRAFT && info.is_sampled && done > 0.0) {
            done = self.step(started.elapsed() > LONGEST_DRAFT && done > 0.0)?;
        }
        let snapshot = self.take_snapshot(request, &info, size)?;
        self.resolution.learn(planning, started.elapsed() - planning);
        self.last_full.take_if(|(earlier, _)| !earlier.has_content_of(request));
        let earlier = self.last_full.as_ref().map(|(_, snapshot)| Arc::clone(snapshot));
        self.update_status(|status| {
            (status.snapshot, status.earlier, status.error) = (Some(snapshot), earlier, None);
            (status.answered, status.done, status.last_draft) = (number, 0.0, started.elapsed());
        });
        Ok(())
    }

    /// 1, unless the window has more pixels than the device's buffers or textures hold.
    fn least_downscale(&self, request: &PreviewRequest) -> Result<f64> {
        let [width, height] = request.size.map(f64::from);
        let for_buffers = (1.01 * width * height / self.renderer.capacity(request)? as f64).sqrt();
        Ok(for_buffers.max(width.max(height) / f64::from(self.screen.largest_side() - 2)).max(1.0))
    }

    fn begin(&mut self, request: &Arc<PreviewRequest>) -> Result<FullPicture> {
        let size = reduced(request.size, self.least_downscale(request)?);
        let info = self.renderer.begin(request, size, None)?;
        let (spent, next_snapshot, last_update) = (Duration::ZERO, SNAPSHOT_INTERVALS[0], Instant::now());
        Ok(FullPicture {
            request: Arc::clone(request),
            info,
            size,
            done: 0.0,
            spent,
            next_snapshot,
            last_update,
        })
    }

    fn advance(&mut self, full: &mut FullPicture) -> Result<()> {
        self.screen.yield_to_frame();
        let started = Instant::now();
        // Samples come in short pieces, which are kept in case the next request only changes the tone.
        full.done = self.step(!full.info.is_sampled)?;
        full.spent += started.elapsed();
        if full.done >= 1.0 || (full.can_be_shown() && full.spent >= full.next_snapshot) {
            let started = Instant::now();
            self.publish(full)?;
            // Snapshots must not take more than a fifth of the time.
            full.next_snapshot =
                full.spent + full.spent.min(SNAPSHOT_INTERVALS[1]).max(4 * started.elapsed());
        } else if full.last_update.elapsed() > HEARTBEAT {
            self.update_status(|status| full.describe(status));
        } else {
            return Ok(());
        }
        full.last_update = Instant::now();
        Ok(())
    }

    fn publish(&mut self, full: &FullPicture) -> Result<()> {
        let snapshot = self.take_snapshot(&full.request, &full.info, full.size)?;
        let warnings = if full.done >= 1.0 { self.renderer.warnings() } else { Vec::new() };
        self.last_full = Some((Arc::clone(&full.request), Arc::clone(&snapshot)));
        self.update_status(|status| {
            (status.snapshot, status.earlier, status.error, status.warnings) =
                (Some(snapshot), None, None, warnings);
            full.describe(status);
        });
        Ok(())
    }
}

impl FullPicture {
    /// With under a sample a pixel, the draft looks better.
    fn can_be_shown(&self) -> bool {
        let pixels = f64::from(self.size[0]) * f64::from(self.size[1]);
        self.done >= 1.0 || (self.info.is_sampled && self.done * self.info.samples as f64 >= pixels)
    }

    fn describe(&self, status: &mut PreviewStatus) {
        status.done = self.done;
        status.samples_a_second =
            Some(self.done * self.info.samples as f64 / self.spent.as_secs_f64().max(1e-6));
    }
}

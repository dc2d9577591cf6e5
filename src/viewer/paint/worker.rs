//! The painter's thread.

use std::sync::{Arc, PoisonError};
use std::time::{Duration, Instant};

use super::resolution::{DynamicResolution, reduced};
use super::{Desk, Facts, Job, PreviewRenderer, PreviewStatus, Shared, Snapshot};
use crate::base::error::{Error, Result};
use crate::base::progress::{Observer, Progress};
use crate::viewer::screen::{Screen, lock, wake};

/// How long a job must be the newest before its full picture is begun.
const STILLNESS: Duration = Duration::from_millis(90);

/// A draft that takes longer than this is shown unfinished, or else gives way to a newer job.
const LONGEST_DRAFT: Duration = Duration::from_millis(400);

/// The first and the longest wait between two looks at an unfinished picture.
const LOOKS: [Duration; 2] = [Duration::from_millis(60), Duration::from_millis(1000)];

/// How often the window hears of progress when there is no new picture to show.
const HEARTBEAT: Duration = Duration::from_millis(250);

pub(super) struct Worker {
    screen: Screen,
    easel: Box<dyn PreviewRenderer>,
    shared: Shared,
    governor: DynamicResolution,
    /// The full picture that is on the easel.
    full: Option<Full>,
    /// The latest full picture that was shown, and its job.
    sharp: Option<(Arc<Job>, Arc<Snapshot>)>,
}

struct Full {
    job: Arc<Job>,
    facts: Facts,
    size: [u32; 2],
    done: f64,
    /// Time spent on samples, and what that must reach before the next look.
    spent: Duration,
    next_look: Duration,
    last_heard: Instant,
}

/// Stands between the submissions of one piece of work.
struct Usher<'a> {
    screen: &'a Screen,
    shared: &'a Shared,
    /// Whether the work stands aside for frames, and ends when another job comes.
    yields: bool,
}

impl Observer for Usher<'_> {
    fn progress(&self, _done: f64) {
        if self.yields {
            self.screen.give_way();
        }
    }

    fn is_cancelled(&self) -> bool {
        let desk = lock(&self.shared.0);
        desk.is_closed || (self.yields && desk.waiting.is_some())
    }
}

impl Worker {
    pub fn new(screen: Screen, easel: Box<dyn PreviewRenderer>, shared: Shared) -> Self {
        let governor = DynamicResolution::new(screen.gpu.is_software());
        Self { screen, easel, shared, governor, full: None, sharp: None }
    }

    pub fn run(mut self) {
        while let Some((job, number)) = self.next_job() {
            match self.serve(&job, number) {
                Ok(()) | Err(Error::Cancelled) => {}
                Err(error) => self.tell(|report| {
                    (report.error, report.answered) = (Some(error.to_string()), number);
                    (report.warnings, report.last_draft) = (Vec::new(), Duration::ZERO);
                }),
            }
        }
    }

    /// Sleeps until there is a job, or the window has no more use for the thread.
    fn next_job(&self) -> Option<(Arc<Job>, u64)> {
        let (desk, changed) = &*self.shared;
        let is_quiet = |desk: &mut Desk| {
            desk.report.is_idle = desk.waiting.is_none();
            desk.waiting.is_none() && !desk.is_closed
        };
        if is_quiet(&mut lock(desk)) {
            wake(&self.screen.context);
        }
        let mut desk = changed.wait_while(lock(desk), is_quiet).unwrap_or_else(PoisonError::into_inner);
        Some((desk.waiting.take().filter(|_| !desk.is_closed)?, desk.asked))
    }

    /// Whether another job comes, or the end, within `time`.
    fn is_interrupted(&self, time: Duration) -> bool {
        let (desk, changed) = &*self.shared;
        let waited =
            changed.wait_timeout_while(lock(desk), time, |desk| desk.waiting.is_none() && !desk.is_closed);
        !waited.unwrap_or_else(PoisonError::into_inner).1.timed_out()
    }

    fn tell(&self, change: impl FnOnce(&mut PreviewStatus)) {
        change(&mut lock(&self.shared.0).report);
        self.shared.1.notify_all();
        wake(&self.screen.context);
    }

    fn serve(&mut self, job: &Arc<Job>, number: u64) -> Result<()> {
        let kept = self.full.take().filter(|full| full.can_be_shown() && self.easel.retone(&full.job, job));
        let mut full = match kept {
            Some(full) => {
                let full = Full { job: Arc::clone(job), ..full };
                self.look(&full)?;
                self.tell(|report| report.answered = number);
                full
            }
            None => {
                self.draft(job, number)?;
                if self.is_interrupted(STILLNESS) {
                    return Ok(());
                }
                self.begin(job)?
            }
        };
        while full.done < 1.0 && !self.is_interrupted(Duration::ZERO) {
            self.advance(&mut full)?;
        }
        self.full = Some(full);
        Ok(())
    }

    fn step(&mut self, yields: bool) -> Result<f64> {
        let usher = Usher { screen: &self.screen, shared: &self.shared, yields };
        Progress::new(&usher).report(0.0)?;
        self.easel.advance(Progress::new(&usher))
    }

    /// `size` is what the easel was asked for.
    fn shoot(&mut self, job: &Job, facts: &Facts, size: [u32; 2], done: f64) -> Result<Arc<Snapshot>> {
        let coarseness = f64::from(job.size[0]) / f64::from(size[0]);
        let image = self.screen.press.image(&self.easel.tonemap(done)?, facts.size, coarseness)?;
        self.screen.gpu.wait()?;
        Ok(Arc::new(Snapshot { image, facts: facts.clone() }))
    }

    fn draft(&mut self, job: &Job, number: u64) -> Result<()> {
        let (draft, started) = (self.governor.draft(job.size), Instant::now());
        let size = reduced(job.size, draft.coarseness.max(self.least_coarseness(job)));
        let facts = self.easel.begin(job, size, Some(draft))?;
        let planning = started.elapsed();
        let mut done = 0.0;
        while done < 1.0 && !(started.elapsed() > LONGEST_DRAFT && facts.is_sampled && done > 0.0) {
            done = self.step(started.elapsed() > LONGEST_DRAFT && done > 0.0)?;
        }
        let shot = self.shoot(job, &facts, size, done)?;
        self.governor.learn(planning, started.elapsed() - planning);
        self.sharp.take_if(|(earlier, _)| !earlier.has_content_of(job));
        let earlier = self.sharp.as_ref().map(|(_, shot)| Arc::clone(shot));
        self.tell(|report| {
            (report.shot, report.earlier, report.error) = (Some(shot), earlier, None);
            (report.answered, report.done, report.last_draft) = (number, 0.0, started.elapsed());
        });
        Ok(())
    }

    /// 1, unless the window has more pixels than the device's buffers or textures hold.
    fn least_coarseness(&self, job: &Job) -> f64 {
        let [width, height] = job.size.map(f64::from);
        let for_buffers = (1.01 * width * height / self.easel.capacity(job) as f64).sqrt();
        for_buffers.max(width.max(height) / f64::from(self.screen.largest_side() - 2)).max(1.0)
    }

    fn begin(&mut self, job: &Arc<Job>) -> Result<Full> {
        let size = reduced(job.size, self.least_coarseness(job));
        let facts = self.easel.begin(job, size, None)?;
        let (spent, next_look, last_heard) = (Duration::ZERO, LOOKS[0], Instant::now());
        Ok(Full { job: Arc::clone(job), facts, size, done: 0.0, spent, next_look, last_heard })
    }

    fn advance(&mut self, full: &mut Full) -> Result<()> {
        self.screen.give_way();
        let started = Instant::now();
        // Samples come in short pieces, which are kept in case the next job only changes the tone.
        full.done = self.step(!full.facts.is_sampled)?;
        full.spent += started.elapsed();
        if full.done >= 1.0 || (full.can_be_shown() && full.spent >= full.next_look) {
            let started = Instant::now();
            self.look(full)?;
            // Looking must not take more than a fifth of the time.
            full.next_look = full.spent + full.spent.min(LOOKS[1]).max(4 * started.elapsed());
        } else if full.last_heard.elapsed() > HEARTBEAT {
            self.tell(|report| full.describe(report));
        } else {
            return Ok(());
        }
        full.last_heard = Instant::now();
        Ok(())
    }

    fn look(&mut self, full: &Full) -> Result<()> {
        let shot = self.shoot(&full.job, &full.facts, full.size, full.done)?;
        let warnings = if full.done >= 1.0 { self.easel.review() } else { Vec::new() };
        self.sharp = Some((Arc::clone(&full.job), Arc::clone(&shot)));
        self.tell(|report| {
            (report.shot, report.earlier, report.error, report.warnings) = (Some(shot), None, None, warnings);
            full.describe(report);
        });
        Ok(())
    }
}

impl Full {
    /// With under a sample a pixel, the draft looks better.
    fn can_be_shown(&self) -> bool {
        let pixels = f64::from(self.size[0]) * f64::from(self.size[1]);
        self.done >= 1.0 || (self.facts.is_sampled && self.done * self.facts.samples as f64 >= pixels)
    }

    fn describe(&self, report: &mut PreviewStatus) {
        report.done = self.done;
        report.samples_a_second =
            Some(self.done * self.facts.samples as f64 / self.spent.as_secs_f64().max(1e-6));
    }
}

//! The submissions in flight.
//!
//! Work is submitted without waiting, and [`Gpu::poll`] collects the receipts of what is done: it checks
//! them, hands out their counters and teaches the pacers. A caller that can block does so in
//! [`Gpu::make_room`] and [`Gpu::wait`]; one that cannot asks [`Gpu::has_room`] and [`Gpu::is_done`].

use std::collections::VecDeque;
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use wgpu::{CommandEncoder, PollType};

#[cfg(test)]
use super::faults::Fault;
use super::lock;
use super::pacer::Portion;
use super::readback::Mapping;
use super::receipt::{Counters, Receipt};
use crate::base::error::Result;
use crate::base::timing::{self, Count};
use crate::gpu::Gpu;

/// The queue is full with this much work, in submissions of the pacers' aim. So it takes two: one runs
/// while the other is ready. More would only delay frames and cancelling.
const FULL_LOAD: f64 = 1.5;

/// It is also full with this many submissions, however small.
const MOST_IN_FLIGHT: usize = 64;

/// Lavapipe holds up each submission until the one before it is done. A call that took this long was
/// such a wait, and so shows when that work ended.
const HELD_UP: Duration = Duration::from_millis(1);

/// Names a submission, among those of one device.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Ticket(u64);

/// What is known of a submission beforehand.
#[derive(Default)]
pub(super) struct Work<'a> {
    /// Those that its receipt must have.
    pub signatures: u64,
    /// 1 for some tens of milliseconds, and 0 for next to nothing.
    pub load: f64,
    pub portion: Option<Portion>,
    pub counters: Option<&'a Counters>,
}

struct Submission {
    ticket: Ticket,
    index: wgpu::SubmissionIndex,
    submitted: Instant,
    receipt: Receipt,
    mapping: Mapping,
    signatures: u64,
    load: f64,
    portion: Option<Portion>,
    counters: Option<Counters>,
}

/// A series of submissions whose results build on each other, and so fail together.
#[derive(Default)]
pub(super) struct Stream {
    in_flight: VecDeque<Submission>,
    has_lost_work: bool,
    /// When the oldest submission was last known to be unfinished.
    seen_busy: Option<Instant>,
    /// Between which times the submission before it ended.
    last_end: Option<RangeInclusive<Instant>>,
    /// The last submission that was waited for.
    #[cfg(test)]
    awaited: Option<Ticket>,
}

impl Stream {
    /// Teaches the pacers of submissions that were found done together. The host seldom sees the very
    /// moments at which work starts and ends, but it knows bounds for both.
    fn teach(&mut self, done: &[Submission]) {
        let (Some(first), Some(ended)) = (done.first(), done.last().and_then(|last| last.mapping.answered()))
        else {
            return;
        };
        let end = self.seen_busy.unwrap_or(first.submitted).min(ended)..=ended;
        let before = self.last_end.replace(end.clone()).unwrap_or(first.submitted..=first.submitted);
        let least = end.start().saturating_duration_since(first.submitted.max(*before.end()));
        let load: f64 = done.iter().map(|submission| submission.load).sum();
        for submission in done {
            if let Some((portion, ended)) = submission.portion.as_ref().zip(submission.mapping.answered()) {
                let most = ended.saturating_duration_since(submission.submitted.max(*before.start()));
                portion.took(least.mul_f64(submission.load / load).min(most)..=most);
            }
        }
    }
}

impl Gpu {
    /// The same device, for work that has nothing to do with this handle's. Once a stream has lost work,
    /// all its calls fail, since any of its buffers may be wrong. Other streams go on.
    pub fn new_stream(&self) -> Self {
        Self { stream: Arc::default(), ..self.clone() }
    }

    /// Whether the stream is known to have lost work.
    pub fn has_lost_work(&self) -> bool {
        lock(&self.stream).has_lost_work
    }

    /// The same stream, through a handle for which [`Self::make_room`] never blocks. It is for work
    /// that is known to be short, and for callers that must not block.
    pub fn without_waiting(&self) -> Self {
        Self { waits_for_room: false, ..self.clone() }
    }

    /// Records copies and clears and submits them, without waiting.
    pub fn submit(&self, record: impl FnOnce(&mut CommandEncoder)) -> Result<()> {
        self.transfer(record).map(drop)
    }

    pub(super) fn transfer(&self, record: impl FnOnce(&mut CommandEncoder)) -> Result<Ticket> {
        self.submit_work(Work::default(), |encoder, _| record(encoder))
    }

    /// Every submission goes through here.
    pub(super) fn submit_work(
        &self,
        work: Work,
        record: impl FnOnce(&mut CommandEncoder, &Receipt),
    ) -> Result<Ticket> {
        let spare = lock(&self.shared.receipts).pop();
        let receipt = spare.map_or_else(|| Receipt::new(self), Ok)?;
        let mut stream = lock(&self.stream);
        let ticket = Ticket(self.shared.submissions.fetch_add(1, Relaxed) + 1);
        #[cfg(test)]
        let record = |encoder: &mut CommandEncoder, receipt: &Receipt| {
            if !(work.signatures > 0 && self.suffers(Fault::PassDropped)) {
                record(encoder, receipt);
            }
        };
        let commands = self.guard(|| self.encode(&receipt, ticket, record))?;
        let submitted = Instant::now();
        let (index, mapping) = self.guard(|| (self.queue.submit([commands]), receipt.map()))?;
        if submitted.elapsed() > HELD_UP {
            stream.seen_busy = Some(Instant::now());
        }
        timing::count(Count::Submissions);
        let Work { signatures, load, portion, counters } = work;
        let counters = counters.inspect(|counters| counters.expect()).cloned();
        let submission =
            Submission { ticket, index, submitted, receipt, mapping, signatures, load, portion, counters };
        stream.in_flight.push_back(submission);
        // Submitting polls the device.
        self.collect(&mut stream, submitted).map(|()| ticket)
    }

    fn encode(
        &self,
        receipt: &Receipt,
        ticket: Ticket,
        record: impl FnOnce(&mut CommandEncoder, &Receipt),
    ) -> wgpu::CommandBuffer {
        let mut encoder = self.device.create_command_encoder(&Default::default());
        #[cfg(test)]
        if self.suffers(Fault::Dropped) {
            receipt.issue(&self.queue, ticket.0 as u32);
            return encoder.finish();
        }
        record(&mut encoder, receipt);
        receipt.copy_out(&mut encoder);
        #[cfg(test)]
        if self.suffers(Fault::UploadLost) {
            return encoder.finish();
        }
        receipt.issue(&self.queue, ticket.0 as u32);
        encoder.finish()
    }

    /// Takes the receipts that have arrived. What has not was still unfinished at `polled`.
    fn collect(&self, stream: &mut Stream, polled: Instant) -> Result<()> {
        let arrived = stream.in_flight.iter().take_while(|it| it.mapping.answered().is_some()).count();
        #[cfg(test)]
        let arrived = if self.shared.is_stalled.load(Relaxed) {
            stream.in_flight.iter().take(arrived).take_while(|it| Some(it.ticket) <= stream.awaited).count()
        } else {
            arrived
        };
        let done: Vec<Submission> = stream.in_flight.drain(..arrived).collect();
        stream.teach(&done);
        stream.seen_busy = Some(polled);
        for Submission { ticket, receipt, mapping, signatures, counters, .. } in done {
            let entries = receipt.read(self, &mapping).inspect_err(|_| stream.has_lost_work = true)?;
            stream.has_lost_work |= (entries.serial, entries.signatures) != (ticket.0 as u32, signatures);
            counters.inspect(|counters| counters.add(entries.counters));
            lock(&self.shared.receipts).push(receipt);
        }
        if stream.has_lost_work { Err(self.failure("it left work unfinished")) } else { Ok(()) }
    }

    /// Takes note of the work that is done, without blocking. Fails if the device lost any.
    pub fn poll(&self) -> Result<()> {
        let polled = Instant::now();
        self.poll_device(PollType::Poll)?;
        self.collect(&mut lock(&self.stream), polled)
    }

    /// Polls, and says whether the device could use more work.
    pub fn has_room(&self) -> Result<bool> {
        self.poll().map(|()| self.obstacle().is_none())
    }

    /// Stands for all that has been submitted so far.
    pub fn last_ticket(&self) -> Ticket {
        Ticket(self.shared.submissions.load(Relaxed))
    }

    /// Polls, and says whether the stream's work up to a ticket is done.
    pub fn is_done(&self, ticket: Ticket) -> Result<bool> {
        self.poll().map(|()| lock(&self.stream).in_flight.front().is_none_or(|oldest| oldest.ticket > ticket))
    }

    /// The submission that must end before the queue has room.
    fn obstacle(&self) -> Option<Ticket> {
        let (stream, mut load) = (lock(&self.stream), 0.0);
        // Waiting for half of many small ones leaves the device work, and spares a wait for each.
        let crowded = stream.in_flight.len() >= MOST_IN_FLIGHT;
        let found = stream.in_flight.iter().rev().enumerate().find(|(newer, submission)| {
            load += submission.load;
            load >= FULL_LOAD || (crowded && *newer >= MOST_IN_FLIGHT / 2)
        });
        found.map(|(_, submission)| submission.ticket)
    }

    /// Blocks until the device could use more work, which is before it runs out.
    pub fn make_room(&self) -> Result<()> {
        if self.has_room()? || !self.waits_for_room {
            return Ok(());
        }
        self.obstacle().map_or(Ok(()), |ticket| self.wait_for(ticket))
    }

    /// Blocks until the oldest submission is done, if there is one.
    pub fn wait_for_oldest(&self) -> Result<()> {
        let oldest = lock(&self.stream).in_flight.front().map(|submission| submission.ticket);
        oldest.map_or_else(|| self.poll(), |ticket| self.wait_for(ticket))
    }

    /// Blocks until all of the stream's work is done.
    pub fn wait(&self) -> Result<()> {
        self.wait_for(self.last_ticket())
    }

    /// The only place that blocks on the device.
    pub(super) fn wait_for(&self, ticket: Ticket) -> Result<()> {
        self.poll()?;
        let awaited: Vec<_> = (lock(&self.stream).in_flight.iter().take_while(|it| it.ticket <= ticket))
            .map(|submission| (submission.index.clone(), submission.mapping.clone()))
            .collect();
        let Some((index, _)) = awaited.last() else { return Ok(()) };
        timing::count(Count::Waits);
        #[cfg(test)]
        {
            self.shared.waits.fetch_add(1, Relaxed);
            lock(&self.stream).awaited = Some(ticket);
        }
        self.poll_device(PollType::Wait { submission_index: Some(index.clone()), timeout: None })?;
        awaited.iter().for_each(|(_, mapping)| mapping.await_answer());
        let (mut stream, now) = (lock(&self.stream), Instant::now());
        stream.seen_busy = Some(now);
        self.collect(&mut stream, now)
    }
}

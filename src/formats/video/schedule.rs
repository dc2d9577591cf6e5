//! When each frame of a film shows. Footage may have a variable frame rate, and keeps it.

use dashu_int::ops::Gcd;
use serde::{Deserialize, Serialize};

use crate::base::error::{Error, Result};
use crate::base::progress::Observer;
use crate::base::words::counted;
use crate::formats::part::FrameTiming;
use crate::scene::brief;

/// The most frames of a film.
pub(crate) const MAX_FRAMES: u32 = 10_000_000;

/// The fastest beat that is chosen to fit every frame exactly, and the fastest that is chosen at all.
const MAX_EXACT_FPS: u64 = 60;
const MAX_BEAT_FPS: f64 = 120.0;

/// The times of frames, in ticks from the start of the first.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct FrameTimes {
    /// Ticks a second.
    pub timescale: u32,
    /// When each frame ends. They rise.
    pub ends: Vec<u64>,
}

/// What footage says of its playing, beyond a number of frames and a rate.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Pacing {
    /// For frames of uneven length.
    pub times: Option<FrameTimes>,
    /// The microseconds of sound before the first frame.
    pub lead: u64,
    /// How often an animated picture is played. 0 is for ever.
    pub plays: u16,
}

/// Where the frames are uneven, the timing's rate is that of the even beat which suits them best.
#[derive(Clone, Debug)]
pub(crate) struct Schedule {
    pub timing: FrameTiming,
    pub pacing: Pacing,
}

/// A fraction in its lowest terms, if those fit.
fn reduced(terms: [u64; 2]) -> Option<[u32; 2]> {
    let [above, below] = terms.map(|term| u32::try_from(term / terms[0].gcd(terms[1])).ok());
    Some([above?, below?])
}

impl FrameTimes {
    fn lengths(&self) -> impl Iterator<Item = u64> {
        self.ends.iter().zip([0].iter().chain(&self.ends)).map(|(end, start)| end - start)
    }

    /// The length, in ticks, that a share of the frames stay below.
    fn quantile(&self, share: f64) -> u64 {
        let mut lengths: Vec<u64> = self.lengths().collect();
        *lengths.select_nth_unstable((share * (self.ends.len() - 1) as f64) as usize).1
    }

    /// Whether every frame starts within `slack` seconds of its beat. The last one's length is rounded too.
    fn keeps_to(&self, [frames, seconds]: [u32; 2], slack: f64) -> bool {
        let (period, timescale) = (f64::from(seconds) / f64::from(frames), f64::from(self.timescale));
        (1..).zip(&self.ends).all(|(count, &end): (usize, _)| {
            let slack = if count == self.ends.len() { 2.0 * slack } else { slack };
            (end as f64 / timescale - count as f64 * period).abs() <= slack
        })
    }

    /// The slowest beat that every frame starts on, or else one that all but the shortest frames show on.
    fn beat(&self) -> [u32; 2] {
        let (step, timescale) = (self.lengths().reduce(Gcd::gcd).unwrap_or(1), u64::from(self.timescale));
        let near = (timescale as f64 / self.quantile(0.25) as f64).round().clamp(1.0, MAX_BEAT_FPS);
        let exact = reduced([timescale, step]).filter(|_| timescale <= step.saturating_mul(MAX_EXACT_FPS));
        exact.unwrap_or([near as u32, 1])
    }
}

impl Pacing {
    pub fn is_plain(&self) -> bool {
        *self == Self::default()
    }

    /// Whether what a file holds can be that of a film of so many frames.
    pub fn is_sound(&self, frames: u32) -> bool {
        self.times.as_ref().is_none_or(|FrameTimes { timescale, ends }| {
            *timescale > 0
                && ends.len() == frames as usize
                && ends.first() > Some(&0)
                && ends.is_sorted_by(|one, next| one < next)
        })
    }
}

impl From<FrameTiming> for Schedule {
    fn from(timing: FrameTiming) -> Self {
        Self { timing, pacing: Pacing::default() }
    }
}

impl Schedule {
    /// Of at least one frame. The frames are even if they keep to a `stated` rate, or to a plain one, within
    /// the `slack` seconds by which their format rounds times.
    pub(super) fn of(times: FrameTimes, stated: &[[u32; 2]], slack: f64) -> Self {
        let (frames, ticks) = (times.ends.len() as u64, times.ends[times.ends.len() - 1]);
        let mean = reduced([frames * u64::from(times.timescale), ticks]);
        let whole = (frames as f64 * f64::from(times.timescale) / ticks as f64).round().max(1.0) as u32;
        let exact = mean.filter(|_| times.lengths().all(|length| length == times.ends[0]));
        let mut rates = stated.iter().copied().chain(exact).chain([[whole, 1]]);
        let even = rates.find(|&rate| times.keeps_to(rate, slack));
        let timing = FrameTiming { frames: frames as u32, rate: even.unwrap_or_else(|| times.beat()) };
        Self { timing, pacing: Pacing { times: even.is_none().then_some(times), ..Pacing::default() } }
    }

    pub fn is_uneven(&self) -> bool {
        self.pacing.times.is_some()
    }

    /// Ticks a second.
    pub(super) fn timescale(&self) -> u32 {
        self.pacing.times.as_ref().map_or(self.timing.rate[0], |times| times.timescale)
    }

    /// The tick at which a frame starts. The frame after the last starts at the film's end.
    fn tick(&self, frame: u32) -> u64 {
        match &self.pacing.times {
            Some(times) => frame.checked_sub(1).map_or(0, |before| times.ends[before as usize]),
            None => u64::from(frame) * u64::from(self.timing.rate[1]),
        }
    }

    /// When a frame starts, in seconds.
    pub fn start(&self, frame: u32) -> f64 {
        self.tick(frame) as f64 / f64::from(self.timescale())
    }

    pub fn seconds(&self) -> f64 {
        self.start(self.timing.frames)
    }

    /// The seconds that most frames last.
    pub(super) fn usual_length(&self) -> f64 {
        let ticks = self.pacing.times.as_ref().map_or(self.tick(1), |times| times.quantile(0.5));
        ticks as f64 / f64::from(self.timescale())
    }

    /// A frame's seconds as a fraction of 16 bits, exact if it can be.
    pub(super) fn short_fraction(&self, frame: u32) -> [u16; 2] {
        let exact = reduced([self.tick(frame + 1) - self.tick(frame), self.timescale().into()]);
        if let Some([Ok(above), Ok(below)]) = exact.map(|terms| terms.map(u16::try_from)) {
            return [above, below];
        }
        let seconds = self.start(frame + 1) - self.start(frame);
        let below = (60_000.0 / seconds.ceil()).floor().max(1.0);
        [(seconds * below).round() as u16, below as u16]
    }

    /// The film on an even beat: its schedule, and which of these frames shows on each beat.
    pub(super) fn on_beat(&self, rate: [u32; 2]) -> Result<(Self, Vec<u32>)> {
        let period = f64::from(rate[1]) / f64::from(rate[0]);
        let frames = (self.seconds() / period).round().max(1.0);
        if frames > f64::from(MAX_FRAMES) {
            return Err(Error::Limit(format!(
                "{frames} frames are past the limit of {MAX_FRAMES}; lower ‘fps’"
            )));
        }
        // A frame that comes a little late still gets its beat.
        let (grace, mut shown) = (0.499 * period.min(self.usual_length()), 0);
        let picks = (0..frames as u32).map(|beat| {
            while shown + 1 < self.timing.frames && self.start(shown + 1) <= f64::from(beat) * period + grace
            {
                shown += 1;
            }
            shown
        });
        let pacing = Pacing { times: None, ..self.pacing };
        Ok((Self { timing: FrameTiming { frames: frames as u32, rate }, pacing }, picks.collect()))
    }

    /// Says what becomes of uneven frames on the beat that suits them.
    pub(super) fn tell_of_beat(&self, observer: &dyn Observer) -> Result<()> {
        let picks = self.on_beat(self.timing.rate)?.1;
        let shown = picks.chunk_by(|one, next| one == next).count() as u32;
        let (fps, count) = (brief(self.timing.fps()), picks.len());
        let beat = format!("frames of uneven length are put on a beat of {fps} a second, as {count} frames");
        match self.timing.frames - shown {
            0 => observer.note(&beat),
            lost => {
                observer.warning(&format!("{beat}, which leaves out {}; raise ‘fps’", counted(lost, "frame")))
            }
        }
        Ok(())
    }

    /// The frames' lengths for a format that counts `timescale` ticks a second, and whose players slow down
    /// a frame of under `least` ticks. A frame that would make one so short has the length 0, and is left out.
    /// Each ends at the tick nearest to when it should, so no error adds up.
    pub(super) fn rounded_lengths(&self, timescale: u32, least: u32) -> Vec<u32> {
        let tick = |frame: u32| (self.start(frame) * f64::from(timescale)).round() as u64;
        let (least, mut lengths) = (u64::from(least), vec![0; self.timing.frames as usize]);
        let (end, mut shown, mut since) = (tick(self.timing.frames).max(least), 0, 0);
        let narrow = |ticks: u64| u32::try_from(ticks).unwrap_or(u32::MAX);
        for frame in 1..self.timing.frames {
            // One that is due too early waits, unless its time is over by then.
            let start = tick(frame).max(since + least);
            if start < tick(frame + 1) && start + least <= end {
                lengths[shown] = narrow(start - since);
                (shown, since) = (frame as usize, start);
            }
        }
        lengths[shown] = narrow(end - since);
        lengths
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn schedule(timescale: u32, lengths: &[u64]) -> Schedule {
        let ends = (1..=lengths.len()).map(|count| lengths[..count].iter().sum()).collect();
        Schedule::of(FrameTimes { timescale, ends }, &[[30_000, 1001]], 0.001)
    }

    #[test]
    fn rounded_times_are_even_and_held_frames_are_not() {
        let ntsc = schedule(1000, &[33, 34, 33, 33, 34, 33]);
        assert_eq!((ntsc.is_uneven(), ntsc.timing.rate), (false, [30_000, 1001]));
        let held = schedule(100, &[10, 10, 30]);
        assert_eq!((held.is_uneven(), held.timing.rate), (true, [10, 1]));
        assert_eq!(held.on_beat([10, 1]).unwrap().1, [0, 1, 2, 2, 2]);
        let phone = schedule(600, &[20, 21, 19, 20, 40, 20]);
        assert_eq!(phone.on_beat(phone.timing.rate).unwrap().1, [0, 1, 2, 3, 4, 4, 5]);
        assert_eq!(schedule(60, &[1; 6]).on_beat([20, 1]).unwrap().1, [0, 3]);
    }

    proptest! {
        #![proptest_config(crate::base::testing::seeded(256))]
        #[test]
        fn rounding_keeps_the_length_and_shows_each_frame_in_its_time(
            lengths in prop::collection::vec(prop_oneof![1u64..30, 30u64..900], 1..40),
        ) {
            let schedule = schedule(1000, &lengths);
            let mut now = 0;
            for (frame, length) in (0..).zip(schedule.rounded_lengths(100, 2)) {
                let [start, end] = [frame, frame + 1].map(|frame| 100.0 * schedule.start(frame));
                if length == 0 {
                    prop_assert!(end - start < 5.0);
                } else {
                    prop_assert!(length >= 2 && (start - 0.51..start + 2.51).contains(&f64::from(now)));
                }
                now += length;
            }
            prop_assert!((f64::from(now) - (100.0 * schedule.seconds()).max(2.0)).abs() < 0.51);
        }
    }
}

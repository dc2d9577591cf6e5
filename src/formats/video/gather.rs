//! Gathering strips for the writers that take a whole frame at once.

use std::io;

use crate::base::error::Result;
use crate::formats::picture::{Encoder, STRIP_ROWS, Sink, Strip};

/// Cuts a film's strips into frames.
pub(super) struct FrameGatherer {
    /// Strips a frame.
    count: usize,
    strips: Vec<Strip>,
    finished: u32,
}

impl FrameGatherer {
    pub fn new(height: u32) -> Self {
        Self { count: height.div_ceil(STRIP_ROWS) as usize, strips: Vec::new(), finished: 0 }
    }

    /// The frames that some more strips make whole, each with its number from 0.
    pub fn add(&mut self, strips: Vec<Strip>) -> impl Iterator<Item = (u32, Vec<Strip>)> {
        strips.into_iter().filter_map(|strip| {
            self.strips.push(strip);
            (self.strips.len() == self.count).then(|| {
                self.finished += 1;
                (self.finished - 1, std::mem::take(&mut self.strips))
            })
        })
    }
}

/// A format whose frames have 8 bits, and each its own length.
pub(super) trait FrameEncoder: Send {
    /// The length is in the format's ticks.
    fn write(&mut self, pixels: &[[u8; 4]], length: u32) -> io::Result<()>;

    fn finish(self) -> io::Result<()>;
}

pub(super) struct TimedFrames<E> {
    pub encoder: E,
    pub gatherer: FrameGatherer,
    /// A frame of no length is left out.
    pub lengths: Vec<u32>,
}

impl<E: FrameEncoder> Encoder for TimedFrames<E> {
    fn put(&mut self, strips: Vec<Strip>) -> io::Result<()> {
        for (number, frame) in self.gatherer.add(strips) {
            if let Some(&length @ 1..) = self.lengths.get(number as usize) {
                self.encoder.write(&frame.iter().flat_map(Strip::rgba8).collect::<Vec<_>>(), length)?;
            }
        }
        Ok(())
    }

    fn finish(self: Box<Self>) -> io::Result<()> {
        self.encoder.finish()
    }
}

/// Gives each frame to a sink once for every beat that it shows on.
pub(super) struct RepeatedFrames {
    pub sink: Box<dyn Sink>,
    pub gatherer: FrameGatherer,
    /// The frame of each beat.
    pub picks: Vec<u32>,
}

impl Sink for RepeatedFrames {
    fn put(&mut self, strips: Vec<Strip>) -> Result<()> {
        for (number, frame) in self.gatherer.add(strips) {
            let [first, end] =
                [number, number + 1].map(|frame| self.picks.partition_point(|&pick| pick < frame));
            let copy = |strip: &Strip| Strip::new(strip.layout, strip.bytes().to_vec());
            (first..end).try_for_each(|_| self.sink.put(frame.iter().map(copy).collect()))?;
        }
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<()> {
        self.sink.finish()
    }
}

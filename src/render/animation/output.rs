//! Taking frames to a film or a shard.

use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::base::error::{Error, Result};
use crate::formats::output::Draft;
use crate::formats::part::{Content, Header, Shard, Split, Timing, Work};
use crate::formats::picture::Sheet;
use crate::formats::video::{self, Encoding};
use crate::picture::Format;
use crate::plan::Share;
use crate::render::tiled::{Context, Conveyor, Order};

/// Where a film goes.
#[derive(Clone, Debug)]
pub(crate) struct Destination<'a> {
    pub path: &'a Path,
    pub encoding: Encoding,
    /// Without one, the path names a film.
    pub shard: Option<Shard>,
}

/// What is known of a film before its first frame.
pub(super) struct Reel {
    pub sheet: Sheet,
    pub timing: Timing,
    /// The hash of all that decides the frames.
    pub origin: String,
}

impl Destination<'_> {
    /// Fails now if the film could not be written later.
    pub fn check(&self) -> Result<()> {
        if self.shard.is_some() { Ok(()) } else { video::Kind::of(self.path)?.check(self.path) }
    }

    /// The file of the first of numbered frames.
    pub fn first_frame(&self) -> Option<PathBuf> {
        if let Ok(video::Kind::Frames(pattern, _)) = video::Kind::of(self.path) {
            Some(pattern.path(1))
        } else {
            None
        }
    }

    /// The pixels that the film stores, for a source that has `own`.
    pub(super) fn format(&self, own: Format) -> Result<Format> {
        let kind = self.shard.is_none().then(|| video::Kind::of(self.path)).transpose()?;
        Ok(kind.unwrap_or(video::Kind::Apng).format(own))
    }

    /// The frames that are this destination's.
    pub(super) fn frames(&self, timing: Timing) -> Range<u32> {
        let share =
            self.shard.map_or(Share::WHOLE, |Shard { number, count }| Share { index: number - 1, count });
        let frames = share.of(timing.frames.into());
        frames.start as u32..frames.end as u32
    }

    /// Makes the file of what `draw` sends.
    pub(super) fn deliver(
        &self,
        reel: &Reel,
        context: Context,
        draw: impl FnOnce(&mut Conveyor) -> Result<()>,
    ) -> Result<Work> {
        let content = Content::Pixels { sheet: reel.sheet.clone(), timing: Some(reel.timing) };
        let shard = self.shard.map(|shard| (shard, Split::Frames));
        let header =
            Header { origin: reel.origin.clone(), shard, ..Header::new(context.engine.device(), content) };
        let sink = |draft: Draft| {
            video::Kind::of(self.path)?.create(draft, &reel.sheet, reel.timing, &self.encoding)
        };
        if self.shard.is_none() {
            video::Kind::of(self.path)?.review(
                reel.sheet.layout,
                reel.timing,
                &self.encoding,
                context.progress,
            )?;
        }
        let order =
            Order { target: self.path, header, sink: self.shard.is_none().then_some(&sink), is_long: true };
        order.deliver(context, |conveyor| draw(conveyor).map(|()| conveyor.mark.work))
    }

    /// Makes the file frame by frame. `draw` is given each frame that is not finished yet, and the
    /// first of its rows that is not.
    pub(super) fn shoot(
        &self,
        reel: &Reel,
        context: Context,
        mut draw: impl FnMut(u32, u32, &mut Conveyor, Context) -> Result<()>,
    ) -> Result<Work> {
        self.deliver(reel, context, |conveyor| {
            let (all, height) = (self.frames(reel.timing), u64::from(reel.sheet.layout.size[1]));
            let frames = all.start.max((conveyor.mark.row / height) as u32)..all.end;
            for (index, frame) in frames.clone().enumerate() {
                let context = Context { progress: context.progress.part(index, frames.len()), ..context };
                let row = conveyor.mark.row.saturating_sub(u64::from(frame) * height) as u32;
                draw(frame, row, conveyor, context).map_err(|error| at_frame(error, frame, reel.timing))?;
            }
            Ok(())
        })
    }
}

pub(super) fn at_frame(error: Error, frame: u32, timing: Timing) -> Error {
    error.within(format_args!("frame {} (at {:.2} s)", frame + 1, f64::from(frame) / timing.fps()))
}

//! The options of films, which `animate` and `warp` share.

use std::path::Path;

use super::options::parse_number;
use crate::formats::part::Shard;
use crate::render::Destination;
use crate::render::animation::{FilmLength, Motion, TrackSpec};
use crate::scene::animation::{Animation, Ease};

pub(super) const HEADING: &str = "Film";

#[derive(clap::Args, Clone, Debug)]
pub(crate) struct MotionArgs {
    /// Move any value of the scene through these, such as view.rotate=0:90, map.2.weight=1:3:1 or
    /// split=0.5,0.5:0.3,0.7; one alone is the last. May be repeated
    #[arg(long, value_name = "PATH=A:B…", help_heading = HEADING)]
    key: Vec<TrackSpec>,
    /// The film's length [default: the keyframes' or the flames' times, or 4 for each morph, or 1 for each tenfold zoom]
    #[arg(long, visible_alias = "duration", value_name = "S", value_parser = parse_number, help_heading = HEADING)]
    seconds: Option<f64>,
    /// Its length in frames
    #[arg(long, value_name = "N", conflicts_with = "seconds", help_heading = HEADING)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    frames: Option<u32>,
    /// Frames a second, such as 25 or 30000/1001 [default: 30, or a video's own]
    #[arg(long, value_name = "N", value_parser = parse_number, help_heading = HEADING)]
    pub fps: Option<f64>,
    /// Come back to the start with no seam [default: if the motion does]
    #[arg(long, help_heading = HEADING)]
    r#loop: bool,
    /// End on the last key, even where that is the first again
    #[arg(long, conflicts_with = "loop", help_heading = HEADING)]
    no_loop: bool,
    /// How values get from key to key [default: smooth for morphs, but for flames that do not spin; otherwise linear]
    #[arg(long, value_enum, help_heading = HEADING)]
    ease: Option<Ease>,
    /// How long the shutter is open, in frames; 0.5 is a film camera's [default: 0]
    #[arg(long, value_name = "FRAMES", value_parser = parse_number, help_heading = HEADING)]
    motion_blur: Option<f64>,
    /// The moments that a blurred frame is made of [default: 8]
    #[arg(long, value_name = "N", help_heading = HEADING)]
    blur_steps: Option<u32>,
    #[command(flatten)]
    pub video: VideoArgs,
}

#[derive(clap::Args, Clone, Debug)]
pub(crate) struct VideoArgs {
    /// A video's rate factor; lower is better and larger [default: 16, or 24 for WebM]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(0..=51), help_heading = HEADING)]
    crf: Option<u8>,
}

impl VideoArgs {
    pub fn destination(&self, path: &Path, shard: Option<Shard>) -> Destination {
        Destination { crf: self.crf, shard, ..Destination::new(path) }
    }
}

impl MotionArgs {
    pub fn motion(&self) -> Motion {
        let &Self { seconds, fps, ease, motion_blur, blur_steps, .. } = self;
        let r#loop = (self.r#loop || self.no_loop).then_some(self.r#loop);
        Motion {
            settings: Animation {
                seconds,
                fps,
                r#loop,
                ease,
                motion_blur,
                blur_steps,
                ..Animation::default()
            },
            length: self.frames.map_or(FilmLength::Open, FilmLength::Frames),
            keys: self.key.clone(),
            ..Motion::default()
        }
    }

    /// Whether a flag is given that only a film has any use for.
    pub fn is_given(&self) -> bool {
        self.frames.is_some() || !self.key.is_empty() || self.motion().settings != Animation::default()
    }

    pub fn moves_split(&self) -> bool {
        self.key.iter().any(|key| key.path.ends_with("split"))
    }
}

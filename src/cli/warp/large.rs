//! `frond warp` on films, and into pictures that are too large to hold.

use std::path::{Path, PathBuf};
use std::time::Instant;

use crate::base::error::{Error, Result};
use crate::cli::Console;
use crate::cli::limits::{self, LimitArgs};
use crate::cli::motion::{self, MotionArgs};
use crate::cli::options::parse_number;
use crate::formats::detect::{FileKind, file_kind, refuse_unread};
use crate::formats::part::Shard;
use crate::formats::picture::ImageFormat;
use crate::formats::video::{VideoFormat, is_film};
use crate::render::Destination;
use crate::render::animation::Video;

/// A PNG or a TIFF of more pixels is streamed, whatever the memory.
const MOST_HELD: u64 = 1 << 25;

/// About the bytes that a pixel takes in a picture that is held whole, and then encoded.
const HELD_BYTES: u64 = 24;

#[derive(clap::Args, Clone, Debug)]
#[group(id = "large")]
pub(crate) struct Args {
    /// Transform a film as one cube of space and time [default: with a --split of three numbers]
    #[arg(long, help_heading = motion::HEADING)]
    cube: bool,
    #[command(flatten)]
    motion: MotionArgs,
    /// Pixels an inch in print, stored in a PNG, a TIFF or a JPEG
    #[arg(long, value_name = "N", value_parser = parse_number, help_heading = limits::HEADING)]
    dpi: Option<f64>,
    #[command(flatten)]
    pub limits: LimitArgs,
    /// Make the I-th of N parts of the rows or of the frames, into OUT, for `frond merge`
    #[arg(long, value_name = "I/N", requires = "output", conflicts_with = "map", help_heading = limits::HEADING)]
    shard: Option<Shard>,
}

impl Args {
    /// Whether a picture's result goes to its file band by band.
    pub fn streams(&self, size: Option<[u32; 2]>, output: &Path) -> bool {
        let (limits, pixels) =
            (self.limits.limits(), size.map_or(0, |[width, height]| u64::from(width) * u64::from(height)));
        let is_asked = self.dpi.is_some() || limits.tile.is_some();
        match ImageFormat::of(output) {
            _ if self.shard.is_some() => true,
            Ok(ImageFormat::DeepZoom) => true,
            Ok(ImageFormat::Png | ImageFormat::Tiff) => {
                is_asked || pixels > MOST_HELD.min(limits.memory / HELD_BYTES)
            }
            Ok(ImageFormat::Jpeg | ImageFormat::Exr) => is_asked,
            _ => false,
        }
    }

    pub fn destination(&self, path: &Path) -> Destination {
        Destination { dpi: self.dpi, ..self.motion.video.destination(path, self.shard) }
    }
}

/// Whether the command makes a film.
pub(super) fn makes_film(args: &super::Args) -> bool {
    let is_named_so = args.large.shard.is_none() && args.output.as_deref().is_some_and(is_film);
    is_named_so
        || args.large.cube
        || args.large.motion.is_given()
        || args.inputs.iter().any(|input| file_kind(input).is_footage())
        || matches!(&args.inputs[..], [input] if stays_animated(args, input, args.output.as_deref()))
}

/// Whether an input is an animated picture, and its output can be a film.
pub(super) fn stays_animated(args: &super::Args, input: &Path, output: Option<&Path>) -> bool {
    let wants_still = args.map.is_some() || args.large.dpi.is_some();
    !wants_still
        && output.is_some_and(|output| args.large.shard.is_some() || VideoFormat::of(output).is_ok())
        && matches!(file_kind(input), FileKind::AnimatedPicture(_))
}

pub(super) fn run_film(
    args: &super::Args,
    inputs: &[PathBuf],
    output: Option<&Path>,
    console: &Console,
) -> Result<()> {
    let (started, large, usage) =
        (Instant::now(), &args.large, |cause: &str| Err(Error::Usage(cause.to_owned())));
    let Some(output) = output.filter(|_| args.map.is_none()) else {
        return usage("--map is for one picture, not for a film; leave it out");
    };
    inputs.iter().try_for_each(|input| refuse_unread(input))?;
    let destination = large.destination(output);
    destination.check_film()?;
    let systems = args.systems.clone().or_plain(large.motion.moves_split());
    let (warp, motion) = (args.warp(&systems, &inputs[0], console)?, large.motion.motion());
    motion.validate()?;
    let video = Video::open(inputs, large.motion.fps, console)?;
    let renderer = args.open_backend(console)?;
    let summary = match video {
        None if large.cube => return usage("--cube needs a video or several frames"),
        None => {
            let photo = super::picture::read(&inputs[0], args, console)?;
            renderer.animate_photo(photo, &warp, &motion, &destination, console)?
        }
        Some(video) => {
            // The first frame may be one of its files.
            destination.check_film()?;
            // Lossless frames of a long video would fill the disk.
            let mut limits = large.limits.limits();
            limits.checkpoint =
                limits.checkpoint.filter(|_| large.limits.asks_to_resume() || large.shard.is_some());
            let video = if large.cube { video.into_cube() } else { video };
            renderer.with_limits(limits).warp_video(video, &warp, &motion, &destination, console)?
        }
    };
    console.wrote(output.display(), summary, started);
    Ok(())
}

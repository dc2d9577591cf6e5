//! `frond warp` on films, and into pictures that are too large to hold.

use std::path::Path;
use std::time::Instant;

use crate::base::error::{Error, Result};
use crate::base::progress::{Observer, Progress};
use crate::cli::Console;
use crate::cli::limits::{self, LimitArgs};
use crate::cli::motion::{self, MotionArgs, film_still, summarize};
use crate::cli::options::parse_number;
use crate::formats::part::Shard;
use crate::formats::picture::ImageFormat;
use crate::formats::video::{Footage, is_film, is_footage};
use crate::picture::Photo;
use crate::render::animation::{FilmLength, Motion, Timeline, warp_cube, warp_footage};
use crate::render::engine::Engine;
use crate::render::tiled::{JobContext, PhotoTarget, stream_photo};
use crate::render::warp::Warp;
use crate::scene::check_range;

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
    limits: LimitArgs,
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

    pub fn stream(
        &self,
        photo: Photo,
        warp: &Warp,
        path: &Path,
        engine: &Engine,
        console: &Console,
    ) -> Result<crate::plan::warp::WarpSummary> {
        check_range("dpi", self.dpi, 1.0..=65_535.0).map_err(|error| Error::Usage(error.to_string()))?;
        let (limits, progress) = (self.limits.limits(), Progress::new(console));
        let context = JobContext { engine, limits, progress, tell: &|line| console.note(line) };
        stream_photo(photo, warp, PhotoTarget { path, shard: self.shard, dpi: self.dpi }, context)
    }
}

/// Whether the command makes a film.
pub(super) fn makes_film(args: &super::Args) -> bool {
    let is_named_so = args.large.shard.is_none() && args.output.as_deref().is_some_and(is_film);
    is_named_so
        || args.large.cube
        || args.large.motion.is_given()
        || args.inputs.iter().any(|input| is_footage(input))
}

pub(super) fn run_film(args: &super::Args, console: &Console) -> Result<()> {
    let (started, large, usage) =
        (Instant::now(), &args.large, |cause: &str| Err(Error::Usage(cause.to_owned())));
    let Some(output) = args.output.as_deref().filter(|_| args.map.is_none()) else {
        return usage("--map is for one picture, not for a film; leave it out");
    };
    args.check_overwrite(output)?;
    let mut destination = large.motion.video.destination(output, large.shard, None);
    destination.check()?;
    let systems = args.systems.clone().or_plain(large.motion.moves_split());
    let (warp, mut motion) = (args.warp(&systems, &args.inputs[0], console)?, large.motion.motion());
    motion.settings.validate().map_err(|error| Error::Usage(error.to_string()))?;
    let footage = Footage::open(&args.inputs, large.motion.fps, console)?;
    let engine = args.open_backend(console)?.engine;
    let (limits, progress) = (large.limits.limits(), Progress::new(console));
    let mut context = JobContext { engine: &engine, limits, progress, tell: &|line| console.note(line) };
    let scene = &warp.warp_chain.steps[0].to;
    let is_cube = large.cube
        || scene.dimensions() == 3
        || scene.warp.split.as_ref().is_some_and(|split| split.len() == 3);
    let made = match footage {
        None if large.cube => return usage("--cube needs a video or several frames"),
        None => film_still(
            super::picture::read(&args.inputs[0], args, console)?,
            &warp,
            motion,
            &destination,
            context,
        )?,
        Some(_) if large.motion.sets_length() => {
            return usage("a film keeps its own length; leave out --seconds and --frames");
        }
        Some(_) if is_cube && motion.moves(scene) => {
            return usage("time is an axis of a cube, which has no keys; leave them out");
        }
        Some(footage) => {
            if let Some(first) = destination.first_frame() {
                footage.files().iter().try_for_each(|file| args.overwrite.check(file, &first))?;
            }
            destination.encoding.sound.clone_from(&footage.sound);
            if let (Some(sound), Some(_)) = (&footage.sound, large.shard) {
                console.warning(&format!(
                    "a shard has no sound; give `frond merge` --sound {}",
                    sound.display()
                ));
            }
            // Lossless frames of a long video would fill the disk.
            if !large.limits.asks_to_resume() && large.shard.is_none() {
                context.limits.checkpoint = None;
            }
            let timing = footage.timing;
            motion = Motion { length: FilmLength::Given(timing), ..motion };
            let metadata = match is_cube {
                true => warp_cube(footage, &warp, &destination, context, console)?,
                false => {
                    let timeline = Timeline::new(std::slice::from_ref(scene), &motion)?;
                    warp_footage(footage, &warp, &timeline, &destination, context, console)?
                }
            };
            (metadata, timing)
        }
    };
    summarize(&destination, made, &engine, started, console);
    Ok(())
}

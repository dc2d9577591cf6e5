//! `frond animate`.

use std::path::PathBuf;
use std::time::Instant;

use super::Console;
use super::limits::{self, LimitArgs};
use super::motion::{HEADING, MotionArgs};
use super::options::{BackendArgs, InputArgs, OverwriteArgs, parse_number, parse_point};
use super::overrides::Overrides;
use super::warp::systems::SystemArgs;
use crate::base::error::{Error, Result};
use crate::formats::detect::{FileKind, file_kind};
use crate::formats::part::Shard;
use crate::formats::photo;
use crate::geometry::Decimal;
use crate::render::animation::{Flight, Motion, Timeline};
use crate::render::warp::Warp;
use crate::scene::Scene;

const EXAMPLES: &str = "\
Examples:
  frond animate fern dragon sierpinski --loop --size 480x480 -o morph.gif
  frond animate dragon --zoom-to 1e-20 --size 1280x720 --motion-blur 0.5 -o dive.mp4
  frond animate sponge --turntable -o frames/
  frond animate levy --key map.1.weight=1:3 --key rotate=0:360 -o turning.webm
  frond animate photo.jpg --split 0.35,0.6 -o breathing.png";

const PHOTO: &str = "A still picture (`frond warp PICTURE -o FILM` has more)";

/// Make a film of a moving attractor, of morphs between several, or of a moving transformation
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Scenes or presets, each of which becomes the next; or one picture
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// A .gif, .png (APNG), .webp, .mp4, .webm, .mov or .mkv file; or for numbered frames a folder/, or a
    /// pattern such as frame-%04d.png (or .jpg, .tif, .webp, .bmp or .exr)
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    entry: super::options::EntryArgs,
    /// Morph through every entry of each file
    #[arg(long, conflicts_with_all = ["entry", "index"])]
    all: bool,
    #[command(flatten)]
    backend: BackendArgs,
    #[command(flatten)]
    overwrite: OverwriteArgs,

    /// Turn every map so many times, which loops [the default for a 2D scene that has no other motion]
    #[arg(long, value_name = "TURNS", num_args = 0..=1, default_missing_value = "1", help_heading = HEADING)]
    #[arg(value_parser = parse_number, allow_negative_numbers = true)]
    spin: Option<f64>,
    /// Spin each input once alone and once on its way to the next, as Electric Sheep does
    #[arg(long, help_heading = HEADING)]
    sequence: bool,
    /// Take the camera round so many times, or in 2D turn the view [the default in 3D]
    #[arg(long, value_name = "TURNS", num_args = 0..=1, default_missing_value = "1", help_heading = HEADING)]
    #[arg(value_parser = parse_number, allow_negative_numbers = true)]
    turntable: Option<f64>,
    /// Fly at a constant speed to a view this many units across, at any depth
    #[arg(long, value_name = "SPAN", allow_hyphen_values = true, help_heading = HEADING)]
    zoom_to: Option<Decimal>,
    /// The centre of that view [default: a point of the attractor near the first view's centre]
    #[arg(long, value_name = "X,Y", value_parser = parse_point, requires = "zoom_to", help_heading = HEADING)]
    #[arg(allow_hyphen_values = true)]
    towards: Option<[Decimal; 2]>,
    #[command(flatten)]
    motion: MotionArgs,

    /// The transformation: a split such as 0.4,0.6, a preset or a file
    #[arg(long, visible_aliases = ["split", "preset"], value_name = "SYSTEM", help_heading = PHOTO)]
    to: Option<PathBuf>,
    /// Its source system [default: a plain tiling]
    #[arg(long, value_name = "SYSTEM", help_heading = PHOTO)]
    from: Option<PathBuf>,
    /// Exchange the two systems
    #[arg(long, help_heading = PHOTO)]
    inverse: bool,

    #[command(flatten)]
    overrides: Overrides,
    #[command(flatten)]
    limits: LimitArgs,
    /// Render the I-th of N runs of frames into OUT, for `frond merge`
    #[arg(long, value_name = "I/N", help_heading = limits::HEADING)]
    shard: Option<Shard>,
}

impl Args {
    fn motion(&self) -> Motion {
        let flight = self.zoom_to.clone().map(|span| Flight { span, center: self.towards.clone() });
        let &Self { spin, sequence: is_sequence, turntable, .. } = self;
        Motion { spin, is_sequence, turntable, flight, ..self.motion.motion() }
    }

    fn timeline(&self, console: &Console) -> Result<Timeline> {
        let mut scenes = Vec::new();
        for input in &self.inputs {
            let (source, chosen) =
                InputArgs { input: input.clone(), entry: self.entry.clone(), all: self.all }
                    .open(&self.overrides)?;
            for index in chosen {
                let scene = self.overrides.apply(source.scene(index, console)?)?;
                scene.require_maps().map_err(|error| error.within(source.place(index)))?;
                scenes.push(scene);
            }
        }
        Timeline::new(&scenes, &self.motion(), console)
    }

    fn warp(&self, console: &Console) -> Result<Warp> {
        let flags = self.overrides.apply(Scene::default())?;
        let mut rest = flags.clone();
        (rest.render.size, rest.color.background) = (None, None);
        if self.inputs.len() > 1
            || rest != Scene::default()
            || self.spin.is_some()
            || self.sequence
            || self.zoom_to.is_some()
        {
            let cause =
                "a picture is animated alone, with --size and --background and no other flag of attractors";
            return Err(Error::Usage(format!(
                "{cause}; `frond warp PICTURE -o FILM` takes those of transformations"
            )));
        }
        let systems = SystemArgs::between(self.from.clone(), self.to.clone(), self.inverse);
        let warp = Warp::of(systems.or_plain(self.motion.moves_split()).warp_chain(None, console)?);
        Ok(Warp { size: flags.render.size, background: flags.color.background.or(warp.background), ..warp })
    }
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    let (started, first) = (Instant::now(), &args.inputs[0]);
    if let Some(film) = args.inputs.iter().find(|input| file_kind(input).is_footage()) {
        return Err(Error::Usage(format!(
            "{} is a film already; `frond warp` transforms it",
            film.display()
        )));
    }
    let destination = args.motion.video.destination(&args.output, args.shard);
    args.overwrite.protect(args.inputs.iter().chain(&args.to).chain(&args.from));
    args.limits.hold_process();
    destination.check_film()?;
    let renderer = args.backend.open(console)?.with_limits(args.limits.limits());
    let names_systems = args.to.is_some() || args.from.is_some() || args.inverse;
    let is_photo = |input: &PathBuf| match file_kind(input) {
        FileKind::ScenePng | FileKind::FlameJpeg => args.motion.moves_split(),
        kind => kind.is_photo(),
    };
    let summary = if names_systems || args.inputs.iter().any(is_photo) {
        let warp = args.warp(console)?;
        renderer.animate_photo(photo::read(first, console)?, &warp, &args.motion(), &destination, console)?
    } else {
        renderer.animate(&args.timeline(console)?, &destination, console)?
    };
    console.wrote(args.output.display(), summary, started);
    Ok(())
}

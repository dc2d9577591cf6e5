//! `frond warp`, `frond pack` and `frond unpack`.

mod large;
pub(super) mod pack;
mod picture;
pub(crate) mod systems;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use self::systems::SystemArgs;
use super::options::{BackendArgs, OverwriteArgs, for_each_entry, parse_number, parse_size};
use super::{Console, solid};
use crate::base::error::{Error, Result};
use crate::base::progress::Observer;
use crate::formats::detect::{FileKind, file_kind};
use crate::formats::filesystem::{folded, names_folder};
use crate::formats::output::create_folder;
use crate::formats::photo::is_picture_shaped;
use crate::formats::picture::tiff;
use crate::formats::volume::VolumeFormat;
use crate::plan::warp::{AddressLength, Filter, WarpMethod, WarpOptions};
use crate::render::Renderer;
use crate::render::engine::Backend;
use crate::render::solid::{Model, ModelOutput};
use crate::render::warp::Warp;
use crate::scene::Background;

const EXAMPLES: &str = "\
Examples:
  frond warp photo.jpg --split 0.4,0.6 -o out.png
  frond warp out.png --split 0.4,0.6 --inverse -o back.png
  frond warp photo.jpg --grid 3x3 --jitter 0.5 --map st.exr -o rough.png
  frond warp photo.jpg --to fern --background black -o fern.png
  frond warp *.jpg --preset subtle -o warped/
  frond warp teapot.stl --split 0.4,0.6,0.5 --edge 1% -o out.stl
  frond warp spheres --split 0.4,0.6,0.5 --cut z -o planet.png
  frond warp film.mp4 --key split=0.5,0.5:0.3,0.7 -o out.mp4
  frond warp rings -o trunk.png";

/// Apply a fractal transformation to a picture, a film, a mesh or a volume
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[group(id = "warp")]
pub(crate) struct Args {
    /// The files to transform; - for a picture on stdin; or `rings`, which becomes a tree trunk
    #[arg(required = true, value_name = "FILE")]
    pub inputs: Vec<PathBuf>,
    /// The result: a picture in any format that `render` writes, or a film, a mesh or a volume;
    /// for several inputs, a folder, or a name to add each input's to
    #[arg(short, long, value_name = "OUT", required_unless_present = "map")]
    pub output: Option<PathBuf>,
    /// Also write where each pixel came from, as an ST map (.exr) or an array (.npy)
    #[arg(long, value_name = "FILE")]
    pub map: Option<PathBuf>,
    /// Pixels [default: the source's]
    #[arg(long, value_name = "WxH", value_parser = parse_size)]
    pub size: Option<[u32; 2]>,
    /// How the source is read [default: area]
    #[arg(long, value_enum)]
    pub filter: Option<Filter>,
    /// Limit the effect by a picture: full where it is white, none where it is black
    #[arg(long, value_name = "PICTURE")]
    pub mask: Option<PathBuf>,
    /// What shows off the target attractor, or behind a solid: a colour, or `transparent` [default
    /// for a picture: transparent]
    #[arg(long, value_name = "COLOUR")]
    pub background: Option<Background>,
    #[command(flatten)]
    pub backend: BackendArgs,
    #[command(flatten)]
    pub overwrite: OverwriteArgs,
    #[command(flatten)]
    pub systems: SystemArgs,

    /// How each pixel's place in the source is found
    #[arg(long, value_enum, default_value_t, help_heading = "Algorithm")]
    method: WarpMethod,
    /// How many symbols of each address are found
    #[arg(long, value_enum, default_value_t, value_name = "RULE", help_heading = "Algorithm")]
    address_length: AddressLength,
    /// chaos and hybrid: orbit points for each pixel [default: enough; for hybrid, while they pay]
    #[arg(long, value_name = "N", value_parser = parse_number, help_heading = "Algorithm")]
    samples: Option<f64>,
    /// refine: stop after N passes [default: when nothing moves]
    #[arg(long, value_name = "N", help_heading = "Algorithm")]
    passes: Option<u32>,

    #[command(flatten)]
    solid: solid::Args,
    #[command(flatten)]
    large: large::Args,
}

impl Args {
    pub fn options(&self) -> WarpOptions {
        let (seed, length) = (self.systems.seed.unwrap_or(0), self.address_length);
        WarpOptions { method: self.method, length, samples: self.samples, seed, passes: self.passes }
    }

    /// Opens the backend that the method can run on, and says which it is.
    pub fn open_backend(&self, console: &Console) -> Result<Renderer> {
        let renderer = match (self.method, self.backend.backend) {
            (WarpMethod::Chaining, Backend::Gpu) => Err(Error::Usage(
                "chaining runs on the CPU only; leave out --backend gpu, or use another method".into(),
            )),
            (WarpMethod::Chaining, _) => BackendArgs { backend: Backend::Cpu }.open(console),
            _ => self.backend.open(console),
        };
        Ok(renderer?.with_limits(self.large.limits.limits()))
    }

    /// Whether an input is a mesh or a volume. An array that may be a picture is one, unless the
    /// transformation is of three dimensions.
    fn is_solid(&self, input: &Path, console: &Console) -> bool {
        let is_planar = || {
            let chain = self.systems.warp_chain(None, console);
            chain.and_then(|chain| chain.pairs([1.0; 2], [1.0; 2])).is_ok()
        };
        Model::is_named_by(input)
            && !(is_picture_shaped(input) && is_planar())
            && !self.takes_first_page(input, console)
    }

    /// Whether an input is a TIFF of too few pages for a volume, of which all the flags speak as of a picture.
    fn takes_first_page(&self, input: &Path, console: &Console) -> bool {
        const MOST_PAGES: u64 = 4;
        let output = self.output.as_deref().map(ModelOutput::of);
        let may_be_picture = self.systems.splits_square()
            && self.solid == solid::Args::default()
            && matches!(output, None | Some(Ok(ModelOutput::Picture(_))))
            && file_kind(input) == FileKind::Volume(VolumeFormat::Pages);
        match may_be_picture.then(|| tiff::page_count(input)) {
            Some(pages) if pages > MOST_PAGES => {
                console.warning(&format!(
                    "{}: its {pages} pages are drawn as a volume; to transform one alone, take it out, as with \
                     `magick IN.tif[0] OUT.png`",
                    input.display()
                ));
                false
            }
            pages => pages.is_some(),
        }
    }
}

/// Where each input's result goes. Into a folder it goes under its own name, with `extension` if
/// one is given. For several inputs and one name, each input's name is added to it.
fn outputs(inputs: &[PathBuf], output: &Path, extension: Option<&str>) -> Result<Vec<PathBuf>> {
    let is_folder = names_folder(output);
    let name = |input: &PathBuf| {
        if is_folder {
            let file = output.join(input.file_name().filter(|name| *name != "-").unwrap_or("stdin".as_ref()));
            let is_written = input.extension().is_some() && crate::formats::output::extension(input) != "gif";
            return extension
                .or((!is_written).then_some("png"))
                .map_or(file.clone(), |kind| file.with_extension(kind));
        } else if inputs.len() == 1 {
            return output.to_owned();
        }
        let mut file = output.file_stem().unwrap_or_default().to_owned();
        [
            "-".as_ref(),
            input.file_stem().unwrap_or_default(),
            ".".as_ref(),
            output.extension().unwrap_or_default(),
        ]
        .into_iter()
        .for_each(|part| file.push(part));
        output.with_file_name(file)
    };
    let (outputs, mut taken): (Vec<PathBuf>, _) = (inputs.iter().map(name).collect(), HashSet::new());
    if let Some(twice) = outputs.iter().find(|path| !taken.insert(folded(path))) {
        return Err(Error::Usage(format!(
            "two inputs would both be written to {}; warp them apart",
            twice.display()
        )));
    }
    if is_folder {
        create_folder(output)?;
    }
    Ok(outputs)
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    args.overwrite.protect(args.inputs.iter().chain(&args.mask).chain(args.systems.files()));
    args.large.limits.hold_process();
    if large::makes_film(args) {
        return large::run_film(args, &args.inputs, args.output.as_deref(), console);
    }
    let each = |output: &Option<PathBuf>, extension| {
        output.as_deref().map(|output| outputs(&args.inputs, output, extension)).transpose()
    };
    // One volume can go into a folder of slices.
    let results = match &args.inputs[..] {
        [input] if args.is_solid(input, console) => args.output.clone().map(|output| vec![output]),
        _ => each(&args.output, None)?,
    };
    let maps = each(&args.map, Some("exr"))?;
    let mut pictures = picture::PictureBatch::new(args, console);
    for_each_entry(&(0..args.inputs.len()).collect::<Vec<_>>(), console, |index| {
        let input = &args.inputs[index];
        let [output, map] = [&results, &maps].map(|paths| paths.as_ref().map(|paths| paths[index].as_path()));
        if args.is_solid(input, console) {
            run_solid(args, input, output, console)
        } else if large::stays_animated(args, input, output) {
            large::run_film(args, &args.inputs[index..=index], output, console)
        } else {
            pictures.run(input, output, map)
        }
    })
}

fn run_solid(args: &Args, input: &Path, output: Option<&Path>, console: &Console) -> Result<()> {
    let Some(output) = output.filter(|_| args.map.is_none() && args.mask.is_none()) else {
        return Err(Error::Usage("--map and --mask are for pictures, not for meshes and volumes".into()));
    };
    let warp = Warp {
        options: args.options(),
        // A volume has no area filter, and one that is asked for blends even labels.
        filter: args
            .filter
            .map_or(Filter::default(), |asked| if asked == Filter::Area { Filter::Bilinear } else { asked }),
        size: args.size,
        background: args.background,
        ..Warp::of(args.systems.warp_chain(None, console)?)
    };
    args.solid.run([input, output], &warp, &args.open_backend(console)?, console)
}

//! `frond pack` and `frond unpack`.

use std::path::PathBuf;

use crate::base::error::{Error, Result};
use crate::base::progress::Observer;
use crate::cli::Console;
use crate::cli::options::{BackendArgs, OverwriteArgs, parse_size};
use crate::formats::filesystem::{Platform, is_same_output};
use crate::formats::output::StagedFile;
use crate::formats::photo;
use crate::formats::picture::ImageFormat;
use crate::render::warp::Carrier;

/// Put two pictures into one
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  frond pack a.png b.jpg --size 4096x4096 -o carrier.png")]
pub(crate) struct PackArgs {
    /// The first picture
    a: PathBuf,
    /// The second picture
    b: PathBuf,
    /// The carrier, a .png that holds its own parameters
    #[arg(short, long, value_name = "CARRIER")]
    output: PathBuf,
    /// The carrier's pixels [default: eight times the larger picture's sides, up to 16384]
    #[arg(long, value_name = "WxH", value_parser = parse_size)]
    size: Option<[u32; 2]>,
    #[command(flatten)]
    backend: BackendArgs,
    #[command(flatten)]
    overwrite: OverwriteArgs,
}

/// Take the two pictures out of a carrier
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  frond unpack carrier.png a.png b.png")]
pub(crate) struct UnpackArgs {
    /// What `frond pack` wrote
    carrier: PathBuf,
    /// Where the first picture goes
    a: PathBuf,
    /// Where the second picture goes
    b: PathBuf,
    #[command(flatten)]
    backend: BackendArgs,
    #[command(flatten)]
    overwrite: OverwriteArgs,
}

pub(crate) fn pack(args: &PackArgs, console: &Console) -> Result<()> {
    photo::carrier::check(&args.output)?;
    args.overwrite.protect([&args.a, &args.b]);
    StagedFile::check(&args.output)?;
    let photos = [&photo::read(&args.a, console)?, &photo::read(&args.b, console)?];
    let summary = args.backend.open(console)?.pack(photos, args.size, &args.output, console)?;
    console.note(&format!("wrote {}: {summary}", args.output.display()));
    Ok(())
}

pub(crate) fn unpack(args: &UnpackArgs, console: &Console) -> Result<()> {
    let outputs = [&args.a, &args.b];
    if is_same_output(&args.a, &args.b, Platform::HOST) {
        return Err(Error::Usage("both pictures would go into one file; name two".into()));
    }
    args.overwrite.protect([&args.carrier]);
    for output in outputs {
        ImageFormat::of(output)?;
        StagedFile::check(output)?;
    }
    let carrier = Carrier::open(&args.carrier)?;
    let pictures = args.backend.open(console)?.unpack(&carrier, console);
    for (output, found) in
        outputs.into_iter().zip(pictures.map_err(|error| error.within(args.carrier.display()))?)
    {
        photo::write(output, &found, None, console)?;
        console.note(&format!("wrote {}: {}×{}", output.display(), found.width(), found.height()));
    }
    Ok(())
}

//! `frond warp` on a picture.

use std::path::Path;
use std::time::Instant;

use super::Args;
use super::systems::SystemArgs;
use crate::base::error::{Error, Result, invalid};
use crate::cli::Console;
use crate::formats::detect::{FileKind, file_kind};
use crate::formats::filesystem::{Platform, is_same_output};
use crate::formats::output::StagedFile;
use crate::formats::photo::{self, st_map};
use crate::formats::picture::ImageFormat;
use crate::picture::{Photo, rings};
use crate::render::Renderer;
use crate::render::warp::{PreparedWarp, Warp};

/// The most pixels along a side of the source `rings`, however large the result.
const MOST_RINGS: u32 = 8192;

/// What several pictures share.
pub(super) struct PictureBatch<'a> {
    args: &'a Args,
    console: &'a Console,
    warp: Option<Warp>,
    renderer: Option<Renderer>,
    /// The last picture's, which serves the next of the same size.
    prepared: Option<PreparedWarp>,
}

impl<'a> PictureBatch<'a> {
    pub fn new(args: &'a Args, console: &'a Console) -> Self {
        Self { args, console, warp: None, renderer: None, prepared: None }
    }

    pub fn run(&mut self, input: &Path, output: Option<&Path>, map: Option<&Path>) -> Result<()> {
        let (args, console, started) = (self.args, self.console, Instant::now());
        // An input that is no picture is at fault before any output can be.
        if input.is_file()
            && matches!(file_kind(input), FileKind::Unread(_) | FileKind::Unknown | FileKind::SceneText)
        {
            read(input, args, console)?;
        }
        let streamed = output.filter(|output| map.is_none() && args.large.streams(args.size, output));
        let kind = output.filter(|_| streamed.is_none()).map(ImageFormat::of).transpose()?;
        map.map_or(Ok(()), st_map::check)?;
        if output.zip(map).is_some_and(|(output, map)| is_same_output(output, map, Platform::HOST)) {
            return Err(Error::Usage("-o and --map name the same file; give each its own".into()));
        }
        let warp = match &mut self.warp {
            Some(warp) => warp,
            unread => unread.insert(args.warp(&args.systems, input, console)?),
        };
        output.into_iter().chain(map).try_for_each(StagedFile::check)?;
        let photo = read(input, args, console)?;
        let (source, size) = (photo.pixels.size, args.size.unwrap_or(photo.pixels.size));
        kind.map_or(Ok(()), |kind| kind.check_size(size))?;
        let renderer = match &mut self.renderer {
            Some(renderer) => renderer,
            unopened => unopened.insert(args.open_backend(console)?),
        };
        // Under a budget, the source's own size may be too much to hold twice.
        let is_tight = |output: &&Path| {
            map.is_none() && args.large.limits.memory.is_some() && args.large.streams(Some(size), output)
        };
        if let Some(output) = streamed.or(output.filter(is_tight)) {
            let summary = renderer.warp_to(photo, warp, &args.large.destination(output), console)?;
            console.wrote(output.display(), summary, started);
            return Ok(());
        }
        let prepared = match self.prepared.take().filter(|prepared| prepared.source_size() == source) {
            Some(prepared) => prepared,
            None => renderer.prepare_warp(warp, source, console)?,
        };
        let prepared = self.prepared.insert(prepared);
        if let Some(output) = output {
            photo::write(output, &prepared.apply(&photo, console)?, None, console)?;
        }
        if let Some(map) = map {
            st_map::write(map, size, &prepared.positions(console)?)?;
        }
        let written: Vec<String> =
            output.into_iter().chain(map).map(|path| path.display().to_string()).collect();
        console.wrote(written.join(" and "), prepared.summary(), started);
        Ok(())
    }
}

fn is_rings(input: &Path) -> bool {
    input == Path::new("rings") && !input.exists()
}

/// Among several inputs, one that cannot be read does not stop the rest.
pub(super) fn read(input: &Path, args: &Args, console: &Console) -> Result<Photo> {
    if is_rings(input) {
        return rings::rings(args.size.map_or(1024, |[width, height]| width.max(height).min(MOST_RINGS)));
    }
    photo::read(input, console).map_err(|error| match error {
        Error::Io { .. } if args.inputs.len() > 1 => invalid!("{error}"),
        other => other,
    })
}

impl Args {
    /// The transformation of `input` that `systems` and the other flags describe.
    pub(super) fn warp(&self, systems: &SystemArgs, input: &Path, console: &Console) -> Result<Warp> {
        let warp = Warp::of(systems.warp_chain(is_rings(input).then_some("rings"), console)?);
        let warp = Warp {
            options: self.options(),
            filter: self.filter.unwrap_or_default(),
            size: self.size,
            background: self.background.or(warp.background),
            mask: self.mask.as_ref().map(|path| photo::read(path, console)).transpose()?,
            ..warp
        };
        warp.validate().map(|()| warp)
    }
}

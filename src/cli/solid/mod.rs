//! `frond warp` on meshes and volumes, and the 3D flags of other commands.

mod camera;
mod export;
mod model;

use std::path::Path;
use std::time::Instant;

pub(crate) use camera::CameraArgs;
pub(crate) use export::ExportArgs;

use self::model::ModelArgs;
use super::Console;
use crate::base::error::Result;
use crate::formats::filesystem::{check_not_input, note_input};
use crate::formats::volume::Compression;
use crate::render::solid::{Model, ModelOutput, Shading};
use crate::render::warp::Warp;
use crate::render::{Destination, Renderer};

const HEADING: &str = "Meshes and volumes";

/// How a mesh or a volume is stored.
#[derive(clap::Args, Clone, Debug, Default, PartialEq)]
pub(crate) struct StorageArgs {
    /// Write STL or PLY as text
    #[arg(long, alias = "text", help_heading = HEADING)]
    ascii: bool,
    /// How the data of a NRRD file is stored [default: as the input's, or raw]
    #[arg(long, value_enum, help_heading = HEADING)]
    compression: Option<Compression>,
}

impl StorageArgs {
    fn destination(&self, path: &Path) -> Destination {
        Destination { ascii: self.ascii, compression: self.compression, ..Destination::new(path) }
    }
}

#[derive(clap::Args, Clone, Debug, Default, PartialEq)]
#[group(id = "solid")]
pub(crate) struct Args {
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    storage: StorageArgs,
    #[command(flatten)]
    camera: CameraArgs,
}

impl Args {
    pub fn run(
        &self,
        [input, output]: [&Path; 2],
        warp: &Warp,
        renderer: &Renderer,
        console: &Console,
    ) -> Result<()> {
        let (started, destination) = (Instant::now(), self.storage.destination(output));
        let makes_picture = matches!(destination.model_output()?, ModelOutput::Picture(_));
        warp.validate_for_models(makes_picture)?;
        let shading = match makes_picture {
            true => Shading { camera: self.camera.over(&warp.camera())?, ..self.model.shading()? },
            false => Shading::default(),
        };
        let model = Model::open_with(input, &self.model.options(output), console)?;
        model.companions().iter().for_each(|companion| note_input(companion));
        model.files_written(&destination).iter().try_for_each(|file| check_not_input(file))?;
        let summary = renderer.warp_model_to(model, warp, &shading, &destination, console);
        console.wrote(output.display(), summary.map_err(|error| error.within(input.display()))?, started);
        Ok(())
    }
}

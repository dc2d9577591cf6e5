//! `frond warp` on meshes and volumes, and the 3D flags of other commands.

mod camera;
mod export;
mod model;

use std::path::Path;
use std::time::Instant;

pub(crate) use camera::CameraArgs;
pub(crate) use export::ExportArgs;
pub(crate) use model::{Model, ModelArgs, Opened, Purpose, claims};

use super::Console;
use super::options::OverwriteArgs;
use crate::base::error::{Error, Result};
use crate::base::progress::{Observer, Progress};
use crate::cpu::solid::gather::VoxelFilter;
use crate::formats::mesh::{self, MeshEncoding};
use crate::formats::output::Output;
use crate::formats::picture::{self, ImageFormat};
use crate::formats::volume::{self, Compression};
use crate::mesh::{Mesh, Placement};
use crate::plan::solid::{Outline, ShadingSetup, Subject, forward_walks};
use crate::plan::warp::{WarpChain, WarpMethod, WarpOptions};
use crate::render::engine::Engine;
use crate::render::solid::{warp_mesh, warp_volume};
use crate::scene::{Background, Scene};
use crate::volume::{Scalar, Volume};

const HEADING: &str = "Meshes and volumes";

/// How a mesh or a volume is stored.
#[derive(clap::Args, Clone, Debug, Default)]
pub(crate) struct StorageArgs {
    /// Write STL or PLY as text
    #[arg(long, alias = "text", help_heading = HEADING)]
    ascii: bool,
    /// How the data of a NRRD file is stored [default: as the input's, or raw]
    #[arg(long, value_enum, help_heading = HEADING)]
    compression: Option<Compression>,
}

impl StorageArgs {
    fn encoding(&self) -> MeshEncoding {
        if self.ascii { MeshEncoding::Text } else { MeshEncoding::Binary }
    }
}

#[derive(clap::Args, Clone, Debug, Default)]
#[group(id = "solid")]
pub(crate) struct Args {
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    storage: StorageArgs,
    #[command(flatten)]
    camera: CameraArgs,
}

impl From<ModelArgs> for Args {
    fn from(model: ModelArgs) -> Self {
        Self { model, ..Self::default() }
    }
}

/// What `warp` has made of the flags that it shares with pictures.
pub(crate) struct Job<'a> {
    pub input: &'a Path,
    pub output: &'a Path,
    pub overwrite: &'a OverwriteArgs,
    pub engine: &'a Engine,
    pub warp_chain: &'a WarpChain,
    /// By default labels are read at the nearest voxel, and other values are blended.
    pub reading: Option<VoxelFilter>,
    /// Of a picture.
    pub size: Option<[u32; 2]>,
    pub background: Option<Background>,
    pub options: WarpOptions,
}

#[derive(Clone, Copy)]
enum Target {
    Mesh(mesh::MeshFormat),
    Volume(volume::VolumeFormat),
    Picture(ImageFormat),
}

impl Target {
    fn of(output: &Path) -> Result<Self> {
        let solid = mesh::MeshFormat::of_name(output)
            .map(Self::Mesh)
            .or(volume::VolumeFormat::of_name(output).map(Self::Volume));
        solid.or(ImageFormat::of(output).ok().map(Self::Picture)).ok_or_else(|| {
            Error::Usage(format!(
                "cannot tell a format from the name {}; a mesh ends in .obj, .stl, .ply or .glb, a volume in .nrrd, \
                 .nhdr, .npy, .vox, .tif or / for a folder of slices, and a picture in .png, .jpg or .exr",
                output.display()
            ))
        })
    }
}

impl Job<'_> {
    /// Returns what the summary should add.
    fn warp_mesh(&self, mesh: &mut Mesh, placement: &Placement, progress: Progress) -> Result<String> {
        if !matches!(self.options.method, WarpMethod::Auto | WarpMethod::PerPixel) {
            let method = self.options.method;
            return Err(Error::Usage(format!(
                "{method} fills a grid, and a mesh has none; leave out --method"
            )));
        }
        let walks = forward_walks(self.warp_chain)?;
        if placement.is_flat && walks.iter().all(|walk| walk.pair.grids().is_some() && !walk.is_identity()) {
            progress.warn("the mesh is flat and stays flat; --tilt 40,30,0 with --edge 1% would crumple it");
        }
        Ok(match warp_mesh(self.engine, &walks, mesh, placement, progress)? {
            0 => String::new(),
            1 => ", 1 vertex redone in f64".into(),
            redone => format!(", {redone} vertices redone in f64"),
        })
    }

    fn warp_volume(&self, volume: &Volume, has_labels: bool, progress: Progress) -> Result<Volume> {
        let is_rough =
            matches!(self.options.method, WarpMethod::Chaos | WarpMethod::Hybrid | WarpMethod::Chaining);
        let reading = self.reading.unwrap_or(if has_labels || is_rough {
            VoxelFilter::Nearest
        } else {
            VoxelFilter::Trilinear
        });
        if reading == VoxelFilter::Trilinear && volume.notes.palette.is_some() {
            return Err(Error::Usage(
                "these voxels are places in a palette, which do not blend; use --filter nearest".into(),
            ));
        }
        warp_volume(
            self.engine,
            &self.warp_chain.pairs([1.0; 3], [1.0; 3])?,
            volume,
            reading,
            &self.options,
            progress,
        )
    }

    fn draw(&self, args: &Args, opened: Opened, kind: ImageFormat, progress: Progress) -> Result<String> {
        let mut scene = Scene::default();
        let given = self.warp_chain.steps.first().map(|step| step.to.camera.clone()).unwrap_or_default();
        let (camera, size) =
            (args.camera.over(&given.or(&opened.camera))?, self.size.unwrap_or(scene.render.size()));
        scene.color.background = self.background;
        kind.check(&scene)?;
        let mut model = opened.model;
        if let Model::Mesh(mesh, placement) = &mut model {
            self.warp_mesh(mesh, placement, progress.between(0.0, 0.3))?;
        }
        let mut subject = args.model.subject(model, progress)?;
        if let Subject::Volume(voxels) = &mut subject {
            voxels.volume = self.warp_volume(&voxels.volume, voxels.is_blocky, progress.between(0.0, 0.3))?;
            if voxels.rim().is_empty() {
                return Err(Error::Invalid(
                    "the picture would be blank: no voxel is solid; lower --threshold".into(),
                ));
            }
        }
        let outline = Outline { is_still: true, ..subject.outline() };
        let stage = ShadingSetup::new(&camera, &subject.placement(), &outline, size, 2)?;
        let stage = ShadingSetup { format: kind.format(&scene), ..stage.against(self.background) };
        let pixels = subject.picture(self.engine, &stage, progress.between(0.3, 1.0))?;
        let first = &pixels.words[..stage.format.words()];
        if pixels.words.chunks_exact(first.len()).all(|pixel| pixel == first) {
            progress.warn("the picture is of one colour; check --cut-at, --zoom and --target");
        }
        picture::write_plain(self.output, kind, &pixels, self.background == Some(Background::Transparent))?;
        Ok(format!("{}×{}", size[0], size[1]))
    }
}

pub(crate) fn run(args: &Args, job: &Job, console: &Console) -> Result<()> {
    let started = Instant::now();
    let summary = write(args, job, console)?;
    console.note(&format!(
        "wrote {}: {summary}, {:.2} s",
        job.output.display(),
        started.elapsed().as_secs_f64()
    ));
    Ok(())
}

/// Does a job, and says in a few words what it made.
pub(crate) fn write(args: &Args, job: &Job, observer: &dyn Observer) -> Result<String> {
    let (progress, target) = (Progress::new(observer), Target::of(job.output)?);
    let purpose = match target {
        Target::Mesh(_) => Purpose::Mesh,
        Target::Volume(_) => Purpose::Volume,
        Target::Picture(_) => Purpose::Picture,
    };
    if job.size.is_some() && purpose != Purpose::Picture {
        return Err(Error::Usage(
            "--size is for pictures: a volume keeps its grid, and a mesh has none".into(),
        ));
    }
    job.overwrite.check(job.input, job.output)?;
    if !matches!(target, Target::Volume(volume::VolumeFormat::Slices)) {
        Output::check(job.output)?;
    }
    let opened = args.model.open(job.input, purpose, progress.between(0.0, 0.0))?;
    let compression = args.storage.compression.unwrap_or(opened.compression);
    for companion in &opened.companions {
        job.overwrite.check(companion, job.output)?;
        if matches!(target, Target::Volume(volume::VolumeFormat::Nhdr)) {
            job.overwrite.check(companion, &volume::data_file(job.output, compression))?;
        }
    }
    let work = || match (target, opened) {
        (Target::Picture(kind), opened) => job.draw(args, opened, kind, progress),
        (Target::Mesh(format), Opened { model: Model::Mesh(mut mesh, placement), .. }) => {
            let places = mesh.places();
            let remark = job.warp_mesh(&mut mesh, &placement, progress)?;
            let single = format.is_single(&mesh);
            mesh.keep_places(&places, single);
            mesh::write(&mesh, job.output, format, args.storage.encoding(), progress)?;
            Ok(format!("{} vertices, {} triangles{remark}", mesh.positions.len(), mesh.triangles.len()))
        }
        (Target::Volume(format), Opened { model: Model::Volume(source), .. }) => {
            let has_labels = source.notes.palette.is_some() || source.layout.scalar == Scalar::Bool;
            let (result, [x, y, z]) = (job.warp_volume(&source, has_labels, progress)?, source.layout.size);
            drop(source);
            volume::write(result, job.output, format, compression, progress)?;
            Ok(format!("{x}×{y}×{z} voxels"))
        }
        (Target::Mesh(_), _) => Err(Error::Usage(format!(
            "{} is a volume; write .nrrd, .npy, .vox, slices or a picture",
            job.input.display()
        ))),
        (Target::Volume(_), _) => Err(Error::Usage(format!(
            "{} is a mesh; write .obj, .stl, .ply, .glb or a picture",
            job.input.display()
        ))),
    };
    work().map_err(|error| error.within(job.input.display()))
}

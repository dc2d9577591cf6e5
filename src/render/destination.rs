//! Where a job's result goes, and what is said of it afterwards.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::base::error::{Error, Result};
use crate::formats::part::{Shard, ShardBy};
use crate::formats::volume::Compression;
use crate::plan::solid::print::MeshSurface;

/// A file to be written, and how. Its extension names the format. A failure leaves an older file whole.
///
/// A field that the format has no use for is passed over.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Destination {
    /// The file. Numbered frames take a `folder/`, or a pattern such as `frame-%04d.png`.
    pub path: PathBuf,
    /// Makes only this part of a picture or a film, for [`Renderer::merge`](crate::Renderer::merge).
    pub shard: Option<Shard>,
    /// What the shards of an attractor's picture share out. By default, whichever wastes no work.
    pub shard_by: Option<ShardBy>,
    /// Pixels an inch in print, for a transformed picture. An attractor's come from its scene.
    pub dpi: Option<f64>,
    /// A video's rate factor, from 0 to 51. Lower is better and larger.
    pub crf: Option<u8>,
    /// A file whose sound a video gets. By default transformed footage keeps its own.
    pub sound: Option<PathBuf>,
    /// Whether STL and PLY are written as text.
    pub ascii: bool,
    /// How NRRD data is stored. By default, as the input's was.
    pub compression: Option<Compression>,
    /// How many points of a 3D attractor make a cloud, or are counted into a volume.
    pub points: Option<f64>,
    /// Voxels along the longest side of a 3D attractor's volume or mesh. With it, `.npy` and `.tif` are volumes too.
    ///
    /// An `.stl` is always a closed mesh. With this or any setting below, so are `.obj`, `.ply` and `.glb`, which
    /// are otherwise clouds of points.
    pub voxels: Option<u16>,
    /// The longest side of a 3D attractor's finished mesh. By default 100.
    pub millimetres: Option<f64>,
    /// How thick the thinnest parts of that mesh are, in millimetres. By default one voxel.
    pub thickness: Option<f64>,
    /// How that mesh follows its voxels. By default an attractor that is built of boxes gets blocks, and any
    /// other is smooth.
    pub surface: Option<MeshSurface>,
}

impl Destination {
    /// A whole file, with every default.
    pub fn new(path: impl AsRef<Path>) -> Self {
        Self { path: path.as_ref().to_owned(), ..Self::default() }
    }

    pub(super) fn validate(&self) -> Result<()> {
        use crate::scene::check_range;
        let check = || {
            check_range("dpi", self.dpi, 1.0..=65_535.0)?;
            check_range("crf", self.crf, 0.0..=51.0)?;
            check_range("millimetres", self.millimetres, 0.1..=100_000.0)?;
            check_range("thickness", self.thickness, 0.0..=50_000.0)?;
            check_range("voxels", self.voxels, 1.0..=2048.0)
        };
        check().map_err(Error::into_usage)
    }
}

/// What a job made. It prints as a few words for people, such as "1024×1024, escape, 9000 bins in the set".
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Summary(pub(super) String);

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

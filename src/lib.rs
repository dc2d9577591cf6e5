//! Draws the attractors of iterated function systems, and applies fractal transformations to
//! pictures, on a GPU or on the CPU.
//!
//! A [`Scene`] says what to draw, and a [`Renderer`] draws it:
//!
//! ```
//! use frond::{Backend, Renderer, Scene};
//!
//! let scene = Scene::preset("fern")?.with_size(300, 400);
//! let picture = Renderer::new(Backend::Auto)?.render(&scene)?;
//! assert_eq!(picture.to_rgba8().len(), 300 * 400 * 4);
//! # Ok::<(), frond::Error>(())
//! ```
//!
//! A scene comes from a preset, from [`Map`]s in code, or from a file ([`Scene::open`], [`SceneFile`]). An
//! [`Observer`] hears of progress and warnings, and can cancel a job:
//!
//! ```
//! use frond::{Backend, Error, Observer, Renderer, Scene};
//!
//! struct Impatient;
//!
//! impl Observer for Impatient {
//!     fn is_cancelled(&self) -> bool {
//!         true
//!     }
//! }
//!
//! let scene = Scene::parse("0.5 0 0 0.5 0 0\n0.5 0 0 0.5 1 0\n0.5 0 0 0.5 0 1")?;
//! let result = Renderer::new(Backend::Cpu)?.render_with(&scene, &Impatient);
//! assert!(matches!(result, Err(Error::Cancelled)));
//! # Ok::<(), Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Get the histogram, or deep pixels | [`Renderer::accumulate`], [`Renderer::tonemap`], [`Renderer::render_as`] |
//! | Refine a picture in your own [`wgpu`] texture | [`Renderer::on_device`], [`Renderer::progressive`] |
//! | Write a picture of any size, or shards of one | [`Renderer::render_to`], [`Renderer::merge`] |
//! | Animate | [`Timeline`], [`Renderer::animate`] |
//! | Apply a [`Warp`] to a [`Photo`], a [`Video`] or a [`Model`] | [`Renderer::warp`], [`Renderer::warp_video`], [`Renderer::warp_model`] |
//! | Describe a system | [`Report`] |

mod base;
mod bench;
#[doc(hidden)]
pub mod cli;
mod cpu;
mod formats;
mod formula;
#[cfg(any(fuzzing, test))]
#[doc(hidden)]
pub mod fuzzing;
mod geometry;
mod gpu;
mod mesh;
mod picture;
mod plan;
mod render;
mod scene;
#[cfg(feature = "viewer")]
mod viewer;
mod volume;

pub use base::error::{Error, Result};
pub use base::progress::{Observer, Warnings};
pub use formats::flame::{ReadOptions, UnknownVariations};
pub use formats::part::{Shard, ShardBy};
pub use formats::source::SceneFile;
pub use formats::volume::Compression;
pub use formula::variations::Dialect;
pub use picture::{Depth, Photo};
pub use plan::solid::print::MeshSurface;
pub use plan::warp::{AddressLength, Filter, WarpMethod};
pub use render::animation::{Motion, Timeline, Video};
pub use render::convert::SceneFormat;
pub use render::engine::Backend;
pub use render::progressive::Progressive;
pub use render::report::Report;
pub use render::solid::{EdgeLength, Model, ModelOptions, Shading};
pub use render::tiled::{ResourceLimits, Shards};
pub use render::warp::{Carrier, PreparedWarp, Warp};
pub use render::{Destination, Histogram, HistogramFiles, Picture, Renderer, Summary};
pub use scene::animation::Ease;
pub use scene::camera::{Camera, Up};
pub use scene::warp::WarpSettings;
pub use scene::{
    Background, Coloring, EscapeTime, FilterShape, Map, Method, Palette, RenderSettings, Rgb, Scene, Tone,
};
/// What the command line sets for its whole process. A program that runs one job may want the same.
pub mod process {
    pub use crate::base::memory::{limit_memory, measure_heap};
    pub use crate::formats::filesystem::protect_inputs;
    pub use crate::formats::interrupt::abandon_outputs;
}
/// The version of wgpu that [`Renderer::on_device`] takes.
pub use wgpu;

/// The manual's example must compile.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;

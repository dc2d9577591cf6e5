//! Every job: attractors, transformations, 3D, tiled pictures and films. Only here is a backend chosen.

mod accumulator;
#[cfg(test)]
mod agreement;
pub(crate) mod animation;
mod attractor;
pub(crate) mod convert;
mod destination;
pub(crate) mod engine;
mod histogram;
#[cfg(test)]
mod lost_work;
mod picture;
pub(crate) mod progressive;
pub(crate) mod report;
pub(crate) mod solid;
pub(crate) mod tiled;
pub(crate) mod warp;

pub(crate) use accumulator::Accumulator;
pub use attractor::HistogramFiles;
pub(crate) use attractor::review;
pub use destination::{Destination, Summary};
pub use histogram::Histogram;
pub use picture::Picture;

use std::sync::OnceLock;

use self::engine::{Backend, Engine};
use self::tiled::{JobContext, ResourceLimits};
use crate::base::error::Result;
use crate::base::progress::{Observer, Progress};
use crate::gpu::Gpu;

/// Does every job on one backend. Keep it for many pictures: it keeps its compiled kernels.
#[derive(Clone)]
pub struct Renderer {
    pub(crate) engine: Engine,
    description: String,
    limits: ResourceLimits,
    /// Whether the caller has the device too. wgpu cannot tell a texture of another instance from its own.
    shares_device: bool,
    /// Takes over once the device has lost work of this one.
    successor: OnceLock<Box<Renderer>>,
}

impl std::fmt::Debug for Renderer {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_tuple("Renderer").field(&self.description).finish()
    }
}

impl Renderer {
    /// Opens a backend. [`Backend::Gpu`] fails where there is no adapter, and all but [`Backend::Cpu`] for a
    /// wrong `FROND_TUNING`.
    pub fn new(backend: Backend) -> Result<Self> {
        let (engine, description) = Engine::open(backend)?;
        Ok(Self {
            engine,
            description,
            limits: ResourceLimits::default(),
            shares_device: false,
            successor: OnceLock::new(),
        })
    }

    /// Draws on a device of your own, which needs no more than wgpu's default limits and features.
    /// Its error callbacks are left alone.
    pub fn on_device(device: wgpu::Device, queue: wgpu::Queue) -> Self {
        Self::on_gpu(Gpu::on_device(device, queue))
    }

    /// The same with an open device, and the kernels that it has compiled.
    pub(crate) fn on_gpu(gpu: Gpu) -> Self {
        let description = crate::gpu::describe(&gpu.info);
        Self {
            description,
            engine: Engine::Gpu(gpu),
            limits: ResourceLimits::default(),
            shares_device: true,
            successor: OnceLock::new(),
        }
    }

    /// What does the work, in a line for people.
    pub fn description(&self) -> &str {
        &self.description
    }

    /// The same renderer, with other limits on the jobs that write files.
    #[must_use]
    pub fn with_limits(self, limits: ResourceLimits) -> Self {
        Self { limits, successor: OnceLock::new(), ..self }
    }

    /// The renderer for a new job. A stream that has lost work fails every job that has used it, so later
    /// jobs get another.
    fn current(&self) -> &Self {
        let Some(gpu) = self.engine.gpu().filter(|gpu| gpu.has_lost_work()) else { return self };
        let fresh = || Self {
            engine: gpu.new_stream().into(),
            description: self.description.clone(),
            successor: OnceLock::new(),
            ..*self
        };
        self.successor.get_or_init(|| Box::new(fresh())).current()
    }

    fn context<'a>(&'a self, observer: &'a dyn Observer) -> JobContext<'a> {
        JobContext { engine: &self.current().engine, limits: self.limits, progress: Progress::new(observer) }
    }
}

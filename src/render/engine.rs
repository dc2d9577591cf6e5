//! Choosing between the two backends.

use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::base::timing::{self, Phase};
use crate::base::words::counted;
use crate::gpu::{self, Gpu, Tuning};
use crate::plan::{Imprecision, Plan};

/// How the warning begins that a GPU's points are drawn by the CPU.
pub(crate) const F64_WARNING: &str = "the GPU's f32 cannot draw this scene";

/// Where the work is done.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, strum::EnumMessage, strum::IntoStaticStr, strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Backend {
    /// A hardware GPU if there is one, and otherwise the CPU, which beats software drivers
    #[default]
    Auto,
    /// The WGSL kernels, on any adapter, a software one too
    Gpu,
    /// The same passes in vector code, on all cores
    Cpu,
}

/// A backend that is ready for work.
#[derive(Clone)]
pub(crate) enum Engine {
    Gpu(Gpu),
    Cpu,
}

impl From<Gpu> for Engine {
    fn from(gpu: Gpu) -> Self {
        Self::Gpu(gpu)
    }
}

impl Engine {
    /// `None` on the CPU.
    pub fn gpu(&self) -> Option<&Gpu> {
        match self {
            Self::Gpu(gpu) => Some(gpu),
            Self::Cpu => None,
        }
    }

    /// The adapter, as shards name it. `None` on the CPU.
    pub fn device(&self) -> Option<String> {
        match self {
            Self::Gpu(gpu) => Some(gpu::describe(&gpu.info)),
            Self::Cpu => None,
        }
    }

    /// How many kernels have been compiled. `None` on the CPU.
    pub fn compiled_kernels(&self) -> Option<usize> {
        match self {
            Self::Gpu(gpu) => Some(gpu.compiled_kernels()),
            Self::Cpu => None,
        }
    }

    /// Warns if this backend leaves the points of any of a job's plans to the CPU's passes, and tells whether
    /// it does. The CPU makes no survey.
    pub fn warn_of_imprecision(&self, plans: &[Plan], progress: Progress) -> bool {
        let found = self.gpu().and_then(|_| plans.iter().find_map(Plan::imprecision));
        if let Some(cause) = found.map(Imprecision::cause) {
            progress.warn(&format!("{F64_WARNING}, since {cause}; the CPU draws its points, in f64"));
        }
        found.is_some()
    }

    /// Opens a backend, and says in a line what it is and, for `Auto`, why.
    pub fn open(backend: Backend) -> Result<(Self, String)> {
        let _span = timing::span(Phase::StartUp);
        let on_gpu = |gpu: Gpu| (gpu::describe(&gpu.info), gpu);
        let on_cpu = |reason: &str| {
            let threads = counted(rayon::current_num_threads(), "thread");
            Ok((Self::Cpu, format!("the CPU ({threads}){reason}")))
        };
        if backend != Backend::Cpu {
            // A mistake of the user's is no reason to fall back to the CPU.
            Tuning::forced()?;
        }
        let (description, gpu) = match backend {
            Backend::Cpu => return on_cpu(""),
            Backend::Gpu => on_gpu(Gpu::open()?),
            Backend::Auto => match gpu::adapters().first() {
                None => return on_cpu(", since there is no graphics adapter"),
                Some(adapter) if adapter.get_info().device_type == wgpu::DeviceType::Cpu => {
                    return on_cpu(", since the only graphics adapter is a software driver");
                }
                Some(adapter) => match Gpu::with_large_buffers(adapter) {
                    Ok(gpu) => on_gpu(gpu),
                    Err(_) => return on_cpu(", since the graphics adapter would not open"),
                },
            },
        };
        Ok((Self::Gpu(gpu), description))
    }
}

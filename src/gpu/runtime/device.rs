//! Finding an adapter, and turning its failures into errors.

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::Pin;
use std::sync::atomic::AtomicU64;
use std::sync::{Arc, Mutex, OnceLock};
use std::task::{Context, Poll, Waker};

use pollster::block_on;
use wgpu::{AdapterInfo, Backends, DeviceType, ErrorFilter};

use super::lock;
use super::pipeline_cache::PipelineCache;
use super::receipt::Receipt;
use super::render_pass::Attachments;
use super::stream::Stream;
use crate::base::error::{Error, Result};
use crate::gpu::{Kernel, Tuning};

/// The one optional feature that kernels use, unless `FROND_PORTABLE` is set. It changes no result.
const WIDE_ATOMICS: wgpu::Features =
    wgpu::Features::SHADER_INT64.union(wgpu::Features::SHADER_INT64_ATOMIC_ALL_OPS);

/// An open device. Clones share it, its compiled kernels, and a stream of submissions.
#[derive(Clone)]
pub(crate) struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub info: Arc<AdapterInfo>,
    pub tuning: Tuning,
    /// The first failure that bypassed the error scopes. The device is of no use after it.
    pub(super) fault: Arc<OnceLock<String>>,
    pub(super) shared: Arc<Shared>,
    pub(super) stream: Arc<Mutex<Stream>>,
    pub(super) waits_for_room: bool,
}

/// What all streams of a device have in common.
#[derive(Default)]
pub(super) struct Shared {
    /// Compiled kernels, by entry point and source.
    pub kernels: Mutex<HashMap<(String, String), Kernel>>,
    pub last_draws: Mutex<HashMap<Attachments, wgpu::RenderPipeline>>,
    pipeline_cache: OnceLock<PipelineCache>,
    /// Those that are not in use.
    pub receipts: Mutex<Vec<Receipt>>,
    pub submissions: AtomicU64,
    #[cfg(test)]
    pub waits: AtomicU64,
    #[cfg(test)]
    pub is_stalled: std::sync::atomic::AtomicBool,
    #[cfg(test)]
    pub planned_fault: Mutex<super::faults::PlannedFault>,
    /// Error scopes that were closed and have not answered yet. Only a browser's take time.
    scopes: Mutex<Vec<ClosedScope>>,
}

type ClosedScope = Pin<Box<dyn Future<Output = Option<wgpu::Error>> + Send>>;

/// The errors of the scopes that have answered, in their order. The others stay.
fn take_errors(scopes: &mut Vec<ClosedScope>) -> Vec<wgpu::Error> {
    let mut errors = Vec::new();
    scopes.retain_mut(|scope| match scope.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(error) => {
            errors.extend(error);
            false
        }
        Poll::Pending => true,
    });
    errors
}

/// An instance for those of some graphics APIs that `WGPU_BACKEND` allows.
pub(crate) fn instance_descriptor(backends: Backends) -> wgpu::InstanceDescriptor {
    let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle_from_env();
    descriptor.backends = backends & Backends::from_env().unwrap_or_default();
    descriptor.flags = wgpu::InstanceFlags::empty().with_env();
    descriptor
}

/// The adapters that can run compute shaders, best first.
pub(crate) fn adapters() -> Vec<wgpu::Adapter> {
    let list = |backends: Backends| adapters_of(&wgpu::Instance::new(instance_descriptor(backends)));
    // OpenGL is slow to start and offers the same devices again, so it is the last resort.
    let found = list(Backends::PRIMARY);
    if found.is_empty() { list(Backends::SECONDARY) } else { found }
}

/// Those of one instance. `WGPU_ADAPTER_NAME` limits their names.
pub(crate) fn adapters_of(instance: &wgpu::Instance) -> Vec<wgpu::Adapter> {
    let wanted = std::env::var("WGPU_ADAPTER_NAME").unwrap_or_default().to_lowercase();
    let mut found = block_on(instance.enumerate_adapters(Backends::all()));
    found.retain(|adapter| {
        adapter.get_downlevel_capabilities().flags.contains(wgpu::DownlevelFlags::COMPUTE_SHADERS)
            && adapter.get_info().name.to_lowercase().contains(&wanted)
    });
    found.sort_by_key(|adapter| match adapter.get_info().device_type {
        DeviceType::DiscreteGpu => 0,
        DeviceType::IntegratedGpu => 1,
        DeviceType::VirtualGpu | DeviceType::Other => 2,
        DeviceType::Cpu => 3,
    });
    found
}

/// An adapter's name, API and kind, for people.
pub(crate) fn describe(info: &AdapterInfo) -> String {
    let kind = match info.device_type {
        DeviceType::DiscreteGpu => "discrete GPU",
        DeviceType::IntegratedGpu => "integrated GPU",
        DeviceType::VirtualGpu => "virtual GPU",
        DeviceType::Other => "GPU",
        DeviceType::Cpu => "software driver",
    };
    format!("{} ({:?}, {kind})", info.name, info.backend)
}

impl Gpu {
    /// Opens the best adapter, a software one too.
    pub fn open() -> Result<Self> {
        let adapter = adapters().into_iter().next().ok_or_else(|| {
            Error::Gpu(
                "no graphics adapter was found; install a graphics driver, or use ‘backend = cpu’".into(),
            )
        })?;
        Self::with_large_buffers(&adapter)
    }

    /// Opens one adapter. Large buffers only spare large pictures some tiles.
    pub fn with_large_buffers(adapter: &wgpu::Adapter) -> Result<Self> {
        let offered = adapter.limits();
        let limits = wgpu::Limits {
            max_buffer_size: offered.max_buffer_size,
            max_storage_buffer_binding_size: offered.max_storage_buffer_binding_size,
            ..wgpu::Limits::default().or_worse_values_from(&offered).using_resolution(offered)
        };
        Self::on_adapter(adapter, limits)
    }

    /// Opens one adapter with the given limits.
    pub fn on_adapter(adapter: &wgpu::Adapter, required_limits: wgpu::Limits) -> Result<Self> {
        Tuning::forced()?;
        let is_wide =
            adapter.features().contains(WIDE_ATOMICS) && std::env::var_os("FROND_PORTABLE").is_none();
        let cache_path = PipelineCache::path(adapter);
        let mut required_features = Receipt::features(adapter);
        required_features.set(WIDE_ATOMICS, is_wide);
        required_features.set(wgpu::Features::PIPELINE_CACHE, cache_path.is_some());
        let descriptor = wgpu::DeviceDescriptor { required_features, required_limits, ..Default::default() };
        let (device, queue) = block_on(adapter.request_device(&descriptor)).map_err(|cause| {
            Error::Gpu(format!("cannot open {}: {cause}; try ‘backend = cpu’", adapter.get_info().name))
        })?;
        let gpu = Self::on_device(device, queue);
        let fault = Arc::clone(&gpu.fault);
        gpu.device.set_device_lost_callback(move |_, detail| {
            fault.get_or_init(|| format!("the device was lost {detail}").trim_end().to_owned());
        });
        let fault = Arc::clone(&gpu.fault);
        gpu.device.on_uncaptured_error(Arc::new(move |error| {
            fault.get_or_init(|| one_line(&error));
        }));
        if let Some(Ok(cache)) = cache_path.map(|path| gpu.guard(|| PipelineCache::open(&gpu.device, path))) {
            gpu.shared.pipeline_cache.get_or_init(|| cache);
        }
        Ok(gpu)
    }

    /// Works on a device that someone else opened, and leaves its callbacks alone.
    pub fn on_device(device: wgpu::Device, queue: wgpu::Queue) -> Self {
        let info = device.adapter_info();
        Self {
            tuning: Tuning::forced().ok().flatten().unwrap_or(Tuning::of(&info)),
            info: info.into(),
            device,
            queue,
            fault: Arc::default(),
            shared: Arc::default(),
            stream: Arc::default(),
            waits_for_room: true,
        }
    }

    /// Whether the adapter is a driver that runs shaders on the CPU, in the host's memory. How work is
    /// shaped goes by [`Gpu::tuning`] instead.
    pub fn is_software(&self) -> bool {
        self.info.device_type == DeviceType::Cpu
    }

    /// What to compile pipelines with, so that the next run finds them.
    pub fn pipeline_cache(&self) -> Option<&wgpu::PipelineCache> {
        self.shared.pipeline_cache.get().map(|kept| &kept.cache)
    }

    /// Whether shaders can add 64 bits at once.
    pub fn has_wide_atomics(&self) -> bool {
        self.device.features().contains(WIDE_ATOMICS)
    }

    /// Runs wgpu calls, and returns as an error whatever wgpu would have panicked on. It never blocks:
    /// an error that is not known yet is returned by a later call.
    pub fn guard<T>(&self, calls: impl FnOnce() -> T) -> Result<T> {
        let scopes = [ErrorFilter::Validation, ErrorFilter::Internal, ErrorFilter::OutOfMemory]
            .map(|filter| self.device.push_error_scope(filter));
        let value = calls();
        // Scopes close innermost first, so a lack of memory is seen before the errors that it causes.
        let errors = {
            let mut closed = lock(&self.shared.scopes);
            closed.extend(scopes.into_iter().rev().map(|scope| Box::pin(scope.pop()) as ClosedScope));
            take_errors(&mut closed)
        };
        if !errors.is_empty() {
            // The loss of the device may be their cause, and only polling reports that.
            drop(self.poll_unguarded(wgpu::PollType::Poll));
        }
        match (self.fault.get(), errors.first()) {
            (None, None) => Ok(value),
            (Some(fault), _) => Err(self.failure(fault)),
            (None, Some(wgpu::Error::OutOfMemory { .. })) => Err(Error::Limit(
                "the GPU has too little memory for this job; try a smaller size, or ‘backend = cpu’".into(),
            )),
            (None, Some(error)) => Err(self.failure(&one_line(error))),
        }
    }

    pub(super) fn poll_device(&self, how: wgpu::PollType) -> Result<()> {
        self.guard(|| self.poll_unguarded(how))?
    }

    /// wgpu panics when it finds here that the device is lost or out of memory.
    fn poll_unguarded(&self, how: wgpu::PollType) -> Result<()> {
        match catch_unwind(AssertUnwindSafe(|| self.device.poll(how))) {
            Ok(status) => status.map(drop).map_err(|cause| self.failure(&cause.to_string())),
            Err(_) => Err(self.failure("the device was lost")),
        }
    }

    /// The error for a device that failed, or whose results show that it did.
    pub fn failure(&self, cause: &str) -> Error {
        let cause = self.fault.get().map_or(cause, String::as_str);
        Error::Gpu(format!("{} failed: {cause}; try again, or use ‘backend = cpu’", self.info.name))
    }
}

fn one_line(error: &wgpu::Error) -> String {
    error.to_string().split_whitespace().collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_scope_that_has_not_answered_is_kept_for_later() {
        let error = wgpu::Error::OutOfMemory { source: Box::new(std::fmt::Error) };
        let mut answers = vec![Poll::Ready(Some(error)), Poll::Pending];
        let late = std::future::poll_fn(move |_| answers.pop().unwrap());
        let mut scopes: Vec<ClosedScope> = vec![Box::pin(late), Box::pin(std::future::ready(None))];
        assert_eq!([take_errors(&mut scopes).len(), scopes.len()], [0, 1]);
        assert_eq!([take_errors(&mut scopes).len(), scopes.len()], [1, 0]);
    }
}

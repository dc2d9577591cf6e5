//! The window's surface, and an adapter that can draw to it.

use std::sync::Arc;

use wgpu::{Backends, CurrentSurfaceTexture, SurfaceConfiguration, SurfaceTexture};
use winit::event_loop::OwnedDisplayHandle;
use winit::window::Window;

use crate::base::error::{Error, Result};
use crate::gpu::{self, Gpu};

const NO_ADAPTER: &str = "no graphics adapter can draw to this window; install a Vulkan, Metal, Direct3D 12 or \
    OpenGL 4.3 driver (on Debian, mesa-vulkan-drivers works without a GPU), or use `frond render`, which needs none";

/// Frames in a row that may fail to get a texture before the window gives up.
const MAX_FAILURES: u32 = 200;

pub(super) struct WindowSurface {
    window: Arc<Window>,
    instance: wgpu::Instance,
    /// `None` once it is lost.
    surface: Option<wgpu::Surface<'static>>,
    configuration: SurfaceConfiguration,
    is_configured: bool,
    failures: u32,
}

/// What a frame gets to draw into.
pub(super) enum AcquiredFrame {
    Texture(SurfaceTexture),
    /// Nothing can be seen until the window system says so.
    Hidden,
    TryAgain,
}

impl WindowSurface {
    /// Opens the best adapter that can draw to the window. OpenGL is the last resort.
    pub fn open(window: &Arc<Window>, display: &OwnedDisplayHandle) -> Result<(Self, Gpu)> {
        let attempt = |backends: Backends| {
            let mut descriptor = gpu::instance_descriptor(backends);
            descriptor.display = Some(Box::new(display.clone()));
            let instance = wgpu::Instance::new(descriptor);
            let surface = instance.create_surface(Arc::clone(window)).ok()?;
            let (adapter, configuration) = gpu::adapters_of(&instance).into_iter().find_map(|adapter| {
                let configuration = configuration(&surface, &adapter)?;
                Some((adapter, configuration))
            })?;
            let (window, surface) = (Arc::clone(window), Some(surface));
            Some((
                Self { window, instance, surface, configuration, is_configured: false, failures: 0 },
                adapter,
            ))
        };
        let found = [Backends::PRIMARY, Backends::SECONDARY].into_iter().find_map(attempt);
        let (surface, adapter) = found.ok_or_else(|| Error::Gpu(NO_ADAPTER.into()))?;
        Ok((surface, Gpu::with_large_buffers(&adapter)?))
    }

    pub fn format(&self) -> wgpu::TextureFormat {
        self.configuration.format
    }

    /// The next texture. A surface that is out of date or lost is made again.
    pub fn acquire(&mut self, gpu: &Gpu) -> Result<AcquiredFrame> {
        let size = self.window.inner_size();
        if size.width == 0 || size.height == 0 || self.window.is_minimized() == Some(true) {
            return Ok(AcquiredFrame::Hidden);
        }
        let largest = gpu.device.limits().max_texture_dimension_2d;
        // Configuring fails when another thread submits work meanwhile, and succeeds soon after.
        let outcome = self.try_acquire(gpu, [size.width, size.height].map(|side| side.min(largest)));
        if let Ok(Some(frame)) = outcome {
            self.failures = 0;
            return Ok(frame);
        }
        (self.is_configured, self.failures) = (false, self.failures + 1);
        match outcome {
            _ if self.failures < MAX_FAILURES => Ok(AcquiredFrame::TryAgain),
            Err(error) => Err(error),
            Ok(_) => Err(Error::Gpu("the window's surface was lost for good; open the window again".into())),
        }
    }

    fn try_acquire(&mut self, gpu: &Gpu, size: [u32; 2]) -> Result<Option<AcquiredFrame>> {
        if self.surface.is_none() {
            self.surface = self.instance.create_surface(Arc::clone(&self.window)).ok();
        }
        let Some(surface) = &self.surface else { return Ok(None) };
        if !self.is_configured || [self.configuration.width, self.configuration.height] != size {
            [self.configuration.width, self.configuration.height] = size;
            gpu.guard(|| surface.configure(&gpu.device, &self.configuration))?;
            self.is_configured = true;
        }
        Ok(match gpu.guard(|| surface.get_current_texture())? {
            CurrentSurfaceTexture::Success(texture) => Some(AcquiredFrame::Texture(texture)),
            CurrentSurfaceTexture::Suboptimal(texture) => {
                self.is_configured = false;
                Some(AcquiredFrame::Texture(texture))
            }
            CurrentSurfaceTexture::Occluded => Some(AcquiredFrame::Hidden),
            CurrentSurfaceTexture::Timeout => Some(AcquiredFrame::TryAgain),
            CurrentSurfaceTexture::Lost => {
                self.surface = None;
                None
            }
            _ => None,
        })
    }
}

/// A format that does not encode sRGB is preferred, since the pixels are encoded already.
fn configuration(surface: &wgpu::Surface, adapter: &wgpu::Adapter) -> Option<SurfaceConfiguration> {
    use wgpu::TextureFormat::{Bgra8Unorm, Rgba8Unorm};
    let default = surface.get_default_config(adapter, 1, 1)?;
    let formats = surface.get_capabilities(adapter).formats;
    let format = formats.into_iter().find(|format| matches!(format, Bgra8Unorm | Rgba8Unorm));
    Some(SurfaceConfiguration {
        format: format.unwrap_or(default.format),
        present_mode: wgpu::PresentMode::AutoVsync,
        desired_maximum_frame_latency: 1,
        ..default
    })
}

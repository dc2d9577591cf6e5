//! The picture of an attractor, refined a little at a time.

use std::time::{Duration, Instant};

use super::sampling::Sampling;
use super::texture::TextureTarget;
use crate::base::error::{Error, Result};
use crate::base::progress::{Observer, Progress};
use crate::gpu::Gpu;
use crate::gpu::histogram::DeviceHistogram;
use crate::gpu::tone::OutputBuffer;
use crate::picture::Tile;
use crate::plan::Plan;
use crate::render::engine::Engine;
use crate::render::{Accumulator, Renderer, review};
use crate::scene::Scene;

/// The host's time after which [`Progressive::poll`] begins no further step.
const POLL_BUDGET: Duration = Duration::from_millis(2);

/// A picture that gains samples a few at a time, and can be written into a texture at any moment.
/// Its pixels never leave the device.
///
/// ```
/// use std::time::Duration;
///
/// use frond::{Renderer, Scene, wgpu};
///
/// fn draw(renderer: &Renderer, scene: Scene, texture: &wgpu::Texture) -> frond::Result<()> {
///     let mut progressive = renderer.progressive(&scene.with_size(texture.width(), texture.height()))?;
///     while !progressive.is_finished() {
///         progressive.refine(Duration::from_millis(30))?;
///         progressive.write_to(texture)?;
///         // Draw a frame with the texture here.
///     }
///     Ok(())
/// }
/// ```
///
/// With a sampling method, an unfinished picture is whole and exposed as the finished one is, only
/// noisier. A method that draws a set, such as `escape`, may show a part of it or nothing until the
/// end. The finished picture is that of [`Renderer::render`] at 8 bits, however the work was cut up.
///
/// [`refine`](Self::refine) and [`write_to`](Self::write_to) wait for the device, often for tens of
/// milliseconds. To keep them out of your frames, send the `Progressive` to another thread, or call
/// [`poll`](Self::poll) and [`submit_write_to`](Self::submit_write_to), which never wait for it.
pub struct Progressive {
    gpu: Gpu,
    /// As it was given. The plan has it settled.
    scene: Scene,
    plan: Plan,
    sampling: Sampling,
    histogram: DeviceHistogram,
    /// The pixels that were last written, in the format that their texture called for.
    output: Option<OutputBuffer>,
    /// Whether the samples and the tone are still those of `output`.
    is_output_current: bool,
}

impl Renderer {
    /// Begins a picture that is refined into textures of the device given to [`Renderer::on_device`].
    ///
    /// Fails for any other renderer, and with [`Error::Limit`] for a picture that is larger than a
    /// texture or a buffer of the device, since it is not cut into tiles. Default limits hold 3840×2160
    /// pixels with no supersampling.
    pub fn progressive(&self, scene: &Scene) -> Result<Progressive> {
        self.progressive_with(scene, &())
    }

    /// The same, and `observer` hears the warnings about the scene.
    pub fn progressive_with(&self, scene: &Scene, observer: &dyn Observer) -> Result<Progressive> {
        let gpu = self.texture_device()?;
        let plan = plan_within_limits(&gpu, scene, observer)?;
        let histogram = blank_histogram(&gpu, &plan)?;
        let sampling = Sampling::new(&gpu, &plan, &histogram)?;
        let scene = scene.clone();
        Ok(Progressive { gpu, scene, plan, sampling, histogram, output: None, is_output_current: false })
    }
}

/// The most bins of a picture.
fn capacity(gpu: &Gpu) -> u64 {
    Accumulator::capacity(&Engine::Gpu(gpu.clone()))
}

fn plan_within_limits(gpu: &Gpu, scene: &Scene, observer: &dyn Observer) -> Result<Plan> {
    let plan = Plan::of(scene, Progress::new(observer).between(0.0, 0.0))?;
    let ([width, height], longest) = (plan.framing.size, gpu.device.limits().max_texture_dimension_2d);
    let (bins, most) = (plan.window(Tile::whole(plan.framing.size)).bins() as u64, capacity(gpu));
    if width.max(height) > longest {
        Err(Error::Limit(format!(
            "the picture is {width}×{height} and this device's textures have at most {longest} pixels a side; \
             lower ‘size’"
        )))
    } else if bins > most {
        Err(Error::Limit(format!(
            "the picture needs a histogram of {bins} bins and this device's buffers hold {most}; \
             lower ‘size’ or ‘oversample’"
        )))
    } else {
        Engine::Gpu(gpu.clone()).warn_of_imprecision(std::slice::from_ref(&plan), Progress::new(observer));
        Ok(plan)
    }
}

fn blank_histogram(gpu: &Gpu, plan: &Plan) -> Result<DeviceHistogram> {
    DeviceHistogram::new(gpu, plan.window(Tile::whole(plan.framing.size)), &plan.packed_palette)
}

/// `scene` with those settings of `other` that act after the histogram.
fn toned_as(scene: &Scene, other: &Scene) -> Scene {
    let mut scene = scene.clone();
    (scene.tone, scene.color.background) = (other.tone.clone(), other.color.background);
    scene.color.background_gradient.clone_from(&other.color.background_gradient);
    scene
}

impl Progressive {
    /// Pixels across.
    pub fn width(&self) -> u32 {
        self.plan.framing.size[0]
    }

    /// Pixels down.
    pub fn height(&self) -> u32 {
        self.plan.framing.size[1]
    }

    /// The scene, with the view and the method that were chosen for it.
    pub fn scene(&self) -> &Scene {
        &self.plan.scene
    }

    /// The share of the work that a texture would now show, from 0 to 1. It is 1 only once the picture
    /// [is finished](Self::is_finished).
    pub fn done(&self) -> f64 {
        if self.is_finished() { 1.0 } else { self.sampling.submitted.min(1f64.next_down()) }
    }

    /// Whether the picture has all of its samples.
    pub fn is_finished(&self) -> bool {
        self.sampling.is_finished()
    }

    /// Adds samples until `budget` is spent or the picture is finished.
    ///
    /// Work comes in steps of up to some tens of milliseconds, or more while a kernel is compiled. The
    /// last step may overrun the budget, and [`Duration::ZERO`] takes exactly one. Until the picture is
    /// finished, the device still has a step or two to work on when this returns.
    pub fn refine(&mut self, budget: Duration) -> Result<()> {
        self.refine_with(budget, &())
    }

    /// The same, and `observer` hears the progress of the whole picture and, at its end, any warnings.
    /// If it cancels, no sample is lost and a later call goes on, but the picture may be uneven until then.
    pub fn refine_with(&mut self, budget: Duration, observer: &dyn Observer) -> Result<()> {
        self.check_samples()?;
        let started = Instant::now();
        while !self.is_finished() {
            self.step(&self.gpu.clone(), observer)?;
            if self.sampling.submitted >= 1.0 {
                self.attempt(|this| this.gpu.wait())?;
            }
            self.report(observer)?;
            if started.elapsed() >= budget {
                break;
            }
        }
        Ok(())
    }

    /// Takes note of what the device has done, and gives it more work if it has room, without waiting for
    /// it. Call this once a frame until the picture is finished.
    ///
    /// It fails if the device has lost any work, that of [`submit_write_to`](Self::submit_write_to) too.
    pub fn poll(&mut self) -> Result<()> {
        self.poll_with(&())
    }

    /// The same, with an `observer` as for [`refine_with`](Self::refine_with).
    pub fn poll_with(&mut self, observer: &dyn Observer) -> Result<()> {
        self.check_samples()?;
        let (started, gpu) = (Instant::now(), self.gpu.without_waiting());
        while self.attempt(|_| gpu.has_room())? && self.sampling.is_ready() {
            self.step(&gpu, observer)?;
            if started.elapsed() >= POLL_BUDGET {
                break;
            }
        }
        if self.is_finished() { Ok(()) } else { self.report(observer) }
    }

    fn step(&mut self, gpu: &Gpu, observer: &dyn Observer) -> Result<()> {
        self.is_output_current = false;
        self.attempt(|this| this.sampling.step(gpu, &this.plan, &this.histogram, Progress::new(observer)))
    }

    /// Counts what the device has done of an unfinished picture, and tells the observer.
    fn report(&mut self, observer: &dyn Observer) -> Result<()> {
        self.attempt(|this| this.sampling.collect(&this.gpu))?;
        if !self.is_finished() {
            return Progress::new(observer).report(self.done());
        }
        observer.progress(1.0);
        review(&self.plan, self.sampling.counts, Progress::new(observer))
    }

    /// Does something whose failure spoils the samples.
    fn attempt<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        work(self).inspect_err(|error| self.sampling.has_failed |= !matches!(error, Error::Cancelled))
    }

    /// Tone maps the samples so far into a texture, with the top row first. Whatever you submit to the
    /// queue afterwards sees the result.
    ///
    /// The texture must be of the renderer's device, 2D with one layer and no multisampling, as large as
    /// the picture, and have the usage `COPY_DST`. Only its first mip level is written. A wrong shape,
    /// size, usage or format is an [`Error::Usage`].
    ///
    /// | Format | Colour | Alpha |
    /// |---|---|---|
    /// | `Rgba8Unorm`, `Bgra8Unorm` and their `Srgb` forms | sRGB, the same bytes in either form | Straight |
    /// | `Rgba16Float`, `Rgba32Float` | Linear light, not clipped at 1 | Premultiplied |
    ///
    /// Alpha is 1 unless the scene's background is transparent.
    pub fn write_to(&mut self, texture: &wgpu::Texture) -> Result<()> {
        self.write(&self.gpu.clone(), texture)?;
        self.gpu.wait()
    }

    /// The same, without waiting for the device. If that loses the work, a later call fails.
    pub fn submit_write_to(&mut self, texture: &wgpu::Texture) -> Result<()> {
        self.write(&self.gpu.without_waiting(), texture)
    }

    fn write(&mut self, gpu: &Gpu, texture: &wgpu::Texture) -> Result<()> {
        self.check_samples()?;
        let (size, done) = (self.plan.framing.size, self.sampling.submitted);
        let target = TextureTarget::new(texture, size)?;
        let output = match &mut self.output {
            Some(output) if (output.size, output.format) == (size, target.pixel_format) => output,
            other => {
                self.is_output_current = false;
                other.insert(OutputBuffer::new(gpu, size, target.pixel_format)?)
            }
        };
        if !self.is_output_current {
            // An empty histogram needs no gain, which would be infinite.
            output.tonemap(
                gpu,
                &self.histogram,
                &self.plan.tone_curve.partly(if done > 0.0 { done } else { 1.0 }),
            )?;
            self.is_output_current = true;
        }
        target.write(gpu, &output.pixels)
    }

    /// Whether [`set_scene`](Self::set_scene) would keep the samples for this scene. It does if only
    /// the tone and the background differ from the scene last given, or from [`scene`](Self::scene).
    pub fn keeps_samples_for(&self, scene: &Scene) -> bool {
        !self.has_failed()
            && [&self.scene, &self.plan.scene].into_iter().any(|known| toned_as(known, scene) == *scene)
    }

    /// Goes on with another scene, of any size. The picture begins again, unless it
    /// [keeps its samples](Self::keeps_samples_for). A scene that is refused leaves it as it was.
    pub fn set_scene(&mut self, scene: &Scene) -> Result<()> {
        self.set_scene_with(scene, &())
    }

    /// The same, and if the picture begins again `observer` hears the warnings about the scene.
    pub fn set_scene_with(&mut self, scene: &Scene, observer: &dyn Observer) -> Result<()> {
        if !self.keeps_samples_for(scene) {
            return self.restart(scene, observer);
        }
        scene.validate()?;
        self.plan.tone_curve = self.plan.tone_curve_for(scene);
        (self.scene, self.plan.scene) = (toned_as(&self.scene, scene), toned_as(&self.plan.scene, scene));
        self.is_output_current = false;
        Ok(())
    }

    /// Begins again whatever the scene, in the same buffers if they fit.
    pub(crate) fn restart(&mut self, scene: &Scene, observer: &dyn Observer) -> Result<()> {
        let plan = plan_within_limits(&self.gpu, scene, observer)?;
        // After a failure no buffer can be trusted.
        let gpu = if self.has_failed() { self.gpu.new_stream() } else { self.gpu.clone() };
        let fits = !self.has_failed() && self.histogram.window == plan.window(Tile::whole(plan.framing.size));
        let fresh = (!fits).then(|| blank_histogram(&gpu, &plan)).transpose()?;
        self.sampling = Sampling::new(&gpu, &plan, fresh.as_ref().unwrap_or(&self.histogram))?;
        (self.gpu, self.scene, self.plan, self.is_output_current) = (gpu, scene.clone(), plan, false);
        match fresh {
            Some(histogram) => self.histogram = histogram,
            None => (self.histogram.reset(&self.gpu, &self.plan.packed_palette))
                .inspect_err(|_| self.sampling.has_failed = true)?,
        }
        Ok(())
    }

    fn has_failed(&self) -> bool {
        self.sampling.has_failed || self.gpu.has_lost_work()
    }

    fn check_samples(&self) -> Result<()> {
        if self.has_failed() {
            return Err(Error::Gpu(
                "the device failed while drawing this picture; set its scene again".into(),
            ));
        }
        Ok(())
    }
}

/// What the window needs besides, for its drafts, handles and status line.
#[cfg(feature = "viewer")]
impl Progressive {
    /// The most bins of a picture.
    pub(crate) fn capacity(renderer: &Renderer) -> u64 {
        Accumulator::capacity(&renderer.engine)
    }

    pub(crate) fn plan(&self) -> &Plan {
        &self.plan
    }

    /// Whether it was finished with no point in the view.
    pub(crate) fn is_blank(&self) -> bool {
        self.is_finished() && self.sampling.counts.plotted == 0
    }

    /// Makes a draft of a picture that has not been begun and is known to be quick. A set may lack some bins.
    pub(crate) fn make_rough(&mut self) {
        self.sampling.make_rough();
    }

    /// Submits a step of a draft, however much is in flight, and returns the share that has been submitted.
    pub(crate) fn submit_step(&mut self, observer: &dyn Observer) -> Result<f64> {
        self.step(&self.gpu.without_waiting(), observer).map(|()| self.sampling.submitted)
    }

    /// The stream that its work is on.
    pub(crate) fn stream(&self) -> &Gpu {
        &self.gpu
    }
}

impl std::fmt::Debug for Progressive {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let mut fields = f.debug_struct("Progressive");
        fields.field("size", &self.plan.framing.size).field("done", &self.done()).finish_non_exhaustive()
    }
}

//! The whole program drawn into a texture and driven by made-up input, for benchmarks and tests.

use std::time::{Duration, Instant};

use egui::{Event, Modifiers, PointerButton, Pos2, RawInput, Rect, vec2};
use wgpu::TextureUsages;

use super::app::App;
use super::files::LoadedScene;
use super::image::texture;
use super::screen::Screen;
use crate::base::error::{Error, Result};
use crate::gpu::Gpu;

/// How long a picture may take to be finished.
const LONGEST_WAIT: Duration = Duration::from_secs(300);

pub(crate) struct Offscreen {
    pub(super) app: App,
    pub(super) target: wgpu::Texture,
    pub(super) pixels_per_point: f32,
    /// What was last put on the clipboard.
    pub(super) clipboard: Option<String>,
    /// Files that the next frame gets as a drop.
    pub(super) dropped: Vec<egui::DroppedFileHandle>,
    started: Instant,
}

/// How a drag went.
pub(crate) struct DragTimes {
    /// The time of each frame.
    pub frames: Vec<Duration>,
    /// How many of them showed a new picture, and not the last one moved into place.
    pub fresh: usize,
}

const USAGE: TextureUsages = TextureUsages::RENDER_ATTACHMENT.union(TextureUsages::COPY_SRC);

impl Offscreen {
    pub fn new(gpu: &Gpu, loaded: Option<LoadedScene>, size: [u32; 2]) -> Result<Self> {
        let target = gpu.guard(|| texture(gpu, size, USAGE))?;
        let app = App::new(Screen::new(gpu.clone(), target.format())?, loaded);
        Ok(Self {
            app,
            target,
            pixels_per_point: 1.0,
            clipboard: None,
            dropped: Vec::new(),
            started: Instant::now(),
        })
    }

    #[cfg(test)]
    pub(super) fn resize(&mut self, size: [u32; 2], pixels_per_point: f32) {
        (self.target, self.pixels_per_point) = (texture(&self.app.screen.gpu, size, USAGE), pixels_per_point);
    }

    /// Draws a frame, waits for the device, and returns how long all that took.
    pub fn frame(&mut self, events: Vec<Event>) -> Result<Duration> {
        let (screen, started) = (self.app.screen.clone(), Instant::now());
        let size = vec2(self.target.width() as f32, self.target.height() as f32) / self.pixels_per_point;
        let (screen_rect, time) =
            (Some(Rect::from_min_size(Pos2::ZERO, size)), Some(self.started.elapsed().as_secs_f64()));
        let mut input = RawInput {
            screen_rect,
            time,
            events,
            dropped_files: std::mem::take(&mut self.dropped),
            ..RawInput::default()
        };
        input.viewports.entry(input.viewport_id).or_default().native_pixels_per_point =
            Some(self.pixels_per_point);
        let mut output = screen.context.run_ui(input, |ui| self.app.frame(ui));
        for command in output.platform_output.commands.drain(..) {
            if let egui::OutputCommand::CopyText(text) = command {
                self.clipboard = Some(text);
            }
        }
        screen.in_foreground(|| {
            screen.draw(&mut output, Some(&self.target))?;
            // A frame is on no stream, so an empty submission marks its end.
            screen.gpu.submit(|_| {}).and_then(|()| screen.gpu.wait())
        })?;
        Ok(started.elapsed())
    }

    /// Draws frames until nothing is under way.
    pub fn finish(&mut self) -> Result<()> {
        let started = Instant::now();
        loop {
            self.frame(Vec::new())?;
            let App { session, loading, export, .. } = &self.app;
            if loading.is_none()
                && export.is_none()
                && session.as_ref().is_none_or(|session| session.preview.is_idle)
            {
                return Ok(());
            } else if started.elapsed() > LONGEST_WAIT {
                return Err(Error::Limit("the window's picture was not finished in time".into()));
            }
            std::thread::sleep(Duration::from_millis(60));
        }
    }

    /// The place in the window of a point of the scene, or of a photograph's unit square.
    pub fn place(&self, point: [f64; 2]) -> Option<Pos2> {
        super::ui::place(self.app.session.as_ref()?, &self.app.tools, self.pixels_per_point, point)
    }

    /// Presses the button at the first place, takes a frame for each of the others, and lets go.
    pub fn drag(&mut self, path: &[Pos2]) -> Result<DragTimes> {
        let button = |pos: Pos2, pressed: bool| Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        };
        let mut drag = DragTimes { frames: Vec::new(), fresh: 0 };
        self.frame(vec![Event::PointerMoved(path[0])])?;
        self.frame(vec![button(path[0], true)])?;
        let snapshot = |window: &Self| window.app.session.as_ref()?.preview.snapshot.clone();
        for &place in &path[1..] {
            let before = snapshot(self);
            drag.frames.push(self.frame(vec![Event::PointerMoved(place)])?);
            drag.fresh += usize::from(
                before.zip(snapshot(self)).is_some_and(|(old, new)| !std::sync::Arc::ptr_eq(&old, &new)),
            );
        }
        self.frame(vec![button(path[path.len() - 1], false)])?;
        Ok(drag)
    }
}

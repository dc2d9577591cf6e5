//! The event loop. It sleeps unless something asks for a frame.

use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::ViewportId;
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop, EventLoopProxy};
use winit::window::{Fullscreen, Window, WindowId};

use super::app::{Action, App};
use super::files::LoadedScene;
use super::screen::Screen;
use super::surface::{AcquiredFrame, WindowSurface};
use crate::base::error::{Error, Result};
use crate::gpu;

/// Width and height in points.
const DEFAULT_SIZE: [u32; 2] = [1280, 800];

/// Shows a window until it is closed. `announce` hears which adapter draws it.
pub(crate) fn run(
    loaded: Option<LoadedScene>,
    size: Option<[u32; 2]>,
    announce: &dyn Fn(&str),
) -> Result<()> {
    let mut builder = EventLoop::with_user_event();
    // The usual menu would take Command+Q, and quit without asking about unsaved edits.
    #[cfg(target_os = "macos")]
    winit::platform::macos::EventLoopBuilderExtMacOS::with_default_menu(&mut builder, false);
    let event_loop = builder.build().map_err(|cause| no_window(&cause))?;
    let proxy = event_loop.create_proxy();
    let mut handler =
        EventHandler { loaded, size, announce, proxy, open: None, next_frame: None, outcome: Ok(()) };
    let ended = event_loop.run_app(&mut handler).map_err(|cause| no_window(&cause));
    handler.outcome.and(ended).map_err(|error| match handler.open.and_then(|open| open.app.rescue()) {
        Some(path) => Error::Gpu(format!("{error}; your unsaved edits are in {}", path.display())),
        None => error,
    })
}

fn no_window(cause: &dyn std::fmt::Display) -> Error {
    // winit puts a place in its own source before the cause.
    let cause = cause.to_string();
    let cause = cause
        .split_once(".rs:")
        .and_then(|(_, rest)| rest.split_once(": "))
        .map_or(&cause[..], |(_, rest)| rest);
    Error::Gpu(format!(
        "cannot open a window: {}; run this on a desktop (over ssh, add -X), or use `frond render`, which needs no display",
        cause.trim_end_matches('.')
    ))
}

struct EventHandler<'a> {
    loaded: Option<LoadedScene>,
    size: Option<[u32; 2]>,
    announce: &'a dyn Fn(&str),
    /// Takes the time at which a frame is wanted.
    proxy: EventLoopProxy<Instant>,
    open: Option<OpenWindow>,
    next_frame: Option<Instant>,
    outcome: Result<()>,
}

struct OpenWindow {
    app: App,
    screen: Screen,
    surface: WindowSurface,
    input: egui_winit::State,
    window: Arc<Window>,
    title: String,
}

impl EventHandler<'_> {
    fn start(&mut self, event_loop: &ActiveEventLoop) -> Result<OpenWindow> {
        let attributes = Window::default_attributes().with_title("frond");
        let attributes = match self.size {
            Some(size) => attributes.with_inner_size(winit::dpi::PhysicalSize::<u32>::from(size)),
            None => attributes.with_inner_size(winit::dpi::LogicalSize::<u32>::from(DEFAULT_SIZE)),
        };
        let window = Arc::new(event_loop.create_window(attributes).map_err(|cause| no_window(&cause))?);
        let (surface, gpu) = WindowSurface::open(&window, &event_loop.owned_display_handle())?;
        (self.announce)(&gpu::describe(&gpu.info));
        let screen = Screen::new(gpu, surface.format())?;
        let proxy = self.proxy.clone();
        screen.context.set_request_repaint_callback(move |request| {
            // Sending fails only when the window has closed.
            Instant::now().checked_add(request.delay).map(|time| proxy.send_event(time));
        });
        let (scale, largest) = (window.scale_factor() as f32, screen.largest_side() as usize);
        let input = egui_winit::State::new(
            screen.context.clone(),
            ViewportId::ROOT,
            &window,
            Some(scale),
            None,
            Some(largest),
        );
        window.request_redraw();
        let app = App::new(screen.clone(), self.loaded.take());
        Ok(OpenWindow { app, screen, surface, input, window, title: String::new() })
    }

    fn fail(&mut self, event_loop: &ActiveEventLoop, error: Error) {
        self.outcome = Err(error);
        event_loop.exit();
    }
}

impl OpenWindow {
    fn frame(&mut self) -> Result<()> {
        let Self { app, screen, surface, input, window, title } = self;
        let started = Instant::now();
        let mut output = screen.context.run_ui(input.take_egui_input(window), |ui| app.frame(ui));
        input.handle_platform_output(window, std::mem::take(&mut output.platform_output));
        let drawn = screen.in_foreground(|| {
            let texture = match surface.acquire(&screen.gpu)? {
                AcquiredFrame::Texture(texture) => texture,
                AcquiredFrame::Hidden => return screen.draw(&mut output, None),
                AcquiredFrame::TryAgain => {
                    screen.context.request_repaint_after(Duration::from_millis(30));
                    return screen.draw(&mut output, None);
                }
            };
            screen.draw(&mut output, Some(&texture.texture))?;
            window.pre_present_notify();
            // If this fails, so does the next attempt to get a texture, which mends the surface.
            drop(screen.gpu.guard(|| screen.gpu.queue.present(texture)));
            Ok(())
        });
        output.textures_delta.clear();
        app.count_frame(started.elapsed());
        if *title != app.title() {
            *title = app.title();
            window.set_title(title);
        }
        if std::mem::take(&mut app.toggles_fullscreen) {
            window.set_fullscreen(window.fullscreen().is_none().then_some(Fullscreen::Borderless(None)));
        }
        drawn
    }
}

impl ApplicationHandler<Instant> for EventHandler<'_> {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.open.is_none() {
            match self.start(event_loop) {
                Ok(open) => self.open = Some(open),
                Err(error) => self.fail(event_loop, error),
            }
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, time: Instant) {
        self.next_frame = Some(self.next_frame.map_or(time, |next| next.min(time)));
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(open) = &mut self.open else { return };
        match event {
            _ if event_loop.exiting() => return,
            WindowEvent::RedrawRequested => {
                self.next_frame = None;
                if let Err(error) = open.frame() {
                    return self.fail(event_loop, error);
                }
            }
            WindowEvent::CloseRequested => {
                open.app.act(Action::Quit);
                open.window.request_redraw();
            }
            WindowEvent::Destroyed => {
                return self.fail(event_loop, Error::Gpu("another program destroyed the window".into()));
            }
            _ if open.input.on_window_event(&open.window, &event).repaint => open.window.request_redraw(),
            _ => {}
        }
        if open.app.has_quit {
            event_loop.exit();
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        if let Some(open) = &self.open
            && self.next_frame.take_if(|time| *time <= Instant::now()).is_some()
        {
            open.window.request_redraw();
        }
        event_loop.set_control_flow(self.next_frame.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }

    /// The surface and the clipboard must go while the display is still there.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        if self.outcome.is_ok() && self.open.as_ref().is_some_and(|open| open.app.has_quit) {
            self.open = None;
        }
    }
}

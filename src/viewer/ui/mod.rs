//! The controls. Each frame lays them out anew from the state of the [`App`].

mod appearance;
mod bars;
mod canvas;
mod dialogs;
mod gallery;
mod gestures;
mod gizmos;
mod keys;
mod maps;
mod messages;
mod overlays;
mod shape;
pub(super) mod theme;
mod warp;
mod widgets;

use egui::{CentralPanel, Frame, Margin, Panel, ScrollArea, Ui};

pub(super) use self::dialogs::Dialog;
pub(super) use self::gallery::Gallery;
use super::app::{Action, App};
use super::session::{Mode, Session};

const SIDE_WIDTH: f32 = 316.0;

/// The least width and height, in points, of a window that shows the bars, and of one that also
/// shows the side panel.
const ROOM: [[f32; 2]; 2] = [[360.0, 200.0], [640.0, 200.0]];

/// What is switched on over the picture. It outlasts the scene.
pub(super) struct Tools {
    pub shows_controls: bool,
    pub shows_handles: bool,
    pub shows_address: bool,
    pub shows_fixed_points: bool,
    pub shows_masks: bool,
    pub shows_domains: bool,
    /// The share of a photograph's width, from the left, that is shown as it was before.
    pub wipe: Option<f32>,
    /// The time at which `refine` last took a step by itself.
    last_pass_at: Option<f64>,
    gesture: Option<gestures::Gesture>,
    masks: overlays::MaskCache,
    /// Where the picture was in the last frame.
    pub picture: egui::Rect,
}

impl Default for Tools {
    fn default() -> Self {
        Self {
            shows_controls: true,
            shows_handles: true,
            shows_address: false,
            shows_fixed_points: false,
            shows_masks: false,
            shows_domains: false,
            wipe: None,
            last_pass_at: None,
            gesture: None,
            masks: Default::default(),
            picture: egui::Rect::ZERO,
        }
    }
}

impl Tools {
    /// Ends a drag, since what it held may be gone.
    pub fn end_drag(&mut self) {
        self.gesture = None;
    }
}

pub(super) fn show(ui: &mut Ui, app: &mut App) {
    let mut actions = Vec::new();
    if app.dialog.is_none() {
        keys::read(ui.ctx(), app);
    }
    let size = ui.available_size();
    let [has_bars, has_side] = ROOM.map(|[width, height]| {
        size.x >= width && size.y >= height && (app.tools.shows_controls || app.shows_gallery)
    });
    let margin = |x: i8, y: i8| Frame::NONE.inner_margin(Margin::symmetric(x, y));
    // The status line tells of this frame's picture, so it is filled in after that.
    let status = has_bars.then(|| {
        Panel::top("top")
            .exact_size(40.0)
            .frame(margin(10, 4))
            .show(ui, |ui| bars::top(ui, app, &mut actions));
        let panel = Panel::bottom("status").exact_size(26.0).frame(margin(10, 0));
        panel.show(ui, |ui| ui.new_child(egui::UiBuilder::new())).inner
    });
    let session = app.session.as_mut().filter(|_| !app.shows_gallery);
    if let Some(session) = session.filter(|_| has_side) {
        Panel::right("side").exact_size(SIDE_WIDTH).resizable(false).frame(Frame::NONE).show(ui, |ui| {
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                margin(12, 8).show(ui, |ui| side(ui, session, &mut app.tools, &mut actions));
            });
        });
    }
    let area = ui.available_rect_before_wrap();
    CentralPanel::no_frame().show(ui, |ui| match &mut app.session {
        Some(session) if !app.shows_gallery => {
            canvas::show(ui, session, &mut app.tools, app.dialog.is_none())
        }
        _ => app.gallery.show(ui, &mut actions),
    });
    status.into_iter().for_each(|mut line| bars::status(&mut line, app));
    messages::show(ui.ctx(), area, app, &mut actions);
    dialogs::show(ui.ctx(), app);
    actions.into_iter().for_each(|action| app.act(action));
}

fn side(ui: &mut Ui, session: &mut Session, tools: &mut Tools, actions: &mut Vec<Action>) {
    let mode = session.mode();
    let system = |session: &Session| {
        let scene = session.scene();
        (scene.maps.clone(), scene.final_map.clone(), scene.parameters.clone())
    };
    let before = system(session);
    if session.warp_input.is_some() {
        widgets::section(ui, "Transformation", true, |ui| warp::show(ui, session, tools, actions));
    }
    if session.warp_input.is_none() || !session.scene().warp.has_grid() {
        widgets::section(ui, "Maps", session.warp_input.is_none(), |ui| maps::show(ui, session, actions));
    }
    if session.can_orbit() {
        widgets::section(ui, "Camera", true, |ui| appearance::camera(ui, session));
    }
    if session.warp_input.is_none() {
        widgets::section(ui, "Colour", true, |ui| appearance::color(ui, &mut session.document.scene));
        widgets::section(ui, "Drawing", true, |ui| appearance::drawing(ui, session));
    }
    if matches!(mode, Mode::Plane | Mode::Photo) {
        widgets::section(ui, "Learn", true, |ui| overlays::switches(ui, tools, mode));
    }
    if system(session) != before {
        session.freeze_view();
    }
}

/// Where a point of the picture's plane was drawn in the last frame.
pub(super) fn place(
    session: &Session,
    tools: &Tools,
    pixels_per_point: f32,
    point: [f64; 2],
) -> Option<egui::Pos2> {
    canvas::Viewport { rect: tools.picture, pixels_per_point }.screen_transform(session)?.place(point)
}

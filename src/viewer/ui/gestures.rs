//! What the pointer does on the picture.
//!
//! Events are taken one by one, so a drag does the same however few frames it spans.

use egui::{CursorIcon, Event, PointerButton, Pos2, Rect, Ui, Vec2};

use super::Tools;
use super::canvas::{ScreenTransform, Viewport};
use super::gizmos::{self, Handle};
use crate::geometry::Affine2;
use crate::scene::Shape;
use crate::viewer::edit::handles::{self, Drag, MapHandle};
use crate::viewer::edit::nodes::{self, GridHandle};
use crate::viewer::edit::{maps, tidy};
use crate::viewer::session::{Mode, Session};

/// Points of scrolling that magnify e times. A notch of a wheel magnifies by about a quarter.
const SCROLL_LENGTH: f32 = 180.0;

const DEGREES_A_POINT: f64 = 0.4;

pub(super) struct Gesture {
    pub target: DragTarget,
    button: PointerButton,
    start: Pos2,
    last: Pos2,
}

/// What a drag has hold of.
pub(super) enum DragTarget {
    Picture,
    Camera,
    Wipe,
    /// With the map's shape when the drag began.
    Map(usize, MapHandle, Shape, ScreenTransform),
    /// With the way from the pointer to the handle.
    Grid(GridHandle, Vec2, ScreenTransform),
}

pub(super) fn zoom(session: &mut Session, pixel: [f64; 2], factor: f64) {
    if session.mode() == Mode::Solid {
        let zoom = &mut session.document.scene.camera.zoom;
        let times = (zoom.unwrap_or(1.0) * factor).clamp(0.05, 1000.0);
        *zoom = Some(tidy(times, times / 1000.0));
    } else if let Some(frame) = session.frame() {
        let zoomed = frame.zoomed(factor, pixel);
        // A photograph has nothing more to show past a point.
        if session.mode() != Mode::Photo || (0.02..100.0).contains(&zoomed.span.to_f64()) {
            session.look_at(&zoomed);
        }
    }
}

/// Turns the subject as a drag of so many points would.
pub(super) fn orbit(session: &mut Session, points: [f64; 2]) {
    session.freeze_view();
    if session.mode() == Mode::Plane {
        session.document.scene.start_projecting();
    }
    let [yaw, pitch] = session.yaw_and_pitch();
    let rotate = session.scene().view.rotate.filter(|_| session.mode() == Mode::Space).unwrap_or(0.0);
    let [right, down] = Affine2::rotation(rotate.to_radians()).apply(points);
    let yaw = (yaw - DEGREES_A_POINT * right + 180.0).rem_euclid(360.0) - 180.0;
    // A flame's camera may begin past a pole.
    let pitch = (pitch + DEGREES_A_POINT * down).clamp(pitch.min(-90.0), pitch.max(90.0));
    let camera = &mut session.document.scene.camera;
    (camera.yaw, camera.pitch) = (Some(tidy(yaw, 0.1)), Some(tidy(pitch, 0.1)));
}

fn grab(
    place: Pos2,
    button: PointerButton,
    viewport: &Viewport,
    session: &mut Session,
    tools: &Tools,
) -> DragTarget {
    let is_primary = button == PointerButton::Primary;
    match gizmos::handle_at(place, viewport, session, tools).filter(|_| is_primary) {
        Some(Handle::Wipe) => DragTarget::Wipe,
        Some(Handle::Grid(handle, at, to_screen)) => DragTarget::Grid(handle, at - place, to_screen),
        Some(Handle::Map(index, handle, to_screen)) => {
            session.selected = index;
            session.freeze_view();
            let map = maps::all(session.scene()).nth(index);
            map.map_or(DragTarget::Picture, |map| {
                DragTarget::Map(index, handle, map.shape.clone(), to_screen)
            })
        }
        None if session.mode() == Mode::Solid || (is_primary && session.can_orbit()) => DragTarget::Camera,
        None => DragTarget::Picture,
    }
}

fn drag_to(place: Pos2, is_constrained: bool, viewport: &Viewport, session: &mut Session, tools: &mut Tools) {
    let Some(Gesture { target, start, last, .. }) = &mut tools.gesture else { return };
    let step = place - std::mem::replace(last, place);
    match target {
        _ if step == Vec2::ZERO => {}
        DragTarget::Picture => {
            let pixels = [step.x, step.y].map(|points| f64::from(points * viewport.pixels_per_point));
            session.frame().into_iter().for_each(|frame| session.look_at(&frame.panned(pixels)));
        }
        DragTarget::Camera => orbit(session, [step.x, step.y].map(f64::from)),
        DragTarget::Wipe => {
            tools.wipe = Some(((place.x - viewport.rect.left()) / viewport.rect.width()).clamp(0.01, 0.99))
        }
        DragTarget::Grid(handle, offset, to_screen) => {
            nodes::drag(&mut session.document.scene.warp, *handle, to_screen.point(place + *offset));
        }
        DragTarget::Map(index, handle, shape, to_screen) => {
            let (from, to) = (to_screen.point(*start), to_screen.point(place));
            let drag = Drag { from, to, pixel: to_screen.units_per_point() / 2.0, is_constrained };
            let shape = handles::dragged(shape, session.reference(), *handle, drag);
            if let Some(map) = maps::get_mut(&mut session.document.scene, *index) {
                map.shape = shape;
            }
        }
    }
}

/// `pointer` is where that is, if it is over the picture and nothing else.
pub(super) fn follow(
    ui: &Ui,
    area: Rect,
    viewport: &Viewport,
    pointer: Option<Pos2>,
    session: &mut Session,
    tools: &mut Tools,
) {
    let is_free = |place: Pos2| {
        area.contains(place) && ui.ctx().layer_id_at(place).is_none_or(|layer| layer == ui.layer_id())
    };
    let (events, is_shifted) = ui.input(|input| (input.events.clone(), input.modifiers.shift));
    for event in events {
        match event {
            Event::PointerButton { pos, button, pressed: true, .. }
                if tools.gesture.is_none() && is_free(pos) =>
            {
                session.document.commit();
                let target = grab(pos, button, viewport, session, tools);
                tools.gesture = Some(Gesture { target, button, start: pos, last: pos });
            }
            Event::PointerMoved(place) => drag_to(place, is_shifted, viewport, session, tools),
            Event::PointerButton { button, pressed: false, .. }
                if tools.gesture.as_ref().is_some_and(|gesture| gesture.button == button) =>
            {
                tools.end_drag();
                session.document.commit();
            }
            _ => {}
        }
    }
    // The release may have gone to another window.
    tools.gesture.take_if(|gesture| !ui.input(|input| input.pointer.button_down(gesture.button)));
    let factor = ui.input(|input| (input.smooth_scroll_delta.y / SCROLL_LENGTH).exp() * input.zoom_delta());
    match (&tools.gesture, pointer) {
        (Some(_), _) => ui.ctx().set_cursor_icon(CursorIcon::Grabbing),
        (None, Some(pointer)) if factor != 1.0 => {
            zoom(session, viewport.pixel(pointer), f64::from(factor).clamp(1e-6, 1e6))
        }
        _ => {}
    }
}

//! The picture, and where it lies in the window.

use egui::{Color32, Painter, Pos2, Rect, Sense, Stroke, Ui, pos2, vec2};

use super::{Tools, gestures, gizmos, overlays, theme};
use crate::geometry::{Affine2, Point};
use crate::scene::Background;
use crate::viewer::preview::{PreviewRequest, PreviewStatus, Snapshot};
use crate::viewer::session::{Mode, Session};

/// Past this many points from the window, f32 no longer places a line within a pixel.
const FARTHEST: f64 = 1e6;

/// Where the picture lies.
#[derive(Clone, Copy)]
pub(super) struct Viewport {
    pub rect: Rect,
    pub pixels_per_point: f32,
}

/// From some coordinates of the scene to the window's points.
#[derive(Clone, Copy)]
pub(super) struct ScreenTransform {
    forwards: Affine2,
    backwards: Affine2,
}

impl ScreenTransform {
    fn new(forwards: Affine2) -> Option<Self> {
        Some(Self { forwards, backwards: forwards.inverse().filter(Affine2::is_finite)? })
    }

    /// The transform of the coordinates that `map` takes to this one's.
    pub fn after(&self, map: &Affine2) -> Option<Self> {
        Self::new(map.then(&self.forwards))
    }

    /// `None` for a point that is too far away to be drawn.
    pub fn place(&self, point: Point<2>) -> Option<Pos2> {
        let [x, y] = self.forwards.apply(point);
        (x.abs() < FARTHEST && y.abs() < FARTHEST).then(|| pos2(x as f32, y as f32))
    }

    pub fn point(&self, place: Pos2) -> Point<2> {
        self.backwards.apply([place.x, place.y].map(f64::from))
    }

    /// The length in the scene of one of the window's points.
    pub fn units_per_point(&self) -> f64 {
        self.backwards.contraction()
    }
}

impl Viewport {
    /// The largest rectangle of whole pixels in `area`, of a given shape or of any.
    fn within(area: Rect, shape: Option<[u32; 2]>, pixels_per_point: f32) -> (Self, [u32; 2]) {
        let (min, max) = (
            (area.min.to_vec2() * pixels_per_point).round(),
            (area.max.to_vec2() * pixels_per_point).round(),
        );
        let room = (max - min).max(vec2(1.0, 1.0));
        let size = shape.map_or(room, |[width, height]| {
            let shape = vec2(width as f32, height as f32);
            (shape * (room / shape).min_elem()).round().max(vec2(1.0, 1.0))
        });
        let corner = min + ((room - size) / 2.0).floor();
        let rect = Rect::from_min_size((corner / pixels_per_point).to_pos2(), size / pixels_per_point);
        (Self { rect, pixels_per_point }, [size.x as u32, size.y as u32])
    }

    /// A place in the picture's pixels, from its top left.
    pub fn pixel(&self, place: Pos2) -> [f64; 2] {
        let offset = (place - self.rect.min) * self.pixels_per_point;
        [offset.x, offset.y].map(f64::from)
    }

    /// Of the plane that the picture shows: the scene's, or a photograph's unit square.
    pub fn screen_transform(&self, session: &Session) -> Option<ScreenTransform> {
        let corner = [self.rect.min.x, self.rect.min.y].map(f64::from);
        let to_points =
            Affine2 { offset: corner, ..Affine2::scale([f64::from(self.pixels_per_point).recip(); 2]) };
        let stretch = Affine2::scale([session.warp_input.as_ref().map_or(1.0, |input| input.aspect()), 1.0]);
        ScreenTransform::new(stretch.then(&session.frame()?.to_bins()).then(&to_points))
    }

    /// Where a picture belongs now, though the view may have moved since it was made.
    fn rect_of(&self, snapshot: &Snapshot, session: &Session) -> Option<Rect> {
        let (middle, times) = match (&snapshot.info.frame, session.frame()) {
            (Some(then), Some(now)) => now.locate(then),
            _ => ([0.0; 2], 1.0),
        };
        let ([width, height], room) = (snapshot.info.size.map(f64::from), session.size.map(f64::from));
        let size = [1.0, height / width].map(|side| side * times * room[0]);
        // On whole pixels, a picture that is not magnified stays sharp.
        let corner = [0, 1].map(|axis| (middle[axis] + (room[axis] - size[axis]) / 2.0 + 1e-3).round());
        let in_points = |[x, y]: [f64; 2]| vec2(x as f32, y as f32) / self.pixels_per_point;
        let is_near = corner.iter().chain(&size).all(|value| value.abs() < FARTHEST);
        is_near.then(|| Rect::from_min_size(self.rect.min + in_points(corner), in_points(size)))
    }

    /// Draws what a preview has. An earlier full picture covers a draft for as long as it is the finer.
    pub fn draw(&self, painter: &Painter, preview: &PreviewStatus, session: &Session, opacity: f32) {
        let [latest, earlier] = [&preview.snapshot, &preview.earlier].map(|snapshot| {
            let (snapshot, rect) =
                snapshot.as_ref().and_then(|snapshot| Some((snapshot, self.rect_of(snapshot, session)?)))?;
            Some((&snapshot.image, rect, rect.width() / snapshot.info.size[0] as f32))
        });
        let Some((latest, rect, pixel_width)) = latest else { return };
        match earlier {
            Some((earlier, covered, finer)) if finer < pixel_width && finer * self.pixels_per_point > 0.6 => {
                earlier.draw(painter, covered, opacity);
                for part in around(covered, self.rect) {
                    latest.draw(&painter.with_clip_rect(part), rect, opacity);
                }
            }
            _ => latest.draw(painter, rect, opacity),
        }
    }
}

/// The parts of `area` that `hole` leaves. Drawing no pixel twice matters to a software driver.
fn around(hole: Rect, area: Rect) -> impl Iterator<Item = Rect> {
    let (min, max) = (area.clamp(hole.min), area.clamp(hole.max));
    let parts = [
        Rect::from_x_y_ranges(area.x_range(), area.top()..=min.y),
        Rect::from_x_y_ranges(area.x_range(), max.y..=area.bottom()),
        Rect::from_x_y_ranges(area.left()..=min.x, min.y..=max.y),
        Rect::from_x_y_ranges(max.x..=area.right(), min.y..=max.y),
    ];
    parts.into_iter().filter(|part| part.width() > 0.1 && part.height() > 0.1)
}

/// Fills what the latest picture does not reach yet.
fn backdrop(painter: &Painter, viewport: &Viewport, session: &Session) {
    if let (Background::Solid(color), None) =
        (session.scene().color.background.unwrap_or_default(), &session.warp_input)
    {
        let covered =
            session.preview.snapshot.as_ref().and_then(|snapshot| viewport.rect_of(snapshot, session));
        for part in around(covered.unwrap_or(Rect::ZERO), viewport.rect) {
            painter.rect_filled(part.expand(1.0), 0.0, Color32::from_rgb(color.0[0], color.0[1], color.0[2]));
        }
    }
}

/// Shows the photograph as it was to the left of a line.
fn compare(painter: &Painter, viewport: &Viewport, session: &mut Session, wipe: Option<f32>) {
    let untouched =
        |request: &mut PreviewRequest| (request.scene, request.passes) = (Default::default(), None);
    let before = session.overlay_preview(wipe.is_some().then_some(&untouched));
    let (Some(before), Some(wipe), rect) = (before, wipe, viewport.rect) else { return };
    let x = rect.left() + wipe * rect.width();
    viewport.draw(&painter.with_clip_rect(rect.with_max_x(x)), &before, session, 1.0);
    painter.vline(x, rect.y_range(), Stroke::new(4.0, theme::SHADE));
    painter.vline(x, rect.y_range(), Stroke::new(2.0, Color32::WHITE));
    gizmos::label(
        painter,
        pos2(x - 10.0, rect.top() + 24.0),
        egui::Align2::RIGHT_CENTER,
        "before",
        theme::TEXT,
    );
    gizmos::label(
        painter,
        pos2(x + 10.0, rect.top() + 24.0),
        egui::Align2::LEFT_CENTER,
        "after",
        theme::TEXT,
    );
}

pub(super) fn show(ui: &mut Ui, session: &mut Session, tools: &mut Tools, takes_input: bool) {
    let (area, mode) = (ui.available_rect_before_wrap(), session.mode());
    let response = ui.allocate_rect(area, Sense::CLICK | Sense::DRAG);
    let shape = session.scene().render.size.filter(|size| session.warp_input.is_none() && !size.contains(&0));
    let (viewport, size) = Viewport::within(area, shape, ui.pixels_per_point());
    (session.size, tools.picture) = (size, viewport.rect);
    let pointer = response.hover_pos().filter(|_| takes_input);
    if takes_input {
        gestures::follow(ui, area, &viewport, pointer, session, tools);
    }
    session.update_preview();

    let painter = &ui.painter_at(viewport.rect);
    backdrop(painter, &viewport, session);
    viewport.draw(painter, &session.preview, session, 1.0);
    match mode {
        Mode::Photo => compare(painter, &viewport, session, tools.wipe),
        Mode::Plane => overlays::by_map(painter, &viewport, session, tools),
        Mode::Space | Mode::Solid => {}
    }
    if matches!(mode, Mode::Plane | Mode::Photo) {
        let painter = &ui.painter_at(area);
        overlays::masks(painter, &viewport, session, tools);
        gizmos::draw(painter, &viewport, session, tools, pointer);
        overlays::fixed_points(painter, &viewport, session, tools);
        if let Some(pointer) = pointer.filter(|_| tools.shows_address && tools.gesture.is_none()) {
            overlays::address(painter, &viewport, session, pointer);
        }
    }
    if !session.preview.is_idle && tools.gesture.is_none() {
        let length = area.width() * (session.preview.done as f32).max(0.01);
        ui.painter().rect_filled(Rect::from_min_size(area.min, vec2(length, 2.0)), 0.0, theme::ACCENT);
    }
}

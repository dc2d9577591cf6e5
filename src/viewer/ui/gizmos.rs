//! Gizmos: drawing the handles of maps and grids, and finding the one under the pointer.

use egui::{Align2, Color32, CursorIcon, FontId, Painter, Pos2, Rect, Shape, Stroke, Vec2, vec2};

use super::canvas::{ScreenTransform, Viewport};
use super::gestures::DragTarget;
use super::{Tools, theme};
use crate::geometry::Point;
use crate::plan::warp::ControlGrid;
use crate::scene::warp::WarpSettings;
use crate::viewer::edit::handles::{self, MapHandle};
use crate::viewer::edit::maps;
use crate::viewer::edit::nodes::{self, Family, GridHandle};
use crate::viewer::session::{Mode, Session};

/// How near to a handle, in points, the pointer takes hold of it.
const REACH: f32 = 11.0;

/// A handle keeps this far from its map's dot, so that a flat map can still be dragged open.
const CLEARANCE: f32 = 20.0;

/// Of a system with more maps, only the selected one is drawn.
const MOST_MAPS: usize = 32;

#[derive(Clone, Copy)]
pub(super) enum Handle {
    Map(usize, MapHandle, ScreenTransform),
    Grid(GridHandle, Pos2, ScreenTransform),
    Wipe,
}

/// A map in the window's points.
struct PlacedMap {
    index: usize,
    outline: Vec<Pos2>,
    handles: Vec<(MapHandle, Pos2)>,
}

/// The maps that are drawn, with the selected one last.
fn placed_maps(session: &Session, to_screen: &ScreenTransform) -> Vec<PlacedMap> {
    let is_crowded = session.scene().maps.len() > MOST_MAPS;
    let place = |(index, map): (usize, &crate::scene::Map)| {
        let is_selected = index == session.selected;
        let gizmo = handles::gizmo(&map.shape, session.reference()).filter(|_| is_selected || !is_crowded)?;
        let middle = to_screen.place(gizmo.handles[0].1)?;
        let clear = |(handle, point): &(MapHandle, Point<2>)| {
            let place = to_screen.place(*point)?;
            let usual = match handle {
                MapHandle::Edge(0) => Vec2::RIGHT,
                MapHandle::Edge(_) => Vec2::UP,
                MapHandle::Scale => vec2(1.0, -1.0),
                MapHandle::Turn => vec2(-1.0, -1.0),
                _ => return Some((*handle, place)),
            };
            let way = place - middle;
            let direction = if way.length() < 1.0 { usual } else { way.normalized() };
            Some((*handle, if way.length() < CLEARANCE { middle + CLEARANCE * direction } else { place }))
        };
        let handles =
            gizmo.handles.iter().take(if is_selected { usize::MAX } else { 1 }).filter_map(clear).collect();
        let outline = gizmo.outline.iter().map(|corner| to_screen.place(*corner)).collect::<Option<_>>();
        Some(PlacedMap { index, outline: outline.unwrap_or_default(), handles })
    };
    let mut placed: Vec<PlacedMap> = maps::all(session.scene()).enumerate().filter_map(place).collect();
    placed.sort_by_key(|map| map.index == session.selected);
    placed
}

/// Of the coordinates in which the scene's maps or nodes are given.
pub(super) fn system_to_screen(viewport: &Viewport, session: &Session) -> Option<ScreenTransform> {
    let picture = viewport.screen_transform(session)?;
    match session.mode() {
        Mode::Plane => Some(picture),
        Mode::Photo => {
            let pair = session.preview.snapshot.as_ref()?.info.pairs.first()?;
            let is_source = session.scene().warp.inverse == Some(true);
            picture.after(&if is_source { pair.exit().ok()? } else { pair.entry().inverse()? })
        }
        Mode::Space | Mode::Solid => None,
    }
}

fn grid_of(session: &Session) -> Option<&WarpSettings> {
    Some(&session.scene().warp).filter(|warp| session.mode() == Mode::Photo && warp.has_grid())
}

fn nearest<T>(place: Pos2, candidates: impl Iterator<Item = (T, Pos2)>) -> Option<(T, Pos2)> {
    let within_reach = candidates.filter(|(_, at)| at.distance(place) <= REACH);
    within_reach.min_by(|(_, a), (_, b)| a.distance(place).total_cmp(&b.distance(place)))
}

fn grid_handle_at(
    place: Pos2,
    warp: &WarpSettings,
    to_screen: &ScreenTransform,
) -> Option<(GridHandle, Pos2)> {
    let handles = nodes::grid_handles(warp)
        .into_iter()
        .filter_map(|(handle, point)| Some((handle, to_screen.place(point)?)));
    let line = |axis: usize| {
        let mut point = to_screen.point(place).map(|value| value.clamp(0.0, 1.0));
        point[axis] = nodes::split::<2>(warp)[axis];
        Some((GridHandle::Line(axis), to_screen.place(point)?))
            .filter(|_| Family::of(warp) != Some(Family::Grid))
    };
    nearest(place, handles).or_else(|| nearest(place, (0..2).filter_map(line)))
}

pub(super) fn handle_at(
    place: Pos2,
    viewport: &Viewport,
    session: &Session,
    tools: &Tools,
) -> Option<Handle> {
    let of_system = || {
        let to_screen = system_to_screen(viewport, session)?;
        if let Some(warp) = grid_of(session) {
            return grid_handle_at(place, warp, &to_screen)
                .map(|(handle, at)| Handle::Grid(handle, at, to_screen));
        }
        // Of handles in one place, the selected map's is taken.
        let maps = placed_maps(session, &to_screen);
        let handles = maps
            .iter()
            .rev()
            .flat_map(|map| map.handles.iter().map(|(handle, at)| ((map.index, *handle), *at)));
        nearest(place, handles).map(|((index, handle), _)| Handle::Map(index, handle, to_screen))
    };
    let wipe = tools.wipe.filter(|_| session.mode() == Mode::Photo);
    let is_on_wipe = wipe
        .is_some_and(|wipe| (viewport.rect.left() + wipe * viewport.rect.width() - place.x).abs() < REACH);
    match tools.shows_handles.then(of_system).flatten() {
        None | Some(Handle::Grid(GridHandle::Line(_), ..)) if is_on_wipe => Some(Handle::Wipe),
        handle => handle,
    }
}

/// A light line with a dark edge.
pub(super) fn line(painter: &Painter, points: Vec<Pos2>, width: f32, color: Color32) {
    // Segments are drawn alone, since a path that doubles back gets long spikes at its joins.
    for stroke in
        [Stroke::new(width + 2.0, theme::SHADE.gamma_multiply_u8(color.a() / 2)), Stroke::new(width, color)]
    {
        painter.extend(points.windows(2).map(|ends| Shape::line_segment([ends[0], ends[1]], stroke)));
    }
}

/// A few words on a dark ground.
pub(super) fn label(painter: &Painter, at: Pos2, anchor: Align2, text: &str, color: Color32) {
    let galley = painter.layout_no_wrap(text.to_owned(), FontId::proportional(13.0), color);
    let rect = anchor.anchor_size(at, galley.size() + vec2(12.0, 6.0));
    painter.rect_filled(rect, 4.0, theme::PANEL.gamma_multiply(0.88));
    painter.galley(rect.min + vec2(6.0, 3.0), galley, color);
}

fn draw_handle(painter: &Painter, handle: MapHandle, at: Pos2, color: Color32, name: &str, size: f32) {
    let edge = Stroke::new(1.5, theme::SHADE);
    match handle {
        MapHandle::Move | MapHandle::Anchor => {
            painter.circle(at, 9.0 * size, color, edge);
            painter.text(at, Align2::CENTER_CENTER, name, FontId::monospace(11.0), Color32::BLACK);
        }
        MapHandle::Turn => drop(painter.circle(at, 5.5 * size, theme::PANEL, Stroke::new(2.5, color))),
        MapHandle::Scale => {
            let corners = [Vec2::UP, Vec2::RIGHT, Vec2::DOWN, Vec2::LEFT].map(|way| at + 7.5 * size * way);
            painter.add(Shape::convex_polygon(corners.to_vec(), color, edge));
        }
        MapHandle::Edge(_) | MapHandle::Corner(_) => {
            painter.rect(
                Rect::from_center_size(at, Vec2::splat(9.0 * size)),
                1.5,
                color,
                edge,
                egui::StrokeKind::Outside,
            );
        }
    }
}

fn verb(handle: MapHandle) -> &'static str {
    match handle {
        MapHandle::Move | MapHandle::Corner(_) => "move",
        MapHandle::Anchor => "move the anchor",
        MapHandle::Turn => "turn",
        MapHandle::Scale => "scale",
        MapHandle::Edge(_) => "stretch and shear",
    }
}

fn draw_maps(
    painter: &Painter,
    session: &Session,
    to_screen: &ScreenTransform,
    hot: Option<(usize, MapHandle)>,
    explains: bool,
) {
    let placed = placed_maps(session, to_screen);
    for PlacedMap { index, outline, .. } in &placed {
        let (width, strength) = if *index == session.selected { (1.5, 1.0) } else { (1.0, 0.4) };
        let color = theme::map_color(*index).gamma_multiply(strength);
        line(painter, outline.iter().chain(outline.first()).copied().collect(), width, color);
    }
    for PlacedMap { index, handles, .. } in &placed {
        let name = super::maps::name(session.scene(), *index);
        for &(handle, at) in handles.iter().rev() {
            let is_hot = hot == Some((*index, handle));
            draw_handle(painter, handle, at, theme::map_color(*index), &name, if is_hot { 1.3 } else { 1.0 });
            if is_hot && explains {
                label(painter, at + vec2(16.0, -16.0), Align2::LEFT_BOTTOM, verb(handle), theme::TEXT);
            }
        }
    }
}

fn draw_grid(painter: &Painter, warp: &WarpSettings, to_screen: &ScreenTransform, hot: Option<GridHandle>) {
    let stroke = |points: &[Point<2>], width: f32, color: Color32| {
        line(painter, points.iter().filter_map(|point| to_screen.place(*point)).collect(), width, color);
    };
    let across =
        |axis: usize, cut: f64| [0.0, 1.0].map(|end| if axis == 0 { [cut, end] } else { [end, cut] });
    let faint = Color32::from_white_alpha(170);
    if let (Some(Family::Grid), Ok(grid)) = (Family::of(warp), ControlGrid::<2>::of(warp)) {
        for axis in 0..2 {
            for index in 1..grid.counts[axis] {
                let nodes = grid.node_indices().filter(|node| node[axis] == index);
                stroke(&nodes.map(|node| grid.node(node)).collect::<Vec<_>>(), 1.0, faint);
            }
        }
    } else {
        for (axis, cut) in nodes::split::<2>(warp).into_iter().enumerate() {
            // The maps' images overlap between these.
            for edge in warp.overlap.into_iter().flat_map(|ratio| [1.0 - ratio, ratio]) {
                stroke(&across(axis, edge), 1.0, Color32::from_white_alpha(50));
            }
            let (width, color) =
                if hot == Some(GridHandle::Line(axis)) { (2.0, theme::ACCENT) } else { (1.0, faint) };
            stroke(&across(axis, cut), width, color);
        }
    }
    let handles = nodes::grid_handles(warp);
    let radius = (24.0 / (handles.len() as f32).sqrt()).clamp(3.5, 8.0);
    for (handle, at) in
        handles.into_iter().filter_map(|(handle, point)| Some((handle, to_screen.place(point)?)))
    {
        painter.circle_filled(at, radius + 3.0, theme::SHADE);
        painter.circle(
            at,
            radius,
            if hot == Some(handle) { Color32::WHITE } else { theme::ACCENT },
            Stroke::new(1.5, Color32::WHITE),
        );
    }
}

pub(super) fn draw(
    painter: &Painter,
    viewport: &Viewport,
    session: &Session,
    tools: &Tools,
    pointer: Option<Pos2>,
) {
    let hovered = pointer
        .filter(|_| tools.gesture.is_none())
        .and_then(|place| handle_at(place, viewport, session, tools));
    match hovered {
        Some(Handle::Wipe) => painter.ctx().set_cursor_icon(CursorIcon::ResizeHorizontal),
        Some(_) => painter.ctx().set_cursor_icon(CursorIcon::Grab),
        None => {}
    }
    let Some(to_screen) = tools.shows_handles.then(|| system_to_screen(viewport, session)).flatten() else {
        return;
    };
    let (hot_map, hot_grid) = match (tools.gesture.as_ref().map(|gesture| &gesture.target), hovered) {
        (Some(&DragTarget::Map(index, handle, ..)), _) | (_, Some(Handle::Map(index, handle, _))) => {
            (Some((index, handle)), None)
        }
        (Some(&DragTarget::Grid(handle, ..)), _) | (_, Some(Handle::Grid(handle, ..))) => {
            (None, Some(handle))
        }
        _ => (None, None),
    };
    match grid_of(session) {
        Some(warp) => draw_grid(painter, warp, &to_screen, hot_grid),
        None => draw_maps(painter, session, &to_screen, hot_map, hovered.is_some()),
    }
}

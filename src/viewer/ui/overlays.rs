//! Overlays that explain a system: addresses and orbits, fixed points, masks and extended domains.

use egui::text::{LayoutJob, TextFormat};
use egui::{Align2, Color32, ColorImage, FontId, Painter, Pos2, Rect, Stroke, TextureHandle, Ui, pos2, vec2};

use super::canvas::Viewport;
use super::gizmos::{label, line, system_to_screen};
use super::{Tools, theme};
use crate::cpu::warp::AddressWalker;
use crate::geometry::{Point, is_nowhere};
use crate::plan::Framing;
use crate::plan::warp::{Accuracy, Mask, SystemPair, Walk};
use crate::scene::{Coloring, Method, Palette, Rgb, Scene, brief};
use crate::viewer::preview::PreviewRequest;
use crate::viewer::session::{Mode, Session};
use crate::viewer::trace::{self, MaskedSystem, Trace};

/// Steps of an orbit that are drawn, and symbols of an address that are written out.
const SHOWN: (usize, usize) = (8, 28);

/// How near to the attractor, in points, the pointer is on it.
const NEARNESS: f64 = 5.0;

/// About how many points of the picture are asked which mask holds them.
const MASK_POINTS: f32 = 60_000.0;

pub(super) fn switches(ui: &mut Ui, tools: &mut Tools, mode: Mode) {
    ui.checkbox(&mut tools.shows_address, "Address and orbit under the pointer")
        .on_hover_text("Which maps make a point, and where undoing them one by one takes it (I)");
    ui.horizontal(|ui| {
        ui.checkbox(&mut tools.shows_fixed_points, "Fixed points")
            .on_hover_text("What each map leaves in place (X)");
        ui.checkbox(&mut tools.shows_masks, "Masks")
            .on_hover_text("Which map gives a point its first symbol (K)");
        if mode == Mode::Plane {
            ui.checkbox(&mut tools.shows_domains, "Domains")
                .on_hover_text("The extended domains: which inverse map acts on each point of the plane (D)");
        }
    });
}

fn pairs(session: &Session) -> &[SystemPair<2>] {
    session.preview.snapshot.as_ref().map_or(&[], |snapshot| &snapshot.info.pairs)
}

fn has_masks(scene: &Scene) -> bool {
    scene.maps.iter().any(|map| map.mask.is_some())
}

/// Lays the attractor over itself with each point in the colour of its first symbol. Those parts are
/// the masks of tops order, and the extended domains carry them on into the plane.
pub(super) fn by_map(painter: &Painter, viewport: &Viewport, session: &mut Session, tools: &Tools) {
    let view = session.frame().map(|frame| frame.view());
    let recolor = |request: &mut PreviewRequest| {
        let scene = &mut request.scene;
        let last = scene.maps.len().max(2) - 1;
        for (index, map) in scene.maps.iter_mut().enumerate() {
            (map.color, map.color_speed) = (Some(index as f64 / last as f64), Some(1.0));
        }
        let colors = (0..=last).map(theme::map_color).map(|color| Rgb([color.r(), color.g(), color.b()]));
        (scene.color.palette, scene.color.background) = (Palette::of(colors.collect()).ok(), None);
        scene.view = view.clone().unwrap_or_default();
        let is_exact = tools.shows_domains || scene.affine_system::<2>().is_ok();
        scene.render.method = is_exact.then_some(Method::Escape);
        scene.render.coloring = tools.shows_domains.then_some(Coloring::Domains);
    };
    let is_wanted = tools.shows_domains || (tools.shows_masks && !has_masks(session.scene()));
    let Some(preview) = session.overlay_preview(is_wanted.then_some(&recolor)) else { return };
    match &preview.error {
        Some(error) => label(
            painter,
            viewport.rect.center_top() + vec2(0.0, 12.0),
            Align2::CENTER_TOP,
            error,
            theme::WARNING,
        ),
        None => viewport.draw(painter, &preview, session, if tools.shows_domains { 0.85 } else { 1.0 }),
    }
}

/// The picture of the masks, and what it was made of.
#[derive(Default)]
pub(super) struct MaskCache(Option<(Scene, Vec<SystemPair<2>>, Option<Framing>, TextureHandle)>);

/// Says which map's mask holds a point of the picture.
fn mask_finder(session: &Session) -> Option<Box<dyn Fn(Point<2>) -> Option<usize>>> {
    if let Some(pair) = pairs(session).last() {
        let system = MaskedSystem::of(pair)?;
        return Some(Box::new(move |point| Some(system.trace(point, Some(1))?.symbols[0])));
    }
    let scene = Some(session.scene()).filter(|scene| has_masks(scene))?;
    let compile = |text: &String| Mask::new(text, 2, &scene.parameters).ok();
    let masks: Vec<Option<Mask>> = scene.maps.iter().map(|map| map.mask.as_ref().and_then(compile)).collect();
    Some(Box::new(move |point| {
        masks.iter().position(|mask| mask.as_ref().is_some_and(|mask| mask.holds(point)))
    }))
}

/// Tints the masks that formulas or a grid give.
pub(super) fn masks(painter: &Painter, viewport: &Viewport, session: &Session, tools: &mut Tools) {
    let Some(to_screen) = viewport.screen_transform(session).filter(|_| tools.shows_masks) else { return };
    let (cache, rect) = (&mut tools.masks.0, viewport.rect);
    cache.take_if(|(scene, old, frame, _)| {
        scene != session.scene() || old != pairs(session) || *frame != session.frame()
    });
    if cache.is_none()
        && let Some(find) = mask_finder(session)
    {
        let cells = (rect.size() * (MASK_POINTS / rect.area()).sqrt().min(1.0)).ceil();
        let [columns, rows] = [cells.x as usize, cells.y as usize];
        let tint = |cell: usize| {
            let place = rect.min
                + (vec2((cell % columns) as f32, (cell / columns) as f32) + vec2(0.5, 0.5)) / cells
                    * rect.size();
            find(to_screen.point(place))
                .map_or(Color32::TRANSPARENT, |index| theme::map_color(index).gamma_multiply(0.42))
        };
        let image = ColorImage::new([columns, rows], (0..columns * rows).map(tint).collect());
        let texture = painter.ctx().load_texture("masks", image, Default::default());
        *cache = Some((session.scene().clone(), pairs(session).to_vec(), session.frame(), texture));
    }
    if let Some((.., texture)) = cache {
        painter.image(texture.id(), rect, Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)), Color32::WHITE);
    }
}

pub(super) fn fixed_points(painter: &Painter, viewport: &Viewport, session: &Session, tools: &Tools) {
    let Some(to_screen) = system_to_screen(viewport, session).filter(|_| tools.shows_fixed_points) else {
        return;
    };
    let scene = session.scene();
    let points: Vec<Option<Point<2>>> = match crate::plan::warp::WarpSystem::<2>::of_settings(&scene.warp) {
        Ok(system) if scene.warp.has_grid() && session.mode() == Mode::Photo => {
            system.maps.iter().map(|map| Some((0..200).fold([0.5; 2], |point, _| map.apply(point)))).collect()
        }
        _ => scene
            .maps
            .iter()
            .take(64)
            .map(|map| trace::fixed_point(scene, &map.shape, session.reference()))
            .collect(),
    };
    let is_crowded = points.len() > 12;
    for (index, point) in points.into_iter().enumerate() {
        let Some((point, at)) = point.and_then(|point| Some((point, to_screen.place(point)?))) else {
            continue;
        };
        let color = theme::map_color(index);
        for arm in [vec2(6.0, 6.0), vec2(6.0, -6.0)] {
            line(painter, vec![at - arm, at + arm], 2.0, color);
        }
        if !is_crowded {
            let is_right = at.x > viewport.rect.right() - 170.0;
            let (side, anchor) =
                if is_right { (-12.0, Align2::RIGHT_CENTER) } else { (12.0, Align2::LEFT_CENTER) };
            label(
                painter,
                at + vec2(side, 0.0),
                anchor,
                &format!("{}: {}", index + 1, written(point, to_screen.units_per_point())),
                color,
            );
        }
    }
}

/// With as many digits as tell one pixel from the next, as far as a double has them.
fn written(point: Point<2>, precision: f64) -> String {
    let number = |value: f64| match crate::viewer::edit::tidy(value, precision.max(1e-15 * value.abs())) {
        value if precision > 1e-5 * value.abs() => brief(value),
        value => crate::geometry::Decimal::from_f64(value).to_string(),
    };
    format!("({}, {})", number(point[0]), number(point[1]))
}

fn draw_orbit(painter: &Painter, places: &[Pos2], symbols: &[usize]) {
    let steps = || places.windows(2).zip(symbols).take(SHOWN.0).enumerate();
    let color =
        |step: usize, symbol: usize| theme::map_color(symbol).gamma_multiply(1.0 - 0.07 * step as f32);
    for (step, (ends, &symbol)) in steps().rev() {
        let way = (ends[1] - ends[0]).normalized();
        let tip = ends[1] - 5.0 * way;
        if ends[0].distance(ends[1]) > 14.0 {
            line(painter, vec![ends[0], tip], 1.5, color(step, symbol));
            let head = [tip, tip - 10.0 * way + 4.0 * way.rot90(), tip - 10.0 * way - 4.0 * way.rot90()];
            painter.add(egui::Shape::convex_polygon(head.to_vec(), color(step, symbol), Stroke::NONE));
        }
        painter.circle(ends[1], 3.5, color(step, symbol), Stroke::new(1.0, theme::SHADE));
    }
    if let Some(&first) = places.first() {
        painter.circle(first, 4.5, Color32::WHITE, Stroke::new(1.5, Color32::BLACK));
    }
}

/// Where a point of a transformed photograph comes from.
fn source_of(pairs: &[SystemPair<2>], point: Point<2>) -> Option<Point<2>> {
    let walks = Walk::chain(pairs, Accuracy::within(1e-4)).ok().filter(|walks| !walks.is_empty())?;
    let mut points = [point];
    AddressWalker::default().walk_all(&walks, &mut points);
    Some(points[0]).filter(|source| !is_nowhere(*source))
}

pub(super) fn address(painter: &Painter, viewport: &Viewport, session: &Session, pointer: Pos2) {
    let Some(picture) = viewport.screen_transform(session) else { return };
    let (point, masked) = (picture.point(pointer), pairs(session).last().and_then(MaskedSystem::of));
    let traced = match &masked {
        Some(system) => system.trace(point, None).zip(Some(picture)),
        None => system_to_screen(viewport, session).and_then(|to_screen| {
            Some((
                trace::on_attractor(
                    session.scene(),
                    to_screen.point(pointer),
                    NEARNESS * to_screen.units_per_point(),
                )?,
                to_screen,
            ))
        }),
    };
    let (mut text, font) = (LayoutJob::default(), FontId::monospace(13.0));
    let mut write =
        |words: &str, color: Color32| text.append(words, 0.0, TextFormat::simple(font.clone(), color));
    write(&written(point, picture.units_per_point()), theme::TEXT);
    match traced {
        Some((Trace { symbols, orbit }, to_screen)) => {
            draw_orbit(
                painter,
                &orbit.iter().map_while(|point| to_screen.place(*point)).collect::<Vec<_>>(),
                &symbols,
            );
            write("\naddress ", theme::FAINT);
            let between = if symbols.iter().any(|&symbol| symbol >= 9) { " " } else { "" };
            for &symbol in symbols.iter().take(SHOWN.1) {
                write(&format!("{}{between}", symbol + 1), theme::map_color(symbol));
            }
            write("…", theme::FAINT);
            if let Some(source) = masked.and_then(|_| source_of(pairs(session), point)) {
                write(&format!("\ncomes from {}", written(source, picture.units_per_point())), theme::FAINT);
            }
        }
        None => write("\noff the attractor", theme::FAINT),
    }
    let galley = painter.layout_job(text);
    let size = galley.size() + vec2(16.0, 12.0);
    let corner = (pointer + vec2(16.0, 18.0)).min(painter.clip_rect().max - size - vec2(4.0, 4.0));
    painter.rect_filled(Rect::from_min_size(corner, size), 5.0, theme::PANEL.gamma_multiply(0.92));
    painter.galley(corner + vec2(8.0, 6.0), galley, theme::TEXT);
}

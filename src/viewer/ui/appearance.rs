//! The panels for how a scene is seen: colour, method and camera.

use egui::{Color32, ComboBox, Mesh, Rect, Sense, Stroke, StrokeKind, Ui, vec2};

use super::{theme, widgets};
use crate::scene::camera::{Camera, DEFAULT_FOV};
use crate::scene::{Background, Method, Palette, RenderSettings, Scene};
use crate::viewer::session::{Mode, Session};

/// Shapes that a picture can be given, as sizes that `frond render` then uses.
const SHAPES: [(&str, Option<[u32; 2]>); 6] = [
    ("as the window", None),
    ("square", Some([1600, 1600])),
    ("16:9", Some([1920, 1080])),
    ("3:2", Some([1800, 1200])),
    ("2:3", Some([1200, 1800])),
    ("9:16", Some([1080, 1920])),
];

fn swatch(ui: &mut Ui, palette: &Palette, width: f32, is_chosen: bool) -> bool {
    const STOPS: usize = 32;
    let (rect, response) = ui.allocate_exact_size(vec2(width, 18.0), Sense::click());
    let (table, mut mesh) = (palette.table(), Mesh::default());
    for stop in 0..=STOPS {
        let [red, green, blue] = table[stop * (table.len() - 1) / STOPS].0;
        let x = rect.left() + rect.width() * stop as f32 / STOPS as f32;
        for y in [rect.top(), rect.bottom()] {
            mesh.colored_vertex([x, y].into(), Color32::from_rgb(red, green, blue));
        }
    }
    (0..2 * STOPS as u32).for_each(|first| mesh.add_triangle(first, first + 1, first + 2));
    ui.painter().add(mesh);
    if is_chosen || response.hovered() {
        let color = if is_chosen { Color32::WHITE } else { theme::FAINT };
        ui.painter().rect_stroke(Rect::expand(rect, 1.0), 2.0, Stroke::new(1.5, color), StrokeKind::Outside);
    }
    response.on_hover_text(palette.name().unwrap_or("the scene's own")).clicked()
}

pub(super) fn color(ui: &mut Ui, scene: &mut Scene) {
    let current = scene.color.palette.clone().unwrap_or_default();
    let width = ui.available_width() - 4.0;
    if current.name().is_none() {
        swatch(ui, &current, width, true);
    }
    for row in Palette::names().filter_map(|name| Palette::named(name).ok()).collect::<Vec<_>>().chunks(5) {
        ui.horizontal(|ui| {
            for palette in row {
                if swatch(ui, palette, (width - 24.0) / 5.0, *palette == current) && *palette != current {
                    scene.color.palette = Some(palette.clone());
                }
            }
        });
    }
    widgets::setting(ui, "Exposure", &mut scene.tone.exposure, 0.0, -4.0..=4.0);
    widgets::setting(ui, "Gamma", &mut scene.tone.gamma, 2.2, 1.0..=6.0);
    widgets::row(ui, "Background", |ui| {
        let background = scene.color.background.unwrap_or_default();
        let mut is_transparent = background == Background::Transparent;
        if let Background::Solid(mut color) = background
            && ui.color_edit_button_srgb(&mut color.0).changed()
        {
            scene.color.background = Some(Background::Solid(color));
        }
        if ui.checkbox(&mut is_transparent, "Transparent").changed() {
            scene.color.background = is_transparent.then_some(Background::Transparent);
        }
    });
}

/// Removes what the method that was just chosen would refuse, or warn of.
fn drop_idle_settings(render: &mut RenderSettings) {
    let method = render.method.unwrap_or_default();
    render.coloring.take_if(|_| !matches!(method, Method::Escape | Method::Lookahead));
    render.stage.take_if(|_| !matches!(method, Method::FixedPoint | Method::Photocopy));
    if method != Method::Lookahead {
        (render.tau, render.radius, render.delta, render.escape_time) = (None, None, None, None);
    }
}

pub(super) fn drawing(ui: &mut Ui, session: &mut Session) {
    let render = &mut session.document.scene.render;
    let (before, drawn) =
        (render.method, session.preview.snapshot.as_ref().and_then(|snapshot| snapshot.info.method));
    widgets::choice(ui, "Method", &mut render.method);
    if render.method != before {
        drop_idle_settings(render);
    }
    match render.method.filter(|method| *method != Method::Auto).or(drawn).unwrap_or_default() {
        method @ (Method::Escape | Method::Lookahead) => {
            widgets::choice(ui, "Colouring", &mut render.coloring);
            if method == Method::Lookahead {
                render.tau = widgets::count(ui, "Steps ahead", render.tau.unwrap_or(2), 1..=6).or(render.tau);
                widgets::choice(ui, "Escape time", &mut render.escape_time);
            }
        }
        Method::FixedPoint | Method::Photocopy => {
            let mut stops = render.stage.is_some();
            if widgets::row(ui, "", |ui| ui.checkbox(&mut stops, "Stop at a stage")).changed() {
                render.stage = stops.then_some(3);
            }
            render.stage =
                render.stage.map(|stage| widgets::count(ui, "Stage", stage, 0..=40).unwrap_or(stage));
        }
        _ => widgets::setting(ui, "Samples", &mut render.samples, 50.0, 1.0..=5000.0),
    }
    let size = render.size;
    let named = SHAPES.iter().find(|(_, shape)| *shape == size).map(|(name, _)| (*name).to_owned());
    let name = named.or(size.map(|[width, height]| format!("{width}×{height}"))).unwrap_or_default();
    widgets::row(ui, "Shape", |ui| {
        ComboBox::from_id_salt("shape").width(190.0).selected_text(name).show_ui(ui, |ui| {
            SHAPES
                .iter()
                .for_each(|(name, shape)| drop(ui.selectable_value(&mut render.size, *shape, *name)));
        });
    });
    widgets::setting(ui, "Turn", &mut session.document.scene.view.rotate, 0.0, -180.0..=180.0);
}

pub(super) fn camera(ui: &mut Ui, session: &mut Session) {
    let mode = session.mode();
    if mode != Mode::Solid && !session.scene().is_spatial() {
        let choices = [(false, "flat"), (true, "3D")];
        match widgets::row(ui, "View", |ui| widgets::tabs(ui, Some(mode == Mode::Space), &choices)) {
            Some(true) => session.document.scene.start_projecting(),
            Some(false) => session.document.scene.camera = Camera::default(),
            None => {}
        }
        if session.mode() == Mode::Plane {
            return;
        }
    }
    let ([yaw, pitch], scene) = (session.yaw_and_pitch(), &mut session.document.scene);
    let (is_shaded, camera) = (mode == Mode::Space && scene.affine_system::<3>().is_ok(), &mut scene.camera);
    widgets::setting(ui, "Yaw", &mut camera.yaw, yaw, -180.0..=180.0);
    widgets::setting(ui, "Pitch", &mut camera.pitch, pitch, -90.0..=90.0);
    if mode != Mode::Solid && camera.fov.is_none() && camera.perspective.is_some() {
        widgets::setting(ui, "Perspective", &mut camera.perspective, 0.0, 0.0..=1.0);
    } else {
        widgets::setting(ui, "Perspective", &mut camera.fov, DEFAULT_FOV, 0.0..=90.0);
    }
    if is_shaded {
        widgets::setting(ui, "Solidity", &mut camera.solidity, 0.8, 0.0..=1.0);
    }
    let planes = [
        (None, "none"),
        (Some([1.0, 0.0, 0.0]), "x"),
        (Some([0.0, 1.0, 0.0]), "y"),
        (Some([0.0, 0.0, 1.0]), "z"),
    ];
    if let Some(normal) = widgets::row(ui, "Cut", |ui| widgets::tabs(ui, Some(camera.cut), &planes)) {
        (camera.cut, camera.cut_at) = (normal, camera.cut_at.filter(|_| normal.is_some()));
    }
    if camera.cut.is_some() {
        widgets::setting(ui, "Cut at", &mut camera.cut_at, 0.5, 0.0..=1.0);
    }
}

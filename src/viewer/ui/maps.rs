//! The panel of maps: which there are, and what the scene says of the selected one.

use egui::{Button, Color32, RichText, TextEdit, Ui};

use super::{shape, theme, widgets};
use crate::formula::Formula;
use crate::geometry::Affine2;
use crate::scene::{Map, Scene};
use crate::viewer::app::Action;
use crate::viewer::edit::maps;
use crate::viewer::session::Session;

/// A system with more maps gets a slider in place of a button for each.
const MOST_BUTTONS: usize = 32;

/// What one of [`maps::all`] is called.
pub(super) fn name(scene: &Scene, index: usize) -> String {
    if index < scene.maps.len() { (index + 1).to_string() } else { "F".into() }
}

pub(super) fn add(session: &mut Session) {
    session.freeze_view();
    let reference = session.reference();
    session.selected = maps::add(&mut session.document.scene, reference);
}

pub(super) fn remove(session: &mut Session) {
    session.freeze_view();
    maps::remove(&mut session.document.scene, session.selected);
    session.selected = session.selected.min(session.scene().maps.len().saturating_sub(1));
}

fn list(ui: &mut Ui, session: &mut Session) {
    let count = maps::all(session.scene()).count();
    if count > MOST_BUTTONS {
        let number = widgets::count(ui, "Map", session.selected as u32 + 1, 1..=count as u32);
        return session.selected = number.map_or(session.selected, |number| number as usize - 1);
    }
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        for index in 0..count {
            let (text, color) =
                (RichText::new(name(session.scene(), index)).monospace(), theme::map_color(index));
            let button = match index == session.selected {
                true => Button::new(text.color(Color32::BLACK)).fill(color),
                false => Button::new(text.color(color)),
            };
            if ui.add(button.min_size([28.0, 24.0].into())).clicked() {
                session.selected = index;
            }
        }
    });
}

fn commands(ui: &mut Ui, session: &mut Session, actions: &mut Vec<Action>) {
    ui.horizontal(|ui| {
        let count = session.scene().maps.len();
        if ui.button("Add").on_hover_text("A new map (A)").clicked() {
            add(session);
        }
        if ui.add_enabled(count > 1 || session.selected >= count, Button::new("Remove")).clicked() {
            remove(session);
        }
        if session.warp_input.is_none()
            && ui.button("Mutate").on_hover_text("Change every map a little (M)").clicked()
        {
            actions.push(Action::Mutate);
        }
        ui.menu_button("More…", |ui| {
            let (is_plane, scene) = (
                session.warp_input.is_none() && session.scene().dimensions() == 2,
                &mut session.document.scene,
            );
            if ui.add_enabled(session.selected < count, Button::new("Duplicate this map")).clicked() {
                session.selected = maps::duplicate(scene, session.selected);
            }
            if ui.add_enabled(is_plane && scene.final_map.is_none(), Button::new("Add a final map")).clicked()
            {
                scene.final_map =
                    Some(Map::new(maps::with_variations(Affine2::identity(), &[("linear", 1.0)])));
                session.selected = count;
            }
            if ui.button("Weigh the maps by their areas").clicked() {
                scene.maps.iter_mut().for_each(|map| map.weight = None);
            }
            ui.separator();
            for (text, keys, is_flame) in [("Random system", "R", false), ("Random flame", "Shift+R", true)] {
                actions.extend(
                    ui.add(Button::new(text).shortcut_text(keys))
                        .clicked()
                        .then_some(Action::RandomSystem { is_flame }),
                );
            }
        });
    });
}

fn weight_and_color(ui: &mut Ui, scene: &mut Scene, index: usize) {
    if let Some(share) = widgets::slider(ui, "Weight", scene.probabilities()[index], 0.0..=0.99) {
        maps::set_share(scene, index, share.clamp(0.0, 0.999));
    }
    let (tint, map) = (scene.tints()[index], &mut scene.maps[index]);
    let speed = 1.0 - tint.keep;
    widgets::setting(
        ui,
        "Colour",
        &mut map.color,
        if speed > 0.0 { tint.add / speed } else { 0.5 },
        0.0..=1.0,
    );
    widgets::setting(ui, "Colour speed", &mut map.color_speed, speed, 0.0..=1.0);
}

fn mask(ui: &mut Ui, scene: &mut Scene, index: usize) {
    let axes = &["x", "y", "z"][..scene.dimensions()];
    let mut text = scene.maps[index].mask.clone().unwrap_or_default();
    let field =
        TextEdit::singleline(&mut text).code_editor().lock_focus(false).hint_text("x <= 0.4 && y <= 0.4");
    if widgets::row(ui, "Mask", |ui| ui.add(field.desired_width(f32::INFINITY))).changed() {
        scene.maps[index].mask = Some(text.clone()).filter(|text| !text.is_empty());
    }
    let names: Vec<&str> = scene.parameters.keys().map(String::as_str).chain(axes.iter().copied()).collect();
    if let Some(diagnostic) = Formula::parse(&text, &names).err().filter(|_| !text.is_empty()) {
        widgets::diagnostic(ui, &diagnostic.to_string());
    }
}

pub(super) fn show(ui: &mut Ui, session: &mut Session, actions: &mut Vec<Action>) {
    list(ui, session);
    commands(ui, session, actions);
    let (size, is_attractor) = (session.reference().diagonal(), session.warp_input.is_none());
    let scene = &mut session.document.scene;
    let Some(last) = maps::all(scene).count().checked_sub(1) else { return };
    session.selected = session.selected.min(last);
    let index = session.selected;
    ui.push_id(index, |ui| {
        shape::show(ui, scene, index, size);
        if index < scene.maps.len() {
            if is_attractor {
                weight_and_color(ui, scene, index);
            }
            if !is_attractor || scene.maps.iter().any(|map| map.mask.is_some()) {
                mask(ui, scene, index);
            }
        }
        if let Some(map) = maps::get_mut(scene, index).filter(|map| map.opacity.is_some()) {
            widgets::setting(ui, "Opacity", &mut map.opacity, 1.0, 0.0..=1.0);
        }
    });
    shape::parameters(ui, scene);
}

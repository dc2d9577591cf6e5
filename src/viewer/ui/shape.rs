//! Where one map sends points: its coefficients, formulas or variations.

use egui::{ComboBox, TextEdit, Ui};

use super::widgets;
use crate::formula::Parameters;
use crate::formula::variations::Variation;
use crate::geometry::{Affine, Affine2, Point};
use crate::scene::nonlinear::{
    Formulas, KeyedDiagnostic, Nonlinear, Nonlinearity, ZTerms, validate_parameters,
};
use crate::scene::{Scene, Shape};
use crate::viewer::edit::maps::{self, MapNotation};

/// What a point of dragging adds to a number of about 1.
const STEP: f64 = 0.002;

fn coefficients<const D: usize>(ui: &mut Ui, map: &mut Affine<D>, size: f64) {
    for (row, axis) in ["x", "y", "z"].into_iter().enumerate().take(D) {
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            ui.weak(format!("{axis} ="));
            for (column, term) in ["x +", "y +", "z +"].into_iter().enumerate().take(D) {
                widgets::number(ui, &mut map.linear[row][column], STEP);
                if D == 2 {
                    ui.weak(term);
                }
            }
            widgets::number(ui, &mut map.offset[row], STEP * size / 2.0);
        });
    }
}

fn point<const D: usize>(ui: &mut Ui, label: &str, point: &mut Point<D>, size: f64) {
    widgets::row(ui, label, |ui| {
        point.iter_mut().for_each(|value| drop(widgets::number(ui, value, STEP * size / 2.0)))
    });
}

fn corners<const D: usize>(ui: &mut Ui, corners: &mut [Point<D>]) {
    for (index, corner) in corners.iter_mut().enumerate() {
        point(ui, &format!("Corner {}", index + 1), corner, 1.0);
    }
}

fn step_for(value: f64) -> f64 {
    2.0 * STEP * value.abs().max(1.0)
}

fn formulas(ui: &mut Ui, formulas: &mut Formulas, diagnostic: Option<KeyedDiagnostic>, size: f64) {
    match (&mut formulas.anchor, &mut formulas.anchor_z) {
        (Some([x, y]), Some(z)) => {
            let mut anchor = [*x, *y, *z];
            point(ui, "Anchor", &mut anchor, size);
            [*x, *y, *z] = anchor;
        }
        (Some(anchor), None) => point(ui, "Anchor", anchor, size),
        (None, _) => {}
    }
    let mut field = |key: &str, label: &str, hint: &str, text: &mut String| {
        ui.horizontal_top(|ui| {
            ui.add_sized([24.0, 20.0], egui::Label::new(egui::RichText::new(label).weak()));
            let field =
                TextEdit::multiline(text).id_salt(key).code_editor().lock_focus(false).hint_text(hint);
            ui.add(field.desired_rows(1).desired_width(f32::INFINITY));
        });
        if let Some((_, diagnostic)) = diagnostic.as_ref().filter(|(at, _)| *at == key) {
            widgets::diagnostic(ui, &diagnostic.to_string());
        }
    };
    field("define", "let", "r = sqrt(x^2 + y^2);", &mut formulas.define);
    field("x", "x =", "", &mut formulas.x);
    field("y", "y =", "", &mut formulas.y);
    for (key, label, hint, formula) in [
        ("z", "z =", "none", &mut formulas.z),
        ("new_color", "colour", "by the map's colour", &mut formulas.new_color),
        ("hide", "hide", "never", &mut formulas.hide),
    ] {
        let mut text = formula.take().unwrap_or_default();
        field(key, label, hint, &mut text);
        *formula = Some(text).filter(|text| !text.is_empty());
    }
}

/// `affine` or `post`, which with `terms` is a map of space.
fn affine_part(ui: &mut Ui, planar: &mut Affine2, terms: &mut Option<ZTerms>, size: f64) {
    let Some(terms) = terms else { return coefficients(ui, planar, size) };
    let mut whole = terms.joined(planar);
    coefficients(ui, &mut whole, size);
    (*planar, *terms) = ZTerms::split(&whole);
}

fn variations(ui: &mut Ui, terms: &mut Vec<(Variation, f64)>, parameters: &mut Parameters) {
    terms.retain_mut(|(variation, weight)| {
        let is_kept = widgets::row(ui, variation.name(), |ui| {
            widgets::number(ui, weight, 2.0 * STEP);
            !ui.button("×").on_hover_text("Remove this variation").clicked()
        });
        for (name, default) in variation.parameters() {
            let old = parameters.get(&name).copied().unwrap_or(default);
            let (mut value, short) = (old, name[variation.name().len() + 1..].to_owned());
            widgets::row(ui, &format!("    {short}"), |ui| widgets::number(ui, &mut value, step_for(old)));
            if value != old {
                parameters.insert(name, value);
            }
        }
        is_kept
    });
    ComboBox::from_id_salt("variation").selected_text("Add a variation").height(360.0).show_ui(ui, |ui| {
        let mut names: Vec<&str> =
            Variation::names().filter(|name| terms.iter().all(|(term, _)| term.name() != *name)).collect();
        names.sort_unstable();
        for name in names {
            if ui.selectable_label(false, name).clicked() {
                terms.extend(Variation::named(name).map(|variation| (variation, 0.3)));
            }
        }
    });
}

fn nonlinear(ui: &mut Ui, map: &mut Nonlinear, shared: &Parameters, size: f64) {
    if let Some(affine) = &mut map.affine {
        affine_part(ui, affine, &mut map.affine_z, size.min(4.0));
    }
    let diagnostic = map.diagnostic(shared);
    match &mut map.nonlinearity {
        Nonlinearity::Formulas(text) => {
            formulas(ui, text, diagnostic, size);
            for (name, value) in &mut map.parameters {
                widgets::row(ui, name, |ui| widgets::number(ui, value, step_for(*value)));
            }
        }
        Nonlinearity::Variations(terms) => variations(ui, terms, &mut map.parameters),
    }
    maps::drop_unused_parameters(map);
    if let Some(post) = &mut map.post {
        ui.weak("and then");
        affine_part(ui, post, &mut map.post_z, size.min(4.0));
    }
}

/// One of [`maps::all`], in an attractor of about this size.
pub(super) fn show(ui: &mut Ui, scene: &mut Scene, index: usize, size: f64) {
    let Some(mut shape) = maps::all(scene).nth(index).map(|map| map.shape.clone()) else { return };
    if let Some(notation) = MapNotation::of(&shape) {
        let notations = [
            (MapNotation::Affine, "Affine"),
            (MapNotation::Formulas, "Formulas"),
            (MapNotation::Variations, "Variations"),
        ];
        if let Some(notation) = ui.horizontal(|ui| widgets::tabs(ui, Some(notation), &notations)).inner {
            shape = maps::rewritten(scene, &shape, notation);
        }
    }
    match &mut shape {
        Shape::Affine(map) => coefficients(ui, map, size),
        Shape::Affine3(map) => coefficients(ui, map, size),
        Shape::Corners(points) => corners(ui, points),
        Shape::Corners3(points) => corners(ui, points),
        Shape::Nonlinear(map) => nonlinear(ui, map, &scene.parameters, size),
    }
    if let Some(map) = maps::get_mut(scene, index) {
        map.shape = shape;
    }
}

/// The scene's named numbers, where it has some or has formulas that could use them.
pub(super) fn parameters(ui: &mut Ui, scene: &mut Scene) {
    let has_formulas = maps::all(scene)
        .any(|map| MapNotation::of(&map.shape) == Some(MapNotation::Formulas) || map.mask.is_some());
    if !has_formulas && scene.parameters.is_empty() {
        return;
    }
    ui.separator();
    scene.parameters.retain(|name, value| {
        widgets::row(ui, name, |ui| {
            widgets::number(ui, value, step_for(*value));
            !ui.button("×").on_hover_text("Remove this parameter").clicked()
        })
    });
    let id = ui.make_persistent_id("new parameter");
    let mut name: String = ui.data(|data| data.get_temp(id)).unwrap_or_default();
    let field = TextEdit::singleline(&mut name).hint_text("name, then Enter").desired_width(f32::INFINITY);
    let is_entered = widgets::row(ui, "New number", |ui| ui.add(field)).lost_focus();
    match validate_parameters(&Parameters::from([(name.clone(), 1.0)])) {
        _ if name.is_empty() => {}
        Ok(()) if is_entered => drop(scene.parameters.entry(std::mem::take(&mut name)).or_insert(1.0)),
        Ok(()) => {}
        Err(error) => widgets::diagnostic(ui, &error.to_string()),
    }
    ui.data_mut(|data| data.insert_temp(id, name));
}

//! Small controls that the panels share. None changes a value that the user has not touched.

use std::ops::RangeInclusive;

use egui::{Align, ComboBox, DragValue, Layout, Response, RichText, Slider, SliderClamping, Ui, vec2};
use strum::{EnumMessage, VariantArray};

use super::theme;
use crate::scene::brief;

const LABEL_WIDTH: f32 = 86.0;

pub(super) fn section(ui: &mut Ui, title: &str, is_open: bool, contents: impl FnOnce(&mut Ui)) {
    let title = RichText::new(title).size(15.0).color(theme::ACCENT);
    egui::CollapsingHeader::new(title).default_open(is_open).show_unindented(ui, |ui| {
        contents(ui);
        ui.add_space(6.0);
    });
}

/// A label in the left column, and controls beside it.
pub(super) fn row<T>(ui: &mut Ui, label: &str, contents: impl FnOnce(&mut Ui) -> T) -> T {
    let line = ui.horizontal(|ui| {
        ui.allocate_ui_with_layout(vec2(LABEL_WIDTH, 22.0), Layout::left_to_right(Align::Center), |ui| {
            ui.set_width(LABEL_WIDTH);
            ui.add(egui::Label::new(RichText::new(label).weak()).truncate());
        });
        contents(ui)
    });
    line.inner
}

fn short(value: f64, digits: usize) -> String {
    format!("{value:.*e}", digits - 1).parse().map_or_else(|_| value.to_string(), brief)
}

/// The new value, if the user has moved it. A number beyond the range can be typed.
pub(super) fn slider(ui: &mut Ui, label: &str, value: f64, range: RangeInclusive<f64>) -> Option<f64> {
    let mut moved = value;
    let is_logarithmic = *range.start() > 0.0 && *range.end() > 99.0 * range.start();
    let slider = Slider::new(&mut moved, range).clamping(SliderClamping::Never).logarithmic(is_logarithmic);
    let slider = slider.custom_formatter(|value, _| short(value, 3)).update_while_editing(false);
    (row(ui, label, |ui| ui.add(slider)).changed() && moved != value && moved.is_finite()).then_some(moved)
}

/// A slider for a key that a scene may leave out, and that then is `default`.
pub(super) fn setting(
    ui: &mut Ui,
    label: &str,
    key: &mut Option<f64>,
    default: f64,
    range: RangeInclusive<f64>,
) {
    *key = slider(ui, label, key.unwrap_or(default), range).or(*key);
}

/// The new count, if the user has moved it.
pub(super) fn count(ui: &mut Ui, label: &str, value: u32, range: RangeInclusive<u32>) -> Option<u32> {
    let mut moved = value;
    row(ui, label, |ui| ui.add(Slider::new(&mut moved, range).clamping(SliderClamping::Edits)));
    (moved != value).then_some(moved)
}

/// A number to drag or to type. A point of dragging changes it by about `step`.
pub(super) fn number(ui: &mut Ui, value: &mut f64, step: f64) -> Response {
    let mut moved = *value;
    let field = DragValue::new(&mut moved).speed(step).custom_formatter(|value, _| short(value, 4));
    let field = field.custom_parser(crate::formats::text::typed_number);
    let response = ui.add_sized([60.0, 22.0], field.update_while_editing(false));
    // Leaving the field must not cut a number down to the digits that it shows.
    if response.changed() && short(*value, 4).parse() != Ok(moved) {
        *value = moved;
    }
    response
}

/// A list of the values that a key takes, each with its help.
pub(super) fn choice<T: VariantArray + EnumMessage + Into<&'static str> + Copy + PartialEq + Default>(
    ui: &mut Ui,
    label: &str,
    key: &mut Option<T>,
) {
    let current = key.unwrap_or_default();
    let name = |value: &T| -> &str { (*value).into() };
    row(ui, label, |ui| {
        ComboBox::from_id_salt(label).width(190.0).height(320.0).selected_text(name(&current)).show_ui(
            ui,
            |ui| {
                for value in T::VARIANTS {
                    let help = value.get_documentation();
                    let item = ui.selectable_label(*value == current, name(value));
                    if help.into_iter().fold(item, Response::on_hover_text).clicked() && *value != current {
                        *key = Some(*value);
                    }
                }
            },
        );
    });
}

/// Buttons side by side, of which one is down. Returns another that was clicked.
pub(super) fn tabs<T: Copy + PartialEq>(ui: &mut Ui, current: Option<T>, tabs: &[(T, &str)]) -> Option<T> {
    let mut chosen = None;
    for &(value, name) in tabs {
        let button = egui::Button::new(name).selected(current == Some(value));
        if ui.add(button).clicked() && current != Some(value) {
            chosen = Some(value);
        }
    }
    chosen
}

/// A mistake, under the field that holds it. Carets line up with the formula above them.
pub(super) fn diagnostic(ui: &mut Ui, text: &str) {
    let (cause, excerpt) = text.split_once('\n').unwrap_or((text, ""));
    ui.label(RichText::new(cause).small().color(theme::ERROR));
    if !excerpt.is_empty() {
        let lines: Vec<&str> =
            excerpt.lines().map(|line| line.strip_prefix("    ").unwrap_or(line)).collect();
        egui::ScrollArea::horizontal().id_salt(text).show(ui, |ui| {
            ui.add(
                egui::Label::new(RichText::new(lines.join("\n")).monospace().color(theme::ERROR)).extend(),
            );
        });
    }
}

//! The bar of buttons at the top, and the status line.

use egui::{Align, Button, ComboBox, Layout, RichText, Ui};

use super::theme;
use crate::geometry::Decimal;
use crate::viewer::app::{Action, App};
use crate::viewer::files::Origin;
use crate::viewer::session::{Mode, Session};

fn flat(text: &str) -> Button<'_> {
    Button::new(text).frame_when_inactive(false)
}

pub(super) fn top(ui: &mut Ui, app: &mut App, actions: &mut Vec<Action>) {
    let session = app.session.as_ref().filter(|_| !app.shows_gallery);
    let offer = |ui: &mut Ui, actions: &mut Vec<Action>, text: &str, hint: &str, action: Action| {
        if ui.add(flat(text)).on_hover_text(hint).clicked() {
            actions.push(action);
        }
    };
    ui.horizontal_centered(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.label(RichText::new("frond").size(20.0).color(theme::ACCENT));
        ui.add_space(12.0);
        match &app.session {
            Some(open) if app.shows_gallery => {
                offer(ui, actions, &format!("‹ {}", open.name()), "Go back (Esc)", Action::Gallery);
            }
            Some(_) => offer(ui, actions, "Gallery", "The scenes that are built in (G)", Action::Gallery),
            None => {}
        }
        offer(ui, actions, "Open…", "A scene, .ifs, .flame, photograph, mesh or volume", Action::Browse);
        if let Some(session) = session {
            offer(ui, actions, "Save", "Write the scene file", Action::Save);
            offer(ui, actions, "Save as…", "Write the scene to another file", Action::SaveAs);
            offer(ui, actions, "Export…", "Write this picture at any size", Action::Export);
            offer(
                ui,
                actions,
                "Copy command",
                "The command line that makes this picture",
                Action::CopyCommand,
            );
            ui.separator();
            let document = &session.document;
            ui.add_enabled_ui(document.can_undo(), |ui| {
                offer(ui, actions, "Undo", "Take back an edit", Action::Undo)
            });
            ui.add_enabled_ui(document.can_redo(), |ui| {
                offer(ui, actions, "Redo", "Make it again", Action::Redo)
            });
            ui.separator();
            offer(ui, actions, "Fit", "Show all of it (F)", Action::Fit);
            if matches!(session.mode(), Mode::Plane | Mode::Photo) {
                ui.toggle_value(&mut app.tools.shows_handles, "Handles")
                    .on_hover_text("Show what can be dragged (H)");
            }
            if let Some(origin) = session.origin.as_ref().filter(|origin| origin.entries().len() > 1) {
                ui.separator();
                entries(ui, origin, actions);
            }
        }
        if ui.available_width() > 50.0 {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                offer(ui, actions, "Help", "Mouse and keys (F1)", Action::Help);
            });
        }
    });
}

fn entries(ui: &mut Ui, origin: &Origin, actions: &mut Vec<Action>) {
    let entries = origin.entries();
    let label = |index: usize| format!("{}/{}  {}", index + 1, entries.len(), entries[index].name);
    let mut chosen = None;
    if ui.add(flat("‹")).on_hover_text("Previous entry (Page Up)").clicked() {
        chosen = origin.neighbour(-1);
    }
    ui.allocate_ui([200.0, 22.0].into(), |ui| {
        let list = ComboBox::from_id_salt("entry").width(200.0).height(480.0).truncate();
        list.selected_text(label(origin.index)).show_ui(ui, |ui| {
            // Of a very long file, the list holds the entries nearby.
            for index in origin.index.saturating_sub(500)..entries.len().min(origin.index + 500) {
                if ui.selectable_label(index == origin.index, label(index)).clicked() {
                    chosen = Some(index);
                }
            }
        });
    });
    if ui.add(flat("›")).on_hover_text("Next entry (Page Down)").clicked() {
        chosen = origin.neighbour(1);
    }
    actions.extend(chosen.map(Action::Entry));
}

/// Three digits of a number that may lie far outside the range of a double.
fn three_digits(number: &Decimal) -> String {
    let text = number.to_string();
    match text.split_once('e') {
        Some((digits, power)) => format!("{}e{power}", &digits[..digits.len().min(4)]),
        None => Decimal::rounded(number.to_f64(), number.to_f64().log10().floor() as i32 - 2).to_string(),
    }
}

fn about_picture(session: &Session) -> Vec<String> {
    let (preview, [width, height]) = (&session.preview, session.size);
    let method = preview.snapshot.as_ref().and_then(|snapshot| snapshot.info.method);
    let span = session.frame().filter(|_| session.warp_input.is_none());
    let unit = if preview.snapshot.as_ref().is_some_and(|snapshot| snapshot.info.is_sampled) {
        "samples"
    } else {
        "pixels"
    };
    let state = match preview {
        _ if preview.error.is_some() => "stopped".into(),
        _ if preview.is_idle => "done".into(),
        _ => format!("{:.0}%", (100.0 * preview.done).floor()),
    };
    let parts = [
        preview.samples_a_second.map(|rate| format!("{:.1} million {unit}/s", rate / 1e6)),
        Some(format!("{width}×{height}")),
        span.map(|frame| format!("span {}", three_digits(&frame.span))),
        method.map(|method| method.to_string()),
        Some(state),
    ];
    parts.into_iter().flatten().collect()
}

pub(super) fn status(ui: &mut Ui, app: &App) {
    let mut parts = Vec::from_iter(app.frame_rate().map(|rate| format!("{rate:.0} frames/s")));
    parts.extend(app.session.iter().filter(|_| !app.shows_gallery).flat_map(about_picture));
    let small = |text: String| egui::Label::new(RichText::new(text).small().weak()).truncate();
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        ui.add(small(parts.join("   ·   ")));
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            ui.add(small(crate::gpu::describe(&app.screen.gpu.info)));
        });
    });
}

//! What is said over the picture: errors and warnings at its top, notices and the export at its foot.

use std::time::Duration;

use egui::{Align2, Area, Color32, Context, Frame, Id, Margin, Rect, RichText, Stroke, Ui, vec2};

use super::theme;
use crate::viewer::app::{Action, App};
use crate::viewer::session::Session;

const NOTICE_TIME: Duration = Duration::from_secs(4);

/// The most warnings that are shown at once.
const MAX_WARNINGS: usize = 3;

fn banner(ui: &mut Ui, color: Color32, contents: impl FnOnce(&mut Ui)) {
    let frame = Frame::NONE.fill(theme::RAISED).stroke(Stroke::new(1.0, color)).corner_radius(6);
    frame.inner_margin(Margin::symmetric(12, 7)).show(ui, |ui| ui.horizontal(contents));
}

/// Text that leaves room for a button or two. Lines after the first may hold carets.
fn words(ui: &mut Ui, text: &str, color: Color32, widest: f32) {
    let text = RichText::new(text).color(color);
    let text = if text.text().contains('\n') { text.monospace() } else { text };
    let galley = egui::WidgetText::from(text).into_galley(
        ui,
        Some(egui::TextWrapMode::Wrap),
        widest,
        egui::TextStyle::Body,
    );
    ui.label(galley);
}

fn about_session(ui: &mut Ui, session: &mut Session, widest: f32, actions: &mut Vec<Action>) {
    let kept = if session.preview.snapshot.is_some() { "Showing the last good picture: " } else { "" };
    if let Some(error) = session.file_error.as_ref().or(session.preview.error.as_ref()) {
        banner(ui, theme::ERROR, |ui| words(ui, &format!("{kept}{error}"), theme::ERROR, widest));
    }
    if session.is_file_newer {
        banner(ui, theme::WARNING, |ui| {
            words(ui, "The file has changed on disk.", theme::WARNING, widest);
            actions.extend(ui.button("Load it").clicked().then_some(Action::Reload));
            session.is_file_newer &= !ui.button("Keep my edits").clicked();
        });
    }
    for warning in session.preview.warnings.iter().take(MAX_WARNINGS) {
        banner(ui, theme::WARNING, |ui| words(ui, warning, theme::WARNING, widest));
    }
    let mut dismissed = None;
    for (index, warning) in session.warnings.iter().enumerate().take(MAX_WARNINGS) {
        banner(ui, theme::WARNING, |ui| {
            words(ui, warning, theme::WARNING, widest);
            dismissed = dismissed.or(ui.button("×").clicked().then_some(index));
        });
    }
    dismissed.map(|index| session.warnings.remove(index));
}

fn notices(ui: &mut Ui, app: &mut App, widest: f32) {
    if ui.input(|input| !input.raw.hovered_files.is_empty()) {
        banner(ui, theme::ACCENT, |ui| words(ui, "Drop the file to open it", theme::TEXT, widest));
    }
    if app.loading.is_some() {
        banner(ui, theme::FAINT, |ui| words(ui, "Opening…", theme::TEXT, widest));
    }
    if let Some(export) = &app.export {
        banner(ui, theme::ACCENT, |ui| {
            words(ui, &format!("Exporting {}", export.name), theme::TEXT, widest / 2.0);
            ui.add(egui::ProgressBar::new(export.done()).desired_width(160.0).show_percentage());
            if ui.button("Cancel").clicked() {
                export.cancel();
            }
        });
        ui.ctx().request_repaint_after(Duration::from_millis(250));
    }
    app.notice.take_if(|notice| {
        let mut is_over = !notice.is_error && notice.since.elapsed() >= NOTICE_TIME;
        if notice.is_error {
            banner(ui, theme::ERROR, |ui| {
                words(ui, &notice.text, theme::ERROR, widest);
                is_over = ui.button("×").clicked();
            });
        } else if !is_over {
            banner(ui, theme::ACCENT, |ui| words(ui, &notice.text, theme::TEXT, widest));
            ui.ctx().request_repaint_after(
                NOTICE_TIME.saturating_sub(notice.since.elapsed()) + Duration::from_millis(30),
            );
        }
        is_over
    });
}

pub(super) fn show(context: &Context, area: Rect, app: &mut App, actions: &mut Vec<Action>) {
    let widest = (area.width() - 110.0).clamp(60.0, 760.0);
    let place = |name: &str, corner: Align2, inwards: f32| {
        let at = corner.pos_in_rect(&area) + vec2(12.0, inwards);
        Area::new(Id::unique(name)).pivot(corner).fixed_pos(at).fade_in(false).constrain(false)
    };
    if let Some(session) = app.session.as_mut().filter(|_| !app.shows_gallery) {
        place("faults", Align2::LEFT_TOP, 12.0)
            .show(context, |ui| about_session(ui, session, widest, actions));
    }
    place("news", Align2::LEFT_BOTTOM, -12.0).show(context, |ui| notices(ui, app, widest));
}

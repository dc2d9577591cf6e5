//! Questions that must be answered before anything else.

use std::path::{Path, PathBuf};

use egui::{Context, DragValue, Id, Key, Modal, RichText, TextEdit, Ui};

use super::{keys, theme, widgets};
use crate::scene::MAX_SIDE;
use crate::viewer::app::{Action, App};
use crate::viewer::files::{Export, ExportJob};
use crate::viewer::session::Session;
use crate::viewer::task::Task;

const WIDTH: f32 = 440.0;

pub(in crate::viewer) enum Dialog {
    Help,
    /// The action would lose work.
    Confirm(Action),
    Open(PathField),
    /// The action waits until the scene is saved.
    Save(PathField, Option<Action>),
    Export(PathField, ExportOptions),
}

/// A file's name, typed or chosen in the system's dialog.
#[derive(Default)]
pub(in crate::viewer) struct PathField {
    text: String,
    error: Option<String>,
    /// The existing file that the user has been warned of.
    replaces: Option<PathBuf>,
    browsing: Option<Task<Option<PathBuf>>>,
    was_shown: bool,
}

pub(in crate::viewer) struct ExportOptions {
    size: [u32; 2],
    /// That of the picture in the window.
    shape: [u32; 2],
    keeps_shape: bool,
    /// Only attractors have them.
    samples: Option<f64>,
}

/// A name in the current folder that no file has yet.
fn free_name(stem: &str, extension: &str) -> PathField {
    let numbered = (2..).map(|number| format!("{stem}-{number}.{extension}"));
    let mut names = std::iter::once(format!("{stem}.{extension}")).chain(numbered);
    PathField {
        text: names.find(|name| !Path::new(name).exists()).unwrap_or_default(),
        ..PathField::default()
    }
}

impl Dialog {
    pub fn open() -> Self {
        Self::Open(PathField::default())
    }

    pub fn save(session: &Session, then: Option<Action>) -> Self {
        Self::Save(free_name(&session.stem(), "toml"), then)
    }

    pub fn export(session: &Session) -> Self {
        let size = ExportJob::usual_size(session);
        let samples = session.warp_input.is_none().then(|| session.scene().render.samples.unwrap_or(50.0));
        Self::Export(
            free_name(&session.stem(), "png"),
            ExportOptions { size, shape: size, keeps_shape: true, samples },
        )
    }
}

impl PathField {
    /// Without the quotes that Explorer puts round a path that it copies.
    fn typed(&self) -> &str {
        let text = self.text.trim();
        text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(text)
    }

    fn path(&self) -> PathBuf {
        let text = self.typed();
        let at_home = text.strip_prefix('~').and_then(|rest| rest.strip_prefix(std::path::is_separator));
        let at_home = at_home.zip(std::env::home_dir());
        at_home.map_or_else(|| text.into(), |(rest, home)| home.join(rest))
    }

    /// Returns whether Enter was pressed in it.
    fn show(&mut self, ui: &mut Ui, can_browse: bool) -> bool {
        if let Some(path) = Task::finished(&mut self.browsing).flatten() {
            // The system's dialog has asked about replacing.
            (self.text, self.replaces) = (path.display().to_string(), Some(path));
        }
        widgets::row(ui, "File", |ui| {
            let width = ui.available_width() - if can_browse { 90.0 } else { 8.0 };
            let mut field =
                TextEdit::singleline(&mut self.text).desired_width(width).return_key(None).show(ui);
            if !self.was_shown && ui.is_enabled() && !ui.is_sizing_pass() {
                let ends = [0, self.text.chars().count()].map(egui::text::CCursor::new);
                field.state.cursor.set_char_range(Some(egui::text::CCursorRange::two(ends[0], ends[1])));
                field.state.store(ui.ctx(), field.response.id);
                field.response.request_focus();
                self.was_shown = true;
            }
            if can_browse && ui.add_enabled(self.browsing.is_none(), egui::Button::new("Browse…")).clicked()
            {
                let name = self.path().file_name().unwrap_or_default().to_string_lossy().into_owned();
                let dialog = rfd::AsyncFileDialog::new().set_file_name(name).save_file();
                self.browsing = Some(Task::spawn(ui.ctx(), || pollster::block_on(dialog).map(PathBuf::from)));
            }
            field.response.has_focus() && ui.input(|input| input.key_pressed(Key::Enter))
        })
    }

    /// The path to write, once the user has seen that it replaces a file, if it does.
    fn target(&mut self, usual_extension: &str) -> Option<PathBuf> {
        if self.path().extension().is_none() && !self.path().is_dir() {
            self.text = format!("{}.{usual_extension}", self.typed());
        }
        let path = self.path();
        self.error = None;
        let was_warned = self.replaces.replace(path.clone()).as_ref() == Some(&path);
        (was_warned || !path.is_file()).then_some(path)
    }

    /// The error and the buttons. Returns whether the one that goes ahead was clicked.
    fn foot(&self, ui: &mut Ui, verb: &str) -> bool {
        let replaces = self.replaces.as_ref().is_some_and(|path| *path == self.path() && path.is_file());
        match &self.error {
            Some(error) => drop(ui.colored_label(theme::ERROR, error)),
            None if replaces => {
                drop(ui.colored_label(theme::WARNING, "There is a file of this name already."))
            }
            None => {}
        }
        buttons(ui, &[if replaces { "Replace" } else { verb }]).is_some()
    }
}

/// Returns which was clicked. The first is the usual answer, and the last, Cancel, closes the dialog.
fn buttons(ui: &mut Ui, answers: &[&str]) -> Option<usize> {
    ui.add_space(8.0);
    let line = ui.horizontal(|ui| {
        let mut clicked = None;
        for (index, answer) in answers.iter().enumerate() {
            if ui.add(egui::Button::new(*answer).selected(index == 0).min_size([84.0, 26.0].into())).clicked()
            {
                clicked = Some(index);
            }
        }
        if ui.add(egui::Button::new("Cancel").min_size([84.0, 26.0].into())).clicked() {
            ui.close();
        }
        clicked
    });
    line.inner
}

impl ExportOptions {
    fn show(&mut self, ui: &mut Ui) {
        let before = self.size;
        widgets::row(ui, "Pixels", |ui| {
            let [width, height] = &mut self.size;
            ui.add(DragValue::new(width).range(1..=MAX_SIDE).speed(8));
            ui.label("×");
            ui.add(DragValue::new(height).range(1..=MAX_SIDE).speed(8));
            ui.checkbox(&mut self.keeps_shape, "Keep the shape");
        });
        if let Some(axis) = (0..2).find(|&axis| self.keeps_shape && self.size[axis] != before[axis]) {
            let times = f64::from(self.size[axis]) / f64::from(self.shape[axis]);
            self.size[1 - axis] =
                ((f64::from(self.shape[1 - axis]) * times).round() as u32).clamp(1, MAX_SIDE);
        }
        widgets::row(ui, "", |ui| {
            let times = (self.size[0].is_multiple_of(self.shape[0])).then(|| self.size[0] / self.shape[0]);
            if let Some(times) = widgets::tabs(ui, times, &[(1, "1×"), (2, "2×"), (4, "4×"), (8, "8×")]) {
                self.size = self.shape.map(|side| (side * times).min(MAX_SIDE));
            }
        });
        if let Some(samples) = self.samples {
            widgets::setting(ui, "Samples", &mut self.samples, samples, 1.0..=10_000.0);
        }
    }
}

/// Returns the user's answer: whether to save first.
fn confirm(ui: &mut Ui, app: &App, action: &Action) -> Option<bool> {
    let is_entered =
        ui.input(|input| input.key_pressed(Key::Enter)) && ui.memory(|memory| memory.focused().is_none());
    let stops_export = app.export.is_some() && matches!(action, Action::Quit);
    match app.session.as_ref().filter(|_| app.has_unsaved_edits()) {
        Some(session) => {
            ui.heading(format!("Save your edits to {}?", session.name()));
            ui.weak(if stops_export {
                "Quitting also stops the export."
            } else {
                "They are lost otherwise."
            });
            buttons(ui, &["Save", "Discard"]).map(|answer| answer == 0).or(is_entered.then_some(true))
        }
        None => {
            ui.heading("Quit, and stop the export?");
            (buttons(ui, &["Quit"]).is_some() || is_entered).then_some(false)
        }
    }
}

/// Shows a dialog, and returns it unless it has been answered.
fn contents(ui: &mut Ui, app: &mut App, mut dialog: Dialog) -> Option<Dialog> {
    if !matches!(dialog, Dialog::Help) {
        ui.set_width(WIDTH);
    }
    match &mut dialog {
        Dialog::Help => keys::help(ui),
        Dialog::Confirm(action) => {
            if let Some(saves) = confirm(ui, app, action) {
                let action = std::mem::replace(action, Action::Help);
                if saves {
                    app.save(false, Some(action))
                } else {
                    app.perform(action)
                }
                return None;
            }
        }
        Dialog::Open(field) => {
            ui.heading("Open");
            ui.label(
                RichText::new("This desktop has no file dialog. Type a path, or drop a file on the window.")
                    .weak(),
            );
            if field.show(ui, false) | field.foot(ui, "Open") {
                app.act(Action::Open(field.path()));
                return None;
            }
        }
        Dialog::Save(field, then) => {
            ui.heading("Save the scene");
            if let Some(path) =
                (field.show(ui, true) | field.foot(ui, "Save")).then(|| field.target("toml")).flatten()
            {
                match app.session.as_mut()?.save(&path) {
                    Ok(()) => {
                        app.notify(format!("Saved {}", path.display()));
                        then.take().into_iter().for_each(|action| app.act(action));
                        return None;
                    }
                    Err(error) => field.error = Some(error.to_string()),
                }
            }
        }
        Dialog::Export(field, options) => {
            ui.heading("Export");
            let is_entered = field.show(ui, true);
            options.show(ui);
            if let Some(path) = (is_entered | field.foot(ui, "Export")).then(|| field.target("png")).flatten()
            {
                match ExportJob::new(app.session.as_ref()?, path, options.size, options.samples) {
                    Ok(job) => {
                        app.export = Some(Export::start(ui.ctx(), job));
                        return None;
                    }
                    Err(error) => field.error = Some(error.to_string()),
                }
            }
        }
    }
    Some(dialog)
}

pub(super) fn show(context: &Context, app: &mut App) {
    let Some(dialog) = app.dialog.take() else { return };
    // Each kind remembers its own size.
    let id = Id::unique(("dialog", std::mem::discriminant(&dialog)));
    let frame = egui::Frame::popup(&context.global_style()).inner_margin(20).corner_radius(10);
    let modal = Modal::new(id).area(Modal::default_area(id).fade_in(false)).frame(frame);
    let response = modal.show(context, |ui| contents(ui, app, dialog));
    if !response.should_close() && response.inner.is_some() {
        app.dialog = response.inner;
    } else {
        crate::viewer::screen::wake(context);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_typed_path_may_be_quoted_or_start_at_home() {
        let field = |text: &str| PathField { text: text.into(), ..PathField::default() };
        assert_eq!(field(" \"my fern\" ").target("png").unwrap(), Path::new("my fern.png"));
        let at_home = format!("~{}a.png", std::path::MAIN_SEPARATOR);
        assert_eq!(field(&at_home).path(), std::env::home_dir().unwrap().join("a.png"));
        assert_eq!(field("~a.png").path(), Path::new("~a.png"));
    }
}

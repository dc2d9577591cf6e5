//! The keys, and the overlay that lists them. Both come from one table.

use egui::{Context, Event, Key, KeyboardShortcut, Modifiers, RichText, Ui};

use super::theme;
use crate::viewer::app::{Action, App};
use crate::viewer::edit::maps;
use crate::viewer::session::Session;

const PLAIN: Modifiers = Modifiers::NONE;
const SHIFT: Modifiers = Modifiers::SHIFT;
const COMMAND: Modifiers = Modifiers::COMMAND;
const BOTH: Modifiers = COMMAND.plus(SHIFT);
const MAC_FULL_SCREEN: Modifiers = Modifiers::MAC_CMD.plus(Modifiers::CTRL);

/// Pixels that an arrow key moves the view.
const STRIDE: f64 = 64.0;

/// A key, what the help says of it, and what it does. The help leaves out those it has no words for.
struct KeyBinding(Modifiers, Key, &'static str, fn(&mut App));

impl KeyBinding {
    /// The keys as this system's keyboards name them.
    fn shortcut(&self, context: &Context) -> String {
        let (modifiers, key) = match self.1 {
            Key::F11 if context.os().is_mac() => (MAC_FULL_SCREEN, Key::F),
            key => (self.0, key),
        };
        context.format_shortcut(&KeyboardShortcut::new(modifiers, key))
    }
}

const FILES: &[KeyBinding] = &[
    KeyBinding(PLAIN, Key::G, "Gallery", |app| app.act(Action::Gallery)),
    KeyBinding(COMMAND, Key::O, "Open", |app| app.act(Action::Browse)),
    KeyBinding(PLAIN, Key::PageDown, "Next entry", |app| step_entry(app, 1)),
    KeyBinding(PLAIN, Key::PageUp, "Previous entry", |app| step_entry(app, -1)),
    KeyBinding(COMMAND, Key::S, "Save the scene", |app| app.act(Action::Save)),
    KeyBinding(BOTH, Key::S, "Save as", |app| app.act(Action::SaveAs)),
    KeyBinding(COMMAND, Key::E, "Export a picture", |app| app.act(Action::Export)),
    KeyBinding(COMMAND, Key::C, "Copy the command", |app| app.act(Action::CopyCommand)),
    KeyBinding(COMMAND, Key::Q, "Quit", |app| app.act(Action::Quit)),
    KeyBinding(COMMAND, Key::W, "", |app| app.act(Action::Quit)),
];

const EDITING: &[KeyBinding] = &[
    KeyBinding(COMMAND, Key::Z, "Undo", |app| app.act(Action::Undo)),
    KeyBinding(BOTH, Key::Z, "Redo", |app| app.act(Action::Redo)),
    KeyBinding(COMMAND, Key::Y, "", |app| app.act(Action::Redo)),
    KeyBinding(PLAIN, Key::N, "Next map", |app| on_maps(app, select_next)),
    KeyBinding(PLAIN, Key::A, "Add a map", |app| on_maps(app, super::maps::add)),
    KeyBinding(PLAIN, Key::Delete, "Remove the map", |app| on_maps(app, super::maps::remove)),
    // The key that a Mac calls Delete.
    KeyBinding(PLAIN, Key::Backspace, "", |app| on_maps(app, super::maps::remove)),
    KeyBinding(PLAIN, Key::R, "Random system", |app| app.act(Action::RandomSystem { is_flame: false })),
    KeyBinding(SHIFT, Key::R, "Random flame", |app| app.act(Action::RandomSystem { is_flame: true })),
    KeyBinding(PLAIN, Key::M, "Mutate", |app| app.act(Action::Mutate)),
];

const LOOKING: &[KeyBinding] = &[
    KeyBinding(PLAIN, Key::F, "Fit the view", |app| app.act(Action::Fit)),
    KeyBinding(PLAIN, Key::H, "Handles", |app| app.tools.shows_handles ^= true),
    KeyBinding(PLAIN, Key::I, "Address and orbit", |app| app.tools.shows_address ^= true),
    KeyBinding(PLAIN, Key::X, "Fixed points", |app| app.tools.shows_fixed_points ^= true),
    KeyBinding(PLAIN, Key::K, "Masks", |app| app.tools.shows_masks ^= true),
    KeyBinding(PLAIN, Key::D, "Extended domains", |app| app.tools.shows_domains ^= true),
    KeyBinding(PLAIN, Key::B, "Before and after", |app| app.tools.wipe = app.tools.wipe.xor(Some(0.5))),
    KeyBinding(PLAIN, Key::P, "The picture alone", |app| app.tools.shows_controls ^= true),
    KeyBinding(PLAIN, Key::F11, "Full screen", |app| app.toggles_fullscreen = true),
    // macOS keeps F11 for itself.
    KeyBinding(MAC_FULL_SCREEN, Key::F, "", |app| app.toggles_fullscreen = true),
    KeyBinding(PLAIN, Key::F1, "", |app| app.act(Action::Help)),
    KeyBinding(PLAIN, Key::Questionmark, "", |app| app.act(Action::Help)),
    KeyBinding(PLAIN, Key::Escape, "", back),
    KeyBinding(PLAIN, Key::Plus, "", |app| zoom(app, 2.0)),
    KeyBinding(PLAIN, Key::Equals, "", |app| zoom(app, 2.0)),
    KeyBinding(PLAIN, Key::Minus, "", |app| zoom(app, 0.5)),
    KeyBinding(PLAIN, Key::ArrowLeft, "", |app| pan(app, [STRIDE, 0.0])),
    KeyBinding(PLAIN, Key::ArrowRight, "", |app| pan(app, [-STRIDE, 0.0])),
    KeyBinding(PLAIN, Key::ArrowUp, "", |app| pan(app, [0.0, STRIDE])),
    KeyBinding(PLAIN, Key::ArrowDown, "", |app| pan(app, [0.0, -STRIDE])),
];

const GROUPS: [(&str, &[KeyBinding]); 3] = [("Looking", LOOKING), ("Editing", EDITING), ("Files", FILES)];

const POINTER: [(&str, &str); 5] = [
    ("Drag, or arrow keys", "Move the picture. In 3D, go round it, and move it with the right button"),
    ("Wheel, or + and -", "Zoom at the pointer, to any depth"),
    ("A map's dot", "Pick the map, and move it"),
    ("Its other handles", "The ring turns it, the diamond scales it, the squares stretch and shear it"),
    ("Shift", "Keeps a handle to one axis, or to round steps"),
];

fn shown(app: &mut App) -> Option<&mut Session> {
    app.session.as_mut().filter(|_| !app.shows_gallery)
}

fn on_maps(app: &mut App, change: fn(&mut Session)) {
    app.tools.end_drag();
    if let Some(session) = shown(app).filter(|session| !session.scene().warp.has_grid()) {
        change(session);
    }
}

fn select_next(session: &mut Session) {
    session.selected = (session.selected + 1) % maps::all(session.scene()).count().max(1);
}

fn step_entry(app: &mut App, by: isize) {
    let origin = shown(app).and_then(|session| session.origin.as_ref());
    if let Some(entry) = origin.and_then(|origin| origin.neighbour(by)) {
        app.act(Action::Entry(entry));
    }
}

fn back(app: &mut App) {
    app.shows_gallery &= app.session.is_none();
    (app.tools.shows_controls, app.notice) = (true, None);
}

fn zoom(app: &mut App, factor: f64) {
    if let Some(session) = shown(app) {
        super::gestures::zoom(session, session.size.map(|side| f64::from(side) / 2.0), factor);
    }
}

fn pan(app: &mut App, by: [f64; 2]) {
    let Some(session) = shown(app) else { return };
    if session.can_orbit() {
        super::gestures::orbit(session, by.map(|pixels| pixels / -2.0));
    } else if let Some(frame) = session.frame() {
        session.look_at(&frame.panned(by));
    }
}

/// Acts on the keys of this frame. While a control has the keyboard, only files can be asked for.
pub(super) fn read(context: &Context, app: &mut App) {
    let is_taken = context.egui_wants_keyboard_input() || context.any_popup_open();
    for event in context.input(|input| input.events.clone()) {
        let (key, held) = match event {
            Event::Key { key, modifiers, pressed: true, .. } => (key, modifiers),
            Event::Copy if !is_taken => (Key::C, COMMAND),
            _ => continue,
        };
        // Some layouts need Shift for a sign.
        let is_sign = matches!(key, Key::Plus | Key::Equals | Key::Minus | Key::Questionmark);
        let held = Modifiers { shift: held.shift && !is_sign, ..held };
        let groups = if is_taken { &GROUPS[2..] } else { &GROUPS };
        let mut bindings = groups.iter().flat_map(|(_, bindings)| *bindings);
        if let Some(binding) = bindings.find(|binding| binding.1 == key && held.matches_exact(binding.0))
            && (!is_taken || held.command)
            && app.dialog.is_none()
        {
            binding.3(app);
        }
    }
}

pub(super) fn help(ui: &mut Ui) {
    let line = |ui: &mut Ui, keys: &str, what: &str| {
        ui.label(RichText::new(keys).color(theme::ACCENT));
        ui.label(what);
        ui.end_row();
    };
    let grid = |name: &str| egui::Grid::new(name).spacing([14.0, 2.0]).min_col_width(0.0);
    ui.heading("Mouse and keys");
    ui.add_space(4.0);
    grid("pointer").show(ui, |ui| POINTER.iter().for_each(|(keys, what)| line(ui, keys, what)));
    ui.add_space(10.0);
    ui.horizontal_top(|ui| {
        for (title, bindings) in GROUPS {
            ui.vertical(|ui| {
                ui.weak(title);
                grid(title).show(ui, |ui| {
                    for binding in bindings.iter().filter(|binding| !binding.2.is_empty()) {
                        line(ui, &binding.shortcut(ui.ctx()), binding.2);
                    }
                });
            });
            ui.add_space(18.0);
        }
    });
}

#[cfg(test)]
mod tests {
    use egui::os::OperatingSystem;

    use super::*;

    #[test]
    fn the_help_names_the_keys_of_its_system() {
        let shown = |system| {
            let (context, mut shown) = (Context::default(), Vec::new());
            context.set_os(system);
            let mut output = context.run_ui(Default::default(), |ui| {
                let wanted = |binding: &&KeyBinding| ["Open", "Full screen"].contains(&binding.2);
                shown = FILES.iter().chain(LOOKING).filter(wanted).map(|it| it.shortcut(ui.ctx())).collect();
            });
            output.textures_delta.clear();
            shown
        };
        assert_eq!(shown(OperatingSystem::Windows), ["Ctrl+O", "F11"]);
        assert_eq!(shown(OperatingSystem::Mac), ["Cmd+O", "Ctrl+Cmd+F"]);
    }
}

//! The whole program but for its window: what is open, and what the user can ask for.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::time::{Duration, Instant, SystemTime};

use super::edit::random;
use super::files::{self, Export, LoadedScene, WarpInput};
use super::screen::{Screen, wake};
use super::session::{Mode, Session};
use super::task::Task;
use super::ui::{self, Dialog, Gallery, Tools};
use crate::base::error::Result;
use crate::base::random::Random;

/// Frames over which the frame rate is taken.
const RECENT_FRAMES: usize = 9;

/// Something that a key, a button or the window system asks for.
pub(super) enum Action {
    Gallery,
    Browse,
    Open(PathBuf),
    /// Shows what has been read.
    Show(Box<LoadedScene>),
    /// Another entry of the file, from 0.
    Entry(usize),
    Reload,
    /// Reads a mesh again, with this [`WarpInput::edge`].
    Subdivide(Option<u32>),
    Save,
    SaveAs,
    Export,
    CopyCommand,
    Undo,
    Redo,
    Fit,
    RandomSystem {
        is_flame: bool,
    },
    Mutate,
    Help,
    Quit,
}

/// A line that shows for a few seconds, or if it tells of a failure until it is dismissed.
pub(super) struct Notice {
    pub text: String,
    pub is_error: bool,
    pub since: Instant,
}

pub(super) struct App {
    pub screen: Screen,
    pub session: Option<Session>,
    pub gallery: Gallery,
    pub shows_gallery: bool,
    pub tools: Tools,
    pub dialog: Option<Dialog>,
    pub notice: Option<Notice>,
    pub export: Option<Export>,
    pub loading: Option<Task<Result<LoadedScene>>>,
    /// The system's file dialog: what was chosen, and how long it was open.
    browsing: Option<Task<(Option<PathBuf>, Duration)>>,
    reloading: Option<Task<Result<WarpInput>>>,
    random: Random,
    frame_times: VecDeque<Duration>,
    pub toggles_fullscreen: bool,
    pub has_quit: bool,
}

impl App {
    pub fn new(screen: Screen, loaded: Option<LoadedScene>) -> Self {
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        Self {
            shows_gallery: loaded.is_none(),
            session: loaded.map(|loaded| Session::new(&screen, loaded)),
            gallery: Gallery::default(),
            tools: Tools::default(),
            dialog: None,
            notice: None,
            export: None,
            loading: None,
            browsing: None,
            reloading: None,
            random: Random::new(now.as_nanos() as u64, 0),
            frame_times: VecDeque::new(),
            toggles_fullscreen: false,
            has_quit: false,
            screen,
        }
    }

    pub fn title(&self) -> String {
        match &self.session {
            Some(session) if !self.shows_gallery => {
                format!("{}{} – frond", session.name(), if self.has_unsaved_edits() { "*" } else { "" })
            }
            _ => "frond".into(),
        }
    }

    pub fn count_frame(&mut self, time: Duration) {
        self.frame_times.truncate(RECENT_FRAMES - 1);
        self.frame_times.push_front(time);
    }

    /// Frames a second, at the pace of the last few. Time spent asleep does not count.
    pub fn frame_rate(&self) -> Option<f64> {
        let mut times = Vec::from(self.frame_times.clone());
        times.sort();
        Some(times.get(times.len() / 2)?.as_secs_f64().recip())
    }

    pub fn has_unsaved_edits(&self) -> bool {
        self.session.as_ref().is_some_and(|session| session.document.has_unsaved_edits())
    }

    /// When the window fails, writes unsaved edits to a new file, and says which.
    pub fn rescue(&self) -> Option<PathBuf> {
        let text = self.session.as_ref().filter(|_| self.has_unsaved_edits())?.scene().to_toml().ok()?;
        let (_, path) =
            tempfile::Builder::new().prefix("frond-").suffix(".toml").tempfile().ok()?.keep().ok()?;
        std::fs::write(&path, text).ok().map(|()| path)
    }

    pub fn notify(&mut self, text: impl Into<String>) {
        self.notice = Some(Notice { text: text.into(), is_error: false, since: Instant::now() });
    }

    pub fn show_error(&mut self, error: &crate::base::error::Error) {
        self.notice = Some(Notice { text: error.to_string(), is_error: true, since: Instant::now() });
    }

    pub fn frame(&mut self, ui: &mut egui::Ui) {
        self.collect();
        if let Some(path) = ui.input(|input| Some(input.raw.dropped_files.first()?.path().to_owned())) {
            self.act(Action::Open(path));
        }
        ui::show(ui, self);
        let is_mid_gesture = ui.input(|input| input.pointer.any_down()) || ui.ctx().text_edit_focused();
        if let Some(session) = self.session.as_mut().filter(|_| !is_mid_gesture) {
            session.document.commit();
        }
    }

    /// Takes up what other threads have finished.
    fn collect(&mut self) {
        match Task::finished(&mut self.loading) {
            Some(Ok(loaded)) => self.act(Action::Show(Box::new(loaded))),
            Some(Err(error)) => self.show_error(&error),
            None => {}
        }
        match Task::finished(&mut self.browsing) {
            Some((Some(path), _)) => self.act(Action::Open(path)),
            // Nobody cancels that fast: the desktop has no file dialog.
            Some((None, time)) if time < Duration::from_millis(400) => self.dialog = Some(Dialog::open()),
            _ => {}
        }
        if let Some(outcome) = self.export.as_mut().and_then(Export::outcome) {
            self.export = None;
            match outcome {
                Ok(summary) => self.notify(summary),
                Err(crate::base::error::Error::Cancelled) => self.notify("The export was cancelled"),
                Err(error) => self.show_error(&error),
            }
        }
        let Some(session) = &mut self.session else { return };
        let [has_new_scene, has_new_input] = session.changed_files();
        if has_new_scene {
            session.reload(false);
        }
        if let Some(warp_input) = session.warp_input.clone().filter(|_| has_new_input) {
            self.reloading = Some(Task::spawn(&self.screen.context, move || warp_input.reopened()));
        }
        match Task::finished(&mut self.reloading) {
            Some(Ok(warp_input)) => session.replace_warp_input(warp_input),
            Some(Err(error)) => session.file_error = Some(error.to_string()),
            None => {}
        }
    }

    /// Does something, or first asks if it would lose work.
    pub fn act(&mut self, action: Action) {
        let loses_work = match &action {
            Action::Show(loaded) => !self.keeps_session(loaded) && self.has_unsaved_edits(),
            Action::Entry(_) => self.has_unsaved_edits(),
            Action::Quit => self.has_unsaved_edits() || self.export.is_some(),
            _ => false,
        };
        if loses_work {
            self.dialog = Some(Dialog::Confirm(action));
            wake(&self.screen.context);
        } else {
            self.perform(action);
        }
    }

    /// Whether what was opened is another photograph for the transformation that is being shown.
    fn keeps_session(&self, loaded: &LoadedScene) -> bool {
        let shows_photo = self.session.as_ref().is_some_and(|session| session.mode() == Mode::Photo);
        shows_photo && !self.shows_gallery && loaded.is_bare_photo()
    }

    /// Does something, whatever it loses.
    pub fn perform(&mut self, action: Action) {
        let context = &self.screen.context.clone();
        wake(context);
        match action {
            Action::Gallery => self.shows_gallery = !self.shows_gallery || self.session.is_none(),
            Action::Browse if self.browsing.is_none() => {
                let (dialog, opened) =
                    (rfd::AsyncFileDialog::new().set_title("Open").pick_file(), Instant::now());
                let chosen = move || (pollster::block_on(dialog).map(PathBuf::from), opened.elapsed());
                self.browsing = Some(Task::spawn(context, chosen));
            }
            Action::Open(path) => {
                let warp_input = self.session.as_ref().and_then(|session| session.warp_input.clone());
                let warp_input =
                    warp_input.filter(|input| input.path.as_deref().is_some_and(std::path::Path::exists));
                self.loading = Some(Task::spawn(context, move || {
                    LoadedScene::open(&path, &Default::default(), warp_input)
                }));
            }
            Action::Show(loaded) => self.show(*loaded),
            Action::RandomSystem { is_flame } => self.show_random_system(is_flame),
            Action::Help => self.dialog = Some(Dialog::Help),
            Action::Quit => self.has_quit = true,
            _ if self.shows_gallery => {}
            _ => self.perform_on_session(action),
        }
    }

    fn show(&mut self, mut loaded: LoadedScene) {
        let keeps_session = self.keeps_session(&loaded);
        match (&mut self.session, loaded.warp_input.take_if(|_| keeps_session)) {
            (Some(session), Some(warp_input)) => session.replace_warp_input(warp_input),
            _ => self.session = Some(Session::new(&self.screen, loaded)),
        }
        self.tools.end_drag();
        (self.shows_gallery, self.notice, self.reloading) = (false, None, None);
    }

    fn show_random_system(&mut self, is_flame: bool) {
        let Some(scene) = random::generated(&mut self.random, is_flame) else { return };
        match &mut self.session {
            Some(session) if session.warp_input.is_none() && !self.shows_gallery => {
                session.switch_scene(|document| document.replace(scene));
                session.fit();
            }
            _ => self.act(Action::Show(Box::new(LoadedScene::of(scene)))),
        }
    }

    /// Saves the scene, and then does what was waiting for that. Asks for a name if it must.
    pub fn save(&mut self, asks: bool, then: Option<Action>) {
        let Some(session) = &mut self.session else { return };
        match session.own_file().filter(|_| !asks).map(|path| (session.save(&path), path)) {
            None => self.dialog = Some(Dialog::save(session, then)),
            Some((Err(error), _)) => self.show_error(&error),
            Some((Ok(()), path)) => {
                self.notify(format!("Saved {}", path.display()));
                then.into_iter().for_each(|action| self.act(action));
            }
        }
    }

    fn perform_on_session(&mut self, action: Action) {
        let Some(session) = &mut self.session else { return };
        self.tools.end_drag();
        match action {
            Action::Entry(entry) => {
                if let Some(loaded) = session.origin.as_ref().and_then(|origin| origin.entry(entry)) {
                    let warp_input = session.warp_input.clone();
                    self.show(LoadedScene { warp_input, ..loaded });
                }
            }
            Action::Reload => session.reload(true),
            Action::Subdivide(edge) => {
                let warp_input = session.warp_input.clone().map(|input| WarpInput { edge, ..input });
                self.reloading =
                    warp_input.map(|input| Task::spawn(&self.screen.context, || input.reopened()));
            }
            Action::Save => self.save(false, None),
            Action::SaveAs => self.save(true, None),
            Action::Export if self.export.is_some() => {
                self.notify("An export is under way; wait for it, or cancel it")
            }
            Action::Export => self.dialog = Some(Dialog::export(session)),
            Action::CopyCommand => match files::command_line(session, self.screen.context.os()) {
                Ok(line) => {
                    self.screen.context.copy_text(line);
                    self.notify("Copied the command that makes this picture");
                }
                Err(error) => self.show_error(&error),
            },
            Action::Undo => session.switch_scene(|document| document.undo()),
            Action::Redo => session.switch_scene(|document| document.redo()),
            Action::Fit => session.fit(),
            Action::Mutate if session.warp_input.is_none() => {
                let bounds = session.bounds().unwrap_or(session.reference());
                match random::mutated(session.scene(), bounds, &mut self.random) {
                    Some(scene) => {
                        session.document.replace(scene);
                        session.fit();
                    }
                    None => self.notify("No relative of this system has an attractor"),
                }
            }
            _ => {}
        }
    }
}

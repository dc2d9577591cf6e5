//! One thing that is open: its scene, where that came from, and its picture.

use std::path::{Path, PathBuf};

use super::edit::{SceneDocument, handles};
use super::files::{FileWatcher, InputData, LoadedScene, Origin, WarpInput};
use super::preview::{
    AttractorPreview, PhotoPreview, PreviewRequest, PreviewStatus, PreviewThread, SolidPreview,
};
use super::screen::Screen;
use crate::base::error::Result;
use crate::formats::filesystem::{file_stem, is_same_file};
use crate::geometry::Bounds;
use crate::plan::Framing;
use crate::scene::{Scene, View};

/// What kind of picture is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    Plane,
    /// An attractor that is seen through a 3D camera.
    Space,
    Photo,
    /// A mesh or a volume.
    Solid,
}

pub(super) struct Session {
    pub document: SceneDocument,
    pub origin: Option<Origin>,
    /// What the scene transforms. Without it the scene's attractor is shown.
    pub warp_input: Option<WarpInput>,
    /// Pixels of the picture in the window.
    pub size: [u32; 2],
    pub preview: PreviewStatus,
    /// One of [`super::edit::maps::all`].
    pub selected: usize,
    /// The part of a photograph that is looked at. It is no part of the scene.
    pub photo_view: View,
    /// With it, a photograph is transformed by this many passes of `refine`.
    pub passes: Option<u32>,
    /// What reading the file had to say.
    pub warnings: Vec<String>,
    /// Why the file, as it is now, cannot be shown.
    pub file_error: Option<String>,
    /// The file has changed while there were unsaved edits.
    pub is_file_newer: bool,
    /// The box whose images stand for the maps. It holds still while they are edited.
    reference: Option<Bounds<2>>,
    screen: Screen,
    preview_thread: PreviewThread,
    /// Draws what is laid over the picture.
    overlay_thread: Option<PreviewThread>,
    watchers: Vec<FileWatcher>,
}

fn preview_thread(screen: &Screen, warp_input: Option<&WarpInput>) -> PreviewThread {
    let from = warp_input.and_then(|input| input.from.as_ref()).map(|(_, scene)| scene.clone());
    match warp_input.map(|input| &input.data) {
        None => PreviewThread::new(screen, AttractorPreview::new(&screen.renderer)),
        Some(InputData::Photo(photo)) => {
            PreviewThread::new(screen, PhotoPreview::new(&screen.renderer, photo, from))
        }
        Some(InputData::Solid(solid)) => {
            PreviewThread::new(screen, SolidPreview::new(&screen.renderer, solid, from))
        }
    }
}

impl Session {
    pub fn new(
        screen: &Screen,
        LoadedScene { scene, origin, warp_input, warnings, error }: LoadedScene,
    ) -> Self {
        // The map that takes most points shapes the attractor most.
        let shares = if scene.maps.is_empty() { Vec::new() } else { scene.probabilities() };
        let selected = (0..shares.len()).rev().max_by(|a, b| shares[*a].total_cmp(&shares[*b])).unwrap_or(0);
        let mut session = Self {
            preview_thread: preview_thread(screen, warp_input.as_ref()),
            document: SceneDocument::new(scene),
            size: [1, 1],
            preview: PreviewStatus::default(),
            photo_view: View::default(),
            passes: None,
            file_error: error,
            is_file_newer: false,
            reference: None,
            screen: screen.clone(),
            overlay_thread: None,
            watchers: Vec::new(),
            origin,
            warp_input,
            selected,
            warnings,
        };
        session.watch();
        session
    }

    pub fn scene(&self) -> &Scene {
        &self.document.scene
    }

    pub fn mode(&self) -> Mode {
        match self.warp_input.as_ref().map(|input| &input.data) {
            Some(InputData::Photo(_)) => Mode::Photo,
            Some(InputData::Solid(_)) => Mode::Solid,
            None if self.scene().is_projected() => Mode::Space,
            None => Mode::Plane,
        }
    }

    /// Whether a drag goes round what is shown.
    pub fn can_orbit(&self) -> bool {
        match self.mode() {
            Mode::Plane => self.preview.snapshot.as_ref().is_some_and(|snapshot| snapshot.info.has_depth),
            Mode::Space | Mode::Solid => true,
            Mode::Photo => false,
        }
    }

    /// The camera's, in degrees.
    pub fn yaw_and_pitch(&self) -> [f64; 2] {
        let camera = &self.scene().camera;
        if self.mode() == Mode::Solid { [camera.yaw(), camera.pitch()] } else { self.scene().yaw_and_pitch() }
    }

    /// What the window's title calls it.
    pub fn name(&self) -> String {
        let file = |path: &Path| path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned();
        let warp_input = self.warp_input.as_ref().and_then(|input| input.path.as_deref()).map(file);
        let origin = self.origin.as_ref().map(|origin| file(&origin.path));
        let names: Vec<String> = warp_input.into_iter().chain(origin).collect();
        if names.is_empty() { "untitled".into() } else { names.join(", ") }
    }

    /// A name for files that are made from it.
    pub fn stem(&self) -> String {
        let of_file = |path: &Path| path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let warp_input = self.warp_input.as_ref().and_then(|input| input.path.as_deref());
        let names = [
            warp_input.map(|path| of_file(path) + "-warped"),
            self.scene().name().map(str::to_owned),
            self.origin.as_ref().map(|origin| of_file(&origin.path)),
        ];
        let mut stems = names.into_iter().flatten().map(|name| file_stem(&name));
        stems.find(|stem| !stem.is_empty()).unwrap_or_else(|| "frond".into())
    }

    fn request(&self) -> PreviewRequest {
        PreviewRequest {
            scene: self.scene().clone(),
            size: self.size,
            photo_view: self.photo_view.clone(),
            passes: self.passes,
        }
    }

    /// Asks for the picture of the scene as it is now, and updates `preview`.
    pub fn update_preview(&mut self) {
        let request = self.request();
        self.preview = self.preview_thread.show(request);
        if self.reference.is_none() && self.preview.is_current {
            self.reference = self.bounds().map(handles::reference_box);
        }
    }

    /// The picture of a variant of the present request, or with `None` the end of such pictures.
    pub fn overlay_preview(&mut self, change: Option<&dyn Fn(&mut PreviewRequest)>) -> Option<PreviewStatus> {
        let Some(change) = change else {
            self.overlay_thread = None;
            return None;
        };
        let mut request = self.request();
        change(&mut request);
        Some(
            self.overlay_thread
                .get_or_insert_with(|| preview_thread(&self.screen, self.warp_input.as_ref()))
                .show(request),
        )
    }

    /// Those of the attractor in the latest picture.
    pub fn bounds(&self) -> Option<Bounds<2>> {
        self.preview.snapshot.as_ref()?.info.bounds
    }

    pub fn reference(&self) -> Bounds<2> {
        self.reference.unwrap_or_else(crate::plan::warp::unit_cube)
    }

    fn view_mut(&mut self) -> &mut View {
        if self.mode() == Mode::Photo { &mut self.photo_view } else { &mut self.document.scene.view }
    }

    /// What the window shows of the plane. A fit is known only once a picture has been made of it.
    pub fn frame(&self) -> Option<Framing> {
        let view = if self.mode() == Mode::Photo { &self.photo_view } else { &self.scene().view };
        let fitted = self.preview.snapshot.as_ref().and_then(|snapshot| snapshot.info.fitted.as_ref());
        Some(Framing {
            size: self.size,
            oversample: 1,
            center: view.center.as_ref().or(fitted.map(|frame| &frame.center))?.clone(),
            span: view.span.as_ref().or(fitted.map(|frame| &frame.span))?.clone(),
            rotate: view.rotate.unwrap_or(0.0),
            offset: [0.0; 2],
        })
    }

    pub fn look_at(&mut self, frame: &Framing) {
        *self.view_mut() = frame.view();
    }

    /// Turns a fit into a fixed view, so that the picture does not shift under an edit.
    pub fn freeze_view(&mut self) {
        if let Some(frame) = self.frame().filter(|_| self.warp_input.is_none()) {
            self.look_at(&frame);
        }
    }

    pub fn fit(&mut self) {
        let view = self.view_mut();
        (view.center, view.span) = (None, None);
        // A flame's target is the axis of its perspective, and so a part of its look.
        let keeps_target = self.mode() == Mode::Space && self.scene().render.orbit_length.is_some();
        let camera = &mut self.document.scene.camera;
        (camera.zoom, camera.target, self.reference) = (None, camera.target.filter(|_| keeps_target), None);
    }

    /// Changes the document in a way that may put another system in place.
    pub fn switch_scene(&mut self, change: impl FnOnce(&mut SceneDocument)) {
        let view = self.scene().view.clone();
        change(&mut self.document);
        if self.scene().view != view {
            self.reference = None;
        }
    }

    /// The scene that draws what the window shows, at its size.
    pub fn as_shown(&self) -> Scene {
        let mut scene = self.scene().clone();
        if let Some(frame) = self.frame().filter(|_| self.warp_input.is_none()) {
            scene.view = frame.view();
            scene.render.size.get_or_insert(self.size);
        }
        scene
    }

    fn files(&self) -> impl Iterator<Item = &Path> {
        let warp_input = self.warp_input.as_ref().and_then(|input| input.path.as_deref());
        self.origin
            .as_ref()
            .and_then(Origin::file)
            .into_iter()
            .chain(warp_input.filter(|path| path.is_file()))
    }

    /// Whether a path is one of the files that are open, under any name.
    pub fn reads(&self, path: &Path) -> bool {
        self.files().any(|file| is_same_file(file, path))
    }

    fn watch(&mut self) {
        self.watchers =
            self.files().map(|path| FileWatcher::new(path.to_owned(), &self.screen.context)).collect();
    }

    /// Whether the scene's file, and whether the warp input's, has changed since this was last asked.
    pub fn changed_files(&self) -> [bool; 2] {
        let mut changes = self.watchers.iter().map(FileWatcher::has_changed);
        let has_scene_file = self.origin.as_ref().is_some_and(|origin| origin.file().is_some());
        [has_scene_file && changes.next() == Some(true), changes.next() == Some(true)]
    }

    /// Shows the scene's file as it is now, as a step that can be undone. Unsaved edits give way
    /// only if `discards_edits`. A file that cannot be read leaves the picture as it is.
    pub fn reload(&mut self, discards_edits: bool) {
        let Some(origin) = &self.origin else { return };
        let (newer, warnings) = match origin.reopened() {
            Ok(reopened) => reopened,
            Err(error) => return self.file_error = Some(error.to_string()),
        };
        let is_same = newer.scene == origin.scene && !discards_edits;
        (self.file_error, self.warnings) = (None, warnings);
        self.is_file_newer = !is_same && !discards_edits && self.document.has_unsaved_edits();
        if self.is_file_newer {
            return;
        }
        if !is_same {
            let mut scene = newer.scene.clone();
            // Where the user has gone stays, unless the file now says where to look.
            if scene.view == origin.scene.view {
                scene.view = self.scene().view.clone();
            }
            if scene.camera == origin.scene.camera {
                scene.camera = self.scene().camera.clone();
            }
            self.document.replace(scene);
            self.document.mark_saved();
            self.reference = None;
        }
        self.origin = Some(newer);
    }

    /// Goes on with the same scene and history on something else.
    pub fn replace_warp_input(&mut self, warp_input: WarpInput) {
        (self.preview_thread, self.overlay_thread) = (preview_thread(&self.screen, Some(&warp_input)), None);
        if self.warp_input.as_ref().is_none_or(|old| old.path != warp_input.path) {
            self.photo_view = View::default();
        }
        (self.warp_input, self.file_error) = (Some(warp_input), None);
        self.watch();
    }

    /// The file that saving replaces unasked: only a scene file that was opened or saved before.
    pub fn own_file(&self) -> Option<PathBuf> {
        let path = self.origin.as_ref()?.file()?;
        (crate::formats::output::extension(path) == "toml" && !self.is_file_newer).then(|| path.to_owned())
    }

    pub fn save(&mut self, path: &Path) -> Result<()> {
        self.origin = Some(Origin::saved(self.scene(), path, self.reads(path))?);
        self.document.mark_saved();
        (self.file_error, self.is_file_newer) = (None, false);
        self.watch();
        Ok(())
    }
}

//! A scene with its history.

use std::collections::VecDeque;

use crate::scene::Scene;

/// The most steps that can be undone.
const MAX_STEPS: usize = 500;

/// Controls change `scene` freely, and [`SceneDocument::commit`] makes one step of all that they did.
/// Moving the view or the camera is no edit: it is saved, but never undone or asked about.
pub(in crate::viewer) struct SceneDocument {
    pub scene: Scene,
    committed: Scene,
    saved: Scene,
    undone: Vec<UndoStep>,
    done: VecDeque<UndoStep>,
}

/// The scene on the other side of a step.
struct UndoStep {
    scene: Scene,
    /// Whether the step put another system in place, which came with its own view.
    reframes: bool,
}

/// `scene` as seen from where `other` is seen.
fn seen_as(scene: Scene, other: &Scene) -> Scene {
    Scene { view: other.view.clone(), camera: other.camera.clone(), ..scene }
}

impl SceneDocument {
    pub fn new(scene: Scene) -> Self {
        Self {
            committed: scene.clone(),
            saved: scene.clone(),
            scene,
            undone: Vec::new(),
            done: VecDeque::new(),
        }
    }

    fn differs_from(&self, other: &Scene) -> bool {
        seen_as(other.clone(), &self.scene) != self.scene
    }

    fn record(&mut self, step: UndoStep) {
        if self.done.len() == MAX_STEPS {
            self.done.pop_front();
        }
        self.done.push_back(step);
        self.undone.clear();
        self.committed = self.scene.clone();
    }

    /// Ends a gesture.
    pub fn commit(&mut self) {
        if self.differs_from(&self.committed) {
            self.record(UndoStep { scene: self.committed.clone(), reframes: false });
        }
    }

    /// Puts another scene in place, with its own view, as one step.
    pub fn replace(&mut self, scene: Scene) {
        self.commit();
        let scene = std::mem::replace(&mut self.scene, scene);
        self.record(UndoStep { scene, reframes: true });
    }

    /// Takes a step, and returns the one that leads back.
    fn take(&mut self, UndoStep { scene, reframes }: UndoStep) -> UndoStep {
        self.committed = if reframes { scene } else { seen_as(scene, &self.scene) };
        UndoStep { scene: std::mem::replace(&mut self.scene, self.committed.clone()), reframes }
    }

    pub fn undo(&mut self) {
        self.commit();
        if let Some(step) = self.done.pop_back() {
            let back = self.take(step);
            self.undone.push(back);
        }
    }

    pub fn redo(&mut self) {
        self.commit();
        if let Some(step) = self.undone.pop() {
            let back = self.take(step);
            self.done.push_back(back);
        }
    }

    pub fn can_undo(&self) -> bool {
        !self.done.is_empty() || self.differs_from(&self.committed)
    }

    pub fn can_redo(&self) -> bool {
        !self.undone.is_empty()
    }

    pub fn has_unsaved_edits(&self) -> bool {
        self.differs_from(&self.saved)
    }

    pub fn mark_saved(&mut self) {
        self.commit();
        self.saved = self.scene.clone();
    }
}

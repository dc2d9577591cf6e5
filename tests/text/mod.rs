//! Scenes as text: tables in any layout, names of any spelling, and damaged entries.

mod damage;
mod names;
mod tables;

use frond::{Scene, SceneFormat};

/// The text of each scene, which `convert --all` joins.
fn collection(format: SceneFormat, scenes: &[Scene]) -> Vec<String> {
    scenes.iter().map(|scene| format.write(scene, &()).unwrap()).collect()
}

/// A scene with its own maps for each `index`, and with all that a flame must state.
fn scene(index: usize, name: &str) -> Scene {
    let text = format!(
        "[[map]]\naffine = [0.5, 0, 0, 0.5, 0, 0]\n[[map]]\naffine = [0.5, 0.25, 0, 0.5, {index}, 1]\n\
         [view]\ncenter = [0, 0]\nspan = 4\n[tone]\nbrightness = 4\n"
    );
    Scene::parse(text).unwrap().with_name(name)
}

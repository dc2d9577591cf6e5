//! Writing a scene in other programs' formats.

use std::path::Path;

use crate::base::error::{Error, Result};
use crate::base::progress::{Observer, Progress};
use crate::formats::output::extension;
use crate::formats::{flame, fractint, table};
use crate::plan::{Plan, ToneCurve};
use crate::scene::{Map, Method, Scene};

/// A text format for scenes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SceneFormat {
    /// frond's own, which holds everything.
    Toml,
    /// flam3's XML.
    Flame,
    /// Fractint's `.ifs`.
    Fractint,
    /// A map a row, with commas.
    Csv,
    /// A map a row, with spaces.
    Table,
}

impl SceneFormat {
    /// The format that a path's extension names.
    pub fn of(path: &Path) -> Result<Self> {
        match extension(path).as_str() {
            "toml" => Ok(Self::Toml),
            "flame" | "flam3" => Ok(Self::Flame),
            "ifs" => Ok(Self::Fractint),
            "csv" => Ok(Self::Csv),
            "txt" => Ok(Self::Table),
            _ => Err(Error::Usage(format!(
                "cannot tell a scene format from the name {}; end it in .toml, .flame, .ifs, .csv or .txt",
                path.display()
            ))),
        }
    }

    /// A scene's text in this format. The observer is warned if the format leaves some of it out.
    pub fn write(self, scene: &Scene, observer: &dyn Observer) -> Result<String> {
        scene.validate()?;
        let text = match self {
            Self::Toml => return scene.to_toml(),
            Self::Flame => return flame::write(&settled(scene)?, observer),
            Self::Fractint => fractint::write(scene),
            Self::Csv => table::write_csv(scene),
            Self::Table => table::write_text(scene),
        }?;
        let bare = |map: &Map| Map { weight: map.weight, ..Map::new(map.shape.clone()) };
        if *scene != (Scene { name: scene.name.clone(), ..Scene::of(scene.maps.iter().map(bare).collect()) })
        {
            observer.warning("this format keeps only maps and weights; .toml keeps colours and settings too");
        }
        Ok(text)
    }
}

/// The scene with the view and the tone that `render` would choose, which a flame must spell out.
fn settled(scene: &Scene) -> Result<Scene> {
    let mut scene = scene.clone();
    let plain = ToneCurve::for_set(&scene);
    let is_open = scene.view.center.is_none() || scene.view.span.is_none() || scene.tone.brightness.is_none();
    if is_open && scene.dimensions() == 2 {
        let plan = Plan::of(&scene.clone().with_method(Method::Chaos), Progress::new(&()))?;
        let exposure = scene.tone.exposure.unwrap_or(0.0);
        scene.view = plan.framing.view();
        scene.tone.brightness.get_or_insert(plan.tone_curve.flame_brightness(
            &plan.framing,
            1.0 / plan.samples as f64,
            exposure,
        ));
    }
    scene.tone.gamma = Some(plain.gamma);
    scene.tone.gamma_threshold = Some(plain.gamma_threshold);
    scene.tone.highlight_power = Some(plain.highlight_power);
    Ok(scene)
}

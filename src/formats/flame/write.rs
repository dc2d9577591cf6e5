//! From a scene to a `<flame>`.

use strum::VariantArray;

use super::attributes::XmlAttributes;
use super::losses::Losses;
use super::merge::{Reach, merged};
use super::tree::Node;
use super::{EXACT_NAME, ReadOptions, attribute_name, camera, layers, program, read, tone, xml};
use crate::base::error::{Result, invalid};
use crate::base::progress::Observer;
use crate::formats::name;
use crate::formula::variations::Dialect;
use crate::scene::{Map, Scene};

fn head(scene: &Scene, dialect: Dialect) -> Result<XmlAttributes> {
    let mut tag = XmlAttributes::default();
    let (shown, exact) = name::write(scene.name(), attribute_name);
    tag.text("name", shown);
    if let Some(exact) = exact {
        tag.text(EXACT_NAME, exact);
    }
    tag.text("version", program::version(dialect));
    camera::write(&mut tag, scene, dialect)?;
    tone::write(&mut tag, scene, dialect);
    Ok(tag)
}

/// The flame as frond writes it, with no regard to where the scene came from.
fn fresh(scene: &Scene, dialect: Dialect) -> Result<String> {
    let mut head = head(scene, dialect)?;
    let (name, within) = layers::write(&mut head, scene, dialect)?;
    Ok(format!("<{name}{head}>\n{within}</{name}>\n"))
}

fn read_back(text: &str) -> Result<Scene> {
    read(text, ReadOptions::default())?.swap_remove(0).scene
}

/// A flame's text, with what it lacks of the scene.
struct Candidate {
    text: String,
    losses: Losses,
}

impl Candidate {
    fn of(scene: &Scene, text: String) -> Result<Self> {
        // Formulas and variations that are affine are written as coefficients.
        let plain = |scene: &Scene| {
            let plain_map = |map: &Map| Map {
                shape: map.shape.simplified(&scene.parameters).unwrap_or(map.shape.clone()),
                ..map.clone()
            };
            let (maps, final_map) =
                (scene.maps.iter().map(plain_map).collect(), scene.final_map.as_ref().map(plain_map));
            Scene { maps, final_map, ..scene.clone() }
        };
        Ok(Self { losses: Losses::between(&plain(scene), &plain(&read_back(&text)?))?, text })
    }

    /// In flam3's dialect if that holds the scene, and otherwise in the nearest one.
    fn best(scene: &Scene) -> Result<Self> {
        let mut candidates = Vec::new();
        for dialect in Dialect::VARIANTS {
            match fresh(scene, *dialect).and_then(|text| Self::of(scene, text)) {
                Ok(whole) if whole.losses.serious().is_empty() && *dialect == Dialect::Flam3 => {
                    return Ok(whole);
                }
                candidate => candidates.push(candidate),
            }
        }
        let distance = |candidate: &Result<Self>| match candidate {
            Ok(Self { losses, .. }) => (losses.serious().len(), losses.lost.len() + losses.gained.len()),
            Err(_) => (usize::MAX, 0),
        };
        candidates.into_iter().min_by_key(distance).expect("there are dialects")
    }

    /// The flame that the scene was read from, with the scene's changes, if its dialect can hold them.
    fn merged(scene: &Scene, typed: &str, original: &Scene) -> Option<Self> {
        let mut dialect = Dialect::default();
        xml::for_each_flame(typed, |flame| dialect = program::detect(&flame.head)).ok()?;
        let anew = Self::of(scene, fresh(scene, dialect).ok()?).ok()?;
        let before = fresh(original, dialect).ok()?;
        let [typed, before, after] = [Node::parse(typed)?, Node::parse(&before)?, Node::parse(&anew.text)?];
        let merge = |reach| Self::of(scene, merged(&typed, &before, &after, reach).to_string()).ok();
        [Reach::Changed, Reach::All]
            .into_iter()
            .filter_map(merge)
            .find(|one| one.losses.are_within(&anew.losses))
    }
}

/// One flame. A view or a tone that the scene leaves open is left to the program's defaults, so settle them
/// first. A scene that was read from a flame keeps its dialect, and all of its text that still holds.
pub(crate) fn write(scene: &Scene, observer: &dyn Observer) -> Result<String> {
    scene.require_maps()?;
    if scene.render.wrap == Some(true) {
        return Err(invalid!("a flame cannot wrap; remove `wrap`, or use .toml"));
    }
    let mut kept = None;
    if let Some(typed) = scene.origin.0.as_deref() {
        let original = read_back(typed)?;
        if original == *scene {
            return Ok(format!("{}\n", typed.trim_end()));
        }
        kept = Candidate::merged(scene, typed, &original);
        if kept.is_none() {
            observer.warning("the flame is written anew, without the attributes that frond does not use");
        }
    }
    let candidate = kept.map_or_else(|| Candidate::best(scene), Ok)?;
    let lost = candidate.losses.serious();
    if !lost.is_empty() {
        observer.warning(&format!(
            "a flame cannot hold this scene's {}; .toml keeps everything",
            lost.join(", ")
        ));
    }
    Ok(candidate.text)
}

/// One file of several flames.
pub(crate) fn collection(flames: &[String]) -> String {
    format!("<flames>\n{}</flames>\n", flames.concat())
}

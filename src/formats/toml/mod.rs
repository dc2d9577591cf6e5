//! frond's own scene file.

mod layer;
mod map;
mod print;
mod values;

use serde::{Deserialize, Serialize};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use self::layer::LayerTable;
use self::map::{MapTable, ParameterTable, read_parameters, write_parameters};
use super::text::excerpt;
use crate::base::error::{Error, Result, invalid, suggestion};
use crate::scene::animation::Animation;
use crate::scene::nonlinear::validate_parameters;
use crate::scene::orbit::OrbitSettings;
use crate::scene::projection::Symmetry;
use crate::scene::{ColorSettings, Map, Palette, RenderSettings, Scene, Tone, View, camera, warp};

/// The version that is written, and the newest that is read.
const FORMAT: i64 = 1;

/// The most text of a scene.
const MAX_MEBIBYTES: usize = 32;

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct SceneTable {
    format: Option<i64>,
    name: Option<String>,
    parameters: ParameterTable,
    map: Vec<Spanned<MapTable>>,
    r#final: Option<Spanned<MapTable>>,
    orbit: OrbitSettings,
    symmetry: Option<Symmetry>,
    layer: Vec<LayerTable>,
    view: View,
    camera: camera::Camera,
    #[serde(alias = "colour")]
    color: ColorSettings,
    tone: Tone,
    render: RenderSettings,
    warp: warp::WarpSettings,
    animation: Animation,
    #[serde(rename = "keyframe")]
    keyframes: Vec<toml::Table>,
}

/// The keys of a [`SceneTable`].
pub(super) const KEYS: [&str; 17] = [
    "format",
    "name",
    "parameters",
    "map",
    "final",
    "orbit",
    "symmetry",
    "layer",
    "view",
    "camera",
    "color",
    "colour",
    "tone",
    "render",
    "warp",
    "animation",
    "keyframe",
];

/// The line, from 1, that holds a byte.
fn line_of(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

/// Reads a scene. `open_palette` reads the `.map` file that it may name.
pub(crate) fn read(text: &str, open_palette: &dyn Fn(&str) -> Result<Palette>) -> Result<Scene> {
    super::text::check_length("the scene", text.len(), MAX_MEBIBYTES)?;
    // Text from a web page has typographers' signs where TOML allows none.
    let plain = super::text::plain(text);
    let (text, mut document) = match DeTable::parse(text) {
        Ok(document) => (text, document),
        Err(_) => (&plain[..], DeTable::parse(&plain).map_err(|error| explain(&plain, &error))?),
    };
    check_format(document.get_ref())?;
    keep_digits(document.get_mut());
    let palette = take_palette_file(document.get_mut()).map(|name| open_palette(&name)).transpose()?;
    let file = SceneTable::deserialize(toml::de::Deserializer::from(document))
        .map_err(|error| explain(text, &error))?;
    let parameters = read_parameters(&file.parameters);
    validate_parameters(&parameters)?;
    let read_map = |table, label: &str| MapTable::read(table, text, &parameters, label);
    let maps = (1..).zip(&file.map).map(|(number, table)| read_map(table, &format!("map {number}")));
    let scene = Scene {
        maps: maps.collect::<Result<_>>()?,
        final_map: file.r#final.as_ref().map(|table| read_map(table, "the final map")).transpose()?,
        parameters: parameters.clone(),
        name: file.name,
        origin: Default::default(),
        orbit: file.orbit,
        symmetry: file.symmetry,
        layers: (1..)
            .zip(file.layer)
            .map(|(number, table)| table.read(number, text, &parameters))
            .collect::<Result<_>>()?,
        view: file.view,
        camera: file.camera,
        color: ColorSettings { palette: palette.or(file.color.palette), ..file.color },
        tone: file.tone,
        render: file.render,
        warp: file.warp,
        animation: file.animation,
        keyframes: file.keyframes,
    };
    scene.validate()?;
    Ok(scene)
}

/// The text that [`read`] turns back into the same scene.
pub(crate) fn write(scene: &Scene) -> Result<String> {
    Ok(print::document(&to_table(scene)?))
}

/// The tree of that text.
pub(crate) fn to_table(scene: &Scene) -> Result<toml::Table> {
    let Scene {
        name,
        origin: _,
        parameters,
        maps,
        final_map,
        orbit,
        symmetry,
        layers,
        view,
        camera,
        color,
        tone,
        render,
        warp,
        animation,
        keyframes,
    } = scene.clone();
    let table = |map: &Map| Spanned::new(0..0, MapTable::from(map));
    let (map, r#final) = (maps.iter().map(table).collect(), final_map.as_ref().map(table));
    let (format, parameters) = (Some(FORMAT), write_parameters(&parameters));
    let file = SceneTable {
        format,
        name,
        parameters,
        map,
        r#final,
        orbit,
        symmetry,
        layer: layers.into_iter().map(LayerTable::from).collect(),
        view,
        camera,
        color,
        tone,
        render,
        warp,
        animation,
        keyframes,
    };
    toml::Table::try_from(file).map_err(|cause| invalid!("the scene cannot be written: {cause}"))
}

/// Comes before all else, since a newer format's keys would be reported as mistakes.
fn check_format(document: &DeTable) -> Result<()> {
    match document.get("format").map(Spanned::get_ref) {
        Some(DeValue::Integer(version)) if version.as_str() != FORMAT.to_string() => Err(invalid!(
            "this scene has format {}, and this version of frond reads format {FORMAT}; update frond",
            excerpt(version.as_str())
        )),
        _ => Ok(()),
    }
}

fn table_mut<'a, 'i>(document: &'a mut DeTable<'i>, names: &[&str]) -> Option<&'a mut DeTable<'i>> {
    match document.iter_mut().find(|(key, _)| names.contains(&key.get_ref().as_ref()))?.1.get_mut() {
        DeValue::Table(table) => Some(table),
        _ => None,
    }
}

/// Turns the numbers of the view into their text, which TOML would round to 17 digits.
fn keep_digits(document: &mut DeTable) {
    fn to_text(value: &mut DeValue) {
        match value {
            DeValue::Float(number) => *value = DeValue::String(number.as_str().to_owned().into()),
            DeValue::Array(items) => items.iter_mut().for_each(|item| to_text(item.get_mut())),
            _ => {}
        }
    }
    let view = table_mut(document, &["view"]).into_iter().flat_map(|view| view.iter_mut());
    let exact = view.filter(|(key, _)| ["center", "centre", "span"].contains(&key.get_ref().as_ref()));
    exact.for_each(|(_, value)| to_text(value.get_mut()));
    if let Some(DeValue::Array(keyframes)) = document.get_mut("keyframe").map(Spanned::get_mut) {
        for keyframe in keyframes.iter_mut() {
            if let DeValue::Table(keyframe) = keyframe.get_mut() {
                keep_digits(keyframe);
            }
        }
    }
}

/// Removes `palette = "some.map"`, and returns the file's name.
fn take_palette_file(document: &mut DeTable) -> Option<String> {
    let color = table_mut(document, &["color", "colour"])?;
    let name = color.get("palette")?.get_ref().as_str().filter(|name| name.contains('.'))?.to_owned();
    color.remove("palette");
    Some(name)
}

/// Gives an error its line, and puts the nearest known word in place of serde's list of them.
fn explain(text: &str, error: &toml::de::Error) -> Error {
    let message = error.message().trim();
    let mut quoted = message.split('`').skip(1).step_by(2);
    let cause = match (message.split(" `").next(), quoted.next()) {
        (Some(kind @ ("unknown field" | "unknown variant")), Some(typed)) => {
            let what = if kind == "unknown field" { "key" } else { "choice" };
            format!("unknown {what} `{}`; {}", excerpt(typed), suggestion(typed, quoted))
        }
        _ => message.replace("f64", "a number").replace("a sequence", "a list").replace('\n', "; "),
    };
    match error.span() {
        Some(span) => {
            let line = line_of(text, span.start);
            let shown = excerpt(text.lines().nth(line - 1).unwrap_or_default().trim());
            invalid!("line {line} (`{shown}`): {cause}")
        }
        None => Error::Invalid(cause),
    }
}

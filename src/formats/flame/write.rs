//! From a scene to a `<flame>`.

use super::attributes::XmlAttributes;
use super::{EXACT_NAME, attribute_name, camera, palette, system, tone};
use crate::base::error::{Result, invalid};
use crate::formats::name;
use crate::formula::variations::Dialect;
use crate::scene::Scene;

fn head(scene: &Scene, dialect: Dialect) -> XmlAttributes {
    let mut tag = XmlAttributes::default();
    let (shown, exact) = name::write(scene.name(), attribute_name);
    tag.text("name", shown);
    if let Some(exact) = exact {
        tag.text(EXACT_NAME, exact);
    }
    tag.text("version", concat!("frond ", env!("CARGO_PKG_VERSION")));
    camera::write(&mut tag, scene, dialect);
    tone::write(&mut tag, scene, dialect);
    tag
}

/// One flame. A view or a tone that the scene leaves open is left to flam3's defaults, so settle them first.
pub(crate) fn write(scene: &Scene) -> Result<String> {
    scene.require_maps()?;
    if scene.render.wrap == Some(true) {
        return Err(invalid!("a flame cannot wrap; remove `wrap`, or use .toml"));
    }
    let dialect = Dialect::Flam3;
    let mut head = head(scene, dialect);
    let palette = palette::write(&mut head, scene, dialect);
    let xforms = system::write(&mut head, scene, dialect)?;
    let mut text = format!("<flame{head}>\n");
    text.extend(xforms.iter().map(|(element, tag)| format!("  <{element}{tag}/>\n")));
    Ok(text + &palette + "</flame>\n")
}

/// One file of several flames.
pub(crate) fn collection(flames: &[String]) -> String {
    format!("<flames>\n{}</flames>\n", flames.concat())
}

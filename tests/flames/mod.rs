//! `.flame` files through the binary, with flam3 as the reference.

mod camera;
mod catalogue;
mod corpus;
mod dialects;
mod export;
mod features;
mod flam3;
mod genomes;
mod motion;
mod reading;
mod samples;
mod singular;
mod tone;
mod variations;
mod walkers;

/// Three maps that make a lopsided picture, so that any mirror or turn shows.
const MAPS: &str = r#"
<xform weight="0.5" color="0" spherical="0.6" linear="0.3" coefs="0.6 -0.2 0.3 0.7 -0.4 -0.3"/>
<xform weight="0.3" color="0.5" julia="0.9" coefs="0.9 0.4 0.1 -0.5 0.6 -0.2"/>
<xform weight="0.2" color="1" swirl="0.7" coefs="0.4 -0.3 0.2 0.5 0.3 0.5"/>"#;

const PALETTE: &str = r#"<color index="0" rgb="255 40 0"/><color index="128" rgb="20 255 90"/><color index="255" rgb="60 80 255"/>"#;

/// A small flame. `attributes` replace the usual ones.
fn flame(attributes: &str, parts: &str) -> String {
    let usual = [("size", "96 64"), ("scale", "28"), ("quality", "60")];
    let kept = usual.iter().filter(|(name, _)| !attributes.contains(&format!("{name}=")));
    let usual: String = kept.map(|(name, value)| format!(" {name}=\"{value}\"")).collect();
    format!("<flame{usual} {attributes}>{parts}\n</flame>\n")
}

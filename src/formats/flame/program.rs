//! Which program saved a flame.

use strum::VariantArray;

use super::tree::Node;
use super::xml::{Element, number};
use crate::formula::variations::Dialect;

/// The attribute by which frond records that a flame was read by other rules than its program's.
const DIALECT: &str = "frond_dialect";

/// A word of each program's `version`, and attributes that only it writes.
const SIGNS: [(Dialect, &str, &[&str]); 3] = [
    (Dialect::Fractorium, "ember", &["sub_batch_size", "rand_range", "overall_curve"]),
    (Dialect::JWildfire, "jwildfire", &["cam_zoom", "filter_kernel", "white_level", "preserve_z"]),
    (Dialect::Apophysis, "apophysis", &["enable_de", "angle"]),
];

/// Apophysis brought these in, and flam3 passes over them.
const CAMERA: [&str; 5] = ["cam_pitch", "cam_yaw", "cam_persp", "cam_perspective", "cam_dof"];

/// A flame of any other program is read as flam3 reads it, unless it has a 3D camera.
pub(super) fn detect(head: &Element) -> Dialect {
    let version = head.peek("version").unwrap_or_default().to_ascii_lowercase();
    let has_word =
        |word: &str| version.split(|letter: char| !letter.is_alphabetic()).any(|part| part == word);
    let recorded = Dialect::VARIANTS.iter().find(|dialect| head.peek(DIALECT) == Some((*dialect).into()));
    let by_version = || SIGNS.iter().find(|(_, word, _)| has_word(word));
    let by_attribute = || {
        let signs = SIGNS.iter().filter(|_| !has_word("flam") && !has_word("frond"));
        signs.into_iter().find(|(.., names)| names.iter().any(|name| head.peek(name).is_some()))
    };
    let has_camera = CAMERA.iter().filter_map(|name| number(head.peek(name)?)).any(|value| value != 0.0);
    let otherwise = if has_camera { Dialect::Apophysis } else { Dialect::Flam3 };
    match recorded {
        Some(dialect) => *dialect,
        None if head.name == "jwf-flame" => Dialect::JWildfire,
        None => by_version().or_else(by_attribute).map_or(otherwise, |(dialect, ..)| *dialect),
    }
}

pub(super) fn is_by_frond(head: &Element) -> bool {
    head.peek("version").is_some_and(|version| version.starts_with("frond"))
}

/// The `version` of a flame that frond writes. Fractorium looks in it for its own name.
pub(super) fn version(dialect: Dialect) -> String {
    let program =
        SIGNS.iter().find(|(known, ..)| *known == dialect).map(|(_, word, _)| format!(" for {word}"));
    format!("frond {}{}", env!("CARGO_PKG_VERSION"), program.unwrap_or_default())
}

/// A flame's text, changed so that it is detected as this dialect.
pub(super) fn recorded(text: &str, dialect: Dialect) -> Option<String> {
    let mut flame = Node::parse(text)?;
    flame.attributes.set(DIALECT, dialect.into());
    Some(flame.to_string())
}

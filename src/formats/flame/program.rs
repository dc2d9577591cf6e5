//! Which program saved a flame.

use super::xml::Element;
use crate::formula::variations::Dialect;

pub(super) fn detect(head: &Element) -> Dialect {
    let version = head.peek("version").unwrap_or_default().to_ascii_lowercase();
    let has = |name| head.peek(name).is_some();
    match () {
        _ if version.contains("ember") => Dialect::Fractorium,
        _ if version.contains("jwildfire") || head.name == "jwf-flame" || has("cam_zoom") => {
            Dialect::JWildfire
        }
        _ if version.contains("apophysis") => Dialect::Apophysis,
        _ if version.starts_with("0.1") && version.contains("(") => Dialect::JWildfire,
        _ => Dialect::Flam3,
    }
}

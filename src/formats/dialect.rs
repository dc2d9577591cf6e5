//! Which language a scene's text is in. No name within it may sway the choice.

use super::{flame, fractint, table, toml};

/// The languages that a scene's text can be in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum SceneDialect {
    Toml,
    Flame,
    Fractint,
    /// Lists in code too.
    Table,
}

/// The lines that are not empty, without what TOML or Fractint would take for a comment.
fn code(text: &str) -> impl Iterator<Item = &str> {
    text.lines()
        .map(|line| line.split([';', '#']).next().unwrap_or_default().trim())
        .filter(|line| !line.is_empty())
}

pub(super) fn scene_dialect(text: &str) -> SceneDialect {
    let is_markup = code(text).next().is_some_and(|first| first.starts_with('<'));
    let is_flame = || text.contains("<xform") || !fractint::has_entry(text);
    if is_markup && flame::has_flame(text) && is_flame() {
        SceneDialect::Flame
    } else if code(text).any(|line| line == "[[map]]") {
        SceneDialect::Toml
    } else if has_pasted_flame(text) && !is_toml(text) && is_flame() {
        SceneDialect::Flame
    } else if fractint::has_entry(text) {
        SceneDialect::Fractint
    } else if is_toml(text) {
        SceneDialect::Toml
    } else if table::is_marked_up(text) {
        SceneDialect::Table
    } else if is_markup {
        SceneDialect::Flame
    } else if has_named_braces(text) {
        SceneDialect::Fractint
    } else {
        SceneDialect::Table
    }
}

/// A flame that was pasted into a message has text before it.
fn has_pasted_flame(text: &str) -> bool {
    let mut lines = text.lines().map(str::trim_start).filter(|line| !line.starts_with([';', '#']));
    let has_maps = text.contains("<xform");
    lines.any(|line| line.starts_with("<flame") || has_maps && flame::has_flame(line))
}

/// The first part of the key that a line assigns to, and the value.
fn assignment(line: &str) -> Option<(&str, &str)> {
    let (key, value) = line.split_once('=')?;
    let key = key.trim().split('.').next()?.trim_matches(['"', '\'']);
    (!key.is_empty() && key != "sep" && !key.contains([' ', '{', ',', '[', '('])).then_some((key, value))
}

fn is_table_header(line: &str) -> bool {
    let name = line.trim_matches(['[', ']', ' ', '"']);
    line.starts_with('[')
        && name.starts_with(char::is_alphabetic)
        && name.chars().all(|c| c.is_alphanumeric() || "._-".contains(c))
}

/// Assignments in code look like TOML, but have no `[header]`, and keys that no scene has.
fn is_toml(text: &str) -> bool {
    let starts_so =
        code(text).next().is_some_and(|first| is_table_header(first) || assignment(first).is_some());
    let has_inline_maps = || {
        let signs: String = code(text).flat_map(str::split_whitespace).collect();
        signs.contains("map=[{") && !signs.contains("\":")
    };
    let is_setting = |(key, _): (&str, &str)| key != "map" && toml::KEYS.contains(&key);
    let has_only_settings = || code(text).all(|line| assignment(line).is_some_and(is_setting));
    // A table's title may be in brackets too.
    let has_headers = code(text).any(is_table_header)
        && (code(text).any(|line| line.contains('=')) || code(text).all(is_table_header));
    starts_so && (has_headers || has_inline_maps() || has_only_settings())
}

/// Entries whose rows have commas, or are broken. Code has signs before or after its braces that they lack.
fn has_named_braces(text: &str) -> bool {
    let signs: String = code(text).flat_map(str::split_whitespace).collect();
    let is_code =
        ["={", "{{", "},", "]{", "[{", "({", "{\"", "{'", "_{"].iter().any(|sign| signs.contains(sign));
    let has_fields = signs
        .split('{')
        .skip(1)
        .any(|body| body.split('}').next().is_some_and(|it| it.matches([':', '=']).count() > 2));
    // A title may have a set of maps, such as `{w1, w2}`.
    signs.split('{').skip(1).any(|body| !body.starts_with(char::is_alphabetic)) && !is_code && !has_fields
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_dialect_is_known() {
        for (text, dialect) in [
            ("# a { brace\nname = \"x\"", SceneDialect::Toml),
            ("map = [\n{ affine = [0.5, 0, 0, 0.5, 0, 0] }]", SceneDialect::Toml),
            ("Try this one:\n<flame name=\"{x}\">", SceneDialect::Flame),
            ("; a = b\nfern {", SceneDialect::Fractint),
            ("r=0.5 {\n.5 0 0 .5 0 0\n}", SceneDialect::Fractint),
            ("fern {\n.5,0,0,.5,0,0\n}", SceneDialect::Fractint),
            ("sep=,\n.5,0,0,.5,0,0", SceneDialect::Table),
            ("map = [[0.5, 0, 0, 0.5, 0, 0]]", SceneDialect::Table),
            ("double m[] = {.5, 0, 0, .5, 0, 0};", SceneDialect::Table),
        ] {
            assert_eq!(scene_dialect(text), dialect, "{text}");
        }
    }
}

//! Tables in HTML and in MediaWiki's markup, as rows of cells.

use super::cells::{DIVIDER, TextLine};
use crate::formats::text;

#[rustfmt::skip]
const ENTITIES: &[(&str, char)] = &[
    ("minus", '-'), ("ndash", '-'), ("mdash", '-'), ("nbsp", ' '), ("thinsp", ' '), ("ensp", ' '), ("emsp", ' '),
    ("amp", '&'), ("lt", '<'), ("gt", '>'), ("quot", '"'), ("apos", '\''), ("theta", 'θ'), ("phi", 'φ'), ("psi", 'ψ'),
    ("pi", 'π'), ("deg", '°'), ("fnof", 'f'), ("radic", '√'), ("frasl", '/'), ("times", '×'), ("middot", '·'),
    ("frac12", '½'), ("frac14", '¼'), ("frac34", '¾'), ("frac13", '⅓'), ("frac23", '⅔'),
];

/// Elements whose content is not shown.
const HIDDEN: [&str; 4] = ["script", "style", "annotation", "title"];

/// Elements that start or end a line, outside a cell.
const BLOCKS: [&str; 12] = ["tr", "table", "caption", "p", "div", "br", "li", "pre", "h1", "h2", "h3", "h4"];

pub(super) fn is_html(text: &str) -> bool {
    text.split('<').skip(1).any(|tag| ["td", "pre"].contains(&element(tag).as_str()))
}

pub(super) fn is_wiki(text: &str) -> bool {
    text.lines().any(|line| line.trim_start().starts_with("{|"))
}

/// The name that a tag starts with, in lower case, and with any `/` before it.
fn element(tag: &str) -> String {
    let is_in_name = |&(at, c): &(usize, char)| c.is_ascii_alphanumeric() || at == 0 && c == '/';
    tag.char_indices().take(16).take_while(is_in_name).map(|(_, c)| c.to_ascii_lowercase()).collect()
}

fn entity(name: &str) -> Option<char> {
    match name.to_ascii_lowercase().as_str() {
        name if let Some(digits) = name.strip_prefix("#x") => {
            char::from_u32(u32::from_str_radix(digits, 16).ok()?)
        }
        name if let Some(digits) = name.strip_prefix('#') => char::from_u32(digits.parse().ok()?),
        name => ENTITIES.iter().find(|(known, _)| *known == name).map(|(_, character)| *character),
    }
}

fn without_entities(html: &str) -> String {
    let mut parts = html.split('&');
    let mut decoded = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        match part.split_once(';').and_then(|(name, rest)| Some((entity(name)?, rest))) {
            Some((character, rest)) => decoded += &format!("{character}{rest}"),
            None => decoded += &format!("&{part}"),
        }
    }
    text::plain(&decoded)
}

/// Each tag, without its brackets, and the text after it. The first tag is empty.
fn tags(html: &str) -> impl Iterator<Item = (&str, &str)> {
    let starts_tag = |rest: &str| rest.starts_with(|c: char| c.is_ascii_alphabetic() || "/!?".contains(c));
    let (mut tag, mut rest) = (Some(""), html);
    std::iter::from_fn(move || {
        let start = rest.match_indices('<').map(|(at, _)| at).find(|at| starts_tag(&rest[at + 1..]));
        let found = (tag.take()?, &rest[..start.unwrap_or(rest.len())]);
        if let Some(inside) = start.map(|start| &rest[start + 1..]) {
            let (next, after) = inside
                .split_once(if inside.starts_with("!--") { "-->" } else { ">" })
                .unwrap_or((inside, ""));
            (tag, rest) = (Some(next), after);
        }
        Some(found)
    })
}

/// The text after a tag, as it is shown.
fn shown(element: &str, content: &str) -> String {
    let content = without_entities(content);
    match element {
        _ if HIDDEN.contains(&element) => String::new(),
        "sup" if content == "o" => "°".into(),
        // A footnote's mark is dropped, and an exponent kept.
        "sup" if text::number(&content).is_none() => String::new(),
        "sup" => format!("^{content}"),
        _ => content,
    }
}

/// A line of some other markup, without its tags and entities.
pub(super) fn inline(line: &str) -> String {
    tags(line).map(|(tag, content)| shown(&element(tag), content)).collect()
}

fn column_span(tag: &str) -> usize {
    let tag = tag.to_ascii_lowercase();
    let value = tag.split_once("colspan=").map_or("", |(_, value)| value.trim_start_matches(['"', '\'']));
    value
        .split(|c: char| !c.is_ascii_digit())
        .next()
        .and_then(|digits| digits.parse().ok())
        .unwrap_or(1)
        .clamp(1, 64)
}

pub(super) fn html_lines(html: &str) -> Vec<TextLine> {
    let (mut lines, mut open) = (Vec::new(), TextLine { number: 1, text: String::new() });
    // How many columns the last cell of this row spans.
    let (mut number, mut span) = (1, 0);
    let (mut is_preformatted, mut is_raised) = (false, false);
    let mut start_line = |open: &mut TextLine, number| {
        lines.push(std::mem::replace(open, TextLine { number, text: String::new() }));
    };
    for (tag, content) in tags(html) {
        let element = element(tag);
        number += tag.matches('\n').count();
        is_raised = element == "sup" || is_raised && !["/sup", "td", "th", "tr"].contains(&element.as_str());
        match element.trim_start_matches('/') {
            "td" | "th" if !element.starts_with('/') => {
                open.text.extend(std::iter::repeat_n(DIVIDER, span));
                span = column_span(tag);
            }
            name @ ("tr" | "table" | "pre") => {
                (span, is_preformatted) = (0, name == "pre" && element == name);
                start_line(&mut open, number);
            }
            name if BLOCKS.contains(&name) && span == 0 => start_line(&mut open, number),
            name if BLOCKS.contains(&name) => open.text.push(' '),
            _ => {}
        }
        for (offset, part) in content.split('\n').enumerate() {
            number += usize::from(offset > 0);
            match offset {
                0 => {}
                _ if is_preformatted => start_line(&mut open, number),
                _ => open.text.push(' '),
            }
            // Markup within a superscript is a link to a footnote.
            if !is_raised || element == "sup" {
                open.text += &shown(&element, part);
            }
        }
    }
    start_line(&mut open, number);
    lines
}

pub(super) fn wiki_lines(wiki: &str) -> Vec<TextLine> {
    let (mut lines, mut is_in_row) = (Vec::<TextLine>::new(), false);
    for (number, line) in (1..).zip(wiki.lines().map(str::trim)) {
        let is_frame = ["{|", "|}", "|-"].iter().any(|mark| line.starts_with(mark));
        let cells = line.strip_prefix(['|', '!']).filter(|_| !is_frame && !line.starts_with("|+"));
        // A cell's style, or a template's name, comes before a single `|`.
        let content = |cell: &str| {
            inline(cell.rsplit('|').next().unwrap_or(cell).trim_end_matches("}}")).replace("''", "")
        };
        let row = cells.map(|cells| {
            let cells: Vec<String> = cells
                .split("||")
                .flat_map(|cell| cell.split("!!"))
                .map(|cell| content(cell.trim()))
                .collect();
            cells.join(&DIVIDER.to_string())
        });
        match (&row, lines.last_mut()) {
            (Some(row), Some(open)) if is_in_row => open.text += &format!("{DIVIDER}{row}"),
            (Some(row), _) => lines.push(TextLine { number, text: row.clone() }),
            (None, _) if is_frame || line.is_empty() => {}
            (None, _) => lines.push(TextLine { number, text: content(line) }),
        }
        is_in_row = row.is_some() || is_in_row && line.is_empty();
    }
    lines
}

//! Where each flame of a file begins and ends. This comes before any XML is parsed, so that a fault in one
//! flame cannot reach into the next.

const ELEMENTS: [&str; 2] = ["flame", "jwf-flame"];

/// Spans in which tags mean nothing.
const OPAQUE: [(&str, &str); 2] = [("<!--", "-->"), ("<![CDATA[", "]]>")];

pub(super) fn is_flame(name: &str) -> bool {
    ELEMENTS.iter().any(|element| name.eq_ignore_ascii_case(element))
}

/// Whether `text` starts with `opening` and then the name of a flame's element.
fn starts_with_tag(text: &str, opening: &str) -> bool {
    text.strip_prefix(opening).is_some_and(|rest| {
        is_flame(rest.split(|c: char| !c.is_alphanumeric() && !"-_:.".contains(c)).next().unwrap_or_default())
    })
}

fn has_tag(text: &str, opening: &str) -> bool {
    text.match_indices(opening).any(|(at, _)| starts_with_tag(&text[at..], opening))
}

/// Whether a flame begins anywhere in `text`.
pub(crate) fn has_flame(text: &str) -> bool {
    has_tag(text, "<")
}

/// The length of the comment or CDATA section that `text` starts with, if it is closed. Past a flame's tag,
/// the end of a later comment does not close it.
fn opaque_length(text: &str) -> Option<usize> {
    let (opening, closing) = OPAQUE.into_iter().find(|(opening, _)| text.starts_with(opening))?;
    let mut length = 0;
    // One opening too many within a flame is passed over, as XML would.
    for part in text[opening.len()..].split(opening).take(2) {
        length += opening.len();
        match part.find(closing) {
            Some(end) => return Some(length + end + closing.len()),
            None if has_flame(part) || has_tag(part, "</") => break,
            None => length += part.len(),
        }
    }
    None
}

/// The length of the start tag that `text` starts with, if it is well-formed.
fn tag_length(text: &str) -> Option<usize> {
    let is_in_name = |c: char| !c.is_whitespace() && !"<>/=\"'".contains(c);
    let mut rest = text[1..].trim_start_matches(is_in_name);
    loop {
        if let Some(after) = rest.trim_start().trim_start_matches('/').strip_prefix('>') {
            return Some(text.len() - after.len());
        }
        let key = rest.strip_prefix(char::is_whitespace)?.trim_start();
        let quoted = key.trim_start_matches(is_in_name).trim_start().strip_prefix('=')?.trim_start();
        let quote = quoted.chars().next().filter(|quote| "\"'".contains(*quote))?;
        let (value, after) = quoted[1..].split_once(quote)?;
        // Such a value has lost its closing quote, and ends at the opening one of a later attribute.
        if value.trim_end().ends_with('=') && has_flame(value) {
            return None;
        }
        rest = after;
    }
}

/// A part of a file.
pub(super) struct Span<'a> {
    /// Of its start, from 1.
    pub line: usize,
    pub text: &'a str,
    /// Otherwise it is a flame's maps, which no `<flame` comes before.
    pub has_start: bool,
}

/// Each flame, up to its `</flame>`, or failing that the next flame or the end of the file.
pub(super) fn flames(text: &str) -> impl Iterator<Item = Span<'_>> {
    let (mut rest, mut line) = (text, 1);
    std::iter::from_fn(move || {
        while !rest.is_empty() {
            let has_start = starts_with_tag(rest, "<");
            let (length, has_maps) = measure(rest);
            let span = Span { line, text: &rest[..length], has_start };
            line += span.text.matches('\n').count();
            rest = &rest[length..];
            if has_start || has_maps {
                return Some(span);
            }
        }
        None
    })
}

/// The length of the flame, or of the text between flames, that `text` starts with, and whether it has maps.
fn measure(text: &str) -> (usize, bool) {
    let (mut at, mut has_maps) = (0, false);
    while let Some(offset) = text[at..].find('<') {
        at += offset;
        let rest = &text[at..];
        if at > 0 && starts_with_tag(rest, "<") {
            return (at, has_maps);
        } else if starts_with_tag(rest, "</") {
            let end = rest[1..].find(['<', '>']).map_or(rest.len(), |end| end + 1);
            return (at + end + usize::from(rest[end..].starts_with('>')), has_maps);
        }
        has_maps |= rest.starts_with("<xform ");
        at += opaque_length(rest).or_else(|| tag_length(rest)).unwrap_or(1);
    }
    (text.len(), has_maps)
}

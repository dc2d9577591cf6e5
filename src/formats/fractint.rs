//! Fractint's `.ifs` files: named entries in braces, with comments after `;`.

use super::entry::{MAX_ENTRIES, SceneEntry};
use super::rows::{self, NumberRow};
use super::{name, text};
use crate::base::error::{Error, Result, invalid};
use crate::scene::Scene;

/// Starts each comment that holds a piece of a name which is not one word.
const EXACT_NAME: &str = "frond:name";

/// Fractint reads 200 bytes of a line. These are the most bytes of a name, and characters of such a piece.
const WORD_BYTES: usize = 128;
const PIECE_CHARACTERS: usize = 40;

/// An entry whose closing brace has not come yet.
struct UnclosedEntry {
    name: String,
    exact_name: Option<String>,
    is_3d: bool,
    line: usize,
    /// Of its rows so far.
    bytes: usize,
    rows: Result<Vec<NumberRow>>,
}

impl UnclosedEntry {
    fn new(heading: &str, line: usize) -> Self {
        let heading = heading.trim();
        let mark = heading.to_ascii_lowercase().rfind("(3d)");
        let name = heading[..mark.unwrap_or(heading.len())].trim().to_owned();
        Self { name, exact_name: None, is_3d: mark.is_some(), line, bytes: 0, rows: Ok(Vec::new()) }
    }

    fn add(&mut self, line: usize, row: &str) {
        if let Ok(rows) = &mut self.rows {
            self.bytes += row.len();
            let fits = text::check_length("the entry", self.bytes, rows::MAX_MEBIBYTES);
            match fits.and_then(|()| NumberRow::parse(line, words(row).iter().map(String::as_str))) {
                Ok(row) => rows.extend(Some(row).filter(|row| !row.numbers.is_empty())),
                Err(error) => self.rows = Err(error),
            }
        }
    }

    fn close(self) -> SceneEntry {
        let rows = self.rows.and_then(|rows| match rows.first() {
            // Some programs save 3D entries through a 2D reader, which cuts every row short.
            Some(first) if self.is_3d && rows.iter().all(|row| row.numbers.len() == 7) => Err(invalid!(
                "line {}: the entry is marked (3D), but its rows have 7 numbers where a 3D map takes 13; \
                 restore the missing numbers, or remove \"(3D)\" if the maps are flat",
                first.line
            )),
            _ => Ok(rows),
        });
        let is_unmarked_3d = rows.as_ref().is_ok_and(|rows| rows.iter().all(|row| row.numbers.len() == 13));
        let name = name::read(&self.name, self.exact_name.as_deref(), one_word);
        rows::entry(name, rows, if self.is_3d || is_unmarked_3d { 12 } else { 6 })
    }

    fn fail(self, error: Error) -> SceneEntry {
        Self { rows: Err(error), ..self }.close()
    }

    fn abandon(self) -> SceneEntry {
        let line = self.line;
        self.fail(invalid!("the `{{` on line {line} is never closed; add a `}}` after the last map"))
    }
}

fn words(row: &str) -> Vec<String> {
    rows::words(&text::plain(row))
}

/// Whether `text` starts with three numbers that spaces divide, as no list in code does.
fn is_row(text: &str) -> bool {
    let is_number =
        |word: &&str| text::number(&word.replacen(',', ".", usize::from(!word.ends_with(',')))).is_some();
    text.split_whitespace().take(3).filter(is_number).count() == 3
}

/// A line's code and its comment.
fn divide(line: &str) -> (&str, &str) {
    line.split_once(';').unwrap_or((line, ""))
}

fn piece_of_name(comment: &str) -> Option<&str> {
    comment.trim().strip_prefix(EXACT_NAME)?.trim_start().strip_prefix('"')?.strip_suffix('"')
}

/// Whether some `{` is followed by a row of numbers, which shows that the text is in this format.
pub(super) fn has_entry(text: &str) -> bool {
    let is_remark = |heading: &str| heading.trim().strip_prefix("# ").is_some_and(|rest| rest != "(3D)");
    let mut is_after_brace = false;
    text.lines().map(divide).any(|(code, comment)| {
        let body = match code.split_once('{') {
            Some((heading, _)) if is_remark(heading) || heading.contains('"') => {
                return false;
            }
            Some((_, body)) => {
                is_after_brace = true;
                body
            }
            None => code,
        };
        let is_found = is_after_brace && (is_row(body) || piece_of_name(comment).is_some());
        is_after_brace &= body.trim().is_empty();
        is_found
    })
}

/// Whether a file that starts with `head` has an entry's name on its first line.
pub(super) fn starts_with_entry(head: &[u8]) -> bool {
    let first_line = head.split(|&byte| byte == b'\n').next().unwrap_or_default();
    first_line.contains(&b'{') && !head.contains(&0) && has_entry(&text::decode(head))
}

/// Text outside the braces is passed over, as Fractint does, unless it is rows that have lost their `{`.
pub(crate) fn read(text: &str) -> Result<Vec<SceneEntry>> {
    let (mut entries, mut open) = (Vec::new(), None::<UnclosedEntry>);
    // The last text that was no row, for a name that stands on the line before its brace.
    let mut heading = "";
    let mut first_stray_row = None;
    for (line, (code, comment)) in (1..).zip(text.lines().map(divide)) {
        for part in code.split_inclusive(['{', '}']) {
            let before = part.trim_end_matches(['{', '}']).trim();
            if part.ends_with('{') {
                let name = match before {
                    "" => heading,
                    // Where a `}` is missing, the next name follows the last number.
                    _ if open.is_some() && is_row(before) => {
                        before.split_whitespace().next_back().unwrap_or(before)
                    }
                    _ => before,
                };
                entries.extend(open.replace(UnclosedEntry::new(name, line)).map(UnclosedEntry::abandon));
                (heading, first_stray_row) = ("", None);
            } else {
                match &mut open {
                    Some(entry) => entry.add(line, before),
                    None if is_row(before) => first_stray_row = first_stray_row.or(Some(line)),
                    None => {}
                }
                if !before.is_empty() && !is_row(before) {
                    heading = before;
                }
                if part.ends_with('}') {
                    let unopened = first_stray_row.take().map(|line| {
                        UnclosedEntry::new(heading, line).fail(invalid!(
                            "line {line}: no `{{` comes before these maps; add one after the name"
                        ))
                    });
                    entries.extend(open.take().map(UnclosedEntry::close).or(unopened));
                    heading = "";
                }
            }
            if entries.len() > MAX_ENTRIES {
                return Err(Error::Limit(format!("more entries than the limit of {MAX_ENTRIES}")));
            }
        }
        if let (Some(entry), Some(piece)) = (&mut open, piece_of_name(comment)) {
            entry.exact_name.get_or_insert_default().push_str(piece);
        }
    }
    entries.extend(open.map(UnclosedEntry::abandon));
    // Fractint's files keep notes in entries named `comment`.
    entries.retain(|entry| !(entry.name.eq_ignore_ascii_case("comment") && entry.scene.is_err()));
    Ok(entries)
}

/// A name as Fractint can hold it: one word, without what has a meaning there or would suggest XML.
pub(super) fn one_word(name: &str) -> String {
    let is_unfit = |c: char| c.is_whitespace() || name::is_unprintable(c) || "{}();<\"".contains(c);
    name[..name.floor_char_boundary(WORD_BYTES)].chars().map(|c| if is_unfit(c) { '_' } else { c }).collect()
}

/// One entry.
pub(crate) fn write(scene: &Scene) -> Result<String> {
    let (word, exact) = name::write(scene.name(), one_word);
    let mark = if scene.dimensions() == 3 { " (3D)" } else { "" };
    let mut entry = format!("{word}{mark} {{\n");
    if let Some(exact) = exact {
        let characters: Vec<char> = exact.chars().collect();
        for piece in characters.chunks(PIECE_CHARACTERS).chain(exact.is_empty().then_some(&[][..])) {
            entry += &format!("  ; {EXACT_NAME} \"{}\"\n", String::from_iter(piece));
        }
    }
    Ok(entry + &rows::aligned(&rows::of_scene(scene)?, "  ") + "}\n")
}

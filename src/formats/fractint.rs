//! Fractint's `.ifs` files: named entries in braces, with comments after `;`.

use super::entry::{MAX_ENTRIES, SceneEntry};
use super::rows::{self, NumberRow};
use crate::base::error::{Error, Result, invalid};
use crate::scene::Scene;

/// An entry whose closing brace has not come yet.
struct UnclosedEntry {
    name: String,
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
        Self { name, is_3d: mark.is_some(), line, bytes: 0, rows: Ok(Vec::new()) }
    }

    fn add(&mut self, line: usize, text: &str) {
        if let Ok(rows) = &mut self.rows {
            self.bytes += text.len();
            let fits = super::text::check_length("the entry", self.bytes, rows::MAX_MEBIBYTES);
            match fits.and_then(|()| NumberRow::parse(line, rows::words(text).iter().map(String::as_str))) {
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
        rows::entry(&self.name, rows, if self.is_3d || is_unmarked_3d { 12 } else { 6 })
    }

    fn abandon(mut self) -> SceneEntry {
        self.rows =
            Err(invalid!("the `{{` on line {} is never closed; add a `}}` after the last map", self.line));
        self.close()
    }
}

/// Text outside the braces is passed over, as Fractint does.
pub(crate) fn read(text: &str) -> Result<Vec<SceneEntry>> {
    let (mut entries, mut open) = (Vec::new(), None::<UnclosedEntry>);
    // The last text outside braces, for a name that stands on the line before its brace.
    let mut heading = "";
    let text = super::text::plain(text);
    for (line, content) in (1..).zip(text.lines()) {
        let code = content.split(';').next().unwrap_or_default();
        for part in code.split_inclusive(['{', '}']) {
            let before = part.trim_end_matches(['{', '}']);
            if part.ends_with('{') {
                entries.extend(open.take().map(UnclosedEntry::abandon));
                open =
                    Some(UnclosedEntry::new(if before.trim().is_empty() { heading } else { before }, line));
                heading = "";
            } else if let Some(entry) = &mut open {
                entry.add(line, before);
                entries.extend(open.take_if(|_| part.ends_with('}')).map(UnclosedEntry::close));
            } else if !before.trim().is_empty() {
                heading = before;
            }
            if entries.len() > MAX_ENTRIES {
                return Err(Error::Limit(format!("more entries than the limit of {MAX_ENTRIES}")));
            }
        }
    }
    entries.extend(open.map(UnclosedEntry::abandon));
    // Fractint's files keep notes in entries named `comment`.
    entries.retain(|entry| !(entry.name.eq_ignore_ascii_case("comment") && entry.scene.is_err()));
    Ok(entries)
}

/// One entry.
pub(crate) fn write(scene: &Scene) -> Result<String> {
    // A name is one word, and cannot hold what has a meaning in this format.
    let safe = |c: char| if c.is_whitespace() || c.is_control() || "{}();".contains(c) { '_' } else { c };
    let name: String = scene.name().unwrap_or("unnamed").chars().map(safe).collect();
    let mark = if scene.dimensions() == 3 { " (3D)" } else { "" };
    Ok(format!("{name}{mark} {{\n{}}}\n", rows::aligned(&rows::of_scene(scene)?, "  ")))
}

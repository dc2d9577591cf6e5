//! Tables of maps, as books, web pages, spreadsheets and programs print them.
//!
//! ```text
//! text ──latex | web──> lines ──cells──┐
//!   └────latex─────────> code ─────────┴──> cells ──layout──> a map a row ──maps──> coefficients
//! ```
//!
//! `layout` asks `row` and `header` what each line is, `heading` and `meaning` what a header says, and
//! `unheaded` for the rules where there is none. `systems` makes entries of the maps.

mod cells;
mod code;
mod conventions;
mod header;
mod heading;
mod latex;
mod layout;
mod maps;
mod meaning;
mod row;
mod systems;
mod unheaded;
mod value;
mod web;

use self::cells::Line;
use self::code::Code;
use self::layout::Table;
use super::entry::SceneEntry;
use super::{rows, text};
use crate::base::error::{Result, invalid};
use crate::base::memory;
use crate::scene::Scene;

const COLUMNS: [&str; 7] = ["a", "b", "c", "d", "e", "f", "p"];

/// The most memory that a byte of text takes as cells.
const MEMORY_A_BYTE: u64 = 256;

/// Whether the text is LaTeX, HTML or a wiki's table, whose braces and tags mean no other format.
pub(super) fn is_marked_up(text: &str) -> bool {
    latex::is_present(text) || web::is_html(text) || web::is_wiki(text) || text.contains("\\frac")
}

/// The cells of a table, or the lists of code.
enum Content {
    Cells(Vec<Line>),
    Code(Code),
}

fn content(text: &str) -> Content {
    let lines = if web::is_wiki(text) {
        web::wiki_lines(text)
    } else if web::is_html(text) {
        web::html_lines(text)
    } else if latex::is_present(text) {
        let document = latex::Document::new(text);
        match document.code().and_then(|code| Code::parse(&code)) {
            Some(code) => return Content::Code(code),
            None => document.lines(),
        }
    } else if let Some(code) = Code::parse(text) {
        return Content::Code(code);
    } else {
        cells::plain_lines(text)
    };
    Content::Cells(cells::read(&lines))
}

/// At least one entry.
pub(crate) fn read(text: &str) -> Result<Vec<SceneEntry>> {
    text::check_length("the table", text.len(), rows::MAX_MEBIBYTES)?;
    memory::check(text.len() as u64 * MEMORY_A_BYTE, "the table")?;
    let mut warnings = Vec::new();
    let entries = match content(&text::plain(text)) {
        Content::Cells(lines) => entries(&lines, warnings)?,
        Content::Code(code) => match &code.listings(&mut warnings)?[..] {
            [only] => entries(&only.lines, warnings)?,
            several => {
                let entry = |listing: &code::Listing| {
                    let read = entries(&listing.lines, warnings.clone()).map(|mut entries| entries.pop());
                    let (scene, warnings) = match read {
                        Ok(entry) => entry.map(|entry| (entry.scene, entry.warnings))?,
                        Err(error) => (Err(error), Vec::new()),
                    };
                    Some(SceneEntry::named(
                        Some(listing.name.clone()).filter(|name| !name.is_empty()),
                        scene,
                        warnings,
                    ))
                };
                several.iter().filter_map(entry).collect()
            }
        },
    };
    if entries.is_empty() {
        return Err(invalid!(
            "found no maps; expected a TOML scene, a Fractint .ifs file, or rows of numbers a b c d e f [p]"
        ));
    }
    Ok(entries)
}

fn entries(lines: &[Line], mut warnings: Vec<String>) -> Result<Vec<SceneEntry>> {
    let letters = conventions::letters(lines);
    let layout = layout::arrange(lines, letters, &mut warnings)?;
    let (units, mut maps) = (conventions::angle_units(&layout.texts), Vec::new());
    for table in layout.tables {
        maps.extend(match table {
            Table::Headed(header, rows) => maps::read(&header, &rows, letters, &units, &mut warnings)?,
            Table::Unheaded(rows) => rows,
        });
    }
    if let Some(weights) = layout.weights {
        systems::add_weights(&mut maps, &weights)?;
    }
    Ok(systems::entries(&maps, &layout.texts, &warnings))
}

pub(crate) fn write_text(scene: &Scene) -> Result<String> {
    Ok(rows::aligned(&rows::of_scene(scene)?, ""))
}

pub(crate) fn write_csv(scene: &Scene) -> Result<String> {
    let header = (scene.dimensions() == 2).then(|| COLUMNS.map(str::to_owned).to_vec());
    Ok(header.into_iter().chain(rows::of_scene(scene)?).map(|row| row.join(",") + "\n").collect())
}

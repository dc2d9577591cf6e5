//! Clouds of points as columns of text: XYZ and its kin, and Leica's PTS. They are only read.
//!
//! No standard says what follows x, y and z. A line of names decides if there is one, and otherwise the values do.

use std::io::Read;

use super::lines::{LineReader, number};
use super::{PathResolver, check_count, checked, rescale_colors};
use crate::base::error::{Result, invalid};
use crate::base::memory;
use crate::base::progress::Progress;
use crate::formats::output::extension;
use crate::geometry::{Point, length};
use crate::mesh::{Arity, Attribute, AttributeKind, Mesh, NumberType};

/// The most lines of text before the first point.
const MAX_PREAMBLE: usize = 100;

/// The numbers of a file, row after row.
#[derive(Default)]
struct Table {
    values: Vec<f64>,
    width: usize,
    /// One for each column, or none.
    names: Vec<String>,
    /// The sum of the lines of one number, by which PTS says how many points follow.
    promised: Option<f64>,
}

/// Which columns hold what.
struct Columns {
    position: [usize; 3],
    color: Option<[usize; 3]>,
    alpha: Option<usize>,
    normal: Option<[usize; 3]>,
}

pub(super) fn read(input: impl Read, resolver: PathResolver, progress: Progress) -> Result<Mesh> {
    let mut lines = LineReader::new(input);
    let table = Table::read(&mut lines).map_err(|error| lines.locate(error))?;
    if table.values.is_empty() {
        return Ok(Mesh::default());
    }
    let (file, count) = (resolver.of.display(), table.rows().len());
    if let Some(promised) = table.promised.filter(|&promised| promised != count as f64) {
        progress.warn(&format!(
            "{file} says that it has {promised} points, and has {count}; it may be cut short"
        ));
    }
    let columns = table.named_columns().unwrap_or_else(|| {
        let columns = table.guessed_columns(extension(resolver.of) != "xyzrgb");
        for (what, found) in [("colours", columns.color), ("normals", columns.normal)] {
            if let Some([first, _, last]) = found {
                progress.note(&format!("{file}: columns {} to {} are taken for {what}", first + 1, last + 1));
            }
        }
        columns
    });
    memory::check(2 * size_of_val(&table.values[..]) as u64, "the points")?;
    table.mesh(&columns)
}

/// A comma parts numbers unless semicolons or spaces do, and it is then a decimal mark.
fn fields(line: &str) -> impl Iterator<Item = &str> {
    let are_spaced = || line.split_whitespace().count() >= 3 && !line.contains(", ") && !line.contains(",\t");
    let separator =
        [';', ','].into_iter().find(|&mark| line.contains(mark) && (mark == ';' || !are_spaced()));
    let line = line.trim_end_matches([';', ',']);
    let parts =
        line.split(move |symbol: char| separator.map_or(symbol.is_whitespace(), |mark| symbol == mark));
    parts
        .filter(move |field| separator.is_some() || !field.is_empty())
        .map(|field| field.trim().trim_matches('"'))
}

impl Table {
    fn read(lines: &mut LineReader<impl Read>) -> Result<Self> {
        let (mut table, mut row, mut preamble) = (Self::default(), Vec::new(), 0);
        while let Some(line) = lines.line()? {
            let uncommented = line.trim_start_matches(['#', '/', '%']).trim_start();
            let is_comment = uncommented.len() < line.len() || line.is_empty();
            let is_text = || fields(line).next().is_none_or(|first| number(first).is_err());
            if table.width == 0 && (is_comment || preamble < MAX_PREAMBLE && is_text()) {
                preamble += usize::from(!is_comment);
                table.take_heading(uncommented)?;
            } else if !is_comment {
                row.clear();
                for field in fields(line).take_while(|field| !field.starts_with('#')) {
                    // Scanners leave NaN where they found no normal.
                    let is_nan = field.trim_start_matches('-').eq_ignore_ascii_case("nan");
                    row.push(if is_nan { f64::NAN } else { number(field)? });
                }
                table.push(&row)?;
            }
        }
        table.names.truncate(if table.names.len() == table.width { table.width } else { 0 });
        Ok(table)
    }

    /// Takes a line of text before the first point.
    fn take_heading(&mut self, line: &str) -> Result<()> {
        let is_atom = fields(line).map(|field| number(field).is_ok()).take(4).eq([false, true, true, true]);
        if is_atom && self.promised.is_some() {
            return Err(invalid!(
                "this is the XYZ file of a molecule, and frond reads points; take out its column of elements"
            ));
        } else if fields(line).any(|name| name.eq_ignore_ascii_case("x")) {
            self.names = fields(line).map(str::to_owned).collect();
        }
        Ok(())
    }

    fn push(&mut self, row: &[f64]) -> Result<()> {
        match *row {
            [count] if self.width == 0 || self.promised.is_some() => {
                *self.promised.get_or_insert(0.0) += count
            }
            _ if row.len() < 3 || self.width != 0 && row.len() != self.width => {
                return Err(invalid!(
                    "a point has {} of {} numbers; the file may be cut short",
                    row.len(),
                    self.width.max(3)
                ));
            }
            _ => {
                if self.values.len() + row.len() > self.values.capacity() {
                    memory::check(2 * size_of_val(&self.values[..]) as u64, "the points")?;
                }
                self.width = row.len();
                self.values.extend(row);
                check_count(self.rows().len(), "points")?;
            }
        }
        Ok(())
    }

    fn rows(&self) -> std::slice::ChunksExact<'_, f64> {
        self.values.chunks_exact(self.width)
    }

    fn named_columns(&self) -> Option<Columns> {
        let column = |known: &str| {
            let letters =
                |name: &String| name.replace(|symbol: char| !symbol.is_alphanumeric(), "").to_lowercase();
            self.names.iter().position(|name| known.split(' ').any(|spelling| spelling == letters(name)))
        };
        let triple = |[a, b, c]: [&str; 3]| Some([column(a)?, column(b)?, column(c)?]);
        let color = triple(["r red rf", "g green gf", "b blue bf"]);
        Some(Columns {
            position: triple(["x", "y", "z"])?,
            color,
            alpha: color.and(column("a alpha af")),
            normal: triple(["nx normalx", "ny normaly", "nz normalz"]),
        })
    }

    /// Normals have length 1, or are missing. Colours are whole numbers to 255, or fractions to 1.
    fn guessed_columns(&self, may_have_normals: bool) -> Columns {
        let triples = || (3..self.width - 2).map(|first| [first, first + 1, first + 2]);
        let values = |triple: [usize; 3]| self.rows().map(move |row| triple.map(|column| row[column]));
        let is_unit = |vector: Point<3>| (length(vector) - 1.0).abs() < 0.01;
        let normal = triples().filter(|_| may_have_normals).find(|&triple| {
            values(triple).any(is_unit)
                && values(triple).all(|vector| is_unit(vector) || !length(vector).is_normal())
        });
        let is_color = |&triple: &[usize; 3]| {
            let all = |is_level: fn(f64) -> bool| values(triple).flatten().all(is_level);
            normal.is_none_or(|normal| !triple.iter().any(|column| normal.contains(column)))
                && (all(|level| level.fract() == 0.0 && (0.0..=255.0).contains(&level))
                    || all(|level| (0.0..=1.0).contains(&level)))
        };
        // PTS has an intensity before the colour, and other programs put what else they have after it.
        let color =
            if self.promised.is_some() { triples().rfind(is_color) } else { triples().find(is_color) };
        let is_opaque = |&column: &usize| column < self.width && self.rows().all(|row| row[column] == 255.0);
        Columns {
            position: [0, 1, 2],
            color,
            alpha: color.map(|color| color[2] + 1).filter(is_opaque),
            normal,
        }
    }

    fn mesh(&self, &Columns { position, color, alpha, normal }: &Columns) -> Result<Mesh> {
        let mut mesh = Mesh::default();
        for (number, row) in (1..).zip(self.rows()) {
            let known = |column: usize| if row[column].is_nan() { 0.0 } else { row[column] as f32 };
            let place = checked(position.map(|column| row[column]));
            mesh.positions.push(place.map_err(|error| error.within(format_args!("point {number}")))?);
            mesh.normals.extend(normal.map(|columns| columns.map(known)));
            mesh.vertex_colors
                .extend(color.map(|[r, g, b]| [known(r), known(g), known(b), alpha.map_or(1.0, known)]));
        }
        rescale_colors(&mut mesh.vertex_colors);
        let used: Vec<usize> =
            [Some(position), color, normal].into_iter().flatten().flatten().chain(alpha).collect();
        for column in (0..self.width).filter(|column| !used.contains(column)) {
            let name = match self.names.get(column).filter(|name| !name.is_empty()) {
                Some(name) => name.replace(char::is_whitespace, "_"),
                None if column == 3 && self.promised.is_some() => "intensity".to_owned(),
                None => format!("column_{}", column + 1),
            };
            // f32 holds seven digits, and glTF takes no f64.
            let is_short = |value: f64| value.is_nan() || (value as f32).to_string().parse() == Ok(value);
            let number_type =
                if self.rows().all(|row| is_short(row[column])) { NumberType::F32 } else { NumberType::F64 };
            let mut attribute = Attribute::new(&name, AttributeKind::Custom, number_type, Arity::Fixed(1));
            self.rows().for_each(|row| attribute.push([row[column]]));
            mesh.vertex_attributes.push(attribute);
        }
        Ok(mesh)
    }
}

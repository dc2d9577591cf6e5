//! LaTeX, with its markup taken off: tables become rows of cells, and matrices lists as in code.

use super::cells::{DIVIDER, TextLine};
use super::value::MAX_NESTING;

/// Stands before each matrix, where a factor needs no sign.
pub(super) const INVISIBLE_TIMES: char = '\u{2062}';

/// Stands for `\\`.
const ROW_END: char = '\u{1e}';

/// Commands whose arguments are no text, with how many they have.
#[rustfmt::skip]
const SILENT: &[(&str, usize)] = &[
    ("phantom", 1), ("hphantom", 1), ("vphantom", 1), ("label", 1), ("ref", 1), ("cite", 1), ("tag", 1), ("cline", 1),
    ("cmidrule", 1), ("hspace", 1), ("vspace", 1), ("rule", 2), ("rowcolor", 1), ("cellcolor", 1), ("color", 1),
    ("textcolor", 1), ("multirow", 2), ("usepackage", 1), ("documentclass", 1), ("renewcommand", 2), ("setlength", 2),
    ("newcommand", 2), ("noalign", 1), ("specialrule", 3), ("footnote", 1), ("resizebox", 2), ("sisetup", 1),
    ("toprule", 0), ("midrule", 0), ("bottomrule", 0), ("addlinespace", 0),
];

/// Commands that only set a type or a space. Any other stays as a word, so no cell loses a part unseen.
#[rustfmt::skip]
const STYLES: &[&str] = &[
    "hline", "centering", "left", "right", "big", "Big", "bigl", "bigr", "Bigl", "Bigr", "bf", "it", "rm", "tt", "em",
    "bfseries", "itshape", "small", "footnotesize", "scriptsize", "displaystyle", "boldsymbol", "bm", "vec", "emph",
    "mbox", "num", "tablenum", "si", "ensuremath", "hfill", "nonumber", "notag", "endhead", "endfirsthead", "noindent",
    "operatorname", "strut", "underline",
];

/// Whether the text has an environment, or rows of a table without theirs.
pub(super) fn is_present(text: &str) -> bool {
    let is_row = |line: &str| line.contains('&') && (line.contains("\\\\") || line.contains("\\cr"));
    text.contains("\\begin{") || text.contains("\\pmatrix") || text.lines().any(is_row)
}

/// A line of some other markup, without its formulas' markup.
pub(super) fn inline(line: &str) -> String {
    Reader { rest: line, depth: 0, has_comments: false }
        .until(None)
        .replace(DIVIDER, "&")
        .replace(ROW_END, " ")
}

/// A document without its markup. Each line break is where it was.
pub(super) struct Document(String);

impl Document {
    pub fn new(text: &str) -> Self {
        Self(Reader { rest: text, depth: 0, has_comments: true }.until(None))
    }

    /// As code, if there are matrices.
    pub fn code(&self) -> Option<String> {
        // Equations are lined up by an `&` before their `=`.
        let unaligned = || self.0.replace(&format!("{DIVIDER} ="), "=").replace(&format!("{DIVIDER}="), "=");
        self.0.contains(INVISIBLE_TIMES).then(|| unaligned().replace([DIVIDER, ROW_END], ","))
    }

    /// A row may go on over several lines. Text outside the rows is taken line by line.
    pub fn lines(&self) -> Vec<TextLine> {
        let (mut lines, mut number) = (Vec::<TextLine>::new(), 1);
        for row in self.0.split(ROW_END) {
            let start = lines.len();
            for (offset, part) in row.split('\n').enumerate() {
                number += usize::from(offset > 0);
                let (part, open) = (part.trim(), lines[start..].last_mut());
                match open.filter(|open| open.text.ends_with(DIVIDER) || part.starts_with(DIVIDER)) {
                    Some(open) => open.text += part,
                    None if part.is_empty() => {}
                    None => lines.push(TextLine { number, text: part.into() }),
                }
            }
        }
        lines
    }
}

struct Reader<'a> {
    rest: &'a str,
    depth: usize,
    has_comments: bool,
}

impl<'a> Reader<'a> {
    fn next(&mut self) -> Option<char> {
        let first = self.rest.chars().next()?;
        self.rest = &self.rest[first.len_utf8()..];
        Some(first)
    }

    /// The text up to `end`, which is taken too.
    fn until(&mut self, end: Option<&str>) -> String {
        let mut text = String::new();
        self.append_until(end, &mut text);
        text
    }

    fn append_until(&mut self, end: Option<&str>, text: &mut String) {
        self.depth += 1;
        while !self.rest.is_empty() && self.depth <= MAX_NESTING {
            if let Some(rest) = end.and_then(|end| self.rest.strip_prefix(end)) {
                self.rest = rest;
                break;
            }
            self.piece(text);
        }
        self.depth -= 1;
    }

    fn argument(&mut self) -> String {
        let mut text = String::new();
        self.rest = self.rest.trim_start_matches(' ');
        self.depth += 1;
        if self.depth <= MAX_NESTING {
            self.piece(&mut text);
        }
        self.depth -= 1;
        text
    }

    /// Takes an option such as `[2pt]`, if one comes next.
    fn option(&mut self, opening: char, closing: char) -> Option<&'a str> {
        let inside = self.rest.strip_prefix(opening)?;
        let end = inside.find([closing, opening, '\n']).filter(|&end| inside[end..].starts_with(closing))?;
        self.rest = &inside[end + 1..];
        Some(&inside[..end])
    }

    /// Takes options and `count` arguments, and keeps only their line breaks.
    fn discard(&mut self, count: usize, text: &mut String) {
        self.option('[', ']');
        for _ in 0..count {
            self.option('(', ')');
            text.extend(self.argument().matches('\n'));
        }
    }

    /// Reads a character, a group or a command.
    fn piece(&mut self, text: &mut String) {
        match self.next() {
            Some('\\') => self.command(text),
            Some('{') => self.append_until(Some("}"), text),
            Some('%') if self.has_comments => self.rest = self.rest.trim_start_matches(|c| c != '\n'),
            Some('&') => text.push(DIVIDER),
            Some('~') => text.push(' '),
            Some('^') => match self.argument().trim() {
                "°" | "o" => text.push('°'),
                "*" | "†" | "" => {}
                exponent => *text += &format!("^({exponent})"),
            },
            // An en dash, as a minus sign.
            Some('-') if self.rest.starts_with('-') => {}
            Some('$' | '}') | None => {}
            Some(other) => text.push(other),
        }
    }

    fn command(&mut self, text: &mut String) {
        let length = self.rest.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(self.rest.len());
        let name;
        (name, self.rest) = self.rest.split_at(length);
        match name {
            "" => match self.next() {
                Some('\\') => {
                    self.option('[', ']');
                    text.push(ROW_END);
                }
                Some(sign @ ('%' | '#' | '_' | '\n' | ' ')) => text.push(sign),
                _ => {}
            },
            "cr" | "tabularnewline" => text.push(ROW_END),
            "begin" => self.environment(text),
            "end" => {
                self.discard(1, text);
                text.push(ROW_END);
            }
            "caption" => *text += &format!("{ROW_END}{}{ROW_END}", self.argument()),
            "frac" | "dfrac" | "tfrac" | "nicefrac" | "sfrac" => {
                *text += &format!("(({})/({}))", self.argument().trim(), self.argument().trim());
            }
            "sqrt" => {
                let root = self.option('[', ']');
                let of = self.argument();
                *text += &root.map_or(format!("√({of})"), |root| format!("(({of})^(1/{root}))"));
            }
            "binom" => *text += &matrix(&format!("{}{ROW_END}{}", self.argument(), self.argument())),
            "pmatrix" => *text += &matrix(&self.argument()),
            "multicolumn" => {
                let span = self.argument().trim().parse().unwrap_or(1usize).clamp(1, 64);
                self.discard(1, text);
                *text += &self.argument();
                text.extend(std::iter::repeat_n(DIVIDER, span - 1));
            }
            "ang" => *text += &format!("{}°", self.argument()),
            "circ" | "degree" | "textdegree" => text.push('°'),
            "pi" => text.push('π'),
            "cdot" | "times" => text.push('*'),
            "textminus" => text.push('-'),
            "quad" | "qquad" => text.push(' '),
            "mapsto" => text.push('='),
            _ if let Some((_, count)) = SILENT.iter().find(|(known, _)| *known == name) => {
                self.discard(*count, text)
            }
            _ if STYLES.contains(&name) || name.starts_with("text") || name.starts_with("math") => {}
            _ => *text += name,
        }
    }

    fn environment(&mut self, text: &mut String) {
        let name = self.argument();
        let bare = name.trim_end_matches('*');
        let preambles = match bare {
            "tabularx" | "tabulary" => 2,
            "tabular" if bare != name => 2,
            "tabular" | "array" | "longtable" | "tblr" | "alignat" | "alignedat" | "minipage" => 1,
            _ => 0,
        };
        let is_bracketed = bare == "array" && text.trim_end().ends_with(['(', '[']);
        self.discard(preambles, text);
        if !bare.ends_with("matrix") && !is_bracketed {
            return text.push(ROW_END);
        }
        if is_bracketed {
            text.insert(text.trim_end().len() - 1, INVISIBLE_TIMES);
        }
        *text += &matrix(&self.until(Some(&format!("\\end{{{name}}}"))));
    }
}

/// The rows of a matrix as a list of lists.
fn matrix(body: &str) -> String {
    let entries = |row: &str| row.replace([' ', '\t', '\n'], "").replace(',', ".").replace(DIVIDER, ",");
    let rows = body.split(ROW_END).map(|row| {
        let before = row.len() - row.trim_start().len();
        let breaks = |part: &str| "\n".repeat(part.matches('\n').count());
        format!("{}[{}],{}", breaks(&row[..before]), entries(row), breaks(&row[before..]))
    });
    format!("{INVISIBLE_TIMES}[{}]", rows.collect::<String>())
}

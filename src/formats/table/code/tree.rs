//! From tokens to named values, with the factors and transpositions of lists applied.

use super::item::{Item, Node};
use super::tokens::{Token, TokenKind};
use crate::formats::table::heading::Heading;
use crate::formats::table::value::Value;

/// The most copies of a number that `[p] * n` makes.
const MAX_REPEATS: f64 = 64.0;

/// The values among some tokens. In brackets, `;` and line breaks may divide the rows of a matrix.
pub(super) fn items(tokens: &[Token], is_bracketed: bool) -> Vec<Item> {
    let has = |sign| tokens.iter().any(|token| matches!(token.kind, TokenKind::Sign(it) if it == sign));
    let mut reader = Reader {
        rest: tokens,
        items: Vec::new(),
        name: String::new(),
        row_starts: vec![0],
        needs_commas: is_bracketed && has(','),
        awaits_offset: false,
        previous_line: 0,
    };
    while let Some((token, rest)) = reader.rest.split_first() {
        reader.rest = rest;
        reader.take(token);
        reader.previous_line = tokens[tokens.len() - reader.rest.len() - 1].line;
    }
    let Reader { items, mut row_starts, .. } = reader;
    row_starts.push(items.len());
    row_starts.dedup();
    let rows: Vec<&[Item]> = row_starts.windows(2).map(|ends| &items[ends[0]..ends[1]]).collect();

    let is_matrix = rows.len() > 1
        && items.iter().all(|item| item.name.is_empty() && item.children().is_empty())
        && (has(';') || rows.iter().all(|row| row.len() == rows[0].len()));
    if is_bracketed && is_matrix {
        rows.iter().map(|row| unwrapped(Item::list(row.to_vec()))).collect()
    } else {
        items
    }
}

/// A list of one item stands for that item.
fn unwrapped(mut list: Item) -> Item {
    match &mut list.node {
        Node::List(items) if items.len() == 1 => items.swap_remove(0),
        _ => list,
    }
}

struct Reader<'a> {
    rest: &'a [Token],
    items: Vec<Item>,
    /// For the next value.
    name: String,
    row_starts: Vec<usize>,
    /// Then a space between two numbers is a product or a mistake.
    needs_commas: bool,
    /// After a matrix times the point.
    awaits_offset: bool,
    /// Of the token before the one at hand.
    previous_line: usize,
}

impl<'a> Reader<'a> {
    fn peek(&self, ahead: usize) -> Option<&'a TokenKind> {
        self.rest.get(ahead).map(|token| &token.kind)
    }

    fn sign(&self, ahead: usize) -> Option<char> {
        if let Some(TokenKind::Sign(sign)) = self.peek(ahead) { Some(*sign) } else { None }
    }

    fn skip(&mut self, count: usize) {
        self.rest = &self.rest[count..];
    }

    fn push(&mut self, mut item: Item) {
        if item.name.is_empty() || !self.name.is_empty() && !item.children().is_empty() {
            item.name = std::mem::take(&mut self.name);
        }
        self.name.clear();
        self.awaits_offset = false;
        self.items.push(item);
    }

    fn push_node(&mut self, line: usize, node: Node) {
        self.push(Item { name: String::new(), line, node });
    }

    fn take(&mut self, token: &Token) {
        match &token.kind {
            TokenKind::Word(name) | TokenKind::Quoted(name) if self.skip_assignment() => {
                self.name.clone_from(name)
            }
            TokenKind::Word(word) => self.word(word, token.line),
            TokenKind::Quoted(text) => self.push_node(token.line, Node::Text(text.clone())),
            // The number of a map.
            TokenKind::Number(value) if self.sign(0) == Some(':') && value.number.fract() == 0.0 => {
                self.skip(1)
            }
            TokenKind::Number(value) => self.number(*value, token.line),
            TokenKind::Group(_) if self.sign(0) == Some('=') => self.skip(1),
            TokenKind::Group(items) => self.group(items, token.line, "", 1.0),
            TokenKind::Sign(',') if self.sign(0) == Some('\n') => self.skip(1),
            TokenKind::Sign(';' | '\n') => self.row_starts.push(self.items.len()),
            TokenKind::Sign(',' | '&' | '+') => {}
            // C names a field as `.a = 1`.
            TokenKind::Sign('.') if self.sign(1) == Some('=') => {}
            TokenKind::Sign('-') if self.is_at_bullet(token.line) => {}
            TokenKind::Sign('-') if let Some((items, callee)) = self.take_group() => {
                self.group(items, token.line, callee, -1.0)
            }
            TokenKind::Sign(sign) => self.push_node(token.line, Node::Unknown(sign.to_string())),
        }
    }

    /// Whether a `-` only marks an item, as in YAML or Markdown.
    fn is_at_bullet(&self, line: usize) -> bool {
        let starts_line = self.previous_line < line;
        starts_line && !self.awaits_offset && matches!(self.peek(0), Some(TokenKind::Group(_)))
    }

    /// After a name, passes over any indices or type, and the sign that assigns.
    fn skip_assignment(&mut self) -> bool {
        let at =
            self.rest.iter().take_while(|token| matches!(token.kind, TokenKind::Group(_))).take(8).count();
        if !matches!(self.sign(at), Some('=' | ':')) {
            return false;
        }
        let is_typed = self.sign(at) == Some(':');
        self.skip(at + 1);
        let is_in_type = |token: &&Token| match &token.kind {
            TokenKind::Word(word) => !Heading::of(word).is_known(),
            TokenKind::Sign(sign) => "<>&.".contains(*sign),
            kind => matches!(kind, TokenKind::Group(_)),
        };
        let length = self.rest.iter().take(16).take_while(is_in_type).count();
        if is_typed && self.sign(length) == Some('=') {
            self.skip(length + 1);
        }
        true
    }

    /// Takes the list that comes next, with the name of any function or type before it.
    fn take_group(&mut self) -> Option<(&'a [Item], &'a str)> {
        let (callee, at) = match self.peek(0)? {
            TokenKind::Word(word) => (word.as_str(), 1),
            _ => ("", 0),
        };
        let TokenKind::Group(items) = self.peek(at)? else { return None };
        self.skip(at + 1);
        Some((items, callee))
    }

    fn word(&mut self, word: &str, line: usize) {
        // As in `vec![`, `Mat2::new(`, `new double[][] {` and `[]float64{`.
        let is_idle = |token: &&Token| match &token.kind {
            TokenKind::Group(items) => items.is_empty(),
            kind => matches!(kind, TokenKind::Sign('!' | '.')),
        };
        let idle = self.rest.iter().take_while(is_idle).count();
        match (self.peek(idle), self.sign(0)) {
            (Some(TokenKind::Group(items)), _) => {
                self.skip(idle + 1);
                self.group(items, line, word, 1.0);
            }
            (Some(TokenKind::Word(_)), sign) if word == "new" || sign == Some('.') => self.skip(idle),
            (Some(TokenKind::Number(_)), None) if Heading::of(word) == Heading::Weight => {
                self.name = word.into()
            }
            (_, Some('*' | '@')) if self.skip_factor_of_list(word, line) => {}
            _ => self.push_node(line, Node::Unknown(word.into())),
        }
    }

    /// A list with an unknown factor must not be read without it.
    fn skip_factor_of_list(&mut self, factor: &str, line: usize) -> bool {
        let before = self.rest;
        self.skip(1);
        let Some((items, callee)) = self.take_group() else {
            self.rest = before;
            return false;
        };
        self.group(items, line, callee, 1.0);
        self.items.last_mut().into_iter().for_each(|list| list.spoil(factor));
        true
    }

    fn number(&mut self, value: Value, line: usize) {
        let before = self.rest;
        if self.sign(0) == Some('*') {
            self.skip(1);
            if let Some((items, callee)) = self.take_group() {
                return self.group(items, line, callee, value.number);
            }
        }
        self.rest = before;
        let node = match self.peek(0) {
            Some(TokenKind::Number(next)) if self.needs_commas => {
                Node::Unknown(format!("{} {}", value.number, next.number))
            }
            _ => Node::Number(value),
        };
        self.push_node(line, node);
    }

    fn group(&mut self, items: &[Item], line: usize, callee: &str, factor: f64) {
        // Options such as `dtype=float` are no data.
        let is_option = |item: &Item| {
            !item.name.is_empty()
                && item.values().is_empty()
                && !item.is_strings()
                && !Heading::of(&item.name).is_known()
                || ["nrow", "ncol"].contains(&item.name.as_str())
        };
        let is_by_rows = items.iter().any(|item| {
            item.name == "byrow" && item.unknown().is_some_and(|(_, code)| code.starts_with('T'))
        });
        let mut kept: Vec<Item> = items.iter().filter(|item| !is_option(item)).cloned().collect();
        if callee == "matrix" && kept.first().is_some_and(|first| !first.children().is_empty()) {
            kept.truncate(1);
        }
        if kept.is_empty() {
            return;
        }
        let mut list = unwrapped(Item { line, ..Item::list(kept) });
        if list.value().is_some() && !callee.is_empty() && list.name.is_empty() {
            list.node = Node::Unknown(format!("{callee}(…)"));
        }
        // R's and the graphics libraries' matrices are filled by columns.
        let function = callee.rsplit('.').next().unwrap_or_default().to_lowercase();
        let is_by_columns =
            callee == "matrix" && !is_by_rows && list.shape().is_some_and(|shape| shape.len() == 1)
                || ["transpose", "mat2", "mat3", "cbind"].contains(&&*function)
                || function.starts_with("from_cols");
        if is_by_columns {
            list.transpose();
        }
        if list.is_point() && factor != 1.0 && !list.children().is_empty() {
            return self.scaling(list.children().len(), factor, line);
        }
        list.scale(&|number| number * factor);
        self.operators(list);
    }

    /// A number times the point stands for a diagonal matrix.
    fn scaling(&mut self, dimensions: usize, factor: f64, line: usize) {
        let number = |value: f64| Item { name: String::new(), line, node: Node::Number(value.into()) };
        let row = |at| {
            Item::list(
                (0..dimensions.min(4))
                    .map(|column| number(if column == at { factor } else { 0.0 }))
                    .collect(),
            )
        };
        self.push(Item::list((0..dimensions.min(4)).map(row).collect()));
        self.end_of_product(dimensions.min(4), line);
    }

    /// A matrix times the point, with nothing added, has no translation.
    fn end_of_product(&mut self, dimensions: usize, line: usize) {
        let next = self.rest.iter().find(|token| !matches!(token.kind, TokenKind::Sign('\n' | ',')));
        let is_added_to = next.is_some_and(|token| match &token.kind {
            TokenKind::Sign(sign) => "+-".contains(*sign),
            TokenKind::Number(_) => self.sign(1) == Some('*'),
            _ => false,
        });
        self.awaits_offset = is_added_to;
        if !is_added_to {
            let zero = Item { name: String::new(), line, node: Node::Number(0.0.into()) };
            self.push(Item::list(vec![zero; dimensions]));
        }
    }

    /// Applies what follows a list, and keeps the list.
    fn operators(&mut self, mut list: Item) {
        loop {
            let at = usize::from(matches!(self.sign(0), Some('*' | '@' | '.')));
            let acts_on_point = match self.peek(at) {
                Some(TokenKind::Word(word)) => word.starts_with(['x', 'X']) && self.sign(at + 1) != Some('='),
                Some(TokenKind::Group(items)) => unwrapped(Item::list(items.clone())).is_point(),
                _ => false,
            };
            match (self.sign(0), self.peek(1), list.shape().as_deref()) {
                (_, _, Some(&[height, _])) if acts_on_point => {
                    self.skip(at + 1);
                    let line = list.line;
                    self.push(list);
                    return self.end_of_product(height, line);
                }
                (Some('\''), _, shape) => {
                    if shape.is_some_and(|shape| shape.len() == 2) {
                        list.transpose();
                    }
                    self.skip(1);
                }
                // Python repeats a list of one number.
                (Some('*'), Some(TokenKind::Number(by)), Some([]))
                    if by.number.fract() == 0.0 && (2.0..=MAX_REPEATS).contains(&by.number) =>
                {
                    list = Item::list(vec![list; by.number as usize]);
                    self.skip(2);
                }
                (Some(sign @ ('*' | '/')), Some(TokenKind::Number(by)), _) => {
                    list.scale(&|number| if sign == '*' { number * by.number } else { number / by.number });
                    self.skip(2);
                }
                (Some(sign @ ('*' | '/' | '@' | '^')), ..) => {
                    list.spoil(&sign.to_string());
                    self.skip(1);
                }
                _ => return self.push(list),
            }
        }
    }
}

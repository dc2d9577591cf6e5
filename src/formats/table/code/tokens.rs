//! Code in any of the usual languages as numbers, words and signs, nested by their brackets.

use super::item::Item;
use super::tree;
use crate::base::error::{Error, Result, invalid};
use crate::formats::table::cells::Line;
use crate::formats::table::latex::INVISIBLE_TIMES;
use crate::formats::table::value::{self, Constants, MAX_NESTING, Value};

/// How comments start and end.
const COMMENTS: [(&str, &str); 9] = [
    ("//", "\n"),
    ("#", "\n"),
    ("%", "\n"),
    ("-- ", "\n"),
    ("/*", "*/"),
    ("(*", "*)"),
    ("\"\"\"", "\"\"\""),
    ("'''", "'''"),
    ("```", "\n"),
];

#[derive(Clone, Debug)]
pub(super) enum TokenKind {
    Number(Value),
    Word(String),
    Quoted(String),
    /// What stood between brackets.
    Group(Vec<Item>),
    /// Any other character. `=` stands for `<-` and `:=` too, `:` for arrows, and `'` for `.T`.
    Sign(char),
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub line: usize,
    pub kind: TokenKind,
}

pub(super) struct Scanner<'a> {
    rest: &'a str,
    line: usize,
    constants: Constants,
    pub comments: Vec<Line>,
    /// The first bracket that was never closed.
    pub fault: Option<Error>,
}

impl<'a> Scanner<'a> {
    pub fn new(code: &'a str) -> Self {
        Self { rest: code, line: 1, constants: Constants::new(), comments: Vec::new(), fault: None }
    }

    fn advance(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        self.line += taken.matches('\n').count();
        taken
    }

    /// The tokens up to the bracket that closes `depth` open ones, or to the end.
    pub fn sequence(&mut self, depth: usize) -> Result<Vec<Token>> {
        let (mut tokens, opened) = (Vec::<Token>::new(), self.line);
        if depth > MAX_NESTING {
            return Err(invalid!(
                "line {opened}: brackets are nested more than {MAX_NESTING} deep; close them"
            ));
        }
        // Whether a value has just ended, with no space after it.
        let mut is_attached = false;
        while let Some(first) = self.rest.chars().next() {
            let line = self.line;
            if self.skip_idle(first) {
                is_attached = false;
                continue;
            } else if ")]}".contains(first) && depth > 0 {
                self.advance(1);
                return Ok(tokens);
            }
            let follows_number = matches!(tokens.last(), Some(Token { kind: TokenKind::Number(_), .. }));
            let kind = match self.token(first, is_attached, depth)? {
                TokenKind::Sign(INVISIBLE_TIMES) if follows_number => TokenKind::Sign('*'),
                TokenKind::Sign(INVISIBLE_TIMES) => continue,
                kind => kind,
            };
            if let (
                TokenKind::Number(value),
                [.., Token { kind: TokenKind::Word(name), .. }, Token { kind: TokenKind::Sign('='), .. }],
            ) = (&kind, &tokens[..])
            {
                self.constants.insert(name.clone(), *value);
            }
            is_attached = !matches!(kind, TokenKind::Sign(_));
            tokens.push(Token { line, kind });
        }
        if depth > 0 {
            self.fault = Some(invalid!(
                "line {opened}: this bracket is never closed; close it, unless the file is cut short"
            ));
        }
        Ok(tokens)
    }

    /// Passes over a space, a comment, or a mark that continues a line.
    fn skip_idle(&mut self, first: char) -> bool {
        let continued = ["...", "\\"]
            .iter()
            .find_map(|mark| self.rest.strip_prefix(mark)?.trim_start_matches(' ').strip_prefix('\n'));
        if let Some((opening, closing)) = COMMENTS.iter().find(|(opening, _)| self.rest.starts_with(opening))
        {
            self.advance(opening.len());
            let line = self.line;
            let comment = self.advance(self.rest.find(closing).unwrap_or(self.rest.len()));
            self.comments.extend((line..).zip(comment.lines()).map(|(line, text)| Line::comment(line, text)));
            self.advance(if *closing == "\n" { 0 } else { closing.len().min(self.rest.len()) });
        } else if let Some(rest) = continued {
            self.advance(self.rest.len() - rest.len());
        } else if first.is_whitespace() && first != '\n' {
            self.advance(first.len_utf8());
        } else {
            return false;
        }
        true
    }

    fn token(&mut self, first: char, is_attached: bool, depth: usize) -> Result<TokenKind> {
        const SIGNS: [(&str, char); 8] = [
            ("<-", '='),
            (":=", '='),
            ("->", ':'),
            ("=>", ':'),
            ("::", '.'),
            (".T", '\''),
            (".*", '*'),
            ("./", '/'),
        ];
        let is_in_word = |c: char| first != '.' && (c.is_alphanumeric() || "_.".contains(c));
        let word = self.rest.find(|c| !is_in_word(c)).unwrap_or(self.rest.len());
        let is_word = first.is_alphabetic() || first == '_';
        let after = self.rest[word..].trim_start_matches([' ', '\t', '\'']);
        let is_key =
            is_word && (after.starts_with(['=', ':']) && !after.starts_with("::") || after.starts_with("<-"));
        let quoted =
            || self.rest[1..].split_once(first).map(|(text, _)| text).filter(|text| !text.contains('\n'));
        Ok(if let Some((sign, stands_for)) = SIGNS.iter().find(|(sign, _)| self.rest.starts_with(sign)) {
            self.advance(sign.len());
            TokenKind::Sign(*stands_for)
        } else if !is_key
            && !is_attached
            && let Some((value, length)) = value::leading(self.rest, &self.constants)
        {
            self.advance(length);
            TokenKind::Number(value)
        } else if "([{".contains(first) {
            self.advance(1);
            TokenKind::Group(tree::items(&self.sequence(depth + 1)?, true))
        } else if "\"'".contains(first)
            && !is_attached
            && let Some(text) = quoted()
        {
            self.advance(text.len() + 2);
            value::of_cell(text).map_or_else(|| TokenKind::Quoted(text.into()), TokenKind::Number)
        } else if is_word || first.is_ascii_digit() {
            TokenKind::Word(self.advance(word).into())
        } else {
            self.advance(first.len_utf8());
            TokenKind::Sign(first)
        })
    }
}

//! The parser's rules for what comes before a formula's results: values, functions and loops.

use std::sync::Arc;

use super::lexer::TokenKind;
use super::parser::Parser;
use super::syntax::{Definition, LocalFunction, Loop};
use super::{Diagnostic, Formula};

/// The longest chain of a formula's own functions that call one another.
pub(super) const MAX_CALL_DEPTH: usize = 8;

/// Which names a definition may take, by their places among those in scope.
#[derive(Clone, Copy)]
pub(super) struct Rights {
    /// Those before this lie outside the function, and may be hidden.
    pub hidden: usize,
    /// Those from this on are the formula's own, which a loop may change.
    pub own: usize,
    pub is_in_loop: bool,
}

impl<'a> Parser<'a> {
    fn kind_at(&self, ahead: usize) -> TokenKind<'a> {
        self.tokens.get(self.next + ahead).map_or(TokenKind::End, |token| token.kind)
    }

    pub fn definitions(&mut self, rights: Rights) -> Result<Vec<Definition>, Diagnostic> {
        let mut definitions = Vec::new();
        while let TokenKind::Name(name) = self.peek() {
            definitions.push(match self.kind_at(1) {
                TokenKind::Symbol("=") => self.value(name, rights)?,
                TokenKind::Name(counter) if name == "for" => {
                    self.nested(|parser| parser.repeat(counter, rights))?
                }
                _ if let Some(arguments) = self.heading() => {
                    self.nested(|parser| parser.function(name, arguments, rights))?
                }
                _ => break,
            });
            let is_at_brace =
                [self.tokens[self.next - 1].kind, self.peek()].contains(&TokenKind::Symbol("}"));
            if !self.take(";") && !self.tokens[self.next].starts_line && !is_at_brace {
                return Err(self.stray("put `;` after a definition"));
            }
        }
        Ok(definitions)
    }

    fn value(&mut self, name: &'a str, rights: Rights) -> Result<Definition, Diagnostic> {
        let place =
            self.names.iter().rposition(|known| *known == name).filter(|place| *place >= rights.hidden);
        let advice = match place {
            None => None,
            Some(place) if self.counters.contains(&place) => {
                Some("it counts the turns, so choose a new name".into())
            }
            Some(place) if rights.is_in_loop && place >= rights.own => None,
            Some(_) if rights.is_in_loop => {
                Some("copy it to a new name before the loop, and change that".into())
            }
            Some(_) => Some(format!("choose a new name, leave out `{name} =`, or compare with `==`")),
        };
        if let Some(advice) = advice {
            return Err(self.diagnostic(self.next, format!("`{name}` already has a value; {advice}")));
        }
        // The builder takes any name from before a loop for one that the loop changes.
        if rights.is_in_loop && place.is_none() && self.names.contains(&name) {
            let cause = format!("`{name}` has a value outside this function; choose a new name");
            return Err(self.diagnostic(self.next, cause));
        }
        self.next += 2;
        let value = self.expression()?;
        self.names.push(name);
        Ok(Definition::Value(name.to_owned(), value))
    }

    /// The arguments, if the next tokens are `name(a, b) =`.
    fn heading(&self) -> Option<Vec<&'a str>> {
        let (mut arguments, mut ahead) = (Vec::new(), 2);
        while let TokenKind::Name(argument) = self.kind_at(ahead) {
            arguments.push(argument);
            ahead += 1;
            if self.kind_at(ahead) != TokenKind::Symbol(",") {
                break;
            }
            ahead += 1;
        }
        let is_heading =
            [1, ahead, ahead + 1].map(|at| self.kind_at(at)) == ["(", ")", "="].map(TokenKind::Symbol);
        is_heading.then_some(arguments)
    }

    fn function(
        &mut self,
        name: &str,
        arguments: Vec<&'a str>,
        rights: Rights,
    ) -> Result<Definition, Diagnostic> {
        let at = self.next;
        if rights.is_in_loop {
            return Err(
                self.diagnostic(at, "a function cannot be defined in a loop; move it before the loop")
            );
        }
        while !self.take("=") {
            self.next += 1;
        }
        let (names, functions) = (self.names.len(), self.functions.len());
        let outer = (std::mem::take(&mut self.size), std::mem::take(&mut self.call_depth));
        self.names.extend(&arguments);
        let body = if self.take("{") {
            let body = self.formula(self.names.len(), names, 1..=1)?;
            self.close_brace()?;
            body
        } else {
            Formula { definitions: Vec::new(), results: vec![self.expression()?], size: self.size }
        };
        let call_depth = self.call_depth + 1;
        if call_depth > MAX_CALL_DEPTH {
            let cause = format!("functions can call one another at most {MAX_CALL_DEPTH} deep; use a loop");
            return Err(self.diagnostic(at, cause).past_limit());
        }
        (self.size, self.call_depth) = outer;
        self.names.truncate(names);
        self.functions.truncate(functions);
        let arguments = arguments.into_iter().map(str::to_owned).collect();
        let function = Arc::new(LocalFunction {
            name: name.to_owned(),
            label: format!("{name}()"),
            arguments,
            body,
            call_depth,
        });
        self.functions.push(function.clone());
        Ok(Definition::Function(function))
    }

    fn close_brace(&mut self) -> Result<(), Diagnostic> {
        match self.take("}") {
            true => Ok(()),
            false => Err(self.diagnostic(self.next, "a definition or a `}` belongs here")),
        }
    }

    /// The whole number after a word of a loop's heading.
    fn bound(&mut self, word: &str) -> Option<i32> {
        (self.peek() == TokenKind::Name(word)).then(|| self.next += 1)?;
        let sign = if self.take("-") { -1.0 } else { 1.0 };
        let TokenKind::Number(number) = self.peek() else { return None };
        (number.fract() == 0.0 && number <= 1e6).then(|| self.next += 1)?;
        Some((sign * number) as i32)
    }

    fn repeat(&mut self, counter: &'a str, rights: Rights) -> Result<Definition, Diagnostic> {
        const USAGE: &str =
            "a loop is `for i from 1 to 8 { … }`, with whole numbers and perhaps `while condition`";
        let (at, names, size_before) = (self.next, self.names.len(), self.size);
        if self.names.contains(&counter) {
            return Err(
                self.diagnostic(at + 1, format!("`{counter}` already has a value; count with a new name"))
            );
        }
        self.next += 2;
        let Some(range) = self.bound("from").and_then(|first| Some(first..=self.bound("to")?)) else {
            return Err(self.diagnostic(self.next, USAGE));
        };
        self.names.push(counter);
        self.counters.push(names);
        let has_condition = self.peek() == TokenKind::Name("while");
        self.next += usize::from(has_condition);
        let condition = has_condition.then(|| self.expression()).transpose()?;
        if !self.take("{") {
            return Err(self.diagnostic(self.next, USAGE));
        }
        let body = self.definitions(Rights { is_in_loop: true, ..rights })?;
        self.close_brace()?;
        self.names.truncate(names);
        self.counters.pop();
        // Even an empty turn takes time to unroll.
        let turn = self.size - size_before + 1;
        self.size = size_before;
        self.grow(turn.saturating_mul(range.clone().count()), at)?;
        Ok(Definition::Loop(Loop { counter: counter.to_owned(), range, condition, body }))
    }
}

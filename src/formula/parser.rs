//! Recursive descent from tokens to the tree. Names are checked on the way, so every
//! [`Formula`] can be compiled.

use std::borrow::Borrow;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::definitions::Rights;
use super::lexer::{Token, TokenKind, tokens};
use super::library::{CONSTANTS, FUNCTIONS, Function, function};
use super::syntax::{Definition, Expression, LEVELS, LocalFunction};
use super::{Diagnostic, Formula};
use crate::base::error::{nearest, suggestion};
use crate::base::words::counted;

/// The most characters in one formula.
pub(super) const MAX_LENGTH: usize = 10_000;
/// The most brackets, signs, powers and conditionals inside one another.
pub(super) const MAX_NESTING: usize = 64;
/// The most numbers, names and calls, once loops are unrolled and functions written out.
pub(super) const MAX_SIZE: usize = 60_000;

impl Formula {
    /// Reads definitions, if any, and then one result. `names` are the variables in scope.
    pub fn parse(text: &str, names: &[&str]) -> Result<Self, Diagnostic> {
        Self::parse_results(text, names, 1)
    }

    /// Reads definitions and then exactly `count` results, which may be none, between commas.
    pub fn parse_results(text: &str, names: &[&str], count: usize) -> Result<Self, Diagnostic> {
        Self::default().parse_next(text, names, count..=count)
    }

    /// Reads a formula that can also use what this one defines, and is lowered after it.
    pub fn parse_next(
        &self,
        text: &str,
        names: &[&str],
        counts: RangeInclusive<usize>,
    ) -> Result<Self, Diagnostic> {
        if let Some((at, _)) = text.char_indices().nth(MAX_LENGTH) {
            let cause =
                format!("a formula can have at most {MAX_LENGTH} characters; name the parts that repeat");
            return Err(Diagnostic::new(text, at..at, cause).past_limit());
        }
        let functions = self.definitions.iter().filter_map(|definition| match definition {
            Definition::Function(function) => Some(function.clone()),
            Definition::Value(..) | Definition::Loop(_) => None,
        });
        let mut parser = Parser {
            text,
            tokens: tokens(text)?,
            next: 0,
            names: names.iter().copied().chain(self.defined_names()).collect(),
            counters: Vec::new(),
            functions: functions.collect(),
            depth: 0,
            size: 0,
            call_depth: 0,
        };
        let formula = parser.formula(parser.names.len(), 0, counts)?;
        match parser.peek() {
            TokenKind::End => Ok(formula),
            _ => Err(parser.stray("remove it")),
        }
    }
}

pub(super) struct Parser<'a> {
    text: &'a str,
    pub tokens: Vec<Token<'a>>,
    pub next: usize,
    /// The values in scope.
    pub names: Vec<&'a str>,
    /// The places among them of the counters of loops.
    pub counters: Vec<usize>,
    pub functions: Vec<Arc<LocalFunction>>,
    depth: usize,
    /// As [`Formula::size`], so far.
    pub size: usize,
    /// As [`LocalFunction::call_depth`], of the calls so far.
    pub call_depth: usize,
}

impl<'a> Parser<'a> {
    pub fn peek(&self) -> TokenKind<'a> {
        self.tokens[self.next].kind
    }

    pub fn take(&mut self, symbol: &'static str) -> bool {
        let found = self.peek() == TokenKind::Symbol(symbol);
        self.next += usize::from(found);
        found
    }

    fn typed(&self, token: usize) -> &'a str {
        &self.text[self.tokens[token].span.clone()]
    }

    pub fn diagnostic(&self, token: usize, cause: impl Into<String>) -> Diagnostic {
        Diagnostic::new(self.text, self.tokens[token].span.clone(), cause)
    }

    /// Definitions and results. Those may hide the names before `hidden`, and loops may change those from `own`.
    pub fn formula(
        &mut self,
        own: usize,
        hidden: usize,
        counts: RangeInclusive<usize>,
    ) -> Result<Formula, Diagnostic> {
        let (size_before, count) = (self.size, *counts.start());
        let definitions = self.definitions(Rights { hidden, own, is_in_loop: false })?;
        let has_ended = matches!(self.peek(), TokenKind::End | TokenKind::Symbol("}"));
        if count == 0 && !has_ended {
            return Err(self.diagnostic(self.next, "only definitions belong here; write `name = value`"));
        }
        if count > 0 && has_ended {
            return Err(self.diagnostic(self.next, "the formula gives no result; end it with a value"));
        }
        let mut results = Vec::new();
        for index in 0..*counts.end() {
            match index == 0 || self.take(",") {
                true => results.push(self.expression()?),
                false if index >= count => break,
                false => return Err(self.stray(&format!("write {count} results with commas between"))),
            }
        }
        self.take(";");
        Ok(Formula { definitions, results, size: self.size - size_before })
    }

    /// Counts what the token at `at` will compile to.
    pub fn grow(&mut self, size: usize, at: usize) -> Result<(), Diagnostic> {
        self.size = self.size.saturating_add(size);
        if self.size > MAX_SIZE {
            let cause = format!(
                "with its loops and functions written out, a formula can have at most {MAX_SIZE} terms; use fewer turns or calls"
            );
            return Err(self.diagnostic(at, cause).past_limit());
        }
        Ok(())
    }

    /// The next token cannot follow a value. `advice` serves when no likelier slip is known.
    pub fn stray(&self, advice: &str) -> Diagnostic {
        let (previous, typed) = (self.typed(self.next - 1), self.typed(self.next));
        let cause = match self.peek() {
            TokenKind::Name("and") => "write `&&` for \"and\"".to_owned(),
            TokenKind::Name("or") => "write `||` for \"or\"".to_owned(),
            TokenKind::Name(_) | TokenKind::Number(_) | TokenKind::Symbol("(") => {
                format!("an operator is missing; did you mean `{previous}*{typed}`?")
            }
            TokenKind::Symbol("=") => "`=` only names a value; compare with `==`".to_owned(),
            TokenKind::Symbol(")") if self.depth == 0 => {
                "this `)` closes nothing; remove it or add a `(`".to_owned()
            }
            TokenKind::Symbol(",") => {
                "a comma does not belong here; decimals take a point, as in 0.5".to_owned()
            }
            TokenKind::Symbol(_) => format!("`{typed}` does not belong here; {advice}"),
            TokenKind::End => format!("the formula ends too soon; {advice}"),
        };
        self.diagnostic(self.next, cause)
    }

    pub fn nested<T>(
        &mut self,
        part: impl FnOnce(&mut Self) -> Result<T, Diagnostic>,
    ) -> Result<T, Diagnostic> {
        if self.depth == MAX_NESTING {
            let cause = format!("a formula can nest at most {MAX_NESTING} deep; give the inner parts names");
            return Err(self.diagnostic(self.next, cause).past_limit());
        }
        self.depth += 1;
        let expression = part(self);
        self.depth -= 1;
        expression
    }

    pub fn expression(&mut self) -> Result<Expression, Diagnostic> {
        let condition = self.chain(0)?;
        if !self.take("?") {
            return Ok(condition);
        }
        let then = self.nested(Self::expression)?;
        if !self.take(":") {
            return Err(self.stray("a conditional is `condition ? value : other value`"));
        }
        Ok(Expression::Conditional(Box::new([condition, then, self.nested(Self::expression)?])))
    }

    fn chain(&mut self, level: usize) -> Result<Expression, Diagnostic> {
        let Some(operators) = LEVELS.get(level) else { return self.signed() };
        let (first, mut rest) = (self.chain(level + 1)?, Vec::new());
        while let Some(operator) = operators.iter().find(|operator| self.take(operator)) {
            rest.push((*operator, self.chain(level + 1)?));
        }
        Ok(if rest.is_empty() { first } else { Expression::Chain(Box::new(first), rest) })
    }

    /// A power binds tighter than a sign before it, so -x^2 is -(x^2), as in mathematics.
    fn signed(&mut self) -> Result<Expression, Diagnostic> {
        if self.take("-") {
            return Ok(Expression::Negative(Box::new(self.nested(Self::signed)?)));
        }
        if self.take("!") {
            return Ok(Expression::Not(Box::new(self.nested(Self::signed)?)));
        }
        if self.take("+") {
            return self.nested(Self::signed);
        }
        let base = self.atom()?;
        if self.take("^") {
            return Ok(Expression::Power(Box::new([base, self.nested(Self::signed)?])));
        }
        Ok(base)
    }

    fn atom(&mut self) -> Result<Expression, Diagnostic> {
        let (at, kind) = (self.next, self.peek());
        self.next += 1;
        self.grow(usize::from(kind != TokenKind::Symbol("(")), at)?;
        match kind {
            TokenKind::Number(number) => Ok(Expression::Number(number)),
            TokenKind::Name(name) => self.name_or_call(name, at),
            TokenKind::Symbol("(") => {
                let inner = self.nested(Self::expression)?;
                self.close(at)?;
                Ok(inner)
            }
            TokenKind::Symbol(brace @ ("{" | "}")) => {
                Err(self
                    .diagnostic(at, format!("`{brace}` belongs to a loop or a function; use round brackets")))
            }
            TokenKind::Symbol(symbol) => {
                Err(self
                    .diagnostic(at, format!("a value is missing before `{symbol}`; add a number or a name")))
            }
            TokenKind::End => Err(self.diagnostic(at, "the formula ends too soon; add a number or a name")),
        }
    }

    pub fn close(&mut self, opened_at: usize) -> Result<(), Diagnostic> {
        match self.peek() {
            _ if self.take(")") => Ok(()),
            TokenKind::End | TokenKind::Symbol(";") => {
                Err(self.diagnostic(opened_at, "this `(` is never closed; add a `)`"))
            }
            _ => Err(self.stray("close the bracket first")),
        }
    }

    fn name_or_call(&mut self, name: &str, at: usize) -> Result<Expression, Diagnostic> {
        let values = || self.names.iter().copied().chain(CONSTANTS.map(|(name, _)| name));
        let is_value = values().any(|known| known == name);
        let has_bracket = self.peek() == TokenKind::Symbol("(");
        let local = self.functions.iter().rfind(|function| function.name == name).cloned();
        let cause = match function(name) {
            _ if has_bracket && let Some(local) = local => return self.local_call(local, at),
            Some(known) if has_bracket => return self.call(known, at),
            _ if is_value => return Ok(Expression::Name(name.to_owned())),
            Some(known) => format!("`{name}` is a function; write {}", known.usage()),
            None if local.is_some() => format!("`{name}` is a function; write {name}(…)"),
            None if has_bracket => {
                let local = self.functions.iter().map(|known| known.name.as_str());
                let functions = FUNCTIONS.iter().map(|known| known.name).chain(local);
                format!("unknown function `{name}`; {}", suggestion(name, functions))
            }
            None => {
                let factors = values().find_map(|first| {
                    let second = name.strip_prefix(first)?;
                    values().any(|known| known == second).then(|| format!("{first}*{second}"))
                });
                // Any single letter is one slip from any other, so only its case is a fair guess.
                let guess = match name.chars().count() {
                    1 => values().find(|known| known.eq_ignore_ascii_case(name)),
                    _ => factors.as_deref().or_else(|| nearest(name, values())),
                };
                match guess {
                    None if matches!(name, "p" | "q") => {
                        format!("`{name}` needs an `anchor`; give the map one")
                    }
                    Some(guess) => format!("unknown name `{name}`; did you mean `{guess}`?"),
                    None => {
                        let known = values().take(24).collect::<Vec<_>>().join(", ");
                        format!("unknown name `{name}`; define it, or choose from {known}")
                    }
                }
            }
        };
        Err(self.diagnostic(at, cause))
    }

    /// The values of a call of the function at `at`, which takes `wanted`.
    fn arguments(&mut self, at: usize, wanted: &[impl Borrow<str>]) -> Result<Vec<Expression>, Diagnostic> {
        self.next += 1;
        let mut arguments = Vec::new();
        while if arguments.is_empty() { self.peek() != TokenKind::Symbol(")") } else { self.take(",") } {
            arguments.push(self.nested(Self::expression)?);
        }
        self.close(at + 1)?;
        if arguments.len() != wanted.len() {
            let (name, count, given) = (self.typed(at), counted(wanted.len(), "value"), arguments.len());
            let cause = format!("`{name}` takes {count}, not {given}; write {name}({})", wanted.join(", "));
            return Err(self.diagnostic(at, cause));
        }
        Ok(arguments)
    }

    fn call(&mut self, function: &Function, at: usize) -> Result<Expression, Diagnostic> {
        self.grow(function.formula().map_or(0, |body| body.size), at)?;
        Ok(Expression::Call(function.name.to_owned(), self.arguments(at, function.arguments)?))
    }

    fn local_call(&mut self, function: Arc<LocalFunction>, at: usize) -> Result<Expression, Diagnostic> {
        self.grow(function.body.size, at)?;
        self.call_depth = self.call_depth.max(function.call_depth);
        let arguments = self.arguments(at, &function.arguments)?;
        Ok(Expression::LocalCall(function, arguments))
    }
}

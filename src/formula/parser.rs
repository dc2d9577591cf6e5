//! Recursive descent from tokens to the tree. Names are checked on the way, so every
//! [`Formula`] can be compiled.

use super::lexer::{Token, TokenKind, tokens};
use super::library::{CONSTANTS, FUNCTIONS, function};
use super::syntax::{Expression, LEVELS};
use super::{Diagnostic, Formula};
use crate::base::error::{nearest, suggestion};
use crate::base::words::counted;

/// The most characters in one formula.
pub(super) const MAX_LENGTH: usize = 10_000;
/// The most brackets, signs, powers and conditionals inside one another.
pub(super) const MAX_NESTING: usize = 64;

impl Formula {
    /// Reads definitions, if any, and then one result. `names` are the variables in scope.
    pub fn parse(text: &str, names: &[&str]) -> Result<Self, Diagnostic> {
        Self::parse_results(text, names, 1)
    }

    /// Reads definitions and then exactly `count` results, which may be none, between commas.
    pub fn parse_results(text: &str, names: &[&str], count: usize) -> Result<Self, Diagnostic> {
        if let Some((at, _)) = text.char_indices().nth(MAX_LENGTH) {
            let cause =
                format!("a formula can have at most {MAX_LENGTH} characters; name the parts that repeat");
            return Err(Diagnostic::new(text, at..at, cause).past_limit());
        }
        Parser { text, tokens: tokens(text)?, next: 0, names: names.to_vec(), depth: 0 }.formula(count)
    }
}

struct Parser<'a> {
    text: &'a str,
    tokens: Vec<Token<'a>>,
    next: usize,
    names: Vec<&'a str>,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn peek(&self) -> TokenKind<'a> {
        self.tokens[self.next].kind
    }

    fn take(&mut self, symbol: &'static str) -> bool {
        let found = self.peek() == TokenKind::Symbol(symbol);
        self.next += usize::from(found);
        found
    }

    fn typed(&self, token: usize) -> &'a str {
        &self.text[self.tokens[token].span.clone()]
    }

    fn diagnostic(&self, token: usize, cause: impl Into<String>) -> Diagnostic {
        Diagnostic::new(self.text, self.tokens[token].span.clone(), cause)
    }

    fn formula(mut self, count: usize) -> Result<Formula, Diagnostic> {
        let mut formula = Formula::default();
        while let TokenKind::Name(name) = self.peek()
            && self.tokens[self.next + 1].kind == TokenKind::Symbol("=")
        {
            if self.names.contains(&name) {
                let cause = format!(
                    "`{name}` already has a value; choose a new name, leave out `{name} =`, or compare with `==`"
                );
                return Err(self.diagnostic(self.next, cause));
            }
            self.next += 2;
            formula.definitions.push((name.to_owned(), self.expression()?));
            self.names.push(name);
            if !self.take(";") && !self.tokens[self.next].starts_line {
                return Err(self.stray("put `;` after a definition"));
            }
        }
        if count == 0 && self.peek() != TokenKind::End {
            return Err(self.diagnostic(self.next, "only definitions belong here; write `name = value`"));
        }
        if count > 0 && self.peek() == TokenKind::End {
            return Err(self.diagnostic(self.next, "the formula gives no result; end it with a value"));
        }
        for index in 0..count {
            if index > 0 && !self.take(",") {
                return Err(self.stray(&format!("write {count} results with commas between")));
            }
            formula.results.push(self.expression()?);
        }
        self.take(";");
        match self.peek() {
            TokenKind::End => Ok(formula),
            _ => Err(self.stray("remove it")),
        }
    }

    /// The next token cannot follow a value. `advice` serves when no likelier slip is known.
    fn stray(&self, advice: &str) -> Diagnostic {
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

    fn nested(
        &mut self,
        part: fn(&mut Self) -> Result<Expression, Diagnostic>,
    ) -> Result<Expression, Diagnostic> {
        if self.depth == MAX_NESTING {
            let cause = format!("a formula can nest at most {MAX_NESTING} deep; give the inner parts names");
            return Err(self.diagnostic(self.next, cause).past_limit());
        }
        self.depth += 1;
        let expression = part(self);
        self.depth -= 1;
        expression
    }

    fn expression(&mut self) -> Result<Expression, Diagnostic> {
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
        match kind {
            TokenKind::Number(number) => Ok(Expression::Number(number)),
            TokenKind::Name(name) => self.name_or_call(name, at),
            TokenKind::Symbol("(") => {
                let inner = self.nested(Self::expression)?;
                self.close(at)?;
                Ok(inner)
            }
            TokenKind::Symbol(symbol) => {
                Err(self
                    .diagnostic(at, format!("a value is missing before `{symbol}`; add a number or a name")))
            }
            TokenKind::End => Err(self.diagnostic(at, "the formula ends too soon; add a number or a name")),
        }
    }

    fn close(&mut self, opened_at: usize) -> Result<(), Diagnostic> {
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
        let cause = match function(name) {
            Some(_) if has_bracket => return self.call(name, at),
            _ if is_value => return Ok(Expression::Name(name.to_owned())),
            Some(known) => format!("`{name}` is a function; write {}", known.usage()),
            None if has_bracket => {
                let functions = FUNCTIONS.iter().map(|known| known.name);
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

    fn call(&mut self, name: &str, at: usize) -> Result<Expression, Diagnostic> {
        self.next += 1;
        let mut arguments = Vec::new();
        while if arguments.is_empty() { self.peek() != TokenKind::Symbol(")") } else { self.take(",") } {
            arguments.push(self.nested(Self::expression)?);
        }
        self.close(at + 1)?;
        match function(name) {
            Some(known) if known.arguments.len() != arguments.len() => {
                let (wanted, given) = (counted(known.arguments.len(), "value"), arguments.len());
                Err(self
                    .diagnostic(at, format!("`{name}` takes {wanted}, not {given}; write {}", known.usage())))
            }
            _ => Ok(Expression::Call(name.to_owned(), arguments)),
        }
    }
}

//! Splits a formula into numbers, names and symbols.

use std::ops::Range;

use super::Diagnostic;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum TokenKind<'a> {
    Number(f64),
    Name(&'a str),
    /// In its usual spelling, however it was typed.
    Symbol(&'static str),
    End,
}

#[derive(Clone, Debug)]
pub(super) struct Token<'a> {
    pub kind: TokenKind<'a>,
    /// In bytes.
    pub span: Range<usize>,
    pub starts_line: bool,
}

/// Longer symbols come before those that they start with.
const SYMBOLS: [&str; 24] = [
    "<=", ">=", "==", "!=", "&&", "||", "+", "-", "*", "/", "%", "^", "<", ">", "!", "?", ":", "(", ")", ",",
    ";", "=", "{", "}",
];

/// What other languages and word processors write.
const OTHER_SPELLINGS: [(&str, TokenKind); 11] = [
    ("**", TokenKind::Symbol("^")),
    ("−", TokenKind::Symbol("-")),
    ("–", TokenKind::Symbol("-")),
    ("×", TokenKind::Symbol("*")),
    ("·", TokenKind::Symbol("*")),
    ("⋅", TokenKind::Symbol("*")),
    ("÷", TokenKind::Symbol("/")),
    ("≤", TokenKind::Symbol("<=")),
    ("≥", TokenKind::Symbol(">=")),
    ("≠", TokenKind::Symbol("!=")),
    ("π", TokenKind::Name("pi")),
];

/// Whether `text` can name a parameter or an intermediate value.
pub(crate) fn is_name(text: &str) -> bool {
    !text.is_empty() && name_length(text) == text.len()
}

fn name_length(text: &str) -> usize {
    if text.starts_with(|letter: char| letter.is_ascii_digit()) {
        return 0;
    }
    let belongs = |letter: char| letter.is_alphabetic() && letter != 'π' || matches!(letter, '_' | '0'..='9');
    text.find(|letter| !belongs(letter)).unwrap_or(text.len())
}

/// The length of the digits and points at the start of `text`, with their exponent if any.
fn number_length(text: &str) -> usize {
    let digits = |text: &str| text.bytes().take_while(|byte| matches!(byte, b'0'..=b'9' | b'.')).count();
    let mantissa = digits(text);
    let Some(exponent) = text[mantissa..].strip_prefix(['e', 'E']).filter(|_| mantissa > 0) else {
        return mantissa;
    };
    let unsigned = exponent.strip_prefix(['+', '-', '−']).unwrap_or(exponent);
    match digits(unsigned) {
        0 => mantissa,
        length => text.len() - unsigned.len() + length,
    }
}

/// The tokens of `text`. The last is always [`TokenKind::End`].
pub(super) fn tokens(text: &str) -> Result<Vec<Token<'_>>, Diagnostic> {
    let mut tokens: Vec<Token> = Vec::new();
    let (mut at, mut starts_line) = (0, true);
    while let Some(first) = text[at..].chars().next() {
        if first == '#' {
            at += text[at..].find('\n').unwrap_or(text.len() - at);
        } else if first.is_whitespace() {
            starts_line |= first == '\n';
            at += first.len_utf8();
        } else {
            let (kind, length) = token_at(text, at, first)?;
            tokens.push(Token { kind, span: at..at + length, starts_line });
            (at, starts_line) = (at + length, false);
        }
    }
    let end = tokens.last().map_or(0, |last| last.span.end);
    tokens.push(Token { kind: TokenKind::End, span: end..end, starts_line: true });
    Ok(tokens)
}

fn token_at(text: &str, at: usize, first: char) -> Result<(TokenKind<'_>, usize), Diagnostic> {
    let rest = &text[at..];
    let symbols = SYMBOLS.map(|symbol| (symbol, TokenKind::Symbol(symbol)));
    if let Some((typed, kind)) =
        OTHER_SPELLINGS.iter().chain(&symbols).find(|(typed, _)| rest.starts_with(typed))
    {
        return Ok((*kind, typed.len()));
    }
    if let length @ 1.. = name_length(rest) {
        return Ok((TokenKind::Name(&rest[..length]), length));
    }
    if let length @ 1.. = number_length(rest) {
        let diagnostic = |cause| Err(Diagnostic::new(text, at..at + length, cause));
        return match rest[..length].replace('−', "-").parse::<f64>() {
            Ok(number) if number.is_finite() => Ok((TokenKind::Number(number), length)),
            Ok(_) => diagnostic("this number is too large; the largest is about 1e308"),
            Err(_) => diagnostic("this is not a number; write one like 0.5 or 2e-3"),
        };
    }
    let advice = match first {
        '&' => "write `&&` for \"and\"",
        '|' => "write `||` for \"or\", or abs(…) for a size",
        '[' | ']' => "use round brackets",
        '²' => "write `^2`",
        '³' => "write `^3`",
        '√' => "write sqrt(…)",
        _ => "remove it",
    };
    let cause = format!("`{}` means nothing in a formula; {advice}", first.escape_debug());
    Err(Diagnostic::new(text, at..at + first.len_utf8(), cause))
}

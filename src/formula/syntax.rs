//! The parsed tree, and its printer.

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

/// Named intermediate values, and then the results.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Formula {
    pub(super) definitions: Vec<Definition>,
    pub(super) results: Vec<Expression>,
    /// Its numbers, names and calls, once loops are unrolled and functions written out.
    pub(super) size: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Definition {
    Value(String, Expression),
    Function(Arc<LocalFunction>),
    Loop(Loop),
}

/// A function that a formula defines. It sees the names that come before it.
#[derive(Debug, PartialEq)]
pub(super) struct LocalFunction {
    pub name: String,
    /// Marks its place in a scope, and can name no value.
    pub label: String,
    pub arguments: Vec<String>,
    pub body: Formula,
    /// The longest chain of local functions that a call of it runs, itself included.
    pub call_depth: usize,
}

/// Definitions that are repeated. They may give new values to names from before the loop.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Loop {
    pub counter: String,
    pub range: RangeInclusive<i32>,
    /// Once it fails, later turns change nothing.
    pub condition: Option<Expression>,
    pub body: Vec<Definition>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Expression {
    /// Finite and not negative.
    Number(f64),
    Name(String),
    Call(String, Vec<Expression>),
    LocalCall(Arc<LocalFunction>, Vec<Expression>),
    Negative(Box<Expression>),
    Not(Box<Expression>),
    /// The base and the exponent.
    Power(Box<[Expression; 2]>),
    /// Operators of one level, from left to right. Being flat, a long sum makes no deep tree.
    Chain(Box<Expression>, Vec<(&'static str, Expression)>),
    /// The condition, the value if it holds, and the value otherwise.
    Conditional(Box<[Expression; 3]>),
}

/// The operators that chain, from the loosest level to the tightest.
pub(super) const LEVELS: [&[&str]; 5] = [&["||"], &["&&"], COMPARISONS, &["+", "-"], &["*", "/", "%"]];
pub(super) const COMPARISONS: &[&str] = &["<", "<=", ">", ">=", "==", "!="];

// How tightly the other forms bind. Chains take 1 to `LEVELS.len()`.
const CONDITIONAL: usize = 0;
const PREFIX: usize = LEVELS.len() + 1;
const POWER: usize = PREFIX + 1;
const ATOM: usize = POWER + 1;

impl Formula {
    /// The names of the intermediate values.
    pub(super) fn defined_names(&self) -> impl Iterator<Item = &str> {
        self.definitions.iter().filter_map(|definition| match definition {
            Definition::Value(name, _) => Some(name.as_str()),
            Definition::Function(_) | Definition::Loop(_) => None,
        })
    }

    /// This one's definitions, and then all of `next`.
    pub(super) fn followed_by(&self, next: Self) -> Self {
        Self {
            definitions: [&self.definitions[..], &next.definitions].concat(),
            size: self.size + next.size,
            ..next
        }
    }

    /// The formula that gives exactly 1 where this one holds, and 0 where it is 0 or undefined.
    pub fn into_condition(self) -> Self {
        let not = |expression| Expression::Not(Box::new(expression));
        Self { results: self.results.into_iter().map(not).map(not).collect(), ..self }
    }
}

impl Expression {
    /// Whether this is a number, with or without a sign.
    pub fn is_plain_number(&self) -> bool {
        matches!(self, Self::Number(_)) || matches!(self, Self::Negative(inner) if inner.is_plain_number())
    }

    fn tightness(&self) -> usize {
        match self {
            Self::Conditional(_) => CONDITIONAL,
            Self::Chain(_, rest) => 1 + LEVELS.iter().take_while(|level| !level.contains(&rest[0].0)).count(),
            Self::Negative(_) | Self::Not(_) => PREFIX,
            Self::Power(_) => POWER,
            Self::Number(_) | Self::Name(_) | Self::Call(..) | Self::LocalCall(..) => ATOM,
        }
    }

    /// In brackets if it binds less tightly than `needed`.
    fn at_least(&self, needed: usize) -> impl fmt::Display {
        let (open, close) = if self.tightness() < needed { ("(", ")") } else { ("", "") };
        fmt::from_fn(move |out| write!(out, "{open}{self}{close}"))
    }
}

fn listed(items: &[Expression]) -> String {
    items.iter().map(Expression::to_string).collect::<Vec<_>>().join(", ")
}

impl fmt::Display for Expression {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) if *number == 0.0 || (1e-5..1e9).contains(number) => write!(out, "{number}"),
            Self::Number(number) => write!(out, "{number:e}"),
            Self::Name(name) => out.write_str(name),
            Self::Call(name, arguments) => write!(out, "{name}({})", listed(arguments)),
            Self::LocalCall(function, arguments) => write!(out, "{}({})", function.name, listed(arguments)),
            Self::Negative(operand) => write!(out, "-{}", operand.at_least(PREFIX)),
            Self::Not(operand) => write!(out, "!{}", operand.at_least(PREFIX)),
            Self::Power(parts) => write!(out, "{}^{}", parts[0].at_least(ATOM), parts[1].at_least(PREFIX)),
            Self::Chain(first, rest) => {
                let tighter = self.tightness() + 1;
                write!(out, "{}", first.at_least(tighter))?;
                rest.iter().try_for_each(|(operator, operand)| {
                    let gap = if matches!(*operator, "*" | "/") { "" } else { " " };
                    write!(out, "{gap}{operator}{gap}{}", operand.at_least(tighter))
                })
            }
            Self::Conditional(parts) => {
                write!(out, "{} ? {} : {}", parts[0].at_least(CONDITIONAL + 1), parts[1], parts[2])
            }
        }
    }
}

impl fmt::Display for Definition {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Value(name, value) => write!(out, "{name} = {value}"),
            Self::Function(function) => {
                write!(out, "{}({}) = {{ {} }}", function.name, function.arguments.join(", "), function.body)
            }
            Self::Loop(Loop { counter, range, condition, body }) => {
                write!(out, "for {counter} from {} to {}", range.start(), range.end())?;
                condition.iter().try_for_each(|condition| write!(out, " while {condition}"))?;
                write!(out, " {{ {} }}", body.iter().map(Self::to_string).collect::<Vec<_>>().join("; "))
            }
        }
    }
}

/// Text that parses to the same tree.
impl fmt::Display for Formula {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let definitions = self.definitions.iter().map(Definition::to_string);
        let results = (!self.results.is_empty()).then(|| listed(&self.results));
        out.write_str(&definitions.chain(results).collect::<Vec<_>>().join("; "))
    }
}

//! Lowers trees to one graph of operations, with constant folding and common subexpression elimination.

use std::collections::HashMap;

use super::library::{Body, CONSTANTS, function};
use super::operation::Operation::{self, *};
use super::syntax::{COMPARISONS, Definition, Expression, Loop};
use super::{Formula, Program};

/// Whole exponents up to this size become multiplications.
const MAX_UNROLLED_POWER: f64 = 64.0;

/// A value in a [`Builder`]'s graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Value(pub(super) usize);

/// What names stand for. A later entry hides an earlier one.
pub(crate) type Scope<'a> = Vec<(&'a str, Value)>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    /// The bits of an f64.
    Constant(u64),
    Input(usize),
    /// A number that the code must not depend on, by its index in the builder's list.
    Parameter(usize),
    Apply(Operation, Vec<Value>),
}

/// The latest value of a name.
pub(crate) fn value_of(scope: &[(&str, Value)], name: &str) -> Option<Value> {
    scope.iter().rfind(|(known, _)| *known == name).map(|(_, value)| *value)
}

/// Where a program keeps the numbers of a scene: parameters, coefficients and those typed in formulas.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Numbers {
    /// In its instructions, which are then the fewest for these values. Best for the CPU.
    Inline,
    /// Apart from its instructions, so that other values give the same WGSL. A plain number stays in the
    /// code only as an exponent, where it becomes multiplications, or as a word, which f32 would round.
    Buffered,
}

/// Collects formulas into one [`Program`].
pub(crate) struct Builder {
    numbers: Numbers,
    /// Operands come before their users.
    nodes: Vec<Node>,
    known: HashMap<Node, Value>,
    input_count: usize,
    parameters: Vec<f64>,
}

impl Builder {
    pub fn new(numbers: Numbers) -> Self {
        Self { numbers, nodes: Vec::new(), known: HashMap::new(), input_count: 0, parameters: Vec::new() }
    }

    /// The next value that differs from point to point.
    pub fn input(&mut self) -> Value {
        self.input_count += 1;
        self.intern(Node::Input(self.input_count - 1))
    }

    /// A number of the scene.
    pub fn parameter(&mut self, number: f64) -> Value {
        if self.numbers == Numbers::Inline {
            return self.constant(number);
        }
        self.parameters.push(number);
        self.intern(Node::Parameter(self.parameters.len() - 1))
    }

    /// A scope of these parameters.
    pub fn scope<'a>(&mut self, parameters: impl IntoIterator<Item = (&'a String, &'a f64)>) -> Scope<'a> {
        parameters.into_iter().map(|(name, number)| (name.as_str(), self.parameter(*number))).collect()
    }

    /// A number that is part of the code.
    pub fn constant(&mut self, number: f64) -> Value {
        self.intern(Node::Constant(number.to_bits()))
    }

    pub fn sum(&mut self, a: Value, b: Value) -> Value {
        self.apply(Add, &[a, b])
    }

    pub fn difference(&mut self, a: Value, b: Value) -> Value {
        self.apply(Subtract, &[a, b])
    }

    pub fn product(&mut self, a: Value, b: Value) -> Value {
        self.apply(Multiply, &[a, b])
    }

    pub fn negative(&mut self, a: Value) -> Value {
        self.apply(Negate, &[a])
    }

    /// `then` where `condition` is defined and not 0, and `otherwise` elsewhere.
    pub fn choice(&mut self, condition: Value, then: Value, otherwise: Value) -> Value {
        let condition = self.truth(condition);
        self.apply(Select, &[condition, then, otherwise])
    }

    /// 1 with this probability, drawn afresh at each point, and otherwise 0.
    pub fn chance(&mut self, probability: f64) -> Value {
        let operands = [self.apply(Random, &[]), self.parameter(probability)];
        self.apply(Less, &operands)
    }

    /// 1 where `value` is defined and at most `limit` in size, and 0 elsewhere.
    pub fn is_within(&mut self, value: Value, limit: f64) -> Value {
        let operands = [self.apply(Abs, &[value]), self.constant(limit)];
        self.apply(LessOrEqual, &operands)
    }

    /// `value` cut to at most `limit` in size, and 0 where it is undefined.
    pub fn bounded(&mut self, value: Value, limit: f64) -> Value {
        let [low, high, zero] = [-limit, limit, 0.0].map(|number| self.constant(number));
        let raised = self.apply(Max, &[value, low]);
        let cut = self.apply(Min, &[raised, high]);
        let is_defined = self.apply(LessOrEqual, &[cut, high]);
        self.apply(Select, &[is_defined, cut, zero])
    }

    /// The image of a point under an affine map whose coefficients are a b c d e f.
    pub fn affine(&mut self, [a, b, c, d, e, f]: [Value; 6], [x, y]: [Value; 2]) -> [Value; 2] {
        [[a, b, e], [c, d, f]].map(|[of_x, of_y, offset]| {
            let (from_x, from_y) = (self.product(of_x, x), self.product(of_y, y));
            let partial = self.sum(from_y, offset);
            self.sum(from_x, partial)
        })
    }

    /// Adds the definitions of a user's formula to `scope`, and gives its results. The scope must
    /// hold every name that the formula was parsed with.
    pub fn lower<'a>(&mut self, formula: &'a Formula, scope: &mut Scope<'a>) -> Vec<Value> {
        self.define(&formula.definitions, scope);
        formula.results.iter().map(|result| self.expression(result, scope)).collect()
    }

    fn define<'a>(&mut self, definitions: &'a [Definition], scope: &mut Scope<'a>) {
        for definition in definitions {
            match definition {
                Definition::Value(name, expression) => {
                    let value = self.expression(expression, scope);
                    scope.push((name, value));
                }
                Definition::Function(function) => scope.push((&function.label, self.constant(0.0))),
                Definition::Loop(repeated) => self.unroll(repeated, scope),
            }
        }
    }

    /// Every turn is written out, unless the condition is known to fail by then.
    fn unroll<'a>(&mut self, repeated: &'a Loop, scope: &mut Scope<'a>) {
        let (outside, mut goes_on) = (scope.len(), self.constant(1.0));
        // What the loop has changed of the names from outside it.
        let mut carried = Scope::new();
        for turn in repeated.range.clone() {
            scope.push((&repeated.counter, self.constant(turn.into())));
            if let Some(condition) = &repeated.condition {
                let (holds, stopped) = (self.expression(condition, scope), self.constant(0.0));
                let holds = self.truth(holds);
                goes_on = self.choice(goes_on, holds, stopped);
            }
            if self.number(goes_on) == Some(0.0) {
                scope.pop();
                break;
            }
            let start = scope.len();
            self.define(&repeated.body, scope);
            for (index, &(name, after)) in scope.iter().enumerate().skip(start) {
                let is_last = value_of(&scope[index + 1..], name).is_none();
                if let Some(before) = value_of(&scope[..start - 1], name).filter(|_| is_last) {
                    carried.retain(|(known, _)| *known != name);
                    carried.push((name, self.choice(goes_on, after, before)));
                }
            }
            scope.truncate(outside);
            scope.extend(&carried);
        }
    }

    /// As [`Self::lower`], for a formula of ours, whose numbers never change.
    pub fn lower_built_in<'a>(&mut self, formula: &'a Formula, scope: &mut Scope<'a>) -> Vec<Value> {
        self.inlined(|builder| builder.lower(formula, scope))
    }

    fn inlined<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> T {
        let numbers = std::mem::replace(&mut self.numbers, Numbers::Inline);
        let built = build(self);
        self.numbers = numbers;
        built
    }

    /// The program that computes `results`, and nothing that they do not need.
    pub fn finish(self, results: &[Value]) -> Program {
        Program::schedule(&self.nodes, self.input_count, &self.parameters, results)
    }

    fn intern(&mut self, node: Node) -> Value {
        let is_fresh_each_time = matches!(node, Node::Apply(Random, _));
        if !is_fresh_each_time && let Some(value) = self.known.get(&node) {
            return *value;
        }
        let value = Value(self.nodes.len());
        self.nodes.push(node.clone());
        self.known.insert(node, value);
        value
    }

    /// The value, if it is a constant of the code.
    pub fn number(&self, value: Value) -> Option<f64> {
        match self.nodes[value.0] {
            Node::Constant(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    fn apply(&mut self, operation: Operation, operands: &[Value]) -> Value {
        let numbers: [_; 3] =
            std::array::from_fn(|k| operands.get(k).map_or(Some(0.0), |value| self.number(*value)));
        match (operation, numbers) {
            (Random, _) => {}
            (_, [Some(a), Some(b), Some(c)]) => return self.constant(operation.apply([a, b, c])),
            (Add | Subtract, [_, Some(0.0), _]) | (Multiply | Divide, [_, Some(1.0), _]) => {
                return operands[0];
            }
            (Add, [Some(0.0), ..]) | (Multiply, [Some(1.0), ..]) => return operands[1],
            (Multiply, _) if operands[0] == operands[1] => return self.apply(Square, &operands[..1]),
            (Select, [Some(condition), ..]) => return operands[if condition == 0.0 { 2 } else { 1 }],
            (Select, _) if operands[1] == operands[2] => return operands[1],
            (Power, [_, Some(0.5), _]) => return self.apply(Sqrt, &operands[..1]),
            (Power, [_, Some(exponent), _])
                if exponent.fract() == 0.0 && exponent.abs() <= MAX_UNROLLED_POWER =>
            {
                return self.whole_power(operands[0], exponent as i32);
            }
            (Negate, _) => {
                if let Node::Apply(Negate, inner) = &self.nodes[operands[0].0] {
                    return inner[0];
                }
            }
            _ => {}
        }
        self.intern(Node::Apply(operation, operands.to_vec()))
    }

    fn whole_power(&mut self, base: Value, exponent: i32) -> Value {
        match exponent {
            0 => self.constant(1.0),
            1 => base,
            ..0 => {
                let operands = [self.constant(1.0), self.whole_power(base, -exponent)];
                self.apply(Divide, &operands)
            }
            _ => {
                let root = self.whole_power(base, exponent / 2);
                let square = self.product(root, root);
                if exponent % 2 == 0 { square } else { self.product(square, base) }
            }
        }
    }

    /// 1 where `value` is defined and not 0, and 0 elsewhere.
    fn truth(&mut self, value: Value) -> Value {
        if matches!(self.nodes[value.0], Node::Apply(operation, _) if operation.is_comparison()) {
            return value;
        }
        let operands = [self.constant(0.0), self.apply(Abs, &[value])];
        self.apply(Less, &operands)
    }

    fn not(&mut self, value: Value) -> Value {
        let operands = [self.truth(value), self.constant(0.0)];
        self.apply(Equal, &operands)
    }

    fn binary(&mut self, operator: &str, a: Value, b: Value) -> Value {
        match operator {
            "+" => self.sum(a, b),
            "-" => self.difference(a, b),
            "*" => self.product(a, b),
            "/" => self.apply(Divide, &[a, b]),
            "%" => self.call("mod", &[a, b]),
            "<" => self.apply(Less, &[a, b]),
            ">" => self.apply(Less, &[b, a]),
            "<=" => self.apply(LessOrEqual, &[a, b]),
            ">=" => self.apply(LessOrEqual, &[b, a]),
            "==" => self.apply(Equal, &[a, b]),
            "!=" => {
                let operands = [self.apply(Less, &[a, b]), self.apply(Less, &[b, a])];
                self.apply(Max, &operands)
            }
            _ => {
                let (operands, settles) = ([self.truth(a), self.truth(b)], f64::from(operator == "||"));
                match operands.into_iter().find(|operand| self.number(*operand) == Some(settles)) {
                    Some(settled) => settled,
                    None => self.apply(if operator == "&&" { Min } else { Max }, &operands),
                }
            }
        }
    }

    fn call(&mut self, name: &str, arguments: &[Value]) -> Value {
        let function = function(name).expect("the parser checks calls");
        match function.body {
            Body::Primitive(operation) => self.apply(operation, arguments),
            Body::Formula(_) => {
                let body = function.formula().expect("it is written in the language");
                let mut scope = function.arguments.iter().copied().zip(arguments.iter().copied()).collect();
                self.lower_built_in(body, &mut scope)[0]
            }
        }
    }

    fn all(&mut self, expressions: &[Expression], scope: &Scope) -> Vec<Value> {
        expressions.iter().map(|expression| self.expression(expression, scope)).collect()
    }

    /// As [`Self::expression`], but a plain number becomes part of the code.
    fn typed_in_code(&mut self, expression: &Expression, scope: &Scope) -> Value {
        match expression.is_plain_number() {
            true => self.inlined(|builder| builder.expression(expression, scope)),
            false => self.expression(expression, scope),
        }
    }

    fn expression(&mut self, expression: &Expression, scope: &Scope) -> Value {
        match expression {
            Expression::Number(number) => self.parameter(*number),
            Expression::Name(name) => match value_of(scope, name) {
                Some(value) => value,
                None => {
                    let constant = CONSTANTS.iter().find(|(known, _)| known == name);
                    self.constant(constant.expect("the parser checks names").1)
                }
            },
            Expression::Call(name, arguments) => {
                let takes_words =
                    function(name).is_some_and(|known| matches!(known.body, Body::Primitive(Word(_))));
                let argument = |argument| match takes_words {
                    true => self.typed_in_code(argument, scope),
                    false => self.expression(argument, scope),
                };
                let arguments: Vec<Value> = arguments.iter().map(argument).collect();
                self.call(name, &arguments)
            }
            Expression::LocalCall(function, arguments) => {
                let place = scope.iter().rposition(|(name, _)| *name == function.label);
                let mut inner = scope[..place.expect("the parser checks calls")].to_vec();
                inner.extend(function.arguments.iter().map(String::as_str).zip(self.all(arguments, scope)));
                self.lower(&function.body, &mut inner)[0]
            }
            Expression::Negative(operand) => {
                let operand = self.expression(operand, scope);
                self.negative(operand)
            }
            Expression::Not(operand) => {
                let operand = self.expression(operand, scope);
                self.not(operand)
            }
            Expression::Power(parts) => {
                let [base, exponent] = &**parts;
                let base = self.expression(base, scope);
                let exponent = self.typed_in_code(exponent, scope);
                self.apply(Power, &[base, exponent])
            }
            Expression::Conditional(parts) => {
                let parts = self.all(&**parts, scope);
                self.choice(parts[0], parts[1], parts[2])
            }
            Expression::Chain(first, rest) => {
                let mut left = self.expression(first, scope);
                // Comparisons chain as in mathematics: a < b < c is a < b && b < c.
                let mut all_hold = None;
                for (operator, operand) in rest {
                    let right = self.expression(operand, scope);
                    left = self.binary(operator, left, right);
                    if COMPARISONS.contains(operator) {
                        all_hold = Some(all_hold.map_or(left, |earlier| self.apply(Min, &[earlier, left])));
                        left = right;
                    }
                }
                all_hold.unwrap_or(left)
            }
        }
    }
}

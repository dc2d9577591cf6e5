//! Writes a program as a WGSL function. Only operations and numbers reach the text: no name or
//! other character of a formula does.

use super::Program;
use super::operation::{Operation, WordOperation, word};
use super::program::{Instruction, Leaf};

/// What generated functions call. Put it once in each module that has any.
pub(crate) const WGSL_LIBRARY: &str = include_str!("../../shaders/shared/formula.wgsl");

/// As in the library.
const UNDEFINED: f32 = 1e30;

/// A number as a shader should read it: never NaN or infinite.
fn number_for_gpu(number: f64) -> f32 {
    let largest = UNDEFINED.next_down();
    if number.is_nan() { UNDEFINED } else { (number as f32).clamp(-largest, largest) }
}

/// A value in generated code.
#[derive(Clone)]
struct Code {
    value: String,
    /// The test that it is defined, unless it always is.
    defined: Option<String>,
    constant: Option<f32>,
    /// The value as a `u32`, where that is known exactly.
    word: Option<String>,
}

impl Code {
    fn always_defined(value: String) -> Self {
        Self { value, defined: None, constant: None, word: None }
    }

    fn constant(number: f64) -> Self {
        let constant = number_for_gpu(number);
        let defined = number.is_nan().then(|| "false".to_owned());
        let word = Some(format!("{}u", word(number)));
        Self { value: format!("({constant:e}f)"), defined, constant: Some(constant), word }
    }

    fn as_word(&self) -> String {
        self.word.clone().unwrap_or_else(|| format!("formula_word({})", self.value))
    }
}

impl Program {
    /// The numbers that [`Program::wgsl`] reads.
    pub fn gpu_numbers(&self) -> Vec<f32> {
        self.numbers.iter().copied().map(number_for_gpu).collect()
    }

    /// About how many plain operations the WGSL is worth.
    pub fn gpu_cost(&self) -> usize {
        use Operation::{Atan2, Cos, Divide, Exp, Log, Power, Random, Sin, Sqrt};
        let cost = |instruction: &Instruction| match instruction.operation {
            Power => 60,
            Sin | Cos | Atan2 | Exp | Log => 35,
            Divide | Sqrt | Random => 10,
            _ => 2,
        };
        self.instructions.iter().map(cost).sum()
    }

    /// `fn name(in0: f32, in1: f32, …, at: u32)`, which returns an `f32` for one result, a
    /// vector for two to four and an array for more. An undefined result is `UNDEFINED`.
    ///
    /// `number` gives the WGSL expression for each index into [`Program::gpu_numbers`]; `at` is
    /// there for it to use. If the program [is random](Program::is_random), the module must
    /// define `fn formula_random() -> f32`, from 0 up to 1.
    pub fn wgsl(&self, name: &str, number: impl Fn(usize) -> String) -> String {
        let mut lines: Vec<String> =
            (0..self.numbers.len()).map(|index| format!("let n{index} = {};", number(index))).collect();
        let leaf = |leaf| match leaf {
            Leaf::Input(index) => Code::always_defined(format!("in{index}")),
            Leaf::Constant(number) => Code::constant(number),
            Leaf::Number(index) => Code {
                defined: self.may_be_undefined[index].then(|| format!("(n{index} < UNDEFINED)")),
                ..Code::always_defined(format!("n{index}"))
            },
        };
        let results = self.run(leaf, |operation, operands| {
            let index = lines.len();
            let word = matches!(operation, Operation::Word(_)).then(|| format!("w{index}"));
            if let Operation::Word(operation) = operation {
                lines.push(format!("let w{index} = {};", word_expression(operation, &operands)));
            }
            let (value, defined) = expression(operation, &operands, index);
            lines.push(format!("let v{index} = {value};"));
            let defined = defined.map(|test| {
                lines.push(format!("let d{index} = {test};"));
                format!("d{index}")
            });
            Code { value: format!("v{index}"), defined, constant: None, word }
        });
        let returned = results.iter().map(|Code { value, defined, .. }| match defined {
            Some(defined) => format!("select(UNDEFINED, {value}, {defined})"),
            None => value.clone(),
        });
        let kind = match results.len() {
            1 => "f32".to_owned(),
            count @ ..=4 => format!("vec{count}f"),
            count => format!("array<f32, {count}>"),
        };
        lines.push(format!("return {kind}({});", returned.collect::<Vec<_>>().join(", ")));
        let inputs: String = (0..self.input_count).map(|index| format!("in{index}: f32, ")).collect();
        format!("fn {name}({inputs}at: u32) -> {kind} {{\n    {}\n}}\n", lines.join("\n    "))
    }
}

fn word_expression(operation: WordOperation, [a, b, _]: &[Code; 3]) -> String {
    let (a, b) = (a.as_word(), b.as_word());
    match operation {
        WordOperation::Add => format!("{a} + {b}"),
        WordOperation::Multiply => format!("{a} * {b}"),
        WordOperation::Xor => format!("{a} ^ {b}"),
        WordOperation::And => format!("{a} & {b}"),
        WordOperation::ShiftRight => format!("{a} >> ({b} & 31u)"),
        WordOperation::Signed => a,
    }
}

/// The expression for the value of the instruction at `index`, which is safe whatever the operands, and
/// the test that the value is defined.
fn expression(operation: Operation, operands: &[Code; 3], index: usize) -> (String, Option<String>) {
    let [a, b, c] = operands.each_ref().map(|operand| operand.value.as_str());
    let mut tests: Vec<String> = operands.iter().filter_map(|operand| operand.defined.clone()).collect();
    let mut guarded = |value: String, test: String| {
        tests.push(test);
        value
    };
    let value = match operation {
        Operation::Add => format!("{a} + {b}"),
        Operation::Subtract => format!("{a} - {b}"),
        Operation::Multiply => format!("{a} * {b}"),
        Operation::MultiplyAdd => format!("{a} * {b} + {c}"),
        Operation::Square => format!("{a} * {a}"),
        Operation::Negate => format!("-{a}"),
        Operation::Divide if operands[1].constant.is_some_and(f32::is_normal) => format!("{a} / {b}"),
        Operation::Divide => guarded(format!("formula_divide({a}, {b})"), format!("({b} != 0.0)")),
        Operation::Power => {
            guarded(format!("formula_power({a}, {b})"), format!("formula_has_power({a}, {b})"))
        }
        Operation::Sqrt => guarded(format!("sqrt(max({a}, 0.0))"), format!("({a} >= 0.0)")),
        Operation::Log => guarded(format!("formula_log({a})"), format!("({a} > 0.0)")),
        Operation::Exp => format!("formula_exp({a})"),
        Operation::Sin => format!("formula_sin_cos({a}).x"),
        Operation::Cos => format!("formula_sin_cos({a}).y"),
        Operation::Atan2 => format!("formula_atan2({a}, {b})"),
        Operation::Min => format!("min({a}, {b})"),
        Operation::Max => format!("max({a}, {b})"),
        Operation::Abs => format!("abs({a})"),
        Operation::Floor => format!("floor({a})"),
        Operation::Random => "formula_random()".to_owned(),
        Operation::Word(WordOperation::Signed) => format!("f32(bitcast<i32>(w{index}))"),
        Operation::Word(_) => format!("f32(w{index})"),
        Operation::Less => guarded(String::new(), format!("({a} < {b})")),
        Operation::LessOrEqual => guarded(String::new(), format!("({a} <= {b})")),
        Operation::Equal => guarded(String::new(), format!("({a} == {b})")),
        Operation::Select => {
            let [_, then, otherwise] = operands.each_ref().map(|operand| operand.defined.as_deref());
            let test = then.or(otherwise).map(|_| {
                format!("select({}, {}, {a} != 0.0)", otherwise.unwrap_or("true"), then.unwrap_or("true"))
            });
            return (format!("select({c}, {b}, {a} != 0.0)"), test);
        }
    };
    let test = (!tests.is_empty()).then(|| tests.join(" & "));
    match test {
        Some(test) if operation.is_comparison() => (format!("select(0.0f, 1.0f, {test})"), None),
        _ => (value, test),
    }
}

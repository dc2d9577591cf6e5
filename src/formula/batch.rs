//! Runs a program over many points: each instruction is one SIMD loop over a row of them.

use multiversion::multiversion;

use super::operation::Operation;
use super::program::{Leaf, Operand};
use super::{Arithmetic, Program, elementary};
use crate::base::random::Random;

/// Points in a row: enough to hide the cost of choosing an instruction, and few enough that a
/// program's registers stay in the first cache.
const LANES: usize = 256;
/// Points in the widest vector. Rows are run in whole blocks, so that no loop has a scalar end.
const BLOCK: usize = 8;
/// Where the WGSL of a power or an exponential stops growing.
const LARGEST_POWER: f64 = (1u128 << 126) as f64;

/// One block longer than is used, so that no two rows lie a multiple of 4 KiB apart, which
/// processors take for the same address.
#[derive(Clone)]
#[repr(align(64))]
struct LaneRow([f64; LANES + BLOCK]);

impl Default for LaneRow {
    fn default() -> Self {
        Self([0.0; _])
    }
}

/// Working memory for running programs. Keep one for each thread, and use it for any program.
#[derive(Default)]
pub(crate) struct BatchEvaluator {
    /// The registers, and then the inputs.
    rows: Vec<LaneRow>,
    /// Operands that are the same at every point, written out.
    repeated: [LaneRow; 3],
    /// `None` is plain f64.
    arithmetic: Option<Arithmetic>,
}

impl BatchEvaluator {
    /// One that rounds inputs and the result of each instruction to `arithmetic`, and otherwise does as a
    /// program's WGSL does.
    pub fn imitating(arithmetic: Arithmetic) -> Self {
        Self { arithmetic: Some(arithmetic), ..Self::default() }
    }

    /// Fills one slice of `results` for each result from one slice of `inputs` for each input.
    /// All have the same length, which may be any. Undefined values are NaN.
    pub fn run(
        &mut self,
        program: &Program,
        inputs: &[&[f64]],
        results: &mut [&mut [f64]],
        random: &mut Random,
    ) {
        let first_input = program.register_count;
        if self.rows.len() < first_input + program.input_count {
            self.rows.resize(first_input + program.input_count, LaneRow::default());
        }
        let (count, mut start) = (results.first().map_or(0, |result| result.len()), 0);
        while start < count {
            let length = LANES.min(count - start);
            for (row, input) in self.rows[first_input..].iter_mut().zip(inputs) {
                row.0[..length].copy_from_slice(&input[start..start + length]);
            }
            run_steps(self, program, length.div_ceil(BLOCK), random);
            for (result, operand) in results.iter_mut().zip(&program.results) {
                let result = &mut result[start..start + length];
                match source(program, *operand, &self.rows, &[]) {
                    OperandValues::Each(row) => result.copy_from_slice(&row.0[..length]),
                    OperandValues::Same(number) => result.fill(number),
                }
            }
            start += length;
        }
    }
}

#[derive(Clone, Copy)]
enum OperandValues<'a> {
    Each(&'a LaneRow),
    Same(f64),
}

/// `below` and `above` are the rows on each side of the one that is being written.
#[inline(always)]
fn source<'a>(
    program: &Program,
    operand: Operand,
    below: &'a [LaneRow],
    above: &'a [LaneRow],
) -> OperandValues<'a> {
    let row = match operand {
        Operand::Register(register) => register,
        Operand::Leaf(Leaf::Input(input)) => program.register_count.wrapping_add(input),
        Operand::Leaf(leaf) => return OperandValues::Same(program.leaf(leaf, &[])),
    };
    OperandValues::Each(if row < below.len() {
        &below[row]
    } else {
        &above[row.wrapping_sub(below.len() + 1)]
    })
}

impl<'a> OperandValues<'a> {
    #[inline(always)]
    fn row(self, spare: &'a mut LaneRow, length: usize) -> &'a [f64] {
        match self {
            Self::Each(row) => &row.0[..length],
            Self::Same(number) => {
                spare.0[..length].fill(number);
                &spare.0[..length]
            }
        }
    }
}

#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl+avx512bw", "x86_64+avx2", "x86_64+sse4.1"))]
fn run_steps(batch: &mut BatchEvaluator, program: &Program, blocks: usize, random: &mut Random) {
    let length = blocks.min(LANES / BLOCK) * BLOCK;
    let BatchEvaluator { rows, repeated: [spare_a, spare_b, spare_c], arithmetic } = batch;
    let arithmetic = *arithmetic;
    if let Some(arithmetic) = arithmetic {
        for input in &mut rows[program.register_count..][..program.input_count] {
            round_all(&mut input.0[..length], arithmetic);
        }
    }
    for instruction in &program.instructions {
        let (below, rest) = rows.split_at_mut(instruction.target);
        let (out, above) = rest.split_first_mut().expect("every register is a row");
        let out = &mut out.0[..length];
        // Macros, since a closure too large to inline would lose this function's instruction set.
        macro_rules! source {
            ($index:literal) => {
                match source(program, instruction.operands[$index], below, above) {
                    OperandValues::Same(number) if arithmetic.is_some() => {
                        OperandValues::Same(Arithmetic::F32.round(number))
                    }
                    values => values,
                }
            };
        }
        macro_rules! each {
            ($function:expr) => {{
                let a = source!(0).row(spare_a, length);
                for lane in 0..length {
                    out[lane] = $function(a[lane]);
                }
            }};
        }
        macro_rules! each_pair {
            ($function:expr) => {
                match (source!(0), source!(1)) {
                    (OperandValues::Each(a), OperandValues::Same(b)) => {
                        for lane in 0..length {
                            out[lane] = $function(a.0[lane], b);
                        }
                    }
                    (OperandValues::Same(a), OperandValues::Each(b)) => {
                        for lane in 0..length {
                            out[lane] = $function(a, b.0[lane]);
                        }
                    }
                    (a, b) => {
                        let (a, b) = (a.row(spare_a, length), b.row(spare_b, length));
                        for lane in 0..length {
                            out[lane] = $function(a[lane], b[lane]);
                        }
                    }
                }
            };
        }
        match instruction.operation {
            Operation::Add => each_pair!(|a, b| a + b),
            Operation::Subtract => each_pair!(|a, b| a - b),
            Operation::Multiply => each_pair!(|a, b| a * b),
            Operation::MultiplyAdd => match [source!(0), source!(1), source!(2)] {
                [OperandValues::Each(a), OperandValues::Same(b), OperandValues::Same(c)]
                | [OperandValues::Same(b), OperandValues::Each(a), OperandValues::Same(c)] => {
                    for (out, a) in out.iter_mut().zip(&a.0[..length]) {
                        *out = a * b + c;
                    }
                }
                [OperandValues::Each(a), OperandValues::Same(b), OperandValues::Each(c)]
                | [OperandValues::Same(b), OperandValues::Each(a), OperandValues::Each(c)] => {
                    for ((out, a), c) in out.iter_mut().zip(&a.0[..length]).zip(&c.0[..length]) {
                        *out = a * b + c;
                    }
                }
                [a, b, c] => {
                    let (a, b, c) = (a.row(spare_a, length), b.row(spare_b, length), c.row(spare_c, length));
                    for lane in 0..length {
                        out[lane] = a[lane] * b[lane] + c[lane];
                    }
                }
            },
            Operation::Divide => each_pair!(|a, b| Operation::Divide.apply([a, b, 0.0])),
            Operation::Min => each_pair!(|a, b| Operation::Min.apply([a, b, 0.0])),
            Operation::Max => each_pair!(|a, b| Operation::Max.apply([a, b, 0.0])),
            Operation::Less => each_pair!(|a, b| f64::from(a < b)),
            Operation::LessOrEqual => each_pair!(|a, b| f64::from(a <= b)),
            Operation::Equal => each_pair!(|a, b| f64::from(a == b)),
            Operation::Power => each_pair!(elementary::power),
            Operation::Atan2 => each_pair!(elementary::atan2),
            Operation::Negate => each!(|a: f64| -a),
            Operation::Square => each!(|a: f64| a * a),
            Operation::Abs => each!(f64::abs),
            Operation::Floor => each!(f64::floor),
            Operation::Sqrt => each!(f64::sqrt),
            Operation::Exp => each!(elementary::exp),
            Operation::Log => each!(elementary::log),
            Operation::Sin | Operation::Cos if arithmetic.is_some() => {
                let shift = if instruction.operation == Operation::Cos { 0.5 } else { 0.0 };
                let angles = source!(0).row(spare_a, length);
                for lane in 0..length {
                    out[lane] = elementary::shader_sin(angles[lane], shift);
                }
            }
            Operation::Sin => each!(elementary::sin),
            Operation::Cos => each!(elementary::cos),
            Operation::Select => {
                let condition = source!(0).row(spare_a, length);
                let (then, otherwise) = (source!(1).row(spare_b, length), source!(2).row(spare_c, length));
                for lane in 0..length {
                    out[lane] =
                        std::hint::select_unpredictable(condition[lane] != 0.0, then[lane], otherwise[lane]);
                }
            }
            Operation::Word(operation) => {
                // A shader rounds no word, and no constant that it takes as one.
                let a = source(program, instruction.operands[0], below, above).row(spare_a, length);
                let b = source(program, instruction.operands[1], below, above).row(spare_b, length);
                for lane in 0..length {
                    out[lane] = operation.apply(a[lane], b[lane]);
                }
                continue;
            }
            Operation::Random => {
                random.fill(bytemuck::cast_slice_mut(out));
                for value in out.iter_mut() {
                    *value = f64::from_bits(1f64.to_bits() | value.to_bits() >> 12) - 1.0;
                }
                // A shader's random numbers are never rounded up to 1.
                continue;
            }
        }
        if let Some(arithmetic) = arithmetic {
            if matches!(instruction.operation, Operation::Exp | Operation::Power) {
                for value in out.iter_mut() {
                    *value = value.clamp(-LARGEST_POWER, LARGEST_POWER);
                }
            }
            round_all(out, arithmetic);
        }
    }
}

#[inline(always)]
fn round_all(values: &mut [f64], arithmetic: Arithmetic) {
    for value in values {
        *value = arithmetic.round(*value);
    }
}

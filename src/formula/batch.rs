//! Runs a program over many points: each step is one vectorised loop over a row of them.

use multiversion::multiversion;

use super::operation::Operation;
use super::program::{Leaf, Operand};
use super::{Program, elementary};
use crate::base::random::Random;

/// Points in a row: enough to hide the cost of choosing a step, and few enough that a
/// program's registers stay in the first cache.
const LANES: usize = 256;
/// Points in the widest vector. Rows are run in whole blocks, so that no loop has a scalar end.
const BLOCK: usize = 8;

/// One block longer than is used, so that no two rows lie a multiple of 4 KiB apart, which
/// processors take for the same address.
#[derive(Clone)]
#[repr(align(64))]
struct Row([f64; LANES + BLOCK]);

impl Default for Row {
    fn default() -> Self {
        Self([0.0; _])
    }
}

/// Working memory for running programs. Keep one for each thread, and use it for any program.
#[derive(Default)]
pub(crate) struct Batch {
    /// The registers, and then the inputs.
    rows: Vec<Row>,
    /// Operands that are the same at every point, written out.
    repeated: [Row; 3],
}

impl Batch {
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
            self.rows.resize(first_input + program.input_count, Row::default());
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
                    Source::Each(row) => result.copy_from_slice(&row.0[..length]),
                    Source::Same(number) => result.fill(number),
                }
            }
            start += length;
        }
    }
}

#[derive(Clone, Copy)]
enum Source<'a> {
    Each(&'a Row),
    Same(f64),
}

/// `below` and `above` are the rows on each side of the one that is being written.
#[inline(always)]
fn source<'a>(program: &Program, operand: Operand, below: &'a [Row], above: &'a [Row]) -> Source<'a> {
    let row = match operand {
        Operand::Register(register) => register,
        Operand::Leaf(Leaf::Input(input)) => program.register_count.wrapping_add(input),
        Operand::Leaf(leaf) => return Source::Same(program.leaf(leaf, &[])),
    };
    Source::Each(if row < below.len() { &below[row] } else { &above[row.wrapping_sub(below.len() + 1)] })
}

impl<'a> Source<'a> {
    #[inline(always)]
    fn row(self, spare: &'a mut Row, length: usize) -> &'a [f64] {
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
fn run_steps(batch: &mut Batch, program: &Program, blocks: usize, random: &mut Random) {
    let length = blocks.min(LANES / BLOCK) * BLOCK;
    let Batch { rows, repeated: [spare_a, spare_b, spare_c] } = batch;
    for step in &program.steps {
        let (below, rest) = rows.split_at_mut(step.target);
        let (out, above) = rest.split_first_mut().expect("every register is a row");
        let out = &mut out.0[..length];
        // Macros, since a closure too large to inline would lose this function's instruction set.
        macro_rules! source {
            ($index:literal) => {
                source(program, step.operands[$index], below, above)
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
                    (Source::Each(a), Source::Same(b)) => {
                        for lane in 0..length {
                            out[lane] = $function(a.0[lane], b);
                        }
                    }
                    (Source::Same(a), Source::Each(b)) => {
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
        match step.operation {
            Operation::Add => each_pair!(|a, b| a + b),
            Operation::Subtract => each_pair!(|a, b| a - b),
            Operation::Multiply => each_pair!(|a, b| a * b),
            Operation::MultiplyAdd => match [source!(0), source!(1), source!(2)] {
                [Source::Each(a), Source::Same(b), Source::Same(c)]
                | [Source::Same(b), Source::Each(a), Source::Same(c)] => {
                    for (out, a) in out.iter_mut().zip(&a.0[..length]) {
                        *out = a * b + c;
                    }
                }
                [Source::Each(a), Source::Same(b), Source::Each(c)]
                | [Source::Same(b), Source::Each(a), Source::Each(c)] => {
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
            Operation::Random => {
                random.fill(bytemuck::cast_slice_mut(out));
                for value in out {
                    *value = f64::from_bits(1f64.to_bits() | value.to_bits() >> 12) - 1.0;
                }
            }
        }
    }
}

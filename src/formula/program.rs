//! The compiled form: straight-line code for a register machine, and the numbers that it reads.

use super::builder::Node;
use super::operation::Operation;
use super::{Builder, Formula, Numbers, Parameters, Value};
use crate::base::random::Random;

/// Formulas ready to run.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Program {
    pub(super) input_count: usize,
    pub(super) instructions: Vec<Instruction>,
    pub(super) results: Vec<Operand>,
    pub(super) register_count: usize,
    /// All that the instructions need of the parameters.
    pub(super) numbers: Vec<f64>,
    /// For each number, whether some value of the parameters would leave it undefined.
    pub(super) may_be_undefined: Vec<bool>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Instruction {
    pub operation: Operation,
    /// Spare ones are the constant 0.
    pub operands: [Operand; 3],
    /// The register written, which is none of those that are read.
    pub target: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Operand {
    Register(usize),
    Leaf(Leaf),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Leaf {
    Input(usize),
    Number(usize),
    Constant(f64),
}

/// The value of a node that is the same at every point.
#[derive(Clone, Copy)]
struct Fixed {
    number: f64,
    may_be_undefined: bool,
}

fn fixed_values(nodes: &[Node], parameters: &[f64]) -> Vec<Option<Fixed>> {
    use Operation::{Divide, Exp, Log, Power, Sqrt};
    let mut fixed: Vec<Option<Fixed>> = Vec::with_capacity(nodes.len());
    for node in nodes {
        fixed.push(match node {
            // A word would lose its low bits among the f32 numbers of a shader.
            Node::Input(_) | Node::Apply(Operation::Random | Operation::Word(_), _) => None,
            Node::Constant(bits) => {
                let number = f64::from_bits(*bits);
                Some(Fixed { number, may_be_undefined: !number.is_finite() })
            }
            Node::Parameter(index) => Some(Fixed { number: parameters[*index], may_be_undefined: false }),
            Node::Apply(operation, operands) => {
                let operands: Option<Vec<Fixed>> = operands.iter().map(|operand| fixed[operand.0]).collect();
                operands.map(|operands| Fixed {
                    number: operation
                        .apply(std::array::from_fn(|k| operands.get(k).map_or(0.0, |a| a.number))),
                    may_be_undefined: !operation.is_comparison()
                        && (matches!(operation, Divide | Exp | Log | Power | Sqrt)
                            || operands.iter().any(|operand| operand.may_be_undefined)),
                })
            }
        });
    }
    fixed
}

/// How often each node is read on the way to `results`. What is fixed reads nothing.
fn count_uses(nodes: &[Node], fixed: &[Option<Fixed>], results: &[Value]) -> Vec<usize> {
    let mut uses = vec![0; nodes.len()];
    results.iter().for_each(|result| uses[result.0] += 1);
    for (index, node) in nodes.iter().enumerate().rev() {
        if let (Node::Apply(_, operands), 1.., None) = (node, uses[index], fixed[index]) {
            operands.iter().for_each(|operand| uses[operand.0] += 1);
        }
    }
    uses
}

/// Joins each sum with a product that nothing else reads. A batch then stores half as many rows.
fn fuse_products(nodes: &[Node], fixed: &[Option<Fixed>], uses: &[usize]) -> Vec<Node> {
    let fused = |product: Value, addend: Value| match &nodes[product.0] {
        Node::Apply(Operation::Multiply, factors) if uses[product.0] == 1 && fixed[product.0].is_none() => {
            Some(Node::Apply(Operation::MultiplyAdd, vec![factors[0], factors[1], addend]))
        }
        _ => None,
    };
    let fuse = |node: &Node| match node {
        Node::Apply(Operation::Add, terms) => fused(terms[0], terms[1]).or_else(|| fused(terms[1], terms[0])),
        _ => None,
    };
    nodes.iter().map(|node| fuse(node).unwrap_or_else(|| node.clone())).collect()
}

impl Program {
    /// Compiles a formula that was parsed with the names in `inputs` and `parameters`.
    pub fn compile(formula: &Formula, inputs: &[&str], parameters: &Parameters, numbers: Numbers) -> Self {
        let mut builder = Builder::new(numbers);
        let mut scope = builder.scope(parameters);
        scope.extend(inputs.iter().map(|name| (*name, builder.input())));
        let results = builder.lower(formula, &mut scope);
        builder.finish(&results)
    }

    /// The instructions that `results` need.
    pub(super) fn schedule(
        nodes: &[Node],
        input_count: usize,
        parameters: &[f64],
        results: &[Value],
    ) -> Self {
        let fixed = fixed_values(nodes, parameters);
        let nodes = fuse_products(nodes, &fixed, &count_uses(nodes, &fixed, results));
        let mut uses = count_uses(&nodes, &fixed, results);
        let mut program = Self { input_count, ..Self::default() };
        let unused = Operand::Leaf(Leaf::Constant(0.0));
        let (mut places, mut free) = (Vec::with_capacity(nodes.len()), Vec::new());
        for (index, node) in nodes.iter().enumerate() {
            let place = match (node, fixed[index]) {
                _ if uses[index] == 0 => unused,
                (Node::Constant(bits), _) => Operand::Leaf(Leaf::Constant(f64::from_bits(*bits))),
                (Node::Input(input), _) => Operand::Leaf(Leaf::Input(*input)),
                (_, Some(Fixed { number, may_be_undefined })) => {
                    program.numbers.push(number);
                    program.may_be_undefined.push(may_be_undefined);
                    Operand::Leaf(Leaf::Number(program.numbers.len() - 1))
                }
                (Node::Parameter(_), None) => unreachable!("a parameter is the same at every point"),
                (Node::Apply(operation, values), None) => {
                    let target = free.pop().unwrap_or(program.register_count);
                    // A register is free again after its last use, which keeps a batch in the fastest cache.
                    let mut operands = [unused; 3];
                    for (operand, value) in operands.iter_mut().zip(values) {
                        *operand = places[value.0];
                        uses[value.0] -= 1;
                        if let (0, Operand::Register(register)) = (uses[value.0], *operand) {
                            free.push(register);
                        }
                    }
                    program.register_count = program.register_count.max(target + 1);
                    program.instructions.push(Instruction { operation: *operation, operands, target });
                    Operand::Register(target)
                }
            };
            places.push(place);
        }
        program.results = results.iter().map(|result| places[result.0]).collect();
        program
    }

    /// Whether any result depends on a random number.
    pub fn is_random(&self) -> bool {
        self.instructions.iter().any(|instruction| instruction.operation == Operation::Random)
    }

    /// The instructions that one point takes.
    pub fn cost(&self) -> usize {
        self.instructions.len()
    }

    /// The fixed numbers by which something that varies is divided.
    pub fn divisors(&self) -> impl Iterator<Item = f64> {
        self.instructions.iter().filter_map(|instruction| {
            match (instruction.operation, instruction.operands[1]) {
                (Operation::Divide, Operand::Leaf(leaf)) if !matches!(leaf, Leaf::Input(_)) => {
                    Some(self.leaf(leaf, &[]))
                }
                _ => None,
            }
        })
    }

    #[inline]
    pub(super) fn leaf(&self, leaf: Leaf, inputs: &[f64]) -> f64 {
        match leaf {
            Leaf::Input(index) => inputs[index],
            Leaf::Number(index) => self.numbers[index],
            Leaf::Constant(number) => number,
        }
    }

    /// The first `N` results at one point, with NaN for undefined and for those past the last.
    pub fn evaluate<const N: usize>(&self, inputs: &[f64], random: &mut Random) -> [f64; N] {
        let (mut few, mut many) = ([0.0; 16], Vec::new());
        let registers = few.get_mut(..self.register_count).unwrap_or_else(|| {
            many.resize(self.register_count, 0.0);
            &mut many
        });
        let read = |operand: Operand, registers: &[f64]| match operand {
            Operand::Register(index) => registers[index],
            Operand::Leaf(leaf) => self.leaf(leaf, inputs),
        };
        for Instruction { operation, operands: [a, b, c], target } in &self.instructions {
            let first = if *operation == Operation::Random { random.unit() } else { read(*a, registers) };
            registers[*target] = operation.apply([first, read(*b, registers), read(*c, registers)]);
        }
        std::array::from_fn(|index| {
            self.results.get(index).map_or(f64::NAN, |result| read(*result, registers))
        })
    }

    /// Runs the instructions over any kind of value: intervals, polynomials, or pieces of code.
    pub(super) fn run<T: Clone>(
        &self,
        leaf: impl Fn(Leaf) -> T,
        mut apply: impl FnMut(Operation, [T; 3]) -> T,
    ) -> Vec<T> {
        let mut registers = vec![leaf(Leaf::Constant(0.0)); self.register_count];
        let read = |operand: Operand, registers: &[T]| match operand {
            Operand::Register(index) => registers[index].clone(),
            Operand::Leaf(source) => leaf(source),
        };
        for instruction in &self.instructions {
            registers[instruction.target] =
                apply(instruction.operation, instruction.operands.map(|operand| read(operand, &registers)));
        }
        self.results.iter().map(|result| read(*result, &registers)).collect()
    }
}

//! Which inputs of a program bear on each result, by constant propagation.

use super::Program;
use super::operation::Operation;
use super::program::Leaf;

/// What is known of a value before any point is given.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Influence {
    /// It is this number at every point.
    Fixed(f64),
    /// It may differ from point to point. Each input that bears on it has a bit.
    Varying(u32),
}

impl Influence {
    pub fn inputs(self) -> u32 {
        if let Self::Varying(inputs) = self { inputs } else { 0 }
    }

    fn after(operation: Operation, operands: [Self; 3]) -> Self {
        use Influence::Fixed;
        match (operation, operands) {
            (Operation::Random, _) => Self::Varying(0),
            (_, [Fixed(a), Fixed(b), Fixed(c)]) => Fixed(operation.apply([a, b, c])),
            (Operation::Multiply | Operation::MultiplyAdd, [Fixed(0.0), _, rest] | [_, Fixed(0.0), rest]) => {
                rest
            }
            (Operation::Divide, [Fixed(0.0), ..]) => Fixed(0.0),
            (Operation::Select, [Fixed(condition), then, otherwise]) => {
                if condition == 0.0 {
                    otherwise
                } else {
                    then
                }
            }
            (Operation::Select, [_, Fixed(then), Fixed(otherwise)]) if then == otherwise => Fixed(then),
            _ => Self::Varying(operands.iter().fold(0, |inputs, operand| inputs | operand.inputs())),
        }
    }
}

impl Program {
    /// For each result, where `fixed` gives the inputs that never change. 0 times anything counts as 0.
    pub fn influences(&self, fixed: impl Fn(usize) -> Option<f64>) -> Vec<Influence> {
        let leaf = |leaf| match leaf {
            Leaf::Input(index) => fixed(index).map_or(Influence::Varying(1 << index), Influence::Fixed),
            number => Influence::Fixed(self.leaf(number, &[])),
        };
        self.run(leaf, Influence::after)
    }
}

//! The few operations that everything compiles to, and what they mean.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Operation {
    Add,
    Subtract,
    Multiply,
    /// a·b + c, rounded twice, so that it is no more than a product and a sum in one instruction.
    MultiplyAdd,
    Divide,
    Power,
    Min,
    Max,
    Atan2,
    Less,
    LessOrEqual,
    Equal,
    Negate,
    Square,
    Abs,
    Floor,
    Sqrt,
    Exp,
    Log,
    Sin,
    Cos,
    /// The second operand if the first, which is 1 or 0, is 1; otherwise the third.
    Select,
    /// A fresh number from 0 up to 1.
    Random,
    /// On whole numbers modulo 2³², as hashes need them. The WGSL keeps every bit from one to the next.
    Word(WordOperation),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum WordOperation {
    Add,
    Multiply,
    Xor,
    And,
    /// By the second operand modulo 32, with zeros coming in.
    ShiftRight,
    /// The word as a number from −2³¹ up to 2³¹. The others give one from 0 up to 2³².
    Signed,
}

/// A number without its fraction, modulo 2³².
pub(super) fn word(number: f64) -> u32 {
    // What is too large for this has no bits below 2³² left in an f32.
    if number.abs() < 9e18 { number as i64 as u32 } else { 0 }
}

impl WordOperation {
    #[inline(always)]
    pub fn apply(self, a: f64, b: f64) -> f64 {
        let (first, second) = (word(a), word(b));
        match self {
            _ if a.is_nan() || b.is_nan() => f64::NAN,
            Self::Add => first.wrapping_add(second).into(),
            Self::Multiply => first.wrapping_mul(second).into(),
            Self::Xor => (first ^ second).into(),
            Self::And => (first & second).into(),
            Self::ShiftRight => first.wrapping_shr(second).into(),
            Self::Signed => first.cast_signed().into(),
        }
    }
}

impl Operation {
    /// Whether the result is 1 or 0, and never undefined.
    pub fn is_comparison(self) -> bool {
        matches!(self, Self::Less | Self::LessOrEqual | Self::Equal)
    }

    /// The reference meaning, with NaN for undefined. Spare operands are ignored.
    /// [`Self::Random`] passes on its first, which is the number drawn for it.
    #[inline(always)]
    pub fn apply(self, [a, b, c]: [f64; 3]) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::MultiplyAdd => a * b + c,
            Self::Divide if b == 0.0 => f64::NAN,
            Self::Divide => a / b,
            Self::Power if a.is_nan() || b.is_nan() || a == 0.0 && b < 0.0 => f64::NAN,
            Self::Power => a.powf(b),
            Self::Min if a < b || a.is_nan() => a,
            Self::Max if a > b || a.is_nan() => a,
            Self::Min | Self::Max => b,
            // Adding zero clears the sign of a zero, which GPUs need not keep.
            Self::Atan2 => (a + 0.0).atan2(b + 0.0),
            Self::Less => f64::from(a < b),
            Self::LessOrEqual => f64::from(a <= b),
            Self::Equal => f64::from(a == b),
            Self::Negate => -a,
            Self::Square => a * a,
            Self::Abs => a.abs(),
            Self::Floor => a.floor(),
            Self::Sqrt => a.sqrt(),
            Self::Exp => a.exp(),
            Self::Log if a > 0.0 => a.ln(),
            Self::Log => f64::NAN,
            Self::Sin => a.sin(),
            Self::Cos => a.cos(),
            Self::Select if a != 0.0 => b,
            Self::Select => c,
            Self::Random => a,
            Self::Word(operation) => operation.apply(a, b),
        }
    }
}

//! Number formats narrower than f64, imitated in it, to learn on the host what rounding does to a program.

use std::hint::select_unpredictable;

/// A floating-point format that rounds to the nearest even, and has no subnormal numbers, as on a GPU.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Arithmetic {
    /// Bits of the significand, from 2 to 52.
    pub digits: u32,
    /// What is smaller than this becomes 0.
    pub least: f64,
}

impl Arithmetic {
    /// What the WGSL of a formula computes in.
    pub const F32: Self = Self { digits: f32::MANTISSA_DIGITS, least: f32::MIN_POSITIVE as f64 };

    /// The nearest number of the format. It overflows where f32 does.
    #[inline(always)]
    pub fn round(self, value: f64) -> f64 {
        let (dropped, bits) = (f64::MANTISSA_DIGITS - self.digits, value.to_bits());
        let under_half = (1u64 << (dropped - 1)) - 1;
        let nearest = bits.wrapping_add(under_half).wrapping_add(bits >> dropped & 1) >> dropped << dropped;
        let kept = select_unpredictable(value.abs() < self.least, 0.0, f64::from_bits(nearest));
        select_unpredictable(value.abs() > f64::from(f32::MAX), value * f64::INFINITY, kept)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::base::testing::seeded(256))]
        #[test]
        fn f32_is_imitated_exactly(a in -1e9f32..1e9, b in -1f32..1.0) {
            // Sums of two f32 values often lie halfway between two others.
            for value in [f64::from(a) * f64::from(b), f64::from(a) + f64::from(a * b)] {
                prop_assert_eq!(Arithmetic::F32.round(value), f64::from(value as f32));
            }
        }
    }

    #[test]
    fn the_range_ends_where_a_gpus_does() {
        assert_eq!([1e-39, -1e39].map(|value| Arithmetic::F32.round(value)), [0.0, f64::NEG_INFINITY]);
        assert!(Arithmetic::F32.round(f64::NAN).is_nan());
    }
}

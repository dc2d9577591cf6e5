//! Random numbers, from a linear congruential generator with the constants of Donald Knuth's MMIX.

pub struct Random {
    state: u64,
}

impl Random {
    /// Seeds are spread by an odd multiplier, so that near ones start far apart.
    pub fn new(seed: u64) -> Self {
        Self { state: seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) }
    }

    /// From 0 up to 1. It takes the top 53 bits, since the low ones have short periods.
    pub fn uniform(&mut self) -> f64 {
        self.state =
            self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.state >> 11) as f64 / (1u64 << 53) as f64
    }

    /// An index, with chances in proportion to the weights.
    pub fn choose(&mut self, weights: &[f64]) -> usize {
        let mut rest = self.uniform() * weights.iter().sum::<f64>();
        for (index, weight) in weights.iter().enumerate() {
            rest -= weight;
            if rest < 0.0 {
                return index;
            }
        }
        weights.len() - 1
    }
}

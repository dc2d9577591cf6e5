//! Random numbers on the CPU. They are written here so that a seed's picture never changes with a
//! dependency's version.

/// SplitMix64 (Steele, Lea and Flood, "Fast Splittable Pseudorandom Number Generators").
/// It is a hash of a counter, so a loop over many numbers vectorises.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Random {
    counter: u64,
}

const STEP: u64 = 0x9e37_79b9_7f4a_7c15;

#[inline(always)]
fn scramble(mut x: u64) -> u64 {
    x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}

impl Random {
    /// One stream of a seed. Streams start at hashed places in a cycle of 2⁶⁴.
    pub fn new(seed: u64, stream: u64) -> Self {
        Self { counter: scramble(scramble(seed.wrapping_add(STEP)).wrapping_add(stream.wrapping_mul(STEP))) }
    }

    /// 64 random bits.
    #[inline(always)]
    pub fn bits(&mut self) -> u64 {
        self.counter = self.counter.wrapping_add(STEP);
        scramble(self.counter)
    }

    /// The next words of the stream, in a loop that vectorises.
    #[inline(always)]
    pub fn fill(&mut self, words: &mut [u64]) {
        let mut counter = self.counter;
        for word in words {
            counter = counter.wrapping_add(STEP);
            *word = scramble(counter);
        }
        self.counter = counter;
    }

    /// A number in [0, 1).
    #[inline(always)]
    pub fn unit(&mut self) -> f64 {
        (self.bits() >> 11) as i64 as f64 / (1u64 << 53) as f64
    }
}

/// `scramble` of `random.wgsl`.
#[inline(always)]
pub(crate) fn scramble_word(mut x: u32) -> u32 {
    x = (x ^ (x >> 16)).wrapping_mul(0x21f0_aaad);
    x = (x ^ (x >> 15)).wrapping_mul(0x735a_2d97);
    x ^ (x >> 15)
}

/// A seed as `random.wgsl` takes it.
pub(crate) fn seed_words(seed: u64) -> [u32; 2] {
    [seed as u32, (seed >> 32) as u32]
}

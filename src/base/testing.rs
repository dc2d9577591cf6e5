//! What unit tests share.

use proptest::test_runner::{Config, RngSeed};

/// Settings under which a property test tries the same `cases` every time.
pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(0xF20D), failure_persistence: None, ..Config::default() }
}

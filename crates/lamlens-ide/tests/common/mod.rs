//! How long the property tests run.

use proptest::test_runner::{Config, RngSeed};

const LONG_MODE_FACTOR: u32 = 30;

pub(crate) fn is_long_mode() -> bool {
    std::env::var_os("LAMLENS_LONG_TESTS").is_some()
}

/// The same cases every time, unless `PROPTEST_RNG_SEED` gives another seed.
pub(crate) fn seeded(cases: u32) -> Config {
    let default = Config::default();
    Config {
        cases: cases * if is_long_mode() { LONG_MODE_FACTOR } else { 1 },
        rng_seed: if default.rng_seed == RngSeed::Random {
            RngSeed::Fixed(1)
        } else {
            default.rng_seed
        },
        failure_persistence: None,
        ..default
    }
}

//! How many cases the tests try.

use std::env;

use proptest::test_runner::{Config, RngSeed};

/// A plain `cargo test` tries one case in this many.
const SAMPLING: usize = 8;
const LONG_MODE_FACTOR: u32 = 30;

pub(crate) fn is_long_mode() -> bool {
    env::var_os("LAMLENS_LONG_TESTS").is_some()
}

/// From one case that is tried to the next.
pub(crate) fn stride() -> usize {
    if is_long_mode() || env::var_os("LAMLENS_FULL_TESTS").is_some() {
        1
    } else {
        SAMPLING
    }
}

/// The same cases every time, unless `PROPTEST_RNG_SEED` gives another seed.
pub(crate) fn seeded(cases: u32) -> Config {
    let default = Config::default();
    Config {
        cases: cases.div_ceil(stride() as u32) * if is_long_mode() { LONG_MODE_FACTOR } else { 1 },
        rng_seed: if default.rng_seed == RngSeed::Random {
            RngSeed::Fixed(1)
        } else {
            default.rng_seed
        },
        failure_persistence: None,
        ..default
    }
}

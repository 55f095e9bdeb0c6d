//! The property tests have the same cases on every run.

use proptest::test_runner::{Config, RngSeed};

use super::effort::Effort;

pub fn config() -> Config {
    Config {
        cases: Effort::count([100, 800, 4000]),
        rng_seed: RngSeed::Fixed(0x7e8f),
        failure_persistence: None,
        ..Config::default()
    }
}

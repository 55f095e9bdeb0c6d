//! How much the property tests try. They have the same cases on every run.

use proptest::test_runner::{Config, RngSeed};

/// Whether to try many cases, as `.ci/run` does, and not only enough for a quick run.
pub fn is_exhaustive() -> bool {
    std::env::var_os("TEXFILTER_EXHAUSTIVE").is_some()
}

pub fn config() -> Config {
    let cases = if is_exhaustive() { 4000 } else { 256 };
    Config {
        cases,
        rng_seed: RngSeed::Fixed(0x7e8f),
        failure_persistence: None,
        ..Config::default()
    }
}

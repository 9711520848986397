//! Helpers shared by the unit tests.

use proptest::test_runner::{Config, RngSeed};

/// A property-test configuration that draws the same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2026), failure_persistence: None, ..Config::default() }
}

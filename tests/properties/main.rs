//! Seeded property tests. `PROPTEST_CASES` and `PROPTEST_RNG_SEED` make a run longer or different.
//! A debug build runs a fifth of the cases.

mod arrays;
mod fusion;
mod identities;
mod kernels;
mod lists;
mod robustness;
mod short;
mod small;

use apl_runtime::__private::testing::{Level, cap_level};
use apl_runtime::{Array, Result};
use proptest::strategy::Strategy;
use proptest::test_runner::{Config, RngSeed, TestCaseResult, TestRunner};
use std::sync::{Mutex, PoisonError};

/// Runs `test` on generated values, with each level of kernels that this CPU has.
#[track_caller]
fn check<S: Strategy>(cases: u32, strategy: S, test: impl Fn(S::Value) -> TestCaseResult) {
    // The level is the whole process's.
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    for level in [Level::Portable, Level::Avx2, Level::Avx512].into_iter().filter(|&level| cap_level(level) == level) {
        let mut config = Config { failure_persistence: None, max_shrink_iters: 0, ..Config::default() };
        if std::env::var_os("PROPTEST_CASES").is_none() {
            config.cases = if cfg!(debug_assertions) { cases.div_ceil(5) } else { cases };
        }
        config.rng_seed = match config.rng_seed {
            RngSeed::Fixed(seed) => RngSeed::Fixed(seed.wrapping_add(level as u64)),
            RngSeed::Random => RngSeed::Fixed(level as u64),
        };
        if let Err(failure) = TestRunner::new(config).run(&strategy, &test) {
            panic!("with {level:?} kernels: {:.1500}", failure.to_string());
        }
    }
}

/// Whether two arrays are the same, apart from the rounding that regrouping a float sum causes.
fn close(a: &Array, b: &Array) -> bool {
    let near = |x: f64, y: f64| (x - y).abs() <= 1e-11 * x.abs().max(y.abs()) || (x - y).abs() < 1e-9;
    match (a.depth(), b.depth()) {
        _ if a == b => true,
        (0, 0) if a.to::<i64>().is_ok() && b.to::<i64>().is_ok() && a.to::<i32>().is_ok() => false,
        (0, 0) => matches!((float(a), float(b)), (Some(x), Some(y)) if near(x, y)),
        _ => a.shape() == b.shape() && a.iter().zip(b).all(|(x, y)| close(&x, &y)),
    }
}

fn float(scalar: &Array) -> Option<f64> {
    scalar.to::<f64>().ok().or_else(|| scalar.to::<i64>().ok().map(|n| n as f64))
}

/// A result for a failure message.
fn shown(result: &Result<Array>) -> String {
    format!("{:.400}", format!("{result:?}"))
}

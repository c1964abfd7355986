//! Scopes, guards and errors.

use crate::context::seed::{self, Seed};
use crate::context::settings::Restore;
use crate::context::{Program, set_trapped_error, trapped_error};
use crate::error::Source;
use crate::{Array, Error, ErrorKind, Result, Settings};

/// Starts a program, until the result is dropped.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn enter() -> Program {
    Program::start()
}

/// Makes assignments to system variables last only until the result is dropped.
pub fn localize() -> Restore {
    Settings::current().install()
}

/// As [`localize`], for `⎕RL`.
pub fn localize_random() -> seed::Restore {
    Seed::current().install()
}

/// Points errors at the APL text.
pub trait At {
    /// `offset` is a byte of `source`.
    fn at(self, source: &'static Source, offset: u32) -> Self;

    /// As `at`, for a function's last call. A missing result stays unplaced, for the caller to judge.
    fn at_tail(self, source: &'static Source, offset: u32) -> Self;
}

impl<T> At for Result<T> {
    #[inline]
    fn at(self, source: &'static Source, offset: u32) -> Self {
        match self {
            Ok(value) => Ok(value),
            Err(error) => Err(error.at(source, offset)),
        }
    }

    #[inline]
    fn at_tail(self, source: &'static Source, offset: u32) -> Self {
        match self {
            Err(error) if !error.is_missing_result() => Err(error.at(source, offset)),
            outcome => outcome,
        }
    }
}

/// The condition of a guard.
#[inline]
pub fn truth(condition: &Array) -> Result<bool> {
    condition.single_boolean("a guard's condition")
}

/// The numbers that an error guard names.
pub fn error_numbers(numbers: &Array) -> Result<Vec<i64>> {
    Ok(numbers.integer_list("an error number")?.into_vec())
}

/// Runs the body of a `:Trap`.
#[inline]
pub fn attempt(body: impl FnOnce() -> Result<Array>) -> Result<Array> {
    body()
}

/// Runs the rest of a dfn after an error guard. An error undoes its assignments to system variables.
#[inline]
pub fn attempt_unwinding(body: impl FnOnce() -> Result<Array>) -> Result<Array> {
    let (settings, seed) = (Settings::current(), Seed::current());
    let outcome = body();
    if outcome.is_err() {
        settings.replace();
        seed.replace();
    }
    outcome
}

/// Whether an error guard takes this error. If so, `⎕EN` reports it.
pub fn catches(numbers: &[i64], error: &Error) -> bool {
    let number = error.kind().number();
    let caught = !error.is_missing_result()
        && (numbers.contains(&number.into()) || numbers.contains(&if number < 1000 { 0 } else { 1000 }));
    if caught {
        set_trapped_error(Some(error.clone()));
    }
    caught
}

/// `⎕EN`
pub fn error_number() -> Array {
    trapped_error().map_or(0, |error| error.kind().number()).into()
}

/// An error that the compiler foresaw, where it might not be reached or might be caught.
pub fn fail(kind: ErrorKind, message: &str) -> Result<Array> {
    Err(Error::new(kind, message))
}

/// How a dfn ends when no statement gives it a result. It becomes an error where the result is needed.
pub fn no_result() -> Result<Array> {
    Err(Error::missing_result())
}

/// A call that is a whole statement needs no result.
pub fn or_nothing(result: Result<Array>) -> Result<Array> {
    result.or_else(|error| if error.is_missing_result() { Ok(Array::default()) } else { Err(error) })
}

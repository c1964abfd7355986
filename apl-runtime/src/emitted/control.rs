//! Scopes, guards and errors.

use crate::error::{Source, error};
use crate::kernel::memory::{Budget, default_budget};
use crate::primitives::random;
use crate::settings::Restore;
use crate::{Array, Error, ErrorKind, Result, Settings};
use std::cell::RefCell;

thread_local! {
    static LAST_ERROR: RefCell<Option<Error>> = const { RefCell::new(None) };
}

/// Starts a program: default settings and a memory budget, until the result is dropped.
#[inline]
pub fn enter() -> (Restore, Budget) {
    forget_error();
    (Settings::default().install(), Budget::new(default_budget()))
}

/// Makes assignments to system variables last only until the result is dropped.
pub fn localize() -> Restore {
    Settings::current().install()
}

/// Puts the earlier `⎕RL` back.
pub struct RestoreRandom(Option<u64>);

impl Drop for RestoreRandom {
    fn drop(&mut self) {
        random::set_seed(self.0);
    }
}

/// As [`localize`], for `⎕RL`.
pub fn localize_random() -> RestoreRandom {
    RestoreRandom(random::seed())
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

/// Runs the rest of a dfn after an error guard.
pub fn attempt(body: &dyn Fn() -> Result<Array>) -> Result<Array> {
    body()
}

/// Whether an error guard takes this error. If so, `⎕EN` reports it.
pub fn catches(numbers: &[i64], error: &Error) -> bool {
    let number = error.kind().number();
    let caught = !error.is_missing_result()
        && (numbers.contains(&number.into()) || numbers.contains(&if number < 1000 { 0 } else { 1000 }));
    if caught {
        LAST_ERROR.set(Some(error.clone()));
    }
    caught
}

/// `⎕EN`
pub fn error_number() -> Array {
    last_error().map_or(0, |error| error.kind().number()).into()
}

/// The error that was trapped last.
pub(crate) fn last_error() -> Option<Error> {
    LAST_ERROR.with_borrow(Option::clone)
}

#[inline]
pub(crate) fn forget_error() {
    // A program may run while its thread ends.
    let _ = LAST_ERROR.try_with(RefCell::take);
}

/// An error that the compiler foresaw, where it might not be reached or might be caught.
pub fn fail(kind: ErrorKind, message: &str) -> Result<Array> {
    Err(Error::new(kind, message))
}

const NO_RESULT: &str = "the function gave no result";

/// How a dfn ends when no statement gives it a result. It becomes an error where the result is needed.
pub fn no_result() -> Result<Array> {
    Err(error!(Value, "{NO_RESULT}"))
}

impl Error {
    pub(crate) fn is_missing_result(&self) -> bool {
        !self.is_placed() && self.kind() == ErrorKind::Value && self.message() == NO_RESULT
    }
}

/// A call that is a whole statement needs no result.
pub fn or_nothing(result: Result<Array>) -> Result<Array> {
    result.or_else(|error| if error.is_missing_result() { Ok(Array::default()) } else { Err(error) })
}

//! A call that gives no result, which travels as an error.

use super::{Error, ErrorKind};

const NO_RESULT: &str = "the function gave no result";

impl Error {
    /// How a function ends when no statement gives it a result. It is an error once it has been placed where a result
    /// is needed.
    pub(crate) fn missing_result() -> Self {
        Error::new(ErrorKind::Value, NO_RESULT)
    }

    pub(crate) fn where_a_result_is_needed(self) -> Self {
        if self.is_missing_result() {
            Error::new(ErrorKind::Value, "the function gave no result to go on with")
        } else {
            self
        }
    }

    pub(crate) fn is_missing_result(&self) -> bool {
        !self.is_placed() && self.kind() == ErrorKind::Value && self.message() == NO_RESULT
    }
}

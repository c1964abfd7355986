//! Combinations of primitives that the compiler replaces by one call.

use crate::error::Source;
use crate::primitives::{self};
use crate::{Array, Result};

pub use crate::primitives::nest::last;

/// `⍵[⍋⍵]` or `⍵[⍒⍵]`. `offset` is that of the grade.
pub fn sort(descending: bool, right: &Array, source: &'static Source, offset: u32) -> Result<Array> {
    primitives::sort::ensure_gradable(right).map_err(|error| error.at(source, offset))?;
    primitives::sort::sort_vector(right, descending)
}

/// `⊃⍋⍵` or `⊃⍒⍵`
pub fn first_of_grade(descending: bool, right: &Array) -> Result<Array> {
    primitives::sort::first_of_grade(right, descending)
}

/// `count↑⍋⍵` or `count↑⍒⍵`
pub fn start_of_grade(descending: bool, count: usize, right: &Array) -> Result<Array> {
    primitives::sort::start_of_grade(right, descending, count)
}

/// `(⊂⍋⍵)⌷⍵` or `(⊂⍒⍵)⌷⍵`
pub fn sort_cells(descending: bool, right: &Array) -> Result<Array> {
    primitives::sort::sort_cells(right, descending)
}

/// `≡⍵`, with 2 for any nested array.
#[inline]
pub fn shallow_depth(right: &Array) -> Array {
    Array::int(if right.is_simple_scalar() { 0 } else { 2 - i64::from(right.is_simple()) })
}

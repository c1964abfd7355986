//! Combinations of primitives that the compiler replaces by one call.

use crate::array::{Kind, by_kind};
use crate::error::Source;
use crate::kernel::digits;
use crate::primitives::{self};
use crate::scalar::{Binary, Unary};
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

/// `⌊⍺÷⍵`, or with `is_up` `⌈⍺÷⍵`. No tolerance reaches from a quotient of 32-bit integers to the next integer.
#[inline]
pub fn rounded_quotient(is_up: bool, left: &Array, right: &Array) -> Result<Array> {
    match (left.as_integer().map(i32::try_from), right.as_integer().map(i32::try_from)) {
        (Some(Ok(left)), Some(Ok(right @ 1..))) => {
            let offset = if is_up { right - 1 } else { 0 };
            Ok(Array::int((i64::from(left) + i64::from(offset)).div_euclid(right.into())))
        }
        _ => rounded_quotients(is_up, left, right),
    }
}

#[inline(never)]
fn rounded_quotients(is_up: bool, left: &Array, right: &Array) -> Result<Array> {
    if let (Some(Ok(divisor @ 1..)), Kind::I8 | Kind::I16 | Kind::I32, 1..) =
        (right.as_integer().map(i32::try_from), left.kind(), left.rank())
    {
        by_kind!(left.kind(),
            integers(T) => return Array::filled::<T>(left.shape(), |out| digits::quotients(left.elements(), divisor, is_up, out)),
            _ => {}
        );
    }
    if is_up { Unary::Ceiling } else { Unary::Floor }.apply(&Binary::Divide.apply(left, right)?)
}

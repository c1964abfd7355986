//! Primitives that are given an array to reuse.

use crate::operate::Callable;
use crate::primitives::{
    assign::{assign_in, set_item},
    select::{squad_offset, with_squad_indices},
};
use crate::scalar::{Binary, Given};
use crate::{Array, Function, Result};

/// Replaces one argument of a primitive by the result.
#[inline]
pub fn update(array: &mut Array, f: &Function<'_>, side: Given, other: &Array) -> Result<()> {
    match (f.primitive(), side) {
        (Some(primitive), _) => primitive.update(array, side, other),
        (None, Given::Left) => f.update(array, other),
        (None, Given::Right) => f.call(Some(other), array).map(|result| *array = result),
    }
}

/// The same for a scalar function, which is inlined on two integers.
#[inline]
pub fn update_numbers(array: &mut Array, op: Binary, side: Given, other: &Array) -> Result<()> {
    let (left, right) = if side == Given::Left { (&*array, other) } else { (other, &*array) };
    *array = op.on_integers(left, right).map_or_else(|| op.apply(left, right), Ok)?;
    Ok(())
}

/// A primitive whose arguments are both at their last use.
#[inline]
pub fn consume(f: &Function<'_>, left: Array, right: Array) -> Result<Array> {
    f.consume(Some(left), right)
}

/// A scalar function, one of whose arguments is at its last use.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn reuse(op: Binary, given: Array, side: Given, other: &Array) -> Result<Array> {
    let (left, right) = if side == Given::Left { (&given, other) } else { (other, &given) };
    match op.on_integers(left, right) {
        Some(result) => Ok(result),
        None => op.reuse(given, side, other),
    }
}

/// `(left⌷array)←values`
pub fn assign_squad(array: &mut Array, left: &Array, values: &Array) -> Result<()> {
    if let Some(at) = squad_offset(left, array).filter(|_| values.is_simple_scalar()) {
        return set_item(array, at, values.clone());
    }
    with_squad_indices(None, left, array.rank(), |indices| assign_in(array, indices, values))
}

//! Reversal and rotation.
//!
//! - One amount: two runs for each block. Rows of bits are two whole-array shifts, blended by a mask.
//! - An amount for each vector: the axis moves to the end, and each row is two runs.

use super::example;
use super::select::short_row_columns;
use super::transpose::move_axis;
use crate::array::{Around, Axis, Copier, Items, same_shape, typed, without_axis};
use crate::error::ensure;
use crate::kernel::{copy, shift::rotate_rows};
use crate::{Array, Result};

/// `⌽⍵`: reverses along the last axis.
#[doc = example!(reverse("stop") => "pots")]
pub fn reverse(right: &Array) -> Result<Array> {
    reverse_along(Axis::Last, right)
}

/// `⊖⍵`: reverses along the first axis.
#[doc = example!(reverse_first([[1, 2], [3, 4]]) => "3 4\n1 2")]
pub fn reverse_first(right: &Array) -> Result<Array> {
    reverse_along(Axis::First, right)
}

pub fn reverse_along(axis: Axis<'_>, right: &Array) -> Result<Array> {
    let Around { before, length, after } = Around::new(right.shape(), axis.of(right.rank())?);
    if right.len() <= 1 {
        return Ok(right.clone());
    }
    if right.rank() == 1 && length <= 1 << 12 {
        typed!(Items, right.items(), elements(items) => return Array::filled(length, |out| copy::reverse(items, out)), _ => {});
    }
    let columns = (0..length).rev().flat_map(|cell| cell * after..(cell + 1) * after);
    if let Some(reversed) = short_row_columns(right, length * after, right.shape(), columns) {
        return Ok(reversed);
    }
    let mut out = Copier::new(right, right.shape())?;
    for block in 0..before {
        match after {
            1 => out.copy_reversed(block * length, length),
            _ => (0..length).rev().for_each(|cell| out.copy((block * length + cell) * after, after)),
        }
    }
    out.finish()
}

/// `⍺⌽⍵`: rotates towards the start of the last axis, by one amount or by one for each row.
#[doc = example!(rotate(1, [1, 2, 3]) => "2 3 1")]
pub fn rotate(left: &Array, right: &Array) -> Result<Array> {
    rotate_along(Axis::Last, left, right)
}

/// `⍺⊖⍵`: rotates along the first axis.
#[doc = example!(rotate_first([0, 1], [[1, 2], [3, 4]]) => "1 4\n3 2")]
pub fn rotate_first(left: &Array, right: &Array) -> Result<Array> {
    rotate_along(Axis::First, left, right)
}

const AMOUNT: &str = "a rotation";

/// The amount as a number of places below `length`.
#[inline]
fn places(amount: i64, length: usize) -> Result<usize> {
    // Dyalog holds larger numbers as floats, which do not name one amount.
    ensure!(amount.unsigned_abs() <= 1 << 53, Domain, "{AMOUNT} of {} is too large", Array::int(amount));
    Ok(match amount.unsigned_abs() as usize {
        size if size < length => {
            if amount < 0 {
                length - size
            } else {
                size
            }
        }
        _ => amount.rem_euclid(length.max(1) as i64) as usize,
    })
}

pub fn rotate_along(axis: Axis<'_>, left: &Array, right: &Array) -> Result<Array> {
    let axis = axis.of(right.rank())?;
    if left.len() != 1 {
        return rotate_each(axis, left, right);
    }
    let Around { before, length, after } = Around::new(right.shape(), axis);
    let (block, by) = (length * after, places(left.single_integer(AMOUNT)?, length)? * after);
    if by == 0 || right.is_empty() {
        return Ok(right.clone());
    }
    if let Items::Bits(bits) = right.items()
        && before > 1
    {
        return Ok(Array::new(right.shape(), rotate_rows(bits, block, by)?));
    }
    if let Some(rotated) = short_row_columns(right, block, right.shape(), (by..block).chain(0..by)) {
        return Ok(rotated);
    }
    let mut out = Copier::new(right, right.shape())?;
    for start in (0..before).map(|at| at * block) {
        out.copy(start + by, block - by);
        out.copy(start, by);
    }
    out.finish()
}

fn rotate_each(axis: usize, left: &Array, right: &Array) -> Result<Array> {
    ensure!(right.rank() > 0, Rank, "a scalar takes one rotation, not an array of shape {:?}", left.shape());
    same_shape(left.shape(), &without_axis(right.shape(), axis))?;
    let (last, length) = (right.rank() - 1, right.shape()[axis]);
    let rows = move_axis(right, axis, last)?;
    let mut out = Copier::new(&rows, rows.shape())?;
    for (row, &amount) in left.integers(AMOUNT)?.iter().enumerate() {
        let by = places(amount, length)?;
        out.copy(row * length + by, length - by);
        out.copy(row * length, by);
    }
    move_axis(&out.finish()?, last, axis)
}

//! Reversal and rotation.
//!
//! - A short vector or matrix: a walk.
//! - Reversal: a kernel for rows of items, and runs for whole cells.
//! - One amount: two strips. Rows of bits are two whole-array shifts, blended by a mask.
//! - An amount for each vector: the axis moves to the end, and each row is two runs.

use super::example;
use super::select::cells_at;
use super::transpose::move_axis;
use crate::array::{Around, Array, Axis, Copier, Items, Kind, Nested, Store, Strip, same_shape, without_axis};
use crate::error::{Result, ensure};
use crate::kernel::short::Walk;
use crate::kernel::strips::ByteStrip;
use crate::kernel::{memory, reverse, shift, strips};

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

#[inline]
pub fn reverse_along(axis: Axis<'_>, right: &Array) -> Result<Array> {
    let walked = match (right.shape(), axis) {
        (_, Axis::Given(_)) => None,
        (&[len], _) => right.walked(&[len], || Walk::new(len - 1, len, 0, -1)),
        (&[rows, width], _) => right.walked(&[rows, width], || match axis {
            Axis::First => Walk::new((rows - 1) * width, width, -(width as isize), 1),
            _ => Walk::new(width - 1, width, width as isize, -1),
        }),
        _ => None,
    };
    walked.map_or_else(|| reverse_any(axis, right), Ok)
}

#[inline(never)]
fn reverse_any(axis: Axis<'_>, right: &Array) -> Result<Array> {
    let Around { before, length, after } = Around::new(right.shape(), axis.of(right.rank())?);
    if length <= 1 || right.is_empty() {
        return right.shared();
    }
    if right.is_nested() {
        return reverse_nested(right, before, length, after);
    }
    let mut store = Store::dirty(right.kind(), right.len())?;
    match right.bits() {
        Some(bits) => reverse::bit_cells(bits, after, length, store.bit_writer(0)),
        None => reverse::cells(right.memory().0, right.kind().bytes(after), length, store.slots()),
    }
    Ok(Array::new(right.shape(), store))
}

#[inline(never)]
fn reverse_nested(right: &Array, before: usize, length: usize, after: usize) -> Result<Array> {
    match right.items() {
        Items::Nested(Nested::List(list))
            if let (Some(width @ 1..), Some(bytes)) = (list.width(), list.values.items().bytes()) =>
        {
            let (values, cell) = (list.values, list.values.kind().bytes(after * width));
            right.with_values(Array::written(values.shape(), values.kind(), values.len(), |out| {
                reverse::cells(bytes, cell, length, out)
            })?)
        }
        _ if before == 1 && right.as_list().is_some() && right.tally() == length => {
            cells_at(right, &memory::collect((0..length as i32).rev())?, 0, &[length])
        }
        _ => {
            let mut out = Copier::new(right, right.shape())?;
            for block in 0..before {
                match after {
                    1 => out.copy_reversed(block * length, length),
                    _ => (0..length).rev().for_each(|cell| out.copy((block * length + cell) * after, after)),
                }
            }
            out.finish()
        }
    }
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
    Ok(match usize::try_from(amount.unsigned_abs()) {
        Ok(size) if size < length && amount < 0 => length - size,
        Ok(size) if size < length => size,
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
        return right.unchanged();
    }
    if let Some(turned) =
        right.walked(right.shape(), || Walk { turn: by as u8, ..Walk::new(0, block, block as isize, 1) })
    {
        return Ok(turned);
    }
    if !matches!(right.kind(), Kind::Bits | Kind::Nested) && (before > 1 || block <= 1 << 12) {
        let (bytes, size) = (right.memory().0, right.kind().size());
        let (stride, moved, mut store) = (block * size, by * size, Store::dirty(right.kind(), right.len())?);
        let out = store.slots::<u8>();
        strips::copy(ByteStrip { bytes: &bytes[moved..], stride, width: stride - moved }, before, out, stride);
        strips::copy(ByteStrip { bytes, stride, width: moved }, before, &mut out[stride - moved..], stride);
        return Ok(Array::new(right.shape(), store));
    }
    if let Some(bits) = right.bits()
        && let Some(words) = bits.in_place().filter(|_| before > 1)
    {
        let mut store = Store::dirty(right.kind(), right.len())?;
        shift::shift_rows(words, block, by, [true; 2], store.slots())?;
        return Ok(Array::new(right.shape(), store));
    }
    if before == 1 && right.as_list().is_some() {
        let parts = [right.part(by, &[block - by])?, right.part(0, &[by])?];
        return super::join::end_to_end(right.shape(), parts.iter());
    }
    Array::woven(
        right.shape(),
        right.kind(),
        before,
        &[Strip::of(right, by, block, block - by), Strip::of(right, 0, block, by)],
    )
}

#[inline(never)]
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

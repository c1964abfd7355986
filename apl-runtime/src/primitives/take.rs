//! Take and drop. Both cut a box out of an array, and take may pad it.
//!
//! A box of whole major cells shares the array's items. Any other copies one run for each of its rows.

use super::example;
use crate::array::{Copier, Odometer, Shape, count, owned, strides, with_length};
use crate::error::ensure;
use crate::scalar::Num;
use crate::{Array, Result};
use smallvec::SmallVec;

/// `⍺↑⍵`: that many from the start of each leading axis, or from the end if negative. Pads with the fill item.
#[doc = example!(take(-4, [1, 2, 3]) => "0 1 2 3")]
pub fn take(left: &Array, right: &Array) -> Result<Array> {
    take_axes(None, left, right)
}

/// `⍺↓⍵`: all but that many from the start of each leading axis, or from the end if negative.
#[doc = example!(drop(1, "trim") => "rim")]
pub fn drop(left: &Array, right: &Array) -> Result<Array> {
    drop_axes(None, left, right)
}

pub fn take_axes(axes: Option<&Array>, left: &Array, right: &Array) -> Result<Array> {
    cut(axes, left, right, |amount, size, length| (if amount < 0 { length as isize - size as isize } else { 0 }, size))
}

pub fn drop_axes(axes: Option<&Array>, left: &Array, right: &Array) -> Result<Array> {
    cut(axes, left, right, |amount, size, length| {
        (if amount < 0 { 0 } else { size as isize }, length.saturating_sub(size))
    })
}

/// `extent` turns an amount, its magnitude and the axis's length into the box's start and length.
#[inline]
fn cut(
    axes: Option<&Array>,
    left: &Array,
    right: &Array,
    extent: fn(i64, usize, usize) -> (isize, usize),
) -> Result<Array> {
    if let (None, Some(Num::Int(amount)), &[length]) = (axes, left.as_number(), right.shape())
        && amount.unsigned_abs() <= length as u64
    {
        let (start, len) = extent(amount, amount.unsigned_abs() as usize, length);
        return if len == length { Ok(right.clone()) } else { right.part(start as usize, &[len]) };
    }
    let amounts = left.integer_list("an amount")?;
    if right.rank() == 0 && axes.is_none() && !amounts.is_empty() {
        return cut(None, left, &right.part(0, &Shape::from_elem(1, amounts.len()))?, extent);
    }
    let axes = match axes {
        Some(axes) => axes.axes(right.rank())?,
        None => (0..amounts.len()).collect(),
    };
    ensure!(axes.len() == amounts.len(), Length, "{} amounts are given for {} axes", amounts.len(), axes.len());
    ensure!(axes.len() <= right.rank(), Rank, "{} amounts are given for the shape {:?}", axes.len(), right.shape());
    let (mut corner, mut shape) = (SmallVec::<[isize; 4]>::from_elem(0, right.rank()), owned(right.shape()));
    for (&axis, &amount) in axes.iter().zip(&amounts) {
        (corner[axis], shape[axis]) =
            extent(amount, amount.unsigned_abs().min(isize::MAX as u64) as usize, shape[axis]);
    }
    window(right, &corner, &shape)
}

/// `len` cells along `axis`, from `start`.
pub fn slab(array: &Array, axis: usize, start: usize, len: usize) -> Result<Array> {
    let corner: SmallVec<[isize; 4]> =
        (0..array.rank()).map(|other| if other == axis { start as isize } else { 0 }).collect();
    window(array, &corner, &with_length(array.shape(), axis, len))
}

/// The box of this shape that starts at `corner`. Whatever lies outside the array is its fill item.
pub fn window(array: &Array, corner: &[isize], shape: &[usize]) -> Result<Array> {
    if count(shape)? == 0 || array.is_empty() {
        return Array::repeated(shape, &array.fill()?);
    }
    let own = array.shape();
    let Some(axis) = (0..own.len()).rfind(|&axis| corner[axis] != 0 || shape[axis] != own[axis]) else {
        return Ok(array.clone());
    };
    let (cell, length) = (own[axis + 1..].iter().product::<usize>(), shape[axis]);
    let start = corner[axis].clamp(0, own[axis] as isize) as usize;
    let padding = corner[axis].min(0).unsigned_abs().min(length);
    let kept = (length - padding).min(own[axis] - start);
    if axis == 0 && kept == length {
        return array.part(start * cell, shape);
    }
    if kept == length
        && shape[..axis] == own[..axis]
        && corner[..axis].iter().all(|&start| start == 0)
        && let Some(cut) =
            super::select::short_row_columns(array, own[axis] * cell, shape, start * cell..(start + kept) * cell)
    {
        return Ok(cut);
    }
    let (mut out, mut rows, strides) = (Copier::new(array, shape)?, Odometer::new(&shape[..axis]), strides(own));
    while let Some(row) = rows.advance() {
        let offset = |axis: usize| {
            Some(row[axis].checked_add_signed(corner[axis]).filter(|&at| at < own[axis])? * strides[axis])
        };
        match (0..axis).map(offset).sum::<Option<usize>>() {
            Some(row_start) => {
                out.fill(padding * cell)?;
                out.copy(row_start + start * cell, kept * cell);
                out.fill((length - padding - kept) * cell)?;
            }
            None => out.fill(length * cell)?,
        }
    }
    out.finish()
}

/// [`window`] of a flat array, padded with a number or a character of choice.
pub fn padded_window(array: &Array, padding: &Array, corner: &[isize], shape: &[usize]) -> Result<Array> {
    let padded = window(array, corner, shape)?;
    if *padding == array.fill()? {
        return Ok(padded);
    }
    let outside = super::not(&window(&Array::repeated(array.shape(), &Array::int(1))?, corner, shape)?)?;
    let mask = crate::Function::constant(outside);
    crate::operators::at_mask(&crate::Function::constant(padding), &mask, None, &padded)
}

//! Going one level of nesting in or out.

use super::example;
use super::select::offset_of;
use super::transpose::arrange_axes;
use crate::array::{Shape, count};
use crate::{Array, Result};

/// `⊂⍵`: a scalar that holds the array. A number or a character stays as it is.
#[doc = example!(enclose([1, 2]) => " 1 2 ")]
pub fn enclose(right: &Array) -> Result<Array> {
    Ok(right.shared()?.enclosed())
}

/// `⊂[axes]⍵`: those axes go inside the items.
pub fn enclose_axes(axes: &[usize], right: &Array) -> Result<Array> {
    let order: Shape = (0..right.rank()).filter(|axis| !axes.contains(axis)).chain(axes.iter().copied()).collect();
    let arranged = arrange_axes(right, &order)?;
    let (frame, cell) = arranged.shape().split_at(right.rank() - axes.len());
    if frame.contains(&0) {
        return Ok(Array::empty(frame, Array::repeated(cell, &right.fill()?)?));
    }
    let len = count(cell)?;
    if cell.len() == 1 {
        return arranged.cut_evenly(frame, len);
    }
    Array::from_fn(frame, |at| arranged.part(at * len, cell))
}

/// `⊆⍵`: encloses the array if it is simple.
#[doc = example!(nest("one") => " one ")]
pub fn nest(right: &Array) -> Result<Array> {
    if right.is_simple() { enclose(right) } else { right.shared() }
}

/// `⊃⍵`: the first item, or the fill item of an empty array.
#[doc = example!(first(["ab", "cd"]) => "ab")]
pub fn first(right: &Array) -> Result<Array> {
    right.first_or_fill()
}

/// `⊃⌽⍵`
pub fn last(right: &Array) -> Result<Array> {
    if right.is_empty() { right.fill() } else { Ok(right.item(right.shape().last().map_or(0, |length| length - 1))) }
}

/// `⍺⊃⍵`: the item at the end of a path, which has one index for each level.
#[doc = example!(pick([2, 1], ["ab", "cd"]) => "c")]
#[inline]
pub fn pick(left: &Array, right: &Array) -> Result<Array> {
    match super::select::single_offset(&[Some(left)], right) {
        Some(at) => Ok(right.item(at)),
        None => pick_by_path(left, right),
    }
}

fn pick_by_path(left: &Array, right: &Array) -> Result<Array> {
    let step = |array: &Array, index: &Array| Ok(array.item(offset_of(index, array.shape())?));
    left.ensure_list("a path")?;
    let mut path = left.items().iter();
    match path.next() {
        Some(index) => path.try_fold(step(right, &index)?, |array, index| step(&array, &index)),
        None => right.shared(),
    }
}

/// `∊⍵` under `⎕ML←0`: the same structure, with numbers as 0 and characters as spaces.
#[doc = example!(type_of([4, 5]) => "0 0")]
pub fn type_of(right: &Array) -> Result<Array> {
    right.blanked()
}

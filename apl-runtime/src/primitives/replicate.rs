//! Replicate and expand.
//!
//! - A flat vector and no negative count: the compress kernels.
//! - Anything else: a run for each cell.

use super::example;
use crate::array::{Around, Axis, Copier, Element, Items, Store, count, typed, with_length};
use crate::error::ensure;
use crate::fuse::{Graph, Node};
use crate::kernel::bits::Bits;
use crate::kernel::{compress as kernel, memory, reduce::sum_integers};
use crate::scalar::Num;
use crate::{Array, Result};

const COUNT: &str = "a count";

/// `⍺/⍵`: each item along the last axis, as often as `left` says. A negative count gives fill items.
#[doc = example!(replicate([2, 0, 1], "abc") => "aac")]
pub fn replicate(left: &Array, right: &Array) -> Result<Array> {
    replicate_along(Axis::Last, left, right)
}

/// `⍺⌿⍵`: replicates along the first axis.
#[doc = example!(replicate_first([0, 1], [[1, 2], [3, 4]]) => "3 4")]
pub fn replicate_first(left: &Array, right: &Array) -> Result<Array> {
    replicate_along(Axis::First, left, right)
}

#[inline]
pub fn replicate_along(axis: Axis<'_>, left: &Array, right: &Array) -> Result<Array> {
    if let (Items::Bits(mask), &[counts], &[length], Axis::First | Axis::Last) =
        (left.items(), left.shape(), right.shape(), axis)
        && counts == length
    {
        return compress(mask, right);
    }
    replicate_any(axis, left, right)
}

fn replicate_any(axis: Axis<'_>, left: &Array, right: &Array) -> Result<Array> {
    if let (Some(Num::Int(times @ 0..0x8000_0000)), true, Axis::First | Axis::Last) =
        (left.as_number(), right.is_simple_scalar(), axis)
    {
        return Array::repeated(&[times as usize], right);
    }
    left.ensure_list("the counts")?;
    let right = right.at_least_vector()?;
    let axis = axis.of(right.rank())?;
    let length = right.shape()[axis];
    if left.len() == length
        && right.shape()[..axis].iter().all(|&length| length == 1)
        && let Some(mask) = left.as_bits()?
        && let Items::Bits(mask) = mask.items()
    {
        return compress_along(axis, mask, &right);
    }
    if right.rank() == 1
        && length > 1
        && [1, length].contains(&left.len())
        && let Some((0.., ..0x8000_0000)) = left.items().range()
    {
        let counts = left.cast::<i32>()?;
        let len = count(&[usize::try_from(sum_integers(&counts))
            .unwrap_or(usize::MAX)
            .saturating_mul(length / counts.len())])?;
        typed!(Items, right.items(),
            elements(items) => return Array::filled(len, |out| kernel::replicate(&counts, items, out)),
            _ => {}
        );
    }
    let counts = left.integers(COUNT)?;
    let fits = counts.len() == 1 || length == 1 || counts.len() == length;
    ensure!(fits, Length, "{} counts are given for an axis of length {length}", counts.len());
    match counts[..] {
        [1] => Ok(right.into_owned()),
        [times] => {
            lay_out(&right, axis, (0..length).map(|cell| (cell, times)), Some(length.saturating_mul(size(times))))
        }
        _ => lay_out(&right, axis, counts.iter().enumerate().map(|(cell, &times)| (cell, times)), None),
    }
}

fn size(times: i64) -> usize {
    usize::try_from(times.unsigned_abs()).unwrap_or(usize::MAX)
}

/// Each cell along `axis` that many times, or fill items if the number is negative.
fn lay_out(
    right: &Array,
    axis: usize,
    cells: impl Iterator<Item = (usize, i64)> + Clone,
    total: Option<usize>,
) -> Result<Array> {
    let total =
        total.unwrap_or_else(|| cells.clone().fold(0, |total: usize, (_, times)| total.saturating_add(size(times))));
    let (Around { before, length, after }, shape) =
        (Around::new(right.shape(), axis), with_length(right.shape(), axis, total));
    let mut out = Copier::new(right, &shape)?;
    for block in 0..if shape.contains(&0) { 0 } else { before } {
        for (cell, times) in cells.clone() {
            match times {
                1.. => out.repeat((block * length + cell.min(length - 1)) * after, after, size(times)),
                _ => out.fill(size(times) * after)?,
            }
        }
    }
    out.finish()
}

/// The major cells where `mask` is set.
pub fn compress(mask: Bits<'_>, array: &Array) -> Result<Array> {
    if array.rank() == 1 && mask.len() <= 1 << 12 {
        let kept = mask.count_ones();
        typed!(Items, array.items(),
            elements(items) => return Array::filled(kept, |out| kernel::compress(mask, items, out)),
            _ => {}
        );
    }
    compress_along(0, mask, array)
}

/// No axis before `axis` has more than one item.
fn compress_along(axis: usize, mask: Bits<'_>, array: &Array) -> Result<Array> {
    fn flat<T: Element>(mask: Bits<'_>, items: &[T], kept: usize) -> Result<Store> {
        let mut out = memory::dirty(kept)?;
        kernel::compress(mask, items, &mut out);
        Ok(out.into())
    }
    let (kept, cell) = (mask.count_ones(), Around::new(array.shape(), axis).after);
    let shape = with_length(array.shape(), axis, kept);
    if kept == mask.len() {
        return Ok(array.clone());
    }
    if cell == 1
        && array.items().bytes().is_some_and(|bytes| bytes.len() >= 1 << 18)
        && let Some(result) = Node::leaf(array).and_then(|leaf| Graph::of(leaf).collect_where(mask))
    {
        return if kept == 0 { array.part(0, &shape) } else { result.reshaped(&shape) };
    }
    if cell == 1 {
        typed!(Items, array.items(),
            elements(items) => return array.derived(&shape, flat(mask, items, kept)?),
            Items::Bits(bits) => return array.derived(&shape, kernel::compress_bits(mask, bits)?),
            Items::Nested(_) => {}
        );
    }
    if axis == 0 && array.items().bytes().is_some() && mask.len() < i32::MAX as usize {
        let mut positions = memory::dirty(kept)?;
        kernel::positions(mask, 0, &mut positions);
        return super::select::cells_at(array, &positions, 0, &[kept]);
    }
    let mut out = Copier::new(array, &shape)?;
    mask.ones().for_each(|at| out.copy(at * cell, cell));
    out.finish()
}

/// `⍺\⍵`: along the last axis, the next item for each positive count, and fill items for the others.
#[doc = example!(expand([1, 0, 2], [7, 8]) => "7 0 8 8")]
pub fn expand(left: &Array, right: &Array) -> Result<Array> {
    expand_along(Axis::Last, left, right)
}

/// `⍺⍀⍵`: expands along the first axis.
#[doc = example!(expand_first([0, 1], [[1, 2]]) => "0 0\n1 2")]
pub fn expand_first(left: &Array, right: &Array) -> Result<Array> {
    expand_along(Axis::First, left, right)
}

pub fn expand_along(axis: Axis<'_>, left: &Array, right: &Array) -> Result<Array> {
    if let (Items::Bits(mask), &[len], &[length], Axis::First | Axis::Last) =
        (left.items(), left.shape(), right.shape(), axis)
        && mask.count_ones() == length
        && length > 0
    {
        typed!(Items, right.items(),
            reals(items) => return Array::filled(len, |out| kernel::expand(mask, items, Default::default(), out)),
            Items::Latin(codes) => return Array::filled(len, |out| kernel::expand(mask, codes, b' ', out)),
            _ => {}
        );
    }
    left.ensure_list("the counts")?;
    let right = right.at_least_vector()?;
    let (axis, counts) = (axis.of(right.rank())?, left.integers(COUNT)?);
    let (length, used) = (right.shape()[axis], counts.iter().filter(|&&times| times > 0).count());
    ensure!(length == 1 || length == used, Length, "{used} positive counts are given for an axis of length {length}");
    let cells = counts.iter().scan(0, |next, &times| {
        let cell = std::mem::replace(next, *next + usize::from(times > 0));
        Some((cell, if times == 0 { -1 } else { times }))
    });
    lay_out(&right, axis, cells, None)
}

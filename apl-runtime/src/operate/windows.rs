//! N-wise reduction.
//!
//! - A scalar function of a few neighbours: whole shifted arrays, from the right.
//! - A regrouping one of any width: the same by doubling, or a kernel for sums of floats.
//! - `,` on a simple vector: overlapping strips of it.
//! - An operand that can run on all items at once: shifted arrays again.
//! - Anything else reduces each window.

use super::Known;
use super::Operand;
use super::each::at_once;
use super::reduce::{Run, fold, identity};
use crate::array::{Around, Axis, Items, Kind, Store, Strip, count, with_length};
use crate::error::ensure;
use crate::kernel::windows as kernel;
use crate::primitives::take::slab;
use crate::scalar::{Binary, Lane, Neighbours, Task};
use crate::{Array, Result};

/// `⍺ f/⍵`
pub fn windows(f: Operand<'_>, left: &Array, right: &Array) -> Result<Array> {
    windows_along(f, Axis::Last, left, right)
}

/// `⍺ f⌿⍵`
pub fn windows_first(f: Operand<'_>, left: &Array, right: &Array) -> Result<Array> {
    windows_along(f, Axis::First, left, right)
}

/// `⍺ f/[axis]⍵`
pub fn windows_axis(f: Operand<'_>, axis: &Array, left: &Array, right: &Array) -> Result<Array> {
    windows_along(f, Axis::Given(axis), left, right)
}

pub fn windows_along(f: Operand<'_>, axis: Axis<'_>, left: &Array, right: &Array) -> Result<Array> {
    if let (Some(2), &[length @ 2..=usize::MAX], Axis::First | Axis::Last) = (left.as_integer(), right.shape(), axis)
        && let Some(op) = f.binary().filter(|_| !right.is_nested())
        && let all = Lane::many_of(right)
        && let Some(totals) = Task::binary(op, all.slice(0..length - 1), all.slice(1..length))
            .results(length - 1, Neighbours::StandApart)?
    {
        return Ok(Array::vector(totals));
    }
    windows_of_any(f, axis, left, right)
}

#[inline(never)]
fn windows_of_any(f: Operand<'_>, axis: Axis<'_>, left: &Array, right: &Array) -> Result<Array> {
    let signed = left.single_integer("a window's width")?;
    ensure!(right.rank() > 0 || signed.unsigned_abs() < 2, Rank, "a scalar has no windows of {left} items");
    let right = right.at_least_vector()?;
    let (axis, width) = (axis.of(right.rank())?, usize::try_from(signed.unsigned_abs()).unwrap_or(usize::MAX));
    let Around { length, after, .. } = Around::new(right.shape(), axis);
    ensure!(width <= length + 1, Length, "a window of {width} does not fit an axis of length {length}");
    let places = length + 1 - width;
    let shape = with_length(right.shape(), axis, places);
    match (width, f.binary()) {
        _ if shape.contains(&0) || width == 1 => return right.reshaped(&shape),
        (0, _) => return Array::repeated(&shape, &identity(f, &right)?),
        (2..=24, Some(op))
            if (width == 2 || !op.regroups() || width <= 4 && right.len() <= 4096 && is_exact(op, right.kind()))
                && axis == 0
                && !right.is_nested()
                && let Some(totals) = by_shifts(op, &right, signed, after, places * after)? =>
        {
            return Ok(Array::new(&shape, totals));
        }
        (2, Some(op)) => {
            let (earlier, later) = (slab(&right, axis, 0, places)?, slab(&right, axis, 1, places)?);
            return if signed < 0 { op.apply(&later, &earlier) } else { op.apply(&earlier, &later) };
        }
        (..=kernel::WIDEST_DIRECT_WINDOW, Some(Binary::Add))
            if let (Items::F64(floats), 1) = (right.items(), right.rank()) =>
        {
            let mut sums = Store::dirty(Kind::F64, places)?;
            if kernel::all_window_sums(floats, width, sums.slots()) {
                return Ok(Array::vector(sums));
            }
        }
        (_, Some(op))
            if op.regroups()
                && right.kind().is_real()
                && let Ok(result) = by_doubling(op, &right, axis, width)
                && op.regroups_into(result.kind())
                && result.kind().is_integer() == right.kind().is_integer() =>
        {
            return Ok(result);
        }
        (_, None) if f.glyph() == ',' && signed > 0 && right.rank() == 1 && !right.is_nested() => {
            let all =
                Array::woven(&[count(&[places, width])?], right.kind(), places, &[Strip::of(&right, 0, 1, width)])?;
            return all.into_even_list(&shape, width);
        }
        (..=24, None) if let Some(totals) = by_slabs(f, &right, axis, signed, places) => return Ok(totals),
        _ => {}
    }
    let items = right.items();
    Array::from_fn(&shape, |at| {
        let first = at / (places * after) * length * after + at % (places * after);
        let (start, step) =
            if signed < 0 { (first + (width - 1) * after, -(after as isize)) } else { (first, after as isize) };
        fold(f, items, Run { start, len: width, step })
    })
}

/// Whether the grouping of a reduction cannot show.
fn is_exact(op: Binary, kind: Kind) -> bool {
    kind <= Kind::I32 || kind.is_real() && matches!(op, Binary::Maximum | Binary::Minimum)
}

/// Folds from the right, as the definition does.
fn by_shifts(op: Binary, array: &Array, width: i64, cell: usize, len: usize) -> Result<Option<Store>> {
    let size = width.unsigned_abs() as usize;
    let run = |at: usize| {
        let start = if width < 0 { at } else { size - 1 - at } * cell;
        Lane::many_of(array).slice(start..start + len)
    };
    let mut total: Option<Store> = None;
    for at in 1..size {
        let so_far = if let Some(total) = &total { Lane::many(total.items()) } else { run(0) };
        let Some(next) = Task::binary(op, run(at), so_far).results(len, Neighbours::StandApart)? else {
            return Ok(None);
        };
        total = Some(next);
    }
    Ok(total)
}

/// The same with any operand that needs no call for each item.
fn by_slabs(f: Operand<'_>, array: &Array, axis: usize, width: i64, places: usize) -> Option<Array> {
    let size = width.unsigned_abs() as usize;
    let run = |at: usize| slab(array, axis, if width < 0 { at } else { size - 1 - at }, places).ok();
    (1..size).try_fold(run(0)?, |total, at| at_once(f, &run(at)?, &total))
}

/// Windows of 1, 2, 4 and so on make up the width as its bits do.
fn by_doubling(op: Binary, array: &Array, axis: usize, width: usize) -> Result<Array> {
    let (places, mut runs, mut total) = (array.shape()[axis] + 1 - width, array.shared()?, None);
    for run in (0..=width.ilog2()).map(|power| 1 << power) {
        if run > 1 {
            let len = runs.shape()[axis] - run / 2;
            runs = op.apply(&slab(&runs, axis, 0, len)?, &slab(&runs, axis, run / 2, len)?)?;
        }
        if width & run != 0 {
            let part = slab(&runs, axis, width & (run - 1), places)?;
            total = Some(total.map_or_else(|| Ok(part.clone()), |total| op.apply(&total, &part))?);
        }
    }
    Ok(total.unwrap_or_default())
}

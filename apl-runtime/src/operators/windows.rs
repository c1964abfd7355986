//! N-wise reduction.
//!
//! - A scalar function of neighbours, or a regrouping one of any width: whole shifted arrays, by doubling.
//! - A scalar function of a few neighbours along the first axis: one graph of shifted runs.
//! - Anything else reduces each window.

use super::example;
use super::reduce::{Run, fold, identity};
use crate::array::{Around, Axis, Items, with_length};
use crate::error::ensure;
use crate::fuse::{Graph, Lane, Node, WIDEST_WINDOW};
use crate::primitives::take::slab;
use crate::scalar::Binary;
use crate::{Array, Function, Result};

/// `⍺ f/⍵`: reduces each run of `left` items along the last axis. A negative width reverses each run.
#[doc = example!(windows(&PLUS, &Array::from(2), &Array::from([1, 2, 3, 4])) => "3 5 7")]
pub fn windows(f: &Function<'_>, left: &Array, right: &Array) -> Result<Array> {
    windows_along(f, Axis::Last, left, right)
}

/// `⍺ f⌿⍵`: the same along the first axis.
#[doc = example!(windows_first(&MINUS, &Array::from(-2), &Array::from([[1, 2], [5, 9]])) => "4 7")]
pub fn windows_first(f: &Function<'_>, left: &Array, right: &Array) -> Result<Array> {
    windows_along(f, Axis::First, left, right)
}

/// `⍺ f/[axis]⍵`: the same along that axis.
#[doc = example!(windows_axis(&TIMES, &Array::from(2), &Array::from(2), &Array::from([[1, 2, 3]])) => "2 6")]
pub fn windows_axis(f: &Function<'_>, axis: &Array, left: &Array, right: &Array) -> Result<Array> {
    windows_along(f, Axis::Given(axis), left, right)
}

pub fn windows_along(f: &Function<'_>, axis: Axis<'_>, left: &Array, right: &Array) -> Result<Array> {
    let (signed, right) = (left.single_integer("a window's width")?, right.at_least_vector()?);
    let (axis, width) = (axis.of(right.rank())?, usize::try_from(signed.unsigned_abs()).unwrap_or(usize::MAX));
    let Around { length, after, .. } = Around::new(right.shape(), axis);
    ensure!(width <= length + 1, Length, "a window of {width} does not fit an axis of length {length}");
    let (places, items) = (length + 1 - width, right.items());
    let shape = with_length(right.shape(), axis, places);
    match (width, f.binary()) {
        _ if shape.contains(&0) || width == 1 => return right.reshaped(&shape),
        (0, _) => return Array::repeated(&shape, &identity(f, &right)?),
        (2, Some(op)) => {
            let (earlier, later) = (slab(&right, axis, 0, places)?, slab(&right, axis, 1, places)?);
            return if signed < 0 { op.apply(&later, &earlier) } else { op.apply(&earlier, &later) };
        }
        (3..=24, Some(op))
            if axis == 0
                && (after > 1 || !op.regroups())
                && Node::accepts(&right)
                && let Some(result) = by_shifts(op, items, signed, after, &shape) =>
        {
            return Ok(result);
        }
        (_, Some(op)) if op.regroups() && items.kind().is_real() => {
            let graph =
                (right.rank() == 1 && width <= WIDEST_WINDOW).then(|| Graph::of(Node::Windows(op, items, width)));
            if let Some(result) =
                graph.and_then(|graph| graph.collect(&shape)).or_else(|| by_doubling(op, &right, axis, width).ok())
                && op.regroups_into(result.kind())
            {
                return Ok(result);
            }
        }
        _ => {}
    }
    Array::from_fn(&shape, |at| {
        let first = at / (places * after) * length * after + at % (places * after);
        let (start, step) =
            if signed < 0 { (first + (width - 1) * after, -(after as isize)) } else { (first, after as isize) };
        fold(f, items, Run { start, len: width, step })
    })
}

/// Folds from the right, as the definition does.
fn by_shifts(op: Binary, items: Items<'_>, width: i64, cell: usize, shape: &[usize]) -> Option<Array> {
    let (mut graph, size) = (Graph::new(), width.unsigned_abs() as usize);
    let run = |shift: usize| Node::Leaf(Lane::Many(items.slice(shift * cell..(shift + shape[0]) * cell)));
    let mut runs = (0..size).map(|at| run(if width < 0 { at } else { size - 1 - at }));
    let last = graph.push(runs.next()?);
    runs.fold(last, |total, run| {
        let run = graph.push(run);
        graph.push(Node::Binary(op, run, total))
    });
    graph.collect(shape)
}

/// Windows of 1, 2, 4 and so on make up the width as its bits do.
fn by_doubling(op: Binary, array: &Array, axis: usize, width: usize) -> Result<Array> {
    let (places, mut runs, mut total) = (array.shape()[axis] + 1 - width, array.clone(), None);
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

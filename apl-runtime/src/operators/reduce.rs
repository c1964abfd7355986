//! Reduce.
//!
//! - `+ ⌈ ⌊ ∧ ∨` on flat numbers: the reducing sinks, which regroup.
//! - `⊣ ⊢` pick a cell, and `, ⍪` join all the items at once.
//! - Anything else folds from the right. Scalar functions do it on unboxed numbers, or a whole cell at a time.

use super::example;
use crate::array::{Around, Axis, Items, Kind, joined, without_axis};
use crate::error::{ensure, error};
use crate::fuse::{Graph, Node, reduce_items};
use crate::primitives::{self, join::end_to_end, take::slab};
use crate::scalar::{Binary, Num, lift_monadic};
use crate::{Array, Function, Result, Settings};

/// `f/⍵`: puts `f` between the items along the last axis, and evaluates from the right.
#[doc = example!(reduce(&PLUS, &Array::from([[1, 2], [3, 4]])) => "3 7")]
pub fn reduce(f: &Function<'_>, right: &Array) -> Result<Array> {
    reduce_along(f, Axis::Last, right)
}

/// `f⌿⍵`: reduces along the first axis.
#[doc = example!(reduce_first(&PLUS, &Array::from([[1, 2], [3, 4]])) => "4 6")]
pub fn reduce_first(f: &Function<'_>, right: &Array) -> Result<Array> {
    reduce_along(f, Axis::First, right)
}

/// `f/[axis]⍵`: reduces along that axis.
#[doc = example!(reduce_axis(&TIMES, &Array::from(1), &Array::from([[1, 2], [3, 4]])) => "3 8")]
pub fn reduce_axis(f: &Function<'_>, axis: &Array, right: &Array) -> Result<Array> {
    reduce_along(f, Axis::Given(axis), right)
}

pub fn reduce_along(f: &Function<'_>, axis: Axis<'_>, right: &Array) -> Result<Array> {
    let (axis, items) = (axis.of(right.rank())?, right.items());
    if right.rank() == 0 {
        return Ok(right.clone());
    }
    let flat = f.binary().filter(|_| items.kind().is_real() && items.len() > 1);
    if let Some(op) = flat.filter(|op| op.regroups()) {
        let regrouped = match right.shape() {
            [..=1024] => reduce_items(op, items, &Settings::current()).map(Array::number),
            shape => Graph::of(Node::Leaf(crate::fuse::Lane::Many(items))).reduce(op, shape, axis, None),
        };
        if let Some(result) = regrouped {
            return Ok(result);
        }
    }
    if let &[len @ 2..=usize::MAX] = right.shape()
        && let Some(total) = flat.and_then(|op| fold_numbers(op, items, Run { start: 0, len, step: 1 }))
    {
        return Ok(Array::number(total));
    }
    let (around, shape) = (Around::new(right.shape(), axis), without_axis(right.shape(), axis));
    let cell = |at: usize| slab(right, axis, at, 1)?.reshaped(&shape);
    match (around.length, f.glyph()) {
        _ if shape.contains(&0) => return right.reshaped(&shape),
        (0, _) => return Array::repeated(&shape, &identity(f, right)?),
        (1, _) | (_, '⊣') => return cell(0),
        (length, '⊢') => return cell(length - 1),
        (length, _) if let Some(op) = flat.filter(|_| around.after >= 16 || length <= 16 && around.before >= 256) => {
            let totals = (0..length - 1).try_rfold(cell(length - 1)?, |total, at| op.apply(&cell(at)?, &total));
            // One overflow makes floats of every total, and the first error is that of the first run.
            if totals.as_ref().is_ok_and(|totals| totals.kind().is_integer() || !items.kind().is_integer()) {
                return totals;
            }
        }
        _ => {}
    }
    let mut starts = around.starts();
    Array::from_fn(&shape, |_| {
        fold(f, items, Run { start: starts.next().unwrap_or(0), len: around.length, step: around.after as isize })
    })
}

/// What reducing none of the items of `array` gives.
pub fn identity(f: &Function<'_>, array: &Array) -> Result<Array> {
    let fill = array.fill()?;
    if let Some((',' | '⍪', axis)) = f.glyph_with_axis() {
        return primitives::replicate::replicate_along(Axis::Given(axis), &Array::int(0), &fill);
    }
    match (f.glyph(), f.primitive().and_then(|primitive| primitive.identity)) {
        (',', _) => primitives::replicate(&Array::int(0), &fill),
        ('⍪', _) => primitives::replicate_first(&Array::int(0), &fill),
        ('∪', _) => Ok(Array::default()),
        (_, Some(identity)) => lift_monadic(&fill, &|_| {
            Ok(if identity.abs() <= 1.0 { Array::int(identity as i64) } else { Array::float(identity) })
        }),
        _ => Err(error!(Domain, "the function has no identity element to reduce an empty axis to")),
    }
}

/// Evenly spaced positions, at least one.
#[derive(Clone, Copy)]
pub struct Run {
    pub start: usize,
    pub len: usize,
    pub step: isize,
}

impl Run {
    #[inline]
    fn at(self, index: usize) -> usize {
        self.start.wrapping_add_signed(index as isize * self.step)
    }
}

/// The reduction of one run of items.
pub fn fold(f: &Function<'_>, items: Items<'_>, run: Run) -> Result<Array> {
    if run.len > 1 {
        if let Some(total) = f.binary().and_then(|op| fold_numbers(op, items, run)) {
            return Ok(Array::number(total));
        }
        if matches!(f.glyph(), ',' | '⍪')
            && let Some(joined) = join_all(f.glyph() == '⍪', items, run)?
        {
            return Ok(joined);
        }
    }
    (0..run.len - 1)
        .try_rfold(items.get(run.at(run.len - 1)), |total, index| f.call(Some(&items.get(run.at(index))), &total))
}

fn fold_numbers(op: Binary, items: Items<'_>, run: Run) -> Option<Num> {
    let (settings, number) = (Settings::current(), |index: usize| items.number(run.at(index)));
    match (op, items) {
        (Binary::NotEqual, Items::Bits(bits)) if run.step == 1 => {
            Some(Num::Int(bits.slice(run.start..run.start + run.len).count_ones() as i64 & 1))
        }
        // Dyalog sums and multiplies a simple vector from the left.
        (Binary::Add | Binary::Multiply, _) if run.len == items.len() && items.kind() != Kind::Nested => {
            (1..run.len).try_fold(number(0)?, |total, index| op.on_numbers(total, number(index)?, &settings))
        }
        _ => (0..run.len - 1)
            .try_rfold(number(run.len - 1)?, |total, index| op.on_numbers(number(index)?, total, &settings)),
    }
}

/// Joins items whose cells have one shape, in time proportional to the result.
fn join_all(first_axis: bool, items: Items<'_>, run: Run) -> Result<Option<Array>> {
    let parts = crate::kernel::memory::collect((0..run.len).map(|index| items.get(run.at(index))))?;
    let cell = parts[0].cell_shape();
    if !(first_axis || cell.is_empty()) || parts.iter().any(|part| part.cell_shape() != cell) {
        return Ok(None);
    }
    let length = parts.iter().try_fold(0usize, |length, part| length.checked_add(part.tally()));
    ensure!(length.is_some(), WsFull, "the joined array is too large");
    end_to_end(&joined(length.as_slice(), cell), parts.iter()).map(Some)
}

//! Reduce.
//!
//! - `+ ⌈ ⌊` on flat numbers and any logic on bits: the kernels, which regroup.
//! - `⊣ ⊢` pick a cell, and `, ⍪` join all the items at once.
//! - Anything else folds from the right. Scalar functions do it on unboxed numbers, or a whole cell at a time.

use super::Known;
use super::Operand;
use crate::array::{Around, Array, Axis, Items, Kind, Nested, Num, joined, typed, without_axis};
use crate::context::limits::within_budget;
use crate::context::settings::Settings;
use crate::error::{Result, ensure, error};
use crate::kernel::number::Real;
use crate::primitives::{self, join::end_to_end, take::slab};
use crate::scalar::{Binary, lift_monadic};

/// `f/⍵`
pub fn reduce(f: Operand<'_>, right: &Array) -> Result<Array> {
    reduce_along(f, Axis::Last, right)
}

/// `f⌿⍵`
pub fn reduce_first(f: Operand<'_>, right: &Array) -> Result<Array> {
    reduce_along(f, Axis::First, right)
}

/// `f/[axis]⍵`
pub fn reduce_axis(f: Operand<'_>, axis: &Array, right: &Array) -> Result<Array> {
    reduce_along(f, Axis::Given(axis), right)
}

#[inline(never)]
pub fn reduce_along(f: Operand<'_>, axis: Axis<'_>, right: &Array) -> Result<Array> {
    let axis = axis.of(right.rank())?;
    let flat = f.binary().filter(|_| right.kind().is_real() && right.len() > 1);
    if let (Some(op), 1) = (flat, right.rank())
        && let Some(total) = op.reduce_array(right)
    {
        return Ok(Array::number(total));
    }
    if let (Some(op), &[rows @ 2..=usize::MAX, columns @ 2..=usize::MAX]) = (flat, right.shape())
        && (op.fold().is_some() || right.kind() == Kind::Bits)
        && let Some(totals) = op.reduce_axis(right.items(), Around::new(&[rows, columns], axis))?
    {
        return Ok(totals.into_vector());
    }
    reduce_any(f, flat, axis, right)
}

#[inline(never)]
fn reduce_any(f: Operand<'_>, flat: Option<Binary>, axis: usize, right: &Array) -> Result<Array> {
    if right.rank() == 0 {
        return Ok(right.clone());
    }
    let (around, shape) = (Around::new(right.shape(), axis), without_axis(right.shape(), axis));
    if let Some(op) = flat.filter(|_| around.length > 1 && !shape.is_empty()) {
        let is_logic = matches!(op, Binary::And | Binary::Or) && (Kind::I8..=Kind::I64).contains(&right.kind());
        let bits = if is_logic { right.as_bits()? } else { None };
        if let Some(totals) = op.reduce_axis(bits.as_deref().unwrap_or(right).items(), around)? {
            return Ok(Array::new(&shape, totals));
        }
    }
    if let (Some(op), Kind::Complex, 2..) = (f.binary(), right.kind(), right.len().min(around.length))
        && let Some(totals) = op.reduce_axis(right.items(), around)?
    {
        return Ok(Array::new(&shape, totals));
    }
    if let Some((op, list)) = f.binary().zip(right.as_list()).filter(|_| around.length > 1)
        && let Some(width @ 1..) = list.width()
        && let Some(totals) = op.reduce_axis(list.values.items(), Around { after: around.after * width, ..around })?
    {
        return Array::vector(totals).into_even_list(&shape, width);
    }
    let items = right.items();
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
    if shape.is_empty() {
        return fold(f, items, Run { start: 0, len: around.length, step: 1 }).map(Array::enclosed);
    }
    let mut starts = around.starts();
    Array::from_fn(&shape, |_| {
        fold(f, items, Run { start: starts.next().unwrap_or(0), len: around.length, step: around.after as isize })
    })
}

/// What reducing none of the items of `array` gives.
pub fn identity(f: Operand<'_>, array: &Array) -> Result<Array> {
    let fill = array.fill()?;
    if let Some((',' | '⍪', axis)) = f.glyph_with_axis() {
        return primitives::replicate::replicate_along(Axis::Given(axis), &Array::int(0), &fill);
    }
    match (f.glyph(), f.primitive().and_then(|primitive| primitive.identity())) {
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
pub fn fold(f: Operand<'_>, items: Items<'_>, run: Run) -> Result<Array> {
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
    let mut total = items.get(run.at(run.len - 1));
    for index in (0..run.len - 1).rev() {
        within_budget()?;
        total = f.consume(Some(items.get(run.at(index))), total)?;
    }
    Ok(total)
}

fn fold_numbers(op: Binary, items: Items<'_>, run: Run) -> Option<Num> {
    let (settings, number) = (Settings::current(), |index: usize| items.number(run.at(index)));
    match (op, items) {
        // A float that is not finite stays so under these, so one check at the end serves.
        (Binary::Subtract | Binary::Multiply, Items::F64(floats)) if run.len == floats.len() && run.step == 1 => {
            let all = floats.iter().copied();
            let total = match op {
                Binary::Subtract => all.rev().reduce(|total, item| item - total),
                _ => all.reduce(|total, item| total * item),
            };
            total.filter(|total| total.is_finite()).map(Num::Float)
        }
        // Dyalog sums and multiplies a simple vector from the left.
        (Binary::Add | Binary::Multiply, _) if run.len == items.len() && items.kind() != Kind::Nested => {
            (1..run.len).try_fold(number(0)?, |total, index| op.on_numbers(total, number(index)?, &settings))
        }
        (Binary::Subtract | Binary::Multiply, _) if items.kind().is_real() && items.kind() != Kind::Bits => {
            typed!(Items, items, reals(items) => fold_in_type(op == Binary::Multiply, items, run), _ => None)
        }
        _ => (0..run.len - 1)
            .try_rfold(number(run.len - 1)?, |total, index| op.on_numbers(number(index)?, total, &settings)),
    }
}

/// `×/` or `-/` from the right. Integers go on as floats from where they overflow.
fn fold_in_type<T: Real>(is_product: bool, items: &[T], run: Run) -> Option<Num> {
    let mut rest = run.len - 1;
    let mut total = items[run.at(rest)].to_f64();
    if T::IS_INTEGER {
        let mut exact = items[run.at(rest)].to_i64();
        let step = |item: i64, total: i64| if is_product { item.checked_mul(total) } else { item.checked_sub(total) };
        while let Some(next) = step(items[run.at(rest - 1)].to_i64(), exact) {
            (exact, rest) = (next, rest - 1);
            if rest == 0 {
                return Some(Num::Int(exact));
            }
        }
        total = exact as f64;
    }
    let floats = (0..rest).map(|index| items[run.at(index)].to_f64());
    let total = floats.rfold(total, |total, item| if is_product { item * total } else { item - total });
    total.is_finite().then_some(Num::Float(total))
}

/// Joins items whose cells have one shape, in time proportional to the result.
fn join_all(first_axis: bool, items: Items<'_>, run: Run) -> Result<Option<Array>> {
    if let (Items::Nested(Nested::List(list)), 1) = (items, run.step) {
        let start = list.offset(run.start);
        return list.values.part(start, &[list.offset(run.start + run.len) - start]).map(Some);
    }
    let parts = crate::kernel::memory::collect((0..run.len).map(|index| items.get(run.at(index))))?;
    let cell = parts[0].cell_shape();
    if !(first_axis || cell.is_empty()) || parts.iter().any(|part| part.cell_shape() != cell) {
        return Ok(None);
    }
    let length = parts.iter().try_fold(0usize, |length, part| length.checked_add(part.tally()));
    ensure!(length.is_some(), WsFull, "the joined array is too large");
    end_to_end(&joined(length.as_slice(), cell), parts.iter()).map(Some)
}

/// `f/items,⊂seed`
pub fn reduce_onto(f: Operand<'_>, items: &Array, seed: Array) -> Result<Array> {
    if items.rank() != 1 {
        return reduce(f, &primitives::catenate(items, &seed.enclosed())?);
    }
    let step = |total: Array, at: usize| within_budget().and_then(|()| f.consume(Some(items.item(at)), total));
    (0..items.len()).try_rfold(seed, step).map(Array::enclosed)
}

/// `⊃f/⍵`
pub fn first_of_reduce(f: Operand<'_>, right: &Array) -> Result<Array> {
    match *right.shape() {
        [len] if len > 0 && f.binary().is_none() => fold(f, right.items(), Run { start: 0, len, step: 1 }),
        _ => reduce(f, right)?.first_or_fill(),
    }
}

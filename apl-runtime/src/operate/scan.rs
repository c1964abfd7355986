//! Scan.
//!
//! - `+ × ⌈ ⌊` on flat numbers and any logic on bits: the kernels.
//! - Another associative function: one pass from the left, by whole cells down a matrix. Minus is plus with
//!   alternating signs.
//! - Anything else reduces each prefix, in quadratic time.

use super::Known;
use super::Operand;
use super::reduce::{Run, fold};
use crate::array::{Around, Array, Axis, Items, Kind, Store};
use crate::error::Result;
use crate::scalar::Binary;

/// `f\⍵`
pub fn scan(f: Operand<'_>, right: &Array) -> Result<Array> {
    scan_along(f, Axis::Last, right)
}

/// `f⍀⍵`
pub fn scan_first(f: Operand<'_>, right: &Array) -> Result<Array> {
    scan_along(f, Axis::First, right)
}

/// `f\[axis]⍵`
pub fn scan_axis(f: Operand<'_>, axis: &Array, right: &Array) -> Result<Array> {
    scan_along(f, Axis::Given(axis), right)
}

pub fn scan_along(f: Operand<'_>, axis: Axis<'_>, right: &Array) -> Result<Array> {
    let op = f.binary();
    match op.filter(|_| !matches!(axis, Axis::Given(_))).and_then(|op| op.scan_compact(right)) {
        Some(totals) => Ok(totals.into_vector()),
        None => scan_by_kernel(f, op, axis, right),
    }
}

#[inline(never)]
fn scan_by_kernel(f: Operand<'_>, op: Option<Binary>, axis: Axis<'_>, right: &Array) -> Result<Array> {
    let around = Around::new(right.shape(), axis.of(right.rank())?);
    if around.length <= 1 || right.is_empty() {
        return right.shared();
    }
    if let Some(op) = op {
        let is_logic = op.table().is_some() && op.fold().is_none() && right.kind() != Kind::Bits;
        let bits = if is_logic { right.as_bits()? } else { None };
        if let Some(totals) = op.scan_axis(bits.as_deref().unwrap_or(right), around)? {
            return Ok(Array::new(right.shape(), totals));
        }
    }
    scan_any(f, around, right)
}

#[inline(never)]
fn scan_any(f: Operand<'_>, Around { length, after, .. }: Around, right: &Array) -> Result<Array> {
    let items = right.items();
    let associative = match f.glyph() {
        '-' => items.kind().is_number(),
        glyph => {
            matches!(glyph, '+' | '×' | '⌈' | '⌊' | '∧' | '∨' | '⊣' | '⊢')
                || glyph == ',' && items.iter().all(|item| item.rank() <= 1)
        }
    };
    if !associative {
        let prefix = |at: usize| Run {
            start: at - at / after % length * after,
            len: at / after % length + 1,
            step: after as isize,
        };
        return Array::from_fn(right.shape(), |at| fold(f, items, prefix(at)));
    }
    let mut out = Store::with_capacity(items.kind(), items.len())?;
    for block in (0..items.len()).step_by(length * after).map(|start| items.slice(start..start + length * after)) {
        match f.binary().filter(|_| items.kind().is_real()) {
            Some(op) if after >= 16 => scan_cells(op, block, after, &mut out)?,
            _ => scan_items(f, block, after, &mut out)?,
        }
    }
    Ok(Array::new(right.shape(), out))
}

/// The function that takes the cell at `position` into the total.
fn step(op: Binary, position: usize) -> Binary {
    if op == Binary::Subtract && position.is_multiple_of(2) { Binary::Add } else { op }
}

fn scan_cells(op: Binary, items: Items<'_>, cell: usize, out: &mut Store) -> Result<()> {
    let cell_at =
        |position: usize| Store::copy_of(items.slice(position * cell..(position + 1) * cell)).map(Array::vector);
    let mut total = cell_at(0)?;
    out.append(&total)?;
    for position in 1..items.len() / cell {
        total = step(op, position).apply(&total, &cell_at(position)?)?;
        out.append(&total)?;
    }
    Ok(())
}

fn scan_items(f: Operand<'_>, items: Items<'_>, cell: usize, out: &mut Store) -> Result<()> {
    out.extend(items.slice(0..cell))?;
    for at in cell..items.len() {
        let (total, item) = (out.items().get(out.len() - cell), items.get(at));
        out.push(match f.binary() {
            Some(op) => step(op, at / cell).apply(&total, &item)?,
            None => f.call(Some(&total), &item)?,
        })?;
    }
    Ok(())
}

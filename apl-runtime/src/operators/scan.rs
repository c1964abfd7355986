//! Scan.
//!
//! - Any logical function on rows of bits: a word at a time.
//! - An associative function: one pass from the left, by kernel on a flat vector and by whole cells down a
//!   matrix. Minus is plus with alternating signs.
//! - Anything else reduces each prefix, in quadratic time.

use super::example;
use super::reduce::{Run, fold};
use crate::array::{Around, Axis, Element, Items, Kind, Store, by_kind};
use crate::fuse::{Graph, Lane, Node, direct};
use crate::kernel::bits::{BitVec, Bits};
use crate::kernel::compare::Table;
use crate::kernel::number::Real;
use crate::kernel::{memory, scan as kernel};
use crate::scalar::Binary;
use crate::{Array, Function, Result};

/// `f\⍵`: the reduction of each prefix along the last axis.
#[doc = example!(scan(&PLUS, &Array::from([1, 2, 3])) => "1 3 6")]
pub fn scan(f: &Function<'_>, right: &Array) -> Result<Array> {
    scan_along(f, Axis::Last, right)
}

/// `f⍀⍵`: scans along the first axis.
#[doc = example!(scan_first(&TIMES, &Array::from([[1, 2], [3, 4]])) => "1 2\n3 8")]
pub fn scan_first(f: &Function<'_>, right: &Array) -> Result<Array> {
    scan_along(f, Axis::First, right)
}

/// `f\[axis]⍵`: scans along that axis.
#[doc = example!(scan_axis(&UPSTILE, &Array::from(2), &Array::from([[2, 1, 3]])) => "2 2 3")]
pub fn scan_axis(f: &Function<'_>, axis: &Array, right: &Array) -> Result<Array> {
    scan_along(f, Axis::Given(axis), right)
}

pub fn scan_along(f: &Function<'_>, axis: Axis<'_>, right: &Array) -> Result<Array> {
    let around = Around::new(right.shape(), axis.of(right.rank())?);
    match f.binary() {
        _ if around.length <= 1 || right.is_empty() => Ok(right.clone()),
        Some(op) if op.scans() && right.rank() == 1 && (Kind::I8..=Kind::F64).contains(&right.kind()) => {
            direct::scan(op, right.items(), || scan_around(f, around, right))
        }
        _ => scan_around(f, around, right),
    }
}

fn scan_around(f: &Function<'_>, Around { length, after, .. }: Around, right: &Array) -> Result<Array> {
    let table = f.binary().and_then(Binary::table);
    let boolean = if table.is_some() { right.as_bits()? } else { None };
    if let (Some(table), Some(Items::Bits(bits)), 1) = (table, boolean.as_deref().map(Array::items), after) {
        return Ok(Array::new(right.shape(), scan_bit_rows(table, bits, length)?));
    }
    let items = boolean.as_deref().unwrap_or(right).items();
    let associative = match f.glyph() {
        '=' | '≠' => items.kind() == Kind::Bits,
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
    if let Some(op) = f.binary().filter(|_| {
        after == 1
            && (length < SHORT_ROW || items.kind() == Kind::F64 && items.len() >= 8 * length)
            && items.kind().is_real()
    }) {
        let totals = if items.kind() == Kind::F64 {
            scan_rows::<f64>(op, right, length)
        } else {
            scan_rows::<i64>(op, right, length)
        };
        if let Some(totals) = totals {
            return Ok(Array::new(right.shape(), totals));
        }
    }
    if let Some(op) = f.binary().filter(|_| after > 1 && items.kind().is_real()) {
        let attempt = |kind: Kind| by_kind!(kind, reals(T) => scan_columns::<T>(op, right, length, after), _ => None);
        let wider = || (items.kind() < Kind::I64).then(|| attempt(Kind::I64)).flatten();
        if let Some(totals) = attempt(items.kind().max(Kind::I32)).or_else(wider) {
            return Ok(Array::new(right.shape(), totals));
        }
    }
    if let Some(op) = f.binary().filter(|_| length == items.len() && items.kind().is_real())
        && let Some(totals) = scan_vector(op, items)
    {
        return totals.reshaped(right.shape());
    }
    let mut out = Store::with_capacity(items.kind(), items.len())?;
    for block in (0..items.len()).step_by(length * after).map(|start| items.slice(start..start + length * after)) {
        match f.binary().filter(|_| items.kind().is_real()) {
            Some(op)
                if after == 1
                    && (SHORT_ROW..items.len()).contains(&length)
                    && let Some(totals) = scan_vector(op, block) =>
            {
                out.append(&totals)?;
            }
            Some(op) if after >= 16 => scan_cells(op, block, after, &mut out)?,
            _ => scan_items(f, block, after, &mut out)?,
        }
    }
    Ok(Array::new(right.shape(), out))
}

fn scan_bit_rows(table: Table, bits: Bits<'_>, width: usize) -> Result<BitVec> {
    if width == bits.len() {
        let mut words = memory::dirty(width.div_ceil(64))?;
        kernel::logic(table, bits, &mut words);
        return Ok(BitVec::from_words(words, width));
    }
    let (mut out, mut row) = (BitVec::with_capacity(bits.len())?, memory::dirty(width.div_ceil(64))?);
    for start in (0..bits.len()).step_by(width) {
        kernel::logic(table, bits.slice(start..start + width), &mut row);
        out.extend(Bits::new(&row, width));
    }
    Ok(out)
}

/// Below this length, a graph for each row costs more than its work.
const SHORT_ROW: usize = 512;

fn scan_rows<T: Real + Element>(op: Binary, array: &Array, width: usize) -> Option<Store> {
    let mut totals = memory::dirty::<T>(array.len()).ok()?;
    let items = array.cast::<T>().ok()?;
    let sound = match op {
        Binary::Add => kernel::rows(&items, width, &mut totals, T::add),
        Binary::Multiply => kernel::rows(&items, width, &mut totals, T::multiply),
        Binary::Maximum => kernel::rows(&items, width, &mut totals, |a, b| (a.greater(b), T::Witness::default())),
        Binary::Minimum => kernel::rows(&items, width, &mut totals, |a, b| (a.lesser(b), T::Witness::default())),
        _ => false,
    };
    sound.then(|| totals.into())
}

fn scan_columns<T: Real + Element>(op: Binary, array: &Array, rows: usize, width: usize) -> Option<Store> {
    let step = op.kernel::<T>().filter(|_| op.scans())?;
    let mut totals = memory::dirty::<T>(array.len()).ok()?;
    kernel::columns(&array.cast::<T>().ok()?, rows, width, &mut totals, step).then(|| totals.into())
}

fn scan_vector(op: Binary, items: Items<'_>) -> Option<Array> {
    let mut graph = Graph::of(Node::Leaf(Lane::Many(items)));
    op.scans().then(|| graph.push(Node::Scan(op, 0)))?;
    graph.collect(&[items.len()])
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

fn scan_items(f: &Function<'_>, items: Items<'_>, cell: usize, out: &mut Store) -> Result<()> {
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

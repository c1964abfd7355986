//! Modified assignment to some of the items. One that fails leaves the array as it was.

use super::Known;
use super::Operand;
use crate::array::{Array, Element, Kind, Store, by_kind};
use crate::error::Result;
use crate::kernel::change::{self, Change};
use crate::kernel::{memory, number::Real};
use crate::primitives::assign::{change_item, change_picked, ensure_fits, ensure_has_first, put, set_item, write};
use crate::primitives::pick;
use crate::primitives::select::{nested_index, path_of, single_offset};
use crate::primitives::selection::Selection;
use crate::scalar::{Binary, conformed_item};

/// `array[i;j;…] f←values`. An item that is selected twice is modified twice.
pub fn modify(array: &mut Array, indices: &[Option<&Array>], f: Operand<'_>, values: &Array) -> Result<()> {
    if values.is_simple_scalar()
        && let Some(at) = single_offset(indices, array)
    {
        return match f.binary().filter(|_| !array.is_nested()) {
            Some(op) => set_item(array, at, op.apply(&array.item(at), values)?),
            None => change_item(array, at, &mut |item| f.update(item, values)),
        };
    }
    let Some(paths) = nested_index(indices) else {
        return modify_selection(&Selection::new(array.shape(), indices)?, array, f, values);
    };
    if let Some(points) = Selection::of_points(array.shape(), paths)? {
        return modify_selection(&points, array, f, values);
    }
    ensure_fits(paths.shape(), values)?;
    let rank = array.rank();
    let path = |at: usize| path_of(paths.item(at), rank);
    in_turn(
        array,
        0..paths.len(),
        &|array, at| pick(&path(at), array),
        &|array, turn, at| modify_picked(array, &path(at), f, &conformed_item(values, turn)),
        &|array, at, old| put(array, &path(at), old),
    )
}

/// `(path⊃array) f←value`
pub fn modify_picked(array: &mut Array, path: &Array, f: Operand<'_>, value: &Array) -> Result<()> {
    change_picked(array, path, &mut |item| f.update(item, value))
}

/// `(⊃array) f←value`
pub fn modify_first(array: &mut Array, f: Operand<'_>, value: &Array) -> Result<()> {
    ensure_has_first(array)?;
    change_item(array, 0, &mut |item| f.update(item, value))
}

pub fn modify_selection(selection: &Selection, array: &mut Array, f: Operand<'_>, values: &Array) -> Result<()> {
    ensure_fits(&selection.shape, values)?;
    if selection.starts.is_empty() || selection.cell == 0 {
        return Ok(());
    }
    if let Some(table) = f.binary().and_then(Binary::table).filter(|_| array.kind() == Kind::Bits && array.rank() > 0)
        && let Some(values) = values.as_bits()?
        && let Some(values) = values.bits()
    {
        return array.edit(0, |store| {
            change::bits(&selection.starts, selection.cell, table, values, store.bit_offset(), store.slots());
            Ok(())
        });
    }
    if let Some(change) = f.binary().and_then(as_change)
        && changed_in_type(selection, array, change, values)?
    {
        return Ok(());
    }
    // With no item selected twice, all can change at once.
    if let Some(op) = f.binary().filter(|_| array.kind() == Kind::F64 && values.kind().is_real())
        && selection.starts.is_sorted_by(|earlier, later| earlier < later)
        && let Ok(changed) = values
            .reshaped(if values.len() == 1 { &[] } else { &selection.shape })
            .and_then(|values| op.apply(&selection.read(array)?, &values))
    {
        return write(selection, array, &changed);
    }
    in_turn(
        array,
        selection.offsets(),
        &|array, at| Ok(array.item(at)),
        &|array, turn, at| change_item(array, at, &mut |item| f.update(item, &conformed_item(values, turn))),
        &|array, at, old| set_item(array, at, old),
    )
}

/// Changes one place after another, and puts the earlier ones back if one fails. The last needs no record, so a
/// single item keeps its one owner.
fn in_turn(
    array: &mut Array,
    places: impl Iterator<Item = usize>,
    read: &dyn Fn(&Array, usize) -> Result<Array>,
    change: &dyn Fn(&mut Array, usize, usize) -> Result<()>,
    restore: &dyn Fn(&mut Array, usize, Array) -> Result<()>,
) -> Result<()> {
    let (mut places, mut record) = (places.enumerate().peekable(), Vec::new());
    let mut change_all = || -> Result<()> {
        while let Some((turn, place)) = places.next() {
            if places.peek().is_some() {
                memory::push(&mut record, (place, read(array, place)?))?;
            }
            change(array, turn, place)?;
        }
        Ok(())
    };
    let outcome = change_all();
    if outcome.is_err() {
        record.into_iter().rev().try_for_each(|(place, old)| restore(array, place, old))?;
    }
    outcome
}

fn as_change(op: Binary) -> Option<Change> {
    Some(match op {
        Binary::Add => Change::Add,
        Binary::Subtract => Change::Subtract,
        Binary::Multiply => Change::Multiply,
        Binary::Maximum => Change::Greater,
        Binary::Minimum => Change::Lesser,
        _ => return None,
    })
}

/// Changes real numbers where they lie, in a wider type if they overflow. If none will do, their values stay.
fn changed_in_type(selection: &Selection, array: &mut Array, change: Change, values: &Array) -> Result<bool> {
    fn run<T: Real + Element>(
        store: &mut Store,
        selection: &Selection,
        change: Change,
        values: &Array,
    ) -> Result<bool> {
        let mut apply =
            |values: &[T]| change::numbers(&selection.starts, selection.cell, change, values, store.slots());
        Ok(if values.is_simple_scalar() { apply(&[values.to_element()]) } else { apply(&values.cast()?) }?)
    }
    let kind = array.kind().join(values.kind());
    // Floats cannot stand for every 64-bit integer.
    let is_exact = kind != Kind::F64 || array.kind().min(values.kind()) != Kind::I64;
    let mut next = Some(kind.max(Kind::I8)).filter(|kind| kind.is_real() && is_exact && array.rank() > 0);
    let mut is_done = false;
    while let Some(kind) = next.filter(|_| !is_done) {
        array.edit(0, |store| {
            store.admit(kind)?;
            is_done = by_kind!(kind, reals(T) => run::<T>(store, selection, change, values)?, _ => false);
            Ok(())
        })?;
        next = kind.doubled();
    }
    Ok(is_done)
}

//! Modified assignment to some of the items. One that fails leaves the array as it was.

use super::Known;
use super::Operand;
use crate::array::{Array, Element, Kind};
use crate::error::Result;
use crate::kernel::{gather, memory, number::Real};
use crate::primitives::assign::{change_item, change_picked, ensure_fits, ensure_has_first, put, set_item};
use crate::primitives::pick;
use crate::primitives::select::{Selection, nested_index, path_of, position_in_vector};
use crate::scalar::{Binary, conformed_item};

/// `array[i;j;…] f←values`. An item that is selected twice is modified twice.
pub fn modify(array: &mut Array, indices: &[Option<&Array>], f: Operand<'_>, values: &Array) -> Result<()> {
    if let [Some(index)] = indices
        && values.is_simple_scalar()
        && let Some(at) = position_in_vector(index, array)
    {
        return change_item(array, at, &mut |item| f.update(item, values));
    }
    let Some(paths) = nested_index(indices) else {
        return modify_selection(&Selection::new(array.shape(), indices)?, array, f, values);
    };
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
    let len = selection.starts.len() * selection.cell;
    // The copy is worth it if most items change, and leaves the array whole if a total overflows.
    if f.binary() == Some(Binary::Add) && selection.cell == 1 && len > 64 && len >= array.len() / 4 {
        let totals = match array.kind().join(values.kind()) {
            Kind::F64 => added::<f64>(array, &selection.starts, values)?,
            kind if kind.is_integer() => added::<i64>(array, &selection.starts, values)?,
            _ => None,
        };
        if let Some(totals) = totals {
            *array = totals;
            return Ok(());
        }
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

fn added<T: Real + Element>(array: &Array, places: &[usize], values: &Array) -> Result<Option<Array>> {
    let (mut totals, values) = (memory::collect(array.cast::<T>()?.iter().copied())?, values.cast::<T>()?);
    Ok(gather::add_at(places, &values, &mut totals).then(|| Array::new(array.shape(), totals)))
}

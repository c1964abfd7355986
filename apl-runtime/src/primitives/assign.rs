//! Indexed assignment. An array with one owner changes in place, and a shared one is copied first.
//! An assignment that fails leaves the array as it was.

use super::select::{nested_index, offset_of, path_of, single_offset};
use super::selection::Selection;
use crate::array::{Array, Element, Items, Kind, Store, typed};
use crate::context::limits::recurse;
use crate::context::settings;
use crate::error::{Result, ensure};
use crate::kernel::{change, compare::Table, gather};
use crate::scalar::conformed_item;

/// `array[i;j;…]←values`, as a new value for `array`. `values` is one item, or has the shape of the selection.
///
/// ```
/// use apl_runtime::{Array, primitives::assign};
///
/// let changed = assign(Array::from("cat"), &[Some(&Array::from(1))], &Array::from('b'))?;
/// assert_eq!(changed.to_string(), "bat");
/// # Ok::<(), apl_runtime::Error>(())
/// ```
pub fn assign(mut array: Array, indices: &[Option<&Array>], values: &Array) -> Result<Array> {
    assign_in(&mut array, indices, values)?;
    Ok(array)
}

/// `array[i;j;…]←values`
#[inline]
pub fn assign_in(array: &mut Array, indices: &[Option<&Array>], values: &Array) -> Result<()> {
    if values.is_simple_scalar()
        && let Some(at) = single_offset(indices, array)
    {
        return set_item(array, at, values.clone());
    }
    assign_any(array, indices, values)
}

/// Replaces the item at an offset.
pub fn set_item(array: &mut Array, at: usize, item: Array) -> Result<()> {
    match array.store_for(item.kind_as_item()) {
        Some(store) => store.overwrite(at, item),
        None => replace_item(array, at, item)?,
    }
    Ok(())
}

#[inline(never)]
fn replace_item(array: &mut Array, at: usize, item: Array) -> Result<()> {
    array.edit(at, |store| Ok(store.set(at, item)?))
}

/// Writes a few flat items in place. `None` leaves the array as it was.
#[inline]
fn assign_few(array: &mut Array, index: &Array, values: &Array) -> Option<()> {
    let (indices, origin) = (index.few_integers()?, settings::origin());
    let places = indices.map(|index| index.wrapping_sub(origin) as u64);
    let places = &places[..index.len()];
    let fits = values.is_simple_scalar() || values.rank() == 1 && values.len() == places.len() && index.rank() == 1;
    if !fits || array.rank() != 1 || !places.iter().all(|&at| at < array.len() as u64) {
        return None;
    }
    let store = array.store_for(values.kind())?;
    places.iter().enumerate().for_each(|(at, &place)| store.overwrite(place as usize, values.item(at)));
    Some(())
}

fn assign_any(array: &mut Array, indices: &[Option<&Array>], values: &Array) -> Result<()> {
    if let Some(at) = single_offset(indices, array).filter(|_| values.len() == 1) {
        return set_item(array, at, values.item(0));
    }
    if let [Some(index)] = indices
        && assign_few(array, index, values).is_some()
    {
        return Ok(());
    }
    if let ([Some(index)], 1) = (indices, array.rank())
        && index.is_empty()
        && !index.is_nested()
        && values.len() == 1
    {
        return Ok(());
    }
    if let ([Some(index)], 1) = (indices, array.rank())
        && (values.is_simple_scalar() || values.shape() == index.shape())
        && can_scatter(array, index, settings::origin(), values)
    {
        return scatter(array, index, settings::origin(), values);
    }
    let Some(paths) = nested_index(indices) else {
        return write(&Selection::new(array.shape(), indices)?, array, values);
    };
    if let Some(points) = Selection::of_points(array.shape(), paths)? {
        return write(&points, array, values);
    }
    ensure_fits(paths.shape(), values)?;
    let rank = array.rank();
    let path = |at: usize| path_of(paths.item(at), rank);
    if paths.len() == 1 {
        return put(array, &path(0), conformed_item(values, 0));
    }
    // A later path may lead through what an earlier one has put, so they are tried in turn and undone on failure.
    let mut replaced = crate::kernel::memory::with_capacity(paths.len())?;
    let outcome = (0..paths.len()).try_for_each(|at| {
        let old = super::pick(&path(at), array)?;
        put(array, &path(at), conformed_item(values, at))?;
        replaced.push(old);
        Ok(())
    });
    if outcome.is_err() {
        replaced.into_iter().enumerate().rev().try_for_each(|(at, old)| put(array, &path(at), old))?;
    }
    outcome
}

/// Whether all items are flat, and the indices, counted from `first`, are integers inside the ravel.
pub fn can_scatter(array: &Array, indices: &Array, first: i64, values: &Array) -> bool {
    let is_inside = |(least, greatest): (i64, i64)| least >= first && greatest < first + array.len() as i64;
    array.rank() > 0
        && array.len() < 0x7FFF_FF00
        && !indices.is_empty()
        && array.kind().join(values.kind()) != Kind::Nested
        && indices.items().range().is_some_and(is_inside)
}

/// Writes one value, or one for each index, where [`can_scatter`] allows it.
pub fn scatter(array: &mut Array, indices: &Array, first: i64, values: &Array) -> Result<()> {
    if indices.len() <= 8 {
        return array.edit(0, |store| {
            store.admit(values.kind())?;
            for at in 0..indices.len() {
                store.overwrite((indices.item(at).to_element::<i64>() - first) as usize, conformed_item(values, at));
            }
            Ok(())
        });
    }
    let (indices, first) = (indices.cast::<i32>()?, first as i32);
    array.edit(0, |store| {
        let converted = admitted(store, values)?;
        typed!(Items, converted.as_ref().map_or(values.items(), Store::items),
            elements(values) => gather::scatter(values, &indices, first, store.slots()),
            Items::Bits(values) => gather::scatter_bits(values, &indices, first - store.bit_offset() as i32, store.slots()),
            values => for (at, &index) in indices.iter().enumerate() {
                store.overwrite((index - first) as usize, values.get(at.min(values.len() - 1)));
            },
        );
        Ok(())
    })
}

/// Widens `store` to hold the values, and returns them in its type if they have another.
fn admitted(store: &mut Store, values: &Array) -> Result<Option<Store>> {
    if store.kind() == values.kind() && values.rank() > 0 {
        return Ok(None);
    }
    let mut converted = Store::with_capacity(store.kind().join(values.kind()), values.len())?;
    converted.append(values)?;
    store.admit(values.kind())?;
    Ok(Some(converted))
}

/// Axes of length 1 do not count.
pub fn ensure_fits(selected: &[usize], values: &Array) -> Result<()> {
    let long = |length: &&usize| **length != 1;
    if values.len() == 1 || selected.iter().filter(long).eq(values.shape().iter().filter(long)) {
        return Ok(());
    }
    crate::array::same_shape(selected, values.shape())
}

pub fn write(selection: &Selection, array: &mut Array, values: &Array) -> Result<()> {
    fn flat<T: Element>(values: &[T], selection: &Selection, items: &mut [T]) {
        match (values, selection.cell) {
            (&[value], 1) => selection.starts.iter().for_each(|&start| items[start] = value),
            (&[value], cell) => selection.starts.iter().for_each(|&start| items[start..start + cell].fill(value)),
            (_, 1) => selection.starts.iter().zip(values).for_each(|(&start, &value)| items[start] = value),
            (_, cell) => {
                let runs = selection.starts.iter().zip(values.chunks(cell));
                runs.for_each(|(&start, values)| items[start..start + cell].copy_from_slice(values));
            }
        }
    }
    ensure_fits(&selection.shape, values)?;
    match selection.starts.len() * selection.cell {
        0 => Ok(()),
        1 => set_item(array, selection.starts[0], values.item(0)),
        _ => array.edit(selection.starts[0], |store| {
            let converted = admitted(store, values)?;
            typed!(Items, converted.as_ref().map_or(values.items(), Store::items),
                elements(values) => flat(values, selection, store.slots()),
                Items::Bits(values) => {
                    change::bits(&selection.starts, selection.cell, Table::RIGHT, values, store.bit_offset(), store.slots());
                }
                values => for (at, offset) in selection.offsets().enumerate() {
                    store.overwrite(offset, values.get(at.min(values.len() - 1)));
                },
            );
            Ok(())
        }),
    }
}

/// Changes one item. It has one owner meanwhile if the array was its only one, so it can change in place too.
pub fn change_item(array: &mut Array, at: usize, change: &mut dyn FnMut(&mut Array) -> Result<()>) -> Result<()> {
    array.edit(at, |store| {
        if store.kind() == Kind::Nested {
            return change(&mut store.items_mut()[at]);
        }
        let mut item = store.items().get(at);
        change(&mut item)?;
        Ok(store.set(at, item)?)
    })
}

/// The same for the item at the end of a path.
pub fn change_picked(array: &mut Array, path: &Array, change: &mut dyn FnMut(&mut Array) -> Result<()>) -> Result<()> {
    fn descend(array: &mut Array, path: Items<'_>, change: &mut dyn FnMut(&mut Array) -> Result<()>) -> Result<()> {
        if path.len() == 0 {
            return change(array);
        }
        let at = offset_of(&path.get(0), array.shape())?;
        change_item(array, at, &mut |item| recurse(|| descend(item, path.slice(1..path.len()), change)))
    }
    path.ensure_list("a path")?;
    descend(array, path.items(), change)
}

/// `(path⊃array)←value`
pub fn put(array: &mut Array, path: &Array, mut value: Array) -> Result<()> {
    change_picked(array, path, &mut |item| {
        std::mem::swap(item, &mut value);
        Ok(())
    })
}

pub fn ensure_has_first(array: &Array) -> Result<()> {
    ensure!(!array.is_empty(), Index, "an empty array has no first item to replace");
    Ok(())
}

/// `(⊃array)←value`
pub fn put_first(array: &mut Array, value: Array) -> Result<()> {
    ensure_has_first(array)?;
    set_item(array, 0, value)
}

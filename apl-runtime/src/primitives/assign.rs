//! Indexed assignment. An array with one owner changes in place; a shared one is copied first.

use super::pick;
use super::select::{Selection, ensure_inside, nested_index, offset_of, path_of};
use crate::array::Kind;
use crate::array::{Element, Items, Store, typed};
use crate::error::ensure;
use crate::kernel::{gather, memory, number::Real};
use crate::limits::recurse;
use crate::scalar::Binary;
use crate::scalar::conformed_item;
use crate::{Array, Function, Result, settings};

/// `array[i;j;…]←values`, as a new value for `array`. `values` is one item, or has the shape of the selection.
///
/// ```
/// use apl_runtime::{Array, primitives::assign};
///
/// let changed = assign(Array::from("cat"), &[Some(&Array::from(1))], &Array::from('b'))?;
/// assert_eq!(changed.to_string(), "bat");
/// # Ok::<(), apl_runtime::Error>(())
/// ```
pub fn assign(array: Array, indices: &[Option<&Array>], values: &Array) -> Result<Array> {
    modify(array, indices, None, values)
}

/// `array[i;j;…] f←values`. An item that is selected twice is modified twice.
pub fn modify(array: Array, indices: &[Option<&Array>], f: Option<&Function<'_>>, values: &Array) -> Result<Array> {
    if let ([Some(index)], None, &[length @ ..0x7FFF_FFFF]) = (indices, f, array.shape())
        && index.len() > 4
        && index.kind().is_integer()
        && (values.is_simple_scalar() || values.shape() == index.shape())
        && array.kind().join(values.kind()) != Kind::Nested
        && ensure_inside(index, length).is_ok()
    {
        return scatter(array, &index.cast()?, values);
    }
    let Some(paths) = nested_index(indices) else {
        return write(&Selection::new(array.shape(), indices)?, array, f, values);
    };
    ensure_fits(paths.shape(), values)?;
    paths.items().iter().enumerate().try_fold(array, |array, (at, index)| {
        let (path, value) = (path_of(index, array.rank()), conformed_item(values, at));
        let value = if let Some(f) = f { f.call(Some(&pick(&path, &array)?), &value)? } else { value };
        put(array, &path, value)
    })
}

/// Writes to a flat vector, at indices that are inside it.
fn scatter(array: Array, indices: &[i32], values: &Array) -> Result<Array> {
    let first = settings::origin() as i32;
    array.edited(|_, store| {
let values = admitted(store, values)?;
typed!(Store, store,
            elements(items) => gather::scatter(Element::slice_of(values.items()).unwrap_or_default(), indices, first, items),
            Store::Bits(bits) if let Items::Bits(values) = values.items() => {
                let step = usize::from(values.len() > 1);
                indices.iter().enumerate().for_each(|(at, &index)| bits.set((index - first) as usize, values.get(at * step)));
            },
            _ => {}
        );
Ok(())
})
}

/// Widens `store` to hold the values, and returns them in its type.
fn admitted(store: &mut Store, values: &Array) -> Result<Store> {
    store.admit(values.kind())?;
    let mut converted = Store::with_capacity(store.kind(), values.len())?;
    converted.append(values)?;
    Ok(converted)
}

/// Axes of length 1 do not count.
pub fn ensure_fits(selected: &[usize], values: &Array) -> Result<()> {
    let long = |length: &&usize| **length != 1;
    if values.len() == 1 || selected.iter().filter(long).eq(values.shape().iter().filter(long)) {
        return Ok(());
    }
    crate::array::same_shape(selected, values.shape())
}

pub fn write(selection: &Selection, array: Array, f: Option<&Function<'_>>, values: &Array) -> Result<Array> {
    fn flat<T: Element>(items: &mut [T], selection: &Selection, values: Items<'_>) {
        let (cell, Some(values)) = (selection.cell, T::slice_of(values)) else { return };
        match (values, cell) {
            (&[value], 1) => selection.starts.iter().for_each(|&start| items[start] = value),
            (&[value], _) => selection.starts.iter().for_each(|&start| items[start..start + cell].fill(value)),
            (_, 1) => selection.starts.iter().zip(values).for_each(|(&start, &value)| items[start] = value),
            _ => {
                let runs = selection.starts.iter().zip(values.chunks(cell));
                runs.for_each(|(&start, values)| items[start..start + cell].copy_from_slice(values));
            }
        }
    }
    ensure_fits(&selection.shape, values)?;
    let len = selection.starts.len() * selection.cell;
    if len == 0 {
        return Ok(array);
    }
    // The copy is worth it if most items change, and leaves the array whole if a total overflows.
    if f.and_then(Function::binary) == Some(Binary::Add) && selection.cell == 1 && len > 64 && len >= array.len() / 4 {
        let totals = match array.kind().join(values.kind()) {
            Kind::F64 => added::<f64>(&array, &selection.starts, values)?,
            kind if kind.is_integer() => added::<i64>(&array, &selection.starts, values)?,
            _ => None,
        };
        if let Some(totals) = totals {
            return Ok(totals);
        }
    }
    array.edited(|_, store| {
        if f.is_none() && len > 4 {
            let values = admitted(store, values)?;
            typed!(Store, &mut *store, elements(items) => {
                flat(items, selection, values.items());
                return Ok(());
            }, _ => {});
        }
        for (at, offset) in selection.starts.iter().flat_map(|&start| start..start + selection.cell).enumerate() {
            let value = conformed_item(values, at);
            store
                .set(offset, if let Some(f) = f { f.call(Some(&store.items().get(offset)), &value)? } else { value })?;
        }
        Ok(())
    })
}

fn added<T: Real + Element>(array: &Array, places: &[usize], values: &Array) -> Result<Option<Array>> {
    let (mut totals, values) = (memory::collect(array.cast::<T>()?.iter().copied())?, values.cast::<T>()?);
    Ok(gather::add_at(places, &values, &mut totals).then(|| Array::new(array.shape(), totals)))
}

/// `(path⊃array)←value`
pub fn put(array: Array, path: &Array, value: Array) -> Result<Array> {
    fn descend(array: Array, path: Items<'_>, value: Array) -> Result<Array> {
        if path.len() == 0 {
            return Ok(value);
        }
        let offset = offset_of(&path.get(0), array.shape())?;
        array.edited(|_, store| {
            // Taking the item out leaves it with one owner too.
            let item = match store {
                Store::Nested(items) => std::mem::replace(&mut items[offset], Array::int(0)),
                _ => store.items().get(offset),
            };
            Ok(store.set(offset, recurse(|| descend(item, path.slice(1..path.len()), value))?)?)
        })
    }
    path.ensure_list("a path")?;
    descend(array, path.items(), value)
}

/// `(⊃array)←value`
pub fn put_first(array: Array, value: Array) -> Result<Array> {
    ensure!(!array.is_empty(), Index, "an empty array has no first item to replace");
    array.edited(|_, store| Ok(store.set(0, value)?))
}

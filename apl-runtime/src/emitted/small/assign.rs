//! Changes to some items. They are made in a copy, since the plain code may have to start again. Only the last step
//! of a region may write to a variable, which it does whole or not at all.

use super::desk::{Desk, each_of};
use super::scalar::on_any;
use super::select::{Source, index_any, offsets, single_offset};
use super::transfer::store;
use super::value::{AXES, Small, to_integer};
use crate::Array;
use crate::scalar::Binary;

/// `array[i;j;…]←values`
#[inline]
pub fn assign<const N: usize>(
    desk: &mut Desk<'_>,
    array: Small,
    indices: [Option<Small>; N],
    values: Small,
) -> Option<Small> {
    match single_offset(desk, array.shape().lengths(), indices) {
        Some(offset) if array.rank() == N && values.is_scalar() => assign_one(desk, array, offset, values),
        _ => assign_any(desk, array, &indices, values),
    }
}

/// A copy that can take these values too.
#[inline(always)]
fn copy_for(desk: &mut Desk<'_>, array: Small, values: Small) -> Option<Small> {
    let class = Some(array.class().join(values.class())).filter(|class| !class.is_mixed())?;
    let start = desk.reserve(array.len())?;
    desk.copy(array.start(), start, array.len());
    Some(Small::array(class, array.shape(), start, array.bound().max(values.bound())))
}

#[inline(never)]
fn assign_one(desk: &mut Desk<'_>, array: Small, offset: usize, value: Small) -> Option<Small> {
    let copy = copy_for(desk, array, value)?;
    desk.set(copy.start() + offset, value.number);
    Some(copy)
}

#[inline(never)]
fn assign_any(desk: &mut Desk<'_>, array: Small, indices: &[Option<Small>], values: Small) -> Option<Small> {
    if array.rank() != indices.len() {
        return None;
    }
    let (places, shape) = offsets(desk, array.shape().lengths(), indices)?;
    if !values.is_scalar() && values.shape() != shape {
        return None;
    }
    if shape.len() == 0 {
        return Some(array);
    }
    let copy = copy_for(desk, array, values)?;
    for at in 0..shape.len() {
        desk.set(copy.start() + to_integer(desk.get(places + at)) as usize, desk.item(values, at).number);
    }
    Some(copy)
}

/// `array[i;j;…] f←values`. An item that is selected twice is modified twice.
pub fn modify<const N: usize>(
    desk: &mut Desk<'_>,
    array: Small,
    indices: [Option<Small>; N],
    op: Binary,
    values: Small,
) -> Option<Small> {
    modify_any(desk, array, &indices, op, values)
}

fn modify_any(
    desk: &mut Desk<'_>,
    array: Small,
    indices: &[Option<Small>],
    op: Binary,
    values: Small,
) -> Option<Small> {
    if array.rank() != indices.len() {
        return None;
    }
    let (places, shape) = offsets(desk, array.shape().lengths(), indices)?;
    if !values.is_scalar() && values.shape() != shape {
        return None;
    }
    let copy = copy_for(desk, array, array)?;
    let (mut class, mut bound) = (copy.class(), copy.bound());
    for at in 0..shape.len() {
        let place = copy.start() + to_integer(desk.get(places + at)) as usize;
        let (old, value) = (Small::scalar(class, desk.get(place)), desk.item(values, at));
        let new = match op {
            Binary::Add => super::binary(desk, Binary::Add, old, value)?,
            _ => on_any(desk, op, old, value)?,
        };
        desk.set(place, new.number);
        class = class.join(new.class());
        bound = bound.max(new.bound());
    }
    (!class.is_mixed()).then(|| Small::array(class, copy.shape(), copy.start(), bound))
}

/// The bracket indices that `left⌷` stands for, of which an array of that rank takes the first.
#[inline(always)]
fn squad_indices(desk: &Desk<'_>, left: Small, rank: usize) -> Option<[Option<Small>; AXES]> {
    let suits = left.rank() <= 1 && left.len() <= rank && rank <= AXES;
    suits.then(|| each_of(None, |axis| (axis < left.len()).then(|| desk.item(left, axis))))
}

/// `(left⌷array)←values`
pub fn assign_squad(desk: &mut Desk<'_>, array: Small, left: Small, values: Small) -> Option<Small> {
    let indices = squad_indices(desk, left, array.rank())?;
    assign_any(desk, array, &indices[..array.rank()], values)
}

/// `variable[i;j;…]←values`
#[inline]
pub fn write<const N: usize>(
    desk: &mut Desk<'_>,
    variable: &mut Array,
    indices: [Option<Small>; N],
    values: Small,
) -> Option<()> {
    write_any(desk, variable, &indices, values)
}

/// `(left⌷variable)←values`
pub fn write_squad(desk: &mut Desk<'_>, variable: &mut Array, left: Small, values: Small) -> Option<()> {
    let indices = squad_indices(desk, left, variable.rank())?;
    write_any(desk, variable, &indices[..variable.rank()], values)
}

/// An array that something else holds is left to the plain code, which may let go of that first.
#[inline(never)]
fn write_any(desk: &mut Desk<'_>, variable: &mut Array, indices: &[Option<Small>], values: Small) -> Option<()> {
    if variable.rank() != indices.len() || indices.len() > AXES {
        return None;
    }
    let (places, shape) = offsets(desk, Source::Plain(variable).lengths(), indices)?;
    if !values.is_scalar() && values.shape() != shape {
        return None;
    }
    let item = |at: usize| store(desk, desk.item(values, at));
    let kind = (0..values.len().min(shape.len())).fold(variable.kind(), |kind, at| kind.join(item(at).kind_as_item()));
    let items = variable.sole_store().filter(|_| kind.is_real() || kind.is_char())?;
    items.admit(kind).ok()?;
    for at in 0..shape.len() {
        items.overwrite(to_integer(desk.get(places + at)) as usize, item(at));
    }
    Some(())
}

/// `f@indices`
#[inline]
pub fn at(
    desk: &mut Desk<'_>,
    indices: Small,
    left: Option<Small>,
    right: Small,
    f: impl FnOnce(&mut Desk<'_>, Small, Small) -> Option<Small>,
) -> Option<Small> {
    let indices = &[Some(indices), None, None][..right.rank()];
    let selected = index_any(desk, Source::Small(right), indices)?;
    let values = f(desk, left.unwrap_or(selected), selected)?;
    assign_any(desk, right, indices, values)
}

/// `values@indices`
pub fn put_at(desk: &mut Desk<'_>, values: Small, indices: Small, right: Small) -> Option<Small> {
    assign_any(desk, right, &[Some(indices), None, None][..right.rank()], values)
}

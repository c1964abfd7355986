//! Changes to some items of a value. They are made in a copy, since others may still read the old items.

use super::desk::{Desk, each_of};
use super::offsets::{places, single_place};
use super::scalar::on_any;
use super::select::{Source, index_any};
use super::value::{AXES, Small, to_integer};
use crate::kernel::number::greater;
use crate::kernel::wide::wide;
use crate::scalar::Binary;

/// `array[i;j;…]←values`
#[inline(always)]
pub fn assign<const N: usize>(
    desk: &mut Desk<'_>,
    array: Small,
    indices: [Option<Small>; N],
    values: Small,
) -> Option<Small> {
    match single_place(desk, Source::Small(array), indices, values) {
        Some(offset) => assign_one(desk, array, offset, values),
        None => assign_any(desk, array, &indices, values),
    }
}

/// A copy that can take these values too.
#[inline(always)]
fn copy_for(desk: &mut Desk<'_>, array: Small, values: Small) -> Option<Small> {
    let class = Some(array.class().join(values.class())).filter(|class| !class.is_mixed())?;
    let start = desk.reserve(array.len())?;
    desk.copy(array.start(), start, array.len());
    Some(Small::array(class, array.shape(), start, greater(array.bound(), values.bound())))
}

wide!(
    fn assign_one(desk: &mut Desk<'_>, array: Small, offset: usize, value: Small) -> Option<Small> {
        let copy = copy_for(desk, array, value)?;
        desk.set(copy.start() + offset, value.number);
        Some(copy)
    }
);

wide!(
    fn assign_any(desk: &mut Desk<'_>, array: Small, indices: &[Option<Small>], values: Small) -> Option<Small> {
        let (places, shape) = places(desk, Source::Small(array), indices, values)?;
        if shape.len() == 0 {
            return Some(array);
        }
        let copy = copy_for(desk, array, values)?;
        for at in 0..shape.len() {
            desk.set(copy.start() + to_integer(desk.get(places + at)) as usize, desk.item(values, at).number);
        }
        Some(copy)
    }
);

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

wide!(
    fn modify_any(
        desk: &mut Desk<'_>,
        array: Small,
        indices: &[Option<Small>],
        op: Binary,
        values: Small,
    ) -> Option<Small> {
        let (places, shape) = places(desk, Source::Small(array), indices, values)?;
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
);

/// The bracket indices that `left⌷` stands for, of which an array of that rank takes the first.
#[inline(always)]
pub(super) fn squad_indices(desk: &Desk<'_>, left: Small, rank: usize) -> Option<[Option<Small>; AXES]> {
    let suits = left.rank() <= 1 && left.len() <= rank && rank <= AXES;
    suits.then(|| each_of(None, |axis| (axis < left.len()).then(|| desk.item(left, axis))))
}

/// `(left⌷array)←values`
pub fn assign_squad(desk: &mut Desk<'_>, array: Small, left: Small, values: Small) -> Option<Small> {
    let indices = squad_indices(desk, left, array.rank())?;
    assign_any(desk, array, &indices[..array.rank()], values)
}

/// `f@indices`
#[inline(always)]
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
#[inline(always)]
pub fn put_at(desk: &mut Desk<'_>, values: Small, indices: Small, right: Small) -> Option<Small> {
    if right.rank() == 1 {
        return assign(desk, right, [Some(indices)], values);
    }
    assign_any(desk, right, &[Some(indices), None, None][..right.rank()], values)
}

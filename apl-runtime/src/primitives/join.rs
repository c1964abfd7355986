//! Joining arrays.
//!
//! - Along the first axis: two copies, or one append if the left argument has one owner.
//! - Along another: runs of each side in turn. Two columns are joined as rows and transposed.

use super::{example, transpose};
use crate::array::{
    Around, Axis, Element, Items, Kind, Shape, Store, by_kind, count, same_shape, with_length, without_axis,
};
use crate::error::ensure;
use crate::kernel::{gather, memory};
use crate::limits::recurse;
use crate::{Array, Result};
use std::borrow::Cow;

/// `⍺,⍵`: joins along the last axis. A scalar, or an array with one axis fewer, is extended.
#[doc = example!(catenate([1, 2], 3) => "1 2 3")]
pub fn catenate(left: &Array, right: &Array) -> Result<Array> {
    catenate_along(Axis::Last, left, right)
}

/// `⍺⍪⍵`: joins along the first axis.
#[doc = example!(catenate_first([[1, 2]], [3, 4]) => "1 2\n3 4")]
pub fn catenate_first(left: &Array, right: &Array) -> Result<Array> {
    catenate_along(Axis::First, left, right)
}

pub fn catenate_along(axis: Axis<'_>, left: &Array, right: &Array) -> Result<Array> {
    if let ([] | [_], [] | [_], Axis::First | Axis::Last) = (left.shape(), right.shape(), axis)
        && let (front, back) = (left.items(), right.items())
        && let kind = left.kind().join(right.kind())
        && kind != Kind::Nested
        && let len @ 1..0x8000_0000 = front.len() + back.len()
    {
        return Array::written(&[len], kind, len, |bytes| {
            back.write_at(kind, front.write_at(kind, 0, bytes), bytes);
        });
    }
    let rank = left.rank().max(right.rank());
    if let Axis::Given(axis) = axis
        && let Some(place) = axis.axis_between(rank)?
    {
        return laminate(place, left, right);
    }
    let axis = axis.of(rank.max(1))?;
    if rank <= 1 {
        return end_to_end(&[left.len() + right.len()], [left, right].into_iter());
    }
    let model = if left.rank() == rank { left.shape() } else { right.shape() };
    let ((left, left_length), (right, right_length)) = (fit(left, model, axis)?, fit(right, model, axis)?);
    interleave(&with_length(model, axis, left_length + right_length), axis, &left, &right)
}

/// An argument that agrees with `model` off `axis`, and its length along `axis`.
fn fit<'a>(array: &'a Array, model: &[usize], axis: usize) -> Result<(Cow<'a, Array>, usize)> {
    let (own, others) = (array.shape(), without_axis(model, axis));
    if own.is_empty() {
        return Ok((Cow::Owned(Array::repeated(&others, &array.items().get(0))?), 1));
    }
    ensure!(own.len() + 1 >= model.len(), Rank, "the shapes {own:?} and {model:?} are too far apart in rank to join");
    let (rest, length) = if own.len() == model.len() { (without_axis(own, axis), own[axis]) } else { (own.into(), 1) };
    ensure!(rest == others, Length, "the shapes {own:?} and {model:?} differ off the axis that joins them");
    Ok((Cow::Borrowed(array), length))
}

fn laminate(place: usize, left: &Array, right: &Array) -> Result<Array> {
    let model = if left.rank() == 0 { right.shape() } else { left.shape() };
    let extended = |array: &Array| match array.rank() {
        0 => Array::repeated(model, &array.items().get(0)),
        _ => same_shape(model, array.shape()).map(|()| array.clone()),
    };
    let mut shape = Shape::from_slice(model);
    shape.insert(place, 2);
    interleave(&shape, place, &extended(left)?, &extended(right)?)
}

fn interleave(shape: &[usize], axis: usize, left: &Array, right: &Array) -> Result<Array> {
    let (len, runs) = (count(shape)?, Around::new(shape, axis).before);
    if runs == 1 || left.is_empty() || right.is_empty() {
        return end_to_end(shape, [left, right].into_iter());
    }
    if len == 2 * runs {
        return transpose(&end_to_end(&[2, runs], [left, right].into_iter())?)?.reshaped(shape);
    }
    let kind = left.kind().join(right.kind());
    let widened =
        |side: &Array| (side.items().kind() != kind).then(|| Store::converted(side.items(), kind)).transpose();
    let copies = (widened(left)?, widened(right)?);
    let sides =
        [copies.0.as_ref().map_or(left.items(), Store::items), copies.1.as_ref().map_or(right.items(), Store::items)];
    by_kind!(kind, elements(T) => if let [Some(left), Some(right)] = sides.map(T::slice_of) {
        let mut out = memory::dirty(len)?;
        gather::interleave(left, right, runs, &mut out);
        return Ok(Array::new(shape, out));
    }, _ => {});
    let (mut store, widths) = (Store::with_capacity(kind, len)?, sides.map(|side| side.len() / runs));
    for run in 0..runs {
        sides
            .iter()
            .zip(widths)
            .try_for_each(|(side, width)| store.extend(side.slice(run * width..(run + 1) * width)))?;
    }
    Ok(Array::new(shape, store))
}

/// The items of all the parts, in a shape that they fill. With no items, the first part gives the fill item.
pub fn end_to_end<'a>(shape: &[usize], parts: impl Iterator<Item = &'a Array> + Clone) -> Result<Array> {
    let len = count(shape)?;
    let Some(kind) = parts.clone().filter(|part| !part.is_empty()).map(Array::kind).reduce(Kind::join) else {
        return Ok(Array::empty(shape, parts.clone().next().map_or(Ok(Array::int(0)), Array::fill)?));
    };
    if kind != Kind::Nested {
        return Array::written(shape, kind, len, |bytes| {
            parts.clone().fold(0, |at, part| at + part.items().write_at(kind, at, bytes));
        });
    }
    let mut store = Store::with_capacity(kind, len)?;
    for part in parts {
        store.append(part)?;
    }
    Ok(Array::new(shape, store))
}

/// `⍺,⍵` or `⍺⍪⍵` where the left argument is not needed again, so it can grow in place.
pub fn append(axis: Axis<'_>, mut left: Array, right: &Array) -> Result<Array> {
    if left.sole_store().is_none() {
        return catenate_along(axis, &left, right);
    }
    let along_first = left.rank() == 1 || left.rank() > 1 && matches!(axis, Axis::First);
    let cells = match right.shape() {
        shape if shape == left.cell_shape() => Some(1),
        [cells, cell @ ..] if cell == left.cell_shape() => Some(*cells),
        _ => None,
    };
    match cells {
        Some(cells) if along_first && !right.is_empty() && !left.is_empty() => left.edited(|shape, store| {
            store.append(right)?;
            shape[0] += cells;
            Ok(())
        }),
        _ => catenate_along(axis, &left, right),
    }
}

/// `∊⍵`: every number and character, at any depth, as one vector.
#[doc = example!(enlist(vec![vec![1, 2], vec![3]]) => "1 2 3")]
pub fn enlist(right: &Array) -> Result<Array> {
    fn gather(array: &Array, store: &mut Store) -> Result<()> {
        match array.items() {
            Items::Nested(items) => recurse(|| items.iter().try_for_each(|item| gather(item, store))),
            _ => Ok(store.append(array)?),
        }
    }
    if right.kind() != Kind::Nested {
        return right.reshaped(&[right.len()]);
    }
    if let Items::Nested(parts @ [_, ..]) = right.items()
        && !parts.iter().any(Array::is_nested)
        && !parts.iter().all(Array::is_empty)
    {
        return end_to_end(&[parts.iter().fold(0, |len: usize, part| len.saturating_add(part.len()))], parts.iter());
    }
    let mut store = Store::default();
    gather(right, &mut store)?;
    if store.len() > 0 {
        return Ok(Array::vector(store));
    }
    let mut fill = right.first_or_fill()?;
    while !fill.is_simple_scalar() {
        fill = fill.first_or_fill()?;
    }
    Ok(Array::empty(&[0], fill))
}

/// The vector that gives `joined` with `known` at its start (`side` 1) or its end (`side` ¯1).
pub fn uncatenate(known: &Array, joined: &Array, side: i64) -> Result<Array> {
    let count = Array::int(side * known.len() as i64);
    let present = known.rank() <= 1 && joined.rank() == 1 && known.len() <= joined.len();
    let present = present && super::matches(&super::take(&count, joined)?, &super::ravel(known)?)? == Array::int(1);
    ensure!(present, Domain, "no vector joined to {} gives {}", known.brief(), joined.brief());
    super::drop(&count, joined)
}

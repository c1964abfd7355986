//! Joining arrays.
//!
//! - Along the first axis: two copies, or one if an argument has one owner and can grow.
//! - Along another: a strip from each side. Two columns are joined as rows and transposed.
//! - Two lists: their values and their offsets.

use super::{example, lists, transpose};
use crate::array::{Around, Array, Axis, Compact, Items, Kind, List, Lister, Nested, Shape, Store, Strip};
use crate::array::{count, is_same_shape, same_shape, with_length};
use crate::context::limits::recurse;
use crate::error::{Result, ensure};
use crate::kernel::bits::{Bits, GLIMPSE};
use crate::kernel::copy::few_bytes;
use crate::kernel::strips::{self, ByteStrip};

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

#[inline]
pub fn catenate_along(axis: Axis<'_>, left: &Array, right: &Array) -> Result<Array> {
    if left.rank() <= 1 && right.rank() <= 1 && !matches!(axis, Axis::Given(_)) {
        return join_vectors(left, right);
    }
    catenate_any(axis, left, right)
}

fn join_vectors(left: &Array, right: &Array) -> Result<Array> {
    match (left.compact(), right.compact()) {
        (Some(front), Some(back)) if front.kind() == back.kind() && front.kind() != Kind::Complex => {
            Ok(joined_compact(front, back)?.into_vector())
        }
        (Some(front), None) if let Some(store) = with_scalar(front, right, 0, front.len()) => Ok(store.into_vector()),
        (None, Some(back)) if let Some(store) = with_scalar(back, left, 1, 0) => Ok(store.into_vector()),
        _ if left.is_simple_scalar() && right.is_simple_scalar() => {
            Ok(Array::of_items(&[2], [left.clone(), right.clone()]))
        }
        _ => join_any_vectors(left, right),
    }
}

/// The items of a vector from position `start` on, and at `place` a simple scalar that their type holds.
fn with_scalar(vector: Compact<'_>, scalar: &Array, start: usize, place: usize) -> Option<Store> {
    let kind = Some(vector.kind())
        .filter(|&kind| !matches!(kind, Kind::Bits | Kind::Complex) && kind.join(scalar.kind_as_item()) == kind)?;
    let mut store = Store::small(kind, vector.len() + 1);
    few_bytes(
        bytemuck::cast_slice(vector.side().room),
        &mut store.slots()[start * kind.size()..][..vector.len() * kind.size()],
    );
    store.overwrite(place, scalar.clone());
    Some(store)
}

/// The items of two arrays of one kind.
#[inline]
fn joined_compact(front: Compact<'_>, back: Compact<'_>) -> Result<Store> {
    let (kind, len) = (front.kind(), front.len() + back.len());
    let (rooms, mut store) = ([front.side().room, back.side().room], Store::dirty(kind, len)?);
    match (kind, store.slots::<u8>()) {
        (Kind::Bits, out) => {
            let out: &mut [u64] = bytemuck::cast_slice_mut(out);
            Bits::new(rooms[0], front.len()).write_to(out, 0);
            Bits::new(rooms[1], back.len()).write_to(out, front.len());
        }
        (_, out) => {
            let (first, second) = out.split_at_mut(front.len() * kind.size());
            few_bytes(bytemuck::cast_slice(rooms[0]), first);
            few_bytes(bytemuck::cast_slice(rooms[1]), second);
        }
    }
    Ok(store)
}

#[inline(never)]
fn join_any_vectors(left: &Array, right: &Array) -> Result<Array> {
    let kind = left.kind().join(right.kind());
    let len = left.len() + right.len();
    match (left.is_empty(), right.is_empty()) {
        (_, true) if left.rank() == 1 => return left.unchanged(),
        (true, false) if right.rank() == 1 => return right.unchanged(),
        _ => {}
    }
    if kind == Kind::Nested || left.is_empty() || right.is_empty() {
        return end_to_end(&[len], [left, right].into_iter());
    }
    let mut store = Store::dirty(kind, len)?;
    left.write_at(kind, 0, store.slots());
    right.write_at(kind, left.len(), store.slots());
    Ok(Array::new(&[len], store))
}

fn catenate_any(axis: Axis<'_>, left: &Array, right: &Array) -> Result<Array> {
    let rank = left.rank().max(right.rank());
    if let Axis::Given(axis) = axis
        && let Some(place) = axis.axis_between(rank)?
    {
        return laminate(place, left, right);
    }
    let axis = axis.of(rank.max(1))?;
    if rank <= 1 {
        return join_vectors(left, right);
    }
    if let (&[rows, own], &[others, more], true) = (left.shape(), right.shape(), left.kind() == right.kind())
        && !left.is_nested()
        && !left.is_empty()
        && !right.is_empty()
    {
        match axis {
            0 if own == more => return end_to_end(&[rows + others, own], [left, right].into_iter()),
            1 if rows == others && left.kind() != Kind::Bits && own + more > 2 => {
                return side_by_side(left, right, rows, [own, more]);
            }
            _ => {}
        }
    }
    let model = if left.rank() == rank { left.shape() } else { right.shape() };
    let lengths = [length_along(left, model, axis)?, length_along(right, model, axis)?];
    interleave(&with_length(model, axis, lengths[0] + lengths[1]), axis, [left, right], lengths)
}

/// Matrices of one flat kind that is not bits.
fn side_by_side(left: &Array, right: &Array, rows: usize, widths: [usize; 2]) -> Result<Array> {
    let (shape, size) = ([rows, widths[0] + widths[1]], left.kind().size());
    let (mut store, stride) = (Store::dirty(left.kind(), count(&shape)?)?, shape[1] * size);
    for (side, start, width) in [(left, 0, widths[0] * size), (right, widths[0] * size, widths[1] * size)] {
        let strip = ByteStrip { bytes: side.memory().0, stride: width, width };
        strips::copy(strip, rows, &mut store.slots()[start..], stride);
    }
    Ok(Array::new(&shape, store))
}

/// What an argument adds along `axis`, if it agrees with `model` off it.
#[inline]
fn length_along(array: &Array, model: &[usize], axis: usize) -> Result<usize> {
    let own = array.shape();
    if own.is_empty() {
        return Ok(1);
    }
    ensure!(own.len() + 1 >= model.len(), Rank, "the shapes {own:?} and {model:?} are too far apart in rank to join");
    let has_axis = own.len() == model.len();
    let agrees = is_same_shape(&own[..axis], &model[..axis])
        && is_same_shape(&own[axis + usize::from(has_axis)..], &model[axis + 1..]);
    ensure!(agrees, Length, "the shapes {own:?} and {model:?} differ off the axis that joins them");
    Ok(if has_axis { own[axis] } else { 1 })
}

fn laminate(place: usize, left: &Array, right: &Array) -> Result<Array> {
    let model = if left.rank() == 0 { right.shape() } else { left.shape() };
    if right.rank() > 0 {
        same_shape(model, right.shape())?;
    }
    let mut shape = Shape::from_slice(model);
    shape.insert(place, 2);
    interleave(&shape, place, [left, right], [1, 1])
}

/// Each side gives that many cells along `axis`. A scalar stands for all its cells.
fn interleave(shape: &[usize], axis: usize, sides: [&Array; 2], lengths: [usize; 2]) -> Result<Array> {
    let len = count(shape)?;
    if len == 0 {
        return Ok(Array::empty(shape, sides[0].fill()?));
    }
    let Around { before: rows, after, .. } = Around::new(shape, axis);
    let kinds = sides.iter().filter(|side| !side.is_empty()).map(|side| side.kind());
    let kind = kinds.reduce(Kind::join).unwrap_or(Kind::Bits);
    if len == 2 * rows && rows > 64 && kind != Kind::Nested && sides.iter().all(|side| side.len() == rows) {
        return transpose(&end_to_end(&[2, rows], sides.into_iter())?)?.reshaped(shape);
    }
    let fills = sides.map(|side| (side.rank() == 0).then(|| side.item(0)));
    let strip = |at: usize| match (&fills[at], lengths[at] * after) {
        (Some(item), width) => Strip::filled(item, width),
        (None, width) => Strip::of(sides[at], 0, width, width),
    };
    Array::woven(shape, kind, rows, &[strip(0), strip(1)])
}

/// The items of all the parts, in a shape that they fill. With no items, the first part gives the fill item.
pub fn end_to_end<'a>(shape: &[usize], parts: impl Iterator<Item = &'a Array> + Clone) -> Result<Array> {
    let len = count(shape)?;
    let Some(kind) = parts.clone().filter(|part| !part.is_empty()).map(Array::kind).reduce(Kind::join) else {
        return Ok(Array::empty(shape, parts.clone().next().map_or(Ok(Array::int(0)), Array::fill)?));
    };
    if kind == Kind::Bits {
        let mut store = Store::dirty(kind, len)?;
        let mut out = store.bit_writer(0);
        for part in parts.filter(|part| !part.is_empty()) {
            match part.bits() {
                Some(bits) if bits.len() <= GLIMPSE => out.push(bits.glimpse(0), bits.len()),
                Some(bits) => out.extend(bits),
                None => out.push(part.to_element::<i64>() as u64, 1),
            }
        }
        out.finish();
        return Ok(Array::new(shape, store));
    }
    if kind != Kind::Nested {
        return Array::written(shape, kind, len, |bytes| {
            let mut at = 0;
            for part in parts {
                part.write_at(kind, at, bytes);
                at += part.len();
            }
        });
    }
    if parts.clone().all(|part| part.as_list().is_some())
        && let Some(list) = lists::joined(shape, &parts.clone().filter_map(Array::as_list).collect::<Vec<_>>())?
    {
        return Ok(list);
    }
    // Two parts may be a long array and what it grows by, whose items had better stay shared.
    if parts.clone().nth(2).is_some()
        && let Some(list) = Lister::of_all(shape, &mut parts.clone())?
    {
        return Ok(list);
    }
    let mut store = Store::with_capacity(kind, len)?;
    for part in parts {
        store.append(part)?;
    }
    Ok(Array::new(shape, store))
}

/// [`end_to_end`] that moves nested items. Counting a reference to each could fetch them all from other cores.
pub fn moved_end_to_end(shape: &[usize], mut parts: Vec<Array>) -> Result<Array> {
    if !parts.iter().all(|part| part.boxed_items().is_some() && part.is_reusable()) {
        return end_to_end(shape, parts.iter());
    }
    let mut all = Store::with_capacity(Kind::Nested, count(shape)?)?;
    for part in parts.iter_mut().filter_map(Array::sole_store) {
        let items = part.items_mut();
        all.put_each(items.len(), |at| std::mem::replace(&mut items[at], Array::int(0)));
    }
    Ok(Array::new(shape, all))
}

/// How many major cells joining `more` to `array` adds, if it only lengthens the first axis.
#[inline]
fn added_cells(axis: Axis<'_>, array: &Array, more: &Array) -> Option<usize> {
    let is_first =
        array.rank() == 1 && !matches!(axis, Axis::Given(_)) || array.rank() > 1 && matches!(axis, Axis::First);
    match more.shape() {
        _ if !is_first || array.is_empty() || more.is_empty() => None,
        shape if is_same_shape(shape, array.cell_shape()) => Some(1),
        [cells, cell @ ..] if is_same_shape(cell, array.cell_shape()) => Some(*cells),
        _ => None,
    }
}

#[inline]
fn adds_nothing(axis: Axis<'_>, array: &Array, more: &Array) -> bool {
    more.is_empty() && more.rank() == 1 && array.rank() == 1 && !array.is_empty() && !matches!(axis, Axis::Given(_))
}

/// Whether `array` should grow to take `more`. A list that grows by a few items is boxed once, and not copied each time.
#[inline]
fn should_grow(array: &Array, more: &Array) -> bool {
    // Joining a few flat items afresh costs less than making room for more.
    let is_long = array.len() > 32 || array.is_nested();
    is_long && array.is_reusable() || array.as_list().is_some() && more.len() <= array.len() / 16
}

/// Makes `array` into `array,more`, in amortised time proportional to `more` if nothing shares it.
#[inline]
pub fn append(axis: Axis<'_>, array: &mut Array, more: &Array) -> Result<()> {
    if more.rank() <= 1 && !matches!(axis, Axis::Given(_)) && array.extend_in_place(more) {
        return Ok(());
    }
    let Some(cells) = should_grow(array, more).then(|| added_cells(axis, array, more)).flatten() else {
        if adds_nothing(axis, array, more) {
            return Ok(());
        }
        *array = catenate_along(axis, array, more)?;
        return Ok(());
    };
    array.edit(0, |store| {
        store.append(more)?;
        store.add_cells(cells);
        Ok(())
    })
}

/// The same for `more,array`.
#[inline]
pub fn prepend(axis: Axis<'_>, more: &Array, array: &mut Array) -> Result<()> {
    let can_grow = !array.is_simple_scalar() && array.kind() != Kind::Bits && should_grow(array, more);
    let Some(cells) = can_grow.then(|| added_cells(axis, array, more)).flatten() else {
        if adds_nothing(axis, array, more) {
            return Ok(());
        }
        *array = catenate_along(axis, more, array)?;
        return Ok(());
    };
    array.edit(0, |store| {
        store.prepend(more)?;
        store.add_cells(cells);
        Ok(())
    })
}

/// `left,¨right` as a list, if the items on each side are scalars or vectors of one length, and one type holds them.
pub fn item_by_item(left: &Array, right: &Array, shape: &[usize]) -> Result<Option<Array>> {
    /// An array of the side's items, and how many belong to each.
    fn flat(side: &Array) -> Option<(&Array, usize)> {
        match side.items() {
            Items::Nested(Nested::List(list)) => Some((list.values, list.width()?)),
            Items::Nested(Nested::Boxed([one])) if one.rank() == 1 => Some((one, one.len())),
            _ => Some((side, 1)),
        }
        .filter(|(items, _)| !items.is_nested())
    }
    let (Some(front), Some(back)) = (flat(left), flat(right)) else { return Ok(None) };
    let (rows, width) = (count(shape)?, front.1 + back.1);
    let kinds = [front, back].into_iter().filter(|side| side.1 > 0).map(|side| side.0.kind());
    let Some(kind) = kinds.reduce(Kind::join).filter(|&kind| List::suits(kind, rows, rows.saturating_mul(width)))
    else {
        return Ok(None);
    };
    if width == 2 && front.1 == 1 && left.len() == right.len() && rows > 64 {
        return transpose(&end_to_end(&[2, rows], [front.0, back.0].into_iter())?)?.into_even_list(shape, 2).map(Some);
    }
    let strip = |side: &Array, (items, width)| match Array::is_simple_scalar(items) {
        true => Strip::filled(items, width),
        false => Strip::of(items, 0, if side.len() == 1 { 0 } else { width }, width),
    };
    Array::woven(&[rows * width], kind, rows, &[strip(left, front), strip(right, back)])?
        .into_even_list(shape, width)
        .map(Some)
}

/// `∊⍵`: every number and character, at any depth, as one vector.
#[doc = example!(enlist(vec![vec![1, 2], vec![3]]) => "1 2 3")]
pub fn enlist(right: &Array) -> Result<Array> {
    fn gather(array: &Array, store: &mut Store) -> Result<()> {
        match array.items() {
            Items::Nested(Nested::List(list)) => Ok(store.append(list.values)?),
            Items::Nested(Nested::Boxed(items)) => recurse(|| items.iter().try_for_each(|item| gather(item, store))),
            _ => Ok(store.append(array)?),
        }
    }
    if right.kind() != Kind::Nested {
        return right.reshaped(&[right.len()]);
    }
    if let Some(list) = right.as_list() {
        return list.values.unchanged();
    }
    if let Items::Nested(Nested::Boxed(parts @ [_, ..])) = right.items()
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

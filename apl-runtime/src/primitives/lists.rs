//! Work on every vector of a list at once, in one pass over its values.

use super::join::end_to_end;
use super::matching::same_items;
use super::rotate::reverse_along;
use super::select::cells_at;
use crate::array::{Array, Axis, Bounds, Items, Kind, List, Store, WORTH_SHARING, count, joined as joined_shapes};
use crate::context::settings;
use crate::error::Result;
use crate::kernel::copy::few_bytes;
use crate::kernel::{memory, reverse, runs};
use std::ops::Range;

/// An array whose items are these runs of the items of `source`. There is at least one.
pub fn of_runs(source: &Array, shape: &[usize], run: impl Fn(usize) -> Range<usize>) -> Result<Array> {
    let (len, kind) = (count(shape)?, source.kind());
    let total = (0..len).fold(0, |total: usize, at| total.saturating_add(run(at).len()));
    if shape.is_empty() || !List::suits(kind, len, total) || kind.bytes(total) / len > WORTH_SHARING {
        return Array::from_fn(shape, |at| source.part(run(at).start, &[run(at).len()]));
    }
    let (mut offsets, mut values) = (Store::dirty(Kind::I32, len + 1)?, Store::dirty(kind, total)?);
    let mut end = 0;
    for (at, offset) in offsets.slots::<i32>().iter_mut().enumerate() {
        *offset = end as i32;
        end += if at < len { run(at).len() } else { 0 };
    }
    match source.items() {
        Items::Bits(bits) => {
            let mut out = values.bit_writer(0);
            (0..len).for_each(|at| out.extend(bits.slice(run(at))));
            out.finish();
        }
        items => {
            let byte_runs = (0..len).map(run).map(|run| kind.bytes(run.start)..kind.bytes(run.end));
            runs::copy(items.bytes().unwrap_or_default(), byte_runs, values.slots());
        }
    }
    Ok(Array::list(shape, Array::vector(values), Array::vector(offsets)))
}

/// The vectors at positions that are counted from `first` and known to be inside.
pub fn select(list: List<'_>, positions: &[i32], first: i32, shape: &[usize]) -> Result<Array> {
    match list.width() {
        Some(width) if list.values.kind().bytes(width) <= WORTH_SHARING => {
            let rows = list.values.reshaped(&[list.len(), width])?;
            cells_at(&rows, positions, first, &[positions.len()])?.into_even_list(shape, width)
        }
        _ => of_runs(list.values, shape, |at| list.range((positions[at] - first) as usize)),
    }
}

/// The vectors of all the lists, if one type holds their items as they are.
pub fn joined(shape: &[usize], lists: &[List<'_>]) -> Result<Option<Array>> {
    let total = lists.iter().fold(0, |total: usize, list| total.saturating_add(list.values.len()));
    let first = lists[0].values.kind();
    let is_alike =
        |kind: Kind| kind == first || kind.is_integer() && first.is_integer() || kind.is_char() && first.is_char();
    if !lists.iter().all(|list| is_alike(list.values.kind())) || !List::suits(first, count(shape)?, total) {
        return Ok(None);
    }
    let values = end_to_end(&[total], lists.iter().map(|list| list.values))?;
    if let Some(width) = lists[0].width().filter(|&width| lists.iter().all(|list| list.width() == Some(width))) {
        return values.into_even_list(shape, width).map(Some);
    }
    let (mut offsets, mut start) = (memory::with_capacity(count(shape)? + 1)?, 0);
    for list in lists {
        offsets.extend((0..list.len()).map(|at| (start + list.offset(at)) as i32));
        start += list.values.len();
    }
    offsets.push(total as i32);
    values.cut_at(shape, Array::vector(offsets)).map(Some)
}

/// The values of a list with vectors of one length, with those as a last axis.
pub fn as_rows(array: &Array) -> Option<Result<Array>> {
    let list = array.as_list()?;
    Some(list.values.reshaped(&joined_shapes(array.shape(), &[list.width()?])))
}

/// `≢¨`
#[inline]
pub fn lengths(list: List<'_>, shape: &[usize]) -> Result<Array> {
    match list.bounds {
        Bounds::Even { width, .. } => Array::repeated(shape, &Array::int(width.into())),
        Bounds::Offsets(offsets) => {
            if list.len() > 64 {
                let mut bytes = Store::dirty(Kind::I8, list.len())?;
                if runs::short_lengths(offsets, bytes.slots()) {
                    return Ok(Array::new(shape, bytes));
                }
            }
            Array::filled(shape, |out: &mut [i32]| runs::lengths(offsets, out))
        }
    }
}

/// `⊃¨`, unless a vector is empty.
#[inline]
pub fn firsts(list: List<'_>, shape: &[usize]) -> Result<Option<Array>> {
    match list.bounds {
        Bounds::Even { width: 0, .. } => Ok(None),
        Bounds::Even { width, .. } => {
            super::select::strided(list.values, 0, width as usize, list.len())?.into_shape(shape).map(Some)
        }
        Bounds::Offsets(offsets) if offsets.windows(2).any(|pair| pair[0] == pair[1]) => Ok(None),
        Bounds::Offsets(offsets) => cells_at(list.values, &offsets[..list.len()], offsets[0], shape).map(Some),
    }
}

/// The values of `⌽¨`.
#[inline]
pub fn reversed(list: List<'_>) -> Result<Option<Array>> {
    let (values, kind) = (list.values, list.values.kind());
    match (list.width(), values.items().bytes()) {
        (Some(width @ 1..), Some(bytes)) => {
            Array::written(values.shape(), kind, values.len(), |out| reverse::cells(bytes, kind.bytes(1), width, out))
                .map(Some)
        }
        (Some(width), _) => {
            let rows = reverse_along(Axis::Last, &values.reshaped(&[list.len(), width])?)?;
            rows.reshaped(values.shape()).map(Some)
        }
        (_, Some(bytes)) => {
            let size = kind.bytes(1);
            let write = |out: &mut [u8]| {
                for run in (0..list.len()).map(|at| list.range(at)).map(|run| run.start * size..run.end * size) {
                    let slots = out[run.clone()].chunks_exact_mut(size);
                    slots.zip(bytes[run].rchunks_exact(size)).for_each(|(slot, item)| few_bytes(item, slot));
                }
            };
            Array::written(values.shape(), kind, values.len(), write).map(Some)
        }
        _ => Ok(None),
    }
}

/// `≡¨` between lists of one length, or its negation.
pub fn matches(left: List<'_>, right: List<'_>, negated: bool, shape: &[usize]) -> Result<Array> {
    let (own, others) = (left.values.items(), right.values.items());
    let mut store = Store::dirty(Kind::Bits, left.len())?;
    let mut out = store.bit_writer(0);
    let runs = (0..left.len()).map(|at| (left.range(at), right.range(at)));
    match (own.bytes(), others.bytes(), own.kind()) {
        (Some(own), Some(other), kind)
            if kind == others.kind()
                && kind != Kind::F64
                && let Some(width @ 1..) = left.width().filter(|_| left.width() == right.width()) =>
        {
            let size = kind.bytes(width);
            let is_same = |start: usize| runs::are_equal(own, start..start + size, other, start..start + size);
            (0..own.len()).step_by(size).for_each(|start| out.push((is_same(start) != negated).into(), 1));
        }
        (Some(own), Some(other), kind) if kind == others.kind() && kind != Kind::F64 => {
            let bytes = |run: Range<usize>| kind.bytes(run.start)..kind.bytes(run.end);
            runs.for_each(|(a, b)| out.push((runs::are_equal(own, bytes(a), other, bytes(b)) != negated).into(), 1));
        }
        (.., kind) => {
            let (tolerance, is_alike) = (settings::tolerance(), kind.is_char() == others.kind().is_char());
            for (a, b) in runs {
                let is_same = is_alike && a.len() == b.len() && same_items(own.slice(a), others.slice(b), tolerance);
                out.push((is_same != negated).into(), 1);
            }
        }
    }
    out.finish();
    Ok(Array::new(shape, store))
}

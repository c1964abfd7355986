//! Integers that stand for cells exactly, where there are such.

use super::Cells;
use crate::array::{Element, Items, Kind};
use crate::kernel::{bits::Bits, cast, digits, number::Real};
use crate::{Array, Result};

/// The integer type in which both sides are exact keys.
pub fn key_kind(known: Cells<'_>, queries: Cells<'_>) -> Option<Kind> {
    match known.array.kind().join(queries.array.kind()) {
        _ if known.size != 1 => None,
        Kind::Latin => Some(Kind::I8),
        Kind::Chars => Some(Kind::I32),
        kind => kind.is_integer().then_some(kind.max(Kind::I8)),
    }
}

/// Both sides as integers, if there are floats among them and all are whole.
pub fn whole_pair(known: Cells<'_>, queries: Cells<'_>) -> Result<Option<[Array; 2]>> {
    if known.array.kind().join(queries.array.kind()) != Kind::F64 {
        return Ok(None);
    }
    let exact = |side: &Array| match side.kind() {
        Kind::F64 => side.floats_as_integers(),
        // The tolerance may reach from a float to one of these.
        Kind::I64 => Ok(None),
        _ => side.shared().map(Some),
    };
    let Some(own) = exact(known.array)? else { return Ok(None) };
    let others = if known.array.is_same_object(queries.array) { Some(own.clone()) } else { exact(queries.array)? };
    Ok(others.map(|others| [own, others]))
}

/// One integer for each cell, in their order, if the cells are small enough to be the digits of one.
pub fn packed_cells<const N: usize>(sides: [Cells<'_>; N]) -> Result<Option<[Array; N]>> {
    let (size, kind) = (sides[0].size, sides.iter().map(|side| side.array.kind()).reduce(Kind::join));
    if !(2..=62).contains(&size) || !kind.is_some_and(|kind| kind <= Kind::I32 || kind.is_char()) {
        return Ok(None);
    }
    if kind == Some(Kind::Bits) {
        let keys = sides.iter().filter_map(|side| side.array.bits()).map(|bits| match size {
            ..=31 => packed_bits::<i32>(bits, size),
            _ => packed_bits::<i64>(bits, size),
        });
        return Ok(keys.collect::<Result<Vec<Array>>>()?.try_into().ok());
    }
    let range = |side: &Cells<'_>| match side.array.items() {
        _ if side.array.is_empty() => Ok((i64::MAX, i64::MIN)),
        items if let Some(range) = items.range() => Ok(range),
        _ => side.array.cast::<i32>().map(|codes| cast::range(&codes)),
    };
    let (mut least, mut greatest) = (i64::MAX, i64::MIN);
    for side in &sides {
        let (low, high) = range(side)?;
        (least, greatest) = (least.min(low), greatest.max(high));
    }
    let radix = greatest.saturating_sub(least).saturating_add(1);
    let Some(span) = radix.checked_pow(size as u32).filter(|_| radix > 0) else { return Ok(None) };
    let keys = sides.iter().map(|side| match side.array.items() {
        Items::I8(items) if span <= i32::MAX.into() => packed::<i8, i32>(items, size, least, radix),
        Items::I16(items) if span <= i32::MAX.into() => packed::<i16, i32>(items, size, least, radix),
        _ if span <= i32::MAX.into() => packed::<i32, i32>(&side.array.cast()?, size, least, radix),
        _ => packed::<i32, i64>(&side.array.cast()?, size, least, radix),
    });
    Ok(keys.collect::<Result<Vec<Array>>>()?.try_into().ok())
}

fn packed<T: Real, K: Real + Element>(items: &[T], size: usize, least: i64, radix: i64) -> Result<Array> {
    Array::filled::<K>(&[items.len() / size], |keys| digits::pack(items, size, least, radix, keys))
}

fn packed_bits<K: Real + Element>(bits: Bits<'_>, size: usize) -> Result<Array> {
    Array::filled::<K>(&[bits.len() / size], |keys| digits::pack_bits(bits, size, keys))
}

/// The vectors of a list as rows, if they have one length.
pub fn as_rows(cells: Cells<'_>) -> Option<Cells<'_>> {
    let list = cells.array.as_list().filter(|_| cells.size == 1)?;
    Some(Cells { array: list.values, count: cells.count, size: list.width()? })
}

pub fn packed_pair(known: Cells<'_>, queries: Cells<'_>) -> Result<Option<[Array; 2]>> {
    if known.count + queries.count < 64 {
        return Ok(None);
    }
    let is_same = known.array.is_same_object(queries.array);
    let (known, queries) = match (as_rows(known), as_rows(queries)) {
        (Some(own), Some(others)) if own.size == others.size => (own, others),
        _ => (known, queries),
    };
    match is_same {
        true => Ok(packed_cells([known])?.map(|[keys]| [keys.clone(), keys])),
        false => packed_cells([known, queries]),
    }
}

//! Integers that stand for cells exactly, where there are such.

use super::Cells;
use crate::array::{Cast, Kind};
use crate::kernel::{cast, memory};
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

/// One integer for each cell, in their order, if the cells are small enough to be the digits of one.
pub fn packed_cells<const N: usize>(sides: [Cells<'_>; N]) -> Result<Option<[Array; N]>> {
    let (size, kind) = (sides[0].size, sides.iter().map(|side| side.array.kind()).reduce(Kind::join));
    if !(2..=62).contains(&size) || !kind.is_some_and(|kind| kind <= Kind::I32 || kind.is_char()) {
        return Ok(None);
    }
    let items: Vec<Cast<'_, i32>> = sides.iter().map(|side| side.array.cast()).collect::<Result<_>>()?;
    let (least, greatest) =
        items.iter().map(|items| cast::range(items)).fold((i64::MAX, i64::MIN), |a, b| (a.0.min(b.0), a.1.max(b.1)));
    let radix = greatest.saturating_sub(least).saturating_add(1);
    if radix < 1 || radix.checked_pow(size as u32).is_none() {
        return Ok(None);
    }
    let pack = |cell: &[i32]| cell.iter().fold(0, |key, &item| key * radix + (i64::from(item) - least));
    let keys = items.iter().map(|items| Ok(Array::vector(memory::collect(items.chunks_exact(size).map(pack))?)));
    Ok(keys.collect::<Result<Vec<Array>>>()?.try_into().ok())
}

pub fn packed_pair(known: Cells<'_>, queries: Cells<'_>) -> Result<Option<[Array; 2]>> {
    if known.count + queries.count < 64 {
        return Ok(None);
    }
    match known.array.is_same_object(queries.array) {
        true => Ok(packed_cells([known])?.map(|[keys]| [keys.clone(), keys])),
        false => packed_cells([known, queries]),
    }
}

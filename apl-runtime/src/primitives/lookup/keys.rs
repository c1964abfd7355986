//! Integers that stand for cells exactly, where there are such.

use super::{Cells, SORTING_WINS};
use crate::array::Kind;
use crate::context::settings;
use crate::kernel::number::sort_key;
use crate::kernel::{cast, copy, memory, sort};
use crate::{Array, Result};
use std::borrow::Cow;

/// The integer type in which both sides are exact keys, as they are or through [`float_keys`].
pub fn key_kind(known: Cells<'_>, queries: Cells<'_>) -> Option<Kind> {
    match known.array.kind().join(queries.array.kind()) {
        _ if known.size != 1 => None,
        Kind::Latin => Some(Kind::I8),
        Kind::Chars => Some(Kind::I32),
        kind => kind.is_integer().then_some(kind.max(Kind::I8)),
    }
}

/// Keys for real numbers, if tolerance cannot make two different ones equal.
pub fn float_keys(known: Cells<'_>, queries: Cells<'_>) -> Result<Option<[Vec<i64>; 2]>> {
    if known.size != 1 || !known.array.kind().join(queries.array.kind()).is_real() {
        return Ok(None);
    }
    let (sides, tolerance) = ([known.array.cast::<f64>()?, queries.array.cast::<f64>()?], settings::tolerance());
    let largest = (0.25 / tolerance).min(1e15);
    let whole = sides.iter().all(|side| side.iter().all(|&item| item as i64 as f64 == item && item.abs() < largest));
    let keys = |side: &[f64]| copy::converted(side, move |_, item| if whole { item as i64 } else { sort_key(item) });
    let distinct_sides = &sides[..if known.array.is_same_object(queries.array) { 1 } else { 2 }];
    let exact = whole
        || tolerance == 0.0
        || known.count.min(queries.count) > 4
            && known.count + queries.count >= SORTING_WINS
            && lie_apart(distinct_sides, tolerance)?;
    Ok(if exact { Some([keys(&sides[0])?, keys(&sides[1])?]) } else { None })
}

/// Whether no two different floats are within the tolerance of each other.
fn lie_apart(sides: &[Cow<'_, [f64]>], tolerance: f64) -> Result<bool> {
    let mut keys = memory::with_capacity(sides.iter().map(|side| side.len()).sum())?;
    sides
        .iter()
        .for_each(|side| copy::convert(side, memory::lengthen(&mut keys, side.len()), |_, item| sort_key(item)));
    sort::sort(&mut keys)?;
    // Keys count floats, and a tolerance spans at most this many.
    let reach = (2.0 * tolerance / f64::EPSILON) as u64 + 2;
    Ok(keys.windows(2).fold(true, |apart, pair| apart & (pair[1].abs_diff(pair[0]).wrapping_sub(1) >= reach)))
}

/// One integer for each cell, in their order, if the cells are small enough to be the digits of one.
pub fn packed_cells<const N: usize>(sides: [Cells<'_>; N]) -> Result<Option<[Array; N]>> {
    let (size, kind) = (sides[0].size, sides.iter().map(|side| side.array.kind()).reduce(Kind::join));
    if !(2..=62).contains(&size) || !kind.is_some_and(|kind| kind <= Kind::I32 || kind.is_char()) {
        return Ok(None);
    }
    let items: Vec<Cow<'_, [i32]>> = sides.iter().map(|side| side.array.cast()).collect::<Result<_>>()?;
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

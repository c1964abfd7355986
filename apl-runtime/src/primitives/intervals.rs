//! Interval search.

use super::example;
use super::lookup::{Cells, ensure_positions_fit};
use super::matching::compare_items;
use crate::array::{Kind, Lesson, Num, Store, by_kind, typed};
use crate::context::settings;
use crate::error::ensure;
use crate::kernel::{number::Real, search};
use crate::{Array, Result};

/// `⍺⍸⍵`: for each cell of `right`, the index of the last major cell of the sorted `left` that is not above it.
#[doc = example!(interval_index([10, 20], [5, 10, 25]) => "0 1 2")]
pub fn interval_index(left: &Array, right: &Array) -> Result<Array> {
    match among_few(left, right) {
        Some(ranks) => Ok(right.with_items(ranks)),
        None => among_any(left, right),
    }
}

/// For a few real numbers of one type. `None` leaves the work, and any error, to the caller.
#[inline]
fn among_few(left: &Array, right: &Array) -> Option<Store> {
    fn ranks<T: Real>(bounds: &[T], queries: &[T]) -> Option<Store> {
        let mut store = bounds.is_sorted_by(|a, b| !b.below(*a)).then(|| Store::small(Kind::I8, queries.len()))?;
        let all = settings::origin() as i8 - 1 + bounds.len() as i8;
        for (slot, query) in store.slots().iter_mut().zip(queries) {
            *slot = bounds.iter().fold(all, |rank, &bound| rank - i8::from(query.below(bound)));
        }
        Some(store)
    }
    let (bounds, queries) = (left.short().filter(|bounds| bounds.is_vector() && bounds.len() <= 4)?, right.short()?);
    by_kind!(Some(bounds.kind()).filter(|&kind| kind == queries.kind())?,
        reals(T) => ranks::<T>(left.elements(), right.elements()),
        _ => None,
    )
}

#[inline(never)]
fn among_any(left: &Array, right: &Array) -> Result<Array> {
    let ((queries, frame), bounds) = (Cells::like_those_of(left, right)?, Cells::major(left));
    ensure_positions_fit(bounds.count)?;
    let is_ascending = || match (bounds.size, left.items()) {
        (1, items) => {
            typed!(Items, items, reals(items) => search::is_ascending(items), _ => in_order(bounds))
        }
        _ => in_order(bounds),
    };
    // Looking again at so few costs less than keeping a note.
    let ascending = match bounds.count {
        count if count < if left.kind().is_real() && bounds.size == 1 { 1024 } else { 64 } => is_ascending(),
        _ => left.learned(Lesson::Order, 0, || is_ascending().then_some(())).is_some(),
    };
    ensure!(ascending, Domain, "the bounds of the intervals must be in ascending order");
    let (kind, below_all) = (left.kind().join(right.kind()), settings::origin() as i32 - 1);
    // Floats cannot stand for every 64-bit integer.
    let exact = kind != Kind::F64 || left.kind().min(right.kind()) != Kind::I64;
    let key = if kind.is_char() { Kind::I32 } else { kind.max(Kind::I8) };
    if let Some(query) = right.as_number().filter(|_| exact) {
        typed!(Items, left.items(),
            reals(bounds) => return Ok(Array::int(i64::from(below_all) + rank_of(query, bounds) as i64)),
            _ => {}
        );
    }
    // Converting the bounds takes longer than a few searches.
    let is_ready = left.kind() == key || queries.count >= bounds.count / 16;
    if bounds.size == 1
        && kind <= Kind::I32
        && bounds.count > 24
        && is_ready
        && let Some(ranks) = search::ranks_by_table(&left.cast()?, &right.cast()?, below_all)?
    {
        return super::iota::narrowed(frame, ranks, bounds.count);
    }
    if bounds.size == 1 && exact && is_ready && kind != Kind::Nested {
        by_kind!(key, reals(T) => {
            let (bounds, queries) = (left.cast::<T>()?, right.cast::<T>()?);
            return by_kind!(Kind::of_integer(bounds.len() as i64).max(Kind::I8),
                integers(U) => Array::filled::<U>(frame, |out| search::ranks(&bounds, &queries, below_all, out)),
                _ => Ok(Array::default()),
            );
        }, _ => {});
    }
    let rank = |query: usize| {
        let (mut low, mut high) = (0, bounds.count);
        while low < high {
            let middle = low.midpoint(high);
            let below = compare_items(bounds.get(middle), queries.get(query)).is_le();
            (low, high) = if below { (middle + 1, high) } else { (low, middle) };
        }
        below_all + low as i32
    };
    Array::filled(frame, |out| out.iter_mut().enumerate().for_each(|(query, slot)| *slot = rank(query)))
}

/// How many of the sorted bounds are at most the query.
fn rank_of<T: Real>(query: Num, bounds: &[T]) -> usize {
    match query {
        Num::Int(query) if T::IS_INTEGER => bounds.partition_point(|bound| bound.to_i64() <= query),
        _ => bounds.partition_point(|bound| !query.float().below(bound.to_f64())),
    }
}

fn in_order(cells: Cells<'_>) -> bool {
    (1..cells.count).all(|at| compare_items(cells.get(at - 1), cells.get(at)).is_le())
}

//! Interval search.

use super::example;
use super::lookup::{Cells, ensure_positions_fit};
use super::matching::compare_items;
use super::sort::{key_kind, keys};
use crate::array::{Kind, by_kind};
use crate::error::ensure;
use crate::kernel::{memory, search};
use crate::{Array, Result, settings};

/// `⍺⍸⍵`: for each cell of `right`, the index of the last major cell of the sorted `left` that is not above it.
#[doc = example!(interval_index([10, 20], [5, 10, 25]) => "0 1 2")]
pub fn interval_index(left: &Array, right: &Array) -> Result<Array> {
    let ((queries, frame), bounds) = (Cells::like_those_of(left, right)?, Cells::major(left));
    ensure_positions_fit(bounds.count)?;
    let ascending = (1..bounds.count).all(|at| compare_items(bounds.get(at - 1), bounds.get(at)).is_le());
    ensure!(ascending, Domain, "the bounds of the intervals must be in ascending order");
    let (kind, below_all) = (left.kind().join(right.kind()), settings::origin() as i32 - 1);
    // Floats cannot stand for every 64-bit integer.
    let exact = kind != Kind::F64 || left.kind().min(right.kind()) != Kind::I64;
    if bounds.size == 1
        && exact
        && let Some(key) = key_kind(kind)
    {
        by_kind!(key, integers(T) => {
            let (bounds, queries) = (keys::<T>(left, kind == Kind::F64)?, keys::<T>(right, kind == Kind::F64)?);
            return Ok(Array::new(frame, search::ranks(&bounds, &queries, below_all)?));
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
    Ok(Array::new(frame, memory::collect((0..queries.count).map(rank))?))
}

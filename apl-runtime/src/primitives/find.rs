//! Find. Vector comparisons with the pattern's first items leave few places to check in full.

use super::example;
use super::matching::same_items;
use crate::array::{Items, Kind, Odometer, Shape, Store, joined, strides};
use crate::context::settings;
use crate::kernel::bits::{BitVec, Bits};
use crate::scalar::{Binary, Lane, Neighbours, Task};
use crate::{Array, Result};

/// How many of the pattern's items are compared by vector.
const SIEVED: usize = 4;

/// `⍺⍷⍵`: marks where the pattern `left` starts in `right`.
#[doc = example!(find("an", "banana") => "0 1 0 1 0 0")]
pub fn find(left: &Array, right: &Array) -> Result<Array> {
    if let ([] | [1..=SIEVED], &[len]) = (left.shape(), right.shape())
        && let Some(mut starts) = sieve(left, right, left.len())?
    {
        let (mut found, count) = (Store::dirty(Kind::Bits, len)?, starts.len());
        let words = found.slots::<u64>();
        words[words.len() - 1] = 0;
        Bits::new(starts.slots(), count).write_to(words, 0);
        return Ok(found.into_vector());
    }
    let (shape, mut found) = (right.shape(), BitVec::filled(right.len(), false)?);
    let pattern = joined(&Shape::from_elem(1, right.rank().saturating_sub(left.rank())), left.shape());
    if left.rank() > right.rank()
        || right.is_empty()
        || pattern.iter().zip(shape).any(|(needed, length)| needed > length)
    {
        return Ok(Array::new(shape, found));
    }
    let (strides, tolerance) = (strides(shape), settings::tolerance());
    let (&width, rows) = pattern.split_last().unwrap_or((&1, &[]));
    let fits =
        |start: usize| (0..shape.len()).all(|axis| start / strides[axis] % shape[axis] + pattern[axis] <= shape[axis]);
    let occurs = |start: usize| {
        let (mut rows, mut wanted) = (Odometer::new(rows), 0);
        while let Some(row) = rows.advance() {
            let at = start + row.iter().zip(&strides).map(|(index, stride)| index * stride).sum::<usize>();
            if !same_items(left.items().slice(wanted..wanted + width), right.items().slice(at..at + width), tolerance) {
                return false;
            }
            wanted += width;
        }
        true
    };
    match sieve(left, right, width.min(SIEVED))?.as_ref().map(Store::items) {
        Some(Items::Bits(candidates)) => {
            candidates.ones().for_each(|start| found.set(start, fits(start) && occurs(start)))
        }
        _ => (0..right.len()).for_each(|start| found.set(start, fits(start) && occurs(start))),
    }
    Ok(Array::new(shape, found))
}

/// Where the first `count` items of a flat pattern follow each other.
fn sieve(pattern: &Array, array: &Array, count: usize) -> Result<Option<Store>> {
    if pattern.is_nested() || array.is_nested() || pattern.is_empty() || count > array.len() {
        return Ok(None);
    }
    let len = array.len() + 1 - count;
    let equal = |at: usize| {
        let sides = (Lane::item(pattern.items(), at), Lane::of_array(array).slice(at..at + len));
        Task::binary(Binary::Equal, sides.0, sides.1).results(len, Neighbours::ShareType)
    };
    let Some(mut all) = equal(0)? else { return Ok(None) };
    for at in 1..count {
        let Some(mut next) = equal(at)? else { return Ok(None) };
        all.slots::<u64>().iter_mut().zip(next.slots::<u64>()).for_each(|(all, next)| *all &= *next);
    }
    Ok(Some(all))
}

//! The search and set functions. They compare as match does; `lookup` has the algorithms.

use super::lookup::{self, Cells, few::first_matches};
use super::replicate::compress;
use super::{catenate, example};
use crate::array::{Array, Kind, Store};
use crate::context::settings;
use crate::error::Result;
use crate::kernel::bits::Bits;
use crate::kernel::few::Places;

/// `⍺⍳⍵`: where each cell of `right` first occurs among the major cells of `left`, or the index past the end.
#[doc = example!(index_of("abc", "cz") => "3 4")]
pub fn index_of(left: &Array, right: &Array) -> Result<Array> {
    let (queries, frame) = Cells::like_those_of(left, right)?;
    let (known, origin) = (Cells::major(left), settings::origin());
    match first_matches(known, queries) {
        Some(places) if frame.is_empty() => Ok(Array::int(origin + i64::from(places[0]))),
        Some(places) => Array::filled(frame, |out: &mut [i8]| {
            out.iter_mut().zip(places).for_each(|(slot, place)| *slot = origin as i8 + place as i8);
        }),
        None => super::iota::narrowed(frame, lookup::positions(known, queries, origin as i32)?, known.count + 1),
    }
}

/// A bit for each of the first `len` places.
#[inline]
fn marks(places: Places, len: usize, is_set: impl Fn(usize, usize) -> bool) -> Store {
    let mut store = Store::small(Kind::Bits, len);
    if let [word] = store.slots::<u64>() {
        *word = (0..places.len()).fold(0, |word, at| word | u64::from(is_set(at, places[at].into())) << at);
    }
    store
}

/// For each item of `queries`, whether it is among those of `known`.
fn members(known: &Array, queries: &Array) -> Result<Store> {
    let (known, queries) = (Cells::items_of(known), Cells::items_of(queries));
    match first_matches(known, queries) {
        Some(places) => Ok(marks(places, queries.count, |_, place| place < known.count)),
        None => Ok(lookup::contains(known, queries)?.into()),
    }
}

/// For each major cell, whether it is the first of its kind.
fn first_appearances(array: &Array) -> Result<Store> {
    let cells = Cells::major(array);
    match first_matches(cells, cells) {
        Some(places) => Ok(marks(places, cells.count, |at, place| place == at)),
        None => Ok(lookup::first_appearances(cells)?.into()),
    }
}

/// `⍺∊⍵`: whether each item of `left` occurs in `right`.
#[doc = example!(member_of([1, 2, 3], [3, 1]) => "1 0 1")]
pub fn member_of(left: &Array, right: &Array) -> Result<Array> {
    Ok(Array::new(left.shape(), members(right, left)?))
}

/// `≠⍵`: whether each major cell is the first of its kind.
#[doc = example!(unique_mask("noon") => "1 1 0 0")]
pub fn unique_mask(right: &Array) -> Result<Array> {
    first_appearances(right).map(Array::vector)
}

/// `∪⍵`: the major cells without repeats.
#[doc = example!(unique("noon") => "no")]
pub fn unique(right: &Array) -> Result<Array> {
    compress(Bits::new(first_appearances(right)?.slots(), right.tally()), &*right.at_least_vector()?)
}

/// The items of a list that are, or are not, among those of `others`.
fn filter(list: &Array, others: &Array, keep_members: bool) -> Result<Array> {
    list.ensure_list("a set")?;
    let mut mask = members(others, list)?;
    if !keep_members {
        mask.slots::<u64>().iter_mut().for_each(|word| *word = !*word);
    }
    compress(Bits::new(mask.slots(), list.len()), &*list.at_least_vector()?)
}

/// `⍺~⍵`: the items of `left` that are not in `right`.
#[doc = example!(without("banana", "an") => "b")]
pub fn without(left: &Array, right: &Array) -> Result<Array> {
    filter(left, right, false)
}

/// `⍺∩⍵`: the items of `left` that are in `right`.
#[doc = example!(intersection([1, 2, 2, 3], [2, 4]) => "2 2")]
pub fn intersection(left: &Array, right: &Array) -> Result<Array> {
    right.ensure_list("a set")?;
    filter(left, right, true)
}

/// `⍺∪⍵`: `left`, then the items of `right` that are not in it.
#[doc = example!(union([1, 2], [2, 3]) => "1 2 3")]
pub fn union(left: &Array, right: &Array) -> Result<Array> {
    left.ensure_list("a set")?;
    catenate(left, &filter(right, left, false)?)
}

//! The search and set functions. They compare as match does; `lookup` has the algorithms.

use super::lookup::{self, Cells, few::first_matches};
use super::replicate::{compress, compress_short, compress_start};
use super::{catenate, example};
use crate::array::{Array, Kind, Store, by_kind};
use crate::context::settings;
use crate::error::Result;
use crate::kernel::bits::{Bits, low_bits};
use crate::kernel::bytes;
use crate::kernel::short::{self, SHORT};

/// `⍺⍳⍵`: where each cell of `right` first occurs among the major cells of `left`, or the index past the end.
#[doc = example!(index_of("abc", "cz") => "3 4")]
pub fn index_of(left: &Array, right: &Array) -> Result<Array> {
    let origin = settings::origin();
    if left.rank() == 1
        && let Some(at) = lookup::position_of_scalar(left, right)
    {
        return Ok(Array::int(origin + at as i64));
    }
    let ((queries, frame), known) = (Cells::like_those_of(left, right)?, Cells::major(left));
    match first_matches(known, queries) {
        Some(found) if frame.is_empty() => Ok(Array::int(origin + i64::from(found.places[0]))),
        Some(found) => {
            let mut store = Store::small(Kind::I8, queries.count);
            let slots = bytemuck::cast_slice_mut::<u64, u8>(store.room_mut());
            slots.iter_mut().zip(&found.places).for_each(|(slot, place)| *slot = place + origin as u8);
            Ok(Array::new(frame, store))
        }
        None if known.size == 1 && queries.count >= 64 && left.kind() == right.kind() && left.kind().width() == 8 => {
            by_kind!(Kind::of_integer(known.count as i64 + 1).max(Kind::I8),
                integers(T) => Array::filled::<T>(frame, |out| bytes::positions(left.memory().0, right.memory().0, origin, out)),
                _ => Ok(Array::default()),
            )
        }
        None => super::iota::narrowed(frame, lookup::positions(known, queries, origin as i32)?, known.count + 1),
    }
}

/// The first `len` bits of a word, in a shape that they fill.
#[inline]
fn shaped(shape: &[usize], word: u64, len: usize) -> Array {
    let mut store = Store::small(Kind::Bits, len);
    store.room_mut()[0] = word;
    Array::new(shape, store)
}

/// The major cells where a word has ones. An array of rank 1 or more has at most 64.
#[inline(never)]
fn kept(word: u64, array: &Array) -> Result<Array> {
    let (word, len) = (word & low_bits(array.tally()), array.tally());
    if word == low_bits(len) {
        return array.unchanged();
    }
    let few = (len <= SHORT).then(|| compress_short(word as u16, short::count_ones(word as u16), array)).flatten();
    few.map_or_else(|| compress(Bits::new(&[word], len), array), Ok)
}

/// `⍺∊⍵`: whether each item of `left` occurs in `right`.
#[doc = example!(member_of([1, 2, 3], [3, 1]) => "1 0 1")]
pub fn member_of(left: &Array, right: &Array) -> Result<Array> {
    if let Some(at) = lookup::position_of_scalar(right, left) {
        return Ok(Array::int((at < right.len()).into()));
    }
    let (known, queries) = (Cells::items_of(right), Cells::items_of(left));
    match first_matches(known, queries) {
        Some(found) => Ok(shaped(left.shape(), found.present, left.len())),
        None => Ok(Array::new(left.shape(), lookup::contains(known, queries)?)),
    }
}

/// `≠⍵`: whether each major cell is the first of its kind.
#[doc = example!(unique_mask("noon") => "1 1 0 0")]
pub fn unique_mask(right: &Array) -> Result<Array> {
    let cells = Cells::major(right);
    match first_matches(cells, cells) {
        Some(found) => Ok(shaped(&[cells.count], found.own, cells.count)),
        None => lookup::first_appearances(cells).map(Array::vector),
    }
}

/// `∪⍵`: the major cells without repeats.
#[doc = example!(unique("noon") => "no")]
pub fn unique(right: &Array) -> Result<Array> {
    let (cells, list) = (Cells::major(right), right.at_least_vector()?);
    match first_matches(cells, cells) {
        Some(found) => kept(found.own, &list),
        None => {
            // New cells often stop turning up early on, and those after the last need not be read again.
            let mut marks = lookup::first_appearances(cells)?;
            let words = marks.slots::<u64>();
            let len = (64 * words.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1)).min(cells.count);
            match list.rank() {
                1 if len > 0 && len < cells.count && !list.is_nested() => compress_start(Bits::new(words, len), &list),
                _ => compress(Bits::new(words, cells.count), &list),
            }
        }
    }
}

/// The items of a list that are, or are not, among those of `others`.
fn filter(list: &Array, others: &Array, keep_members: bool) -> Result<Array> {
    list.ensure_list("a set")?;
    let (known, queries, list) = (Cells::items_of(others), Cells::items_of(list), list.at_least_vector()?);
    if let Some(found) = first_matches(known, queries) {
        return kept(if keep_members { found.present } else { !found.present }, &list);
    }
    let mut marks = lookup::contains(known, queries)?;
    let words = marks.slots::<u64>();
    if !keep_members {
        words.iter_mut().for_each(|word| *word = !*word);
    }
    compress(Bits::new(words, list.len()), &list)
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

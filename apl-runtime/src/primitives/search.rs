//! The search and set functions. They compare as match does; `lookup` has the algorithms.

use super::lookup::{self, Cells, few::first_matches};
use super::replicate::compress;
use super::{catenate, example};
use crate::array::{Array, Kind, by_kind};
use crate::context::settings;
use crate::error::Result;
use crate::kernel::bits::{Bits, pack_flags};
use crate::kernel::bytes;
use crate::kernel::few::Places;

/// `⍺⍳⍵`: where each cell of `right` first occurs among the major cells of `left`, or the index past the end.
#[doc = example!(index_of("abc", "cz") => "3 4")]
pub fn index_of(left: &Array, right: &Array) -> Result<Array> {
    let (queries, frame) = Cells::like_those_of(left, right)?;
    let (known, origin) = (Cells::major(left), settings::origin());
    match first_matches(known, queries) {
        Some(places) if frame.is_empty() => Ok(Array::int(origin + i64::from(places[0]))),
        Some(places) => Array::filled(frame, |out: &mut [i8]| {
            crate::kernel::copy::few_bytes(&places.map(|place| place + origin as u8), bytemuck::cast_slice_mut(out));
        }),
        None if known.size == 1 && queries.count >= 64 && left.kind() == right.kind() && left.kind().width() == 8 => {
            by_kind!(Kind::of_integer(known.count as i64 + 1).max(Kind::I8),
                integers(T) => Array::filled::<T>(frame, |out| bytes::positions(left.memory().0, right.memory().0, origin, out)),
                _ => Ok(Array::default()),
            )
        }
        None => super::iota::narrowed(frame, lookup::positions(known, queries, origin as i32)?, known.count + 1),
    }
}

/// Gives `then` a bit for each of the first `len` places.
#[inline(always)]
fn with_marks(
    places: &Places,
    len: usize,
    is_set: impl Fn(u8, u8) -> bool,
    then: impl FnOnce(Bits<'_>) -> Result<Array>,
) -> Result<Array> {
    let eight =
        |start: usize| pack_flags(std::array::from_fn(|at| is_set((start + at) as u8, places[start + at]))) << start;
    let low = eight(0) | eight(8);
    then(Bits::new(&[if len > 16 { low | eight(16) | eight(24) } else { low }], len))
}

/// A few bits in a shape that they fill.
fn shaped(shape: &[usize], bits: Bits<'_>) -> Result<Array> {
    Array::written(shape, Kind::Bits, bits.len(), |out| bits.write_to(bytemuck::cast_slice_mut(out), 0))
}

/// `⍺∊⍵`: whether each item of `left` occurs in `right`.
#[doc = example!(member_of([1, 2, 3], [3, 1]) => "1 0 1")]
pub fn member_of(left: &Array, right: &Array) -> Result<Array> {
    let (known, queries) = (Cells::items_of(right), Cells::items_of(left));
    match first_matches(known, queries) {
        Some(places) => {
            with_marks(&places, left.len(), |_, place| place < known.count as u8, |bits| shaped(left.shape(), bits))
        }
        None => Ok(Array::new(left.shape(), lookup::contains(known, queries)?)),
    }
}

/// `≠⍵`: whether each major cell is the first of its kind.
#[doc = example!(unique_mask("noon") => "1 1 0 0")]
pub fn unique_mask(right: &Array) -> Result<Array> {
    let cells = Cells::major(right);
    match first_matches(cells, cells) {
        Some(places) => with_marks(&places, cells.count, |at, place| place == at, |bits| shaped(&[cells.count], bits)),
        None => lookup::first_appearances(cells).map(Array::vector),
    }
}

/// `∪⍵`: the major cells without repeats.
#[doc = example!(unique("noon") => "no")]
pub fn unique(right: &Array) -> Result<Array> {
    let (cells, list) = (Cells::major(right), right.at_least_vector()?);
    match first_matches(cells, cells) {
        Some(places) => with_marks(&places, cells.count, |at, place| place == at, |bits| compress(bits, &list)),
        None => compress(lookup::first_appearances(cells)?.as_bits(), &list),
    }
}

/// The items of a list that are, or are not, among those of `others`.
fn filter(list: &Array, others: &Array, keep_members: bool) -> Result<Array> {
    list.ensure_list("a set")?;
    let (known, queries, list) = (Cells::items_of(others), Cells::items_of(list), list.at_least_vector()?);
    if let Some(places) = first_matches(known, queries) {
        let is_kept = |_: u8, place: u8| (place < known.count as u8) == keep_members;
        return with_marks(&places, list.len(), is_kept, |bits| compress(bits, &list));
    }
    let mut mask = lookup::contains(known, queries)?.into_words();
    if !keep_members {
        mask.iter_mut().for_each(|word| *word = !*word);
    }
    compress(Bits::new(&mask, list.len()), &list)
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

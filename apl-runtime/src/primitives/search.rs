//! The search and set functions. They compare as match does; `lookup` has the algorithms.

use super::lookup::{self, Cells};
use super::replicate::compress;
use super::{catenate, example};
use crate::{Array, Result, settings};

/// `⍺⍳⍵`: where each cell of `right` first occurs among the major cells of `left`, or the index past the end.
#[doc = example!(index_of("abc", "cz") => "3 4")]
pub fn index_of(left: &Array, right: &Array) -> Result<Array> {
    let (queries, frame) = Cells::like_those_of(left, right)?;
    Ok(Array::new(frame, lookup::positions(Cells::major(left), queries, settings::origin() as i32)?))
}

/// `⍺∊⍵`: whether each item of `left` occurs in `right`.
#[doc = example!(member_of([1, 2, 3], [3, 1]) => "1 0 1")]
pub fn member_of(left: &Array, right: &Array) -> Result<Array> {
    Ok(Array::new(left.shape(), lookup::contains(Cells::items_of(right), Cells::items_of(left))?))
}

/// `≠⍵`: whether each major cell is the first of its kind.
#[doc = example!(unique_mask("noon") => "1 1 0 0")]
pub fn unique_mask(right: &Array) -> Result<Array> {
    Ok(Array::vector(lookup::first_appearances(Cells::major(right))?))
}

/// `∪⍵`: the major cells without repeats.
#[doc = example!(unique("noon") => "no")]
pub fn unique(right: &Array) -> Result<Array> {
    compress(lookup::first_appearances(Cells::major(right))?.as_bits(), &*right.at_least_vector()?)
}

/// The items of a list that are, or are not, among those of `others`.
fn filter(list: &Array, others: &Array, keep_members: bool) -> Result<Array> {
    list.ensure_list("a set")?;
    let members = lookup::contains(Cells::items_of(others), Cells::items_of(list))?;
    compress(if keep_members { members } else { members.inverted() }.as_bits(), &*list.at_least_vector()?)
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
